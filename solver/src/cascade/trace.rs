//! The trace test (Sommese, Verschelde and Wampler), in its local form (Brake, Hauenstein and Liddell).
//!
//! As a slice moves in parallel, the sum of a set of its points on a variety moves linearly exactly when they are all
//! the points of a union of components. So their second derivatives add up to zero, which takes no tracking to see.

use std::ops::Add;
use std::sync::Arc;

use num_complex::Complex64;
use rayon::prelude::*;

use crate::arithmetic::{BigFloat, Cx, Precision, Real, Wide};
use crate::circuit::Tape;
use crate::random::scattered;
use crate::tracking::{CHORE, Goal, Path, Status, Task, Tracker};

/// The second derivative of a generic coordinate, summed over a set of points.
#[derive(Clone, Copy)]
pub struct Trace {
    acceleration: Cx<BigFloat<8>>,
    /// The sum of the sizes that rounding errors are in proportion to.
    size: f64,
}

impl Trace {
    pub fn total<'a>(traces: impl IntoIterator<Item = &'a Self>) -> Self {
        traces.into_iter().fold(Self { acceleration: Cx::zero(), size: 0.0 }, |sum, &trace| sum + trace)
    }

    pub fn is_linear(&self, tolerance: f64) -> bool {
        self.acceleration.size() <= tolerance * self.size
    }
}

impl Add for Trace {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self { acceleration: self.acceleration + other.acceleration, size: self.size + other.size }
    }
}

/// The relative size below which a sum is zero, for coefficients of this accuracy.
pub fn tolerance(precision: Precision, accuracy: f64) -> f64 {
    (10.0 * precision.epsilon().powf(0.65)).max((1e3 * accuracy).min(1e-3))
}

/// The trace of each point, for a homotopy that moves the slices linearly in t. `None` if a point is singular.
pub fn traces<'a>(
    tape: &Arc<Tape>,
    points: impl Iterator<Item = &'a Wide>,
    parameters: &[Complex64],
    precision: Precision,
    tracker: &Tracker,
) -> Option<Vec<Trace>> {
    let mut paths: Vec<Path> =
        points.map(|x| Path::new(x.clone(), 1.0, 1.0, parameters.to_vec()).in_precision(precision)).collect();
    let tolerance = tolerance(precision, 0.0);
    let goal = Goal { task: Task::Series, tolerance: 0.0, noise_limit: 0.1 * tolerance, ..Goal::REACH };
    tracker.track(tape, &mut paths, &goal);
    let direction: Vec<Complex64> = (0..tape.n_unknowns).map(scattered).collect();
    let trace = |path: Path| {
        let [_, first, second] = &path.samples.first().filter(|_| path.status == Status::Arrived)?.series[..] else {
            return None;
        };
        let size = first.leading().iter().chain(second.leading()).map(|c| c.l1_norm()).sum();
        // The series is in log t, whose own second derivative has to be taken out.
        let acceleration = if precision == Precision::Double {
            let terms = second.leading().iter().zip(first.leading()).zip(&direction);
            Cx::of(terms.map(|((second, first), along)| (second - first * 0.5) * along).sum())
        } else {
            let term = |k: usize| second.coordinate(k).plus_scaled(first.coordinate(k), BigFloat::of(-0.5));
            direction.iter().enumerate().fold(Cx::zero(), |sum, (k, &along)| sum.plus_product(term(k), Cx::of(along)))
        };
        Some(Trace { acceleration, size })
    };
    paths.into_par_iter().with_min_len(CHORE).map(trace).collect()
}
