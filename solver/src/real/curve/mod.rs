//! The cell decomposition of a real curve, after Lu, Bates, Sommese and Wampler, *Finding all real points of a complex
//! curve*.
//!
//! A generic real linear function s makes the curve a cover of the line, with as many *sheets* as its degree. The real
//! points turn, cross, appear and vanish only where sheets meet. So all sheets, the complex ones too, are carried along
//! the real line, and no system is solved for the critical points.

mod cover;
mod depth;
mod fibre;
mod infinity;
mod outline;
mod pieces;
mod scan;
mod walk;

use std::sync::Arc;

use cover::Cover;

use crate::algebra::System;
use crate::cascade::canonical_order;
use crate::endgame::{Estimate, ZERO_MARGIN};
use crate::model::Model;
use crate::random::Purpose;
use crate::{Control, Error, Note, Point, Run, WitnessSet};

/// The connected components of a real curve.
#[derive(Clone, Debug)]
pub struct RealComponents {
    pub run: Run,
    /// `None` if all solutions are isolated.
    pub curve: Option<Projected>,
    pub pieces: Vec<Piece>,
}

/// A complex curve, and the linear function of its scaled unknowns that runs along each edge.
#[derive(Clone, Debug)]
pub struct Projected {
    pub system: Arc<System>,
    pub set: WitnessSet,
    pub direction: Vec<f64>,
}

#[derive(Clone, Debug)]
pub struct Piece {
    /// The points where the linear function turns, and those that are `singular`.
    pub vertices: Vec<Point>,
    pub edges: Vec<Edge>,
}

/// A smooth arc along which the linear function rises.
#[derive(Clone, Debug)]
pub struct Edge {
    /// Places among the vertices. `None` is infinity.
    pub ends: [Option<usize>; 2],
    /// The place of a witness point on the same component.
    pub sheet: usize,
    /// Points between the ends, in order.
    pub stations: Vec<Point>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Extent {
    Unbounded,
    Bounded,
    Point,
}

impl Piece {
    pub fn extent(&self) -> Extent {
        match self.edges.iter().any(|edge| edge.ends.contains(&None)) {
            true => Extent::Unbounded,
            false if self.edges.is_empty() => Extent::Point,
            false => Extent::Bounded,
        }
    }

    pub fn singular(&self) -> impl Iterator<Item = &Point> {
        self.vertices.iter().filter(|vertex| vertex.singular)
    }

    pub fn points(&self) -> impl Iterator<Item = &Point> {
        self.vertices.iter().chain(self.edges.iter().flat_map(|edge| &edge.stations))
    }
}

impl RealComponents {
    /// By extent, and then from left to right.
    pub(super) fn sort(&mut self) {
        let first = |piece: &Piece| piece.points().min_by(|a, b| canonical_order(a, b)).cloned();
        let mut keyed: Vec<_> = self.pieces.drain(..).filter_map(|piece| Some((first(&piece)?, piece))).collect();
        keyed.sort_by(|(a, own), (b, other)| own.extent().cmp(&other.extent()).then_with(|| canonical_order(a, b)));
        self.pieces = keyed.into_iter().map(|(_, piece)| piece).collect();
    }
}

/// The pieces of the curve that a witness set of a real system stands for.
pub fn decompose(model: &Model, set: &WitnessSet, run: Run, control: &Control) -> Result<RealComponents, Error> {
    let mut found = unscanned(model, set, run);
    match Cover::new(model, &[set], &direction(model), control).and_then(|cover| Some((cover.base()?, cover))) {
        Some((base, cover)) => found.pieces = pieces::scanned(&cover, &base, &mut found.run),
        None => found.run.flag(Note::RealUndecided),
    }
    control.check()?;
    Ok(found)
}

/// The pieces of each of some curves by itself. A curve that is not its own conjugate has real points only where it
/// meets that, and they are given with the first of the two.
pub fn real_curves(run: &Run, sets: &[WitnessSet], control: &Control) -> Result<Vec<RealComponents>, Error> {
    let model = Model::new(&run.system, run.seed)?;
    let (direction, n) = (direction(&model), model.n_visible());
    let based = |set: &WitnessSet| {
        let cover = Cover::new(&model, &[set], &direction, control)?;
        Some((cover.base()?, cover))
    };
    let covers: Vec<_> = sets.iter().map(based).collect();
    let are_conjugate = |own: &[Estimate], others: &[Estimate]| {
        let blurred = |point: &Estimate| model.blurred(point).first(n).into_owned();
        own.iter().any(|own| others.iter().any(|other| blurred(own).conjugate().meets(&blurred(other), ZERO_MARGIN)))
    };
    let mut all = Vec::new();
    for (k, set) in sets.iter().enumerate() {
        let mut found = unscanned(&model, set, run.clone());
        let partner = |base: &[Estimate]| {
            (k..sets.len())
                .find_map(|j| covers[j].as_ref().filter(|(other, _)| are_conjugate(base, other)).map(|own| (j, &own.0)))
        };
        match covers[k].as_ref().map(|(base, cover)| (base, cover, partner(base))) {
            Some((base, cover, Some((j, _)))) if j == k => found.pieces = pieces::scanned(cover, base, &mut found.run),
            Some((base, _, Some((j, other)))) => {
                let both = Cover::new(&model, &[set, &sets[j]], &direction, control).ok_or(Error::Interrupted)?;
                found.pieces = pieces::scanned(&both, &[&base[..], other].concat(), &mut found.run);
                found.pieces.retain(|piece| piece.edges.is_empty());
            }
            Some((_, _, None)) => {}
            None => found.run.flag(Note::RealUndecided),
        }
        control.check()?;
        found.sort();
        all.push(found);
    }
    Ok(all)
}

fn unscanned(model: &Model, set: &WitnessSet, run: Run) -> RealComponents {
    let curve = Projected { system: Arc::clone(&model.system), set: set.clone(), direction: direction(model) };
    RealComponents { run, curve: Some(curve), pieces: Vec::new() }
}

fn direction(model: &Model) -> Vec<f64> {
    let mut random = model.seed.stream(Purpose::Projection, 0);
    (0..model.n_visible()).map(|_| random.real() * (0.4 + 0.6 * random.fraction())).collect()
}
