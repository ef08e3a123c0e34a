//! One step of Newton's method at a single point.

use crate::arithmetic::{Cx, Scalar};
use crate::circuit::Machine;
use crate::tracking::Lu;

/// The factored Jacobian of some rows of a tape.
pub(super) struct Linearisation<S: Scalar> {
    lu: Lu<S>,
    factors: Vec<Cx<S>>,
}

impl<S: Scalar> Linearisation<S> {
    /// `scales` are the sizes of the unknowns.
    pub fn new(machine: &mut Machine<S>, rows: &[usize], x: &[Cx<S>], scales: &[f64]) -> Self {
        machine.evaluate(x);
        let (n, jacobian) = (x.len(), machine.jacobian());
        let mut factors: Vec<_> = rows.iter().flat_map(|&row| &jacobian[row * n..][..n]).copied().collect();
        let mut lu = Lu::<S>::new(n);
        lu.measure_rows(&factors, scales);
        lu.factor(&mut factors, 1);
        Self { lu, factors }
    }

    pub fn solve(&self, mut values: Vec<Cx<S>>) -> Vec<Cx<S>> {
        self.lu.solve(&self.factors, &mut values);
        values
    }
}

/// The correction for a square system. `scales` are the sizes of the unknowns.
pub fn newton_step<S: Scalar>(machine: &mut Machine<S>, x: &[Cx<S>], scales: &[f64]) -> Vec<Cx<S>> {
    let linear = Linearisation::new(machine, &Vec::from_iter(0..x.len()), x, scales);
    linear.solve((0..x.len()).map(|row| machine.output(row, 0)).collect())
}
