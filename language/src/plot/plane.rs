//! The two real numbers that a chart takes from a complex point.

use num_complex::Complex64;

#[derive(Clone, Copy)]
pub enum Plane {
    /// The real and imaginary parts of one unknown.
    Complex(usize),
    /// The real parts of two unknowns.
    Real([usize; 2]),
}

impl Plane {
    pub fn project(self, x: &[Complex64]) -> [f64; 2] {
        match self {
            Self::Complex(unknown) => [x[unknown].re, x[unknown].im],
            Self::Real(unknowns) => unknowns.map(|unknown| x[unknown].re),
        }
    }

    pub fn axes(self, names: &[String], is_all_real: bool) -> [String; 2] {
        match self {
            Self::Complex(unknown) => ["Re", "Im"].map(|part| format!("{part} {}", names[unknown])),
            Self::Real(unknowns) if is_all_real => unknowns.map(|unknown| names[unknown].clone()),
            Self::Real(unknowns) => unknowns.map(|unknown| format!("Re {}", names[unknown])),
        }
    }
}
