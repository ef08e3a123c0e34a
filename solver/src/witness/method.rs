//! The choice between the cascade and regeneration.

use super::dimension::{cheap_dimension, exact_dimension};
use crate::cascade::lowest_dimension;
use crate::model::{Embedding, Model};
use crate::{Control, start};

/// With surplus equations a start system has a path for every solution that their random combinations might have, and
/// regeneration stops where the true ones are. It is the cheaper from about this Bézout number on.
const WITH_SURPLUS: u128 = 256;

/// With fewer equations than unknowns it gains only where many paths diverge, and is tried from this Bézout number on,
/// unless the mixed volume is lower by the second factor.
const WITH_FEWER: (u128, u128) = (4096, 4);

/// A square system has surplus equations in effect if its dimension is high, and they count if the others have a Bézout
/// number that is this much lower. Finding that out may take the first number of nanoseconds for each path, up to the second.
const SPARED: u128 = 64;
const WORK_PER_PATH: u64 = 100;
const MOST_PATHS: u128 = 5_000_000;

/// They also count if they are most of the equations, from this Bézout number on.
const MOSTLY_SURPLUS: u128 = 128;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Method {
    Cascade,
    Regeneration,
}

/// The method that is likely to take fewer paths.
pub(super) fn cheaper(model: &Model, wants_components: bool, control: &Control) -> Method {
    let (n_equations, embedding) = (model.equations.len(), Embedding::economical(model, lowest_dimension(model)));
    let bezout =
        (0..n_equations.min(model.n)).fold(1u128, |product, row| product.saturating_mul(embedding.degree(row).into()));
    let is_sparse = || {
        start::mixed_volume(&embedding, bezout, control)
            .is_some_and(|paths| paths.saturating_mul(WITH_FEWER.1) <= bezout)
    };
    let has_hidden_surplus = || {
        let work = (bezout.min(MOST_PATHS) as u64) * WORK_PER_PATH;
        let mut degrees = model.degrees();
        degrees.sort_unstable();
        let needed =
            |dim: usize| degrees[dim..].iter().fold(1u128, |product, &degree| product.saturating_mul(degree.into()));
        exact_dimension(model, work, control).is_some_and(|dim| needed(dim).saturating_mul(SPARED) <= bezout)
    };
    let is_mostly_surplus =
        || model.fineness.is_tame() && cheap_dimension(model, control).is_some_and(|dim| 2 * dim > model.n);
    match n_equations.cmp(&model.n) {
        std::cmp::Ordering::Greater if bezout >= WITH_SURPLUS => Method::Regeneration,
        std::cmp::Ordering::Less if bezout >= WITH_FEWER.0 && !is_sparse() => Method::Regeneration,
        std::cmp::Ordering::Equal if wants_components && bezout >= WITH_FEWER.0 && has_hidden_surplus() => {
            Method::Regeneration
        }
        std::cmp::Ordering::Equal if wants_components && bezout >= MOSTLY_SURPLUS && is_mostly_surplus() => {
            Method::Regeneration
        }
        _ => Method::Cascade,
    }
}
