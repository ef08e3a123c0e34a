//! How long a step may be.
//!
//! Steps follow Timme, *Mixed precision path tracking for polynomial homotopy continuation*. Two Newton corrections
//! d1 and d2 give the curvature ω = 2 d2 / d1², and the next step is as long as keeps the predictor's error well
//! inside 1/ω, where Newton's method can only converge to the path itself.

use super::path::Goal;
use super::predictor::Decay;

/// The step-size rule's constants at one level of care.
#[derive(Clone, Copy)]
pub struct Caution {
    /// The ratio d2 / d1 that steps aim for.
    contraction: f64,
    /// The ratio above which a step is rejected.
    pub worst_contraction: f64,
    /// The largest error that a prediction aims for.
    largest_error: f64,
    /// The share of the estimated radius of convergence that a step may cover.
    reach: f64,
    /// The error of the Padé approximant, as a share of the first term left out of the series.
    pade_gain: f64,
    /// The largest error in a valley, as a share of the path's speed.
    pub valley_error: f64,
    pub order: u32,
}

impl Caution {
    pub fn new(goal: &Goal, order: usize) -> Self {
        // The time of a run changes little when any of these is halved or doubled, and bolder steps jump more often.
        let factor = 0.1f64.powi(goal.care.into());
        Self {
            contraction: 0.04 * factor,
            worst_contraction: 0.25 * factor.sqrt(),
            largest_error: 0.05 * factor,
            reach: if goal.care == 0 { 0.75 } else { 0.45 },
            pade_gain: 0.4,
            valley_error: 0.01 * factor,
            order: order as u32,
        }
    }

    /// The error that a prediction aims for, on a path of this curvature.
    pub fn aimed_error(&self, curvature: f64) -> f64 {
        (2.0 * self.contraction / curvature).min(self.largest_error)
    }

    /// The longest step for which a series has at most this error.
    pub fn step(&self, decay: &Decay, lane: usize, error: f64) -> f64 {
        let last = decay.last[lane] + 1e-280;
        let rate = last / (decay.before[lane] + 1e-280);
        let step = root(error / (self.pade_gain * last * rate), self.order + 1).min(self.reach / rate);
        // Where the last term is negligible it is mostly rounding, and its ratio to the one before means nothing.
        step.max(root(0.02 * error / last, self.order))
    }
}

/// The k-th root within 7%, by dividing the exponent.
fn root(value: f64, k: u32) -> f64 {
    let one = 1f64.to_bits() as i64;
    f64::from_bits(((value.abs().to_bits() as i64 - one) / i64::from(k) + one) as u64)
}
