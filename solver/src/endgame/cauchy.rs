//! Reads the fate of a cycle of paths from its Laurent series (Morgan, Sommese and Wampler's Cauchy endgame).
//!
//! If t = 0 is the only singularity inside the circle, a cycle of c turns is a Laurent series in s = t^(1/c) with a
//! lowest term: a constant if it has a limit, a negative power if it diverges. Any other singularity inside, such as
//! the turning point of a path to a very large root or the branch point between two close ones, adds an endless tail of
//! negative powers. So a verdict is given only where the series is seen to stop.
//!
//! The Fourier transform of the samples gives the coefficients, but only modulo the number of samples. That of t dx/dt
//! gives each coefficient times its true exponent, which tells whether all of them lie in the range assumed.

use std::f64::consts::TAU;
use std::ops::Range;

use num_complex::Complex64;

use super::estimate::Estimate;
use crate::arithmetic::{BigFloat, Cx, Wide};
use crate::random::scattered;
use crate::sharing::Portable;
use crate::tracking::{CIRCLE_SAMPLES, Goal, LEAST_ROUNDINGS, Path, WORST_ERROR};

/// The series has stopped when what lies outside its range is at most this share of it. A change of ε in the system
/// leaves a tail of about ε/|t|, which sets the largest circle for a given resolution.
pub const CLEAN: f64 = 1e-8;

/// The lowest term of a pole is at least this share of the largest.
const CLIFF: f64 = 3e-3;

/// A limit is not taken from samples with more noise than this.
const NOISE_OF_LIMITS: f64 = 3e-9;

/// A path that grows too slowly to pass the horizon by this t is believed without.
const LAST_CHANCE: f64 = 1e-70;

/// A coordinate whose mean exponent is below this may have a pole, which has one of -1 at most. The few with the lowest
/// are examined.
const GROWING: (f64, usize) = (-0.3, 3);

/// The rounding of a Fourier transform, as a share of its largest term.
const TRANSFORM_ROUNDING: f64 = 1e-15;

/// A leak within this factor of the noise is noise, and so is a tail within the second factor of the terms beside it.
const NOISE_MARGINS: (f64, f64) = (10.0, 30.0);

/// Samples are corrected to the first multiple of the least leak that matters, and may have the second as noise. A limit
/// may have the third.
const SAMPLING: (f64, f64, f64) = (0.3, 3.0, 30.0);

/// Below a pole, the series leaks at most the first share of its largest term, and the second of what a geometric tail
/// would.
const BELOW_POLE: (f64, f64) = (1e-6, 1e-3);

/// A mean is taken in 75 digits, so no limit has a smaller error.
const LEAST_ERROR: f64 = 1e-70;

pub enum Verdict {
    Finite(Estimate),
    /// The fastest coordinate goes as t to this negative power.
    Infinite {
        valuation: f32,
    },
    NotYet,
    /// It seems finite, but the samples have too much noise to give the limit.
    TooNoisy,
}

impl Portable for Verdict {
    fn write(&self, bytes: &mut Vec<u8>) {
        match self {
            Self::Finite(limit) => {
                bytes.push(0);
                limit.write(bytes);
            }
            Self::Infinite { valuation } => {
                bytes.push(1);
                valuation.write(bytes);
            }
            Self::NotYet => bytes.push(2),
            Self::TooNoisy => bytes.push(3),
        }
    }

    fn read(bytes: &mut &[u8]) -> Option<Self> {
        Some(match u8::read(bytes)? {
            0 => Self::Finite(Estimate::read(bytes)?),
            1 => Self::Infinite { valuation: f32::read(bytes)? },
            2 => Self::NotYet,
            _ => Self::TooNoisy,
        })
    }
}

/// How accurately a circle of this radius has to be sampled.
pub fn goal(radius: f64, resolution: f64) -> Goal {
    let tolerance = SAMPLING.0 * CLEAN.min(resolution / radius) * radius.sqrt();
    Goal { tolerance, noise_limit: (SAMPLING.1 * resolution / radius).min(WORST_ERROR), ..Goal::FINISH }
}

/// A cycle that has not passed the `horizon` is not said to diverge.
pub fn judge(arcs: &[&Path], resolution: f64, horizon: f64) -> Verdict {
    let samples: Vec<&[Wide]> =
        arcs.iter().flat_map(|arc| &arc.samples[..CIRCLE_SAMPLES]).map(|s| &s.series[..]).collect();
    let circle = Circle::new(arcs.len());
    let origin = &samples[0][0];
    let coordinate = |k: usize| samples.iter().map(move |series| (series[0].leading()[k], series[1].leading()[k]));

    // The mean exponent of a coordinate, weighted by the squares of its coefficients, is negative only at a pole.
    let mean_exponent = |k: usize| {
        let (moment, square) =
            coordinate(k).fold((0.0, 0.0), |(m, s), (x, v)| (m + (v * x.conj()).re, s + x.norm_sqr()));
        moment / square * arcs.len() as f64
    };
    let mut growing: Vec<(f64, usize)> =
        (0..origin.len()).map(|k| (mean_exponent(k), k)).filter(|&(e, _)| e < GROWING.0).collect();
    growing.sort_by(|a, b| a.0.total_cmp(&b.0));
    let pole = |&(_, k): &(f64, usize)| circle.transform(coordinate(k)).pole(resolution / arcs[0].t);
    if let Some(lowest) = growing.iter().take(GROWING.1).find_map(pole) {
        let is_far = origin.leading().iter().any(|x| x.l1_norm() > horizon) || arcs[0].t < LAST_CHANCE;
        return if is_far {
            Verdict::Infinite { valuation: lowest as f32 / arcs.len() as f32 }
        } else {
            Verdict::NotYet
        };
    }

    // One generic combination of the coordinates has a tail if any of them has.
    let mut weights = vec![0.0f64; origin.len()];
    for arc in arcs {
        weights.iter_mut().zip(arc.scaled_weights(1.0)).for_each(|(largest, weight)| *largest = largest.max(weight));
    }
    let direction: Vec<Complex64> = weights.iter().enumerate().map(|(k, weight)| scattered(k) / weight).collect();
    let project = |series: &&[Wide]| {
        let term = |(k, along)| (series[0].difference(origin, k) * along, series[1].leading()[k] * along);
        direction.iter().enumerate().map(term).fold(Default::default(), |(x, v): Pair, (dx, dv)| (x + dx, v + dv))
    };
    let spectrum = circle.transform(samples.iter().map(project));
    let (radius, leak) = (arcs[0].t, spectrum.leak(0));
    let noise = arcs.iter().map(|arc| arc.noise.max(LEAST_ROUNDINGS * arc.precision.epsilon())).fold(0.0, f64::max);
    let amplitude = spectrum.terms[1..].iter().map(|(x, _)| x.l1_norm()).fold(0.0, f64::max);
    // The tail of a cluster of close roots is as much smaller as the cycle is.
    let shrinking = if arcs.len() > 1 { amplitude.clamp(radius.sqrt(), 1.0) } else { 1.0 };
    let tolerance = (CLEAN.min(resolution / radius) * shrinking).max(NOISE_MARGINS.0 * noise);
    if leak.is_nan() || leak > tolerance || spectrum.has_tail(0, TRANSFORM_ROUNDING * amplitude + noise) {
        return Verdict::NotYet;
    }
    if noise > NOISE_OF_LIMITS.min(SAMPLING.2 * resolution / radius * shrinking) {
        return Verdict::TooNoisy;
    }
    let mean = |k: usize| {
        let shift =
            samples.iter().map(|series| series[0].difference(origin, k)).sum::<Complex64>() / samples.len() as f64;
        origin.coordinate::<BigFloat<4>>(k) + Cx::of(shift)
    };
    let error = (2.0 * leak).max(noise).max(TRANSFORM_ROUNDING * amplitude).max(LEAST_ERROR);
    let x = Wide::from_scalars(&(0..origin.len()).map(mean).collect::<Vec<_>>());
    Verdict::Finite(Estimate { x, error: weights.iter().map(|weight| weight * error).collect() })
}

/// A value and its derivative by log t.
type Pair = (Complex64, Complex64);

struct Circle {
    turns: usize,
    roots_of_unity: Vec<Complex64>,
}

impl Circle {
    fn new(turns: usize) -> Self {
        let count = turns * CIRCLE_SAMPLES;
        Self { turns, roots_of_unity: (0..count).map(|k| Complex64::cis(-TAU * k as f64 / count as f64)).collect() }
    }

    fn transform(&self, samples: impl Iterator<Item = Pair>) -> Spectrum {
        let samples: Vec<Pair> = samples.collect();
        let count = samples.len();
        let term = |frequency: usize| {
            let (mut sum, mut index) = (Pair::default(), 0);
            for &(x, v) in &samples {
                let root = self.roots_of_unity[index];
                sum = (sum.0 + x * root, sum.1 + v * root);
                index += frequency;
                index -= if index >= count { count } else { 0 };
            }
            (sum.0 / count as f64, sum.1 * (self.turns as f64 / count as f64))
        };
        Spectrum { terms: (0..count).map(term).collect() }
    }
}

struct Spectrum {
    /// For each exponent of s modulo the length, the sum of the coefficients, and of each times its exponent.
    terms: Vec<Pair>,
}

impl Spectrum {
    /// The size of the terms that share their place with these exponents but have another.
    fn excess(&self, exponents: Range<i64>) -> f64 {
        let count = self.terms.len() as i64;
        let excess = |exponent: i64| {
            let (x, moment) = self.terms[exponent.rem_euclid(count) as usize];
            (moment - x * exponent as f64).l1_norm() / count as f64
        };
        exponents.map(excess).fold(0.0, |largest, size| if size < largest { largest } else { size })
    }

    /// The size of the largest term whose exponent is not among the next from `lowest` on.
    fn leak(&self, lowest: i64) -> f64 {
        self.excess(lowest..lowest + self.terms.len() as i64)
    }

    /// Terms above the range show at its start and fall off from there, and terms just below it show at its end. So the
    /// middle holds the noise, and a tail that stands out from it counts however small it is.
    fn has_tail(&self, lowest: i64, floor: f64) -> bool {
        let (count, turns) = (self.terms.len() as i64, (self.terms.len() / CIRCLE_SAMPLES) as i64);
        let end = lowest + count;
        self.excess(end - turns..end) > NOISE_MARGINS.1 * self.excess(lowest + 2 * turns..end - 2 * turns).max(floor)
    }

    /// The lowest exponent, if it is negative.
    ///
    /// A tail that falls geometrically would go on below the lowest clear term with about that term's square, so the
    /// series has to stop far more abruptly than that.
    fn pole(&self, tolerance: f64) -> Option<i64> {
        let largest = self.terms.iter().map(|(x, _)| x.l1_norm()).fold(0.0, f64::max);
        let clear = self.terms.iter().filter(|(x, _)| x.l1_norm() >= CLIFF * largest);
        let exponent = |&(x, moment): &Pair| ((moment / x).re.round().clamp(-1e9, 1e9) as i64, x.l1_norm() / largest);
        let (lowest, share) = clear.map(exponent).min_by_key(|&(exponent, _)| exponent)?;
        let stops = lowest < 0
            && self.leak(lowest) <= largest * tolerance.min(BELOW_POLE.0).min(BELOW_POLE.1 * share * share)
            && !self.has_tail(lowest, TRANSFORM_ROUNDING * largest);
        stops.then_some(lowest)
    }
}
