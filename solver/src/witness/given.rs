//! The solutions that points from elsewhere stand for. Nothing that their source says of them is believed.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

use crate::algebra::{Number, System};
use crate::arithmetic::{Cx, DoubleDouble, Wide};
use crate::cascade::{lowest_dimension, new_run};
use crate::endgame::Estimate;
use crate::local::{Finding, Vanishing, examine, is_clearly_junk};
use crate::model::Model;
use crate::{Control, Error, Point, Progress, Run};

/// The relative errors that a point is supposed to have, in turn. A file does not tell: a double root that is printed with
/// 16 digits may have only 8 right. Ranks are decided within the error, so the least that fits is the best.
const ERRORS: [f64; 5] = [1e-14, 1e-11, 1e-8, 1e-6, 1e-4];

/// With no paths to count, a larger multiplicity is not told from a point on a curve.
const HIGHEST_MULTIPLICITY: usize = 12;

/// For each point, the isolated solution at it, or `None` if there is none that can be confirmed. Those count as failed.
pub fn solutions_at(
    system: &Arc<System>,
    points: &[Vec<Number>],
    control: &Control,
) -> Result<(Run, Vec<Option<Point>>), Error> {
    let model = Model::new(system, control.seed)?;
    if lowest_dimension(&model) > 0 {
        return Err(Error::Refused("this system has fewer equations than unknowns, so no solution is isolated".into()));
    }
    let (done, total) = (AtomicU64::new(0), points.len() as u64);
    let confirm = |point: &Vec<Number>| {
        control.check()?;
        let x = Wide::from_scalars(&point.iter().map(Cx::<DoubleDouble<f64>>::from_number).collect::<Vec<_>>());
        let solution = solution_at(&model, &model.rescaled(&x, -1), control);
        control.report(Progress { phase: "checking", level: None, done: done.fetch_add(1, Ordering::Relaxed), total });
        Ok(solution)
    };
    let solutions: Vec<_> = points.par_iter().map(confirm).collect::<Result<_, Error>>()?;
    control.check()?;
    Ok((Run { failed: solutions.iter().filter(|own| own.is_none()).count(), ..new_run(&model) }, solutions))
}

fn solution_at(model: &Model, x: &Wide, control: &Control) -> Option<Point> {
    if !x.leading().iter().all(|coordinate| coordinate.is_finite()) {
        return None;
    }
    for error in ERRORS {
        let given = Estimate::within(x.clone(), error);
        for paths in 1..=HIGHEST_MULTIPLICITY {
            match examine(model, &[], &given, paths, control) {
                Finding::Isolated { point, multiplicity, singular } => {
                    let is_excluded = !model.system.conditions.is_empty() && Vanishing::conditions(model).any(&point);
                    return (!is_excluded).then_some(model.point(&point, multiplicity?, singular));
                }
                Finding::NotIsolated
                    if paths == 1 && is_clearly_junk(model, &[], &given, HIGHEST_MULTIPLICITY, control) =>
                {
                    return None;
                }
                Finding::NotIsolated => {}
                Finding::Unresolved => break,
            }
        }
    }
    None
}
