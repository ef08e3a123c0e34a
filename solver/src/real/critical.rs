//! The isolated critical points of a polynomial on the smooth part of a solution set, from Lagrange's equations.

use std::sync::Arc;

use super::form::{projected, require_affine, truncate};
use super::lagrange::{Lagrange, slope_of};
use super::set::RealSet;
use crate::algebra::{Equation, Number, System};
use crate::model::Model;
use crate::witness::{SolveOptions, solve};
use crate::{Control, Error, Note, Point, Solutions};

/// At a singular point the multipliers are not determined, so it is never an isolated solution. A simple isolated
/// solution of the system is a smooth part by itself, on which every function is critical.
pub fn critical_points(objective: &Equation, system: &Arc<System>, control: &Control) -> Result<Solutions, Error> {
    require_affine(system)?;
    let set = RealSet::new(system, control)?;
    let model = &set.model;
    if set.witness.sets.iter().any(|set| set.dim > 0 && set.points.iter().any(|point| point.singular)) {
        return Err(Error::Refused(
            "the system has a multiple component, on which Lagrange's equations say nothing; \
             remove the repeated factor, or use `minimize` or `maximize`"
                .into(),
        ));
    }
    let mut run = set.run_of(system);
    let mut points: Vec<Point> = set.isolated().filter(|point| !point.singular).cloned().collect();
    let (mut uncertain, mut has_larger) = (Vec::new(), false);
    for dim in set.dimensions() {
        let lagrange = Lagrange::new(model, dim, Number::clone)?;
        let rows = [lagrange.constraints.clone(), lagrange.stationarity(slope_of(model, objective)?)].concat();
        let found = solve(&Arc::new(lagrange.system(rows)?), SolveOptions::default(), control)?;
        control.check()?;
        (run.start, run.failed) = (found.run.start, run.failed + found.run.failed);
        for note in &found.run.notes {
            match note {
                Note::LargerComponents { .. } | Note::Components { .. } => has_larger = true,
                Note::Rounded { .. } if model.is_rounded() => {}
                _ if run.notes.contains(note) => {}
                _ => run.notes.push(note.clone()),
            }
        }
        for (list, own) in [(&mut points, &found.points), (&mut uncertain, &*found.run.uncertain)] {
            for point in own.iter().map(|point| unscaled(model, point)) {
                if set.contains(&model.estimate(&point), dim, &mut run)? {
                    list.push(point);
                }
            }
        }
    }
    run.notes.extend(has_larger.then_some(Note::CriticalSets));
    run.uncertain = Arc::new(uncertain);
    Ok(Solutions { run, points: projected(points, system) })
}

/// A solution of Lagrange's equations without its multipliers, in the user's unknowns.
fn unscaled(model: &Model, point: &Point) -> Point {
    let mut point = point.clone();
    truncate(&mut point, model.n);
    point.error.iter_mut().zip(&model.scales).for_each(|(error, &scale)| *error *= 2f64.powi(scale));
    Point { x: model.unscaled(&point.x), tail: model.unscaled(&point.tail), ..point }
}
