//! The unknowns that a picture of real points shows.

use std::array::from_fn;
use std::f64::consts::{PI, TAU};

use hsys_solver::algebra::{Declared, System};
use hsys_solver::{Error, Run, natural_sizes};

use crate::value::angle;

/// Unknowns whose sizes differ by no more than this factor are given one.
const ALIKE: f64 = 8.0;

pub struct Axes<'a, const N: usize>(pub [Declared<'a>; N]);

impl<'a, const N: usize> Axes<'a, N> {
    /// `chosen` are places among the declared unknowns.
    pub fn new(system: &'a System, chosen: [usize; N]) -> Self {
        let unknowns: Vec<Declared> = system.declared().collect();
        Self(chosen.map(|axis| unknowns[axis]))
    }

    pub fn names(&self) -> [String; N] {
        self.0.map(|axis| axis.name.into())
    }

    /// What counts as 1 on each axis, by the coefficients of a system that begins with these unknowns.
    pub fn units(&self, run: &Run) -> Result<[f64; N], Error> {
        let sizes = natural_sizes(run)?;
        let units = self.0.map(|axis| sizes[axis.index]);
        let are_alike = units.iter().all(|one| units.iter().all(|other| *one <= ALIKE * other));
        Ok(if are_alike { [units.iter().map(|unit| unit.powf(1.0 / N as f64)).product(); N] } else { units })
    }

    /// Two opposite corners of a box with these half sides. An angle gets its whole range.
    pub fn corners(&self, centre: [f64; N], halves: [f64; N]) -> [[f64; N]; 2] {
        [-1.0, 1.0].map(|side| from_fn(|k| if self.0[k].is_angle { side * PI } else { centre[k] + side * halves[k] }))
    }

    /// The coordinates of a point in all the solver's variables.
    pub fn project(&self, x: &[f64]) -> [f64; N] {
        self.0.map(|Declared { index, is_angle, .. }| match is_angle {
            true => angle(x[index].into(), x[index + 1].into()).re,
            false => x[index],
        })
    }

    /// How they change with a short step from that point.
    pub fn step(&self, x: &[f64], along: &[f64]) -> [f64; N] {
        self.0.map(|Declared { index: k, is_angle, .. }| match is_angle {
            true => x[k] * along[k + 1] - x[k + 1] * along[k],
            false => along[k],
        })
    }

    /// The ranges of the variables that hold a window. An angle is known by its cosine and its sine.
    pub fn frame(&self, window: [[f64; 2]; N]) -> Vec<(usize, [f64; 2])> {
        let ranges = |(axis, [low, high]): (&Declared, [f64; 2])| {
            // The extremes of a cosine are at the ends of the range, or at a multiple of π within it.
            let cosines = |shift: f64| {
                let inner = (-2..=2).map(|turns| shift + f64::from(turns) * PI).filter(|at| (low..high).contains(at));
                let values = inner.chain([low, high]).map(|at| (at - shift).cos());
                let margin = 0.05 * (high - low).min(TAU);
                [values.clone().fold(1.0, f64::min) - margin, values.fold(-1.0, f64::max) + margin]
            };
            match axis.is_angle {
                true => vec![(axis.index, cosines(0.0)), (axis.index + 1, cosines(PI / 2.0))],
                false => vec![(axis.index, [low, high])],
            }
        };
        self.0.iter().zip(window).flat_map(ranges).collect()
    }
}

/// How many units a point is from the origin.
pub fn remoteness<const N: usize>(point: &[f64; N], units: [f64; N]) -> f64 {
    point.iter().zip(units).map(|(x, unit)| (x / unit).powi(2)).sum::<f64>().sqrt()
}
