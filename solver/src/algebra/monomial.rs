//! Products of powers of unknowns.

use std::cmp::Ordering;

use smallvec::SmallVec;

/// Pairs of an unknown's index and a positive exponent, by rising index.
///
/// Monomials are ordered by degree, then lexicographically with the first unknown the largest.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Monomial {
    degree: u32,
    factors: SmallVec<[(u32, u32); 4]>,
}

impl Monomial {
    pub fn one() -> Self {
        Self::default()
    }

    pub fn unknown(index: u32) -> Self {
        Self::from_factors([(index, 1)])
    }

    /// The factors may come in any order, repeat an unknown, or have the exponent 0.
    pub fn from_factors(factors: impl IntoIterator<Item = (u32, u32)>) -> Self {
        let mut factors: SmallVec<[(u32, u32); 4]> = factors.into_iter().filter(|factor| factor.1 > 0).collect();
        factors.sort_unstable();
        factors.dedup_by(|later, earlier| {
            let is_repeat = later.0 == earlier.0;
            if is_repeat {
                earlier.1 = earlier.1.saturating_add(later.1);
            }
            is_repeat
        });
        Self { degree: factors.iter().fold(0, |sum, factor| sum.saturating_add(factor.1)), factors }
    }

    pub fn factors(&self) -> &[(u32, u32)] {
        &self.factors
    }

    pub fn degree(&self) -> u32 {
        self.degree
    }

    /// The exponent of one unknown.
    pub fn exponent(&self, unknown: u32) -> u32 {
        self.factors.binary_search_by_key(&unknown, |factor| factor.0).map_or(0, |at| self.factors[at].1)
    }

    pub fn times(&self, other: &Self) -> Self {
        Self::from_factors(self.factors.iter().chain(&other.factors).copied())
    }
}

impl Ord for Monomial {
    fn cmp(&self, other: &Self) -> Ordering {
        let key = |&(unknown, exponent): &(u32, u32)| (!unknown, exponent);
        self.degree.cmp(&other.degree).then_with(|| self.factors.iter().map(key).cmp(other.factors.iter().map(key)))
    }
}

impl PartialOrd for Monomial {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
