//! Tells zero from nonzero by computing three times: once as given, and twice with the point and the constants moved
//! by well over their errors (after Vignes' stochastic arithmetic).
//!
//! A true zero then changes by more than its own size, and anything else does not. This needs no threshold, so it does
//! not depend on scaling or on the order of vanishing.

use std::ops::{Add, Mul, Sub};
use std::sync::Arc;

use num_complex::Complex64;
use rand::rngs::Xoshiro256PlusPlus;
use rand::{RngExt, SeedableRng};

use super::elimination::eliminate;
use crate::Control;
use crate::algebra::Number;
use crate::arithmetic::{Cx, Scalar, Wide};
use crate::circuit::{Machine, Tape};
use crate::endgame::{Estimate, ZERO_MARGIN};

/// Constants move by this many units of rounding, enough to outweigh the rounding of a long computation.
const ARITHMETIC_MARGIN: f64 = 1e3;

#[derive(Clone, Copy)]
pub struct Fuzzy<S>(pub [Cx<S>; 3]);

impl<S: Scalar> Fuzzy<S> {
    pub fn exact(value: Cx<S>) -> Self {
        Self([value; 3])
    }

    #[inline(always)]
    pub fn size(&self) -> f64 {
        self.0[0].size()
    }

    #[inline(always)]
    pub fn spread(&self) -> f64 {
        (self.0[1] - self.0[0]).size().max((self.0[2] - self.0[0]).size())
    }

    /// An overflow counts as nonzero.
    pub fn is_zero(&self) -> bool {
        self.size() <= self.spread() && self.size().is_finite()
    }

    pub fn reciprocal(self) -> Self {
        Self(self.0.map(Cx::reciprocal))
    }
}

macro_rules! elementwise {
    ($($name:ident $method:ident),*) => {$(
        impl<S: Scalar> $name for Fuzzy<S> {
            type Output = Self;
            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                let (Self([a, b, c]), Self([x, y, z])) = (self, other);
                Self([a.$method(x), b.$method(y), c.$method(z)])
            }
        }
    )*};
}
elementwise!(Add add, Sub sub, Mul mul);

/// The source of the moves. They are the same in every run, since only their size matters.
#[derive(Clone)]
pub struct Jitter {
    random: Xoshiro256PlusPlus,
    /// Rounded coefficients move by this many times their rounding.
    fuzz: f64,
}

impl Jitter {
    pub fn new(fuzz: f64) -> Self {
        Self { random: Xoshiro256PlusPlus::seed_from_u64(0), fuzz }
    }

    pub fn direction(&mut self) -> Complex64 {
        let [re, im] = [(); 2].map(|()| self.random.random::<f64>() - 0.5);
        Complex64::new(re + 0.25f64.copysign(re), im + 0.25f64.copysign(im))
    }

    fn relative<S: Scalar>(&mut self, rounding: f64) -> Complex64 {
        self.direction() * (ARITHMETIC_MARGIN * S::epsilon() + self.fuzz * rounding)
    }

    /// Adds the uncertainty of arithmetic to a value, and this much relative rounding.
    pub fn blur<S: Scalar>(&mut self, mut value: Fuzzy<S>, rounding: f64) -> Fuzzy<S> {
        for copy in &mut value.0[1..] {
            *copy = copy.plus_product(*copy, Cx::of(self.relative::<S>(rounding)));
        }
        value
    }

    pub fn number<S: Scalar>(&mut self, number: &Number) -> Fuzzy<S> {
        self.blur(Fuzzy::exact(Cx::from_number(number)), number.rounding())
    }

    pub fn point<S: Scalar>(&mut self, point: &Estimate) -> Vec<Fuzzy<S>> {
        let coordinate = |(x, &error): (Cx<S>, &f64)| {
            let moved = |jitter: &mut Self| x + Cx::of(jitter.direction() * ZERO_MARGIN * error);
            let value = Fuzzy([x, moved(self), moved(self)]);
            self.blur(value, 0.0)
        };
        point.x.to_scalars().into_iter().zip(&point.error).map(coordinate).collect()
    }
}

/// A tape, run in fuzzy arithmetic.
pub struct FuzzyMachine<S: Scalar> {
    pub machines: [Machine<S>; 3],
    jitter: Jitter,
    first_jitter: Jitter,
}

impl<S: Scalar> FuzzyMachine<S> {
    pub fn new(tape: &Arc<Tape>, fuzz: f64) -> Self {
        let mut jitter = Jitter::new(fuzz);
        let mut moved = || Machine::perturbed(tape, |rounding| jitter.relative::<S>(rounding));
        Self { machines: [Machine::new(tape), moved(), moved()], first_jitter: jitter.clone(), jitter }
    }

    /// Starts the moves over, so that a result does not depend on what the machine was used for before.
    pub fn anew(&mut self) -> &mut Self {
        self.jitter = self.first_jitter.clone();
        self
    }

    /// Sets the tape's parameters, which have no error but that of the arithmetic.
    pub fn at(&mut self, parameters: &Wide) -> &mut Self {
        for k in 0..parameters.len() {
            let value = self.jitter.blur(Fuzzy::exact(parameters.coordinate(k)), 0.0);
            for (machine, copy) in self.machines.iter_mut().zip(value.0) {
                *machine.input(machine.tape().n_unknowns + 1 + k, 0) = copy;
            }
        }
        self
    }

    /// The outputs at the point.
    pub fn values(&mut self, point: &Estimate) -> Vec<Fuzzy<S>> {
        self.run(point, Machine::evaluate_values)
    }

    /// The same, which leaves the Jacobian ready too.
    pub fn evaluate(&mut self, point: &Estimate) -> Vec<Fuzzy<S>> {
        self.run(point, Machine::evaluate)
    }

    fn run(&mut self, point: &Estimate, evaluate: fn(&mut Machine<S>, &[Cx<S>])) -> Vec<Fuzzy<S>> {
        let x = self.jitter.point::<S>(point);
        for (copy, machine) in self.machines.iter_mut().enumerate() {
            evaluate(machine, &x.iter().map(|coordinate| coordinate.0[copy]).collect::<Vec<_>>());
        }
        let output = |row: usize| Fuzzy(self.machines.each_ref().map(|machine| machine.output(row, 0)));
        (0..self.machines[0].tape().n_outputs).map(output).collect()
    }

    /// The rank of the Jacobian at the point.
    pub fn rank_at(&mut self, point: &Estimate, control: &Control) -> usize {
        self.evaluate(point);
        eliminate(&mut self.jacobian(), 0, control).len()
    }

    /// The rows of the Jacobian at the last point.
    pub fn jacobian(&mut self) -> Vec<Vec<Fuzzy<S>>> {
        let n = self.machines[0].tape().n_unknowns;
        let copies = self.machines.each_mut().map(|machine| &*machine.jacobian());
        let entries: Vec<_> =
            (0..copies[0].len()).map(|k| self.jitter.blur(Fuzzy(copies.map(|copy| copy[k])), 0.0)).collect();
        entries.chunks(n).map(<[_]>::to_vec).collect()
    }
}
