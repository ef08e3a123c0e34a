//! Discs in the complex plane, with operations whose results hold every possible exact result.

use num_complex::Complex64;

use super::long_ball::LongBall;
use crate::algebra::Number;

pub(super) trait Ball: Clone + Send + Sync {
    /// A ball that holds the number, however it is changed within its rounding. `bits` is the working precision.
    fn enclosing(number: &Number, bits: u32) -> Self;
    /// Some point near the centre of `ball`.
    fn near(ball: &LongBall, bits: u32) -> Self;
    /// The same ball, exactly. It must be finite.
    fn to_long(&self) -> LongBall;
    fn integer(value: i32) -> Self;
    /// The disc about zero of radius 2^-bits.
    fn epsilon(bits: u32) -> Self;

    fn plus(&self, other: &Self) -> Self;
    fn times(&self, other: &Self) -> Self;
    fn negated(&self) -> Self;
    fn conjugate(&self) -> Self;

    fn minus(&self, other: &Self) -> Self {
        self.plus(&other.negated())
    }

    fn centre(&self) -> Self;
    /// A disc about zero that holds this ball.
    fn about_zero(&self) -> Self;
    /// Roughly the reciprocal of the centre, unless that is zero or not finite.
    fn rough_reciprocal(&self) -> Option<Self>;
    /// Grows with the modulus of the centre, roughly.
    fn rough_size(&self) -> f64;

    /// True only if this ball lies in the interior of `disc`, which is finite and has its centre at zero.
    fn is_inside(&self, disc: &Self) -> bool;
    /// True only if zero is not in the ball.
    fn excludes_zero(&self) -> bool;
}

/// A ball of doubles.
///
/// Operations round to nearest, and the radius takes up a bound on what that loses. After an overflow the radius is
/// infinite or NaN, and every test fails.
#[derive(Clone, Copy, Debug)]
pub(super) struct DoubleBall {
    centre: Complex64,
    radius: f64,
}

/// The relative error of one operation.
const UNIT: f64 = f64::EPSILON / 2.0;

/// Makes an upper bound of a nonnegative number that took at most eight operations. The absolute term covers all
/// underflows, and is large enough that the product of two bounds does not underflow in turn.
fn rounded_up(bound: f64) -> f64 {
    bound * (1.0 + 16.0 * UNIT) + 1e-150
}

impl DoubleBall {
    /// An upper bound on the modulus of the centre, at most 12% too large.
    fn modulus(&self) -> f64 {
        let (re, im) = (self.centre.re.abs(), self.centre.im.abs());
        rounded_up(if re > im { re + 0.5 * im } else { im + 0.5 * re })
    }
}

impl Ball for DoubleBall {
    fn enclosing(number: &Number, _: u32) -> Self {
        let point = Self { centre: number.to_complex64(), radius: 0.0 };
        let error = 4.0 * UNIT + 2.0 * number.radius().exp2();
        Self { radius: rounded_up(point.modulus() * (error + number.rounding() * (1.0 + error))), ..point }
    }

    fn near(ball: &LongBall, _: u32) -> Self {
        Self { centre: ball.rough_centre(), radius: 0.0 }
    }

    fn to_long(&self) -> LongBall {
        LongBall::from_doubles(self.centre, self.radius)
    }

    fn integer(value: i32) -> Self {
        Self { centre: f64::from(value).into(), radius: 0.0 }
    }

    fn epsilon(_: u32) -> Self {
        Self { centre: Complex64::ZERO, radius: UNIT }
    }

    fn plus(&self, other: &Self) -> Self {
        let centre = self.centre + other.centre;
        Self { centre, radius: rounded_up(self.radius + other.radius + UNIT * centre.l1_norm()) }
    }

    fn times(&self, other: &Self) -> Self {
        // Each part of the product is off by at most (2u + u²) |a| |b|, so the whole by less than 3u |a| |b|.
        let (a, b) = (self.modulus(), other.modulus());
        let radius = a * other.radius + self.radius * (b + other.radius) + 3.0 * UNIT * (a * b);
        Self { centre: self.centre * other.centre, radius: rounded_up(radius) }
    }

    fn negated(&self) -> Self {
        Self { centre: -self.centre, ..*self }
    }

    fn conjugate(&self) -> Self {
        Self { centre: self.centre.conj(), ..*self }
    }

    fn centre(&self) -> Self {
        Self { radius: 0.0, ..*self }
    }

    fn about_zero(&self) -> Self {
        Self { centre: Complex64::ZERO, radius: rounded_up(self.modulus() + self.radius) }
    }

    fn rough_reciprocal(&self) -> Option<Self> {
        Some(Self { centre: self.centre.inv(), radius: 0.0 }).filter(|reciprocal| reciprocal.centre.is_finite())
    }

    fn rough_size(&self) -> f64 {
        self.centre.l1_norm()
    }

    fn is_inside(&self, disc: &Self) -> bool {
        disc.radius.is_finite() && self.about_zero().radius < disc.radius
    }

    fn excludes_zero(&self) -> bool {
        self.centre.is_finite() && (self.centre.re.abs() > self.radius || self.centre.im.abs() > self.radius)
    }
}
