//! From records to values, checking everything that the solver and the reports take for granted.

use std::str::FromStr;
use std::sync::Arc;

use hsys_solver as solver;
use hsys_solver::algebra::{IBig, Number, RBig, System, UBig};
use num_complex::Complex64;

use super::damaged;
use super::records::*;
use crate::files::{FileError, Reader};
use crate::limits::{MAX_BITS, MAX_DIGITS};
use crate::value::{self, Scope, Value as Live};

pub(super) type Result<T> = std::result::Result<T, FileError>;

/// No run has this many paths, and counts below it can be added up without overflow.
pub(super) const MAX_COUNT: usize = 1 << 40;

pub fn content(content: Content, reader: &Reader) -> Result<Live> {
    let system =
        |source: String| reader.system(&source).map_err(|fault| damaged(format!("in its system, {}", fault.message)));
    let logs = each(content.logs, log)?;
    let mut systems = each(content.systems, system)?;
    for Image { system, hidden, projective } in content.images {
        let fits = |own: &&mut Arc<System>| {
            let is_plain = !own.lifting.has_helpers() && !own.lifting.is_restrictive() && own.parameters.is_empty();
            is_plain && !own.equations.is_empty() && (1..own.variables.len()).contains(&hidden)
        };
        let system = systems.get_mut(system).filter(fits).ok_or_else(|| damaged("an image does not fit its system"))?;
        let System { variables, lifting, .. } = Arc::make_mut(system);
        lifting.hidden = hidden;
        lifting.groups.extend(projective.then_some(0..variables.len() - hidden));
    }
    Unpacker { systems, logs, reader }.value(content.value)
}

/// A log that any number of runs may share.
#[derive(Clone, Default)]
struct SharedLog {
    /// The number of unknowns, unless it holds no point.
    n: Option<usize>,
    uncertain: Arc<Vec<solver::Point>>,
    paths: Arc<Vec<solver::PathRecord>>,
}

fn log(Log { uncertain, paths }: Log) -> Result<SharedLog> {
    let lengths = uncertain.iter().map(|point| point.x.len()).chain(paths.iter().map(|path| path.end.len()));
    let n = lengths.max().filter(|&n| n > 0);
    let space = Space { n: n.unwrap_or(0) };
    let record = |path: Path| {
        let Path { level, t, steps, rejected_steps, winding_number, bits, attempts, .. } = path;
        let outcome = solver::Outcome::named(&path.fate, &path.reason, path.valuation.unwrap_or(0.0));
        require([0, space.n].contains(&path.end.len()) && level < MAX_COUNT, "the record of a path is impossible")?;
        let condition = path.condition.unwrap_or(f32::NAN);
        Ok(solver::PathRecord {
            level,
            outcome: outcome.ok_or_else(|| damaged("a path has an unknown fate"))?,
            end: path.end.into_iter().map(|[re, im]| Complex64::new(re, im)).collect(),
            journey: solver::Journey { t, steps, rejected_steps, winding_number, condition, bits, attempts },
        })
    };
    Ok(SharedLog { n, uncertain: Arc::new(space.points(uncertain)?), paths: Arc::new(each(paths, record)?) })
}

pub(super) struct Unpacker<'a> {
    systems: Vec<Arc<System>>,
    logs: Vec<SharedLog>,
    pub reader: &'a Reader,
}

impl Unpacker<'_> {
    fn value(&self, value: Value) -> Result<Live> {
        Ok(match value {
            Value::Boolean(truth) => Live::Bool(truth),
            Value::Number(source) => Live::Number(self.number(&source)?),
            Value::Text(text) => Live::text(text),
            Value::List(items) => Live::list(each(items, |item| self.value(item))?),
            Value::System(index) => {
                let system = self.any_system(index)?;
                require(system.lifting.hidden == 0, "an image is stored as a system")?;
                Live::System(system)
            }
            Value::RootCount(count) => self.root_count(count)?,
            Value::Cascade(cascade) => Live::Cascade(self.cascade(cascade)?),
            Value::Level { index, cascade } => {
                require(index < cascade.levels.len(), "it names a level that its cascade lacks")?;
                Live::Level(self.cascade(cascade)?, index)
            }
            Value::Witness { run, sets, discarded } => self.witness(run, sets, discarded)?,
            Value::Decomposition(whole) => Live::Decomposition(self.decomposition(whole)?),
            Value::Component(part) => {
                require(part.components.len() == 1, "a component is not exactly one")?;
                Live::Component(self.decomposition(part)?)
            }
            Value::RealComponents(whole) => Live::RealComponents(self.real_components(whole)?),
            Value::Piece(one) => {
                require(one.pieces.len() == 1, "a piece is not exactly one")?;
                Live::Piece(self.real_components(one)?)
            }
            Value::Solutions { run, points } => {
                let (run, space) = self.run(run)?;
                Live::Solutions(Arc::new(solver::Solutions { run, points: space.points(points)? }))
            }
            Value::Generic(generic) => self.generic(generic)?,
            Value::Sweep(sweep) => self.sweep(sweep)?,
            Value::Group(group) => self.group(group)?,
            Value::Points(points) => Live::Points(Arc::new(self.points(points)?)),
            Value::Point(point) => match <[_; 1]>::try_from(self.points(point)?.points) {
                Ok([point]) => Live::Point(Arc::new(point)),
                Err(_) => return Err(damaged("a point is not exactly one")),
            },
            Value::Paths { run, chosen } => Live::Paths(self.paths(run, chosen)?),
            Value::Path { run, chosen } => Live::Path(self.paths(run, vec![chosen])?),
            Value::Certificate { system, sets } => {
                let (system, sets) = (self.system(system)?, each(sets, certificate)?);
                Live::Certificate(Arc::new(value::Certified { system, sets }))
            }
        })
    }

    pub(super) fn number(&self, source: &str) -> Result<Number> {
        let evaluated = self.reader.checked(&format!("let number = {source}"), &Scope::default()).ok();
        match evaluated.as_ref().and_then(|evaluated| evaluated.scope.get("number")) {
            Some(Live::Number(number)) => Ok(number.clone()),
            _ => Err(damaged("a number cannot be read")),
        }
    }

    /// One without parameters.
    pub(super) fn system(&self, index: usize) -> Result<Arc<System>> {
        let system = self.any_system(index)?;
        require(system.parameters.is_empty(), "the parameters of its system have no values").map(|()| system)
    }

    fn any_system(&self, index: usize) -> Result<Arc<System>> {
        self.systems.get(index).cloned().ok_or_else(|| damaged("it names a system that it does not hold"))
    }

    pub(super) fn run(&self, run: Run) -> Result<(solver::Run, Space)> {
        self.system(run.system).and_then(|_| self.any_run(run))
    }

    pub(super) fn any_run(&self, run: Run) -> Result<(solver::Run, Space)> {
        let Run { system, seed, start, failed, interrupted, notes, log } = run;
        let system = self.any_system(system)?;
        let space = Space { n: system.variables.len() };
        require(failed < MAX_COUNT, "the account of its run is impossible")?;
        let start = start.map(|start| solver::Start { kind: start.kind, paths: start.paths });
        let notes = space.notes(notes)?;
        let log = log.map_or(Some(SharedLog::default()), |index| self.logs.get(index).cloned());
        let log = log.filter(|log| log.n.is_none_or(|n| n == space.n));
        let SharedLog { uncertain, paths, .. } = log.ok_or_else(|| damaged("a run names a log that is not its own"))?;
        Ok((solver::Run { system, seed, start, failed, interrupted, notes, uncertain, paths }, space))
    }

    fn paths(&self, run: Run, chosen: Vec<usize>) -> Result<Arc<value::Paths>> {
        let (run, _) = self.run(run)?;
        require(chosen.iter().all(|&place| place < run.paths.len()), "it names a path that its run lacks")?;
        Ok(Arc::new(value::Paths { run, chosen }))
    }

    fn root_count(&self, count: RootCount) -> Result<Live> {
        let system = self.system(count.system)?;
        let mut members = count.partition.concat();
        members.sort_unstable();
        require(members.into_iter().eq(0..system.variables.len()), "a partition does not fit the unknowns")?;
        let count = solver::RootCount {
            shape: count.shape,
            total_degree: whole(&count.total_degree)?,
            multihomogeneous: whole(&count.multihomogeneous)?,
            partition: count.partition,
            exhaustive: count.exhaustive,
            mixed_volume: count.mixed_volume.as_deref().map(whole).transpose()?,
            affine: count.affine.as_deref().map(whole).transpose()?,
        };
        Ok(Live::RootCount(Arc::new(count), system))
    }

    fn cascade(&self, cascade: Cascade) -> Result<Arc<solver::Cascade>> {
        let (run, space) = self.run(cascade.run)?;
        let slices = space.slices(cascade.slices)?;
        let numbers: Vec<usize> = cascade.levels.iter().map(|level| level.level).collect();
        let are_in_order = numbers.first().is_some_and(|&top| top <= slices.len())
            && numbers.windows(2).all(|pair| pair[0].checked_sub(1) == Some(pair[1]))
            && (run.interrupted || numbers.last() == Some(&0));
        require(are_in_order, "the levels of a cascade do not run from its top down to 0")?;
        let levels = each(cascade.levels, |level| space.level(level))?;
        Ok(Arc::new(solver::Cascade { run, recycle: cascade.recycle, slices, levels }))
    }

    fn witness(&self, run: Run, sets: Vec<Set>, discarded: Vec<Discarded>) -> Result<Live> {
        let (run, space) = self.run(run)?;
        let sets = each(sets, |set| space.set(set, &run.system))?;
        require(sets.is_sorted_by(|a, b| a.dim > b.dim), "the witness sets are not in the order of their dimensions")?;
        let discarded = each(discarded, |Discarded { level, dim, witness_point, point }| {
            let is_known = sets.iter().all(|set| set.dim != dim || witness_point < set.points.len());
            require(is_known && level.max(dim) <= space.n, "a discarded point lies on a component that is not there")?;
            Ok(solver::Discarded { level, dim, witness_point, point: space.point(point)? })
        })?;
        Ok(Live::Witness(Arc::new(solver::Witness::new(run, sets, discarded))))
    }

    fn decomposition(&self, whole: Decomposition) -> Result<Arc<solver::Decomposition>> {
        let (run, space) = self.run(whole.run)?;
        let components = each(whole.components, |Component { multiplicity, confirmed, set }| {
            Ok(solver::Component {
                multiplicity: possible(multiplicity)?,
                confirmed,
                set: space.set(set, &run.system)?,
            })
        })?;
        let are_in_order = components.is_sorted_by(|a, b| a.set.dim >= b.set.dim);
        require(are_in_order, "the components are not in the order of their dimensions")?;
        let discarded = each(whole.discarded, |Placed { component, point }| {
            require(component < components.len(), "a discarded point lies on a component that is not there")?;
            Ok((space.point(point)?, component))
        })?;
        Ok(Arc::new(solver::Decomposition { run, components, discarded }))
    }

    fn points(&self, points: Points) -> Result<value::Points> {
        let (run, space) = self.run(points.run)?;
        let none = value::Points { role: self.role(points.role)?, ..value::Points::new(&run) };
        points.groups.into_iter().try_fold(none, |all, Group { embedded, set }| {
            let set = space.set(set, &run.system)?;
            require(!embedded || set.dim > 0, "a point of an embedding has no slices")?;
            Ok(all.with(&set.slices, embedded, &set.points))
        })
    }
}

/// The space of `n` unknowns, which every point and slice must fit.
pub(super) struct Space {
    pub n: usize,
}

impl Space {
    pub fn notes(&self, notes: Vec<Note>) -> Result<Vec<solver::Note>> {
        let is_sound = |note: &Note| match note.0 {
            solver::Note::Rounded { accuracy } => (0.0..=1.0).contains(&accuracy),
            solver::Note::TopTooLow { top, raised_to } => top.max(raised_to.unwrap_or(0)) <= self.n,
            solver::Note::LargerComponents { paths: count } | solver::Note::Borderline { points: count } => {
                count < MAX_COUNT
            }
            solver::Note::NoNewSolutions
            | solver::Note::OtherFamilies
            | solver::Note::OnlyPersistent
            | solver::Note::NotAttained
            | solver::Note::OptimumUnconfirmed
            | solver::Note::OptimaNotIsolated
            | solver::Note::CriticalSets
            | solver::Note::RealUndecided
            | solver::Note::RealFragile
            | solver::Note::FewerThanCounted { .. } => true,
            solver::Note::TraceTestFailed { dim } | solver::Note::CountDiffers { dim } => dim <= self.n,
            solver::Note::Components { dim, degree: count } | solver::Note::Undecided { dim, points: count } => {
                dim <= self.n && count < MAX_COUNT
            }
        };
        require(notes.len() <= 8 * (self.n + 1) && notes.iter().all(is_sound), "the account of its run is impossible")?;
        Ok(notes.into_iter().map(|note| note.0).collect())
    }

    fn level(&self, record: Level) -> Result<solver::Level> {
        let Level { level, paths, on_component, regular, excluded, diverged, failed, .. } = record;
        let fates = [on_component, regular, excluded, diverged, failed].into_iter().fold(0, usize::saturating_add);
        let has_room = record.component_points.len() <= on_component && record.regular_points.len() <= regular;
        require(paths == fates && paths < MAX_COUNT && has_room, "the paths of a level do not add up")?;
        Ok(solver::Level {
            level,
            paths,
            on_component,
            regular,
            excluded,
            diverged,
            failed,
            component_points: self.points(record.component_points)?,
            regular_points: self.points(record.regular_points)?,
        })
    }

    pub(super) fn set(&self, set: Set, system: &System) -> Result<solver::WitnessSet> {
        require(!set.points.is_empty(), "a witness set has no points")?;
        let (slices, points) = (self.slices(set.slices)?, self.points(set.points)?);
        Ok(solver::WitnessSet { dim: value::dimension(system, &slices), slices, points })
    }

    fn slices(&self, slices: Vec<Slice>) -> Result<Vec<solver::Slice>> {
        require(slices.len() <= self.n, "there are more slices than unknowns")?;
        each(slices, |slice| {
            require(slice.coefficients.len() == self.n, "a slice does not have one coefficient for each unknown")?;
            let coefficients = each(slice.coefficients, exact)?;
            require(!coefficients.iter().all(Number::is_zero), "a slice is not a hyperplane")?;
            Ok(solver::Slice { constant: exact(slice.constant)?, coefficients })
        })
    }

    pub fn points(&self, points: Vec<Point>) -> Result<Vec<solver::Point>> {
        each(points, |point| self.point(point))
    }

    fn point(&self, point: Point) -> Result<solver::Point> {
        let Point { x, tail, error, multiplicity, singular, real, refined } = point;
        let lengths = [x.len(), tail.len(), error.len(), refined.as_ref().map_or(self.n, |refined| refined.x.len())];
        require(lengths == [self.n; 4], "a point does not have one coordinate for each unknown")?;
        require(error.iter().flatten().all(|&error| error >= 0.0), "an error is negative")?;
        let complex = |pairs: Vec<[f64; 2]>| pairs.into_iter().map(|[re, im]| Complex64::new(re, im)).collect();
        let refined = refined.map(|Refined { digits, x }| {
            require((1..=MAX_DIGITS).contains(&digits), "a point is refined to an impossible number of digits")?;
            Ok(solver::Refined { digits, x: each(x, exact)? })
        });
        Ok(solver::Point {
            x: complex(x),
            tail: complex(tail),
            error: error.into_iter().map(|error| error.unwrap_or(f64::INFINITY)).collect(),
            multiplicity: possible(multiplicity)?,
            singular,
            real,
            refined: refined.transpose()?,
        })
    }
}

fn certificate(
    Certificate { subject, squared_up, none_missing, verdicts }: Certificate,
) -> Result<solver::Certificate> {
    let verdicts: Vec<solver::Verdict> = verdicts.into_iter().map(|verdict| verdict.0).collect();
    let is_sound = |verdict: &solver::Verdict| match *verdict {
        solver::Verdict::Proved { distance, .. } => distance >= 0.0,
        solver::Verdict::Duplicate { of } => of < verdicts.len(),
        _ => true,
    };
    require(verdicts.iter().all(is_sound), "a verdict is impossible")?;
    Ok(solver::Certificate { subject, squared_up, none_missing, verdicts })
}

pub(super) fn exact(parts: Exact) -> Result<Number> {
    let [re, im] = parts.map(|part| {
        require(part.len() <= MAX_BITS, "a number is too long")?;
        let (above, below) = part.split_once('/').unwrap_or((&part, "1"));
        let (above, below): (IBig, UBig) = (whole(above)?, whole(below)?);
        require(!below.is_zero(), "a fraction has the denominator 0")?;
        Ok(RBig::from_parts(above, below))
    });
    Number::from_parts(re?, im?).within_limit().map_err(damaged)
}

pub(super) fn whole<T: FromStr>(digits: &str) -> Result<T> {
    let size = digits.strip_prefix('-').unwrap_or(digits);
    let is_plain = size.len() <= MAX_BITS && size.bytes().all(|byte| byte.is_ascii_digit());
    is_plain.then(|| digits.parse().ok()).flatten().ok_or_else(|| damaged("a number cannot be read"))
}

fn possible(multiplicity: usize) -> Result<usize> {
    require((1..MAX_COUNT).contains(&multiplicity), "a multiplicity is impossible").map(|()| multiplicity)
}

pub(super) fn require(holds: bool, cause: &str) -> Result<()> {
    if holds { Ok(()) } else { Err(damaged(cause)) }
}

pub(super) fn each<A, B>(items: Vec<A>, convert: impl FnMut(A) -> Result<B>) -> Result<Vec<B>> {
    items.into_iter().map(convert).collect()
}
