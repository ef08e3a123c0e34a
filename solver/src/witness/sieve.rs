//! Sifts the ends of each level: each is shown to be isolated in its slice, or found on a larger component.

use rayon::prelude::*;

use super::membership::{Location, locate};
use super::monodromy;
use super::moving::MovingSet;
use crate::cascade::{Candidate, canonical_order};
use crate::endgame::{Estimate, coincidences, repeated};
use crate::local::{Finding, examine};
use crate::model::{Model, ZERO_MARGIN};
use crate::{Control, Discarded, Error, Note, Point, Run, Slice, Witness, WitnessSet};

pub struct Sieve<'a> {
    model: &'a Model,
    control: &'a Control,
    /// The sets so far, largest dimension first. Those of positive dimension can be moved, unless deflation failed.
    sets: Vec<(WitnessSet, Option<MovingSet<'a>>)>,
    discarded: Vec<Discarded>,
    /// The levels are sifted from above every component, so whatever is not isolated can be placed.
    sees_all: bool,
}

#[derive(Default)]
pub struct Sifted {
    pub points: Vec<Point>,
    discarded: Vec<Discarded>,
    undecided: Vec<Vec<usize>>,
    /// An undecided end is not isolated, yet lies on no component that is known.
    pub has_stray: bool,
}

impl Sifted {
    pub fn undecided_paths(&self) -> Vec<usize> {
        self.undecided.concat()
    }

    /// Gives up on the ends that are still undecided, and says so.
    pub fn account(&self, dim: usize, run: &mut Run) {
        if !self.undecided.is_empty() {
            run.failed += self.undecided_paths().len();
            run.notes.push(Note::Undecided { dim, points: self.undecided.len() });
        }
    }
}

impl<'a> Sieve<'a> {
    pub fn new(model: &'a Model, sees_all: bool, control: &'a Control) -> Self {
        Self { model, control, sets: Vec::new(), discarded: Vec::new(), sees_all }
    }

    pub fn sift(&self, slices: &[Slice], candidates: &[Candidate]) -> Sifted {
        let (model, control, mut sifted) = (self.model, self.control, Sifted::default());
        let (singular, regular): (Vec<&Candidate>, Vec<&Candidate>) = candidates.iter().partition(|end| end.singular);
        sifted.points.extend(regular.iter().map(|end| model.point(&end.point, 1, false)));

        let mut places = vec![None; singular.len()];
        // Only an end of several paths can be isolated, so only there would a false match lose a solution.
        self.place(&singular, &mut places, |k| singular[k].paths.len() == 1, 0);
        self.place(&singular, &mut places, |k| singular[k].paths.len() > 1, 1);
        let finding = |(end, place): (&&Candidate, &Option<(usize, Location)>)| match (end.paths.len(), place) {
            // An isolated singular solution is multiple, and draws as many paths.
            (1, _) | (_, Some((_, Location { is_close: true, .. }))) => Finding::NotIsolated,
            (paths, _) => examine(model, slices, &end.point, paths, control),
        };
        // With no set to lie on, one end that is not isolated sends the caller to a higher level. The others can wait.
        let may_stop = !self.sees_all && self.sets.is_empty();
        let unless_stray = |found: Finding| (!may_stop || !matches!(found, Finding::NotIsolated)).then_some(found);
        let findings: Option<Vec<Finding>> = match may_stop && singular.iter().any(|end| end.paths.len() == 1) {
            true => None,
            false => singular.par_iter().zip(&places).map(finding).map(unless_stray).collect(),
        };
        let Some(findings) = findings else {
            sifted.points.sort_by(canonical_order);
            return Sifted {
                undecided: singular.iter().map(|end| end.paths.clone()).collect(),
                has_stray: true,
                ..sifted
            };
        };
        self.place(&singular, &mut places, |k| !matches!(findings[k], Finding::Isolated { .. }), 2);

        let is_square = model.equations.len() + slices.len() == model.n;
        let mut isolated: Vec<(Estimate, usize, bool, &Candidate)> = Vec::new();
        for ((end, finding), place) in singular.into_iter().zip(findings).zip(places) {
            match (finding, place) {
                (Finding::Isolated { point, multiplicity: Some(multiplicity), singular }, _) => {
                    isolated.push((point, multiplicity, singular, end));
                }
                (_, Some((dim, location))) => {
                    let point = model.point(&end.point, end.paths.len(), true);
                    sifted.discarded.push(Discarded {
                        level: slices.len(),
                        point,
                        dim,
                        witness_point: location.witness_point,
                    });
                }
                // The dual space was too large to compute. With no larger component to lie on, the paths count.
                (Finding::Isolated { point, .. }, None) if is_square && self.sees_all => {
                    isolated.push((point, end.paths.len(), true, end));
                }
                (finding, None) => {
                    sifted.has_stray |= !matches!(finding, Finding::Unresolved);
                    sifted.undecided.push(end.paths.clone());
                }
            }
        }
        // Two ends that refine to the same point each had only some of its paths, so neither verdict stands.
        let first_of = coincidences(&isolated.iter().map(|(point, ..)| point).collect::<Vec<_>>(), ZERO_MARGIN);
        let repeats = repeated(&first_of);
        for (k, (point, multiplicity, singular, end)) in isolated.into_iter().enumerate() {
            match repeats.binary_search(&k) {
                Ok(_) => sifted.undecided.push(end.paths.clone()),
                Err(_) => sifted.points.push(model.point(&point, multiplicity, singular)),
            }
        }
        sifted.points.sort_by(canonical_order);
        sifted
    }

    /// Looks for the chosen ends that have no place yet on each set in turn.
    fn place(
        &self,
        ends: &[&Candidate],
        places: &mut [Option<(usize, Location)>],
        chosen: impl Fn(usize) -> bool,
        care: u8,
    ) {
        for (set, moving) in &self.sets {
            let Some(moving) = moving else { continue };
            let open: Vec<usize> = (0..ends.len()).filter(|&k| places[k].is_none() && chosen(k)).collect();
            let points: Vec<&Estimate> = open.iter().map(|&k| &ends[k].point).collect();
            for (k, found) in open.into_iter().zip(locate(moving, &points, care)) {
                places[k] = found.location.map(|location| (set.dim, location));
            }
        }
    }

    /// Takes in a level. A set of positive dimension has to pass the trace test, and is completed if it does not.
    pub fn keep(&mut self, slices: &[Slice], mut sifted: Sifted, run: &mut Run) {
        let dim = slices.len();
        sifted.account(dim, run);
        sifted.discarded.sort_by(|a, b| canonical_order(&a.point, &b.point));
        self.discarded.append(&mut sifted.discarded);
        if sifted.points.is_empty() {
            return;
        }
        let mut set = WitnessSet { dim, slices: slices.to_vec(), points: sifted.points };
        let moving = if dim > 0 { monodromy::complete(self.model, &mut set, self.control) } else { None };
        if dim > 0 && !moving.as_ref().is_some_and(|(_, is_complete)| *is_complete) && !self.control.is_cancelled() {
            run.failed += 1;
            run.notes.push(Note::TraceTestFailed { dim });
        }
        self.sets.push((set, moving.map(|(moving, _)| moving)));
    }

    pub fn into_witness(self, mut run: Run) -> Result<Witness, Error> {
        run.interrupted |= self.control.is_cancelled();
        if self.control.is_cancelled() && self.sets.is_empty() {
            return Err(Error::Interrupted);
        }
        Ok(Witness { run, sets: self.sets.into_iter().map(|(set, _)| set).collect(), discarded: self.discarded })
    }
}
