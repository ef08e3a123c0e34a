//! The real limits of the critical points of a function on the smooth varieties `f = t z`, as t goes to 0.
//!
//! With the distance from a generic point as the function, they include the nearest point of each real piece, be it
//! singular, multiple or thinner than the complex set (Hauenstein, *Numerically computing real points on algebraic sets*).
//! An objective p is perturbed to p + t times that distance, so that its critical points are isolated too.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::lagrange::Lagrange;
use super::real_part;
use crate::algebra::{Formula, Node, Number};
use crate::arithmetic::{BigFloat, Cx, Wide};
use crate::circuit::{Graph, Tape};
use crate::continuation::{Continuation, Doubt, Expectation, FINEST_RESOLUTION, Homotopy};
use crate::endgame::{End, Estimate, ZERO_MARGIN, coincidences};
use crate::local::refine_roots;
use crate::model::Model;
use crate::random::Purpose;
use crate::tracking::Tracker;
use crate::witness::{SolveOptions, solve};
use crate::{Control, Error, Failure, Note, Run};

/// A singular limit with a larger error than this, in the weighted norm, cannot be called real.
const WORST_LIMIT: f64 = 1e-9;

pub struct Limit {
    /// In the model's scaled unknowns.
    pub point: Estimate,
    /// It is no simple solution of Lagrange's equations.
    pub is_singular: bool,
}

pub struct Perturbation<'a> {
    pub model: &'a Model,
    pub lagrange: &'a Lagrange,
    /// The gradient of the objective, if there is one.
    pub slope: Option<&'a [Formula]>,
    /// Each number gives another generic point.
    pub draw: usize,
    pub control: &'a Control,
}

impl Perturbation<'_> {
    /// The distinct real limits. They solve the constraints, which may have more solutions than the system.
    pub fn real_limits(&self, run: &mut Run) -> Result<Vec<Limit>, Error> {
        let (n, size) = (self.model.n, self.model.n + self.lagrange.constraints.len());
        let rows = self.rows();
        let mut fixed = |node: &Node| match node {
            Node::Unknown(k) if *k as usize >= size => Some(Formula::constant(Number::one())),
            _ => None,
        };
        let mut done = FxHashMap::default();
        let smooth = self.lagrange.system(rows.iter().map(|row| row.substitute(&mut fixed, &mut done)))?;
        let starts = solve(&Arc::new(smooth.with_accuracy(0.0)), SolveOptions::default(), self.control)?;
        self.control.check()?;
        if !starts.run.is_complete() || starts.points.iter().any(|point| point.singular) {
            run.flag(Note::RealUndecided);
        }

        // The multipliers grow without bound at a singular point, so they are followed in a projective space.
        let chart = self.model.seed.stream(Purpose::Real, 2 * n + 1).numbers(size - n + 1);
        let (mut graph, mut known) = (Graph::new(), FxHashMap::default());
        let inputs = graph.inputs(size + 2);
        let mut exprs: Vec<_> = rows.iter().map(|row| graph.formula(row, &inputs, &mut known)).collect();
        let on_chart = graph.combination(&chart, &inputs[n..=size]);
        exprs.push(graph.difference(&on_chart, &crate::circuit::Expr::one()));
        let tape = Tape::new(&mut graph, &exprs, size + 1, 0);
        let start = |point: &crate::Point| {
            let mut x = Wide::from_terms(size, [&point.x[..], &point.tail].concat()).to_scalars::<BigFloat<4>>();
            x.push(Cx::one());
            let value =
                x[n..].iter().zip(&chart).fold(Cx::zero(), |sum, (&x, c)| sum.plus_product(x, Cx::from_number(c)));
            x[n..].iter_mut().for_each(|multiplier| *multiplier = *multiplier * value.reciprocal());
            Wide::from_scalars(&x)
        };
        let ends = self.follow(&tape, starts.points.iter().map(start).collect(), run);
        self.control.check()?;
        Ok(self.real_ones(&ends, run))
    }

    /// The equations in the unknowns, the multipliers, the multiplier of the function, and t.
    fn rows(&self) -> Vec<Formula> {
        let (n, constraints) = (self.model.n, &self.lagrange.constraints);
        let size = (n + constraints.len()) as u32;
        let mut random = self.model.seed.stream(Purpose::Real, 2 * n + 2 + self.draw);
        // The limits do not depend on the direction from which t comes, and a complex one meets no singularity.
        let t = Formula::unknown(size + 1).scale(&random.number());
        let mut real = || Number::from_f64(random.real());
        let slope = |k: usize| {
            let away = Formula::sum([Formula::unknown(k as u32), Formula::constant(real())]);
            let own = match self.slope {
                Some(slope) => Formula::sum([slope[k].clone(), Formula::product([t.clone(), away])]),
                None => away,
            };
            Formula::product([Formula::unknown(size), own])
        };
        let mut rows = self.lagrange.stationarity((0..n).map(slope).collect::<Vec<_>>());
        rows.extend(constraints.iter().map(|constraint| Formula::sum([constraint.clone(), t.scale(&real())])));
        rows
    }

    /// A singular limit need not be isolated, so deflation cannot tell it from a cluster. Instead every verdict of an
    /// endgame has to be repeated by one that looks far closer.
    fn follow(&self, tape: &Arc<Tape>, starts: Vec<Wide>, run: &mut Run) -> Vec<End> {
        let (n, fineness) = (self.model.n, &self.model.fineness);
        let mut ends: Vec<Option<End>> = vec![None; starts.len()];
        let (mut open, mut resolution) =
            (Vec::from_iter(0..starts.len()), fineness.resolution.max(FINEST_RESOLUTION.sqrt()));
        while !open.is_empty() && !self.control.is_cancelled() {
            let own = open.iter().map(|&path| Some(starts[path].clone())).collect();
            let (horizon, norm) = (fineness.horizon, self.model.norm());
            let expectation = Expectation { resolution, horizon, norm, care: 1, may_be_singular: &|_| true };
            let homotopy = Homotopy::from_solutions(Arc::clone(tape), Wide::default(), own);
            let mut results = self.ends(homotopy, expectation).into_iter();
            let mut is_lost = false;
            open.retain(|&path| {
                let end = results.next().expect("each path has an end");
                let is_settled = match (&ends[path], &end) {
                    (_, End::Regular(_)) => true,
                    (Some(End::Diverged(_)), End::Diverged(_)) => !fineness.is_out_of_reach,
                    (Some(End::Singular(old)), End::Singular(new)) => {
                        !fineness.is_out_of_reach && old.first(n).meets(&new.first(n), ZERO_MARGIN)
                    }
                    _ => false,
                };
                is_lost |= end.has_failed();
                ends[path] = Some(end);
                !is_settled
            });
            if !open.is_empty() && (is_lost || resolution <= FINEST_RESOLUTION) {
                run.flag(Note::RealUndecided);
                break;
            }
            resolution = resolution.powi(3).max(FINEST_RESOLUTION);
        }
        ends.into_iter().flatten().collect()
    }

    /// The nonsingular ends that may be real are refined until they decide that. One that does not hold up has failed.
    fn ends(&self, homotopy: Homotopy, expectation: Expectation) -> Vec<End> {
        let (tracker, none) = (Tracker::new(self.control, "limits", None, 0), Wide::default());
        let mut paths = Continuation::follow(homotopy, expectation, &tracker);
        loop {
            let open = paths.paths(|end| end.regular().is_some_and(|end| self.is_real(end)));
            let roots: Vec<_> =
                open.iter().filter_map(|&path| Some((paths.results[path].end.regular()?, &none))).collect();
            let refined = refine_roots(self.model, &paths.homotopy.tape, &roots, |_| true, &tracker);
            for (path, end) in open.into_iter().zip(refined) {
                paths.results[path].end =
                    end.map_or(End::Failed(Failure::Unconfirmed), |end| End::Regular(Box::new(end)));
            }
            let has_met = paths.part_paths(expectation, &tracker);
            if !has_met && !paths.retry(&paths.paths(End::has_failed), Doubt::Course, expectation, &tracker) {
                return paths.results.into_iter().map(|result| result.end).collect();
            }
        }
    }

    fn is_real(&self, end: &Estimate) -> bool {
        (0..self.model.n).all(|k| end.x.leading()[k].im.abs() <= ZERO_MARGIN * end.error[k])
    }

    fn real_ones(&self, ends: &[End], run: &mut Run) -> Vec<Limit> {
        let mut limits = Vec::new();
        for end in ends {
            let Some(point) = end.finite().filter(|end| self.is_real(end)).map(|end| end.first(self.model.n)) else {
                continue;
            };
            match point.x.weights().zip(&point.error).all(|(weight, &error)| error <= WORST_LIMIT * weight) {
                true => limits.push(Limit { point: real_part(&point), is_singular: end.regular().is_none() }),
                false => run.flag(Note::RealUndecided),
            }
        }
        let first = coincidences(&limits.iter().map(|limit| &limit.point).collect::<Vec<_>>(), ZERO_MARGIN);
        limits.into_iter().enumerate().filter(|&(k, _)| first[k] == k).map(|(_, limit)| limit).collect()
    }
}
