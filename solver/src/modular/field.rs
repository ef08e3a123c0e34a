//! The whole numbers modulo a prime of 31 bits, in which -1 is a square.

use dashu_int::{IBig, UBig};

use crate::algebra::{Number, RBig};

#[derive(Clone, Copy)]
pub struct Field {
    pub prime: u32,
    /// The image of the imaginary unit.
    i: u32,
    /// 2^64 over the prime, for Barrett's reduction.
    reciprocal: u64,
}

impl Field {
    /// The field of a prime between 2^30 and 2^31 that this random number picks.
    pub fn random(random: u64) -> Self {
        let first = (1 << 30) + (random % (1 << 29)) as u32 / 4 * 4 + 1;
        let prime = (first..).step_by(4).find(|&candidate| is_prime(candidate)).expect("there is a prime below 2^31");
        let field = Self::modulo(prime);
        let roots = (2..).map(|base| field.power(base, (prime - 1) / 4));
        let i = { roots }.find(|&root| field.times(root, root) == prime - 1).expect("half of all bases give a root");
        Self { i, ..field }
    }

    /// The ring of any large number, with no imaginary unit yet.
    fn modulo(prime: u32) -> Self {
        Self { prime, i: 0, reciprocal: u64::MAX / u64::from(prime) }
    }

    #[inline(always)]
    pub fn reduced(self, a: u64) -> u32 {
        let quotient = ((u128::from(a) * u128::from(self.reciprocal)) >> 64) as u64;
        let rest = (a - quotient * u64::from(self.prime)) as u32;
        rest.min(rest.wrapping_sub(self.prime))
    }

    /// `None` for an irrational number, and if the prime divides a denominator.
    pub fn image(self, number: &Number) -> Option<u32> {
        if let Some(small) = number.to_i64() {
            return Some(small.rem_euclid(self.prime.into()) as u32);
        }
        let of_part = |part: RBig| {
            let above = i64::try_from(part.numerator() % IBig::from(self.prime)).ok()?.rem_euclid(self.prime.into());
            let below = u32::try_from(part.denominator() % UBig::from(self.prime)).ok().filter(|&below| below > 0)?;
            Some(self.times(above as u32, self.inverse(below)))
        };
        let (re, im) = number.is_exact().then(|| number.parts())?;
        Some(self.plus(of_part(re)?, self.times(of_part(im)?, self.i)))
    }

    pub fn plus(self, a: u32, b: u32) -> u32 {
        (a + b) % self.prime
    }

    pub fn negative(self, a: u32) -> u32 {
        (self.prime - a) % self.prime
    }

    pub fn times(self, a: u32, b: u32) -> u32 {
        self.reduced(u64::from(a) * u64::from(b))
    }

    pub fn inverse(self, a: u32) -> u32 {
        if a == 1 { 1 } else { self.power(a, self.prime - 2) }
    }

    fn power(self, base: u32, exponent: u32) -> u32 {
        (0..u32::BITS - exponent.leading_zeros()).rev().fold(1, |power, bit| {
            let square = self.times(power, power);
            if exponent >> bit & 1 == 1 { self.times(square, base) } else { square }
        })
    }
}

/// The test of Miller and Rabin for a large odd number. These three bases decide every number of 32 bits.
fn is_prime(candidate: u32) -> bool {
    let (ring, twos) = (Field::modulo(candidate), (candidate - 1).trailing_zeros());
    [2, 7, 61].into_iter().all(|base| {
        let first = ring.power(base, (candidate - 1) >> twos);
        let squares = std::iter::successors(Some(first), |&power| Some(ring.times(power, power)));
        first == 1 || squares.take(twos as usize).any(|power| power == candidate - 1)
    })
}
