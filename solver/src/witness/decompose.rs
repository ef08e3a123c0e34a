//! Splits witness sets into irreducible components.
//!
//! Points that a loop connects are on one component, and a group that passes the trace test is a union of components.
//! A group with both properties is one component, and so is one that passes the test when no part of it does.

use std::borrow::Cow;

use super::monodromy::Loops;
use super::moving::MovingSet;
use super::unions::component_of_largest;
use crate::cascade::canonical_order;
use crate::local::Trace;
use crate::model::Model;
use crate::{Component, Control, Decomposition, Error, Note, Witness, WitnessSet};

/// The steps that the search for a union may take at first, and at most. They double with each idle round of loops.
const SEARCH_STEPS: (usize, usize) = (1 << 10, 1 << 22);

/// More groups than this are left to the loops.
const MAX_SEARCHED: usize = 256;

/// Loops are given up after this many rounds in a row that join nothing.
const MAX_IDLE_ROUNDS: usize = 40;

/// Enough rounds to try loops of every size twice.
const BLIND_ROUNDS: usize = 8;

pub fn decompose(witness: &Witness, control: &Control) -> Result<Decomposition, Error> {
    let model = Model::new(&witness.run.system, witness.run.seed)?;
    let mut run = witness.run.clone();
    // Each component, with the places of its points in their witness set.
    let mut parts: Vec<(Component, Vec<usize>)> = Vec::new();
    for set in &witness.sets {
        let groups = match set.dim {
            0 => (0..set.points.len()).map(|point| (vec![point], true)).collect(),
            _ => split(&model, set, witness.traces.get(set), control),
        };
        let note = Note::TraceTestFailed { dim: set.dim };
        if groups.iter().any(|(_, confirmed)| !confirmed) && !control.is_cancelled() && !run.notes.contains(&note) {
            run.failed += 1;
            run.notes.push(note);
        }
        for (mut group, confirmed) in groups {
            group.sort_unstable();
            let points: Vec<_> = group.iter().map(|&point| set.points[point].clone()).collect();
            let multiplicity = points[0].multiplicity;
            let set = WitnessSet { dim: set.dim, slices: set.slices.clone(), points };
            parts.push((Component { set, multiplicity, confirmed }, group));
        }
    }
    run.interrupted |= control.is_cancelled();
    parts.sort_by(|(Component { set: a, .. }, _), (Component { set: b, .. }, _)| {
        (b.dim, b.points.len()).cmp(&(a.dim, a.points.len())).then_with(|| canonical_order(&a.points[0], &b.points[0]))
    });
    let holder =
        |dim: usize, point: usize| parts.iter().position(|(part, group)| part.set.dim == dim && group.contains(&point));
    let discarded = witness
        .discarded
        .iter()
        .filter_map(|end| Some((end.point.clone(), holder(end.dim, end.witness_point)?)))
        .collect();
    Ok(Decomposition { run, components: parts.into_iter().map(|(component, _)| component).collect(), discarded })
}

/// The groups of points, each with whether the trace test confirms it.
fn split(model: &Model, set: &WitnessSet, known: Option<&Vec<Trace>>, control: &Control) -> Vec<(Vec<usize>, bool)> {
    let mut open: Vec<Vec<usize>> = (0..set.points.len()).map(|point| vec![point]).collect();
    let mut confirmed = Vec::new();
    if let Some(moving) = MovingSet::new(model, set, control)
        && let Some(traces) = known.map(Cow::Borrowed).or_else(|| moving.traces().map(Cow::Owned))
    {
        let mut loops = Loops::new(&moving);
        let mut join_by_loops = |open: &mut Vec<Vec<usize>>| {
            let before = open.len();
            for [from, to] in loops.run(&moving, &open.concat(), false).joined {
                if from != to && set.points[to].multiplicity == set.points[from].multiplicity {
                    join(open, from, to);
                }
            }
            open.len() < before
        };
        // Where the trace test could be deceived, the loops go first.
        let may_deceive = moving.may_be_too_flat() && traces.iter().any(Trace::is_linear);
        for _ in (0..BLIND_ROUNDS).filter(|_| may_deceive) {
            join_by_loops(&mut open);
        }
        let mut idle_rounds = 0;
        loop {
            let steps = (SEARCH_STEPS.0 << idle_rounds).min(SEARCH_STEPS.1);
            confirmed.extend(take_components(&mut open, &traces, steps));
            if open.len() <= 1 || idle_rounds == MAX_IDLE_ROUNDS || control.is_cancelled() {
                break;
            }
            idle_rounds = if join_by_loops(&mut open) { 0 } else { idle_rounds + 1 };
        }
        if may_deceive && !open.is_empty() {
            open.append(&mut confirmed);
        }
    }
    confirmed.into_iter().map(|group| (group, true)).chain(open.into_iter().map(|group| (group, false))).collect()
}

/// Takes out the groups that pass the trace test, alone or in a union that a search of so many steps finds.
fn take_components(open: &mut Vec<Vec<usize>>, traces: &[Trace], steps: usize) -> Vec<Vec<usize>> {
    let total = |group: &Vec<usize>| Trace::total(group.iter().map(|&point| &traces[point]));
    let mut components: Vec<Vec<usize>> = open.extract_if(.., |group| total(group).is_linear()).collect();
    while (2..=MAX_SEARCHED).contains(&open.len())
        && let Some(mut union) = component_of_largest(&open.iter().map(total).collect::<Vec<_>>(), steps)
    {
        union.sort_unstable();
        components.push(union.into_iter().rev().flat_map(|group| open.remove(group)).collect());
    }
    components
}

fn join(groups: &mut Vec<Vec<usize>>, a: usize, b: usize) {
    let [a, b] = [a, b].map(|point| groups.iter().position(|group| group.contains(&point)));
    if let (Some(a), Some(b)) = (a, b)
        && a != b
    {
        let later = groups.remove(a.max(b));
        groups[a.min(b)].extend(later);
    }
}
