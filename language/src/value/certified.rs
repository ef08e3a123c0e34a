//! What `certify` gives.

use std::sync::Arc;

use hsys_solver::Certificate;
use hsys_solver::algebra::System;

#[derive(Debug)]
pub struct Certified {
    pub system: Arc<System>,
    /// One for each run of points that solve the same equations.
    pub sets: Vec<Certificate>,
}

impl Certified {
    pub fn n_points(&self) -> usize {
        self.sets.iter().map(|set| set.verdicts.len()).sum()
    }

    /// The points that are proved to solve the equations themselves.
    pub fn n_proved(&self) -> usize {
        self.sets.iter().filter(|set| !set.squared_up).map(Certificate::n_proved).sum()
    }

    /// The points that are only proved to solve combinations of them.
    pub fn n_squared_up(&self) -> usize {
        self.sets.iter().filter(|set| set.squared_up).map(Certificate::n_proved).sum()
    }

    pub fn n_unproved(&self) -> usize {
        self.n_points() - self.n_proved() - self.n_squared_up()
    }

    /// How many of the proved points are proved real, or proved not to be.
    pub fn n_real(&self, real: bool) -> usize {
        self.sets.iter().filter(|set| !set.squared_up).map(|set| set.n_with_reality(Some(real))).sum()
    }

    pub fn is_none_missing(&self) -> bool {
        !self.sets.is_empty() && self.sets.iter().all(|set| set.none_missing)
    }
}
