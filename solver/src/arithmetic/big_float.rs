//! Floating-point numbers of a fixed number of words.
//!
//! They are `Copy` and allocate nothing, unlike those of the arbitrary-precision crates, so the tracker's generic code
//! runs on them unchanged.

use dashu_base::{BitTest, Sign, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;

use super::{Mask, Real, Scalar};

/// Exponents stop here, far outside the range of doubles, which stands in for zero and infinity.
const EXPONENT_LIMIT: i32 = 1 << 28;

/// `±0.words × 2^exponent`, least significant word first, with the top bit set unless it is zero. Operations truncate.
#[derive(Clone, Copy)]
pub struct BigFloat<const N: usize> {
    words: [u64; N],
    exponent: i32,
    negative: bool,
}

impl<const N: usize> BigFloat<N> {
    const ZERO: Self = Self { words: [0; N], exponent: -2 * EXPONENT_LIMIT, negative: false };

    fn is_zero(&self) -> bool {
        self.words[N - 1] == 0
    }

    /// Shifts `words`, continued downwards by `guard`, until the top bit is set.
    #[inline(always)]
    fn normalised(mut words: [u64; N], mut guard: u64, mut exponent: i32, negative: bool) -> Self {
        if words[N - 1] == 0 && guard == 0 && words == [0; N] {
            return Self::ZERO;
        }
        while words[N - 1] == 0 {
            words = std::array::from_fn(|k| if k == 0 { guard } else { words[k - 1] });
            guard = 0;
            exponent -= 64;
        }
        let shift = words[N - 1].leading_zeros();
        for word in &mut words {
            let pair = (u128::from(*word) << 64) | u128::from(guard);
            guard = *word;
            *word = ((pair << shift) >> 64) as u64;
        }
        Self { words, exponent: (exponent - shift as i32).clamp(-EXPONENT_LIMIT, EXPONENT_LIMIT), negative }
    }

    #[inline(always)]
    fn shifted_down(&self, shift: u32) -> [u64; N] {
        let (skipped, bits) = (shift as usize / 64, shift % 64);
        let word = |k: usize| u128::from(self.words.get(k + skipped).copied().unwrap_or(0));
        let (mut words, mut low) = ([0; N], word(0));
        for (k, own) in words.iter_mut().enumerate() {
            let high = word(k + 1);
            (*own, low) = ((((high << 64) | low) >> bits) as u64, high);
        }
        words
    }

    pub fn times_power_of_two(self, power: i32) -> Self {
        Self::normalised(self.words, 0, self.exponent + power, self.negative)
    }

    /// The binary logarithm of the absolute value, rounded up. It does not underflow as a double would.
    pub fn exponent(self) -> i32 {
        self.exponent
    }

    /// The leading terms of the number as a sum of doubles.
    pub fn doubles<const COUNT: usize>(mut self) -> [f64; COUNT] {
        std::array::from_fn(|_| {
            let term = self.plain();
            self = self.minus(Self::of(term));
            term
        })
    }

    pub fn to_rational(self) -> RBig {
        if self.is_zero() {
            return RBig::ZERO;
        }
        let bytes: Vec<u8> = self.words.iter().flat_map(|word| word.to_le_bytes()).collect();
        let integer = IBig::from_parts(Sign::from(self.negative), UBig::from_le_bytes(&bytes));
        match self.exponent - 64 * N as i32 {
            shift @ 0.. => RBig::from(integer << shift as usize),
            shift => RBig::from_parts(integer, UBig::ONE << -shift as usize),
        }
    }
}

impl<const N: usize> Real for BigFloat<N> {
    type Plain = f64;
    type Scalar = Self;
    const BITS: u32 = 64 * N as u32 - 4;

    fn from_plain(value: f64) -> Self {
        let mut words = [0; N];
        if !value.is_finite() {
            words[N - 1] = 1 << 63;
            return Self { words, exponent: EXPONENT_LIMIT, negative: false };
        }
        if !value.is_normal() {
            return Self::ZERO;
        }
        let bits = value.to_bits();
        words[N - 1] = (bits << 11) | (1 << 63);
        Self { words, exponent: ((bits >> 52) & 0x7ff) as i32 - 1022, negative: value < 0.0 }
    }

    fn plain(self) -> f64 {
        let magnitude = match self.exponent {
            ..=-1022 => 0.0,
            1024.. => f64::INFINITY,
            exponent => self.words[N - 1] as f64 / 2f64.powi(64) * f64::from_bits(((exponent + 1023) as u64) << 52),
        };
        if self.negative { -magnitude } else { magnitude }
    }

    fn converted<T: Real<Plain = f64>>(self) -> T {
        T::from_big(self)
    }

    fn from_big<const M: usize>(value: BigFloat<M>) -> Self {
        let words = std::array::from_fn(|k| (k + M).checked_sub(N).map_or(0, |place| value.words[place]));
        Self { words, exponent: value.exponent, negative: value.negative }
    }

    fn splat(value: Self) -> Self {
        value
    }

    fn lane(self, _: usize) -> Self {
        self
    }

    fn select(mask: Mask, chosen: Self, otherwise: Self) -> Self {
        if mask & 1 != 0 { chosen } else { otherwise }
    }

    #[inline(never)]
    fn plus(self, other: Self) -> Self {
        let (large, small) = if self.exponent < other.exponent { (&other, &self) } else { (&self, &other) };
        let gap = large.exponent.abs_diff(small.exponent);
        if gap >= 64 * N as u32 - 1 {
            return *large;
        }
        // Signs cannot be foretold, so one sum in two's complement serves both, with a bit to spare for its carry.
        let is_difference = large.negative != small.negative;
        let (mut words, mut carry, flip) =
            (large.shifted_down(1), is_difference, u64::from(is_difference).wrapping_neg());
        for (word, added) in words.iter_mut().zip(small.shifted_down(gap + 1)) {
            (*word, carry) = word.carrying_add(added ^ flip, carry);
        }
        let is_reversed = is_difference && !carry;
        if is_reversed {
            words.iter_mut().fold(false, |mut borrow, word| {
                (*word, borrow) = 0u64.borrowing_sub(*word, borrow);
                borrow
            });
        }
        Self::normalised(words, 0, large.exponent + 1, large.negative != is_reversed)
    }

    fn minus(self, other: Self) -> Self {
        self.plus(other.negated())
    }

    #[inline(never)]
    fn times(self, other: Self) -> Self {
        if self.is_zero() || other.is_zero() {
            return Self::ZERO;
        }
        // Schoolbook multiplication of only those columns that reach the upper half and one guard word.
        let (mut words, mut guard, mut sum) = ([0u64; N], 0, 0u128);
        for column in N - 2..2 * N - 1 {
            let mut overflow = 0u64;
            for k in (column + 1).saturating_sub(N)..N.min(column + 1) {
                let carry;
                (sum, carry) = sum.overflowing_add(u128::from(self.words[k]) * u128::from(other.words[column - k]));
                overflow += u64::from(carry);
            }
            *column.checked_sub(N).map_or(&mut guard, |k| &mut words[k]) = sum as u64;
            sum = sum >> 64 | u128::from(overflow) << 64;
        }
        words[N - 1] = sum as u64;
        Self::normalised(words, guard, self.exponent + other.exponent, self.negative != other.negative)
    }

    fn negated(self) -> Self {
        Self { negative: !self.negative && !self.is_zero(), ..self }
    }

    #[inline(never)]
    fn reciprocal(self) -> Self {
        if self.is_zero() {
            return Self::of(f64::INFINITY);
        }
        let fraction = Self { exponent: 0, ..self };
        let mut inverse = Self::of(1.0 / fraction.plain());
        let mut bits = 50;
        while bits < Self::BITS + 4 {
            inverse = inverse.plus_product(inverse, Self::of(1.0).minus_product(fraction, inverse));
            bits *= 2;
        }
        inverse.times_power_of_two(-self.exponent)
    }
}

impl<const N: usize> Scalar for BigFloat<N> {
    fn from_rational(value: &RBig) -> Self {
        let (numerator, denominator) = (value.numerator().unsigned_abs(), value.denominator());
        if numerator.is_zero() {
            return Self::ZERO;
        }
        // The quotient gets 64 N + 1 or + 2 bits, which fill the words and spill into one more.
        let shift = 64 * N as isize + 1 + denominator.bit_len() as isize - numerator.bit_len() as isize;
        let quotient = match shift {
            0.. => (numerator << shift as usize) / denominator,
            _ => numerator / (denominator << -shift as usize),
        };
        let excess = quotient.bit_len() - 64 * N;
        let bytes = (quotient >> excess).to_le_bytes();
        let (chunks, _) = bytes.as_chunks::<8>();
        let exponent = (64 * N + excess) as isize - shift;
        let words = std::array::from_fn(|k| u64::from_le_bytes(chunks[k]));
        Self::normalised(words, 0, exponent as i32, value.sign() == Sign::Negative)
    }
}

#[cfg(test)]
mod tests {
    use dashu_base::Abs;
    use rand::rngs::ChaCha8Rng;
    use rand::{RngExt, SeedableRng};

    use super::*;

    #[test]
    fn operations_agree_with_rational_arithmetic() {
        let mut rng = ChaCha8Rng::seed_from_u64(1);
        let mut random = || {
            let denominator = UBig::from(rng.random::<u64>() | 1) << rng.random_range(0..300);
            RBig::from_parts(IBig::from(rng.random::<i64>()) << rng.random_range(0..300), denominator)
        };
        let unit = RBig::from_parts(IBig::ONE, UBig::ONE << 251);
        for _ in 0..500 {
            let (a, b) = (random(), random());
            let (x, y) = (BigFloat::<4>::from_rational(&a), BigFloat::from_rational(&b));
            let check = |got: BigFloat<4>, want: RBig, size: RBig| {
                assert!((got.to_rational() - want).abs() <= size.abs() * &unit);
            };
            check(x.plus(y), &a + &b, a.clone().abs() + b.clone().abs());
            check(x.times(y), &a * &b, &a * &b);
            check(x.reciprocal(), RBig::ONE / &a, RBig::ONE / &a);
            check(x.minus(x), RBig::ZERO, RBig::ZERO);
            assert!((x.plain() / a.to_f64().value() - 1.0).abs() < 3e-16);
        }
    }
}
