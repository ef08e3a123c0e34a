//! Proofs.

use hsys_language::value::Certified;

use super::calls::Held;
use super::results::result;
use super::{Error, HasPoints, Solver};

result! {
    /// What has been proved of some points, in interval arithmetic.
    Certificate(Certified)
}

/// What has been proved of one point.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Verdict {
    /// A nonsingular solution is close to it, and differs from that of every other proved point.
    #[non_exhaustive]
    Proved {
        /// `None` if neither could be proved.
        real: Option<bool>,
        /// A bound on how far the solution is from the point, in each coordinate.
        distance: f64,
    },
    /// The system has surplus equations, and this is proved only for random combinations of them.
    SquaredUp,
    /// Nothing of the kind could be proved. Printing the certificate says why.
    Unproved,
}

impl Solver {
    /// Proves that nonsingular points are true, distinct, and real or not. Of a cascade it takes those with z != 0.
    pub fn certify(&self, result: &impl HasPoints) -> Result<Certificate, Error> {
        self.call("certify").with("result", result.value()).result()
    }
}

impl Certificate {
    /// One for each point, in their order.
    pub fn verdicts(&self) -> Vec<Verdict> {
        let verdict = |squared_up, verdict| match verdict {
            hsys_solver::Verdict::Proved { .. } if squared_up => Verdict::SquaredUp,
            hsys_solver::Verdict::Proved { real, distance, .. } => Verdict::Proved { real, distance },
            _ => Verdict::Unproved,
        };
        self.0.sets.iter().flat_map(|set| set.verdicts.iter().map(move |&own| verdict(set.squared_up, own))).collect()
    }

    /// Whether it is proved that no set lacks a point.
    pub fn is_none_missing(&self) -> bool {
        self.0.is_none_missing()
    }
}
