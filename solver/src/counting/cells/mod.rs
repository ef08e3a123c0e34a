//! Mixed cells by tropical regeneration, after Jensen, *Tropical homotopy continuation* (2016).
//!
//! The mixed cells of lifted supports are the intersection points of their tropical hypersurfaces. We start from n
//! tropical hyperplanes, which meet in one point, and stage k replaces hyperplane k by equation k. The other n − 1
//! hypersurfaces cut out a curve. On it, let the *height* be the tropical polynomial of the equation less its degree
//! times that of the hyperplane. The height is bounded below, it bends upwards exactly where the curve meets the
//! hyperplane, and downwards exactly where it meets the equation. So walking uphill from the old intersection points
//! reaches all the new ones. Where two walks merge a fixed rule stops one, so the search is a tree and needs no memory
//! of where it has been.

mod basis;
mod estimate;
mod exact;
mod layout;
mod lower_bound;
mod search;
mod vertices;
mod walk;

use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;
use rayon::prelude::*;

pub(super) use self::estimate::is_far_above;
use self::layout::Layout;
pub(super) use self::lower_bound::lower_bound;
use self::search::Harvest;
use super::{Support, degree};
use crate::sharing::portable;
use crate::{Control, Error};

/// Cells that may be too many get this much work, about a second's, before it is asked whether they are.
const PATIENCE: u64 = 1_000_000_000;

/// The mixed cells that a lifting induces.
#[derive(Clone, Debug, PartialEq)]
pub struct Subdivision {
    /// A height for every point of every support.
    pub lifting: Vec<Vec<i64>>,
    /// Ordered by their edges.
    pub cells: Vec<MixedCell>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct MixedCell {
    /// Two indices into each support, the lower one first.
    pub edges: Vec<[usize; 2]>,
    pub volume: u64,
    /// In each support the ends of the edge, and no other point `a`, minimise `<a, normal> + lifting`.
    pub normal: Vec<f64>,
}

portable!(MixedCell { edges, volume, normal });

impl Subdivision {
    /// The mixed volume.
    pub fn volume(&self) -> u128 {
        self.cells.iter().map(|cell| u128::from(cell.volume)).sum()
    }
}

/// Finds the mixed cells of n supports in n unknowns under a random lifting.
///
/// Gives `None` when that takes more than `budget` units of work. A unit takes about a nanosecond, and the count
/// depends on the supports and the seed alone. A long search is refused if its volume proves to be above the limit on
/// paths, or a sample shows it to be far above.
pub fn mixed_cells(
    supports: &[Support],
    seed: u64,
    budget: u64,
    control: &Control,
) -> Result<Option<Subdivision>, Error> {
    let limit = u128::from(control.max_paths);
    let highest = |support: &Support| support.iter().map(|point| degree(point)).max().unwrap_or(0);
    let bezout = supports.iter().fold(1u128, |product, support| product.saturating_mul(highest(support).into()));
    let is_doubtful = bezout > limit && budget > PATIENCE;
    let mut found =
        enumerate(supports, seed, Wanted::cells(if is_doubtful { PATIENCE } else { budget }, u128::MAX), control)?;
    if found.is_none() && is_doubtful {
        let at_least = lower_bound(supports, control)?;
        if at_least > limit || is_far_above(supports, limit, control)? {
            return Err(Error::TooManyToCount { at_least, at_most: bezout, limit: control.max_paths });
        }
        found = enumerate(supports, seed, Wanted::cells(budget, limit), control)?;
    }
    Ok(found.map(|(lifting, mut harvest)| {
        harvest.cells.par_sort_unstable_by(|a, b| a.edges.cmp(&b.edges));
        Subdivision { lifting, cells: harvest.cells }
    }))
}

/// The total volume of the cells that [`mixed_cells`] finds, without storing them.
pub fn mixed_volume(supports: &[Support], budget: u64, control: &Control) -> Result<Option<u128>, Error> {
    Ok(enumerate(supports, 0, Wanted { budget, most_volume: u128::MAX, keep_cells: false }, control)?
        .map(|(_, harvest)| harvest.volume))
}

/// What a search is for, and when it gives up.
#[derive(Clone, Copy)]
struct Wanted {
    budget: u64,
    most_volume: u128,
    keep_cells: bool,
}

impl Wanted {
    fn cells(budget: u64, most_volume: u128) -> Self {
        Self { budget, most_volume, keep_cells: true }
    }
}

/// Why a search ended before it had all the cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Stop {
    Cancelled,
    /// Two events coincide, so the lifting is not generic.
    Tie,
    /// A minor of the exponents is too large to be held exactly.
    Overflow,
    OverBudget,
    OverVolume,
}

type Lifting = Vec<Vec<i64>>;

fn enumerate(
    supports: &[Support],
    seed: u64,
    wanted: Wanted,
    control: &Control,
) -> Result<Option<(Lifting, Harvest)>, Error> {
    let vertices: Vec<_> = supports.iter().map(|support| vertices::candidates(support, control)).collect();
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    loop {
        control.check()?;
        let lifting = layout::random_lifting(supports, &vertices, &mut rng);
        let Some(layout) = Layout::new(supports, &vertices, &lifting, &mut rng) else {
            return Ok(Some((lifting, Harvest::default())));
        };
        match search::search(&layout, wanted, control) {
            Ok(harvest) => return Ok(Some((lifting, harvest))),
            Err(Stop::Tie) => {}
            Err(Stop::OverBudget) => return Ok(None),
            Err(Stop::OverVolume) => {
                return Err(Error::TooManyToCount {
                    at_least: wanted.most_volume + 1,
                    at_most: u128::MAX,
                    limit: control.max_paths,
                });
            }
            Err(Stop::Cancelled) => return Err(Error::Interrupted),
            Err(Stop::Overflow) => return Err(too_large()),
        }
    }
}

pub fn too_large() -> Error {
    Error::Refused("the mixed cells of this system are too large to compute with (volumes near 10^14 or more)".into())
}
