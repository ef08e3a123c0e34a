//! Counting roots, and the combinatorics behind start systems: mixed cells and multihomogeneous Bézout numbers.
//!
//! Only the exponents of the equations matter here, never their coefficients.

mod bezout;
mod binomial;
mod cells;
mod partition;
mod root_count;
mod subspaces;
#[cfg(test)]
mod tests;

pub use bezout::{Choices, Factor};
pub use binomial::BinomialRoots;
pub use cells::{MixedCell, Subdivision, mixed_cells, mixed_volume, too_large};
pub use partition::{Partition, best_partition};
pub(crate) use root_count::affine_volume_of;
pub use root_count::{RootCount, Shape, mixed_volume_of, root_count, total_degree};
pub use subspaces::{Subspace, has_no_root_at_infinity, stable_constants, vanishing_subspace};

/// The exponent vectors of one equation's terms, each as long as there are unknowns.
pub type Support = Vec<Vec<u32>>;

fn degree(point: &[u32]) -> u64 {
    point.iter().map(|&exponent| u64::from(exponent)).sum()
}
