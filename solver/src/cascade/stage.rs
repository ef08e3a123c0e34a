//! One level of a cascade: its paths, their ends, and the checks that none was lost.

use std::sync::Arc;

use num_complex::Complex64;

use super::sorting::{Sorted, sort};
use super::{lowest_dimension, trace};
use crate::arithmetic::{Precision, Wide};
use crate::circuit::{Expr, Tape};
use crate::endgame::{End, Endgame, Ends, Estimate, Leg};
use crate::local::Vanishing;
use crate::model::Embedding;
use crate::tracking::Tracker;
use crate::{Control, Error, Note, Run, Slice, Start, StartKind, start};

/// The parameters that make a [`descent`] tape the cascade's homotopy.
pub(super) const DESCENDING: [Complex64; 2] = [Complex64::ONE, Complex64::ZERO];

/// The parameters that make it move the last slice in parallel.
const TRANSLATING: [Complex64; 2] = [Complex64::ZERO, Complex64::ONE];

/// How many times the ends of a level are looked at more closely.
const MAX_CLOSER_LOOKS: u32 = 3;

pub struct Stage<'a> {
    pub embedding: &'a Embedding<'a>,
    pub control: &'a Control,
    pub level: usize,
    pub sorted: Sorted,
    pub(super) leg: Leg,
    pub(super) ends: Ends,
    start: Option<Start>,
    /// The homotopy to the level below, once there are paths for it.
    descent: Option<Arc<Tape>>,
    closer_looks: u32,
    /// The trace test says that a solution with z != 0 is missing.
    is_short: bool,
}

impl<'a> Stage<'a> {
    /// Solves E_level from a start system. If paths fail, another start system is tried, whose paths are other paths.
    pub fn solve(
        embedding: &'a Embedding,
        level: usize,
        kind: Option<StartKind>,
        control: &'a Control,
    ) -> Result<Self, Error> {
        if level < lowest_dimension(embedding.model) {
            return Ok(Self::follow(embedding, level, leg_from(Arc::default(), Vec::new()), None, control));
        }
        let attempt = |kind: Option<StartKind>, attempt: usize| -> Result<Self, Error> {
            let (leg, start) = start::choose(embedding, level, kind, attempt, control)?;
            Ok(Self::follow(embedding, level, leg, Some(start), control))
        };
        let mut first = attempt(kind, 0)?;
        // A start system with terms that the target lacks makes paths to very large roots look as if they diverged.
        let is_loose = first.start.is_some_and(|start| start.kind == StartKind::Multihomogeneous);
        if kind.is_none() && is_loose && first.ends.len() < first.leg.count && !control.is_cancelled() {
            first = attempt(Some(StartKind::Polyhedral), 0)?;
        }
        if first.n_faults() == 0 || control.is_cancelled() {
            return Ok(first);
        }
        let second = attempt(first.start.map(|start| start.kind), 1)?;
        Ok(if second.n_faults() < first.n_faults() { second } else { first })
    }

    /// Solves the level below from this level's solutions with z != 0.
    pub fn descend(self) -> Self {
        let starts = self.sorted.carried.into_iter().map(|(_, end)| end.x).collect();
        let leg = leg_from(self.descent.unwrap_or_default(), starts);
        drop((self.ends, self.leg));
        Self::follow(self.embedding, self.level - 1, leg, None, self.control)
    }

    fn follow(embedding: &'a Embedding, level: usize, leg: Leg, start: Option<Start>, control: &'a Control) -> Self {
        let mut stage = Self::unfollowed(embedding, level, leg, control);
        stage.start = start;
        stage.track(0..stage.leg.count, stage.leg.count);
        stage.check_trace();
        stage
    }

    pub(super) fn unfollowed(embedding: &'a Embedding, level: usize, leg: Leg, control: &'a Control) -> Self {
        let (sorted, ends) = (Sorted::default(), Ends::new());
        Self {
            embedding,
            control,
            level,
            sorted,
            leg,
            ends,
            start: None,
            descent: None,
            closer_looks: 0,
            is_short: false,
        }
    }

    /// Follows these paths again with a much finer endgame. False if that has been done often enough.
    pub fn look_closer(&mut self, paths: &[usize]) -> bool {
        let may_look = self.closer_looks < MAX_CLOSER_LOOKS && !paths.is_empty() && !self.control.is_cancelled();
        if may_look {
            self.closer_looks += 1;
            self.track(paths.iter().copied(), paths.len());
            self.check_trace();
        }
        may_look
    }

    pub(super) fn track(&mut self, paths: impl Iterator<Item = usize>, count: usize) {
        let model = self.embedding.model;
        let tracker = Tracker::new(self.control, "tracking", Some(self.level), count);
        let resolution = model.fineness.resolution.min(1e-13f64.powf(1.8f64.powi(self.closer_looks as i32)));
        // Every solution of E_level with z != 0 is nonsingular.
        let equations = Vanishing::new(|| model.residuals());
        let may_be_singular = |limit: &Estimate| equations.all(&limit.blurred(model.accuracy));
        let care = self.closer_looks.min(1) as u8;
        Endgame {
            tracker: &tracker,
            resolution,
            horizon: model.fineness.horizon,
            care,
            may_be_singular: &may_be_singular,
        }
        .follow(&self.leg, paths, &mut self.ends);
        self.sorted = sort(self, &equations);
    }

    /// The solutions with z != 0 are all the points where the slices meet a union of components of `f + Λ z = 0`, so
    /// the trace test shows whether one is missing. That does not hold up to rounding, so rounded systems go without.
    fn check_trace(&mut self) {
        if self.sorted.carried.is_empty() || self.control.is_cancelled() {
            return;
        }
        let (embedding, level) = (self.embedding, self.level);
        let tape = self.descent.get_or_insert_with(|| descent(embedding, level));
        let tracker = Tracker::new(self.control, "trace test", Some(level), 0);
        let passes = |precision: Precision| {
            let points = self.sorted.carried.iter().map(|(_, end)| &end.x);
            let traces = trace::traces(tape, points, &TRANSLATING, precision, &tracker);
            traces
                .is_some_and(|traces| trace::Trace::total(&traces).is_linear(trace::tolerance(Precision::Double, 0.0)))
        };
        // In a thin valley the series is much less accurate than its point, so a failure is first put down to rounding.
        let precisions = [Precision::Double, Precision::DoubleDouble, Precision::QuadDouble];
        self.is_short = embedding.model.accuracy == 0.0 && !precisions.into_iter().any(passes);
        if self.is_short && self.sorted.failed.is_empty() && self.closer_looks == 0 {
            let unsettled = (0..self.leg.count).filter(|path| !matches!(self.ends.get(path), Some(End::Regular(_))));
            self.look_closer(&unsettled.collect::<Vec<_>>());
        }
    }

    fn n_faults(&self) -> usize {
        self.sorted.failed.len().max(self.is_short.into())
    }

    pub fn n_paths(&self) -> usize {
        self.leg.count
    }

    pub fn slices(&self) -> &'a [Slice] {
        &self.embedding.slices[..self.level]
    }

    /// Enters this level's start system and faults in the record of the run.
    pub fn account(&self, run: &mut Run) {
        run.start = run.start.or(self.start);
        if self.is_short && self.sorted.failed.is_empty() && run.failed == 0 {
            run.notes.push(Note::TraceTestFailed { dim: self.level });
        }
        run.failed += self.n_faults();
    }
}

pub(super) fn leg_from(tape: Arc<Tape>, starts: Vec<Wide>) -> Leg {
    Leg {
        tape,
        parameters: DESCENDING.to_vec(),
        count: starts.len(),
        start: Box::new(move |path| Some(starts[path].clone())),
    }
}

/// The paper's H_level without its slacks, `E_(level-1) - t Λ L`, where t is the square of the paper's.
///
/// With two parameters p and q it is `E_(level-1) - Λ ((p t + q) L + q (t - 1))`, which serves the trace test too.
pub(super) fn descent(embedding: &Embedding, level: usize) -> Arc<Tape> {
    let (model, mut graph) = (embedding.model, embedding.model.graph.clone());
    let below = embedding.eliminated(&mut graph, &model.exprs(), level - 1);
    let slice = model.slice_expr(&mut graph, &embedding.slices[level - 1]);
    let [t, p, q] = [0, 1, 2].map(|k| graph.input(model.n + k));
    let weight = [graph.product(&p, &t), q.clone()];
    let weight = graph.sum(weight);
    let terms = [graph.product(&weight, &slice), graph.product(&q, &t), q.negated()];
    let moving = graph.sum(terms);
    let row = |(row, below): (usize, Expr)| graph.sum([below, moving.scaled(&-embedding.multiplier(level - 1, row))]);
    let rows: Vec<Expr> = below.into_iter().enumerate().map(row).collect();
    Tape::new(&mut graph, &rows, model.n, 2)
}
