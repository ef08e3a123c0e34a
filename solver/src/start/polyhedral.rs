//! The polyhedral start system: the target's monomials with random coefficients, solved from the mixed cells.
//!
//! It is solved with the slack variables, since they make the mixed volume lower. Its slices and multipliers are the
//! target's own, which are random already, so the homotopy to the target needs no slacks.

use std::sync::Arc;

use num_complex::Complex64;
use rayon::prelude::*;

use super::roots::{Roots, principal};
use super::{Target, unit_vector};
use crate::algebra::Number;
use crate::arithmetic::{Precision, Wide};
use crate::circuit::Tape;
use crate::continuation::Homotopy;
use crate::counting::{MixedCell, Subdivision, Support, mixed_cells, stable_constants};
use crate::random::Random;
use crate::tracking::{Goal, Path, Status, Toric, Tracker};
use crate::{Control, Error};

/// At the start of a path, the largest term outside its cell has been weighted by e to minus this.
const HEAD_START: f64 = 9.0;

/// Each path carries a rate for each term, so only so many are started at a time.
const BLOCK: usize = 4096;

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

    pub fn homotopy(&self, mut target: Target, random: &mut Random, control: &Control) -> Result<Homotopy, Error> {
        let n = target.rows.len();
        let mut attempts = (1..=ATTEMPTS).map(|attempt| {
            let coefficients = self.coefficients(&target, random);
            let toric = Toric::new(&self.supports, &coefficients);
            let roots = self.solve(&toric, &coefficients, n, Some(target.level), control)?;
            let is_last = attempt == ATTEMPTS || !(0..roots.len()).any(|root| roots.is_lost(root));
            Ok(is_last.then_some((coefficients, toric, roots)))
        });
        let (coefficients, toric, roots) = attempts.find_map(Result::transpose).unwrap_or(Err(Error::Interrupted))?;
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
        let start =
            move |roots: &Roots, root: usize| Some(Wide::new(roots.get(root)?.map(|y| toric.unknown(y)).collect()));
        Ok(Homotopy::new(Tape::new(graph, &rows, n, 0), roots.len(), move |root| start(&roots, root)))
    }

    fn coefficients(&self, target: &Target, random: &mut Random) -> Vec<Vec<Complex64>> {
        let embedding = target.embedding;
        let mut all: Vec<Vec<Complex64>> = Vec::new();
        for (row, terms) in target.terms.iter().enumerate() {
            let mut coefficients: Vec<_> = self.supports[row].iter().map(|_| random.phase()).collect();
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
        let (cells, count) = (&self.subdivision.cells, self.volume() as usize);
        let tracker = Tracker::new(control, "start system", level, count);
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
                let by_cell = block.par_chunk_by(|a, b| std::ptr::eq(a.0, b.0)).map(of_cell);
                let mut by_cell: Vec<Vec<Path>> = by_cell.collect::<Result<_, Error>>()?;
                tracker.track_each(toric, by_cell.iter_mut().flatten().collect(), &goal);
                control.check()?;
                for (path, number) in by_cell.iter().flatten().zip(numbers) {
                    is_rough[number] = care == 0;
                    if path.status == Status::Arrived {
                        roots.set(number, path.x.leading())
                    } else {
                        roots.lose(number)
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

    /// The paths from these roots of a cell's binomial system.
    fn paths(
        &self,
        cell: &MixedCell,
        roots: impl Iterator<Item = u64>,
        coefficients: &[Vec<Complex64>],
        head_start: f64,
    ) -> Result<Vec<Path>, Error> {
        let mut heights = Vec::new();
        for ((support, lifting), edge) in self.supports.iter().zip(&self.subdivision.lifting).zip(&cell.edges) {
            let height = |k: usize| {
                let along = |((&a, &b), normal): ((&u32, &u32), &f64)| (f64::from(a) - f64::from(b)) * normal;
                let slope: f64 = support[k].iter().zip(&support[edge[0]]).zip(&cell.normal).map(along).sum();
                if edge.contains(&k) { 0.0 } else { (slope + (lifting[k] - lifting[edge[0]]) as f64).max(1e-3) }
            };
            heights.extend((0..support.len()).map(height));
        }
        let least = heights.iter().copied().filter(|&height| height > 0.0).fold(f64::INFINITY, f64::min);
        let rates = heights.iter().map(|height| height / least * head_start);
        // By this t even the fastest term changes slowly, so log t is a good parameter all the way.
        let end = (4.0 / rates.clone().fold(0.0, f64::max)).min(0.25);
        let parameters = Wide::new(rates.chain([end]).map(Complex64::from).collect());
        let angles: Vec<f64> = cell.edges.iter().zip(coefficients).map(|(&[a, b], c)| (-c[a] / c[b]).arg()).collect();
        let binomial = cell.binomial_roots(&self.supports, &angles)?;
        let path = |root: u64| {
            let y = binomial.angles(root).into_iter().map(|angle| Complex64::new(0.0, principal(angle))).collect();
            Path::new(Wide::new(y), 1.0, end, parameters.clone())
        };
        Ok(roots.map(path).collect())
    }
}
