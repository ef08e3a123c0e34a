//! A table in which each monomial stands once, so that polynomials hold only its number.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

pub type Id = u32;

pub struct Monomials {
    n: usize,
    exponents: Vec<u32>,
    summaries: Vec<Summary>,
    ids: FxHashMap<u64, Id>,
    weights: Vec<u64>,
}

#[derive(Clone, Copy)]
struct Summary {
    /// A linear function of the exponents, so that of a product is a sum. Two of a million monomials share their key
    /// less often than a prime is unlucky.
    key: u64,
    degree: u32,
    /// Bits that a monomial has if a divisor of it has them.
    signature: u64,
}

impl Monomials {
    pub fn new(n: usize) -> Self {
        // The finaliser of SplitMix64.
        let weight = |k: u64| {
            let mixed = (k + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
            let mixed = (mixed ^ mixed >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
            let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
            mixed ^ mixed >> 31
        };
        let weights = (0..n as u64).map(weight).collect();
        Self { n, exponents: Vec::new(), summaries: Vec::new(), ids: FxHashMap::default(), weights }
    }

    pub fn len(&self) -> usize {
        self.summaries.len()
    }

    pub fn exponents(&self, id: Id) -> &[u32] {
        &self.exponents[id as usize * self.n..][..self.n]
    }

    pub fn degree(&self, id: Id) -> u32 {
        self.summaries[id as usize].degree
    }

    pub fn insert(&mut self, exponents: &[u32]) -> Id {
        self.exponents.extend(exponents);
        self.settle_last()
    }

    /// Finds the monomial whose exponents have just been appended, and keeps them if it is new.
    fn settle_last(&mut self) -> Id {
        let (id, first) = (self.len() as Id, self.len() * self.n);
        let exponents = &self.exponents[first..];
        let weighted =
            exponents.iter().zip(&self.weights).map(|(&exponent, weight)| weight.wrapping_mul(exponent.into()));
        let key = weighted.fold(0, u64::wrapping_add);
        let found = *self.ids.entry(key).or_insert(id);
        if found == id {
            let bits_each = (64 / self.n).clamp(1, 32) as u32;
            let bits = |(&exponent, k): (&u32, u32)| ((1u64 << exponent.min(bits_each)) - 1) << (k * bits_each);
            let signature = exponents.iter().zip(0..64).map(bits).fold(0, |all, own| all | own);
            self.summaries.push(Summary { key, degree: exponents.iter().sum(), signature });
        } else {
            self.exponents.truncate(first);
        }
        found
    }

    /// `term` times `multiple` over `divisor`, which divides `multiple`.
    pub fn shifted(&mut self, term: Id, multiple: Id, divisor: Id) -> Id {
        let key = |id: Id| self.summaries[id as usize].key;
        if let Some(&id) = self.ids.get(&key(term).wrapping_add(key(multiple)).wrapping_sub(key(divisor))) {
            return id;
        }
        for k in 0..self.n {
            self.exponents.push(self.exponents(term)[k] + self.exponents(multiple)[k] - self.exponents(divisor)[k]);
        }
        self.settle_last()
    }

    pub fn least_common_multiple(&mut self, a: Id, b: Id) -> Id {
        for k in 0..self.n {
            self.exponents.push(self.exponents(a)[k].max(self.exponents(b)[k]));
        }
        self.settle_last()
    }

    pub fn divides(&self, divisor: Id, multiple: Id) -> bool {
        self.summaries[divisor as usize].signature & !self.summaries[multiple as usize].signature == 0
            && self.exponents(divisor).iter().zip(self.exponents(multiple)).all(|(j, k)| j <= k)
    }

    /// The graded reverse lexicographic order, in which bases are usually the smallest.
    pub fn compare(&self, a: Id, b: Id) -> Ordering {
        let by_exponents = || self.exponents(b).iter().rev().cmp(self.exponents(a).iter().rev());
        self.degree(a).cmp(&self.degree(b)).then_with(by_exponents)
    }
}
