//! A number as the unevaluated sum of four doubles, in every lane.
//!
//! Terms are added level by level, each level passing its rounding errors to the next, so nothing branches or sorts.
//! As in double-double, a sum is accurate relative to its operands. The operations are too long to be worth inlining.

use dashu_ratio::RBig;

use super::{BigFloat, Lanes, Mask, Real, Scalar, two_product, two_sum};

/// The largest term comes first.
#[derive(Clone, Copy)]
pub struct QuadDouble<V>([V; 4]);

impl<V: Lanes> QuadDouble<V> {
    /// Leading terms may have cancelled, so it takes several sweeps to bring what is left to the front.
    #[inline(always)]
    fn normalised(mut terms: [V; 4]) -> Self {
        for k in [3, 2, 1, 3, 2, 1, 3, 2, 3] {
            (terms[k - 1], terms[k]) = two_sum(terms[k - 1], terms[k]);
        }
        Self(terms)
    }
}

/// The rounded sum of `first` and the terms, which are replaced by the rounding errors.
#[inline(always)]
fn distil<V: Lanes, const N: usize>(mut sum: V, mut terms: [V; N]) -> (V, [V; N]) {
    for term in &mut terms {
        (sum, *term) = two_sum(sum, *term);
    }
    (sum, terms)
}

#[inline(always)]
fn total<V: Lanes, const N: usize>(mut sum: V, terms: [V; N]) -> V {
    for &term in &terms {
        sum = sum.plus(term);
    }
    sum
}

impl<V: Lanes> Real for QuadDouble<V> {
    type Plain = V;
    type Scalar = QuadDouble<f64>;
    const BITS: u32 = 205;

    #[inline(always)]
    fn from_plain(value: V) -> Self {
        let zero = V::splat(0.0);
        Self([value, zero, zero, zero])
    }
    #[inline(always)]
    fn plain(self) -> V {
        self.0[0].plus(self.0[1])
    }
    #[inline(always)]
    fn splat(QuadDouble([a, b, c, d]): Self::Scalar) -> Self {
        Self([V::splat(a), V::splat(b), V::splat(c), V::splat(d)])
    }
    #[inline(always)]
    fn lane(self, lane: usize) -> Self::Scalar {
        let [a, b, c, d] = self.0;
        QuadDouble([a.lane(lane), b.lane(lane), c.lane(lane), d.lane(lane)])
    }
    #[inline(always)]
    fn select(mask: Mask, Self([a, b, c, d]): Self, Self([w, x, y, z]): Self) -> Self {
        Self([V::select(mask, a, w), V::select(mask, b, x), V::select(mask, c, y), V::select(mask, d, z)])
    }
    #[inline(always)]
    fn plus(self, Self(b): Self) -> Self {
        let a = self.0;
        V::compiled(
            #[inline(always)]
            || {
                let (first, carry) = two_sum(a[0], b[0]);
                let (second, [x, y]) = distil(a[1], [b[1], carry]);
                let (third, errors) = distil(a[2], [b[2], x, y]);
                Self::normalised([first, second, third, total(a[3].plus(b[3]), errors)])
            },
        )
    }
    #[inline(always)]
    fn minus(self, other: Self) -> Self {
        self.plus(other.negated())
    }
    #[inline(always)]
    fn times(self, other: Self) -> Self {
        Self::of(0.0).plus_product(self, other)
    }
    #[inline(always)]
    fn negated(self) -> Self {
        let [a, b, c, d] = self.0;
        Self([a.negated(), b.negated(), c.negated(), d.negated()])
    }
    #[inline(always)]
    fn reciprocal(self) -> Self {
        let mut inverse = Self::from_plain(self.plain().reciprocal());
        for _ in 0..3 {
            inverse = inverse.plus_product(inverse, Self::of(1.0).minus_product(self, inverse));
        }
        inverse
    }
    #[inline(always)]
    fn plus_product(self, Self(a): Self, Self(b): Self) -> Self {
        let c = self.0;
        V::compiled(
            #[inline(always)]
            || {
                let (p00, e00) = two_product(a[0], b[0]);
                let ((p01, e01), (p10, e10)) = (two_product(a[0], b[1]), two_product(a[1], b[0]));
                let ((p02, e02), (p20, e20)) = (two_product(a[0], b[2]), two_product(a[2], b[0]));
                let (p11, e11) = two_product(a[1], b[1]);
                let (first, carry) = two_sum(c[0], p00);
                let (second, [w, x, y, z]) = distil(c[1], [p01, p10, e00, carry]);
                let (third, errors) = distil(c[2], [p02, p20, p11, e01, e10, w, x, y, z]);
                let fourth = total(c[3], [e02, e20, e11]).plus_product(a[0], b[3]).plus_product(a[3], b[0]);
                let fourth = fourth.plus_product(a[1], b[2]).plus_product(a[2], b[1]);
                Self::normalised([first, second, third, total(fourth, errors)])
            },
        )
    }
}

impl Scalar for QuadDouble<f64> {
    fn from_rational(value: &RBig) -> Self {
        Self::normalised(BigFloat::<4>::from_rational(value).doubles())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn operations_agree_with_big_floats() {
        let big =
            |x: QuadDouble<f64>| x.0.iter().fold(BigFloat::<8>::of(0.0), |sum, &term| sum.plus(BigFloat::of(term)));
        let error = |got: QuadDouble<f64>, want: BigFloat<8>| (big(got).minus(want).plain() / want.plain()).abs();
        let number = |k: i64| QuadDouble::from_rational(&(RBig::from(k * k - 500) / RBig::from(7 * k + 3)));
        for k in 1..60 {
            let (a, b) = (number(k), number(3 * k + 40));
            assert!(error(a.times(b), big(a).times(big(b))) < 1e-61);
            assert!(error(a.reciprocal(), big(a).reciprocal()) < 1e-61);
            // What is left after fifty digits cancel still has its own ten.
            let close = a.plus_product(b, QuadDouble::of(1e-50));
            let left = big(close).minus(big(a));
            assert!(error(close.minus(a).times(close.minus(a)), left.times(left)) < 1e-10);
        }
    }
}
