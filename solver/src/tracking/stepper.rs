//! The vector half of the tracker: prediction, Newton's correction and Taylor expansion in all lanes at once.
//!
//! It makes no decisions. Those are taken lane by lane in [`super::lane`], which is not generic, so this is the only
//! code that is compiled for each arithmetic.

use std::sync::Arc;

use super::path::Path;
use super::predictor::{Outlook, Predictor};
use super::schur::Schur;
use crate::arithmetic::{Constant, Cx, Lanes, Mask, PerLane, Real, Wide};
use crate::circuit::LinearRows;

/// A homotopy H(x, t), evaluated in every lane.
pub trait Evaluator<R: Real> {
    /// The unknowns are logarithms, so their errors are absolute.
    const LOGARITHMIC: bool;

    fn load_parameters(&mut self, lane: usize, parameters: &Wide);
    /// The coefficients of t in log t are t times the `inverse_factorials`.
    fn set_time(&mut self, t: Cx<R::Plain>, inverse_factorials: &[Constant<R::Scalar>]);
    /// Computes H into `values`, and its Jacobian. If the last one `is_intact`, its constant entries can stay.
    fn linearise(&mut self, x: &[Cx<R>], values: &mut [Cx<R>], is_intact: bool);
    fn jacobian(&mut self) -> &mut [Cx<R>];
    /// Takes the path's Taylor coefficient `order - 1` in log t, and replaces it with coefficient `order` of H along
    /// the series so far.
    fn expand(&mut self, order: usize, coefficient: &mut [Cx<R>]);
}

/// The step that each lane takes next.
#[derive(Default)]
pub struct Plan {
    /// The change of log t, or the relative change of t in the lanes `in_t`, as real and imaginary parts.
    pub step: [PerLane; 2],
    /// Where it lands.
    pub t: [PerLane; 2],
    pub in_t: Mask,
    pub active: Mask,
    /// The active lanes that take no new step, since Newton's method is still at work on their last.
    pub unfinished: Mask,
    /// Errors are measured in [`super::Norm::Relative`].
    pub is_relative: bool,
}

pub trait Stepper {
    fn width(&self) -> usize;
    /// Puts a new path into a lane. Its first step must have length zero.
    fn load(&mut self, lane: usize, path: &Path);
    /// Predicts, or corrects where that is unfinished, and returns the size of the next Newton correction.
    fn predict(&mut self, plan: &Plan) -> PerLane;
    /// Applies the correction in these lanes, and returns the size of the next. Other lanes repeat their last.
    fn correct(&mut self, lanes: Mask) -> PerLane;
    /// The squared modulus of the Jacobian's determinant, divided by that at the last accepted point.
    fn determinant_ratio(&self) -> PerLane;
    /// An estimate of the condition number of the last Jacobian, from one solve.
    fn condition(&mut self) -> PerLane;
    /// Moves these lanes to their corrected points.
    fn accept(&mut self, lanes: Mask);
    /// Expands the paths in lanes just accepted.
    fn expand(&mut self, lanes: Mask, near_end: Mask) -> Outlook;
    /// The size that errors in each coordinate were measured against in the last step.
    fn weights(&self, lane: usize) -> Vec<f64>;
    /// A Taylor coefficient in log t at the last accepted point, which is coefficient 0.
    fn coefficient(&self, lane: usize, order: usize) -> Wide;
}

struct VectorStepper<R: Real, E> {
    evaluator: E,
    predictor: Predictor<R>,
    solver: Schur<R>,
    trial: Vec<Cx<R>>,
    correction: Vec<Cx<R>>,
    spare: Vec<Cx<R>>,
    weights: Vec<R::Plain>,
    inverse_weights: Vec<R::Plain>,
    /// For each coordinate, the lanes in which it is zero all the way.
    vanishing: Vec<Mask>,
    is_relative: bool,
    accepted_pivots: Vec<R::Plain>,
    /// The values of t at the last accepted point and at the trial.
    times: [Cx<R::Plain>; 2],
    active: Mask,
}

/// Wraps a block so that it is compiled for the instruction set of `R`.
macro_rules! vectorised {
    ($body:expr) => {
        R::Plain::compiled(
            #[inline(always)]
            || $body,
        )
    };
}
pub(super) use vectorised;

pub fn stepper<R: Real, E: Evaluator<R> + 'static>(
    linear: Arc<LinearRows<R::Scalar>>,
    order: usize,
    evaluator: E,
) -> Box<dyn Stepper> {
    let n = linear.pivots.len() + linear.free.len();
    let ones = vec![R::Plain::splat(1.0); n];
    Box::new(VectorStepper {
        evaluator,
        predictor: Predictor::new(n, order),
        solver: Schur::new(linear),
        spare: vec![Cx::zero(); n],
        trial: vec![Cx::zero(); n],
        correction: vec![Cx::zero(); n],
        weights: ones.clone(),
        inverse_weights: ones.clone(),
        vanishing: vec![0; n],
        is_relative: false,
        accepted_pivots: ones,
        times: [Cx::zero(); 2],
        active: 0,
    })
}

impl<R: Real, E: Evaluator<R>> VectorStepper<R, E> {
    /// The vector form of [`Wide::weights`].
    #[inline(always)]
    fn weigh(&mut self, fresh: Mask) {
        let floor = R::Plain::splat(Wide::WEIGHT_FLOOR);
        for ((weight, inverse), coordinate) in self.weights.iter_mut().zip(&mut self.inverse_weights).zip(&self.trial) {
            *weight = R::Plain::select(fresh, coordinate.size().plus(floor), *weight);
            *inverse = weight.reciprocal();
        }
    }

    /// A coordinate matters to an equation once its term is as large as the others. A coordinate that lands at t = 0
    /// may be zero there, so it is measured against where it came from.
    fn weigh_relatively(&mut self, fresh: Mask) {
        vectorised!({
            let (one, tiny) = (R::Plain::splat(1.0), R::Plain::splat(1e-290));
            self.inverse_weights.fill(one);
            for row in self.evaluator.jacobian().chunks_exact(self.trial.len()) {
                let mut terms = tiny;
                for (entry, coordinate) in row.iter().zip(&self.trial) {
                    terms = terms.plus_product(entry.size(), coordinate.size());
                }
                let scale = terms.reciprocal();
                for (influence, entry) in self.inverse_weights.iter_mut().zip(row) {
                    *influence = entry.size().times(scale).larger(*influence);
                }
            }
            let landing = self.times[1].size().below(tiny);
            for k in 0..self.trial.len() {
                let least = self.inverse_weights[k].reciprocal().larger(tiny);
                let least = R::Plain::select(landing, least.larger(self.predictor.series[k].size()), least);
                let least = R::Plain::select(self.vanishing[k] | one.below(least), one, least);
                let weight = self.trial[k].size().plus_product(least, R::Plain::splat(Wide::WEIGHT_FLOOR));
                self.weights[k] = R::Plain::select(fresh, weight, self.weights[k]);
                self.inverse_weights[k] = self.weights[k].reciprocal();
            }
        });
    }

    /// The `fresh` lanes have just been predicted.
    fn newton(&mut self, fresh: Mask) -> PerLane {
        vectorised!({
            self.solver.clear(self.evaluator.jacobian());
            self.evaluator.linearise(&self.trial, &mut self.correction, self.solver.keeps_jacobian());
            if fresh != 0 && self.is_relative {
                self.weigh_relatively(fresh);
            }
            let matrix = self.evaluator.jacobian();
            self.solver.factor(matrix, &self.weights, self.active);
            self.solver.solve(matrix, &mut self.correction);
            let mut size = R::Plain::splat(0.0);
            for (change, &scale) in self.correction.iter().zip(&self.inverse_weights) {
                size = size.plus_product(change.size(), scale);
            }
            size.store()
        })
    }
}

impl<R: Real, E: Evaluator<R>> Stepper for VectorStepper<R, E> {
    fn width(&self) -> usize {
        R::Plain::WIDTH
    }

    fn load(&mut self, lane: usize, path: &Path) {
        let Path { x, parameters, vanishing, .. } = path;
        for (k, lanes) in self.vanishing.iter_mut().enumerate() {
            *lanes = *lanes & !(1 << lane) | Mask::from(vanishing >> k.min(127) & 1 == 1) << lane;
        }
        vectorised!({
            self.evaluator.load_parameters(lane, parameters);
            self.predictor.clear(1 << lane);
            self.times[0] = Cx::select(1 << lane, Cx::zero(), self.times[0]);
            for (i, coordinate) in self.predictor.series[..x.len()].iter_mut().enumerate() {
                *coordinate = Cx::select(1 << lane, Cx::splat(x.coordinate(i)), *coordinate);
            }
        });
    }

    fn predict(&mut self, plan: &Plan) -> PerLane {
        (self.active, self.is_relative) = (plan.active, plan.is_relative);
        let fresh = !plan.unfinished;
        vectorised!({
            let step = Cx { re: R::Plain::load(&plan.step[0]), im: R::Plain::load(&plan.step[1]) };
            self.times[1] = Cx { re: R::Plain::load(&plan.t[0]), im: R::Plain::load(&plan.t[1]) };
            self.predictor.predict(step, plan.in_t, self.times, &mut self.spare);
            for ((coordinate, &change), &predicted) in self.trial.iter_mut().zip(&self.correction).zip(&self.spare) {
                *coordinate = Cx::select(fresh, predicted, *coordinate - change);
            }
            self.evaluator.set_time(self.times[1], &self.predictor.inverse_factorials);
            if !E::LOGARITHMIC {
                self.weigh(fresh);
            }
        });
        self.newton(fresh)
    }

    fn correct(&mut self, lanes: Mask) -> PerLane {
        vectorised!(for (coordinate, &change) in self.trial.iter_mut().zip(&self.correction) {
            *coordinate = Cx::select(lanes, *coordinate - change, *coordinate);
        });
        self.newton(0)
    }

    fn determinant_ratio(&self) -> PerLane {
        vectorised!({
            let mut ratio = R::Plain::splat(1.0);
            for (&now, &before) in self.solver.lu.pivots.iter().zip(&self.accepted_pivots) {
                ratio = ratio.times(now.times(before.reciprocal()));
            }
            ratio.store()
        })
    }

    fn condition(&mut self) -> PerLane {
        self.solver.condition(self.evaluator.jacobian(), &self.weights)
    }

    fn accept(&mut self, lanes: Mask) {
        vectorised!({
            self.times[0] = Cx::select(lanes, self.times[1], self.times[0]);
            for i in 0..self.trial.len() {
                let base = &mut self.predictor.series[i];
                *base = Cx::select(lanes, self.trial[i] - self.correction[i], *base);
            }
            for (accepted, &pivot) in self.accepted_pivots.iter_mut().zip(&self.solver.lu.pivots) {
                *accepted = R::Plain::select(lanes, pivot, *accepted);
            }
        });
    }

    fn expand(&mut self, lanes: Mask, near_end: Mask) -> Outlook {
        vectorised!({
            let n = self.trial.len();
            for order in 1..=self.predictor.order {
                self.evaluator.expand(order, &mut self.spare);
                self.solver.solve(self.evaluator.jacobian(), &mut self.spare);
                for (kept, found) in self.predictor.series[order * n..].iter_mut().zip(&mut self.spare) {
                    *found = -*found;
                    *kept = Cx::select(lanes, *found, *kept);
                }
            }
            self.predictor.survey(&self.inverse_weights, lanes, if E::LOGARITHMIC { 0 } else { near_end })
        })
    }

    fn weights(&self, lane: usize) -> Vec<f64> {
        self.weights.iter().map(|weight| weight.lane(lane)).collect()
    }

    fn coefficient(&self, lane: usize, order: usize) -> Wide {
        let n = self.trial.len();
        let coordinates = self.predictor.series[order * n..][..n].iter().map(|coefficient| coefficient.lane(lane));
        match R::BITS <= f64::MANTISSA_DIGITS {
            true => Wide::new(coordinates.map(Cx::rounded).collect()),
            false => Wide::from_scalars(&coordinates.collect::<Vec<_>>()),
        }
    }
}
