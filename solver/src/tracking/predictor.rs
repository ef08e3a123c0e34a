//! Predicts where each lane's path goes, from its Taylor series in τ = log t.
//!
//! The series is summed as a Padé approximant with one pole shared by all coordinates, either in τ or, rewritten, in t.
//! The first suits paths that end in a branch point or at infinity, and circles around t = 0. The second suits paths
//! that are analytic at t = 0, and is the only way to get there. Near t = 0, a coordinate that follows a power of t is
//! predicted through its logarithm, which is then nearly linear in τ.
//!
//! Telen, Van Barel and Verschelde, *A robust numerical path tracking algorithm*, choose steps from Padé approximants.

use super::path::USUAL_ORDER;
use crate::arithmetic::{Constant, Cx, Lanes, Mask, PerLane, Real, Scalar};
use crate::circuit::MAX_ORDER;

/// The sizes of the last two coefficients of a series, from which its error and radius of convergence follow.
#[derive(Clone, Copy, Default)]
pub struct Decay {
    pub last: PerLane,
    pub before: PerLane,
}

/// What the series say about the next step. All sizes are in the weighted norm.
#[derive(Clone, Copy, Default)]
pub struct Outlook {
    /// The size of dx/dτ.
    pub speed: PerLane,
    /// The largest d(log x)/dτ among the coordinates that are predicted through their logarithm.
    pub growth: PerLane,
    pub in_tau: Decay,
    pub in_t: Decay,
}

pub struct Predictor<R: Real> {
    n: usize,
    pub order: usize,
    /// Coefficient k of coordinate i is at `k n + i`.
    pub series: Vec<Cx<R>>,
    /// The same for log x, from coefficient 1 on.
    logarithms: Vec<Cx<R>>,
    /// For each coordinate, the lanes that predict it through its logarithm.
    logarithmic: Vec<Mask>,
    /// The reciprocal of the pole, in τ and in t.
    poles: [Cx<R::Plain>; 2],
    /// Coefficient k of log(1 + σ)^m, at `[k][m]`, where the new t is t (1 + σ).
    /// Rounded to doubles they would limit a prediction to 16 digits of the step, and a valley can be thinner.
    stirling: Vec<[Constant<R::Scalar>; MAX_ORDER + 1]>,
    inverses: Vec<Constant<R::Scalar>>,
    pub inverse_factorials: Vec<Constant<R::Scalar>>,
}

/// 1/k! for k below `count`.
pub fn inverse_factorials<S: Scalar>(count: usize) -> Vec<Constant<S>> {
    let mut value = S::of(1.0);
    let mut next = |k: usize| {
        value = value.times(S::of(k.max(1) as f64).reciprocal());
        value.into()
    };
    (0..count).map(&mut next).collect()
}

impl<R: Real> Predictor<R> {
    #[inline(always)]
    pub fn new(n: usize, order: usize) -> Self {
        let mut whole = [[0.0; MAX_ORDER + 1]; MAX_ORDER + 1];
        whole[0][0] = 1.0;
        for k in 1..=order {
            for m in 1..=k {
                whole[k][m] = m as f64 * whole[k - 1][m - 1] - (k - 1) as f64 * whole[k - 1][m];
            }
        }
        let inverse_factorials = inverse_factorials::<R::Scalar>((R::BITS as usize / 6 + 2).max(order + 1));
        let row = |k: usize| whole[k].map(|entry| R::Scalar::of(entry).times(inverse_factorials[k].full).into());
        let stirling = (0..=order).map(row).collect();
        Self {
            n,
            order,
            series: vec![Cx::zero(); (order + 1) * n],
            logarithms: vec![Cx::zero(); (order + 1) * n],
            logarithmic: vec![0; n],
            poles: [Cx::zero(); 2],
            stirling,
            inverses: (0..=order).map(|k| R::Scalar::of(k.max(1) as f64).reciprocal().into()).collect(),
            inverse_factorials,
        }
    }

    /// Makes these lanes predict no movement.
    #[inline(always)]
    pub fn clear(&mut self, lanes: Mask) {
        for coefficient in self.series[self.n..].iter_mut() {
            *coefficient = Cx::select(lanes, Cx::zero(), *coefficient);
        }
        for pole in &mut self.poles {
            *pole = Cx::select(lanes, Cx::zero(), *pole);
        }
        for mask in &mut self.logarithmic {
            *mask &= !lanes;
        }
    }

    /// `step` is the change of τ, or the relative change of t in the lanes `in_t`, between the two `times`.
    #[inline(always)]
    pub fn predict(&self, step: Cx<R::Plain>, in_t: Mask, times: [Cx<R::Plain>; 2], x: &mut [Cx<R>]) {
        if self.is_usual() {
            self.predict_to(USUAL_ORDER, step, in_t, times, x);
        } else {
            self.predict_to(self.order, step, in_t, times, x);
        }
    }

    /// The loops over the usual order are unrolled, where the arithmetic does not outweigh them.
    #[inline(always)]
    fn is_usual(&self) -> bool {
        R::BITS <= f64::MANTISSA_DIGITS && self.order == USUAL_ORDER
    }

    #[inline(always)]
    fn predict_to(&self, order: usize, step: Cx<R::Plain>, in_t: Mask, times: [Cx<R::Plain>; 2], x: &mut [Cx<R>]) {
        let (n, full_step) = (self.n, self.exact_step(step, in_t, times));
        let mut powers = [Cx::<R>::one(); MAX_ORDER + 1];
        for k in 1..order + 1 {
            powers[k] = powers[k - 1] * full_step;
        }
        let pole = Cx::select(in_t, self.poles[1], self.poles[0]);
        powers[order] = powers[order] * Cx::from_plain(Cx::one().minus_product(pole, step).reciprocal());
        for m in 1..order + 1 {
            let mut rewritten = Cx::zero();
            for (&power, stirling) in powers[m..order + 1].iter().zip(&self.stirling[m..]) {
                rewritten = rewritten.plus_scaled(power, R::constant(stirling[m]));
            }
            powers[m] = Cx::select(in_t, rewritten, powers[m]);
        }
        for (i, coordinate) in x.iter_mut().enumerate() {
            *coordinate = self.series[i];
            for (m, &factor) in powers[1..order + 1].iter().enumerate() {
                *coordinate = coordinate.plus_product(self.series[(m + 1) * n + i], factor);
            }
            let mask = self.logarithmic[i] & !in_t;
            if mask != 0 {
                let mut exponent = Cx::zero();
                for k in (1..order + 1).rev() {
                    exponent = (exponent + self.logarithms[k * n + i]) * full_step;
                }
                *coordinate = Cx::select(mask, self.series[i] * exponent.exp(&self.inverse_factorials), *coordinate);
            }
        }
    }

    /// The step and the times are rounded apart, and a valley can be thinner than the difference. A lane that starts
    /// has no earlier time, and keeps its step.
    #[inline(always)]
    fn exact_step(&self, step: Cx<R::Plain>, in_t: Mask, [from, to]: [Cx<R::Plain>; 2]) -> Cx<R> {
        let step = Cx::<R>::from_plain(step);
        if R::BITS <= f64::MANTISSA_DIGITS {
            return step;
        }
        // These terms give the exponential to 32 digits, which is all that one correction can use.
        let undone = (-step).exp(&self.inverse_factorials[..19]);
        let ratio = Cx::<R>::from_plain(to) * Cx::<R>::from_plain(from).reciprocal();
        let miss = Cx::select(in_t, ratio - step, ratio * undone) - Cx::one();
        Cx::select(miss.size().below(R::Plain::splat(1e-12)), step + miss, step)
    }

    /// Prepares the lanes whose series is `fresh`. Logarithms are considered in those that are `near_end`.
    #[inline(always)]
    pub fn survey(&mut self, inverse_weights: &[R::Plain], fresh: Mask, near_end: Mask) -> Outlook {
        if self.is_usual() {
            self.survey_to(USUAL_ORDER, inverse_weights, fresh, near_end)
        } else {
            self.survey_to(self.order, inverse_weights, fresh, near_end)
        }
    }

    #[inline(always)]
    fn survey_to(&mut self, order: usize, inverse_weights: &[R::Plain], fresh: Mask, near_end: Mask) -> Outlook {
        let (n, zero) = (self.n, R::Plain::splat(0.0));
        let (mut in_tau, mut in_t) = (Fit::new(), Fit::new());
        let (mut speed, mut growth) = (zero, zero);
        for (i, &scale) in inverse_weights.iter().enumerate() {
            let (mut last, mut before) = (Cx::<R>::zero(), Cx::<R>::zero());
            for m in 1..order + 1 {
                let coefficient = self.series[m * n + i];
                last = last.plus_scaled(coefficient, R::constant(self.stirling[order][m]));
                before = before.plus_scaled(coefficient, R::constant(self.stirling[order - 1][m]));
            }
            in_t.add(last.plain().scaled(scale), before.plain().scaled(scale), 0);
            speed = speed.plus_product(self.series[n + i].size(), scale);

            let (mut last, mut before) = (self.series[order * n + i].plain(), self.series[(order - 1) * n + i].plain());
            let mut better = 0;
            if fresh & near_end != 0 {
                self.take_logarithm(order, i, fresh);
                let x = self.series[i].plain();
                let log_last = x * self.logarithms[order * n + i].plain();
                let log_before = x * self.logarithms[(order - 1) * n + i].plain();
                let log_size = log_last.size().plus(log_before.size()).times(R::Plain::splat(3.0));
                better = near_end & log_size.below(last.size().plus(before.size()));
                (last, before) = (Cx::select(better, log_last, last), Cx::select(better, log_before, before));
                growth = R::Plain::select(better, self.logarithms[n + i].size().larger(growth), growth);
            }
            self.logarithmic[i] = (self.logarithmic[i] & !fresh) | (better & fresh);
            in_tau.add(last.scaled(scale), before.scaled(scale), better);
        }
        self.poles = [Cx::select(fresh, in_tau.pole(), self.poles[0]), Cx::select(fresh, in_t.pole(), self.poles[1])];
        Outlook { speed: speed.store(), growth: growth.store(), in_tau: in_tau.decay(), in_t: in_t.decay() }
    }

    /// The series of log x for one coordinate, from x (log x)' = x'.
    #[inline(always)]
    fn take_logarithm(&mut self, order: usize, i: usize, fresh: Mask) {
        let n = self.n;
        let inverse = self.series[i].reciprocal();
        let mut derivative = [Cx::<R>::zero(); MAX_ORDER + 1];
        for k in 1..order + 1 {
            let mut sum = self.series[k * n + i].scaled(R::of(k as f64));
            for (j, &known) in derivative.iter().enumerate().take(k).skip(1) {
                sum = sum.minus_product(known, self.series[(k - j) * n + i]);
            }
            derivative[k] = sum * inverse;
            let slot = &mut self.logarithms[k * n + i];
            *slot = Cx::select(fresh, derivative[k].scaled(R::constant(self.inverses[k])), *slot);
        }
    }
}

/// The least-squares ratio of a series' last two coefficient vectors, and their sizes.
struct Fit<V> {
    last: V,
    before: V,
    overlap: Cx<V>,
    square: V,
}

impl<V: Lanes> Fit<V> {
    #[inline(always)]
    fn new() -> Self {
        Self { last: V::splat(0.0), before: V::splat(0.0), overlap: Cx::zero(), square: V::splat(V::TINY) }
    }

    /// The coordinate counts towards the sizes, but not towards the pole in the lanes `apart`.
    #[inline(always)]
    fn add(&mut self, last: Cx<V>, before: Cx<V>, apart: Mask) {
        self.last = self.last.plus(last.size());
        self.before = self.before.plus(before.size());
        self.overlap = Cx::select(apart, self.overlap, self.overlap.plus_product(last, before.conjugate()));
        self.square = self.square.plus(before.modulus_squared());
    }

    #[inline(always)]
    fn pole(&self) -> Cx<V> {
        self.overlap.scaled(self.square.reciprocal())
    }

    #[inline(always)]
    fn decay(&self) -> Decay {
        Decay { last: self.last.store(), before: self.before.store() }
    }
}
