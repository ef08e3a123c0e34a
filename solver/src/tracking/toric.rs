//! The polyhedral homotopy of Huber and Sturmfels, in the logarithms y of the unknowns.
//!
//! Equation i is the sum of `c exp(<a, y> - w (t - end))` over its terms `c x^a`. The rates w and the end are a path's
//! parameters, and come from its mixed cell: at t = 1 only the cell's two terms, which are slow, are left, and at
//! t = end all have their full coefficient. A term is its own derivative, so the Jacobian takes no multiplications.

use std::hash::Hasher;
use std::sync::Arc;

use num_complex::Complex64;

use super::homotopy::Trackable;
use super::path::{Goal, USUAL_ORDER};
use super::predictor::inverse_factorials;
use super::stepper::{Evaluator, Stepper, stepper, vectorised};
use crate::InstructionSet;
use crate::arithmetic::{Accumulator, Constant, Cx, Lanes, LanesVisitor, Precision, Wide, with_lanes};
use crate::circuit::{LinearRows, MonomialChain};
use crate::counting::Support;

/// A weight is an exponential that is squared so often, in singles and in doubles. Where its exponent is below this
/// the term is left out, which is at e^-45 and at e^-358.
const SQUARINGS: (i32, i32) = (6, 9);
const LEAST_EXPONENT: f64 = -0.7;

/// The exponential only has to be smooth and the same throughout, since it defines the coordinates.
const EXPONENTIAL_TERMS: usize = 7;

/// A square system with random coefficients of a size. It is well conditioned, and never needs more than doubles.
pub struct Toric {
    n: usize,
    chain: MonomialChain,
    coefficients: Vec<Cx<Constant<f64>>>,
    /// The number of terms in each equation.
    lengths: Vec<usize>,
    /// The place of each nonzero entry of the Jacobian, and how many of `exponents` belong to it.
    entries: Vec<(usize, usize)>,
    linear: Arc<LinearRows<f64>>,
    /// A term, and its exponent of the entry's unknown.
    exponents: Vec<(u32, Constant<f64>)>,
    inverse_factorials: Vec<Constant<f64>>,
}

impl Toric {
    pub fn new(supports: &[Support], coefficients: &[Vec<Complex64>]) -> Arc<Self> {
        let n = supports.len();
        let (mut entries, mut exponents, mut first) = (Vec::new(), Vec::new(), 0);
        for support in supports {
            for unknown in 0..n {
                let terms = support.iter().zip(first..).filter(|(point, _)| point[unknown] > 0);
                let before = exponents.len();
                exponents.extend(terms.map(|(point, term)| (term, f64::from(point[unknown]).into())));
                entries.push((entries.len(), exponents.len() - before));
            }
            first += support.len() as u32;
        }
        let linear = Arc::new(LinearRows::none(&Vec::from_iter(entries.iter().map(|&(_, count)| count > 0)), n));
        entries.retain(|&(_, count)| count > 0);
        Arc::new(Self {
            n,
            linear,
            chain: MonomialChain::new(n, supports.iter().flatten()),
            coefficients: coefficients.iter().flatten().map(|&coefficient| Cx::<f64>::of(coefficient).kept()).collect(),
            lengths: supports.iter().map(Vec::len).collect(),
            entries,
            exponents,
            inverse_factorials: inverse_factorials(EXPONENTIAL_TERMS),
        })
    }

    /// The unknowns that have these logarithms.
    pub fn unknowns(&self, logarithms: impl Iterator<Item = Complex64>) -> Vec<Complex64> {
        let mut all: Vec<Complex64> = logarithms.collect();
        f64::compiled(
            #[inline(always)]
            || {
                for y in &mut all {
                    *y = Cx::<f64>::of(*y).exp(&self.inverse_factorials[..EXPONENTIAL_TERMS]).rounded();
                }
            },
        );
        all
    }
}

impl Trackable for Arc<Toric> {
    fn stepper(&self, set: InstructionSet, precision: Option<Precision>, _: &Goal) -> Box<dyn Stepper> {
        struct Build<'a>(&'a Arc<Toric>, Option<Precision>);
        impl LanesVisitor for Build<'_> {
            type Output = Box<dyn Stepper>;
            fn visit<V: Lanes>(self) -> Self::Output {
                if self.1.is_some() { in_lanes::<V>(self.0) } else { in_lanes::<V::Singles>(self.0) }
            }
        }
        with_lanes(set, Build(self, precision))
    }

    fn digest(&self, hasher: &mut impl Hasher) {
        self.coefficients.iter().for_each(|coefficient| hasher.write_u64(coefficient.re.full.to_bits()));
    }
}

fn in_lanes<V: Lanes>(system: &Arc<Toric>) -> Box<dyn Stepper> {
    let (n, n_terms, zero) = (system.n, system.coefficients.len(), V::splat(0.0));
    let evaluator = ToricEvaluator {
        rates: vec![zero; n_terms],
        end: zero,
        t: zero,
        weights: vec![zero; n_terms],
        monomials: vec![Cx::zero(); n + 1 + system.chain.products.len()],
        terms: vec![Cx::zero(); n_terms],
        series: vec![[[Cx::zero(); 2]; USUAL_ORDER - 1]; n_terms],
        jacobian: vec![Cx::zero(); n * n],
        system: Arc::clone(system),
    };
    stepper::<V, _>(Arc::clone(&system.linear), USUAL_ORDER, evaluator)
}

struct ToricEvaluator<V> {
    system: Arc<Toric>,
    rates: Vec<V>,
    end: V,
    t: V,
    weights: Vec<V>,
    /// The monomials, or during an expansion the Taylor coefficients of their logarithms.
    monomials: Vec<Cx<V>>,
    terms: Vec<Cx<V>>,
    /// For each term T = exp(u) and each order k from 1, the coefficients of T and, times k, of u.
    series: Vec<[[Cx<V>; 2]; USUAL_ORDER - 1]>,
    jacobian: Vec<Cx<V>>,
}

impl<R: Lanes> Evaluator<R> for ToricEvaluator<R> {
    const LOGARITHMIC: bool = true;

    /// The real parts are the rate of each term, then the end.
    #[inline(always)]
    fn load_parameters(&mut self, lane: usize, parameters: &Wide) {
        let parameters = parameters.leading();
        for (rate, value) in self.rates.iter_mut().zip(parameters) {
            *rate = R::select(1 << lane, R::splat(value.re), *rate);
        }
        self.end = R::select(1 << lane, R::splat(parameters[self.rates.len()].re), self.end);
    }

    #[inline(always)]
    fn set_time(&mut self, t: Cx<R>, _: &[Constant<f64>]) {
        self.t = t.re;
        let squarings = if R::BITS < f64::MANTISSA_DIGITS { SQUARINGS.0 } else { SQUARINGS.1 };
        let elapsed = self.end.minus(t.re).times(R::splat(0.5f64.powi(squarings)));
        let least = R::splat(LEAST_EXPONENT);
        for (weight, &rate) in self.weights.iter_mut().zip(&self.rates) {
            let exponent = rate.times(elapsed);
            let mut power = R::splat(1.0 / 720.0);
            for coefficient in [1.0 / 120.0, 1.0 / 24.0, 1.0 / 6.0, 0.5, 1.0, 1.0] {
                power = R::splat(coefficient).plus_product(power, exponent);
            }
            for _ in 0..squarings {
                power = power.times(power);
            }
            *weight = R::select(least.below(exponent), power, R::splat(0.0));
        }
    }

    #[inline(always)]
    fn linearise(&mut self, y: &[Cx<R>], values: &mut [Cx<R>], _: bool) {
        let (system, monomials, terms) = (&*self.system, &mut self.monomials[..], &mut self.terms[..]);
        for (monomial, logarithm) in monomials.iter_mut().zip(y) {
            *monomial = logarithm.exp(&system.inverse_factorials[..EXPONENTIAL_TERMS]);
        }
        monomials[system.n] = Cx::one();
        for (k, &[a, b]) in system.chain.products.iter().enumerate() {
            monomials[system.n + 1 + k] = monomials[a as usize] * monomials[b as usize];
        }
        let mut first = 0;
        for (value, &length) in values.iter_mut().zip(&system.lengths) {
            let mut sum = Cx::zero();
            for k in first..first + length {
                let monomial = monomials[system.chain.slots[k] as usize];
                terms[k] = (monomial * Cx::constant(system.coefficients[k])).scaled(self.weights[k]);
                sum = sum + terms[k];
            }
            (*value, first) = (sum, first + length);
        }
        let mut exponents = &system.exponents[..];
        for &(place, count) in &system.entries {
            let (own, mut sum) = (&exponents[..count], Cx::zero());
            for &(term, exponent) in own {
                sum = sum.plus_scaled(terms[term as usize], R::constant(exponent));
            }
            (self.jacobian[place], exponents) = (sum, &exponents[count..]);
        }
    }

    #[inline(always)]
    fn jacobian(&mut self) -> &mut [Cx<R>] {
        &mut self.jacobian
    }

    fn expand(&mut self, order: usize, coefficient: &mut [Cx<R>]) {
        const { assert!(USUAL_ORDER == 4) };
        match order {
            1 => self.expand_to::<1>(coefficient),
            2 => self.expand_to::<2>(coefficient),
            3 => self.expand_to::<3>(coefficient),
            _ => self.expand_to::<4>(coefficient),
        }
    }
}

impl<R: Lanes> ToricEvaluator<R> {
    /// Uses T' = u' T, and that t is its own derivative in log t.
    fn expand_to<const ORDER: usize>(&mut self, coefficient: &mut [Cx<R>]) {
        vectorised!({
            let (system, logarithms) = (&*self.system, &mut self.monomials[..]);
            if ORDER > 1 {
                logarithms[..system.n].copy_from_slice(coefficient);
                logarithms[system.n] = Cx::zero();
                for (k, &[a, b]) in system.chain.products.iter().enumerate() {
                    logarithms[system.n + 1 + k] = logarithms[a as usize] + logarithms[b as usize];
                }
            }
            let time = self.t.times(R::splat(-system.inverse_factorials[ORDER - 1].full));
            let mut first = 0;
            for (value, &length) in coefficient.iter_mut().zip(&system.lengths) {
                let mut sum = Cx::zero();
                for k in first..first + length {
                    let (term, series) = (self.terms[k], &mut self.series[k]);
                    if ORDER > 1 {
                        let logarithm = logarithms[system.chain.slots[k] as usize];
                        let [own, exponent] = &mut series[ORDER - 2];
                        *own = own.plus_product(logarithm, term);
                        *exponent = exponent.plus_scaled(logarithm, R::splat((ORDER - 1) as f64));
                    }
                    let decay = self.rates[k].times(time);
                    let mut next = Accumulator::new(term.scaled(decay));
                    for m in 1..ORDER {
                        next.add(series[m - 1][1], series[ORDER - m - 1][0]);
                    }
                    let next = next.total().scaled(R::splat(1.0 / ORDER as f64));
                    if let Some(slot) = series.get_mut(ORDER - 1) {
                        *slot = [next, Cx::real(decay)];
                    }
                    sum = sum + next;
                }
                (*value, first) = (sum, first + length);
            }
        });
    }
}
