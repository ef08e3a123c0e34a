//! Loops of the slices, which permute the witness points of each irreducible component among themselves.

use num_complex::Complex64;

use super::moving::MovingSet;
use crate::cascade::{canonical_order, polish};
use crate::endgame::{Estimate, coincidences};
use crate::local::Vanishing;
use crate::model::{Model, ZERO_MARGIN};
use crate::random::{Purpose, Random};
use crate::tracking::{Goal, Path, Status};
use crate::{Control, WitnessSet};

/// The sizes of successive loops, since the branch points that they must enclose can lie at any distance.
const RADII: [f64; 8] = [2.0, 6.0, 1.0, 20.0, 3.0, 0.4, 100.0, 2000.0];

/// The search for missing points ends after this many rounds in a row without one.
const MAX_IDLE_ROUNDS: usize = 24;

pub struct Loops {
    random: Random,
    count: usize,
}

/// What one loop did to a point.
pub enum Arrival {
    Known(usize),
    New(Estimate),
    Lost,
}

impl Loops {
    pub fn new(set: &MovingSet) -> Self {
        Self { random: set.model.seed.stream(Purpose::Monodromy, set.dim), count: 0 }
    }

    /// Takes these points around enough triangles to fill the lanes, and tells for each triangle where each arrived.
    pub fn run(&mut self, set: &MovingSet, points: &[usize]) -> Vec<Vec<Arrival>> {
        let triangles: Vec<[Vec<Complex64>; 4]> =
            (0..32usize.div_ceil(points.len()).clamp(2, 8)).map(|_| self.triangle(set)).collect();
        let home = |&point: &usize| {
            (
                set.points[point].1,
                Path { status: Status::Finished, ..Path::new(set.points[point].0.x.clone(), 0.0, 0.0, Vec::new()) },
            )
        };
        let mut paths: Vec<(usize, Path)> = triangles.iter().flat_map(|_| points.iter().map(home)).collect();
        // A jump here would join two components, and the trace test passes their union too.
        let (goal, tracker) = (Goal { care: 1, ..Goal::FINISH }, set.tracker("monodromy"));
        for side in 0..3 {
            for (corners, paths) in triangles.iter().zip(paths.chunks_mut(points.len())) {
                for (_, path) in paths.iter_mut().filter(|(_, path)| path.status == Status::Finished) {
                    *path = MovingSet::path(&path.x, &corners[side], &corners[side + 1], 1e-12);
                }
            }
            set.track(&mut paths, &goal, &tracker);
        }
        paths.chunks(points.len()).map(|paths| arrivals(set, paths)).collect()
    }

    fn triangle(&mut self, set: &MovingSet) -> [Vec<Complex64>; 4] {
        let radius = RADII[self.count % RADII.len()];
        self.count += 1;
        let mut corner = || (0..set.dim).map(|_| self.random.complex() * radius).collect();
        [set.home(), corner(), corner(), set.home()]
    }
}

/// A loop on which two paths met is not believed at all.
fn arrivals(set: &MovingSet, paths: &[(usize, Path)]) -> Vec<Arrival> {
    let ends: Vec<Estimate> = paths.iter().map(|(_, path)| Estimate::of(path).blurred(set.model.accuracy)).collect();
    let known = set.points.len();
    let first_of =
        coincidences(&set.points.iter().map(|(point, _)| point).chain(&ends).collect::<Vec<_>>(), ZERO_MARGIN);
    let finished = |k: usize| paths[k].1.status == Status::Finished;
    let mut reached: Vec<usize> = (0..paths.len()).filter(|&k| finished(k)).map(|k| first_of[known + k]).collect();
    reached.sort_unstable();
    let has_jump = reached.windows(2).any(|pair| pair[0] == pair[1]);
    let arrival = |(k, end): (usize, Estimate)| match first_of[known + k] {
        _ if has_jump || !finished(k) => Arrival::Lost,
        point if point < known => Arrival::Known(point),
        _ => Arrival::New(end),
    };
    ends.into_iter().enumerate().map(arrival).collect()
}

/// Makes a set movable, and adds the points that loops lead to until it passes the trace test. Tells whether it does.
pub fn complete<'a>(model: &'a Model, set: &mut WitnessSet, control: &'a Control) -> Option<(MovingSet<'a>, bool)> {
    let mut moving = MovingSet::new(model, set, control)?;
    let (mut loops, mut idle_rounds) = (Loops::new(&moving), 0);
    let equations = Vanishing::new(|| model.residuals());
    loop {
        let all = Vec::from_iter(0..set.points.len());
        let Some(traces) = moving.traces() else { return Some((moving, false)) };
        let is_complete = traces.is_linear(&all);
        if is_complete || idle_rounds == MAX_IDLE_ROUNDS || control.is_cancelled() {
            return Some((moving, is_complete));
        }
        let at_home = [moving.home(), moving.home()].concat();
        let mut found: Vec<(usize, Estimate)> = Vec::new();
        for (from, arrival) in
            loops.run(&moving, &all).into_iter().flat_map(|arrivals| arrivals.into_iter().enumerate())
        {
            let Arrival::New(mut end) = arrival else { continue };
            let tape = &moving.sheets[moving.points[from].1].tape;
            polish(model, tape, vec![(&mut end, &at_home)], &moving.tracker("refining"));
            let end = end.blurred(model.accuracy);
            let mut known = moving.points.iter().map(|(point, _)| point).chain(found.iter().map(|(_, point)| point));
            if equations.all(&end) && !known.any(|point| point.meets(&end, ZERO_MARGIN)) {
                found.push((from, end));
            }
        }
        idle_rounds = if found.is_empty() { idle_rounds + 1 } else { 0 };
        for (from, end) in found {
            set.points.push(model.point(&end, set.points[from].multiplicity, set.points[from].singular));
        }
        if idle_rounds == 0 {
            set.points.sort_by(canonical_order);
            moving = MovingSet::new(model, set, control)?;
        }
    }
}
