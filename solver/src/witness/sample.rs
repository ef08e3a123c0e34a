//! Generic points of a component, from moving its slices to random places.

use rayon::prelude::*;

use super::moving::{MovingSet, Route};
use crate::algebra::Number;
use crate::arithmetic::Wide;
use crate::endgame::Estimate;
use crate::local::{Vanishing, is_known, refine_roots, root_near, scales_of};
use crate::model::Model;
use crate::random::Purpose;
use crate::{Control, Error, Run, WitnessSet};

/// Lost paths are replaced by others, until this many rounds in a row give no point.
const MAX_IDLE_ROUNDS: usize = 8;

/// The relative error that Newton's method in 150 digits is trusted to leave.
const SHARP: f64 = 1e-120;

const BLOCK: usize = 1 << 12;

/// `count` generic points of the set's components. Each comes with the slices that cut it out, as a set of one point.
pub fn sample(run: &Run, set: &WitnessSet, count: usize, control: &Control) -> Result<Vec<WitnessSet>, Error> {
    if count as u64 > control.max_paths {
        return Err(Error::TooManyPaths { paths: count as u128, limit: control.max_paths });
    }
    if set.dim == 0 || set.points.is_empty() {
        return Err(Error::Refused("only a component of positive dimension can be sampled".into()));
    }
    let model = Model::new(&run.system, run.seed)?;
    let lost = || control.check().err().unwrap_or_else(Error::immovable);
    let moving = MovingSet::new(&model, set, control).ok_or_else(lost)?;
    let as_set = |Sample { origin, offsets, point }: Sample| {
        let mut slices = set.slices.clone();
        let moved = slices.iter_mut().zip(offsets.leading());
        moved.for_each(|(slice, &by)| slice.constant = &slice.constant - &Number::from_complex64(by));
        let point = model.point(&model.blurred(&point), set.points[origin].multiplicity, set.points[origin].singular);
        WitnessSet { dim: set.dim, slices, points: vec![point] }
    };
    Ok(draw(&moving, count).ok_or_else(lost)?.into_iter().map(as_set).collect())
}

/// Generic points to 120 digits, of the system as it is written.
pub fn sharp_samples(set: &MovingSet, count: usize) -> Option<Vec<Estimate>> {
    let sharpened = |Sample { origin, offsets, point }: &Sample| {
        let tape = &set.systems[set.points[*origin].1].tape;
        let x =
            root_near(tape, &MovingSet::parameters(offsets, offsets), point).filter(|_| !set.control.is_cancelled())?;
        Some(Estimate { error: scales_of(point).iter().map(|scale| scale * SHARP).collect(), x })
    };
    draw(set, count)?.par_iter().map(sharpened).collect()
}

struct Sample {
    /// The witness point that was moved, and where the slices went.
    origin: usize,
    offsets: Wide,
    point: Estimate,
}

fn draw(set: &MovingSet, count: usize) -> Option<Vec<Sample>> {
    let (model, is_tame) = (set.model, set.is_tame());
    let (mut random, tracker) = (model.seed.stream(Purpose::Sample, set.dim), set.tracker("refining"));
    let (equations, mut origins) = (Vanishing::equations(model), (0..set.points.len()).cycle());
    let (mut samples, mut idle_rounds) = (Vec::new(), 0);
    while samples.len() < count {
        let origins: Vec<usize> = origins.by_ref().take(BLOCK.min(count - samples.len())).collect();
        let mut offset = || random.number().to_complex64() * (1.0 + (random.fraction() * 1024.0).round()) / 512.0;
        let route = |_| vec![set.home(), Wide::new((0..set.dim).map(|_| offset()).collect())];
        let routes: Vec<Route> = origins.iter().map(route).collect();
        let parameters: Vec<Wide> = routes.iter().map(|route| MovingSet::parameters(&route[1], &route[1])).collect();
        let mut ends = set.carry(&origins, &routes, "sampling");
        for (number, system) in set.systems.iter().enumerate() {
            let own: Vec<usize> =
                (0..ends.len()).filter(|&k| set.points[origins[k]].1 == number && ends[k].is_some()).collect();
            let roots: Vec<_> = own.iter().filter_map(|&k| Some((ends[k].as_ref()?, &parameters[k]))).collect();
            let refined = refine_roots(model, &system.tape, &roots, |end| !is_tame && !is_known(end, false), &tracker);
            own.into_iter().zip(refined).for_each(|(k, end)| ends[k] = end);
        }
        let before = samples.len();
        for ((origin, mut route), end) in origins.into_iter().zip(routes).zip(ends) {
            let point = end.filter(|end| equations.all(&model.blurred(end)));
            samples.extend(point.map(|point| Sample { origin, offsets: route.remove(1), point }));
        }
        idle_rounds = if samples.len() == before { idle_rounds + 1 } else { 0 };
        if idle_rounds == MAX_IDLE_ROUNDS || set.control.is_cancelled() {
            return None;
        }
    }
    Some(samples)
}
