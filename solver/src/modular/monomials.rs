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
    /// Each exponent as so many ones, as far as there is room. A monomial has the bits that a divisor of it has.
    signature: u64,
    /// There was room for all.
    is_whole: bool,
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
            let degree = exponents.iter().sum();
            self.summaries.push(Summary { key, degree, signature, is_whole: signature.count_ones() == degree });
        } else {
            self.exponents.truncate(first);
        }
        found
    }

    /// The multiples of these terms by what makes the first of them `leading`.
    pub fn shifted(&mut self, terms: &[Id], leading: Id) -> Vec<Id> {
        let shift = self.summaries[leading as usize].key.wrapping_sub(self.summaries[terms[0] as usize].key);
        let shifted = |&term: &Id| {
            if let Some(&id) = self.ids.get(&self.summaries[term as usize].key.wrapping_add(shift)) {
                return id;
            }
            let [term, leading, first] = [term, leading, terms[0]].map(|id| id as usize * self.n);
            for k in 0..self.n {
                self.exponents.push(self.exponents[term + k] + self.exponents[leading + k] - self.exponents[first + k]);
            }
            self.settle_last()
        };
        terms.iter().map(shifted).collect()
    }

    pub fn least_common_multiple(&mut self, a: Id, b: Id) -> Id {
        for k in 0..self.n {
            self.exponents.push(self.exponents(a)[k].max(self.exponents(b)[k]));
        }
        self.settle_last()
    }

    /// The degree of the least common multiple.
    pub fn degree_of_multiple(&self, a: Id, b: Id) -> u32 {
        match [a, b].map(|id| &self.summaries[id as usize]) {
            [a, b] if a.is_whole && b.is_whole => (a.signature | b.signature).count_ones(),
            _ => self.exponents(a).iter().zip(self.exponents(b)).map(|(j, k)| j.max(k)).sum(),
        }
    }

    #[inline]
    pub fn divides(&self, divisor: Id, multiple: Id) -> bool {
        self.divides_multiple(divisor, [multiple; 2])
    }

    /// Whether it divides the least common multiple of two.
    #[inline]
    pub fn divides_multiple(&self, divisor: Id, [a, b]: [Id; 2]) -> bool {
        let [own, first, second] = [divisor, a, b].map(|id| &self.summaries[id as usize]);
        let exponents = || self.exponents(divisor).iter().zip(self.exponents(a)).zip(self.exponents(b));
        own.signature & !(first.signature | second.signature) == 0
            && (own.is_whole || exponents().all(|((own, j), k)| own <= j.max(k)))
    }

    /// Puts the largest first.
    pub fn sort(&self, monomials: &mut [Id]) {
        let bits = (64 / self.n).clamp(2, 16);
        // The last exponents, up to one that has no room, decide most comparisons.
        let beginning = |id: Id| {
            let (mut digits, most) = (0, (1 << bits) - 1);
            for (&exponent, place) in self.exponents(id).iter().rev().zip((0..64 / bits).rev()) {
                digits |= u64::from(exponent.min(most)) << (place * bits);
                if exponent >= most {
                    break;
                }
            }
            (!self.degree(id), digits)
        };
        let mut keyed: Vec<_> = monomials.iter().map(|&id| (beginning(id), id)).collect();
        keyed.sort_unstable_by(|a, b| a.0.cmp(&b.0).then_with(|| self.compare(b.1, a.1)));
        monomials.iter_mut().zip(keyed).for_each(|(place, (_, id))| *place = id);
    }

    /// The graded reverse lexicographic order, in which bases are usually the smallest.
    pub fn compare(&self, a: Id, b: Id) -> Ordering {
        let by_exponents = || self.exponents(b).iter().rev().cmp(self.exponents(a).iter().rev());
        self.degree(a).cmp(&self.degree(b)).then_with(by_exponents)
    }
}
