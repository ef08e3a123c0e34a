//! Doubles the digits of nonsingular roots in the lanes, by iterative refinement: the Jacobian is factored once, in the
//! digits that they have, and only the values are computed in more.

use std::sync::Arc;

use super::newton::{STALLED, converted};
use crate::arithmetic::{
    Cx, DoubleDouble, Lanes, LanesVisitor, Mask, PerLane, Precision, QuadDouble, Real, Scalar, Wide, lanes_of,
    with_lanes,
};
use crate::circuit::{Machine, Tape};
use crate::endgame::{Estimate, ZERO_MARGIN};
use crate::tracking::{LEAST_ROUNDINGS, Schur};
use crate::{Control, InstructionSet};

/// A root has full precision if its condition has left it this share of the digits.
pub const FULL_PRECISION: f64 = 0.75;

/// Takes roots of a square tape at t = 0, each with its parameters, from doubles to double-doubles or from those to
/// quad-doubles. `None` for one that does not reach full precision.
pub fn polish(
    tape: &Arc<Tape>,
    roots: &[(&Estimate, &Wide)],
    precision: Precision,
    control: &Control,
) -> Vec<Option<Estimate>> {
    struct Visit<'a>(&'a Arc<Tape>, &'a [(&'a Estimate, &'a Wide)], Precision, &'a Control);
    impl LanesVisitor for Visit<'_> {
        type Output = Vec<Option<Estimate>>;
        fn visit<V: Lanes>(self) -> Self::Output {
            let polish = match self.2 {
                Precision::DoubleDouble => in_arithmetic::<V, DoubleDouble<V>>,
                _ => in_arithmetic::<DoubleDouble<V>, QuadDouble<V>>,
            };
            polish(self.0, self.1, self.3)
        }
    }
    with_lanes(control.instruction_set.unwrap_or_else(InstructionSet::widest), Visit(tape, roots, precision, control))
}

fn in_arithmetic<T: Real, S: Real<Plain = T::Plain>>(
    tape: &Arc<Tape>,
    roots: &[(&Estimate, &Wide)],
    control: &Control,
) -> Vec<Option<Estimate>> {
    let mut polisher = Polisher::<T, S> {
        jacobian: Machine::new(tape),
        values: Machine::new(tape),
        solver: Schur::new(tape.linear_rows(true)),
    };
    let chunks = roots.chunks(T::Plain::WIDTH).take_while(|_| !control.is_cancelled());
    let mut polished: Vec<_> = chunks.flat_map(|roots| polisher.run(roots)).collect();
    polished.resize(roots.len(), None);
    polished
}

struct Polisher<T: Real, S: Real> {
    jacobian: Machine<T>,
    values: Machine<S>,
    solver: Schur<T>,
}

impl<T: Real, S: Real<Plain = T::Plain>> Polisher<T, S> {
    fn run(&mut self, roots: &[(&Estimate, &Wide)]) -> Vec<Option<Estimate>> {
        let (points, parameters): (Vec<&Wide>, Vec<&Wide>) = roots.iter().map(|&(root, own)| (&root.x, own)).unzip();
        let (mut x, parameters) = (Wide::into_lanes::<S>(&points), Wide::into_lanes::<S>(&parameters));
        let mut weights = Vec::with_capacity(x.len());
        T::Plain::compiled(
            #[inline(always)]
            || {
                for coordinate in &x {
                    weights.push(coordinate.size().plus(T::Plain::splat(Wide::WEIGHT_FLOOR)));
                }
            },
        );
        let mut open = (1u32 << roots.len()).wrapping_sub(1) as Mask;
        self.jacobian.set_parameters(&converted(&parameters));
        self.values.set_parameters(&parameters);
        self.solver.clear(self.jacobian.jacobian());
        self.jacobian.evaluate(&converted(&x));
        self.solver.factor(self.jacobian.jacobian(), &weights, open);
        let (condition, epsilon) = (self.solver.condition(self.jacobian.jacobian(), &weights), S::Scalar::epsilon());
        let mut errors = vec![f64::INFINITY; roots.len()];
        let mut converged = 0;
        while open != 0 {
            let sizes = self.correct(&mut x, &weights, open);
            for lane in lanes_of(open) {
                let (size, noise) = (sizes[lane], condition[lane].max(LEAST_ROUNDINGS) * epsilon);
                let has_stalled = size.is_nan() || size >= STALLED * errors[lane];
                errors[lane] = size.max(noise);
                if has_stalled || size <= ZERO_MARGIN * noise {
                    open &= !(1 << lane);
                    converged |= Mask::from(!size.is_nan() && errors[lane] <= epsilon.powf(FULL_PRECISION)) << lane;
                }
            }
        }
        let polished = |(lane, x): (usize, Wide)| {
            let polished = Estimate::within(x, errors[lane]);
            // A tiny coordinate may have been known better before, from a path that was followed in its own scale.
            let is_better = polished.error.iter().zip(&roots[lane].0.error).all(|(new, old)| new <= old);
            (converged & 1 << lane != 0 && is_better).then_some(polished)
        };
        Wide::from_lanes(&x, roots.len()).into_iter().enumerate().map(polished).collect()
    }

    /// Corrects these lanes, and gives the sizes of the corrections.
    fn correct(&mut self, x: &mut [Cx<S>], weights: &[T::Plain], lanes: Mask) -> PerLane {
        self.values.evaluate_final_values(x);
        let mut change: Vec<Cx<T>> = converted(&Vec::from_iter((0..x.len()).map(|row| self.values.output(row, 0))));
        self.solver.solve(self.jacobian.jacobian(), &mut change);
        let change: Vec<Cx<S>> = converted(&change);
        T::Plain::compiled(
            #[inline(always)]
            || {
                let mut size = T::Plain::splat(0.0);
                for ((x, &change), weight) in x.iter_mut().zip(&change).zip(weights) {
                    size = size.plus_product(change.size(), weight.reciprocal());
                    *x = Cx::select(lanes, *x - change, *x);
                }
                size.store()
            },
        )
    }
}
