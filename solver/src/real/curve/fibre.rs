//! All sheets over one value of s, and what their series say about where they meet.
//!
//! Let u be a generic complex linear function. The discriminant, the product of `(u[i] - u[j])²` over all pairs of sheets,
//! is a polynomial in s, and its real roots are the critical values. The series of its logarithm gives the sums of the
//! negative powers of the distances to all its roots, so the nearest root shows its place and its multiplicity.

use num_complex::Complex64;
use rayon::prelude::*;

use super::cover::{Cover, Move, Position, Route, precision_for};
use crate::arithmetic::{BigFloat, Cx, DoubleDouble, Fine, Precision, Scalar, Wide};
use crate::endgame::Estimate;
use crate::local::{Linearisation, machine_at};
use crate::random::scattered;
use crate::tracking::Path;

/// The order of the series.
const ORDER: usize = 6;

/// A sheet's error is at most this share of its distance to the nearest other.
pub const SHARPNESS: f64 = 1e-9;

/// The spread of a cluster changes its count by about 15 times its misfit for each root. Below this, that is no whole one.
const COUNTABLE: f64 = 0.01;

/// An error is believed to be at most this many times its estimate.
const ERROR_MARGIN: f64 = 1e4;

/// Newton's method gets this many corrections, which is enough to go from doubles to 512 bits twice over.
const CORRECTIONS: usize = 10;

#[derive(Clone)]
pub struct Sheet {
    pub x: Wide,
    /// The change of x for one unit of s.
    pub slope: Wide,
    /// The series of u.
    series: Wide,
    /// How far the point moves if the equations change by 1, or are evaluated with a relative error of 1.
    condition: f64,
    pub error: f64,
    /// How far the rounding of the coefficients can move it.
    pub blur: f64,
    /// These keep the rows within the range of doubles.
    weights: Vec<f64>,
}

/// A point from which Newton's method finds a sheet, with the weights of its rows nearby.
pub struct Start<'a> {
    pub x: Wide,
    pub precision: Precision,
    pub weights: &'a [f64],
}

#[derive(Clone)]
pub struct Pair {
    pub sheets: [usize; 2],
    /// The difference of their values of u.
    pub gap: Complex64,
    /// Where the gap is a product of factors `(r - s)^α`, entry k is the sum of `α / r^(k+1)`, with r in units from here.
    moments: [Complex64; ORDER],
}

#[derive(Clone)]
pub struct Fibre {
    pub at: Position,
    /// The step of s that the series are in. Its sign is the direction of the scan.
    pub unit: f64,
    pub sheets: Vec<Sheet>,
    pub pairs: Vec<Pair>,
    /// After a leap, the most that each sheet's level can have fallen, as a power of its factor.
    pub steepness: Vec<f64>,
    pub n_visible: usize,
}

/// The roots of the discriminant that are nearest, seen as one.
#[derive(Clone, Copy)]
pub struct Cluster {
    /// In units from here.
    pub place: Complex64,
    pub multiplicity: usize,
    /// How far the series are from those of one such root alone, as a share of its distance.
    pub misfit: f64,
    /// About how many times further away the next root is.
    pub clearance: f64,
}

impl Pair {
    /// The power of the distance from this place that the gap goes as.
    pub fn exponent(&self, place: Complex64) -> f64 {
        (self.moments[0] * place).re
    }

    /// The gap so many units on, as a multiple of this one.
    pub fn predicted(&self, step: f64) -> Complex64 {
        let term = |sum: Complex64, (k, moment): (usize, &Complex64)| (sum - moment / (k + 1) as f64) * step;
        self.moments.iter().enumerate().rev().fold(Complex64::ZERO, term).exp()
    }

    pub fn ratio_to(&self, earlier: &Self) -> Complex64 {
        quotient(self.gap, earlier.gap)
    }
}

impl Fibre {
    /// Each point is taken to as many digits as part it from the others. `None` if there are not enough.
    pub fn new(cover: &Cover, at: Position, unit: f64, mut points: Vec<Start>) -> Option<Self> {
        let route = Route::from(at, unit);
        let mut sheets: Vec<Option<Sheet>> = vec![None; points.len()];
        loop {
            let fill = |(k, slot): (usize, &mut Option<Sheet>)| {
                let expand = match points[k].precision {
                    Precision::Double => expand::<f64>,
                    Precision::DoubleDouble => expand::<DoubleDouble<f64>>,
                    Precision::TripleDouble | Precision::QuadDouble => expand::<Fine>,
                    Precision::Bits512 => expand::<BigFloat<8>>,
                };
                slot.get_or_insert_with(|| expand(cover, k, &points[k], &route));
            };
            sheets.par_iter_mut().enumerate().with_min_len(16).for_each(fill);
            let all: Vec<&Sheet> = sheets.iter().flatten().collect();
            let is_sharp = |&k: &usize| {
                let gap = |other: &Sheet| all[k].series.difference(&other.series, 0).l1_norm();
                let others = all.iter().enumerate().filter(|&(j, _)| j != k).map(|(_, other)| gap(other));
                all[k].error <= SHARPNESS * others.fold(1.0 + size(all[k].x.leading()), f64::min)
            };
            let blunt: Vec<usize> = (0..all.len()).filter(|k| !is_sharp(k)).collect();
            if blunt.is_empty() {
                break;
            }
            for k in blunt {
                (points[k].precision, sheets[k]) = (points[k].precision.higher()?, None);
            }
        }
        let sheets: Vec<Sheet> = sheets.into_iter().flatten().collect();
        let pairs = (0..sheets.len()).flat_map(|j| (0..j).map(move |i| [i, j])).map(|own| pair(&sheets, own)).collect();
        let fibre = Self { at, unit, sheets, pairs, steepness: Vec::new(), n_visible: cover.model.n_visible() };
        fibre.pairs.iter().flat_map(|pair| pair.moments).all(|moment| moment.is_finite()).then_some(fibre)
    }

    /// The fibre at the end of a route. `worsening` tells by what factor each sheet's [level](Self::level) will fall.
    pub fn moved(&self, cover: &Cover, route: Route, unit: f64, worsening: &[f64], care: u8) -> Option<Self> {
        let levels = self.levels();
        let growth = |sheet: &Sheet| {
            let grows = |&(distance, _): &(f64, _)| {
                size(sheet.slope.leading()) * distance >= 0.5 * size(sheet.x.leading()) * self.unit.abs()
            };
            route.growth().filter(grows).map(|(_, factor)| factor)
        };
        let trip = |k: usize| {
            let sheet @ Sheet { x, weights, .. } = &self.sheets[k];
            let needed = SHARPNESS * levels[k] * worsening.get(k).map_or(1.0, |&factor: &f64| factor.min(1.0));
            let parameters = route.parameters(growth(sheet).is_some(), weights, cover.model.n);
            Move { sheet: k, x, parameters, precision: precision_for(needed) }
        };
        let paths = cover.carry((0..self.sheets.len()).map(trip).collect(), care);
        let mut starts = Vec::new();
        for (path, sheet) in paths.into_iter().zip(&self.sheets) {
            let Path { mut x, precision, .. } = path?;
            if let Some(factor) = growth(sheet) {
                x = Wide::from_scalars(&Vec::from_iter(x.to_scalars().into_iter().map(|x| x.scaled(factor))));
            }
            starts.push(Start { x, precision, weights: &sheet.weights });
        }
        Self::new(cover, route.to, unit, starts)
    }

    /// The change of the equations that would bring two sheets together here.
    pub fn level(&self, pair: &Pair) -> f64 {
        pair.gap.l1_norm() / pair.sheets.iter().map(|&k| self.sheets[k].condition).fold(0.0, f64::max)
    }

    pub fn levels(&self) -> Vec<f64> {
        let mut levels = vec![1f64; self.sheets.len()];
        for pair in &self.pairs {
            pair.sheets.iter().for_each(|&k| levels[k] = levels[k].min(pair.gap.l1_norm() / self.sheets[k].condition));
        }
        levels
    }

    /// Whether the rounding of the coefficients could bring the two together.
    pub fn is_blurred(&self, pair: &Pair) -> bool {
        let [a, b] = pair.sheets.map(|k| &self.sheets[k]);
        a.blur + b.blur > 0.0
            && (0..self.n_visible).map(|k| a.x.difference(&b.x, k).l1_norm()).sum::<f64>() <= a.blur + b.blur
    }

    /// No two sheets meet within about this many units.
    pub fn radius(&self) -> f64 {
        let largest = |k: usize| self.pairs.iter().map(|pair| pair.moments[k].l1_norm()).fold(0.0, f64::max);
        (0..ORDER).map(|k| largest(k).powf(-1.0 / (k + 1) as f64)).fold(f64::INFINITY, f64::min)
    }

    /// `None` unless one cluster stands out.
    pub fn cluster(&self) -> Option<Cluster> {
        let sums: [Complex64; ORDER] =
            std::array::from_fn(|k| self.pairs.iter().map(|pair| 2.0 * pair.moments[k]).sum());
        let [coarse, place] = [ORDER - 3, ORDER - 2].map(|k| quotient(sums[k], sums[k + 1]));
        let count = |k: usize| sums[k] * place.powi(k as i32 + 1);
        let multiplicity = count(ORDER - 1).re.round();
        let excess = |k: usize| (count(k) - multiplicity).norm();
        let misfit = (quotient(coarse, place) - 1.0).norm().max(excess(ORDER - 1) / (ORDER as f64 * multiplicity));
        let clearance = excess(0).recip().min(excess(1).sqrt().recip());
        let is_counted = misfit * multiplicity <= COUNTABLE && (2..ORDER).all(|k| excess(k) < 0.25);
        (multiplicity >= 1.0 && is_counted).then_some(Cluster {
            place,
            multiplicity: multiplicity as usize,
            misfit,
            clearance,
        })
    }

    pub fn imaginary_size(&self, sheet: usize) -> f64 {
        self.sheets[sheet].x.leading()[..self.n_visible].iter().map(|x| x.im.abs()).sum()
    }

    /// The conjugate of a sheet is a sheet, and no other is as near as its error.
    pub fn is_real(&self, sheet: usize) -> bool {
        self.imaginary_size(sheet) <= ERROR_MARGIN * self.sheets[sheet].error + self.sheets[sheet].blur
    }

    pub fn estimate(&self, sheet: usize) -> Estimate {
        let Sheet { x, error, .. } = &self.sheets[sheet];
        Estimate { x: x.clone(), error: vec![*error; x.len()] }
    }

    /// The size of the largest term of any equation, roughly.
    pub fn magnitude(&self) -> f64 {
        let of = |sheet: &Sheet| size(sheet.x.leading()) / sheet.weights.iter().copied().fold(1.0, f64::min);
        self.sheets.iter().map(of).fold(0.0, f64::max)
    }
}

fn pair(all: &[Sheet], sheets: [usize; 2]) -> Pair {
    let difference = |k: usize| all[sheets[0]].series.difference(&all[sheets[1]].series, k);
    let gap = difference(0);
    let series: [Complex64; ORDER] = std::array::from_fn(|k| quotient(difference(k + 1), gap));
    // Newton's identities.
    let mut moments = [Complex64::ZERO; ORDER];
    for k in 0..ORDER {
        moments[k] = -(series[k] * (k + 1) as f64 + (0..k).map(|j| moments[j] * series[k - 1 - j]).sum::<Complex64>());
    }
    Pair { sheets, gap, moments }
}

/// Newton's method in one arithmetic, and the series where it ends. If it does not converge, the error says so.
fn expand<S: Scalar>(cover: &Cover, sheet: usize, start: &Start, route: &Route) -> Sheet {
    let (system, n, visible) = (cover.system_of(sheet), cover.model.n, cover.model.n_visible());
    let mut machine = machine_at::<S>(&system.tape, &route.parameters(false, start.weights, n)).with_order(ORDER);
    *machine.input(machine.tape().n_unknowns, 1) = Cx::one();
    let (rows, weight) = (Vec::from_iter(0..n), |row: usize| start.weights.get(row).copied().unwrap_or(1.0));
    let (mut x, scales) = (start.x.to_scalars::<S>(), start.x.weights().collect::<Vec<f64>>());
    let norm = |vector: &[Cx<S>]| vector[..visible].iter().map(|entry| entry.size()).sum::<f64>();
    let (mut previous, mut corrections) = (f64::INFINITY, 0);
    let (linear, condition) = loop {
        let linear = Linearisation::new(&mut machine, &rows, &x, &scales);
        let condition =
            norm(&x) + norm(&linear.solve((0..n).map(|row| Cx::of(scattered(row) * weight(row))).collect()));
        let change = linear.solve((0..n).map(|row| machine.output(row, 0)).collect());
        let (noise, is_stalled) = (norm(&change) / S::epsilon(), corrections > 2 && norm(&change) > 0.25 * previous);
        if noise <= 4.0 * condition || is_stalled || corrections == CORRECTIONS {
            break (linear, condition + noise);
        }
        x.iter_mut().zip(&change).for_each(|(x, &change)| *x = *x - change);
        (previous, corrections) = (norm(&change), corrections + 1);
    };
    let sizes = machine.jacobian().chunks(n).map(|row| row.iter().map(|entry| entry.size()).sum::<f64>());
    let weights = sizes.take(n - 1).enumerate().map(|(row, size)| weight(row) / size).collect();
    let u =
        |vector: &[Cx<S>]| (0..visible).fold(Cx::zero(), |sum, k| sum.plus_product(vector[k], Cx::of(scattered(k))));
    let (mut series, mut coefficient, mut slope) = (vec![u(&x)], vec![Cx::zero(); n], Wide::default());
    for order in 1..=ORDER {
        machine.expand(order, &coefficient);
        coefficient = linear.solve((0..n).map(|row| -machine.output(row, order)).collect());
        series.push(u(&coefficient));
        if order == 1 {
            slope = Wide::from_scalars(&coefficient);
        }
    }
    let values = |tape| {
        let mut machine = machine_at::<S>(tape, &Wide::default());
        machine.evaluate_values(&x);
        (0..n).map(|row| machine.output(row, 0).scaled(S::of(weight(row)))).collect::<Vec<_>>()
    };
    let drift = |variant| {
        norm(&linear.solve(values(variant).into_iter().zip(values(&system.written)).map(|(a, b)| a - b).collect()))
    };
    let blur = system.variants.iter().map(|variant| cover.model.margin() * drift(variant)).fold(0.0, f64::max);
    let (x, series) = (Wide::from_scalars(&x), Wide::from_scalars(&series));
    Sheet { x, slope, series, condition, error: condition * S::epsilon(), blur, weights }
}

pub fn size(vector: &[Complex64]) -> f64 {
    vector.iter().map(|entry| entry.l1_norm()).sum()
}

/// Division that squares nothing out of the range of doubles.
fn quotient(a: Complex64, b: Complex64) -> Complex64 {
    (a / b.l1_norm()) / (b / b.l1_norm())
}
