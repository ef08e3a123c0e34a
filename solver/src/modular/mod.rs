//! Exact counts of solutions, from a Gröbner basis modulo a random prime.
//!
//! Except for a few unlucky primes, a system with rational coefficients has the same dimension and the same number of
//! solutions modulo a prime as over the complex numbers. The sizes of the coefficients and of the roots play no part in
//! that, so it is an independent witness to what the paths find. It can cost far more than they do, so it has a budget.

mod discriminant;
mod echelon;
mod f4;
mod field;
mod monomials;
mod residue;
mod staircase;
#[cfg(test)]
mod tests;

pub use discriminant::discriminant_roots;
pub use field::Field;
pub use residue::Residue;
pub use staircase::Staircase;

use crate::Control;

/// The work that a computation may still do, in units of about a nanosecond. It is counted and not timed, so that
/// every run gives up at the same place.
pub struct Budget<'a> {
    left: u64,
    control: &'a Control,
}

impl<'a> Budget<'a> {
    pub fn new(work: u64, control: &'a Control) -> Self {
        Self { left: work, control }
    }

    /// `None` once the budget is spent, or the command cancelled.
    pub fn spend(&mut self, work: usize) -> Option<()> {
        self.left = self.left.saturating_sub(work as u64);
        (self.left > 0 && !self.control.is_cancelled()).then_some(())
    }
}

/// The solutions of some equations at which none of some other polynomials vanishes.
#[derive(Clone)]
pub struct Locus {
    pub field: Field,
    pub n: usize,
    pub equations: Vec<Residue>,
    pub nonzero: Vec<Residue>,
}

impl Locus {
    /// The leading monomials of the ideal. Each polynomial g that must not vanish adds an unknown w and the equation
    /// `w g = 1`, which changes neither dimensions nor multiplicities.
    pub fn staircase(&self, budget: &mut Budget) -> Option<Staircase> {
        let size = self.n + self.nonzero.len();
        let mut generators: Vec<Residue> = self.equations.iter().map(|equation| equation.widened(size)).collect();
        for (k, polynomial) in self.nonzero.iter().enumerate() {
            let unknown = Residue::unknown(size, self.n + k);
            let mut equation = polynomial.widened(size).times(&unknown, self.field, budget)?;
            equation.add_multiple(&Residue::one(size), self.field.negative(1), self.field);
            generators.push(equation);
        }
        Some(Staircase::new(size, f4::leading_monomials(self.field, size, &generators, budget)?))
    }

    /// The part of the locus where its n equations have a nonsingular Jacobian.
    pub fn nonsingular(mut self, budget: &mut Budget) -> Option<Self> {
        let gradient = |equation: &Residue| (0..self.n).map(|k| equation.derivative(k, self.field)).collect();
        let jacobian: Vec<Vec<Residue>> = self.equations.iter().map(gradient).collect();
        self.nonzero.push(residue::determinant(&jacobian, self.field, budget)?);
        Some(self)
    }
}
