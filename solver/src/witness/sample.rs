//! Generic points of a component, from moving its slices to random places.

use num_complex::Complex64;

use super::moving::MovingSet;
use crate::algebra::Number;
use crate::cascade::polish;
use crate::endgame::Estimate;
use crate::local::Vanishing;
use crate::model::Model;
use crate::random::Purpose;
use crate::tracking::{Goal, Status};
use crate::{Control, Error, Run, Slice, WitnessSet};

/// Lost paths are replaced by others, until this many rounds in a row give no point.
const MAX_IDLE_ROUNDS: usize = 8;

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
    let lost =
        || control.check().err().unwrap_or_else(|| Error::Refused("the slices of this set could not be moved".into()));
    let moving = MovingSet::new(&model, set, control).ok_or_else(lost)?;
    let (mut random, tracker) = (model.seed.stream(Purpose::Sample, set.dim), moving.tracker("sampling"));
    let (equations, mut origins) = (Vanishing::new(|| model.residuals()), (0..set.points.len()).cycle());
    let (mut samples, mut idle_rounds) = (Vec::new(), 0);
    while samples.len() < count {
        let origins: Vec<usize> = origins.by_ref().take(BLOCK.min(count - samples.len())).collect();
        let path = |&origin: &usize| {
            let (start, sheet) = &moving.points[origin];
            let mut offset = || random.number().to_complex64() * (1.0 + (random.fraction() * 1024.0).round()) / 512.0;
            let to: Vec<Complex64> = (0..set.dim).map(|_| offset()).collect();
            (*sheet, MovingSet::path(&start.x, &moving.home(), &to, 1e-12))
        };
        let mut paths: Vec<_> = origins.iter().map(path).collect();
        moving.track(&mut paths, &Goal { care: 1, ..Goal::FINISH }, &tracker);
        let mut ends: Vec<Estimate> = paths.iter().map(|(_, path)| Estimate::of(path)).collect();
        for (number, sheet) in moving.sheets.iter().enumerate() {
            let own = ends.iter_mut().zip(&paths).filter(|(_, (sheet, _))| *sheet == number);
            polish(&model, &sheet.tape, own.map(|(end, (_, path))| (end, &path.parameters[..])).collect(), &tracker);
        }
        let before = samples.len();
        for ((origin, (_, path)), end) in origins.into_iter().zip(&paths).zip(ends) {
            let end = end.blurred(model.accuracy);
            if path.status == Status::Finished && equations.all(&end) {
                let moved = |(slice, &by): (&Slice, &Complex64)| Slice {
                    constant: &slice.constant - &Number::from_complex64(by),
                    ..slice.clone()
                };
                let slices = set.slices.iter().zip(&path.parameters).map(moved).collect();
                let point = model.point(&end, set.points[origin].multiplicity, set.points[origin].singular);
                samples.push(WitnessSet { dim: set.dim, slices, points: vec![point] });
            }
        }
        idle_rounds = if samples.len() == before { idle_rounds + 1 } else { 0 };
        if idle_rounds == MAX_IDLE_ROUNDS || control.is_cancelled() {
            return Err(lost());
        }
    }
    Ok(samples)
}
