//! Complex numbers over any [`Real`], with real and imaginary parts in separate vectors.

use std::ops::{Add, Mul, Neg, Sub};

use num_complex::Complex64;

use super::{Constant, Lanes, Mask, Real, Scalar};
use crate::algebra::Number;

#[derive(Clone, Copy)]
pub struct Cx<R> {
    pub re: R,
    pub im: R,
}

impl<R: Real> Cx<R> {
    #[inline(always)]
    pub fn real(re: R) -> Self {
        Self { re, im: R::of(0.0) }
    }

    #[inline(always)]
    pub fn zero() -> Self {
        Self::real(R::of(0.0))
    }

    #[inline(always)]
    pub fn one() -> Self {
        Self::real(R::of(1.0))
    }

    #[inline(always)]
    pub fn of(value: Complex64) -> Self {
        Self { re: R::of(value.re), im: R::of(value.im) }
    }

    #[inline(always)]
    pub fn from_plain(value: Cx<R::Plain>) -> Self {
        Self { re: R::from_plain(value.re), im: R::from_plain(value.im) }
    }

    #[inline(always)]
    pub fn plain(self) -> Cx<R::Plain> {
        Cx { re: self.re.plain(), im: self.im.plain() }
    }

    #[inline(always)]
    pub fn splat(value: Cx<R::Scalar>) -> Self {
        Self { re: R::splat(value.re), im: R::splat(value.im) }
    }

    #[inline(always)]
    pub fn constant(value: Cx<Constant<R::Scalar>>) -> Self {
        Self { re: R::constant(value.re), im: R::constant(value.im) }
    }

    #[inline(always)]
    pub fn lane(self, lane: usize) -> Cx<R::Scalar> {
        Cx { re: self.re.lane(lane), im: self.im.lane(lane) }
    }

    #[inline(always)]
    pub fn select(mask: Mask, chosen: Self, otherwise: Self) -> Self {
        Self { re: R::select(mask, chosen.re, otherwise.re), im: R::select(mask, chosen.im, otherwise.im) }
    }

    /// |re| + |im|: within a factor √2 of the modulus, with no square to overflow.
    #[inline(always)]
    pub fn size(self) -> R::Plain {
        self.re.plain().magnitude().plus(self.im.plain().magnitude())
    }

    #[inline(always)]
    pub fn conjugate(self) -> Self {
        Self { re: self.re, im: self.im.negated() }
    }

    #[inline(always)]
    pub fn scaled(self, factor: R) -> Self {
        Self { re: self.re.times(factor), im: self.im.times(factor) }
    }

    #[inline(always)]
    pub fn modulus_squared(self) -> R {
        self.re.times(self.re).plus_product(self.im, self.im)
    }

    #[inline(always)]
    pub fn reciprocal(self) -> Self {
        let square = self.modulus_squared();
        // In singles the square soon overflows. A result of zero would then pass for a correction that has converged.
        let inverse = match R::BITS < f64::MANTISSA_DIGITS {
            true => square.reciprocal().plus_product(square, R::of(0.0)),
            false => square.reciprocal(),
        };
        self.conjugate().scaled(inverse)
    }

    /// `self + a b`.
    #[inline(always)]
    pub fn plus_product(self, a: Self, b: Self) -> Self {
        Self {
            re: self.re.plus_product(a.re, b.re).minus_product(a.im, b.im),
            im: self.im.plus_product(a.re, b.im).plus_product(a.im, b.re),
        }
    }

    /// `self - a b`.
    #[inline(always)]
    pub fn minus_product(self, a: Self, b: Self) -> Self {
        Self {
            re: self.re.minus_product(a.re, b.re).plus_product(a.im, b.im),
            im: self.im.minus_product(a.re, b.im).minus_product(a.im, b.re),
        }
    }

    /// `self + factor a`.
    #[inline(always)]
    pub fn plus_scaled(self, a: Self, factor: R) -> Self {
        Self { re: self.re.plus_product(a.re, factor), im: self.im.plus_product(a.im, factor) }
    }

    /// The exponential, as the 64th power of a Taylor polynomial with these coefficients, lowest first.
    #[inline(always)]
    pub fn exp(self, inverse_factorials: &[Constant<R::Scalar>]) -> Self {
        let (small, one) = (self.scaled(R::of(1.0 / 64.0)), R::of(1.0));
        let mut result = Self::zero();
        for &coefficient in inverse_factorials[1..].iter().rev() {
            result = Self { re: result.re.plus(R::constant(coefficient)), im: result.im } * small;
        }
        // The 1 is added late, since each square doubles the error that adding it makes.
        for _ in 0..3 {
            let (Self { re, im }, whole) = (result, result.re.plus(one));
            result = Self { re: re.plus_product(re, whole).minus_product(im, im), im: whole.plus(whole).times(im) };
        }
        result.re = result.re.plus(one);
        for _ in 0..3 {
            let Self { re, im } = result;
            result = Self { re: re.times(re).minus_product(im, im), im: re.plus(re).times(im) };
        }
        result
    }
}

impl<S: Scalar> Cx<S> {
    pub fn from_number(number: &Number) -> Self {
        if S::BITS == f64::MANTISSA_DIGITS {
            return Self::of(number.to_complex64());
        }
        if let Some(exact) = number.as_doubles() {
            return Self::of(exact);
        }
        let (re, im) = number.parts();
        Self { re: S::from_rational(&re), im: S::from_rational(&im) }
    }

    pub fn kept(self) -> Cx<Constant<S>> {
        Cx { re: self.re.into(), im: self.im.into() }
    }

    pub fn rounded(self) -> Complex64 {
        Complex64::new(self.re.plain(), self.im.plain())
    }
}

impl<R: Real> Add for Cx<R> {
    type Output = Self;
    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { re: self.re.plus(other.re), im: self.im.plus(other.im) }
    }
}

impl<R: Real> Sub for Cx<R> {
    type Output = Self;
    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { re: self.re.minus(other.re), im: self.im.minus(other.im) }
    }
}

impl<R: Real> Neg for Cx<R> {
    type Output = Self;
    #[inline(always)]
    fn neg(self) -> Self {
        Self { re: self.re.negated(), im: self.im.negated() }
    }
}

impl<R: Real> Mul for Cx<R> {
    type Output = Self;
    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        Self {
            re: self.re.times(other.re).minus_product(self.im, other.im),
            im: self.re.times(other.im).plus_product(self.im, other.re),
        }
    }
}

/// A sum of complex products, kept in four parts so that no multiply-add waits for the one before it.
#[derive(Clone, Copy)]
pub struct Accumulator<R> {
    by_real: Cx<R>,
    by_imaginary: Cx<R>,
}

impl<R: Real> Accumulator<R> {
    #[inline(always)]
    pub fn new(start: Cx<R>) -> Self {
        Self { by_real: start, by_imaginary: Cx::zero() }
    }

    #[inline(always)]
    pub fn add(&mut self, a: Cx<R>, b: Cx<R>) {
        self.add_scaled(a, b.re);
        let Cx { re, im } = self.by_imaginary;
        self.by_imaginary = Cx { re: re.accumulated(a.re, b.im), im: im.accumulated(a.im, b.im) };
    }

    #[inline(always)]
    pub fn add_scaled(&mut self, a: Cx<R>, factor: R) {
        let Cx { re, im } = self.by_real;
        self.by_real = Cx { re: re.accumulated(a.re, factor), im: im.accumulated(a.im, factor) };
    }

    #[inline(always)]
    pub fn subtract(&mut self, a: Cx<R>, b: Cx<R>) {
        self.add(a, -b);
    }

    #[inline(always)]
    pub fn total(self) -> Cx<R> {
        Cx { re: self.by_real.re.minus(self.by_imaginary.im), im: self.by_real.im.plus(self.by_imaginary.re) }
    }
}
