//! Bounds on the number of isolated solutions.

use std::sync::Arc;

use hsys_language::Value;
use hsys_solver::algebra;

use super::calls::Held;
use super::files::printed_and_stored;
use super::{Error, Solver, System};

/// Bounds on the number of isolated solutions. One that does not fit, or is too large to compute, is `None`.
#[derive(Clone, Debug)]
pub struct RootCount(Arc<hsys_solver::RootCount>, Arc<algebra::System>);

impl Solver {
    /// The bounds, which are also the numbers of paths of the start systems.
    pub fn root_count(&self, system: &System) -> Result<RootCount, Error> {
        self.call("root_count").with("f", system.value()).result()
    }
}

impl RootCount {
    /// The product of the degrees.
    pub fn total_degree(&self) -> Option<u128> {
        (&self.0.total_degree).try_into().ok()
    }

    /// The lowest multihomogeneous Bézout number that was found.
    pub fn multihomogeneous(&self) -> Option<u128> {
        (&self.0.multihomogeneous).try_into().ok()
    }

    /// The bound on the solutions without a zero coordinate.
    pub fn mixed_volume(&self) -> Option<u128> {
        self.0.mixed_volume
    }

    /// The mixed volume after adding a constant to each equation, which bounds all.
    pub fn affine(&self) -> Option<u128> {
        self.0.affine
    }
}

impl Held for RootCount {
    fn value(&self) -> Value {
        Value::RootCount(self.0.clone(), self.1.clone())
    }

    fn from_value(value: &Value) -> Option<Self> {
        if let Value::RootCount(count, system) = value { Some(Self(count.clone(), system.clone())) } else { None }
    }
}

printed_and_stored!(RootCount);
