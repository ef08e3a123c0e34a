//! The solutions at generic values, from a start system or by monodromy.

use std::sync::Arc;

use super::family::{generic_values, instance, random_for};
use super::{Evidence, Generic, SquaredUp, Symmetry, growth};
use crate::algebra::{Number, System};
use crate::cascade::{Stage, lowest_dimension};
use crate::model::{Embedding, Model};
use crate::random::Purpose;
use crate::witness::{isolated_ends, solve_model};
use crate::{Control, Error};

/// A start system proves more than monodromy does. So it is used if its paths, times the work of one step, are at most
/// this, which takes about ten seconds.
const AFFORDABLE: u64 = 200_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GenericMethod {
    StartSystem,
    Monodromy,
}

#[derive(Clone, Debug, Default)]
pub struct GenericOptions {
    /// `None` picks by cost, unless one of the other options is given. They are all for monodromy.
    pub method: Option<GenericMethod>,
    /// The number of solutions, at which the search stops.
    pub count: Option<usize>,
    /// One solution, and the values at which it is one.
    pub start_pair: Option<(Vec<Number>, Vec<Number>)>,
    pub symmetries: Vec<Symmetry>,
}

pub fn generic(family: &Arc<System>, options: &GenericOptions, control: &Control) -> Result<Generic, Error> {
    let at = generic_values(family, &mut random_for(family, Purpose::Parameters, 0, control));
    let model = instance(family, &at, control)?;
    let by_paths = |control: &Control| from_start_system(family, &at, &model, control);
    let by_loops = || growth::grow(family, &at, &model, options, control);
    let has_hints = options.count.is_some() || options.start_pair.is_some() || !options.symmetries.is_empty();
    match options.method.or(has_hints.then_some(GenericMethod::Monodromy)) {
        Some(GenericMethod::StartSystem) => by_paths(control),
        Some(GenericMethod::Monodromy) => by_loops()?.ok_or_else(|| {
            Error::Refused(
                "no nonsingular solution was found for monodromy to start from; give one with `point` and `at`".into(),
            )
        }),
        None => {
            let max_paths = (AFFORDABLE / model.work_of_a_step()).min(control.max_paths);
            match by_paths(&Control { max_paths, ..control.clone() }) {
                Err(Error::TooManyPaths { .. } | Error::TooManyToCount { .. }) => match by_loops()? {
                    Some(grown) if grown.solutions.run.failed == 0 => Ok(grown),
                    grown => by_paths(control).or_else(|error| grown.ok_or(error)),
                },
                result => result,
            }
        }
    }
}

fn from_start_system(family: &Arc<System>, at: &[Number], model: &Model, control: &Control) -> Result<Generic, Error> {
    let (solutions, squared_up) = if lowest_dimension(model) > 0 {
        (solve_model(model, Default::default(), control)?, None)
    } else {
        let embedding = Embedding::economical(model, 0);
        let mut stage = Stage::solve(&embedding, 0, None, control)?;
        let solutions = isolated_ends(&mut stage);
        let squared_up = SquaredUp::of(&stage, &solutions);
        (solutions, squared_up)
    };
    Ok(Generic { family: Arc::clone(family), at: at.to_vec(), solutions, evidence: Evidence::AllPaths, squared_up })
}
