//! The trace test (Sommese, Verschelde and Wampler), in its local form (Brake, Hauenstein and Liddell).
//!
//! As a slice moves in parallel, the sum of a set of its points on a variety moves linearly exactly when they are all
//! the points of a union of components. So their higher derivatives add up to zero, which takes no tracking to see.
//!
//! A sum is zero only if it is within its noise in the finer of two arithmetics, where the coarser one measures the
//! noise. A badly scaled curve is very nearly a union of simpler ones, and their sums are small but do not shrink.

use std::sync::Arc;

use num_complex::Complex64;
use rayon::prelude::*;

use super::germ::{Arithmetic, Derivatives, Expansion, Germ, N_DERIVATIVES, Start};
use super::newton::scales_of;
use crate::Control;
use crate::arithmetic::{Cx, DOUBLE_LANES, Finest, Real, Wide};
use crate::circuit::Tape;
use crate::endgame::Estimate;

/// The noise in one arithmetic predicts that in another within this factor.
const NOISE_MARGIN: f64 = 1e8;

/// In doubles, a sum this small beside its terms passes for zero.
const SCREENING: f64 = 1e-9;

/// The pairs of arithmetics, which give 60, 150 and 287 digits, and the least trace that each tells from zero. Only the
/// last serves points that are not tame.
pub const RUNGS: [([Arithmetic; 2], f64); 3] = [
    ([Arithmetic::DoubleDouble, Arithmetic::QuadDouble], 1e-46),
    ([Arithmetic::QuadDouble, Arithmetic::Bits512], 1e-135),
    ([Arithmetic::Bits512, Arithmetic::Finest], 1e-270),
];

/// The Taylor coefficients of a generic coordinate, summed over a set of points.
#[derive(Clone)]
pub struct Trace {
    value: Derivatives,
    noise: [f64; N_DERIVATIVES],
    /// How the value changes with each variant of a rounded system, times the margin.
    changes: Vec<Derivatives>,
}

impl Trace {
    pub fn total<'a>(traces: impl IntoIterator<Item = &'a Self>) -> Self {
        let zero = Self { value: [Cx::zero(); N_DERIVATIVES], noise: [0.0; N_DERIVATIVES], changes: Vec::new() };
        traces.into_iter().fold(zero, |sum, trace| sum.plus(trace))
    }

    pub fn plus(&self, other: &Self) -> Self {
        fn sum(a: &Derivatives, b: &Derivatives) -> Derivatives {
            std::array::from_fn(|k| a[k] + b[k])
        }
        let changes = match self.changes.is_empty() {
            true => other.changes.clone(),
            false => self.changes.iter().zip(&other.changes).map(|(a, b)| sum(a, b)).collect(),
        };
        Self {
            value: sum(&self.value, &other.value),
            noise: std::array::from_fn(|k| self.noise[k] + other.noise[k]),
            changes,
        }
    }

    /// The trace test.
    pub fn is_linear(&self) -> bool {
        (0..N_DERIVATIVES).all(|k| self.value[k].size() <= self.tolerance(k))
    }

    /// How far the first sum is from passing the test. Adding a point brings it closer by at most that one's `reach`.
    pub fn excess(&self) -> f64 {
        self.value[0].size() - self.tolerance(0)
    }

    pub fn reach(&self) -> f64 {
        self.value[0].size() + self.tolerance(0)
    }

    fn tolerance(&self, k: usize) -> f64 {
        self.noise[k] + self.changes.iter().map(|change| change[k].size()).fold(0.0, f64::max)
    }
}

/// A square system whose last slice, or all slices, move linearly with t from where its points are at t = 0.
pub struct TraceTest<'a> {
    pub tape: &'a Arc<Tape>,
    /// The same for each variant of a rounded system.
    pub variants: &'a [Arc<Tape>],
    pub margin: f64,
    pub parameters: &'a Wide,
    /// Only this many of the first coordinates move linearly in sum.
    pub visible: usize,
    pub control: &'a Control,
}

impl TraceTest<'_> {
    /// Whether these points are all those of some components, as far as a lost path could change that.
    pub fn passes(&self, points: &[&Estimate], tame: bool) -> bool {
        self.passes_in_doubles(points)
            || tame && self.is_small(points, Arithmetic::DoubleDouble)
            || self.passes_in_full(points, tame)
    }

    pub fn passes_in_full(&self, points: &[&Estimate], tame: bool) -> bool {
        self.traces(points, if tame { 0 } else { RUNGS.len() - 1 }).is_some_and(|all| Trace::total(&all).is_linear())
    }

    /// Whether the sum over all these points is zero in doubles, which is enough to show that none of any weight is
    /// missing.
    pub fn passes_in_doubles(&self, points: &[&Estimate]) -> bool {
        self.is_small(points, Arithmetic::Double)
    }

    fn is_small(&self, points: &[&Estimate], arithmetic: Arithmetic) -> bool {
        let germs = |chunk: &[&Estimate]| self.expansion(self.tape, false).of(&starts(chunk), arithmetic);
        let all: Option<Vec<Germ>> = points.par_chunks(8 * DOUBLE_LANES).flat_map_iter(germs).collect();
        let add = |(sum, size): (Complex64, f64), germ: &Germ| (sum + germ.derivatives[0].rounded(), size + germ.size);
        all.map(|all| all.iter().fold((Complex64::ZERO, 0.0), add))
            .is_some_and(|(sum, size)| sum.norm() <= SCREENING * size)
    }

    /// The trace of each point on this one of the [`RUNGS`], or failing that on the last. `None` if one is singular.
    pub fn traces(&self, points: &[&Estimate], rung: usize) -> Option<Vec<Trace>> {
        let of_chunk = |chunk: &[&Estimate]| {
            let finest = RUNGS.len() - 1;
            let finely = |point: &Estimate| (rung < finest).then(|| self.traces_in(&[point], finest).pop()?)?;
            let traces = self.traces_in(chunk, rung);
            Vec::from_iter(traces.into_iter().zip(chunk).map(|(trace, point)| trace.or_else(|| finely(point))))
        };
        points.par_chunks(if rung == 0 { DOUBLE_LANES } else { 1 }).flat_map_iter(of_chunk).collect()
    }

    fn expansion<'t>(&'t self, tape: &'t Arc<Tape>, is_tame: bool) -> Expansion<'t> {
        Expansion { tape, parameters: self.parameters, visible: self.visible, is_tame, control: self.control }
    }

    fn traces_in(&self, points: &[&Estimate], rung: usize) -> Vec<Option<Trace>> {
        let ([coarser, finer], _) = RUNGS[rung];
        let (is_tame, mut starts) = (finer != Arithmetic::Finest, starts(points));
        let [coarse, fine] = [coarser, finer].map(|arithmetic| {
            let germs = self.expansion(self.tape, is_tame).of(&starts, arithmetic);
            for (start, germ) in starts.iter_mut().zip(&germs) {
                germ.iter().for_each(|germ| start.x.clone_from(&germ.x));
            }
            germs
        });
        let moved: Vec<_> =
            self.variants.iter().map(|variant| self.expansion(variant, is_tame).of(&starts, finer)).collect();
        let trace = |point: usize| {
            let (coarse, value) = (coarse[point].as_ref()?, fine[point].as_ref()?.derivatives);
            let noise = |k: usize| {
                let measured = (value[k] - coarse.derivatives[k]).size() / coarser.epsilon();
                NOISE_MARGIN * finer.epsilon() * (measured + coarse.size + value[k].size())
            };
            let change = |germs: &Vec<Option<Germ>>| {
                let moved = germs[point].as_ref()?.derivatives;
                Some(std::array::from_fn(|k| (moved[k] - value[k]).scaled(Finest::of(self.margin))))
            };
            Some(Trace {
                value,
                noise: std::array::from_fn(noise),
                changes: moved.iter().map(change).collect::<Option<_>>()?,
            })
        };
        (0..points.len()).map(trace).collect()
    }
}

fn starts(points: &[&Estimate]) -> Vec<Start> {
    points.iter().map(|point| Start { x: point.x.clone(), scales: scales_of(point) }).collect()
}
