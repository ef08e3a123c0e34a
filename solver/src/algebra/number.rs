//! Coefficients: Gaussian rationals, and narrow balls around the constants that are not rational.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::hash::{Hash, Hasher};
use std::ops::{Add, Div, Mul, Neg, Sub};
use std::sync::Arc;

use dashu_base::{BitTest, UnsignedAbs};
use dashu_int::{IBig, UBig};
use dashu_ratio::RBig;
use num_complex::Complex64;

use super::notation::Origin;
use super::{MAX_BITS, Refusal};

/// The bits kept in the midpoint of a ball: 1,000 digits for `refine`, and some to lose on the way.
pub(super) const PRECISION: usize = 3600;

/// The logarithm of a radius of zero.
const EXACT: f64 = f64::NEG_INFINITY;

/// Added to the logarithm of every radius, to cover the rounding of the doubles that computed it.
pub(super) const SLACK: f64 = 1e-9;

/// A complex number that is cheap to clone.
///
/// It is an exact Gaussian rational, or a ball: a midpoint and a sound bound on its error. Apart from that it
/// remembers how much of it is uncertain because it came from rounded decimals. A sum that is zero within either
/// kind of error is zero. Equality and hashing compare the value or midpoint, and the rounding.
#[derive(Clone, Debug)]
pub struct Number {
    value: Value,
    rounding: f64,
}

#[derive(Clone, Debug)]
enum Value {
    /// Every exact integer that fits is stored this way.
    Small(i64),
    Large(Arc<Large>),
}

#[derive(Clone, Debug)]
struct Large {
    re: RBig,
    im: RBig,
    /// The base-2 logarithm of a bound on the absolute error.
    radius: f64,
    origin: Option<Origin>,
}

impl Number {
    pub const fn zero() -> Self {
        Self::from_i64(0)
    }

    pub const fn one() -> Self {
        Self::from_i64(1)
    }

    /// The imaginary unit.
    pub fn i() -> Self {
        Self::from_parts(RBig::ZERO, RBig::ONE)
    }

    pub const fn from_i64(value: i64) -> Self {
        Self { value: Value::Small(value), rounding: 0.0 }
    }

    /// The exact value of two doubles. A part that is not finite counts as zero.
    pub fn from_complex64(value: Complex64) -> Self {
        let exact = |part: f64| RBig::try_from(part).unwrap_or(RBig::ZERO);
        Self::from_parts(exact(value.re), exact(value.im))
    }

    pub fn from_f64(value: f64) -> Self {
        Self::from_complex64(value.into())
    }

    pub fn from_rational(value: RBig) -> Self {
        Self::from_parts(value, RBig::ZERO)
    }

    pub fn from_parts(re: RBig, im: RBig) -> Self {
        if im.is_zero()
            && re.is_int()
            && let Ok(small) = i64::try_from(re.numerator())
        {
            return Self::from_i64(small);
        }
        Self { value: Value::Large(Arc::new(Large { re, im, radius: EXACT, origin: None })), rounding: 0.0 }
    }

    /// The ball of radius `2^radius` around `re + im i`. It is zero if it holds zero, and real if it meets the real axis.
    pub fn ball(re: RBig, im: RBig, radius: f64) -> Self {
        let size = log2_hypot(&re, &im);
        if size <= radius {
            return Self::zero();
        }
        let unit = size.floor() as isize - PRECISION as isize;
        let mut total = radius;
        let [re, im] = [re, im].map(|part| {
            let size = log2_rational(&part);
            if size <= radius {
                total = log2_sum(total, size);
                return RBig::ZERO;
            }
            let units = shifted(&part, -unit);
            // A ball never passes for exact, even if it was given no radius.
            if !units.is_int() || total == EXACT {
                total = log2_sum(total, unit as f64);
            }
            shifted(&RBig::from(units.round()), unit)
        });
        if re.is_zero() && im.is_zero() {
            return Self::zero();
        }
        Self { value: Value::Large(Arc::new(Large { re, im, radius: total + SLACK, origin: None })), rounding: 0.0 }
    }

    /// The real and imaginary parts of the value, or of the midpoint.
    pub fn parts(&self) -> (RBig, RBig) {
        let Large { re, im, .. } = self.large().into_owned();
        (re, im)
    }

    /// The value, if it is an integer that fits and not a ball.
    pub fn to_i64(&self) -> Option<i64> {
        match self.value {
            Value::Small(value) => Some(value),
            Value::Large(_) => None,
        }
    }

    /// The nearest doubles, which may be zero or infinite.
    pub fn to_complex64(&self) -> Complex64 {
        match &self.value {
            Value::Small(value) => (*value as f64).into(),
            _ if let Some(exact) = self.as_doubles() => exact,
            Value::Large(large) => Complex64::new(large.re.to_f64().value(), large.im.to_f64().value()),
        }
    }

    /// The value or the midpoint, if doubles of a moderate size hold it exactly.
    pub fn as_doubles(&self) -> Option<Complex64> {
        let exact = |part: &RBig| {
            let (above, shift) = (i64::try_from(part.numerator()).ok()?, part.denominator().trailing_zeros()?);
            let fits = above.unsigned_abs() < 1 << 53 && shift < 512 && shift + 1 == part.denominator().bit_len();
            fits.then(|| above as f64 * 0.5f64.powi(shift as i32))
        };
        match &self.value {
            Value::Small(value) => (value.unsigned_abs() < 1 << 53).then(|| (*value as f64).into()),
            Value::Large(large) => Some(Complex64::new(exact(&large.re)?, exact(&large.im)?)),
        }
    }

    pub fn is_zero(&self) -> bool {
        self.to_i64() == Some(0)
    }

    /// Whether the value is 1, whatever its rounding.
    pub fn is_one(&self) -> bool {
        self.to_i64() == Some(1)
    }

    pub fn is_real(&self) -> bool {
        match &self.value {
            Value::Small(_) => true,
            Value::Large(large) => large.im.is_zero(),
        }
    }

    /// Whether this is a Gaussian rational rather than a ball. It may still have a [`rounding`](Self::rounding).
    pub fn is_exact(&self) -> bool {
        self.absolute_radius() == EXACT
    }

    /// The base-2 logarithm of a sound bound on the relative error of [`parts`](Self::parts); minus infinity if exact.
    pub fn radius(&self) -> f64 {
        if self.is_exact() { EXACT } else { self.absolute_radius() - self.log2_abs() + SLACK }
    }

    /// A first-order bound on the relative error inherited from rounded decimals.
    pub fn rounding(&self) -> f64 {
        self.rounding
    }

    /// The same value with another rounding. Zero has none.
    pub fn with_rounding(&self, rounding: f64) -> Self {
        Self { value: self.value.clone(), rounding: if self.is_zero() { 0.0 } else { rounding } }
    }

    /// The base-2 logarithm of the modulus, which never overflows; minus infinity for zero.
    pub fn log2_abs(&self) -> f64 {
        match &self.value {
            Value::Small(value) => (*value as f64).abs().log2(),
            Value::Large(large) => log2_hypot(&large.re, &large.im),
        }
    }

    /// The length of the longest numerator or denominator.
    pub fn bits(&self) -> usize {
        let bits = |part: &RBig| part.numerator().bit_len().max(part.denominator().bit_len());
        match &self.value {
            Value::Small(value) => (64 - value.unsigned_abs().leading_zeros()) as usize,
            Value::Large(large) => bits(&large.re).max(bits(&large.im)),
        }
    }

    /// Passes the number on unless it is longer than [`MAX_BITS`].
    pub fn within_limit(self) -> Result<Self, Refusal> {
        if self.bits() > MAX_BITS { Err(Refusal::Bits) } else { Ok(self) }
    }

    /// The sign of the real part.
    pub fn sign(&self) -> Ordering {
        match &self.value {
            Value::Small(value) => value.cmp(&0),
            Value::Large(large) => large.re.numerator().cmp(&IBig::ZERO),
        }
    }

    pub fn times_power_of_two(&self, exponent: i32) -> Self {
        if exponent == 0 { self.clone() } else { self * &Self::from_rational(shifted(&RBig::ONE, exponent as isize)) }
    }

    /// The value or midpoint, cut to about so many bits. It is exact, and within 2^-bits of the modulus.
    pub fn to_bits(&self, bits: usize) -> Self {
        if self.bits() <= bits && self.is_exact() {
            return self.with_rounding(0.0);
        }
        let (unit, (re, im)) = (self.log2_abs().floor() as isize - bits as isize - 1, self.parts());
        let [re, im] = [re, im].map(|part| shifted(&RBig::from(shifted(&part, -unit).round()), unit));
        Self::from_parts(re, im)
    }

    pub fn conj(&self) -> Self {
        if self.is_real() {
            return self.clone();
        }
        let large = self.large();
        Self::rebuilt(large.re.clone(), -&large.im, large.radius)
            .with_rounding(self.rounding)
            .made_by(|| Origin::call("conj", self))
    }

    /// `None` for zero.
    pub fn inverse(&self) -> Option<Self> {
        Self::one().checked_div(self)
    }

    /// `None` if the divisor is zero.
    pub fn checked_div(&self, divisor: &Self) -> Option<Self> {
        if divisor.is_zero() {
            return None;
        }
        let (a, b) = (self.large(), divisor.large());
        let (re, im) = if b.im.is_zero() {
            (&a.re / &b.re, &a.im / &b.re)
        } else {
            let norm = b.re.sqr() + b.im.sqr();
            ((&a.re * &b.re + &a.im * &b.im) / &norm, (&a.im * &b.re - &a.re * &b.im) / &norm)
        };
        let mut radius = EXACT;
        if !(self.is_exact() && divisor.is_exact()) {
            // With relative errors α and β, the quotient's is at most (α + β) / (1 - β).
            let margin = (1.0 - divisor.radius().exp2()).max(0.0).log2();
            radius = log2_hypot(&re, &im) + log2_sum(self.radius(), divisor.radius()) - margin;
        }
        let quotient = if self.is_zero() { Self::zero() } else { Self::rebuilt(re, im, radius) };
        Some(quotient.with_rounding(self.rounding + divisor.rounding).made_by(|| Origin::quotient(self, divisor)))
    }

    /// A power whose size the caller knows to be modest.
    pub fn pow(&self, exponent: u32) -> Self {
        if exponent == 1 {
            return self.clone();
        }
        let mut power = Self::one();
        for bit in (0..u32::BITS - exponent.leading_zeros()).rev() {
            power = &power * &power;
            if exponent >> bit & 1 == 1 {
                power = &power * self;
            }
        }
        power.made_by(|| Origin::power(self, &Self::from_i64(exponent.into())))
    }

    pub(super) fn absolute_radius(&self) -> f64 {
        match &self.value {
            Value::Small(_) => EXACT,
            Value::Large(large) => large.radius,
        }
    }

    pub(super) fn origin(&self) -> Option<&Origin> {
        match &self.value {
            Value::Small(_) => None,
            Value::Large(large) => large.origin.as_ref(),
        }
    }

    /// Records the expression that gave a ball, so that it prints as `sqrt(2)` and not as a thousand digits.
    pub(super) fn made_by(mut self, origin: impl FnOnce() -> Option<Origin>) -> Self {
        if let Value::Large(large) = &mut self.value
            && large.radius != EXACT
        {
            Arc::make_mut(large).origin = origin();
        }
        self
    }

    fn rebuilt(re: RBig, im: RBig, radius: f64) -> Self {
        if radius == EXACT { Self::from_parts(re, im) } else { Self::ball(re, im, radius) }
    }

    fn large(&self) -> Cow<'_, Large> {
        match &self.value {
            Value::Small(value) => {
                Cow::Owned(Large { re: (*value).into(), im: RBig::ZERO, radius: EXACT, origin: None })
            }
            Value::Large(large) => Cow::Borrowed(large),
        }
    }
}

impl Add for &Number {
    type Output = Number;

    fn add(self, other: &Number) -> Number {
        let mut sum = match (self.to_i64(), other.to_i64()) {
            (Some(0), _) => return other.clone(),
            (_, Some(0)) => return self.clone(),
            (Some(a), Some(b)) if let Some(sum) = a.checked_add(b) => Number::from_i64(sum),
            _ => {
                let (a, b) = (self.large(), other.large());
                Number::rebuilt(&a.re + &b.re, &a.im + &b.im, log2_sum(a.radius, b.radius))
                    .made_by(|| Origin::sum(self, other))
            }
        };
        if (self.rounding > 0.0 || other.rounding > 0.0) && !sum.is_zero() {
            let size = sum.log2_abs();
            let share = |term: &Number| match term.rounding {
                0.0 => 0.0,
                rounding => rounding * (term.log2_abs() - size).exp2(),
            };
            sum.rounding = share(self) + share(other);
            if sum.rounding >= 1.0 {
                return Number::zero();
            }
        }
        sum
    }
}

impl Mul for &Number {
    type Output = Number;

    fn mul(self, other: &Number) -> Number {
        let rounding = self.rounding + other.rounding;
        let product = match (self.to_i64(), other.to_i64()) {
            (Some(0), _) | (_, Some(0)) => return Number::zero(),
            (Some(1), _) => other.clone(),
            (_, Some(1)) => self.clone(),
            (Some(a), Some(b)) if let Some(product) = a.checked_mul(b) => Number::from_i64(product),
            (Some(-1), _) => -other,
            (_, Some(-1)) => -self,
            _ => {
                let (a, b) = (self.large(), other.large());
                let (re, im) = if a.im.is_zero() && b.im.is_zero() {
                    (&a.re * &b.re, RBig::ZERO)
                } else {
                    (&a.re * &b.re - &a.im * &b.im, &a.re * &b.im + &a.im * &b.re)
                };
                let mut radius = EXACT;
                if a.radius != EXACT || b.radius != EXACT {
                    let first_order = log2_sum(self.log2_abs() + b.radius, other.log2_abs() + a.radius);
                    radius = log2_sum(first_order, a.radius + b.radius);
                }
                Number::rebuilt(re, im, radius).made_by(|| Origin::product(self, other))
            }
        };
        Number { rounding: if product.is_zero() { 0.0 } else { rounding }, ..product }
    }
}

impl Neg for &Number {
    type Output = Number;

    fn neg(self) -> Number {
        let value = match &self.value {
            Value::Small(value) if let Some(negated) = value.checked_neg() => Value::Small(negated),
            Value::Large(ball) if ball.radius != EXACT => Value::Large(Arc::new(Large {
                re: -&ball.re,
                im: -&ball.im,
                radius: ball.radius,
                origin: ball.origin.as_ref().map(Origin::negated),
            })),
            _ => {
                let large = self.large();
                Number::from_parts(-&large.re, -&large.im).value
            }
        };
        Number { value, rounding: self.rounding }
    }
}

impl Neg for Number {
    type Output = Number;

    fn neg(self) -> Number {
        -&self
    }
}

impl Sub for &Number {
    type Output = Number;

    fn sub(self, other: &Number) -> Number {
        self + &-other
    }
}

impl Div for &Number {
    type Output = Number;

    /// Panics if the divisor is zero; see [`Number::checked_div`].
    fn div(self, divisor: &Number) -> Number {
        self.checked_div(divisor).expect("the divisor is not zero")
    }
}

macro_rules! by_value {
    ($($operator:ident $method:ident),*) => {$(
        impl $operator for Number {
            type Output = Number;

            fn $method(self, other: Number) -> Number {
                (&self).$method(&other)
            }
        }
    )*};
}

by_value!(Add add, Sub sub, Mul mul, Div div);

impl PartialEq for Number {
    fn eq(&self, other: &Self) -> bool {
        self.rounding == other.rounding
            && match (&self.value, &other.value) {
                (Value::Small(a), Value::Small(b)) => a == b,
                (Value::Large(a), Value::Large(b)) => {
                    a.re == b.re && a.im == b.im && self.is_exact() == other.is_exact()
                }
                _ => false,
            }
    }
}

impl Eq for Number {}

impl Hash for Number {
    fn hash<H: Hasher>(&self, state: &mut H) {
        match &self.value {
            Value::Small(value) => value.hash(state),
            Value::Large(large) => (&large.re, &large.im).hash(state),
        }
    }
}

/// `value * 2^exponent`.
pub(super) fn shifted(value: &RBig, exponent: isize) -> RBig {
    let Some(twos_above) = value.numerator().trailing_zeros() else { return RBig::ZERO };
    let twos_below = value.denominator().trailing_zeros().unwrap_or(0);
    let (above, below) = (value.numerator() >> twos_above, value.denominator() >> twos_below);
    let twos = exponent + twos_above as isize - twos_below as isize;
    RBig::from_parts(above << twos.max(0) as usize, below << (-twos).max(0) as usize)
}

/// The logarithm of `2^a + 2^b`.
pub(super) fn log2_sum(a: f64, b: f64) -> f64 {
    let (low, high) = if a < b { (a, b) } else { (b, a) };
    if low == EXACT || high.is_infinite() { high } else { high + (1.0 + (low - high).exp2()).log2() }
}

pub(super) fn log2_rational(value: &RBig) -> f64 {
    let log2 = |integer: &UBig| {
        let excess = integer.bit_len().saturating_sub(64);
        (integer >> excess).to_f64().value().log2() + excess as f64
    };
    log2(&value.numerator().unsigned_abs()) - log2(value.denominator())
}

fn log2_hypot(re: &RBig, im: &RBig) -> f64 {
    log2_sum(2.0 * log2_rational(re), 2.0 * log2_rational(im)) / 2.0
}
