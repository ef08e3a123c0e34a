//! Balls of any precision and any size, in integer arithmetic.

use dashu_base::{BitTest, FloatEncoding, UnsignedAbs};
use num_complex::Complex64;

use super::ball::Ball;
use crate::algebra::{IBig, Number, RBig, UBig};

/// The disc with centre `re + im i` and this radius, all times 2^exponent.
///
/// Sums and products are exact until they are cut to `bits`, and what is cut goes into the radius.
#[derive(Clone, Debug)]
pub(super) struct LongBall {
    re: IBig,
    im: IBig,
    radius: UBig,
    exponent: i64,
    /// The precision of results. An operation takes the larger of its two.
    bits: u32,
}

/// The precision of balls that come from doubles: enough for a double and its tail.
const LEAST_BITS: u32 = 128;

impl LongBall {
    /// All three must be finite.
    pub fn from_doubles(centre: Complex64, radius: f64) -> Self {
        let parts = [centre.re, centre.im, radius].map(|part| part.decode().unwrap_or((0, 0)));
        let exponent = parts.iter().filter(|part| part.0 != 0).map(|part| part.1).min().unwrap_or(0);
        let [re, im, radius] = parts.map(|(digits, own)| IBig::from(digits) << (own - exponent).max(0) as usize);
        Self { re, im, radius: radius.unsigned_abs(), exponent: exponent.into(), bits: LEAST_BITS }
    }

    pub fn rough_centre(&self) -> Complex64 {
        Complex64::new(to_double(&self.re, self.exponent), to_double(&self.im, self.exponent))
    }

    /// Doubles below and above all real parts (`part` 0) or all imaginary parts (`part` 1).
    pub fn hull(&self, part: usize) -> [f64; 2] {
        let (centre, radius) = ([&self.re, &self.im][part], self.radius.as_ibig());
        let [low, high] = [centre - radius, centre + radius].map(|end| to_double(&end, self.exponent));
        [low.min(f64::MAX).next_down().next_down(), high.max(f64::MIN).next_up().next_up()]
    }

    /// An upper bound on the modulus of every point.
    pub fn reach(&self) -> f64 {
        self.about_zero().hull(0)[1]
    }

    /// True only if no point is real.
    pub fn excludes_reals(&self) -> bool {
        (&self.im).unsigned_abs() > self.radius
    }

    /// True only if the balls have no point in common. Nothing is rounded.
    pub fn is_apart_from(&self, other: &Self) -> bool {
        let exponent = self.exponent.min(other.exponent);
        self.in_units(exponent).add_aligned(other.negated().in_units(exponent)).excludes_zero()
    }

    fn disc(radius: UBig, exponent: i64, bits: u32) -> Self {
        Self { re: IBig::ZERO, im: IBig::ZERO, radius, exponent, bits }
    }

    /// An upper bound on the modulus of the centre, in units of 2^exponent.
    fn modulus(&self) -> UBig {
        let (re, im) = ((&self.re).unsigned_abs(), (&self.im).unsigned_abs());
        let (large, small) = if re > im { (re, im) } else { (im, re) };
        large + ((small + 1u8) >> 1)
    }

    /// The number of bits in the longest of the three integers.
    fn length(&self) -> i64 {
        self.re.bit_len().max(self.im.bit_len()).max(self.radius.bit_len()) as i64
    }

    fn is_zero(&self) -> bool {
        self.re.is_zero() && self.im.is_zero() && self.radius.is_zero()
    }

    /// A ball with this exponent that holds `self`.
    fn in_units(&self, exponent: i64) -> Self {
        let shift = exponent.abs_diff(self.exponent) as usize;
        if exponent <= self.exponent {
            let (re, im, radius) = (&self.re << shift, &self.im << shift, &self.radius << shift);
            return Self { re, im, radius, exponent, bits: self.bits };
        }
        // Each of the three integers loses less than one unit.
        Self { re: &self.re >> shift, im: &self.im >> shift, radius: (&self.radius >> shift) + 3u8, exponent, ..*self }
    }

    fn cut(self) -> Self {
        match self.length() - i64::from(self.bits) {
            excess @ 1.. => self.in_units(self.exponent + excess),
            _ => self,
        }
    }

    fn add_aligned(self, other: Self) -> Self {
        let bits = self.bits.max(other.bits);
        Self { re: self.re + other.re, im: self.im + other.im, radius: self.radius + other.radius, bits, ..self }
    }
}

impl Ball for LongBall {
    fn enclosing(number: &Number, bits: u32) -> Self {
        if number.is_zero() {
            return Self::disc(UBig::ZERO, 0, bits);
        }
        let (re, im) = number.parts();
        let exponent = number.log2_abs() as i64 - i64::from(bits);
        let scaled = |part: &RBig| match exponent {
            ..0 => (part.numerator() << -exponent as usize) / part.denominator(),
            _ => part.numerator() / (part.denominator() << exponent as usize),
        };
        let mut ball = Self { re: scaled(&re), im: scaled(&im), radius: 2u8.into(), exponent, bits };
        if !number.is_exact() {
            ball = ball.plus(&ball.times(&Self::disc(UBig::ONE, number.radius().ceil() as i64, bits)));
        }
        ball.plus(&ball.times(&Self::from_doubles(Complex64::ZERO, number.rounding().min(f64::MAX))))
    }

    fn near(ball: &LongBall, bits: u32) -> Self {
        Self { bits, ..ball.clone() }.cut().centre()
    }

    fn to_long(&self) -> LongBall {
        self.clone()
    }

    fn integer(value: i32) -> Self {
        Self { re: value.into(), ..Self::disc(UBig::ZERO, 0, LEAST_BITS) }
    }

    fn epsilon(bits: u32) -> Self {
        Self::disc(UBig::ONE, -i64::from(bits), bits)
    }

    fn plus(&self, other: &Self) -> Self {
        let bits = self.bits.max(other.bits);
        if self.is_zero() || other.is_zero() {
            return Self { bits, ..if self.is_zero() { other.clone() } else { self.clone() } };
        }
        let top = (self.exponent + self.length()).max(other.exponent + other.length());
        let exponent = self.exponent.min(other.exponent).max(top - i64::from(bits) - 8);
        self.in_units(exponent).add_aligned(other.in_units(exponent))
    }

    fn times(&self, other: &Self) -> Self {
        Self {
            re: &self.re * &other.re - &self.im * &other.im,
            im: &self.re * &other.im + &self.im * &other.re,
            radius: self.modulus() * &other.radius + &self.radius * (other.modulus() + &other.radius),
            exponent: self.exponent + other.exponent,
            bits: self.bits.max(other.bits),
        }
        .cut()
    }

    fn negated(&self) -> Self {
        Self { re: -&self.re, im: -&self.im, radius: self.radius.clone(), ..*self }
    }

    fn conjugate(&self) -> Self {
        Self { im: -&self.im, ..self.clone() }
    }

    fn centre(&self) -> Self {
        Self { re: self.re.clone(), im: self.im.clone(), radius: UBig::ZERO, ..*self }
    }

    fn about_zero(&self) -> Self {
        Self::disc(self.modulus() + &self.radius, self.exponent, self.bits)
    }

    fn rough_reciprocal(&self) -> Option<Self> {
        let norm = Some(self.re.sqr() + self.im.sqr()).filter(|norm| !norm.is_zero())?;
        let shift = norm.bit_len() / 2 + self.bits as usize;
        let (re, im) = ((&self.re << shift) / &norm, (-&self.im << shift) / &norm);
        Some(Self { re, im, radius: UBig::ZERO, exponent: -self.exponent - shift as i64, bits: self.bits })
    }

    fn rough_size(&self) -> f64 {
        match self.modulus().bit_len() {
            0 => f64::NEG_INFINITY,
            length => (self.exponent + length as i64) as f64,
        }
    }

    fn is_inside(&self, disc: &Self) -> bool {
        let ball = self.in_units(self.exponent.max(disc.exponent - 64));
        let exponent = ball.exponent.min(disc.exponent);
        ball.about_zero().in_units(exponent).radius < disc.in_units(exponent).radius
    }

    fn excludes_zero(&self) -> bool {
        self.re.sqr() + self.im.sqr() > self.radius.sqr()
    }
}

/// `integer × 2^exponent`, off by less than two units in the last place, or infinite.
fn to_double(integer: &IBig, exponent: i64) -> f64 {
    let excess = integer.bit_len().saturating_sub(62);
    let leading = i64::try_from(integer >> excess).unwrap_or(0) as f64;
    // Two factors reach the whole range of doubles, and only the second product can round.
    let power = (exponent + excess as i64).clamp(-2000, 2000);
    let power_of_two = |power: i64| f64::from_bits(((power + 1023) as u64) << 52);
    leading * power_of_two(power / 2) * power_of_two(power - power / 2)
}
