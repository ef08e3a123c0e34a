//! The ends of given paths, as the parameters move in a straight line.

use std::sync::Arc;

use super::family::{Family, bits_moved, instance};
use crate::algebra::{Number, System};
use crate::arithmetic::{Cx, DoubleDouble, Precision, Wide};
use crate::cascade::{Candidate, Stage, lowest_dimension, new_run};
use crate::continuation::FINEST_RESOLUTION;
use crate::endgame::{DEFAULT_RESOLUTION, End, Estimate, ZERO_MARGIN, coincidences};
use crate::local::{Finding, Vanishing, examine};
use crate::model::Embedding;
use crate::tracking::{Goal, Path, Status, Tracker};
use crate::{Control, Error, Note, Solutions, Start, StartKind};

/// A given point may be this far from the solution that it stands for.
const GIVEN_ERROR: f64 = 1e-2;

/// The finite ends are in the order of their paths, and one that several reach has their number as its multiplicity.
pub fn track(
    system: &Arc<System>,
    points: &[Vec<Number>],
    from: &[Number],
    to: &[Number],
    control: &Control,
) -> Result<Solutions, Error> {
    let (first, last) = (instance(system, from, control)?, instance(system, to, control)?);
    let too_few = |place: &str| {
        Error::Refused(format!(
            "at the values `{place}` there are fewer equations than unknowns, so no path is determined"
        ))
    };
    if lowest_dimension(&first) > 0 {
        return Err(too_few("from"));
    }
    let at_start = Embedding::economical(&first, 0);
    let family = Family { system, rows: &at_start.rows, control };
    let vanishes =
        |place: &str| Error::Refused(format!("at the values `{place}` an equation is 0 = 0, so no path is determined"));
    family.embedding(&first).ok_or_else(|| vanishes("from"))?;
    let embedding = family.embedding(&last).ok_or_else(|| vanishes("to"))?;

    let given = |point: &Vec<Number>| {
        Some(Wide::from_scalars(&point.iter().map(Cx::<DoubleDouble<f64>>::from_number).collect::<Vec<_>>()))
    };
    let still = family.line(&at_start, from, from, &points.iter().map(given).collect());
    let mut paths: Vec<Path> = (0..points.len()).filter_map(|number| still.path(number, 1.0)).collect();
    let goal = Goal { highest_precision: Precision::DoubleDouble, norm: first.norm(), ..Goal::REACH };
    Tracker::new(control, "refining", None, 0).track(&still.tape, &mut paths, &goal);
    control.check()?;
    let (equations, starts) = (Vanishing::equations(&first), Vec::from_iter(paths.iter().map(Estimate::of)));
    let first_of = coincidences(&starts.iter().collect::<Vec<_>>(), ZERO_MARGIN);
    for (number, (path, start)) in paths.iter().zip(&starts).enumerate() {
        let has_stayed =
            still.path(number, 1.0).is_some_and(|given| Estimate::within(given.x, GIVEN_ERROR).meets(start, 1.0));
        let solves_all = first.equations.len() == first.n || equations.all(&first.blurred(start));
        if path.status != Status::Arrived || !has_stayed || !solves_all {
            return Err(Error::Refused(format!(
                "point {} is not a nonsingular solution at the values `from`",
                number + 1
            )));
        }
        if first_of[number] != number {
            return Err(Error::Refused(format!(
                "points {} and {} are the same solution",
                first_of[number] + 1,
                number + 1
            )));
        }
    }

    let starts = starts.iter().map(|start| Some(first.rescaled(&start.x, 1))).collect();
    let start = Start { kind: StartKind::Parameter, paths: points.len() as u64 };
    let (from, starts) = family.advance(from, to, starts)?;
    let distance = bits_moved(&from, to).exp2();
    let line = family.line(&embedding, &from, to, &starts).with_distance(distance);
    let mut stage = Stage::along(&embedding, line, start, false, control);
    let (mut singular, mut undecided) = confirm_singular_ends(&mut stage);
    let mut run = new_run(&last);
    // Even the finest endgame then sees a value that is as good as zero.
    if DEFAULT_RESOLUTION / distance < FINEST_RESOLUTION && !control.is_cancelled() {
        undecided.append(&mut singular);
        run.failed += (0..points.len()).filter(|&path| matches!(stage.end(path), End::Diverged(_))).count();
    }
    let (simple, sorted) = (stage.account(&mut run), &stage.sorted);
    if !undecided.is_empty() && !control.is_cancelled() {
        run.failed += undecided.iter().map(|end| end.n_paths).sum::<usize>();
        run.notes.push(Note::Undecided { dim: 0, points: undecided.len() });
    }
    (run.interrupted, run.failed) = if control.is_cancelled() { (true, 0) } else { (false, run.failed) };
    run.uncertain = Arc::new(sorted.unstable.iter().map(|root| root.point.clone()).collect());
    let singular =
        singular.iter().map(|end| (end.paths.iter().copied().min(), last.point(&end.point, end.n_paths, true)));
    let mut ends: Vec<_> = sorted.simple.iter().map(|own| Some(own.path)).zip(simple).chain(singular).collect();
    ends.sort_by_key(|&(path, _)| path);
    Ok(Solutions { run, points: ends.into_iter().map(|(_, point)| point).collect() })
}

/// The ends that the system near them shows to be singular, and those that stay undecided.
///
/// An endgame also finds a limit for a path to a nonsingular root that others are close to. Such a path is followed
/// again, until it reaches its end.
fn confirm_singular_ends(stage: &mut Stage) -> (Vec<Candidate>, Vec<Candidate>) {
    let (model, control) = (stage.embedding.model, stage.control);
    loop {
        let ends = &stage.sorted.singular;
        let findings = control.share(ends.len(), |k| examine(model, &[], &ends[k].point, ends[k].n_paths, control));
        let (mut confirmed, mut undecided) = (Vec::new(), Vec::new());
        for (end, finding) in ends.iter().cloned().zip(findings) {
            match finding {
                Some(Finding::Isolated { point, singular: true, .. }) => confirmed.push(Candidate { point, ..end }),
                // These need not be all paths to the end, so it may well be more multiple than they are many.
                Some(Finding::NotIsolated) => confirmed.push(end),
                _ if end.is_cluster => confirmed.push(end),
                _ => undecided.push(end),
            }
        }
        if !stage.look_closer(&Vec::from_iter(undecided.iter().flat_map(|end| end.paths.iter().copied()))) {
            return (confirmed, undecided);
        }
    }
}
