//! The real solutions of a system whose witness sets are known.

use std::sync::Arc;

use super::curve::{self, Piece, RealComponents};
use super::form::coordinates;
use super::lagrange::Lagrange;
use super::limits::Perturbation;
use crate::algebra::{Formula, Number, System};
use crate::endgame::{Estimate, ZERO_MARGIN};
use crate::local::Vanishing;
use crate::model::Model;
use crate::random::{Purpose, Seed};
use crate::witness::{WitnessOptions, member, witness};
use crate::{Control, Error, Membership, Note, Point, Run, Witness};

/// A solution of squared-up rounded equations solves the others if it is within the accuracy to this power of doing so.
/// That allows for its condition, and a spurious one misses by far more.
const NEARLY: f64 = 0.75;

pub struct RealSet<'a> {
    pub model: Model,
    pub witness: Witness,
    pub control: &'a Control,
}

impl<'a> RealSet<'a> {
    pub fn new(system: &Arc<System>, control: &'a Control) -> Result<Self, Error> {
        let witness = witness(system, WitnessOptions::default(), control)?;
        control.check()?;
        Ok(Self { model: Model::new(system, control.seed)?, witness, control })
    }

    /// The run so far, as one of the system that the user gave.
    pub fn run_of(&self, system: &Arc<System>) -> Run {
        let own = &self.witness.run;
        let mut run =
            Run { system: Arc::clone(system), uncertain: Arc::default(), paths: Arc::default(), ..own.clone() };
        if !own.uncertain.is_empty() {
            run.flag(Note::RealFragile);
        }
        run
    }

    pub fn isolated(&self) -> impl Iterator<Item = &Point> {
        self.witness.sets.iter().filter(|set| set.dim == 0).flat_map(|set| &set.points)
    }

    /// The dimensions in which there are components, but for 0.
    pub fn dimensions(&self) -> impl Iterator<Item = usize> {
        self.witness.sets.iter().map(|set| set.dim).filter(|&dim| dim > 0)
    }

    /// The real pieces of the components of dimension at most 1.
    pub fn pieces(&self, run: Run) -> Result<RealComponents, Error> {
        let mut found = match self.witness.sets.iter().find(|set| set.dim == 1) {
            Some(set) => curve::decompose(&self.model, set, run, self.control)?,
            None => RealComponents { run, curve: None, pieces: Vec::new() },
        };
        let piece = |point: &Point| Piece { vertices: vec![point.clone()], edges: Vec::new() };
        found.pieces.extend(self.isolated().filter(|point| point.real).map(piece));
        found.sort();
        Ok(found)
    }

    /// At least one point on each connected component.
    pub fn points(&self, run: &mut Run) -> Result<Vec<Point>, Error> {
        let pieces = self.pieces(run.clone())?;
        let mut points = pieces.representatives(self.control)?;
        *run = pieces.run;
        for dim in self.dimensions().filter(|&dim| dim > 1) {
            points.extend(self.limits(dim, None, 0, run)?);
        }
        Ok(points)
    }

    /// The real [limits](super::limits) on the components of one dimension. Those that are `singular` may not be
    /// isolated. If the coefficients are rounded, moving them must not change how many there are.
    pub fn limits(
        &self,
        dim: usize,
        slope: Option<&[Formula]>,
        draw: usize,
        run: &mut Run,
    ) -> Result<Vec<Point>, Error> {
        let (model, control) = (&self.model, self.control);
        let with_coefficients_moved = |by: f64, run: &mut Run| -> Result<Vec<Point>, Error> {
            let mut random = Seed { user: 0, ..model.seed }.stream(Purpose::Jitter, 0);
            let moved =
                |c: &Number| (c + &(c * &Number::from_f64(by * c.rounding() * random.real()))).with_rounding(0.0);
            let lagrange = &Lagrange::new(model, dim, moved)?;
            let mut points = Vec::new();
            for limit in (Perturbation { model, lagrange, slope, draw, control }).real_limits(run)? {
                if self.contains(&limit.point, dim, run)? {
                    points.push(model.point(&model.blurred(&limit.point), 1, limit.is_singular));
                }
            }
            Ok(points)
        };
        let points = with_coefficients_moved(0.0, run)?;
        for by in [model.margin(), -model.margin()].into_iter().filter(|_| model.is_rounded()) {
            if with_coefficients_moved(by, run)?.len() != points.len() {
                run.flag(Note::RealFragile);
            }
        }
        Ok(points)
    }

    /// Whether a solution of the equations, squared up for this dimension, is in the set.
    pub fn contains(&self, point: &Estimate, dim: usize, run: &mut Run) -> Result<bool, Error> {
        let model = &self.model;
        let slack = model.accuracy.powf(NEARLY) / ZERO_MARGIN;
        let error = point.error.iter().zip(point.x.weights()).map(|(error, weight)| error + slack * weight);
        let near = model.blurred(&Estimate { x: point.x.clone(), error: error.collect() });
        if model.equations.len() + dim > model.n && !Vanishing::equations(model).all(&near) {
            return Ok(false);
        }
        if model.system.conditions.is_empty() || !Vanishing::conditions(model).any(&model.blurred(point)) {
            return Ok(true);
        }
        // A system stands for a closure, which has points where a condition fails.
        let point = model.generic_point(point);
        let error: Vec<f64> = point.error.iter().map(|error| ZERO_MARGIN * error).collect();
        for set in self.witness.sets.iter().filter(|set| set.dim > 0) {
            match member(&self.witness.run, set, &coordinates(&point), &error, self.control)? {
                Membership::On => return Ok(true),
                Membership::Off => {}
                Membership::Unknown => run.flag(Note::RealUndecided),
            }
        }
        Ok(false)
    }
}
