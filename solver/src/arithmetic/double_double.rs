//! A number as the unevaluated sum of two doubles, in every lane (Dekker; Hida, Li and Bailey).

use dashu_ratio::RBig;

use super::{BigFloat, Lanes, Mask, Real, Scalar, two_product};

/// Sums are accurate relative to their operands, not to their result. That is a backward error of the same kind as
/// rounding the coefficients, and takes half the operations.
#[derive(Clone, Copy)]
pub struct DoubleDouble<V> {
    high: V,
    low: V,
}

/// A rounded sum and its exact error (Knuth).
#[inline(always)]
fn two_sum<V: Lanes>(a: V, b: V) -> (V, V) {
    let sum = a.plus(b);
    let share = sum.minus(a);
    (sum, a.minus(sum.minus(share)).plus(b.minus(share)))
}

impl<V: Lanes> DoubleDouble<V> {
    #[inline(always)]
    fn normalised(high: V, low: V) -> Self {
        let sum = high.plus(low);
        Self { high: sum, low: low.minus(sum.minus(high)) }
    }

    /// The product, with a low part that may be slightly too large.
    #[inline(always)]
    fn raw_product(self, other: Self) -> Self {
        let (high, error) = two_product(self.high, other.high);
        Self { high, low: error.plus_product(self.high, other.low).plus_product(self.low, other.high) }
    }
}

impl<V: Lanes> Real for DoubleDouble<V> {
    type Plain = V;
    type Scalar = DoubleDouble<f64>;
    const BITS: u32 = 104;

    #[inline(always)]
    fn from_plain(high: V) -> Self {
        Self { high, low: V::splat(0.0) }
    }
    #[inline(always)]
    fn plain(self) -> V {
        self.high
    }
    #[inline(always)]
    fn splat(value: Self::Scalar) -> Self {
        Self { high: V::splat(value.high), low: V::splat(value.low) }
    }
    #[inline(always)]
    fn lane(self, lane: usize) -> Self::Scalar {
        DoubleDouble { high: self.high.lane(lane), low: self.low.lane(lane) }
    }
    #[inline(always)]
    fn select(mask: Mask, chosen: Self, otherwise: Self) -> Self {
        Self { high: V::select(mask, chosen.high, otherwise.high), low: V::select(mask, chosen.low, otherwise.low) }
    }
    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        let (sum, error) = two_sum(self.high, other.high);
        Self::normalised(sum, error.plus(self.low.plus(other.low)))
    }
    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        self.plus(other.negated())
    }
    #[inline(always)]
    fn times(self, other: Self) -> Self {
        let product = self.raw_product(other);
        Self::normalised(product.high, product.low)
    }
    #[inline(always)]
    fn negated(self) -> Self {
        Self { high: self.high.negated(), low: self.low.negated() }
    }
    #[inline(always)]
    fn reciprocal(self) -> Self {
        let guess = self.high.reciprocal();
        let residual = V::splat(1.0).minus_product(self.high, guess).minus_product(self.low, guess);
        Self::normalised(guess, guess.times(residual))
    }
    #[inline(always)]
    fn plus_product(self, a: Self, b: Self) -> Self {
        self.plus(a.raw_product(b))
    }
    #[inline(always)]
    fn accumulated(self, a: Self, b: Self) -> Self {
        let product = a.raw_product(b);
        let (high, error) = two_sum(self.high, product.high);
        Self { high, low: self.low.plus(error.plus(product.low)) }
    }
}

impl Scalar for DoubleDouble<f64> {
    fn from_rational(value: &RBig) -> Self {
        let [high, low] = BigFloat::<2>::from_rational(value).doubles();
        Self::normalised(high, low)
    }
}
