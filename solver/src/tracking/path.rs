//! A path between runs of the tracker, and what the tracker is asked to do with it.

use std::sync::Arc;

use super::tolerances::{LEAST_ROUNDINGS, LONG_WAY, WORST_ERROR};
use crate::arithmetic::{Precision, Wide};
use crate::circuit::MAX_ORDER;

/// The number of points taken on a circle around t = 0.
pub const CIRCLE_SAMPLES: usize = 6;

/// Measured, higher orders cost more than their longer steps save.
pub(super) const USUAL_ORDER: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    /// Not tracked yet, or interrupted.
    Pending,
    /// At its target, with its task done.
    Arrived,
    /// At t = 0, where it is nonsingular.
    Finished,
    /// It cannot go on in its precision.
    Stuck,
}

#[derive(Clone, Debug)]
pub struct Path {
    pub x: Wide,
    pub t: f64,
    /// The value of t to stop at.
    pub target: f64,
    pub parameters: Arc<Wide>,
    /// Paths with the same parameters have the same number here. Only they are bound to stay apart.
    pub instance: u32,
    pub precision: Precision,
    pub status: Status,
    /// Newton's method converges within about the reciprocal of this distance. All sizes here are in the weighted norm.
    pub curvature: f64,
    /// The size of the last Newton correction, which bounds the error of `x`.
    pub error: f64,
    /// The size of the first Newton correction at the start.
    pub start_error: f64,
    /// The size at which Newton's corrections last stopped shrinking.
    pub noise: f64,
    /// The size of t dx/dt.
    pub speed: f64,
    /// An estimate of the Jacobian's condition number where the path stopped, with its rows and columns scaled.
    pub condition: f64,
    /// The steps that were accepted so far, and those that were not.
    pub steps: u32,
    pub rejections: u32,
    /// The coordinates that are zero all the way, one bit each. Those past the last bit share it.
    pub vanishing: u128,
    /// The size that errors in each coordinate were last measured against. Empty under [`Norm::Absolute`].
    pub weights: Vec<f64>,
    pub samples: Vec<Sample>,
}

/// A point of a path, and its first Taylor coefficients in log t.
#[derive(Clone, Debug)]
pub struct Sample {
    pub t: f64,
    pub series: Vec<Wide>,
}

impl Path {
    pub fn new(x: Wide, t: f64, target: f64, parameters: impl Into<Arc<Wide>>) -> Self {
        let zeros = x.leading().iter().enumerate().filter(|(_, coordinate)| coordinate.l1_norm() == 0.0);
        Self {
            vanishing: zeros.fold(0, |bits, (k, _)| bits | 1 << k.min(127)),
            weights: Vec::new(),
            x,
            t,
            target,
            parameters: parameters.into(),
            instance: 0,
            precision: Precision::Double,
            status: Status::Pending,
            curvature: 4.0,
            error: 0.0,
            start_error: f64::INFINITY,
            noise: 0.0,
            speed: f64::INFINITY,
            condition: f64::NAN,
            steps: 0,
            rejections: 0,
            samples: Vec::new(),
        }
    }

    /// The same path from an earlier point, knowing nothing of the way but what it has cost.
    pub fn restarted(&self, x: Wide, t: f64) -> Self {
        let Self { instance, precision, steps, rejections, vanishing, .. } = *self;
        let fresh = Self::new(x, t, self.target, Arc::clone(&self.parameters));
        Self { instance, precision, steps, rejections, vanishing, ..fresh }
    }

    pub fn in_precision(self, precision: Precision) -> Self {
        Self { precision: precision.max(self.precision), ..self }
    }

    /// A Newton correction this small leaves nothing but rounding errors, even if it was a little too small.
    pub fn full_accuracy(&self) -> f64 {
        [2e-11, 1e-21, 1e-31, 1e-41, 1e-100][self.precision as usize]
    }

    pub fn is_ill_conditioned(&self) -> bool {
        self.condition * self.precision.epsilon() > WORST_ERROR
    }

    pub fn raise_precision(&mut self) {
        let higher = match self.precision {
            Precision::DoubleDouble if (f64::MIN_POSITIVE..LONG_WAY).contains(&self.target) => Precision::TripleDouble,
            own => own.higher().unwrap_or(own),
        };
        self.noise *= higher.epsilon() / self.precision.epsilon();
        self.precision = higher;
    }

    /// Sets a new target, to which the next run of the tracker takes the path.
    pub fn aim_at(&mut self, target: f64) {
        (self.target, self.status) = (target, Status::Pending);
        self.samples.clear();
    }

    /// The absolute error of each coordinate. Rounding can make a correction vanish, so the condition counts too.
    pub fn errors(&self) -> Vec<f64> {
        let error = self.error.max(self.condition.max(LEAST_ROUNDINGS) * self.precision.epsilon());
        self.scaled_weights(error)
    }

    /// The absolute error of each coordinate, for this error in the weighted norm.
    pub fn scaled_weights(&self, error: f64) -> Vec<f64> {
        match self.weights.is_empty() {
            true => self.x.weights().map(|weight| weight * error).collect(),
            false => self.weights.iter().map(|weight| weight * error).collect(),
        }
    }
}

/// What the error of a small coordinate is measured against. That of a large one is always relative.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Norm {
    /// [`Wide::WEIGHT_FLOOR`], which suits a system whose roots are all of a size.
    Absolute,
    /// The least size at which the coordinate matters to some equation, so that 1e-38 is followed as closely as 1.
    Relative,
}

/// What a path leaves in its samples.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Task {
    None,
    /// At the target it goes once around t = 0. The samples have two coefficients, and the last closes the circle.
    Circle,
    /// Every point on the way, in short steps.
    Trail,
}

#[derive(Clone, Copy)]
pub struct Goal {
    /// A path may pass its target and go to t = 0, if it is nonsingular there.
    pub may_finish: bool,
    pub task: Task,
    /// From the target on, Newton's method runs until its correction is this small or stops shrinking.
    pub tolerance: f64,
    /// If it stops shrinking above this, the path moves to a higher precision.
    pub noise_limit: f64,
    pub highest_precision: Precision,
    /// From 0 up, how much shorter than usual the steps are.
    pub care: u8,
    /// The paths are ill conditioned, so a predictor of high order pays.
    pub high_order: bool,
    pub norm: Norm,
}

impl Goal {
    /// The order of the predictor. Where a path is ill conditioned, Newton's method needs a very good prediction.
    pub(super) fn order(&self, precision: Option<Precision>) -> usize {
        match precision {
            None => USUAL_ORDER,
            Some(Precision::Double) if !self.high_order => USUAL_ORDER,
            Some(Precision::Double) => 6,
            Some(Precision::DoubleDouble) if !self.high_order => 8,
            _ => MAX_ORDER,
        }
    }

    /// Go to the target and stop.
    pub const REACH: Self = Self {
        may_finish: false,
        task: Task::None,
        tolerance: 1e-9,
        noise_limit: WORST_ERROR,
        highest_precision: Precision::Bits512,
        care: 0,
        high_order: false,
        norm: Norm::Absolute,
    };

    /// Go to t = 0 if the path is nonsingular there, and else to the target.
    pub const FINISH: Self = Self { may_finish: true, ..Self::REACH };
}
