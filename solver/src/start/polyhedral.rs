//! The polyhedral start system: the target with a random change of each coefficient, solved from the mixed cells.
//!
//! It is solved with the slack variables, since they make the mixed volume lower. Its slices and multipliers are the
//! target's own, which are random already, so the homotopy to the target needs no slacks.

use std::sync::Arc;

use nalgebra::{DMatrix, DVector};
use num_complex::{Complex32, Complex64};
use rayon::prelude::*;

use super::roots::{Roots, principal, rounded};
use super::{Target, unit_vector};
use crate::algebra::Number;
use crate::arithmetic::{Precision, Wide};
use crate::circuit::Tape;
use crate::continuation::Homotopy;
use crate::counting::{MixedCell, Subdivision, Support, mixed_cells, stable_constants, too_large};
use crate::random::Random;
use crate::tracking::{Goal, Path, Status, Toric, Tracker};
use crate::{Control, Error};

/// The distance of the start system's coefficients from the target's, whose largest are about 1. The paths from the
/// cells are hardly longer than to a wholly random system, and those to the target are then a fraction as long.
const NEAR: f64 = 0.2;

/// At the start of a path, the largest term outside its cell has been weighted by e to minus this.
const HEAD_START: f64 = 9.0;

/// Paths carry a rate for each term, so they are made and tracked in lots of this many. The lots of a block are shared.
const LOT: usize = 1024;
const BLOCK: usize = 128 * LOT;

/// The last correction of a root at the first try, which singles can reach, and at later ones, which they cannot.
const TOLERANCES: [f64; 2] = [1e-4, 1e-6];

/// Two roots may be the same within this many times the larger of their tolerances.
const MARGIN: f64 = 20.0;

/// How often new coefficients are drawn when paths are lost even with care.
const ATTEMPTS: usize = 3;

pub struct Cells {
    /// Each row has the target's terms, then its slacks, then a constant if it needs one. The slices follow the rows.
    supports: Vec<Support>,
    subdivision: Subdivision,
}

/// A term as a cell sees it.
struct Term {
    /// How far its lifted point is above the cell.
    height: f64,
    /// The logarithms of its coefficient's modulus, and of its own over the cell's at the cell's roots.
    size: f64,
    excess: f64,
}

impl Cells {
    /// `None` if the work exceeds the budget.
    pub fn new(target: &Target, random: &mut Random, budget: u64, control: &Control) -> Result<Option<Self>, Error> {
        let (n, size) = (target.rows.len(), target.rows.len() + target.level);
        let row = |terms: &Vec<(Vec<u32>, Complex64)>| {
            let padded = terms.iter().map(|(point, _)| [point, &vec![0; target.level][..]].concat());
            padded.chain((n..size).map(|slack| unit_vector(size, slack))).collect()
        };
        let slice = |slack: usize| (0..n).chain([size, slack]).map(|k| unit_vector(size, k)).collect();
        let mut supports: Vec<Support> = target.terms.iter().map(row).chain((n..size).map(slice)).collect();
        let mut nonzero = target.embedding.model.system.nonzero_unknowns();
        nonzero.resize(size, false);
        for (needed, support) in stable_constants(&supports, &nonzero).into_iter().zip(&mut supports) {
            support.extend(needed.then(|| vec![0; size]));
        }
        Ok(mixed_cells(&supports, random.integer(), budget, control)?.map(|subdivision| Self { supports, subdivision }))
    }

    pub fn volume(&self) -> u128 {
        self.subdivision.volume()
    }

    /// Only the first start system for a target is near it, so that another has truly other paths.
    pub fn homotopy(
        &self,
        mut target: Target,
        is_first: bool,
        random: &mut Random,
        control: &Control,
    ) -> Result<Homotopy, Error> {
        let n = target.rows.len();
        let mut attempts = (1..=ATTEMPTS).map(|attempt| {
            let distance = if is_first && attempt == 1 { NEAR } else { 1.0 };
            let coefficients = self.coefficients(&target, distance, random);
            let toric = Toric::new(&self.supports, &coefficients);
            let roots = self.solve(&toric, &coefficients, n, Some(target.level), control)?;
            let is_last = attempt == ATTEMPTS || !(0..roots.len()).any(|root| roots.is_lost(root));
            Ok(is_last.then_some((distance, coefficients, toric, roots)))
        });
        let (distance, coefficients, toric, roots) =
            attempts.find_map(Result::transpose).unwrap_or(Err(Error::Interrupted))?;
        // The homotopy is the target plus t times the difference, so the target keeps the form it was written in.
        let graph = &mut target.graph;
        let (unknowns, t) = (graph.inputs(n), graph.input(n));
        let mut rows = Vec::new();
        for (row, terms) in target.terms.iter().enumerate() {
            let mut differences = Vec::new();
            for (k, (point, coefficient)) in self.supports[row].iter().zip(&coefficients[row]).enumerate() {
                if point[n..].iter().all(|&exponent| exponent == 0) {
                    let difference = coefficient - terms.get(k).map_or(Complex64::ZERO, |&(_, own)| own);
                    let monomial = graph.powers(unknowns.iter().zip(point.iter().copied()));
                    differences.push(monomial.scaled(&Number::from_complex64(difference)));
                }
            }
            let difference = graph.sum(differences);
            let change = graph.product(&t, &difference);
            rows.push(graph.sum([target.rows[row].clone(), change]));
        }
        let start = move |roots: &Roots, root: usize| Some(Wide::new(toric.unknowns(roots.get(root)?)));
        let homotopy = Homotopy::new(Tape::new(graph, &rows, n, 0), roots.len(), move |root| start(&roots, root));
        Ok(homotopy.with_distance(distance))
    }

    /// Each is this far from the target's, and not near zero. At a distance of 1 they ignore the target.
    fn coefficients(&self, target: &Target, distance: f64, random: &mut Random) -> Vec<Vec<Complex64>> {
        let embedding = target.embedding;
        let mut all: Vec<Vec<Complex64>> = Vec::new();
        for (row, terms) in target.terms.iter().enumerate() {
            let near = |k: usize| {
                let own = terms.get(k).filter(|_| distance < 1.0).map_or(Complex64::ZERO, |&(_, own)| own);
                let mut drawn = std::iter::repeat_with(|| own + random.phase() * distance);
                drawn.find(|coefficient| coefficient.norm() >= 0.5 * distance).expect("the draws do not end")
            };
            let mut coefficients: Vec<_> = (0..self.supports[row].len()).map(near).collect();
            for slack in 0..target.level {
                coefficients[terms.len() + slack] = embedding.multiplier(slack, row).to_complex64();
            }
            all.push(coefficients);
        }
        for slice in &embedding.slices[..target.level] {
            let scaled = embedding.model.scaled_slice(slice);
            all.push(scaled.iter().map(Number::to_complex64).chain([Complex64::ONE]).collect());
        }
        all
    }

    /// The first n coordinates of each root. All roots are distinct, so it shows where a path was lost.
    fn solve(
        &self,
        toric: &Arc<Toric>,
        coefficients: &[Vec<Complex64>],
        n: usize,
        level: Option<usize>,
        control: &Control,
    ) -> Result<Roots, Error> {
        let (cells, count, alone) = (&self.subdivision.cells, self.volume() as usize, control.unshared());
        let tracker = Tracker::new(&alone, "start system", level, count);
        let (mut roots, mut is_pending, mut is_rough) = (Roots::new(count, n), vec![true; count], vec![true; count]);
        for care in 0..3 {
            let tolerance = TOLERANCES[usize::from(care > 0)];
            let goal = Goal { care, tolerance, highest_precision: Precision::Double, ..Goal::REACH };
            let all = cells.iter().flat_map(|cell| (0..cell.volume).map(move |root| (cell, root))).zip(0..);
            let mut pending = all.filter(|&(_, number): &(_, usize)| is_pending[number]).peekable();
            while pending.peek().is_some() {
                let (block, numbers): (Vec<(&MixedCell, u64)>, Vec<usize>) = pending.by_ref().take(BLOCK).unzip();
                let of_cell = |same_cell: &[(&MixedCell, u64)]| {
                    let indices = same_cell.iter().map(|&(_, root)| root);
                    self.paths(same_cell[0].0, indices, coefficients, HEAD_START * f64::from(care + 1))
                };
                let lots: Vec<_> = block.chunks(LOT).collect();
                let of_lot = |lot: usize| -> Option<Vec<Option<Vec<Complex32>>>> {
                    let by_cell = lots[lot].par_chunk_by(|a, b| std::ptr::eq(a.0, b.0)).map(of_cell);
                    let mut by_cell: Vec<Vec<Path>> = by_cell.collect::<Result<_, Error>>().ok()?;
                    tracker.track_each(toric, by_cell.iter_mut().flatten().collect(), &goal);
                    let end = |path: &Path| (path.status == Status::Arrived).then(|| rounded(&path.x.leading()[..n]));
                    Some(by_cell.iter().flatten().map(end).collect())
                };
                let ends = control.share(lots.len(), of_lot);
                control.check()?;
                let ends: Vec<_> =
                    ends.into_iter().map(Option::flatten).collect::<Option<_>>().ok_or_else(too_large)?;
                for (end, number) in ends.into_iter().flatten().zip(numbers) {
                    is_rough[number] = care == 0;
                    match end {
                        Some(logarithms) => roots.set(number, &logarithms),
                        None => roots.lose(number),
                    }
                }
            }
            is_pending.fill(false);
            let [wide, narrow] = TOLERANCES.map(|tolerance| (MARGIN * tolerance) as f32);
            let mut repeats = roots.repeats(wide);
            repeats.retain(|&[a, b]| is_rough[a] || is_rough[b] || roots.are_close([a, b], narrow));
            for [first, repeat] in repeats {
                is_pending[first] = true;
                roots.lose(repeat);
            }
            is_pending.iter_mut().enumerate().for_each(|(root, is_pending)| *is_pending |= roots.is_lost(root));
            if !is_pending.contains(&true) {
                break;
            }
        }
        Ok(roots)
    }

    fn terms(&self, cell: &MixedCell, coefficients: &[Vec<Complex64>]) -> Vec<Term> {
        let (n, edges) = (self.supports.len(), &cell.edges);
        let size = |row: usize, k: usize| 0.5 * coefficients[row][k].norm_sqr().ln();
        let apart = |row: usize, k: usize| {
            let pairs = self.supports[row][k].iter().zip(&self.supports[row][edges[row][0]]);
            pairs.map(|(&a, &b)| f64::from(a) - f64::from(b))
        };
        let exponents = DMatrix::from_row_iterator(n, n, (0..n).flat_map(|row| apart(row, edges[row][1])));
        let ratios = DVector::from_fn(n, |row, _| size(row, edges[row][0]) - size(row, edges[row][1]));
        let moduli = exponents.lu().solve(&ratios).unwrap_or_else(|| DVector::zeros(n));
        let mut terms = Vec::new();
        for (row, (lifting, edge)) in self.subdivision.lifting.iter().zip(edges).enumerate() {
            let of_edge = size(row, edge[0]);
            terms.extend((0..lifting.len()).map(|k| {
                let along = |vector: &[f64]| apart(row, k).zip(vector).map(|(a, b)| a * b).sum::<f64>();
                let (size, height) = (size(row, k), along(&cell.normal) + (lifting[k] - lifting[edge[0]]) as f64);
                let height = if edge.contains(&k) { 0.0 } else { height.max(1e-3) };
                Term { height, size, excess: size - of_edge + along(moduli.as_slice()) }
            }));
        }
        terms
    }

    /// The paths from these roots of a cell's binomial system.
    fn paths(
        &self,
        cell: &MixedCell,
        roots: impl Iterator<Item = u64>,
        coefficients: &[Vec<Complex64>],
        head_start: f64,
    ) -> Result<Vec<Path>, Error> {
        let terms = self.terms(cell, coefficients);
        let outside = terms.iter().filter(|term| term.height > 0.0);
        let scale = outside.map(|term| (head_start + term.excess).max(1.0) / term.height).fold(0.0, f64::max);
        // By this t even the fastest term changes slowly, so log t is a good parameter all the way.
        let end = (4.0 / (scale * terms.iter().map(|term| term.height).fold(0.0, f64::max))).min(0.25);
        // The second part only rescales unknowns and equations as t goes, so that the cell's roots start on the unit torus.
        let rates = terms.iter().map(|term| scale * term.height + (term.size - term.excess) / (1.0 - end));
        let parameters = Arc::new(Wide::new(rates.chain([end]).map(Complex64::from).collect()));
        let angles: Vec<f64> = cell.edges.iter().zip(coefficients).map(|(&[a, b], c)| (-c[a] / c[b]).arg()).collect();
        let binomial = cell.binomial_roots(&self.supports, &angles)?;
        let path = |root: u64| {
            let y = binomial.angles(root).into_iter().map(|angle| Complex64::new(0.0, principal(angle))).collect();
            Path::new(Wide::new(y), 1.0, end, Arc::clone(&parameters))
        };
        Ok(roots.map(path).collect())
    }
}
