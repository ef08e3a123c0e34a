//! A number as the unevaluated sum of three or four doubles, in every lane.
//!
//! Terms are added level by level, each level passing its rounding errors to the next, so nothing branches or sorts.
//! As in double-double, a sum is accurate relative to its operands. The operations are too long to be worth inlining.

use dashu_ratio::RBig;

use super::{BigFloat, Lanes, Mask, Real, Scalar, two_product};

/// The largest term comes first.
#[derive(Clone, Copy)]
pub struct MultiDouble<V, const N: usize>([V; N]);

pub type TripleDouble<V> = MultiDouble<V, 3>;
pub type QuadDouble<V> = MultiDouble<V, 4>;

/// Sums whose rounding errors are kept. Nearly all the work is additions, and some processors have units that only
/// multiply and add. So half of them are done as products with a 1 that the compiler cannot see, which rounds the same.
#[derive(Clone, Copy)]
struct Adder<V> {
    one: V,
}

impl<V: Lanes> Adder<V> {
    #[inline(always)]
    fn new() -> Self {
        Self { one: V::splat(std::hint::black_box(1.0)) }
    }

    /// A rounded sum and its exact error (Knuth).
    #[inline(always)]
    fn two_sum(self, a: V, b: V) -> (V, V) {
        let sum = a.plus(b);
        let share = sum.minus(a);
        (sum, a.minus_product(sum.minus_product(share, self.one), self.one).plus(b.minus_product(share, self.one)))
    }

    /// The rounded sum of `sum` and the terms, which are replaced by the rounding errors.
    #[inline(always)]
    fn distil<const M: usize>(self, mut sum: V, mut terms: [V; M]) -> (V, [V; M]) {
        for term in &mut terms {
            (sum, *term) = self.two_sum(sum, *term);
        }
        (sum, terms)
    }

    /// Leading terms may have cancelled, so it takes several sweeps to bring what is left to the front. One is enough to
    /// keep the later terms of a sum small beside its operands.
    #[inline(always)]
    fn normalised<const N: usize>(self, all: [V; 4], is_final: bool) -> MultiDouble<V, N> {
        let mut terms = [self.one; N];
        terms.copy_from_slice(&all[..N]);
        for lowest in [1, 1, 2, 3].into_iter().take(if is_final { N } else { 1 }) {
            for k in (lowest..N).rev() {
                (terms[k - 1], terms[k]) = self.two_sum(terms[k - 1], terms[k]);
            }
        }
        MultiDouble(terms)
    }
}

#[inline(always)]
fn total<V: Lanes, const M: usize>(mut sum: V, terms: [V; M]) -> V {
    for &term in &terms {
        sum = sum.plus(term);
    }
    sum
}

impl<V: Lanes, const N: usize> MultiDouble<V, N> {
    #[inline(always)]
    fn with_product<const IS_FINAL: bool>(&self, Self(a): &Self, Self(b): &Self) -> Self {
        let c = &self.0;
        V::compiled(
            #[inline(always)]
            || {
                let (adder, (p00, e00)) = (Adder::new(), two_product(a[0], b[0]));
                let ((p01, e01), (p10, e10)) = (two_product(a[0], b[1]), two_product(a[1], b[0]));
                let (first, carry) = adder.two_sum(c[0], p00);
                let (second, [w, x, y, z]) = adder.distil(c[1], [p01, p10, e00, carry]);
                if N == 3 {
                    let third = c[2].plus_product(a[0], b[2]).plus_product(a[2], b[0]).plus_product(a[1], b[1]);
                    return adder.normalised([first, second, total(third, [e01, e10, w, x, y, z]), z], IS_FINAL);
                }
                let ((p02, e02), (p20, e20)) = (two_product(a[0], b[2]), two_product(a[2], b[0]));
                let (p11, e11) = two_product(a[1], b[1]);
                let (third, errors) = adder.distil(c[2], [p02, p20, p11, e01, e10, w, x, y, z]);
                let fourth = total(c[N - 1], [e02, e20, e11]).plus_product(a[0], b[N - 1]).plus_product(a[N - 1], b[0]);
                let fourth = fourth.plus_product(a[1], b[2]).plus_product(a[2], b[1]);
                adder.normalised([first, second, third, total(fourth, errors)], IS_FINAL)
            },
        )
    }
}

impl<V: Lanes, const N: usize> Real for MultiDouble<V, N> {
    type Plain = V;
    type Scalar = MultiDouble<f64, N>;
    const BITS: u32 = if N == 3 { 154 } else { 205 };

    #[inline(always)]
    fn from_plain(value: V) -> Self {
        let mut terms = [V::splat(0.0); N];
        terms[0] = value;
        Self(terms)
    }
    #[inline(always)]
    fn plain(self) -> V {
        self.0[0].plus(self.0[1])
    }
    #[inline(always)]
    fn splat(value: Self::Scalar) -> Self {
        let mut terms = [V::splat(0.0); N];
        for (term, &value) in terms.iter_mut().zip(&value.0) {
            *term = V::splat(value);
        }
        Self(terms)
    }
    #[inline(always)]
    fn lane(self, lane: usize) -> Self::Scalar {
        MultiDouble(self.0.map(|term| term.lane(lane)))
    }
    #[inline(always)]
    fn select(mask: Mask, chosen: Self, mut otherwise: Self) -> Self {
        for (term, &chosen) in otherwise.0.iter_mut().zip(&chosen.0) {
            *term = V::select(mask, chosen, *term);
        }
        otherwise
    }
    #[inline(always)]
    fn plus(self, Self(b): Self) -> Self {
        let a = self.0;
        V::compiled(
            #[inline(always)]
            || {
                let adder = Adder::new();
                let (first, carry) = adder.two_sum(a[0], b[0]);
                let (second, [x, y]) = adder.distil(a[1], [b[1], carry]);
                let (third, errors) = adder.distil(a[2], [b[2], x, y]);
                adder.normalised([first, second, third, total(a[N - 1].plus(b[N - 1]), errors)], true)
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
    fn negated(mut self) -> Self {
        for term in &mut self.0 {
            *term = term.negated();
        }
        self
    }
    #[inline(always)]
    fn reciprocal(self) -> Self {
        let mut inverse = Self::from_plain(self.plain().reciprocal());
        for _ in 1..N {
            inverse = inverse.plus_product(inverse, Self::of(1.0).minus_product(self, inverse));
        }
        inverse
    }
    #[inline(always)]
    fn plus_product(self, a: Self, b: Self) -> Self {
        self.with_product::<true>(&a, &b)
    }
    #[inline(always)]
    fn accumulated(self, a: Self, b: Self) -> Self {
        self.with_product::<false>(&a, &b)
    }
}

impl<const N: usize> Scalar for MultiDouble<f64, N> {
    fn from_rational(value: &RBig) -> Self {
        Self(BigFloat::<4>::from_rational(value).doubles())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn agree_with_big_floats<const N: usize>(unit: f64) {
        let big =
            |x: MultiDouble<f64, N>| x.0.iter().fold(BigFloat::<8>::of(0.0), |sum, &term| sum.plus(BigFloat::of(term)));
        let error = |got: MultiDouble<f64, N>, want: BigFloat<8>| (big(got).minus(want).plain() / want.plain()).abs();
        let number = |k: i64| MultiDouble::from_rational(&(RBig::from(k * k - 500) / RBig::from(7 * k + 3)));
        let (mut sum, mut exact) = (MultiDouble::of(0.0), BigFloat::of(0.0));
        for k in 1..60 {
            let (a, b) = (number(k), number(3 * k + 40));
            assert!(error(a.times(b), big(a).times(big(b))) < unit);
            assert!(error(a.reciprocal(), big(a).reciprocal()) < unit);
            // What is left after nearly all digits cancel still has its own ten.
            let close = a.plus_product(b, MultiDouble::of(1e11 * unit));
            let left = big(close).minus(big(a));
            assert!(error(close.minus(a).times(close.minus(a)), left.times(left)) < 1e-10);
            (sum, exact) = (sum.accumulated(a, b), exact.plus_product(big(a), big(b)));
        }
        assert!(error(sum, exact) < 10.0 * unit);
    }

    #[test]
    fn operations_agree_with_big_floats() {
        agree_with_big_floats::<3>(1e-45);
        agree_with_big_floats::<4>(1e-61);
    }
}
