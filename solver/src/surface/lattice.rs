//! A cubic lattice in a generic projection to three dimensions, and where a surface crosses its edges.
//!
//! A generic projection is one to one on a surface, but for some curves, even if that to the unknowns of the picture is
//! not. And no line of a tilted lattice lies on the surface or meets it at infinity.

use std::sync::atomic::{AtomicU64, Ordering};

use nalgebra::DMatrix;
use rayon::prelude::*;

use super::fibre::{Fibre, Root};
use super::slicer::{RealSlice, Slicer, Vector};
use crate::arithmetic::Cx;
use crate::model::Model;
use crate::random::Purpose;
use crate::{Control, Error, Progress};

/// How long the range of an unknown that is not drawn counts, beside one that is.
const UNSEEN_WEIGHT: f64 = 0.5;

/// The cells by which the mesh reaches past the window, so that its ragged rim can be cut off.
const MARGIN: f64 = 3.5;

/// The lattice is shifted by these shares of a cell, since singular points like to lie in the middle of the window.
const SHIFTS: [f64; 3] = [0.37, 0.61, 0.23];

/// A row is given up after this many lines that lack a point, since each has taken all the effort there is.
const MOST_LOST: usize = 4;

/// Its own coordinates put the middle of the window at 0, and the faces at ±1.
pub struct Lattice {
    centre: Vector,
    units: Vector,
    /// How far the mesh reaches in each coordinate.
    reach: Vector,
    /// The orthonormal rows of the projection.
    axes: [Vector; 3],
    pub spacing: f64,
}

/// A real point on an edge of the lattice, in the lattice's coordinates.
pub struct Crossing {
    /// The edge leads from this node along this axis.
    pub node: [i32; 3],
    pub axis: usize,
    pub point: Vector,
    /// Orthonormal.
    pub tangents: [Vector; 2],
}

impl Lattice {
    /// `ranges` has one for every unknown, and `window` tells which of them are drawn.
    pub fn new(model: &Model, ranges: &[[f64; 2]], window: &[Option<[f64; 2]>], cells: usize) -> Self {
        let (n, spacing) = (model.n, 2.0 / cells as f64);
        let weights = Vector::from_fn(n, |k, _| if window[k].is_some() { 1.0 } else { UNSEEN_WEIGHT });
        let mut random = model.seed.stream(Purpose::Sample, n + 1);
        let frame = DMatrix::from_fn(n, 3, |k, _| weights[k] * random.phase().re).qr().q();
        Self {
            centre: Vector::from_fn(n, |k, _| 0.5 * (ranges[k][0] + ranges[k][1])),
            units: Vector::from_fn(n, |k, _| 0.5 * (ranges[k][1] - ranges[k][0]) / weights[k]),
            reach: weights.add_scalar(MARGIN * spacing),
            axes: [0, 1, 2].map(|axis| frame.column(axis).into_owned()),
            spacing,
        }
    }

    /// A point in the model's unknowns.
    pub fn point(&self, own: &Vector) -> Vec<f64> {
        (own.component_mul(&self.units) + &self.centre).data.into()
    }

    /// A step of one cell along a unit vector, in the model's unknowns.
    pub fn step(&self, along: &Vector) -> Vec<f64> {
        (along.component_mul(&self.units) * self.spacing).data.into()
    }

    /// All crossings within reach, and the number of lines that lack a point.
    pub fn crossings(&self, slicer: &Slicer, control: &Control) -> Result<(Vec<Crossing>, usize), Error> {
        let rows: Vec<(usize, i32)> =
            (0..3).flat_map(|axis| self.nodes((axis + 1) % 3).map(move |row| (axis, row))).collect();
        let done = AtomicU64::new(0);
        let sweep = |&(axis, row): &(usize, i32)| {
            let found = self.row(slicer, axis, row);
            let done = done.fetch_add(1, Ordering::Relaxed) + 1;
            control.report(Progress { phase: "meshing", level: None, done, total: rows.len() as u64 });
            found
        };
        let (crossings, lost): (Vec<Vec<Crossing>>, Vec<usize>) = rows.par_iter().map(sweep).unzip();
        control.check()?;
        Ok((crossings.into_iter().flatten().collect(), lost.iter().sum()))
    }

    /// The same for the lines along an axis that have this place on the next axis.
    fn row(&self, slicer: &Slicer, axis: usize, row: i32) -> (Vec<Crossing>, usize) {
        let across = [(axis + 1) % 3, (axis + 2) % 3];
        let normals = across.map(|axis| self.axes[axis].component_div(&self.units));
        let (middle, height) = ([0, 1].map(|j| normals[j].dot(&self.centre)), self.place(across[0], row));
        let slice = RealSlice { normals, offsets: [middle[0] + height, 0.0] };
        let mut fibre = Fibre::new(slicer, slice, self.units.as_slice());
        let (mut crossings, mut lost) = (Vec::new(), 0);
        let columns = self.nodes(across[1]);
        for column in columns.filter(|&column| self.is_in_reach(across, [height, self.place(across[1], column)])) {
            if slicer.control.is_cancelled() || lost == MOST_LOST {
                break;
            }
            fibre.move_to(middle[1] + self.place(across[1], column));
            lost += usize::from(!fibre.is_complete());
            let mut node = [0; 3];
            (node[across[0]], node[across[1]]) = (row, column);
            crossings.extend(fibre.roots.iter().filter_map(|root| self.crossing(root, node, axis, slicer)));
        }
        (crossings, lost)
    }

    fn crossing(&self, root: &Root, mut node: [i32; 3], axis: usize, slicer: &Slicer) -> Option<Crossing> {
        let n = self.units.len();
        let coordinate = |k: usize| (root.x[k].re - self.centre[k]) / self.units[k];
        let is_seen = |k: usize| {
            root.x[k].im.abs() <= slicer.real_tolerance() * self.units[k] && coordinate(k).abs() <= self.reach[k]
        };
        (0..n).all(is_seen).then_some(())?;
        let point = Vector::from_fn(n, |k, _| coordinate(k));
        node[axis] = (self.axes[axis].dot(&point) / self.spacing - SHIFTS[axis]).floor() as i32;
        let real = |along: &Vec<Cx<f64>>| Vector::from_fn(n, |k, _| along[k].re / self.units[k]);
        let [first, second] = root.tangents.each_ref().map(real);
        let first = first.try_normalize(0.0)?;
        let second = (&second - &first * first.dot(&second)).try_normalize(0.0)?;
        Some(Crossing { node, axis, point, tangents: [first, second] })
    }

    fn place(&self, axis: usize, node: i32) -> f64 {
        (f64::from(node) + SHIFTS[axis]) * self.spacing
    }

    fn nodes(&self, axis: usize) -> std::ops::RangeInclusive<i32> {
        let most = (self.axes[axis].abs().dot(&self.reach) / self.spacing).ceil() as i32;
        -most - 1..=most
    }

    /// Whether a line meets the window. Its shadow is a polygon with two sides for each coordinate.
    fn is_in_reach(&self, across: [usize; 2], [u, v]: [f64; 2]) -> bool {
        let [first, second] = across.map(|axis| &self.axes[axis]);
        let sides = || first.iter().zip(second);
        sides().all(|(a, b)| {
            let width: f64 = sides().zip(&self.reach).map(|((c, d), reach)| (c * b - d * a).abs() * reach).sum();
            (u * b - v * a).abs() <= width
        })
    }
}
