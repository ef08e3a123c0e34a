//! Splits witness sets into irreducible components.
//!
//! Points that a loop connects are on one component, and a group that passes the trace test is a union of components.
//! A group with both properties is one component.

use super::monodromy::{Arrival, Loops};
use super::moving::MovingSet;
use crate::cascade::canonical_order;
use crate::cascade::trace::Trace;
use crate::model::Model;
use crate::{Component, Control, Decomposition, Error, Note, Witness, WitnessSet};

/// Up to this many open groups, all their unions can be tested.
const MAX_SEARCHED: usize = 16;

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
            _ => split(&model, set, control),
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
fn split(model: &Model, set: &WitnessSet, control: &Control) -> Vec<(Vec<usize>, bool)> {
    let mut open: Vec<Vec<usize>> = (0..set.points.len()).map(|point| vec![point]).collect();
    let mut confirmed = Vec::new();
    if let Some((moving, traces)) = MovingSet::new(model, set, control).and_then(|m| m.traces().map(|t| (m, t))) {
        let (mut loops, mut idle_rounds) = (Loops::new(&moving), 0);
        // Where the trace test could be deceived, the loops go first.
        let blind_rounds = if traces.may_deceive { BLIND_ROUNDS } else { 0 };
        for round in 0.. {
            if round >= blind_rounds || open.len() == 1 {
                confirmed.extend(open.extract_if(.., |group| traces.is_linear(group)));
            }
            if open.len() <= 1 || idle_rounds == MAX_IDLE_ROUNDS || control.is_cancelled() {
                break;
            }
            let (before, points) = (open.len(), open.concat());
            for (&from, arrival) in loops.run(&moving, &points).iter().flat_map(|arrivals| points.iter().zip(arrivals))
            {
                match *arrival {
                    Arrival::Known(to) if set.points[to].multiplicity == set.points[from].multiplicity => {
                        join(&mut open, from, to)
                    }
                    _ => {}
                }
            }
            if open.len() == before && before <= MAX_SEARCHED && round >= blind_rounds {
                let totals: Vec<Trace> = open.iter().map(|group| traces.total(group)).collect();
                let firsts: Vec<usize> =
                    smallest_union(&totals, traces.tolerance).iter().map(|&group| open[group][0]).collect();
                firsts.iter().for_each(|&point| join(&mut open, firsts[0], point));
            }
            idle_rounds = if open.len() == before { idle_rounds + 1 } else { 0 };
        }
        if traces.may_deceive && !open.is_empty() {
            open.append(&mut confirmed);
        }
    }
    confirmed.into_iter().map(|group| (group, true)).chain(open.into_iter().map(|group| (group, false))).collect()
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

/// The fewest groups that pass the trace test together, which form one component since no part of them passes.
/// It finds what loops rarely do: two sheets that are joined only through a narrow neck, or far away.
fn smallest_union(traces: &[Trace], tolerance: f64) -> Vec<usize> {
    let mut sums = vec![Trace::total([])];
    for &trace in traces {
        sums.extend_from_within(..);
        let half = sums.len() / 2;
        sums[half..].iter_mut().for_each(|sum| *sum = *sum + trace);
    }
    let best =
        (1..sums.len()).filter(|&subset| sums[subset].is_linear(tolerance)).min_by_key(|subset| subset.count_ones());
    (0..traces.len()).filter(|group| best.is_some_and(|subset| subset >> group & 1 == 1)).collect()
}
