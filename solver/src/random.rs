//! The random constants of a run, which depend on the seed and the system alone.

use std::f64::consts::TAU;

use num_complex::Complex64;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use crate::algebra::Number;

/// What constants are drawn for. Each use has a stream of its own, so none depends on how many another has drawn.
/// The order of the variants is part of what a seed means: add new ones at the end.
#[derive(Clone, Copy)]
pub enum Purpose {
    Slice,
    SquaringUp,
    StartSystem,
    Probe,
    Jitter,
    Deflation,
    MovingSlice,
    Monodromy,
    Sample,
    Prime,
    Parameters,
    Route,
    Hub,
    Regeneration,
    Diagonal,
    Real,
    Projection,
}

#[derive(Clone, Copy)]
pub struct Seed {
    pub user: u64,
    pub system: u64,
}

impl Seed {
    pub fn stream(self, purpose: Purpose, index: usize) -> Random {
        let words = [self.user, self.system, purpose as u64, index as u64];
        Random(ChaCha8Rng::from_seed(std::array::from_fn(|k| words[k / 8].to_le_bytes()[k % 8])))
    }
}

pub struct Random(ChaCha8Rng);

impl Random {
    pub fn integer(&mut self) -> u64 {
        self.0.random()
    }

    /// Uniform between 0 and 1.
    pub fn fraction(&mut self) -> f64 {
        self.0.random()
    }

    /// A point of the unit circle.
    pub fn phase(&mut self) -> Complex64 {
        Complex64::cis(TAU * self.fraction())
    }

    /// A complex number of modulus between 1/2 and 1.
    pub fn complex(&mut self) -> Complex64 {
        self.phase() * (0.5 + 0.5 * self.fraction())
    }

    /// An exact number near the unit circle, with few enough digits to be quick to compute with.
    pub fn number(&mut self) -> Number {
        shortened(self.phase())
    }

    /// The same with a modulus between 1/2 and 1.
    pub fn short(&mut self) -> Number {
        shortened(self.complex())
    }

    /// A real number of modulus between 1/2 and 1, with thirty binary places.
    pub fn real(&mut self) -> f64 {
        let (value, unit) = (self.fraction() - 0.5, f64::from(1 << 30));
        ((value + 0.5f64.copysign(value)) * unit).round() / unit
    }

    pub fn numbers(&mut self, count: usize) -> Vec<Number> {
        (0..count).map(|_| self.number()).collect()
    }
}

/// The nearest number with twenty binary places.
pub fn shortened(value: Complex64) -> Number {
    let unit = f64::from(1 << 20);
    Number::from_complex64(Complex64::new((value.re * unit).round(), (value.im * unit).round()) / unit)
}

/// A fixed sequence of unit numbers that no system is likely to be related to.
pub fn scattered(index: usize) -> Complex64 {
    let index = index as f64 + 1.0;
    Complex64::cis(index * index * 2.399_963_229_728_653)
}
