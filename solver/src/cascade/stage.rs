//! One level of a cascade: its paths, followed until the [audit](super::audit) is content or nothing is left to try.

use std::cell::RefCell;
use std::cmp::Reverse;
use std::sync::Arc;

use num_complex::Complex64;
use rayon::prelude::*;

use super::audit::Audit;
use super::sorting::{BLOCK, Sorted, refine_ends, sort};
use super::{lowest_dimension, rounded};
use crate::arithmetic::Wide;
use crate::circuit::{Expr, Tape};
use crate::continuation::{Continuation, Doubt, Expectation, Homotopy};
use crate::endgame::{Census, End, Estimate, ZERO_MARGIN, coincidences};
use crate::local::Vanishing;
use crate::model::Embedding;
use crate::start::Choice;
use crate::tracking::{PARALLEL_GRAIN, Tracker};
use crate::{Control, Error, Point, Run, Slice, Start, StartKind, start};

/// The parameters that make a [`descent`] tape the cascade's homotopy.
const DESCENDING: [Complex64; 2] = [Complex64::ONE, Complex64::ZERO];

/// The parameters that make it move the last slice in parallel.
pub(super) const TRANSLATING: [Complex64; 2] = [Complex64::ZERO, Complex64::ONE];

/// Rounding moves the ends of paths as a change of t by about the accuracy would. So the roots of a rounded system,
/// as written, are looked for down to a resolution that is this much finer.
const BELOW_ROUNDING: f64 = 1e-14;

pub struct Stage<'a> {
    pub embedding: &'a Embedding<'a>,
    pub control: &'a Control,
    pub level: usize,
    pub sorted: Sorted,
    pub(super) paths: Continuation,
    /// `None` for paths that come from the level above.
    pub(super) start: Option<Start>,
    pub(super) audit: Audit,
}

impl<'a> Stage<'a> {
    /// Solves E_level from a start system.
    pub fn solve(
        embedding: &'a Embedding,
        level: usize,
        kind: Option<StartKind>,
        control: &'a Control,
    ) -> Result<Self, Error> {
        if level < lowest_dimension(embedding.model) {
            return Ok(Self::follow(embedding, level, from_above(Arc::default(), Vec::new()), None, control));
        }
        let Choice { homotopy, start, is_loose } = start::choose(embedding, level, kind, 0, control)?;
        let mut stage = Self::follow(embedding, level, homotopy, Some(start), control);
        let is_plain = embedding.model.fineness.is_tame() && !embedding.model.is_rounded();
        let is_loose = is_loose || start.kind == StartKind::Multihomogeneous && !is_plain;
        if let Some(other) = stage.second_opinion(kind, is_loose).filter(|other| other.merit() > stage.merit()) {
            stage = other;
        }
        Ok(stage)
    }

    /// Solves the level below from this level's solutions with z != 0.
    pub fn descend(self) -> Self {
        let start = |&path: &usize| self.paths.results[path].end.regular().map(|end| end.x.clone());
        let starts: Vec<Option<Wide>> = self.sorted.carried.iter().map(start).collect();
        let tape = if starts.is_empty() { Arc::default() } else { Arc::clone(self.descent()) };
        drop((self.paths, self.sorted));
        let mut stage = Self::follow(self.embedding, self.level - 1, from_above(tape, starts), None, self.control);
        stage.second_opinion(None, false);
        stage
    }

    fn follow(
        embedding: &'a Embedding,
        level: usize,
        homotopy: Homotopy,
        start: Option<Start>,
        control: &'a Control,
    ) -> Self {
        // The level above has not passed on all solutions of a rounded system as it is written.
        let audit = Audit::new(start.is_some() || !embedding.model.is_rounded());
        Self::audited(embedding, level, homotopy, start, audit, control)
    }

    pub(super) fn audited(
        embedding: &'a Embedding,
        level: usize,
        homotopy: Homotopy,
        start: Option<Start>,
        audit: Audit,
        control: &'a Control,
    ) -> Self {
        let tracker = Tracker::new(control, "tracking", Some(level), homotopy.n_paths);
        let (tape, has_census, audit) = (Arc::clone(&homotopy.tape), audit.has_census(embedding), RefCell::new(audit));
        let census = |n_open| audit.borrow_mut().census(embedding, level, n_open, &tape, control);
        let census = has_census.then_some(&census as Census);
        let mut paths =
            expecting(embedding, |expectation| Continuation::follow_with(homotopy, expectation, census, &tracker));
        paths.drop_unstarted();
        let audit = audit.into_inner();
        let mut stage = Self { embedding, control, level, sorted: Sorted::default(), paths, start, audit };
        stage.settle();
        stage
    }

    /// Follows these paths again with a finer endgame. False if there is none finer.
    pub fn look_closer(&mut self, paths: &[usize]) -> bool {
        let has_looked = self.retry(paths, Doubt::End);
        if has_looked {
            self.settle();
        }
        has_looked
    }

    fn settle(&mut self) {
        loop {
            let tracker = Tracker::new(self.control, "refining", Some(self.level), 0);
            refine_ends(self, &tracker);
            if expecting(self.embedding, |expectation| self.paths.part_paths(expectation, &tracker)) {
                continue;
            }
            self.sorted = sort(self);
            if !self.doubts().into_iter().any(|(paths, doubt)| self.retry(&paths, doubt)) {
                break;
            }
        }
        if self.embedding.model.is_rounded() && !self.control.is_cancelled() {
            self.sorted = rounded::reconsider(std::mem::take(&mut self.sorted), self);
        }
    }

    fn retry(&mut self, paths: &[usize], doubt: Doubt) -> bool {
        let tracker = Tracker::new(self.control, "tracking", Some(self.level), paths.len());
        expecting(self.embedding, |expectation| self.paths.retry(paths, doubt, expectation, &tracker))
    }

    /// The last resort: another start system, whose paths are other paths. Each of the two runs takes the nonsingular
    /// roots that only the other has found.
    ///
    /// A multihomogeneous start system has many terms that the target lacks, which can make paths to very large roots
    /// look as if they diverged. So one that `is_loose` gets a second opinion unless a count bears it out.
    fn second_opinion(&mut self, asked: Option<StartKind>, is_loose: bool) -> Option<Self> {
        let is_loose = is_loose && self.has_unconfirmed_divergence();
        if !(is_loose || self.n_faults() > 0) || self.control.is_cancelled() {
            return None;
        }
        let kind = asked.filter(|_| !is_loose).unwrap_or(StartKind::Polyhedral);
        let Choice { homotopy, start, .. } =
            start::choose(self.embedding, self.level, Some(kind), 1, self.control).ok()?;
        Some(self.beside(homotopy, start))
    }

    /// Level 0 by a homotopy of the caller's. It is audited if its paths are meant to reach all isolated solutions.
    pub fn along(
        embedding: &'a Embedding,
        homotopy: Homotopy,
        start: Start,
        reaches_all: bool,
        control: &'a Control,
    ) -> Self {
        Self::audited(embedding, 0, homotopy, Some(start), Audit::new(reaches_all), control)
    }

    /// The better of this and another way to the same system.
    pub fn or_along(mut self, homotopy: Homotopy, start: Start) -> Self {
        let other = self.beside(homotopy, start);
        if other.merit() > self.merit() { other } else { self }
    }

    fn beside(&mut self, homotopy: Homotopy, start: Start) -> Self {
        let mut other =
            Self::audited(self.embedding, self.level, homotopy, Some(start), self.audit.renewed(), self.control);
        self.adopt_roots(&other);
        other.adopt_roots(self);
        other
    }

    /// Each root takes the place of a path that failed, or else of one that seemed to diverge. A failure is made good
    /// only where a count shows that no path can have led to anything else.
    fn adopt_roots(&mut self, other: &Self) {
        let ends = self.paths.results.iter().chain(&other.paths.results);
        let roots: Vec<(usize, &Estimate)> =
            ends.enumerate().filter_map(|(k, path)| Some((k, path.end.regular()?))).collect();
        let first_of = coincidences(&roots.iter().map(|&(_, root)| root).collect::<Vec<_>>(), ZERO_MARGIN);
        let new = (0..roots.len())
            .filter(|&k| first_of[k] == k)
            .filter_map(|k| roots[k].0.checked_sub(self.paths.results.len()));
        let new: Vec<usize> = new.collect();
        let mut places = self.paths.paths(End::has_failed);
        places.extend(self.paths.paths(|end| matches!(end, End::Diverged(_))));
        for (&place, &root) in places.iter().zip(&new) {
            self.paths.results[place] = other.paths.results[root].clone();
        }
        if !new.is_empty() {
            self.settle();
        }
    }

    fn merit(&self) -> (Reverse<usize>, usize) {
        (Reverse(self.n_faults()), self.paths.paths(|end| end.finite().is_some()).len())
    }

    pub fn has_faults(&self) -> bool {
        self.n_faults() > 0
    }

    /// Whether some path ends at a singular solution of the square system, be it one of all equations or not.
    pub fn has_singular_ends(&self) -> bool {
        self.paths.results.iter().any(|path| matches!(path.end, End::Singular(_)))
    }

    pub fn end(&self, path: usize) -> &End {
        &self.paths.results[path].end
    }

    pub fn n_paths(&self) -> usize {
        self.paths.homotopy.n_paths
    }

    pub fn slices(&self) -> &'a [Slice] {
        &self.embedding.slices[..self.level]
    }

    /// Enters this level's start system, paths and faults in the record of the run, and gives the points of its simple
    /// ends. The level no longer has those ends then, nor its start solutions, since a large run has no room for both.
    pub fn account(&mut self, run: &mut Run) -> Vec<Point> {
        self.paths.homotopy.start = Box::new(|_| None);
        let mut points = Vec::with_capacity(self.sorted.simple.len());
        for block in self.sorted.simple.chunks(BLOCK) {
            let (model, results) = (self.embedding.model, &self.paths.results);
            points.par_extend(block.par_iter().with_min_len(PARALLEL_GRAIN).map(|simple| simple.point(model, results)));
            block.iter().for_each(|simple| self.paths.results[simple.path].end = End::Taken);
        }
        run.start = run.start.or(self.start);
        if self.sorted.failed.is_empty() && run.failed == 0 {
            run.notes.extend(self.shortfall());
        }
        run.failed += self.n_faults();
        let (records, all) = (super::records::records(self, &points), Arc::make_mut(&mut run.paths));
        if all.is_empty() {
            *all = records
        } else {
            all.extend(records)
        }
        points
    }
}

fn expecting<T>(embedding: &Embedding, follow: impl FnOnce(Expectation) -> T) -> T {
    let model = embedding.model;
    // Every solution of E_level with z != 0 is nonsingular.
    let equations = Vanishing::equations(model).without_rounding();
    let may_be_singular = |limit: &Estimate| !embedding.is_generic || equations.all(limit);
    let of_rounding = if model.is_rounded() { model.accuracy * BELOW_ROUNDING } else { 1.0 };
    follow(Expectation {
        resolution: model.fineness.resolution.min(of_rounding),
        horizon: model.fineness.horizon,
        norm: model.norm(),
        care: 0,
        may_be_singular: &may_be_singular,
    })
}

/// The paths of a [`descent`] tape from these solutions of the level above.
pub(super) fn from_above(tape: Arc<Tape>, starts: Vec<Option<Wide>>) -> Homotopy {
    Homotopy::from_solutions(tape, Wide::new(DESCENDING.to_vec()), starts)
}

/// The paper's H_level without its slacks, `E_(level-1) - t Λ L`, where t is the square of the paper's.
///
/// With two parameters p and q it is `E_(level-1) - Λ ((p t + q) L + q t)`, which serves the trace test too.
pub(super) fn descent(embedding: &Embedding, level: usize) -> Arc<Tape> {
    let (model, mut graph) = (embedding.model, embedding.model.graph.clone());
    let below = embedding.eliminated(&mut graph, &model.exprs(), level - 1);
    let slice = model.slice_expr(&mut graph, &embedding.slices[level - 1]);
    let [t, p, q] = [0, 1, 2].map(|k| graph.input(model.n + k));
    let weight = [graph.product(&p, &t), q.clone()];
    let weight = graph.sum(weight);
    let terms = [graph.product(&weight, &slice), graph.product(&q, &t)];
    let moving = graph.sum(terms);
    let row = |(row, below): (usize, Expr)| graph.sum([below, moving.scaled(&-embedding.multiplier(level - 1, row))]);
    let rows: Vec<Expr> = below.into_iter().enumerate().map(row).collect();
    Tape::new(&mut graph, &rows, model.n, 2)
}
