//! From values to records.

use std::collections::HashMap;
use std::sync::Arc;

use hsys_solver as solver;
use hsys_solver::algebra::{Number, System};
use num_complex::Complex64;

use super::records::*;
use crate::files::FileError;
use crate::printing::system_source;
use crate::value::{self, Value as Live};

pub fn content(value: &Live) -> Result<Content, FileError> {
    let mut packer = Packer::default();
    let value = packer.value(value)?;
    Ok(Content { systems: packer.systems, images: packer.images, logs: packer.logs, value })
}

#[derive(Default)]
pub(super) struct Packer {
    systems: Vec<String>,
    images: Vec<Image>,
    indices: HashMap<*const System, usize>,
    logs: Vec<Log>,
    log_indices: HashMap<(*const Vec<solver::Point>, *const Vec<solver::PathRecord>), usize>,
}

impl Packer {
    fn value(&mut self, value: &Live) -> Result<Value, FileError> {
        Ok(match value {
            Live::Bool(truth) => Value::Boolean(*truth),
            Live::Number(number) => Value::Number(number.to_string()),
            Live::Text(text) => Value::Text(text.to_string()),
            Live::List(list) => {
                Value::List(list.items().iter().map(|item| self.value(item)).collect::<Result<_, _>>()?)
            }
            Live::System(system) => Value::System(self.system(system)),
            Live::RootCount(count, system) => Value::RootCount(self.root_count(count, system)),
            Live::Cascade(cascade) => Value::Cascade(self.cascade(cascade)),
            Live::Level(cascade, index) => Value::Level { index: *index, cascade: self.cascade(cascade) },
            Live::Witness(witness) => Value::Witness {
                run: self.run(&witness.run),
                sets: witness.sets.iter().map(|set| self::set(&set.slices, &set.points)).collect(),
                discarded: witness.discarded.iter().map(discarded).collect(),
            },
            Live::Decomposition(whole) => Value::Decomposition(self.decomposition(whole)),
            Live::Component(part) => Value::Component(self.decomposition(part)),
            Live::RealComponents(whole) => Value::RealComponents(self.real_components(whole)),
            Live::Piece(one) => Value::Piece(self.real_components(one)),
            Live::Solutions(found) => Value::Solutions { run: self.run(&found.run), points: points(&found.points) },
            Live::Generic(generic) => Value::Generic(self.generic(generic)),
            Live::Sweep(sweep) => Value::Sweep(self.sweep(sweep)),
            Live::Group(group) => Value::Group(self.group(group)),
            Live::Points(points) => Value::Points(self.points(points)),
            Live::Point(_) if let Some(one) = value.points() => Value::Point(self.points(&one)),
            Live::Paths(paths) => Value::Paths { run: self.run(&paths.run), chosen: paths.chosen.clone() },
            Live::Path(path) => Value::Path { run: self.run(&path.run), chosen: path.chosen[0] },
            Live::Certificate(certified) => Value::Certificate {
                system: self.system(&certified.system),
                sets: certified.sets.iter().map(certificate).collect(),
            },
            _ => return Err(FileError::new(format!("{} cannot be stored", value.ty().described()))),
        })
    }

    pub(super) fn system(&mut self, system: &Arc<System>) -> usize {
        *self.indices.entry(Arc::as_ptr(system)).or_insert_with(|| {
            let (hidden, projective) = (system.lifting.hidden, !system.lifting.groups.is_empty());
            self.images.extend((hidden > 0).then_some(Image { system: self.systems.len(), hidden, projective }));
            self.systems.push(system_source("f", system));
            self.systems.len() - 1
        })
    }

    pub(super) fn run(&mut self, run: &solver::Run) -> Run {
        Run {
            system: self.system(&run.system),
            seed: run.seed,
            start: run.start.map(|start| Start { kind: start.kind, paths: start.paths }),
            failed: run.failed,
            interrupted: run.interrupted,
            notes: run.notes.iter().cloned().map(Note).collect(),
            log: (!run.uncertain.is_empty() || !run.paths.is_empty()).then(|| self.log(run)),
        }
    }

    fn log(&mut self, run: &solver::Run) -> usize {
        *self.log_indices.entry((Arc::as_ptr(&run.uncertain), Arc::as_ptr(&run.paths))).or_insert_with(|| {
            self.logs.push(Log { uncertain: points(&run.uncertain), paths: run.paths.iter().map(path).collect() });
            self.logs.len() - 1
        })
    }

    fn root_count(&mut self, count: &solver::RootCount, system: &Arc<System>) -> RootCount {
        RootCount {
            system: self.system(system),
            shape: count.shape,
            total_degree: count.total_degree.to_string(),
            multihomogeneous: count.multihomogeneous.to_string(),
            partition: count.partition.clone(),
            exhaustive: count.exhaustive,
            mixed_volume: count.mixed_volume.map(|volume| volume.to_string()),
            affine: count.affine.map(|volume| volume.to_string()),
        }
    }

    fn cascade(&mut self, cascade: &solver::Cascade) -> Cascade {
        let levels = cascade.levels.iter().map(level).collect();
        Cascade { run: self.run(&cascade.run), recycle: cascade.recycle, slices: slices(&cascade.slices), levels }
    }

    fn decomposition(&mut self, whole: &solver::Decomposition) -> Decomposition {
        let component = |part: &solver::Component| Component {
            multiplicity: part.multiplicity,
            confirmed: part.confirmed,
            set: set(&part.set.slices, &part.set.points),
        };
        Decomposition {
            run: self.run(&whole.run),
            components: whole.components.iter().map(component).collect(),
            discarded: whole.discarded.iter().map(|(end, on)| Placed { component: *on, point: point(end) }).collect(),
        }
    }

    fn points(&mut self, all: &value::Points) -> Points {
        let groups = all.groups().map(|(cut, points)| Group { embedded: cut.embedded, set: set(&cut.slices, &points) });
        Points { run: self.run(&all.run), groups: groups.collect(), role: super::real::role(&all.role) }
    }
}

fn certificate(set: &solver::Certificate) -> Certificate {
    let solver::Certificate { subject, squared_up, none_missing, .. } = *set;
    Certificate { subject, squared_up, none_missing, verdicts: set.verdicts.iter().copied().map(Verdict).collect() }
}

fn level(level: &solver::Level) -> Level {
    let solver::Level { paths, on_component, regular, excluded, diverged, failed, .. } = *level;
    let (component_points, regular_points) = (points(&level.component_points), points(&level.regular_points));
    let level = level.level;
    Level { level, paths, on_component, regular, excluded, diverged, failed, component_points, regular_points }
}

fn discarded(end: &solver::Discarded) -> Discarded {
    Discarded { level: end.level, dim: end.dim, witness_point: end.witness_point, point: point(&end.point) }
}

pub(super) fn set(cut: &[solver::Slice], found: &[solver::Point]) -> Set {
    Set { slices: slices(cut), points: points(found) }
}

fn slices(slices: &[solver::Slice]) -> Vec<Slice> {
    let slice = |slice: &solver::Slice| Slice {
        constant: exact(&slice.constant),
        coefficients: slice.coefficients.iter().map(exact).collect(),
    };
    slices.iter().map(slice).collect()
}

pub(super) fn points(points: &[solver::Point]) -> Vec<Point> {
    points.iter().map(point).collect()
}

fn point(point: &solver::Point) -> Point {
    let pairs = |numbers: &[Complex64]| numbers.iter().map(|z| [z.re, z.im]).collect();
    let refined = |known: &solver::Refined| Refined { digits: known.digits, x: known.x.iter().map(exact).collect() };
    Point {
        x: pairs(&point.x),
        tail: pairs(&point.tail),
        error: point.error.iter().map(|&error| error.is_finite().then_some(error)).collect(),
        multiplicity: point.multiplicity,
        singular: point.singular,
        real: point.real,
        refined: point.refined.as_ref().map(refined),
    }
}

pub(super) fn exact(number: &Number) -> Exact {
    let (re, im) = number.parts();
    [re.to_string(), im.to_string()]
}

fn path(record: &solver::PathRecord) -> Path {
    let solver::Journey { t, steps, rejected_steps, winding_number, condition, bits, attempts } = record.journey;
    let (fate, reason) = record.outcome.names();
    Path {
        level: record.level,
        fate: fate.into(),
        reason: reason.into(),
        valuation: record.outcome.valuation(),
        end: record.end.iter().map(|x| [x.re, x.im]).collect(),
        t,
        steps,
        rejected_steps,
        winding_number,
        condition: condition.is_finite().then_some(condition),
        bits,
        attempts,
    }
}
