//! The homotopy membership test: move the slices until they pass through a point, and see whether a witness point
//! arrives there (Sommese, Verschelde and Wampler).

use super::moving::MovingSet;
use crate::algebra::Number;
use crate::arithmetic::{BigFloat, Cx, Precision, Wide};
use crate::endgame::Estimate;
use crate::local::Vanishing;
use crate::model::{Model, ZERO_MARGIN};
use crate::tracking::{Goal, Path, Status};
use crate::{Control, Error, Membership, Run, WitnessSet};

/// The paths in flight at one time.
const BLOCK: usize = 1 << 14;

/// Where the slices are not transversal at the point, a path is first stopped here, and mostly is seen to go elsewhere.
const FIRST_LOOK: f64 = 1e-4;

/// A sheet has fewer equations than the system, so it also holds false components, and they pass through every
/// solution. A careful test stops at this t, to see that a path has not jumped to one of them.
const HALT: f64 = 0.02;

#[derive(Clone, Copy)]
pub struct Location {
    /// The witness point whose path arrived.
    pub witness_point: usize,
    /// It arrived well within the errors, and not merely within the margin allowed for a skew slice.
    pub is_close: bool,
}

#[derive(Clone, Copy, Default)]
pub struct Search {
    pub location: Option<Location>,
    pub lost_a_path: bool,
}

/// Whether a point lies on the set's components. `error` is the absolute error of each coordinate.
pub fn member(
    run: &Run,
    set: &WitnessSet,
    point: &[Number],
    error: &[f64],
    control: &Control,
) -> Result<Membership, Error> {
    let model = Model::new(&run.system, run.seed)?;
    if point.len() != model.n || error.len() != model.n {
        return Err(Error::Refused(format!(
            "the point has {} coordinates, and the system {} unknowns",
            point.len(),
            model.n
        )));
    }
    let scaled = |(x, &scale): (&Number, &i32)| Cx::<BigFloat<4>>::from_number(&x.times_power_of_two(-scale));
    let x = Wide::from_scalars(&point.iter().zip(&model.scales).map(scaled).collect::<Vec<_>>());
    let mut point = Estimate::within(x, 1e-70).blurred(model.accuracy);
    // The caller's errors are bounds, so they need only a little of the margin that estimates get.
    let bounds = error.iter().zip(&model.scales).map(|(error, &scale)| error * 2f64.powi(-scale) * 20.0 / ZERO_MARGIN);
    point.error.iter_mut().zip(bounds).for_each(|(error, bound)| *error += bound);
    if !Vanishing::new(|| model.residuals()).all(&point) {
        return Ok(Membership::Off);
    }
    let search = if set.dim == 0 {
        let found = set.points.iter().position(|own| model.estimate(own).meets(&point, ZERO_MARGIN));
        Search { location: found.map(|witness_point| Location { witness_point, is_close: true }), lost_a_path: false }
    } else {
        let lost = Search { location: None, lost_a_path: true };
        let search = |moving: MovingSet| {
            let mut searches = (1..=2).map(|care| locate(&moving, &[&point], care)[0]);
            searches.find(|search| search.location.is_some() || !search.lost_a_path)
        };
        MovingSet::new(&model, set, control).and_then(search).unwrap_or(lost)
    };
    control.check()?;
    Ok(match search {
        Search { location: Some(_), .. } => Membership::On,
        Search { lost_a_path: false, .. } if run.is_complete() => Membership::Off,
        _ => Membership::Unknown,
    })
}

/// Looks for each of these solutions of the equations on the set.
pub fn locate(set: &MovingSet, points: &[&Estimate], care: u8) -> Vec<Search> {
    let degree = set.points.len();
    points.chunks((BLOCK / degree.max(1)).max(1)).flat_map(|points| locate_block(set, points, care)).collect()
}

fn locate_block(set: &MovingSet, points: &[&Estimate], care: u8) -> Vec<Search> {
    let (degree, home, tracker) = (set.points.len(), set.home(), set.tracker("membership"));
    let goal = Goal {
        care,
        highest_precision: if care == 0 { Precision::DoubleDouble } else { Precision::QuadDouble },
        ..Goal::FINISH
    };
    // The witness points nearest to a point are the likeliest to reach it, so with many paths they go first.
    let by_distance = |point: &&Estimate| {
        let mut order: Vec<(f64, usize)> = set.points.iter().map(|(own, _)| gap(&own.x, &point.x)).zip(0..).collect();
        order.sort_by(|a, b| a.0.total_cmp(&b.0));
        order
    };
    let orders: Vec<_> = points.iter().map(by_distance).collect();
    let mut searches = vec![Search::default(); points.len()];
    let (equations, mut tried) = (Vanishing::new(|| set.model.residuals()), 0);
    while tried < degree && !set.control.is_cancelled() {
        let open: Vec<usize> = (0..points.len()).filter(|&k| searches[k].location.is_none()).collect();
        let ranks = tried..degree.min(tried + (tried / 2).max(32usize.div_ceil(open.len().max(1))));
        tried = ranks.end;
        let pairs: Vec<(usize, usize)> =
            open.iter().flat_map(|&k| orders[k][ranks.clone()].iter().map(move |&(_, own)| (k, own))).collect();
        let path = |&(k, own): &(usize, usize)| {
            let (start, sheet) = &set.points[own];
            (
                *sheet,
                MovingSet::path(&start.x, &home, &set.offsets(&points[k].x), if care > 0 { HALT } else { FIRST_LOOK }),
            )
        };
        let mut paths: Vec<(usize, Path)> = pairs.iter().map(path).collect();
        let mut halts = Vec::new();
        if care > 0 {
            set.track(&mut paths, &Goal { may_finish: false, tolerance: 1e-12, ..goal }, &tracker);
            halts.extend(paths.iter().map(|(_, path)| Estimate::of(path).blurred(set.model.accuracy)));
            paths
                .iter_mut()
                .filter(|(_, path)| path.status == Status::Arrived)
                .for_each(|(_, path)| path.aim_at(FIRST_LOOK));
        }
        set.track(&mut paths, &goal, &tracker);
        for (&(k, _), (_, path)) in pairs.iter().zip(&mut paths) {
            if path.status == Status::Arrived && gap(&path.x, &points[k].x) <= 30.0 * (reach(path) + doubt(points[k])) {
                path.aim_at((ZERO_MARGIN * doubt(points[k]) / size(&points[k].x)).clamp(1e-12, FIRST_LOOK));
                if path.precision == Precision::Double {
                    path.raise_precision();
                }
            }
        }
        set.track(&mut paths, &goal, &tracker);
        for (number, (&(k, witness_point), (_, path))) in pairs.iter().zip(&paths).enumerate() {
            let (gap, doubt) = (gap(&path.x, &points[k].x), doubt(points[k]) + path.error * size(&path.x));
            let has_arrived = gap <= 10.0 * reach(path) + 1e3 * doubt;
            let has_jumped = has_arrived && halts.get(number).is_some_and(|halt| !equations.all(halt));
            if has_jumped || matches!(path.status, Status::Pending | Status::Stuck) {
                searches[k].lost_a_path = true;
            } else if has_arrived && searches[k].location.is_none_or(|known| !known.is_close) {
                searches[k].location =
                    Some(Location { witness_point, is_close: gap <= 3.0 * reach(path) + 30.0 * doubt });
            }
        }
    }
    searches
}

fn gap(a: &Wide, b: &Wide) -> f64 {
    (0..a.len()).map(|k| a.difference(b, k).l1_norm()).fold(0.0, f64::max)
}

/// Slices mix all coordinates and have constants near 1, so distances here are measured against this.
fn size(x: &Wide) -> f64 {
    x.leading().iter().map(|c| c.l1_norm()).fold(1.0, f64::max)
}

/// The error of a point, which is at least that of the offsets through it.
fn doubt(point: &Estimate) -> f64 {
    point.error.iter().copied().fold(1e-15 * size(&point.x), f64::max)
}

/// About how far a path has still to go.
fn reach(path: &Path) -> f64 {
    if path.status == Status::Finished { 0.0 } else { path.speed * path.x.weights().fold(0.0, f64::max) }
}
