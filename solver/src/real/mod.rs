//! Real solution sets: a point on each piece, the pieces of a curve, and the optima of a polynomial.
//!
//! A curve is decomposed by scanning its fibres over a real line. In higher dimensions the real points that matter are
//! limits of critical points of nearby smooth varieties. `docs/method.md` gives both methods.

mod critical;
mod curve;
mod form;
mod lagrange;
mod limits;
mod optimum;
mod set;
#[cfg(test)]
mod tests;

use std::sync::Arc;

pub use critical::critical_points;
pub use curve::{Edge, Extent, Piece, Projected, RealComponents, real_curves};
pub use optimum::{Sense, optimize};
use set::RealSet;

use crate::algebra::System;
use crate::arithmetic::Wide;
use crate::endgame::Estimate;
use crate::{Control, Error, Note, Run, Solutions};

/// At least one point on each connected component of the real solutions.
pub fn real_points(system: &Arc<System>, control: &Control) -> Result<Solutions, Error> {
    let set = RealSet::new(&form::real_form(system)?, control)?;
    let mut run = set.run_of(system);
    let points = set.points(&mut run)?;
    Ok(Solutions { run, points: form::projected(points, system) })
}

/// The connected components of the real solutions, where the complex ones have dimension at most 1.
pub fn real_components(system: &Arc<System>, control: &Control) -> Result<RealComponents, Error> {
    if system.lifting.is_restrictive() {
        return Err(Error::Refused(
            "a curve cannot be cut at inequalities or square roots; leave them out, or use `real_points`".into(),
        ));
    }
    let set = RealSet::new(&form::real_form(system)?, control)?;
    if let Some(larger) = set.witness.sets.iter().find(|set| set.dim > 1) {
        return Err(Error::Refused(format!(
            "the complex solutions have dimension {}, and only curves are split into pieces; `real_points` takes any",
            larger.dim
        )));
    }
    set.pieces(set.run_of(system))
}

impl Run {
    /// Counts a check that failed, and says why.
    fn flag(&mut self, note: Note) {
        self.failed += 1;
        if !self.notes.contains(&note) {
            self.notes.push(note);
        }
    }
}

/// A point that has been found real, without the noise in its imaginary parts.
fn real_part(point: &Estimate) -> Estimate {
    let terms = point.x.terms().iter().map(|term| term.re.into()).collect();
    Estimate { x: Wide::from_terms(point.x.len(), terms), error: point.error.clone() }
}
