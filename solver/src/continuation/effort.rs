//! The one policy for trying harder.
//!
//! Whatever check a path has failed, it is followed again from its start, with one of two things changed. Everything
//! that other paths have finished is kept. Within one attempt the tracker picks the precision by itself.

use crate::arithmetic::Precision;
use crate::tracking::Norm;

/// What is in question about a path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Doubt {
    /// It was lost, or may have jumped. It gets shorter steps, and then more digits as well.
    Course,
    /// It may turn, or part from others, nearer to t = 0 than the endgame looked. The resolution is squared.
    End,
}

/// Beyond this care, steps get shorter and no safer.
pub const MOST_CARE: u8 = 2;

/// The finest resolution. Its first circle has to leave room for a second above the least radius.
pub const FINEST_RESOLUTION: f64 = 1e-104;

/// How hard a path is followed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Effort {
    pub care: u8,
    /// How often the resolution has been squared.
    depth: u8,
}

impl Effort {
    pub fn first(care: u8) -> Self {
        Self { care, depth: 0 }
    }

    /// `None` if nothing is left to try, for paths that began with this resolution.
    pub fn raised(self, doubt: Doubt, resolution: f64) -> Option<Self> {
        match doubt {
            Doubt::Course => (self.care < MOST_CARE).then_some(Self { care: self.care + 1, ..self }),
            Doubt::End => (self.resolution(resolution) > FINEST_RESOLUTION)
                .then_some(Self { care: self.care.max(1), depth: self.depth + 1 }),
        }
    }

    pub fn max(self, other: Self) -> Self {
        Self { care: self.care.max(other.care), depth: self.depth.max(other.depth) }
    }

    pub fn resolution(self, first: f64) -> f64 {
        first.powi(1 << self.depth).max(FINEST_RESOLUTION)
    }

    /// Whatever a first attempt has missed may lie in coordinates that were too small for it to see.
    pub fn norm(self, first: Norm) -> Norm {
        if self.depth > 0 { Norm::Relative } else { first }
    }

    pub fn least_precision(self) -> Precision {
        if self.care >= MOST_CARE { Precision::DoubleDouble } else { Precision::Double }
    }
}
