//! The solutions at many rows of values, whose paths share lanes and cores.
//!
//! Rows of like sizes start from a *hub*: complex values that are generic among theirs, with what they all have in common
//! fixed. A row whose paths all have distinct nonsingular ends has all its solutions, whatever way the paths took. Any
//! other row is solved by itself, with all the care of [`super::solve_at`].

use std::collections::BTreeMap;
use std::hash::{Hash, Hasher};
use std::sync::Arc;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;

use num_complex::Complex64;
use rayon::prelude::*;
use rustc_hash::FxHasher;

use super::Generic;
use super::chart::{BLOCK, Chart};
use super::family::{Family, REACH, random_for};
use super::instance::reach;
use crate::algebra::Number;
use crate::arithmetic::Wide;
use crate::cascade::canonical_order;
use crate::endgame::{Estimate, ZERO_MARGIN, coincidences};
use crate::local::{FuzzyMachine, is_known, refine_roots};
use crate::model::Model;
use crate::random::{Purpose, scattered};
use crate::tracking::{LEAST_ROUNDINGS, Path, Status};
use crate::{Control, Error, Note, Point, Progress};

/// Rows are taken this many at a time, unless they would have more than the second number of paths.
const CHUNK: (usize, usize) = (4096, 1 << 18);

/// A thread or a rank takes rows with about this many paths at a time.
const LOT: usize = 1024;

/// A hub costs about as much as one row by itself, so it is made for at least this many.
const LEAST_ROWS: usize = 3;

/// A hub lies at least this share of the rows' size off their middle, so that it is well clear of what is special there.
const LEAST_SPREAD: f64 = 0.1;

/// The parameters move by this many units of rounding, to see what the noise of doubles does to each end.
const JITTER: f64 = 4.0;

/// Doubles suffice for a solution if they give each coordinate to this relative error.
const ENOUGH: f64 = 1e-10;

/// A part of a coordinate is known not to be zero if it is this many times its error.
const CLEARLY_NONZERO: f64 = 1e3;

/// A solution is far from any doubt about the rounding if that, with its margin, moves it by less than this.
const STABLE: f64 = 1e-4;

/// The isolated solutions at one row of values.
#[derive(Clone, Debug, Default)]
pub struct Row {
    pub points: Vec<Point>,
    pub uncertain: Vec<Point>,
    pub failed: usize,
    pub notes: Vec<Note>,
    /// Why the row could not be solved at all. It then counts as one failure.
    pub refusal: Option<String>,
}

pub struct Sweeper<'a> {
    generic: &'a Generic,
    control: &'a Control,
    /// The same without progress, which is counted in rows.
    quiet: Control,
    done: usize,
    total: usize,
}

impl<'a> Sweeper<'a> {
    /// `total` is the number of rows to come, or zero if that is not known.
    pub fn new(generic: &'a Generic, total: usize, control: &'a Control) -> Self {
        Self { generic, control, quiet: Control { progress: None, ..control.clone() }, done: 0, total }
    }

    /// How many rows are best solved at one time.
    pub fn appetite(&self) -> usize {
        (CHUNK.1 / self.generic.starts().count().max(1)).clamp(2 * LEAST_ROWS, CHUNK.0)
    }

    /// Each row has a value for each parameter. A row that an interruption has left unsolved is `None`.
    pub fn solve(&mut self, rows: &[Vec<Number>]) -> Vec<Option<Row>> {
        let mut solved: Vec<Option<Row>> = vec![None; rows.len()];
        for class in classes(rows).into_values().filter(|_| !self.control.is_cancelled()) {
            let own: Vec<&[Number]> = class.iter().map(|&row| &rows[row][..]).collect();
            let (fixed, values) = self.hub_values(&own);
            let is_worthwhile = own.len() >= LEAST_ROWS && self.generic.squared_up.is_some();
            let hub = is_worthwhile.then(|| reach(self.generic, &values, &self.quiet).ok()).flatten();
            let hub = hub
                .filter(|hub| hub.squared_up.is_some() && hub.solutions.run.is_complete() && hub.starts().count() > 0);
            let mut found = hub
                .as_ref()
                .and_then(|hub| self.through_hub(hub, &fixed, &own))
                .unwrap_or_else(|| vec![None; own.len()]);
            self.one_by_one(&own, &mut found);
            class.into_iter().zip(found).for_each(|(row, found)| solved[row] = found);
        }
        solved
    }

    fn count(&mut self, rows: usize) {
        self.done += rows;
        self.report(self.done);
    }

    fn report(&self, done: usize) {
        self.control.report(Progress { phase: "rows", level: None, done: done as u64, total: self.total as u64 });
    }

    /// The values that all rows share, and those of a hub.
    fn hub_values(&self, rows: &[&[Number]]) -> (Vec<Option<Number>>, Vec<Number>) {
        let mut random = random_for(&self.generic.family, Purpose::Hub, 0, self.control);
        let column = |(k, first): (usize, &Number)| {
            if rows.iter().all(|row| row[k] == *first) {
                return (Some(first.clone()), first.clone());
            }
            let power = rows.par_iter().map(|row| row[k].log2_abs()).reduce(|| f64::MIN, f64::max).round() as i32;
            let values: Vec<_> = rows.par_iter().map(|row| row[k].to_complex64() * f64::from(-power).exp2()).collect();
            let values = || values.iter();
            let middle = values().sum::<Complex64>() / rows.len() as f64;
            let spread = (values().map(|value| (value - middle).norm_sqr()).sum::<f64>() / rows.len() as f64).sqrt();
            // Mostly imaginary, since what is special for real rows lies along the real axis.
            let offset = (Complex64::I + random.complex() / 2.0) * spread.max(LEAST_SPREAD);
            let side = if random.fraction() < 0.5 { 1.0 } else { -1.0 };
            (None, crate::random::shortened(middle + offset * side).times_power_of_two(power))
        };
        rows[0].iter().enumerate().map(column).unzip()
    }

    /// Sets the hub's tape to work. A row that it leaves in doubt is `None`.
    fn through_hub(&mut self, hub: &Generic, fixed: &[Option<Number>], rows: &[&[Number]]) -> Option<Vec<Option<Row>>> {
        let (model, n_starts) = (Model::new(&hub.solutions.run.system, self.control.seed).ok()?, hub.starts().count());
        // Where a row has few paths, all that is done with their ends is worth sharing too.
        let shares_rows = n_starts <= LOT;
        let quiet = if shares_rows { self.quiet.unshared() } else { self.quiet.clone() };
        let family = Family { system: &hub.family, rows: &hub.squared_up.as_ref()?.rows, control: &quiet };
        let chart = Chart::new(family, &family.embedding(&model)?, fixed, &[]);
        let varying: Vec<usize> = (0..fixed.len()).filter(|&k| fixed[k].is_none()).collect();
        let is_real = hub.family.is_real() && fixed.iter().flatten().all(Number::is_real);
        let lanes = Lanes {
            chart,
            home: Wide::new(varying.iter().map(|&k| hub.at[k].to_complex64()).collect()),
            varying,
            starts: hub.starts().map(|point| Wide::new(model.estimate(point).x.leading().to_vec())).collect(),
            n_solutions: hub.solutions.points.len(),
            is_real,
            notes: hub
                .solutions
                .run
                .notes
                .iter()
                .filter(|note| matches!(note, Note::LargerComponents { .. } | Note::Components { .. }))
                .take(1)
                .map(|_| Note::LargerComponents { paths: 0 })
                .collect(),
        };
        let done = AtomicUsize::new(self.done);
        let solve = |rows: &[&[Number]]| {
            let solved = lanes.solve(rows);
            let count = solved.iter().flatten().count();
            self.report(done.fetch_add(count, Relaxed) + count);
            solved
        };
        let found: Vec<Option<Vec<Point>>> = match shares_rows {
            true => {
                let (lots, mut digest) = (Vec::from_iter(rows.chunks(LOT / n_starts)), FxHasher::default());
                rows.iter().for_each(|row| lanes.varying.iter().for_each(|&k| row[k].hash(&mut digest)));
                let solved = self.quiet.share_about(digest.finish(), lots.len(), |lot| solve(lots[lot]));
                lots.iter().zip(solved).flat_map(|(lot, own)| own.unwrap_or_else(|| vec![None; lot.len()])).collect()
            }
            false => rows.chunks(BLOCK.div_ceil(n_starts)).flat_map(solve).collect(),
        };
        self.count(found.iter().flatten().count());
        Some(rows.iter().zip(found).map(|(row, points)| Some(lanes.row(row, points?))).collect())
    }

    fn one_by_one(&mut self, rows: &[&[Number]], found: &mut [Option<Row>]) {
        let (from, quiet) = (self.generic, self.quiet.clone());
        let solve = |(values, found): &mut (&&[Number], &mut Option<Row>)| {
            **found = match reach(from, values, &quiet).map(|reached| reached.solutions) {
                _ if quiet.is_cancelled() => None,
                Ok(crate::Solutions { run, points }) => {
                    let notes =
                        run.notes.into_iter().filter(|note| from.inherited_notes().all(|own| own != *note)).collect();
                    Some(Row { points, uncertain: run.uncertain.to_vec(), failed: run.failed, notes, refusal: None })
                }
                Err(error) => Some(Row::refused(&error)),
            }
        };
        let mut open: Vec<_> = rows.iter().zip(found).filter(|(_, found)| found.is_none()).collect();
        for block in open.chunks_mut(crate::tracking::PARALLEL_GRAIN).take_while(|_| !quiet.is_cancelled()) {
            // Processes that share a ledger have to come to their paths in the same order.
            match quiet.ledger {
                Some(_) => block.iter_mut().for_each(solve),
                None => block.par_iter_mut().with_max_len(1).for_each(solve),
            }
            self.count(block.len());
        }
    }
}

impl Row {
    fn refused(error: &Error) -> Self {
        Self { failed: 1, refusal: Some(error.to_string()), ..Self::default() }
    }
}

/// The rows whose values are within one homotopy's reach of each other, column by column.
fn classes(rows: &[Vec<Number>]) -> BTreeMap<Vec<i32>, Vec<usize>> {
    let varies = |&k: &usize| rows.iter().any(|row| row[k] != rows[0][k]);
    let varying: Vec<usize> = (0..rows.first().map_or(0, Vec::len)).filter(varies).collect();
    let sizes: Vec<Vec<f64>> =
        rows.par_iter().map(|row| varying.iter().map(|&k| row[k].log2_abs()).collect()).collect();
    let largest = |k: usize| sizes.iter().map(|row| row[k]).fold(f64::MIN, f64::max);
    let largest: Vec<f64> = (0..varying.len()).map(largest).collect();
    let mut classes = BTreeMap::<Vec<i32>, Vec<usize>>::new();
    for (number, row) in sizes.iter().enumerate() {
        let class =
            |(size, largest): (&f64, &f64)| if size.is_finite() { ((largest - size) / REACH.1) as i32 } else { 0 };
        classes.entry(row.iter().zip(&largest).map(class).collect()).or_default().push(number);
    }
    classes
}

/// The paths from one hub.
struct Lanes<'a> {
    chart: Chart<'a>,
    /// The parameters that differ between rows, and their values at the hub.
    varying: Vec<usize>,
    home: Wide,
    starts: Vec<Wide>,
    /// How many of the starts solve all equations.
    n_solutions: usize,
    /// The equations are real wherever the varying values are.
    is_real: bool,
    /// Larger components at the hub are there in every row, unless they leave for infinity.
    notes: Vec<Note>,
}

/// A nonsingular end of a row.
struct Root {
    estimate: Estimate,
    /// Its relative error for each relative change of the coefficients.
    sensitivity: f64,
}

impl Lanes<'_> {
    fn solve(&self, rows: &[&[Number]]) -> Vec<Option<Vec<Point>>> {
        let (chart, count) = (&self.chart, self.starts.len());
        let values: Vec<Wide> =
            rows.iter().map(|row| Wide::new(self.varying.iter().map(|&k| row[k].to_complex64()).collect())).collect();
        let ways: Vec<Arc<Wide>> = values.iter().map(|to| Chart::way(&self.home, to).into()).collect();
        let starts = ways.iter().flat_map(|way| self.starts.iter().map(|x| (x.clone(), way.clone())));
        let mut paths = chart.finish(starts, chart.model.norm());
        let jittered = |to: &Wide| {
            let moved =
                to.leading().iter().enumerate().map(|(k, value)| value + value * scattered(k) * JITTER * f64::EPSILON);
            Chart::way(to, &Wide::new(moved.collect()))
        };
        let ways: Vec<Arc<Wide>> = values.iter().map(jittered).map(Arc::new).collect();
        let probes = chart.correct(paths.iter().enumerate().map(|(k, path)| (path.x.clone(), ways[k / count].clone())));
        let root = |(path, probe): (&mut Path, &Path)| {
            let sensitivity = probe.condition.max(probe.start_error / f64::EPSILON).max(LEAST_ROUNDINGS);
            let estimate = Estimate::within(std::mem::take(&mut path.x), sensitivity * f64::EPSILON);
            (path.status == Status::Finished && probe.status == Status::Arrived)
                .then_some(Root { estimate, sensitivity })
        };
        let mut ends = paths.iter_mut().zip(&probes).map(root);
        let row = |_| ends.by_ref().take(count).collect::<Vec<_>>().into_iter().collect::<Option<Vec<Root>>>();
        let mut roots: Vec<Option<Vec<Root>>> = (0..rows.len()).map(row).collect();
        self.refine(rows, &mut roots);
        let conclude = |looker: &mut FuzzyMachine<f64>,
                        ((row, values), roots): ((&&[Number], &Wide), Option<Vec<Root>>)| {
            self.conclude(row, looker.anew().at(values), roots.filter(|_| !chart.control.is_cancelled())?)
        };
        rows.par_iter().zip(&values).zip(roots).with_min_len(8).map_init(|| chart.looker(), conclude).collect()
    }

    fn is_real(&self, row: &[Number]) -> bool {
        self.is_real && self.varying.iter().all(|&k| row[k].is_real())
    }

    /// Gives more digits to the ends that doubles leave rough, or with a part that may be zero.
    fn refine(&self, rows: &[&[Number]], roots: &mut [Option<Vec<Root>>]) {
        let is_clear = |root: &Estimate, is_real: bool| {
            let coordinates = || root.x.leading().iter().zip(&root.error);
            let is_real = is_real && coordinates().all(|(x, &error)| x.im.abs() <= ZERO_MARGIN * error);
            let is_nonzero = |part: f64, error: f64| part.abs() > CLEARLY_NONZERO * error;
            coordinates().all(|(x, &error)| {
                error <= ENOUGH * x.l1_norm() && is_nonzero(x.re, error) && (is_real || is_nonzero(x.im, error))
            })
        };
        for is_real in [true, false] {
            let mut open: Vec<(usize, Vec<usize>, Wide)> = Vec::new();
            for (row, roots) in roots.iter().enumerate().filter(|&(row, _)| self.is_real(rows[row]) == is_real) {
                let own: Vec<usize> = (0..)
                    .zip(roots.iter().flatten())
                    .filter(|(_, root)| !is_clear(&root.estimate, is_real))
                    .map(|(k, _)| k)
                    .collect();
                if !own.is_empty() {
                    open.push((row, own, Chart::exactly(self.varying.iter().map(|&k| &rows[row][k]))));
                }
            }
            let places =
                || open.iter().flat_map(|(row, own, parameters)| own.iter().map(move |&k| (*row, k, parameters)));
            let rough: Vec<_> = places()
                .filter_map(|(row, k, parameters)| Some((&roots[row].as_ref()?[k].estimate, parameters)))
                .collect();
            let Chart { model, tape, .. } = &self.chart;
            let claims_zero = |root: &Estimate| !is_known(root, is_real) && !is_clear(root, is_real);
            let refined = refine_roots(model, tape, &rough, claims_zero, &self.chart.tracker());
            for ((row, k, _), refined) in places().zip(refined) {
                match (&mut roots[row], refined) {
                    (Some(own), Some(refined)) => own[k].estimate = refined,
                    (lost, _) => *lost = None,
                }
            }
        }
    }

    /// `None` unless the ends are distinct, and stable under the rounding, and clearly meet the conditions.
    fn conclude(&self, row: &[Number], looker: &mut FuzzyMachine<f64>, roots: Vec<Root>) -> Option<Vec<Point>> {
        let (model, accuracy) = (self.chart.model, self.accuracy(row));
        let drift = |root: &Root| root.sensitivity * accuracy;
        let drifting = |root: &Root| {
            let error = root
                .estimate
                .error
                .iter()
                .zip(root.estimate.x.weights())
                .map(|(error, weight)| error + weight * drift(root));
            Estimate { x: root.estimate.x.clone(), error: error.collect() }
        };
        let blurred: Vec<Estimate> = roots.iter().map(drifting).collect();
        let first_of = coincidences(&blurred.iter().collect::<Vec<_>>(), 2.0 * ZERO_MARGIN);
        if (0..roots.len()).any(|k| first_of[k] != k || ZERO_MARGIN * drift(&roots[k]) > STABLE) {
            return None;
        }
        let (mut points, is_real) = (Vec::with_capacity(self.n_solutions), self.is_real(row));
        for (root, blurred) in roots.iter().zip(&blurred) {
            let look = self.chart.look(looker, blurred);
            (!look.may_break_condition).then_some(())?;
            if look.may_solve_all {
                // As in a solve, a root of real equations has the zeros and signs of the system as written.
                points.push(model.drifting_point(if is_real { &root.estimate } else { blurred }, &blurred.error));
            }
        }
        // The paths from solutions end at solutions. So if no more seem to be such, those that seem to are.
        (points.len() == self.n_solutions).then_some(())?;
        points.sort_by(canonical_order);
        Some(points)
    }

    fn accuracy(&self, row: &[Number]) -> f64 {
        self.varying.iter().map(|&k| row[k].rounding()).fold(self.chart.model.accuracy, f64::max)
    }

    fn row(&self, row: &[Number], points: Vec<Point>) -> Row {
        let accuracy = self.accuracy(row);
        let notes = (accuracy > 0.0).then_some(Note::Rounded { accuracy }).into_iter().chain(self.notes.clone());
        Row { points, notes: notes.collect(), ..Row::default() }
    }
}
