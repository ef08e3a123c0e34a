//! A witness set whose slices can be moved in parallel.
//!
//! Generic slices map each component finitely onto the space of their offsets. So no path diverges, every point of the
//! component lies on some parallel slice, and loops of offsets connect all the points of an irreducible component.

use std::sync::Arc;

use num_complex::Complex64;

use crate::algebra::Number;
use crate::arithmetic::{BigFloat, Cx, Wide};
use crate::circuit::{Expr, Graph, Tape};
use crate::continuation::{Continuation, Expectation, Homotopy};
use crate::endgame::{End, Estimate};
use crate::local::{RUNGS, SquareSystem, Trace, TraceTest, deflate, is_tame, root_near};
use crate::model::{Model, square_up_beside};
use crate::random::Purpose;
use crate::tracking::{Goal, Norm, Path, Status, Tracker};
use crate::{Control, Slice, WitnessSet};

/// A random point is hardly ever closer than one over this to where its curve follows a tangent or an asymptote.
const NEAREST_CONTACT: f64 = 1e6;

/// Offsets are computed in this, so that they are as accurate as any path.
type Offset = Cx<BigFloat<8>>;

/// As many equations as the codimension, on which some of the components are nonsingular.
pub struct WitnessSystem {
    pub graph: Graph,
    pub rows: Vec<Expr>,
    /// The rows, and `L_j(x) = q_j + t d_j` with the parameters q and then d.
    pub tape: Arc<Tape>,
    /// The same for each variant of a rounded model.
    pub variants: Vec<Arc<Tape>>,
}

pub struct MovingSet<'a> {
    pub model: &'a Model,
    pub control: &'a Control,
    pub dim: usize,
    pub systems: Vec<WitnessSystem>,
    /// Each witness point, and the system that it is tracked on.
    pub points: Vec<(Estimate, usize)>,
    /// The scaled coefficients of each slice, and then its constant.
    slices: Vec<Vec<Offset>>,
}

/// The offsets of the slices at each corner of a polygon. All begin at the witness points' own.
pub type Route = Vec<Wide>;

/// The parameters of one move of the slices, and its start solutions, each with the witness point that it came from.
pub type Way<'a> = (Wide, Vec<(usize, Option<&'a Estimate>)>);

impl<'a> MovingSet<'a> {
    /// `None` if a multiple point could not be deflated.
    pub fn new(model: &'a Model, set: &WitnessSet, control: &'a Control) -> Option<Self> {
        let slice = |slice: &Slice| model.scaled_slice(slice).iter().map(Cx::from_number).collect();
        let slices = set.slices[..set.dim].iter().map(slice).collect();
        let mut moving = Self { model, control, dim: set.dim, systems: Vec::new(), points: Vec::new(), slices };
        let mut reduced = None;
        let mut deflated: Vec<(usize, SquareSystem)> = Vec::new();
        for point in &set.points {
            let estimate = model.estimate(point);
            let mut add = |system: WitnessSystem| {
                moving.systems.push(system);
                moving.systems.len() - 1
            };
            let system = if !point.singular {
                *reduced.get_or_insert_with(|| add(WitnessSystem::reduced(model, set)))
            } else if let Some((system, _)) =
                deflated.iter().find(|(_, square)| square.is_regular_at(model, &estimate, control))
            {
                *system
            } else {
                let mut own = deflate(model, &set.slices, &estimate, point.multiplicity, control)?;
                let square = own.with_slices(model, &set.slices);
                let variant =
                    |graph: &mut Graph, equations: &[Expr]| own.rows_for(model, &set.slices, equations, graph);
                let system = add(WitnessSystem::new(model, own.graph.clone(), own.rows.clone(), variant, set));
                deflated.push((system, square));
                system
            };
            let estimate = if model.is_rounded() { moving.as_written(&estimate, system)? } else { estimate };
            moving.points.push((estimate, system));
        }
        Some(moving)
    }

    /// A point of a rounded model solves its system only up to rounding. This is the solution that it stands for.
    fn as_written(&self, point: &Estimate, system: usize) -> Option<Estimate> {
        /// What is left of a zero after Newton's method in 150 digits.
        const NOISE: f64 = 1e-130;
        let home = self.home();
        let root = root_near(&self.systems[system].tape, &Self::parameters(&home, &home), point)?;
        let is_zero = |k: usize| point.x.leading()[k] == Complex64::ZERO && root.leading()[k].l1_norm() < NOISE;
        let x = root.with_zeros(is_zero);
        Some(Estimate { error: x.leading().iter().map(|x| x.l1_norm() * f64::EPSILON.powi(2) + NOISE).collect(), x })
    }

    pub fn tracker(&self, phase: &'static str) -> Tracker<'a> {
        Tracker::new(self.control, phase, Some(self.dim), 0)
    }

    /// Whether the coefficients and the points are all of a size.
    pub fn is_tame(&self) -> bool {
        self.points.iter().all(|(point, _)| is_tame(self.model, point))
    }

    pub fn norm(&self) -> Norm {
        if self.is_tame() { Norm::Absolute } else { Norm::Relative }
    }

    /// The offsets of the slices through a point.
    pub fn offsets(&self, x: &Wide) -> Wide {
        let x: Vec<Offset> = x.to_scalars();
        let offset =
            |slice: &Vec<Offset>| x.iter().zip(slice).fold(slice[x.len()], |sum, (&x, &a)| sum.plus_product(x, a));
        Wide::from_scalars(&self.slices.iter().map(offset).collect::<Vec<_>>())
    }

    /// The offsets of the witness points themselves.
    pub fn home(&self) -> Wide {
        Wide::new(vec![Complex64::ZERO; self.dim])
    }

    /// The parameters that move the slices from one set of offsets at t = 1 to another at t = 0.
    pub fn parameters(from: &Wide, to: &Wide) -> Wide {
        let change = (0..to.len()).map(|k| from.coordinate(k) - to.coordinate(k));
        Wide::from_scalars::<BigFloat<8>>(&to.to_scalars().into_iter().chain(change).collect::<Vec<_>>())
    }

    /// Takes witness points along routes with equally many corners, at all of which the slices are generic.
    /// Each route has an equal share of the `points`, one after another. A point that is lost becomes `None`.
    pub fn carry(&self, points: &[usize], routes: &[Route], phase: &'static str) -> Vec<Option<Estimate>> {
        let share = points.len() / routes.len().max(1);
        let mut ends: Vec<Option<Estimate>> = points.iter().map(|&point| Some(self.points[point].0.clone())).collect();
        for side in 1..routes.first().map_or(0, Vec::len) {
            let mut starts = points.iter().zip(&ends).map(|(&point, end)| (point, end.as_ref()));
            let way = |route: &Route| {
                (Self::parameters(&route[side - 1], &route[side]), starts.by_ref().take(share).collect())
            };
            ends = self.advance(&routes.iter().map(way).collect::<Vec<_>>(), phase);
        }
        ends
    }

    /// The ends of all paths, one way after another. Both ends of each way are generic.
    pub fn advance(&self, ways: &[Way], phase: &'static str) -> Vec<Option<Estimate>> {
        // A jump would join two components, and the trace test passes their union too.
        let (expectation, tracker) =
            (Expectation { care: 1, norm: self.norm(), ..Expectation::GENERIC }, self.tracker(phase));
        let origins: Vec<usize> =
            ways.iter().flat_map(|(_, starts)| starts.iter().map(|&(origin, _)| origin)).collect();
        let mut ends = vec![None; origins.len()];
        for (number, system) in self.systems.iter().enumerate() {
            let own = |&(origin, start): &(usize, Option<&Estimate>)| {
                start.filter(|_| self.points[origin].1 == number).map(|start| start.x.clone())
            };
            let instances =
                ways.iter().map(|(parameters, starts)| (parameters.clone(), starts.iter().map(own).collect()));
            let paths = Continuation::complete(
                Homotopy::of_instances(Arc::clone(&system.tape), instances),
                expectation,
                &tracker,
            );
            for (k, result) in paths.results.into_iter().enumerate() {
                if let End::Regular(end) = result.end {
                    // A coordinate that is zero at a generic point is zero on its whole component.
                    let origin = self.points[origins[k]].0.x.leading();
                    ends[k] = Some(Estimate { x: end.x.with_zeros(|k| origin[k] == Complex64::ZERO), ..*end });
                }
            }
        }
        ends
    }

    /// Tracks each pending path on its system.
    pub fn track(&self, paths: &mut [(usize, Path)], goal: &Goal, tracker: &Tracker) {
        for (number, system) in self.systems.iter().enumerate() {
            let own = paths.iter_mut().filter(|(system, path)| *system == number && path.status == Status::Pending);
            tracker.track_each(&system.tape, own.map(|(_, path)| path).collect(), goal);
        }
    }

    /// How little a point may accelerate without being on a line. A curve of degree d can follow a tangent or an
    /// asymptote to order d.
    fn flatness(&self) -> f64 {
        let size = self.points.iter().map(|(point, _)| point.size()).fold(NEAREST_CONTACT, f64::max);
        let degree = self.model.degrees().into_iter().max().unwrap_or(1);
        // An image is tested before its degree is known.
        let most = if self.model.n_visible() < self.model.n { usize::MAX } else { self.points.len() };
        size.powi(-(most.min(2 * degree as usize) as i32))
    }

    /// The trace of each point. `None` if one is singular on its system.
    pub fn traces(&self) -> Option<Vec<Trace>> {
        let (all, finest, flatness) = (Vec::from_iter(0..self.points.len()), RUNGS.len() - 1, self.flatness());
        let rung = if self.is_tame() { 0 } else { finest };
        let traces = self.traces_in(&all, rung)?;
        let needed = RUNGS.iter().position(|&(_, least)| least <= flatness).unwrap_or(finest);
        let straight: Vec<usize> =
            all.iter().copied().filter(|&point| needed > rung && traces[point].is_linear()).collect();
        if self.traces_in(&straight, needed)?.iter().all(Trace::is_linear) {
            Some(traces)
        } else {
            self.traces_in(&all, finest)
        }
    }

    /// Whether a point that seems to be on a line may be on a curve that is flatter there than any precision shows.
    pub fn may_be_too_flat(&self) -> bool {
        RUNGS.iter().all(|&(_, least)| self.flatness() < least)
    }

    fn traces_in(&self, chosen: &[usize], rung: usize) -> Option<Vec<Trace>> {
        let mut random = self.model.seed.stream(Purpose::MovingSlice, self.model.n + 1 + self.dim);
        let away = Wide::new((0..self.dim).map(|_| random.complex()).collect());
        let (parameters, margin, control) = (&Self::parameters(&away, &self.home()), self.model.margin(), self.control);
        let points = || chosen.iter().map(|&point| &self.points[point]);
        let mut by_system = Vec::new();
        for (number, WitnessSystem { tape, variants, .. }) in self.systems.iter().enumerate() {
            let own: Vec<_> = points().filter(|(_, system)| *system == number).map(|(point, _)| point).collect();
            by_system.push(
                TraceTest { tape, variants, margin, parameters, visible: self.model.n_visible(), control }
                    .traces(&own, rung)?
                    .into_iter(),
            );
        }
        points().map(|&(_, system)| by_system[system].next()).collect()
    }
}

impl WitnessSystem {
    /// `variant` makes the like of `rows` from a variant of the model's equations.
    fn new(
        model: &Model,
        mut graph: Graph,
        rows: Vec<Expr>,
        variant: impl Fn(&mut Graph, &[Expr]) -> Vec<Expr>,
        set: &WitnessSet,
    ) -> Self {
        let (n, dim, (slices, fixed)) = (model.n, set.dim, set.slices.split_at(set.dim));
        let tape = |graph: &mut Graph, mut rows: Vec<Expr>| {
            let t = graph.input(n);
            rows.extend(fixed.iter().map(|slice| model.slice_expr(graph, slice)));
            for (j, slice) in slices.iter().enumerate() {
                let (end, change) = (graph.input(n + 1 + j), graph.input(n + 1 + dim + j));
                let terms = [model.slice_expr(graph, slice), end.negated(), graph.product(&t, &change.negated())];
                rows.push(graph.sum(terms));
            }
            Tape::new(graph, &rows, n, 2 * dim)
        };
        let of_variant = |equations: &Vec<Expr>| {
            let mut graph = model.variants().graph.clone();
            let rows = variant(&mut graph, equations);
            tape(&mut graph, rows)
        };
        let variants = model.variants().equations.iter().map(of_variant).collect();
        Self { tape: tape(&mut graph, rows.clone()), graph, rows, variants }
    }

    /// Random combinations of the equations, which are nonsingular on every component of multiplicity 1.
    fn reduced(model: &Model, set: &WitnessSet) -> Self {
        let slices = &set.slices;
        let mut random = model.seed.stream(Purpose::MovingSlice, slices.len());
        // Mixed into rows of high degree, a linear equation would be lost among their terms far from the origin.
        let (count, degrees) = (model.n - slices.len(), model.degrees());
        let mut kept = if degrees.len() > count { model.independent_linear() } else { Vec::new() };
        kept.truncate(count);
        let combinations = square_up_beside(&kept, &degrees, count, Number::one(), |_, _| random.number());
        let combine = |graph: &mut Graph, equations: &[Expr]| -> Vec<Expr> {
            combinations
                .iter()
                .map(|row| graph.sum(row.iter().map(|(k, factor)| equations[*k].scaled(factor))))
                .collect()
        };
        let mut graph = model.graph.clone();
        let rows = combine(&mut graph, &model.exprs());
        Self::new(model, graph, rows, combine, set)
    }
}
