//! The complex points of a surface on one slice after another of a parallel row.
//!
//! Neighbouring slices are so close that one step of Euler and Newton nearly always leads from each point to the next, at a
//! small share of the cost of a path. Where it does not, the tracker finds the points afresh.

use std::sync::Arc;

use num_complex::Complex64;

use super::slicer::{RealSlice, Slicer};
use crate::arithmetic::Cx;
use crate::circuit::Machine;
use crate::tracking::Lu;

/// A correction this small, as a share of the window, leaves an error of about its square.
const CONVERGED: f64 = 1e-6;

/// Each correction must be below this share of the move before it, or it may lead to another component.
const CONTRACTION: f64 = 0.3;

const MOST_CORRECTIONS: usize = 6;

/// A step is halved this often at most.
const MOST_HALVINGS: usize = 7;

/// Points closer than this share of the window are one.
const SAME: f64 = 1e-8;

/// The errors of the tangents bend the trace by less than this share of how far the points move.
const STRAIGHT: f64 = 1e-4;

#[derive(Clone)]
pub struct Root {
    pub x: Vec<Cx<f64>>,
    /// The derivatives of `x` by the two offsets.
    pub tangents: [Vec<Cx<f64>>; 2],
}

pub struct Fibre<'a> {
    slicer: &'a Slicer<'a>,
    slice: RealSlice,
    /// The length in each unknown that counts as 1.
    units: &'a [f64],
    machine: Machine<f64>,
    lu: Lu<f64>,
    pub roots: Vec<Root>,
}

impl<'a> Fibre<'a> {
    /// It has no points until it is moved.
    pub fn new(slicer: &'a Slicer<'a>, slice: RealSlice, units: &'a [f64]) -> Self {
        let (n, mut machine) = (units.len(), Machine::new(&slicer.tape));
        for (j, normal) in slice.normals.iter().enumerate() {
            for (k, &value) in normal.iter().chain([&slice.offsets[j]]).enumerate() {
                *machine.input((j + 1) * (n + 1) + k, 0) = Cx::real(value);
            }
        }
        let lu = Lu::new(Arc::clone(&machine.tape().linear_rows::<f64>(false).pattern));
        Self { slicer, slice, units, machine, lu, roots: Vec::new() }
    }

    pub fn is_complete(&self) -> bool {
        self.roots.len() == self.slicer.degree()
    }

    /// Changes the slice's second offset.
    pub fn move_to(&mut self, offset: f64) {
        let from = std::mem::replace(&mut self.slice.offsets[1], offset);
        if self.is_complete()
            && let Some(roots) = self.carried(from, offset, true).or_else(|| self.carried(from, offset, false))
        {
            self.roots = roots;
            return;
        }
        self.roots.clear();
        for end in self.slicer.cut(&self.slice) {
            let root = self.corrected(end.into_iter().map(Cx::of).collect(), offset.into(), f64::INFINITY);
            let root = root.filter(|root| self.is_new(root, &self.roots));
            self.roots.extend(root);
        }
    }

    /// Two real points meet where they turn complex, and a detour through complex offsets goes around that place.
    fn carried(&mut self, from: f64, to: f64, may_go_straight: bool) -> Option<Vec<Root>> {
        let corner = Complex64::new(0.5 * (from + to), 0.5 * (to - from));
        let (starts, mut ends) = (std::mem::take(&mut self.roots), Vec::new());
        for start in &starts {
            let straight = may_go_straight.then(|| self.followed(start, from.into(), to.into(), 0)).flatten();
            let end = straight.or_else(|| {
                let between = self.followed(start, from.into(), corner, MOST_HALVINGS)?;
                self.followed(&between, corner, to.into(), MOST_HALVINGS)
            });
            match end.filter(|end| self.is_new(end, &ends)) {
                Some(end) => ends.push(end),
                None => break,
            }
        }
        self.roots = starts;
        (ends.len() == self.roots.len() && self.keeps_trace(&ends, to - from)).then_some(ends)
    }

    /// The sum of the points moves in a straight line, unless one has strayed to another component.
    fn keeps_trace(&self, ends: &[Root], change: f64) -> bool {
        let mut bend = vec![Cx::zero(); self.units.len()];
        for (start, end) in self.roots.iter().zip(ends) {
            for (k, sum) in bend.iter_mut().enumerate() {
                *sum = (*sum + end.x[k] - start.x[k]).plus_scaled(start.tangents[1][k], -change);
            }
        }
        let speed: f64 = self.roots.iter().map(|root| self.size(&root.tangents[1])).sum();
        self.size(&bend) <= STRAIGHT.max(self.slicer.real_tolerance()) * speed * change.abs()
    }

    fn followed(&mut self, start: &Root, from: Complex64, to: Complex64, halvings: usize) -> Option<Root> {
        let change = Cx::of(to - from);
        let guess = start.x.iter().zip(&start.tangents[1]).map(|(x, &along)| x.plus_product(along, change)).collect();
        self.corrected(guess, to, self.size(&start.tangents[1]) * change.size()).or_else(|| {
            let (middle, halvings) = (0.5 * (from + to), halvings.checked_sub(1)?);
            let between = self.followed(start, from, middle, halvings)?;
            self.followed(&between, middle, to, halvings)
        })
    }

    /// Newton's method from a guess that was `moved` this far.
    fn corrected(&mut self, mut x: Vec<Cx<f64>>, offset: Complex64, mut moved: f64) -> Option<Root> {
        let n = x.len();
        *self.machine.input(3 * n + 2, 0) = Cx::of(offset);
        let mut change = vec![Cx::zero(); n];
        for _ in 0..MOST_CORRECTIONS {
            self.lu.clear(self.machine.jacobian());
            self.machine.evaluate(&x);
            change.iter_mut().enumerate().for_each(|(row, value)| *value = self.machine.output(row, 0));
            let jacobian = self.machine.jacobian();
            self.lu.factor(jacobian, self.units, 1);
            self.lu.solve(jacobian, &mut change);
            x.iter_mut().zip(&change).for_each(|(x, &change)| *x = *x - change);
            let size = self.size(&change);
            if size < CONVERGED {
                let tangents = [n - 2, n - 1].map(|row| {
                    let mut tangent = vec![Cx::zero(); n];
                    tangent[row] = Cx::one();
                    self.lu.solve(self.machine.jacobian(), &mut tangent);
                    tangent
                });
                return Some(Root { x, tangents });
            }
            moved = Some(size).filter(|&size| size < CONTRACTION * moved)?;
        }
        None
    }

    fn is_new(&self, root: &Root, known: &[Root]) -> bool {
        let is_apart = |other: &Root| (0..root.x.len()).any(|k| (root.x[k] - other.x[k]).size() > SAME * self.units[k]);
        known.iter().all(is_apart)
    }

    fn size(&self, change: &[Cx<f64>]) -> f64 {
        change.iter().zip(self.units).map(|(change, unit)| change.size() / unit).sum()
    }
}
