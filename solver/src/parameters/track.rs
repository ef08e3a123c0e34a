//! The ends of given paths, as the parameters move in a straight line.

use std::sync::Arc;

use super::family::{Family, instance};
use crate::algebra::{Number, System};
use crate::arithmetic::{Cx, DoubleDouble, Precision, Wide};
use crate::cascade::{Stage, lowest_dimension, new_run};
use crate::endgame::{Estimate, ZERO_MARGIN, coincidences};
use crate::local::Vanishing;
use crate::model::Embedding;
use crate::tracking::{Goal, Path, Status, Tracker};
use crate::{Control, Error, Solutions, Start, StartKind};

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
    let mut stage = Stage::along(&embedding, family.line(&embedding, from, to, &starts), start, false, control);
    let mut run = new_run(&last);
    let (simple, sorted) = (stage.account(&mut run), &stage.sorted);
    (run.interrupted, run.failed) = if control.is_cancelled() { (true, 0) } else { (false, run.failed) };
    run.uncertain = Arc::new(sorted.unstable.iter().map(|root| root.point.clone()).collect());
    let singular =
        sorted.singular.iter().map(|end| (end.paths.iter().copied().min(), last.point(&end.point, end.n_paths, true)));
    let mut ends: Vec<_> = sorted.simple.iter().map(|own| Some(own.path)).zip(simple).chain(singular).collect();
    ends.sort_by_key(|&(path, _)| path);
    Ok(Solutions { run, points: ends.into_iter().map(|(_, point)| point).collect() })
}
