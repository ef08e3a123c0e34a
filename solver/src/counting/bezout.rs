//! The multihomogeneous Bézout number of one partition, and the start solutions that it counts.
//!
//! A start solution takes one linear factor from each equation, such that every group of unknowns gets as many
//! factors as it has unknowns. We count these by the numbers of factors that the first equations give each group.

use super::Partition;

/// The linear factor of an equation that vanishes at a start solution.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Factor {
    pub group: usize,
    /// Below the degree of the equation in that group.
    pub factor: u32,
}

/// Numbers the start solutions of a partition, so that each can be made when it is needed.
#[derive(Clone, Debug)]
pub struct Choices {
    sizes: Vec<usize>,
    degrees: Vec<Vec<u32>>,
    ways: Vec<u128>,
}

impl Partition {
    pub fn choices(&self) -> Choices {
        let sizes: Vec<_> = self.groups.iter().map(Vec::len).collect();
        let mut ways = Vec::new();
        let add = |sum: u128, ways: u128, degree: u32| sum.saturating_add(ways.saturating_mul(degree.into()));
        tabulate(&sizes, |equation, group| self.degrees[equation][group], add, &mut ways);
        Choices { sizes, degrees: self.degrees.clone(), ways }
    }
}

impl Choices {
    /// The Bézout number, or `u128::MAX` if it is larger.
    pub fn count(&self) -> u128 {
        self.ways[self.ways.len() - 1]
    }

    /// For each equation, the factor that vanishes at start solution number `index`, which is below [`Self::count`].
    pub fn get(&self, mut index: u128) -> Vec<Factor> {
        let mut factors = Vec::with_capacity(self.degrees.len());
        let mut left = self.sizes.clone();
        let mut state = self.ways.len() - 1;
        for degrees in self.degrees.iter().rev() {
            let mut stride = 1;
            for (group, &degree) in degrees.iter().enumerate() {
                if left[group] > 0 {
                    let ways = self.ways[state - stride].saturating_mul(degree.into());
                    if index < ways {
                        factors.push(Factor { group, factor: (index % u128::from(degree)) as u32 });
                        index /= u128::from(degree);
                        left[group] -= 1;
                        state -= stride;
                        break;
                    }
                    index -= ways;
                }
                stride *= self.sizes[group] + 1;
            }
        }
        factors.reverse();
        factors
    }
}

/// The length of the table that [`tabulate`] makes.
pub(super) fn n_states(sizes: &[usize]) -> usize {
    sizes.iter().fold(1, |states, size| states.saturating_mul(size + 1))
}

/// Fills `ways` with the number of ways in which the first equations can give each group a certain number of factors.
/// Those numbers are the digits of the index, so the last entry is the Bézout number.
pub(super) fn tabulate<T: Clone + From<u8>>(
    sizes: &[usize],
    degree: impl Fn(usize, usize) -> u32,
    add_product: impl Fn(T, T, u32) -> T,
    ways: &mut Vec<T>,
) {
    ways.clear();
    ways.push(T::from(1));
    let mut digits = vec![0; sizes.len()];
    let mut n_equations = 0;
    for state in 1..n_states(sizes) {
        for (digit, &size) in digits.iter_mut().zip(sizes) {
            if *digit < size {
                *digit += 1;
                n_equations += 1;
                break;
            }
            n_equations -= std::mem::take(digit);
        }
        let mut sum = T::from(0);
        let mut stride = 1;
        for (group, (&digit, &size)) in digits.iter().zip(sizes).enumerate() {
            if digit > 0 {
                sum = add_product(sum, ways[state - stride].clone(), degree(n_equations - 1, group));
            }
            stride *= size + 1;
        }
        ways.push(sum);
    }
}
