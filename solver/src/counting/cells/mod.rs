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
mod exact;
mod layout;
mod search;
mod vertices;
mod walk;

use rand::SeedableRng;
use rand::rngs::ChaCha8Rng;

use self::layout::Layout;
use self::search::Harvest;
use super::Support;
use crate::{Control, Error};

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

impl Subdivision {
    /// The mixed volume.
    pub fn volume(&self) -> u128 {
        self.cells.iter().map(|cell| u128::from(cell.volume)).sum()
    }
}

/// Finds the mixed cells of n supports in n unknowns under a random lifting.
///
/// Gives `None` when that takes more than `budget` units of work. A unit takes about a nanosecond, and the count
/// depends on the supports and the seed alone.
pub fn mixed_cells(
    supports: &[Support],
    seed: u64,
    budget: u64,
    control: &Control,
) -> Result<Option<Subdivision>, Error> {
    Ok(enumerate(supports, seed, budget, true, control)?.map(|(lifting, mut harvest)| {
        harvest.cells.sort_unstable_by(|a, b| a.edges.cmp(&b.edges));
        Subdivision { lifting, cells: harvest.cells }
    }))
}

/// The total volume of the cells that [`mixed_cells`] finds, without storing them.
pub fn mixed_volume(supports: &[Support], budget: u64, control: &Control) -> Result<Option<u128>, Error> {
    Ok(enumerate(supports, 0, budget, false, control)?.map(|(_, harvest)| harvest.volume))
}

/// Why a search ended before it had all the cells.
#[derive(Clone, Copy, Debug)]
enum Stop {
    Cancelled,
    /// Two events coincide, so the lifting is not generic.
    Tie,
    /// A minor of the exponents is too large to be held exactly.
    Overflow,
    OverBudget,
}

type Lifting = Vec<Vec<i64>>;

fn enumerate(
    supports: &[Support],
    seed: u64,
    budget: u64,
    keep_cells: bool,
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
        match search::search(&layout, budget, keep_cells, control) {
            Ok(harvest) => return Ok(Some((lifting, harvest))),
            Err(Stop::Tie) => {}
            Err(Stop::OverBudget) => return Ok(None),
            Err(Stop::Cancelled) => return Err(Error::Interrupted),
            Err(Stop::Overflow) => return Err(too_large()),
        }
    }
}

pub(super) fn too_large() -> Error {
    Error::Refused("the mixed cells of this system are too large to compute with (volumes near 10^14 or more)".into())
}
