//! Junk removal: each end of a level is shown to be isolated in its slice, or found on a larger component.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::Relaxed;

use rayon::prelude::*;

use super::membership::{FARTHEST_SCATTER, Scrutiny, locate};
use super::monodromy;
use super::moving::MovingSet;
use super::search::Search;
use crate::cascade::{Candidate, Sorted, Stage, Unstable, canonical_order};
use crate::endgame::{Estimate, ZERO_MARGIN, coincidences, repeated};
use crate::local::{Finding, examine, is_clearly_junk};
use crate::model::Model;
use crate::results::Memo;
use crate::{Control, Discarded, Error, Note, Point, Run, Slice, Witness, WitnessSet};

/// Coefficients with less than half the digits of a double are coarse.
const COARSE: f64 = 1e-8;

/// Where junk need not be placed, it is only if that takes at most this many paths.
const FEW_PATHS: usize = 2000;

pub struct JunkRemoval<'a> {
    model: &'a Model,
    control: &'a Control,
    /// The sets so far, largest dimension first. Those of positive dimension can be moved, unless deflation failed.
    sets: Vec<(WitnessSet, Option<MovingSet<'a>>)>,
    discarded: Vec<Discarded>,
    traces: Memo,
    sight: Sight,
}

/// What is known of the larger components.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Sight {
    /// The levels are taken from above every component, so whatever is not isolated can be placed.
    All,
    /// The same, but what is not isolated is junk even if it is too much to be placed.
    Above,
    /// There are said to be none above the first level. An end that is not isolated shows that to be false.
    Claimed,
    /// They are not looked for. An end that is not isolated is junk.
    Local,
}

/// The ends of one level, without their junk.
#[derive(Default)]
pub struct Cleaned {
    pub points: Vec<Point>,
    pub uncertain: Vec<Point>,
    discarded: Vec<Discarded>,
    /// The paths to ends that are not isolated, on components that were not looked for.
    on_larger: Vec<Vec<usize>>,
    /// The paths of each end that is neither confirmed nor ruled out.
    undecided: Vec<Vec<usize>>,
    /// The same for ends that following their paths again would not change.
    unexplained: Vec<Vec<usize>>,
    /// An end is not shown to be isolated, yet lies on no component that is known.
    pub has_stray: bool,
    /// An uncertain root may be what rounding has left of a component that is not known.
    pub has_scattered: bool,
}

/// What the searches on the larger sets have shown of one end.
#[derive(Clone, Copy, Default)]
struct Place {
    /// The dimension of the set that it was looked for on last, and how that went.
    dim: usize,
    search: Search,
}

impl Cleaned {
    /// Adds the points of the simple ends.
    pub fn with(mut self, mut simple: Vec<Point>) -> Self {
        simple.append(&mut self.points);
        simple.par_sort_unstable_by(canonical_order);
        Self { points: simple, ..self }
    }

    pub fn undecided_paths(&self) -> Vec<usize> {
        self.undecided.concat()
    }

    /// Enters the uncertain roots, gives up on the ends that are still undecided, and says so.
    pub fn account(&mut self, dim: usize, run: &mut Run) {
        Arc::make_mut(&mut run.uncertain).append(&mut self.uncertain);
        run.notes.extend(
            (!self.on_larger.is_empty()).then(|| Note::LargerComponents { paths: self.on_larger.concat().len() }),
        );
        let open = [&self.undecided[..], &self.unexplained].concat();
        if !open.is_empty() {
            run.failed += open.concat().len();
            run.notes.push(Note::Undecided { dim, points: open.len() });
        }
    }

    fn leave_open(&mut self, end: &Candidate) {
        if end.is_cluster { &mut self.unexplained } else { &mut self.undecided }.push(end.paths.clone());
    }
}

impl<'a> JunkRemoval<'a> {
    pub fn new(model: &'a Model, sight: Sight, control: &'a Control) -> Self {
        Self { model, control, sets: Vec::new(), discarded: Vec::new(), traces: Memo::default(), sight }
    }

    /// Cleans a level, and looks closer at the ends that stay undecided, unless the caller `has_seen_enough`.
    pub fn clean_closely(&self, stage: &mut Stage, has_seen_enough: impl Fn(&Cleaned) -> bool) -> Cleaned {
        loop {
            let mut cleaned = self.clean(stage.slices(), &stage.sorted);
            if stage.is_finite() {
                cleaned.undecided.append(&mut cleaned.on_larger);
            }
            if has_seen_enough(&cleaned) || !stage.look_closer(&cleaned.undecided_paths()) {
                return cleaned;
            }
        }
    }

    pub fn has_no_set(&self) -> bool {
        self.sets.is_empty()
    }

    fn may_leave_unplaced(&self, n_ends: usize) -> bool {
        self.sight == Sight::Above
            && n_ends * self.sets.iter().map(|(set, _)| set.points.len()).sum::<usize>() > FEW_PATHS
    }

    /// The simple ends need no cleaning, and are left for the caller to [add](Cleaned::with).
    pub fn clean(&self, slices: &[Slice], ends: &Sorted) -> Cleaned {
        let mut cleaned = Cleaned::default();
        let mut places = vec![Place::default(); ends.singular.len()];
        match self.examine_all(slices, &ends.singular, &mut places) {
            Some(findings) => self.decide(slices, ends.singular.iter().zip(findings).zip(places), &mut cleaned),
            None => {
                ends.singular.iter().for_each(|end| cleaned.leave_open(end));
                cleaned.has_stray = true;
            }
        }
        self.place_unstable(slices.len(), &ends.unstable, &mut cleaned);
        cleaned.uncertain.sort_by(canonical_order);
        cleaned
    }

    /// Looks for each end on the larger sets, and at the system near it. With no set to lie on, one end that is not
    /// isolated sends the caller to a higher level. The others can wait then, and the result is `None`.
    fn examine_all(&self, slices: &[Slice], ends: &[Candidate], places: &mut [Place]) -> Option<Vec<Finding>> {
        let (model, control) = (self.model, self.control);
        let may_stop = self.sight == Sight::Claimed && self.sets.is_empty();
        if may_stop && ends.iter().any(|end| end.n_paths == 1) {
            return None;
        }
        let points: Vec<&Estimate> = ends.iter().map(|end| &end.point).collect();
        // Only an end of several paths can be isolated, so only there would a false match lose a solution.
        let places_all = !self.may_leave_unplaced(ends.len());
        self.place(&points, places, |k| places_all && ends[k].n_paths == 1, Scrutiny::Quick);
        self.place(&points, places, |k| places_all && ends[k].n_paths > 1, Scrutiny::Careful);
        let is_crowded = self.sight == Sight::Local || !places_all;
        let is_settled = |end: &Candidate, place: &Place| {
            // Badly scaled or coarse coefficients can put an isolated point closer to a component than a path shows.
            let is_placed = model.fineness.is_tame()
                && model.accuracy < COARSE
                && place.search.location.is_some_and(|found| found.is_close);
            // An isolated singular solution is multiple, and draws as many paths.
            end.n_paths == 1 || is_placed
        };
        let open: Vec<usize> = (0..ends.len()).filter(|&k| !is_settled(&ends[k], &places[k])).collect();
        let has_stopped = AtomicBool::new(false);
        let finding = |number: usize| {
            let Candidate { point, n_paths, .. } = &ends[open[number]];
            let found = match has_stopped.load(Relaxed) {
                false if !(is_crowded && is_clearly_junk(model, slices, point, *n_paths, control)) => {
                    examine(model, slices, point, *n_paths, control)
                }
                _ => Finding::NotIsolated,
            };
            has_stopped.fetch_or(may_stop && matches!(found, Finding::NotIsolated), Relaxed);
            found
        };
        let mut findings: Vec<Finding> = ends.iter().map(|_| Finding::NotIsolated).collect();
        for (&k, found) in open.iter().zip(control.share(open.len(), finding)) {
            findings[k] = found.unwrap_or(Finding::Unresolved);
        }
        if may_stop && findings.iter().any(|found| matches!(found, Finding::NotIsolated)) {
            return None;
        }
        let is_open = |k: usize| match findings[k] {
            Finding::Isolated { multiplicity, .. } => multiplicity.is_none(),
            Finding::NotIsolated => places_all,
            Finding::Unresolved => true,
        };
        self.place(&points, places, is_open, Scrutiny::Utmost);
        Some(findings)
    }

    fn decide<'e>(
        &self,
        slices: &[Slice],
        ends: impl ExactSizeIterator<Item = ((&'e Candidate, Finding), Place)>,
        cleaned: &mut Cleaned,
    ) {
        let model = self.model;
        // With no larger component to lie on, an end of a square system is as multiple as it has paths.
        let paths_count =
            model.equations.len() + slices.len() == model.n && matches!(self.sight, Sight::All | Sight::Above);
        let is_unplaced = self.may_leave_unplaced(ends.len());
        let mut isolated: Vec<(Estimate, usize, bool, &Candidate)> = Vec::new();
        for ((end, finding), Place { dim, search }) in ends {
            let is_on_nothing = paths_count && !search.lost_a_path;
            match (finding, search.location) {
                (Finding::Isolated { point, multiplicity: Some(multiplicity), singular }, _) => {
                    isolated.push((point, multiplicity, singular, end));
                }
                (_, Some(location)) => {
                    let (level, point) = (slices.len(), model.point(&end.point, end.n_paths, true));
                    cleaned.discarded.push(Discarded { level, point, dim, witness_point: location.witness_point });
                }
                (Finding::Isolated { point, .. }, None) if is_on_nothing => {
                    isolated.push((point, end.n_paths, true, end))
                }
                (Finding::Unresolved, None) if is_on_nothing && end.is_cluster => {
                    isolated.push((end.point.clone(), end.n_paths, true, end))
                }
                (Finding::NotIsolated, None) if self.sight == Sight::Local => cleaned.on_larger.push(end.paths.clone()),
                (Finding::NotIsolated, None) if is_unplaced => {}
                (finding, None) => {
                    cleaned.has_stray |= end.is_cluster || !matches!(finding, Finding::Unresolved);
                    cleaned.leave_open(end);
                }
            }
        }
        // Two ends that refine to the same point each had only some of its paths, so neither verdict stands.
        let first_of = coincidences(&isolated.iter().map(|(point, ..)| point).collect::<Vec<_>>(), ZERO_MARGIN);
        let repeats = repeated(&first_of);
        for (k, (point, multiplicity, singular, end)) in isolated.into_iter().enumerate() {
            match repeats.binary_search(&k) {
                Ok(_) => cleaned.leave_open(end),
                Err(_) => cleaned.points.push(model.point(&point, multiplicity, singular)),
            }
        }
    }

    /// No unstable root is a solution or a witness point. At level 0, those that lie on nothing larger are uncertain.
    fn place_unstable(&self, level: usize, roots: &[Unstable], cleaned: &mut Cleaned) {
        let model = self.model;
        let multiplicity = self.sets.iter().flat_map(|(set, _)| &set.points).map(|point| point.multiplicity).max();
        let scatter = model.accuracy.powf(1.0 / (multiplicity.unwrap_or(1) + 1) as f64).min(FARTHEST_SCATTER);
        let near = |root: &Unstable| Estimate::within(model.estimate(&root.point).x, scatter / ZERO_MARGIN);
        let (points, mut places): (Vec<Estimate>, _) =
            (roots.iter().map(near).collect(), vec![Place::default(); roots.len()]);
        if level == 0 {
            self.place(&points.iter().collect::<Vec<_>>(), &mut places, |k| !roots[k].escapes, Scrutiny::Quick);
        }
        for (Unstable { path, point, escapes, is_root }, Place { dim, search }) in roots.iter().cloned().zip(places) {
            cleaned.has_scattered |= !escapes && self.sets.is_empty();
            match search.location {
                Some(found) => {
                    cleaned.discarded.push(Discarded { level, point, dim, witness_point: found.witness_point })
                }
                None if level == 0 && (is_root || !escapes && self.sets.is_empty()) => cleaned.uncertain.push(point),
                None if level > 0 && !escapes && self.sets.is_empty() => cleaned.unexplained.push(vec![path]),
                None => {}
            }
        }
    }

    /// Looks for the chosen ends that have no place yet on each set in turn.
    fn place(&self, ends: &[&Estimate], places: &mut [Place], chosen: impl Fn(usize) -> bool, scrutiny: Scrutiny) {
        let mut open: Vec<usize> =
            (0..ends.len()).filter(|&k| places[k].search.location.is_none() && chosen(k)).collect();
        open.iter().for_each(|&k| places[k] = Place::default());
        for (set, moving) in &self.sets {
            let points: Vec<&Estimate> = open.iter().map(|&k| ends[k]).collect();
            let searches = moving
                .as_ref()
                .map_or_else(|| vec![Search::LOST; open.len()], |moving| locate(moving, &points, scrutiny));
            for (&k, search) in open.iter().zip(searches) {
                let lost_a_path = search.lost_a_path || places[k].search.lost_a_path;
                places[k] = Place { dim: set.dim, search: Search { lost_a_path, ..search } };
            }
            open.retain(|&k| places[k].search.location.is_none());
        }
    }

    /// Takes in a level. A set of positive dimension has to pass the trace test, and is completed if it does not.
    pub fn keep(&mut self, slices: &[Slice], mut cleaned: Cleaned, run: &mut Run) {
        let dim = slices.len();
        cleaned.account(dim, run);
        cleaned.discarded.sort_by(|a, b| canonical_order(&a.point, &b.point));
        self.discarded.append(&mut cleaned.discarded);
        if cleaned.points.is_empty() {
            return;
        }
        let mut set = WitnessSet { dim, slices: slices.to_vec(), points: cleaned.points };
        let (moving, traces) =
            (dim > 0).then(|| monodromy::complete(self.model, &mut set, self.control)).flatten().unzip();
        match traces.flatten() {
            Some(traces) => self.traces.keep(&set, traces),
            None if dim > 0 && !self.control.is_cancelled() => {
                run.failed += 1;
                run.notes.push(Note::TraceTestFailed { dim });
            }
            None => {}
        }
        self.sets.push((set, moving));
    }

    pub fn into_witness(self, mut run: Run) -> Result<Witness, Error> {
        run.interrupted |= self.control.is_cancelled();
        if self.control.is_cancelled() && self.sets.is_empty() {
            return Err(Error::Interrupted);
        }
        let sets = self.sets.into_iter().map(|(set, _)| set).collect();
        Ok(Witness { run, sets, discarded: self.discarded, traces: self.traces })
    }
}
