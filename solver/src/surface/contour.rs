//! Dual contouring (Ju, Losasso, Schaefer and Warren), in any number of unknowns.
//!
//! Each sheet in a cell gets a vertex, near all the tangent planes of its crossings, which keeps nodes and double curves
//! sharp. Each crossing joins the vertices of the four cells around its edge.

use std::collections::BTreeMap;

use super::lattice::Crossing;
use super::slicer::Vector;

/// Crossings of a cell that are within this many cells of each other share a vertex. In three unknowns all are.
const NEAR: f64 = 1.8;

/// The projection can shorten a sheet. Crossings up to this many cells apart are on one, if the line between them
/// leaves their tangent planes at an angle whose sine is below the second number.
const STRETCHED: (f64, f64) = (16.0, 0.3);

/// The pull of the crossings' mean on a vertex, beside that of their planes, which leave it free along a flat sheet.
const PULL: f64 = 0.02;

/// Conjugate gradients end after as many steps as there are unknowns, and more than this many gain nothing.
const MOST_STEPS: usize = 6;

/// The cells around an edge, by their offsets along the next two axes.
const AROUND: [[i32; 2]; 4] = [[0, 0], [-1, 0], [-1, -1], [0, -1]];

/// The vertices, and for each crossing the corners of its quad.
pub fn dual(crossings: &[Crossing], spacing: f64) -> (Vec<Vector>, Vec<[usize; 4]>) {
    let mut cells = BTreeMap::<[i32; 3], Vec<(usize, usize)>>::new();
    for (index, crossing) in crossings.iter().enumerate() {
        for (corner, offsets) in AROUND.iter().enumerate() {
            let mut cell = crossing.node;
            (0..2).for_each(|j| cell[(crossing.axis + 1 + j) % 3] += offsets[j]);
            cells.entry(cell).or_default().push((index, corner));
        }
    }
    let (mut vertices, mut quads) = (Vec::new(), vec![[0; 4]; crossings.len()]);
    for mut open in cells.into_values() {
        while let Some(first) = open.pop() {
            let (mut sheet, mut next) = (vec![first], 0);
            while let Some(&(known, _)) = sheet.get(next) {
                sheet.extend(open.extract_if(.., |own| are_joined(&crossings[known], &crossings[own.0], spacing)));
                next += 1;
            }
            sheet.iter().for_each(|&(index, corner)| quads[index][corner] = vertices.len());
            vertices.push(vertex(&Vec::from_iter(sheet.iter().map(|&(index, _)| &crossings[index])), spacing));
        }
    }
    (vertices, quads)
}

fn are_joined(a: &Crossing, b: &Crossing, spacing: f64) -> bool {
    let distance = a.point.metric_distance(&b.point);
    let is_flat = |own: &Crossing| normal_part(own, &a.point - &b.point).norm() < STRETCHED.1 * distance;
    distance < NEAR * spacing || distance < STRETCHED.0 * spacing && is_flat(a) && is_flat(b)
}

fn normal_part(crossing: &Crossing, mut vector: Vector) -> Vector {
    crossing.tangents.iter().for_each(|tangent| vector.axpy(-tangent.dot(&vector), tangent, 1.0));
    vector
}

/// Minimises the squared distances to the tangent planes, without going further from the mean than a cell.
fn vertex(sheet: &[&Crossing], spacing: f64) -> Vector {
    let (n, count) = (sheet[0].point.len(), sheet.len() as f64);
    let mean = sheet.iter().fold(Vector::zeros(n), |sum, own| sum + &own.point) / count;
    let mut residual = sheet.iter().fold(Vector::zeros(n), |sum, own| sum + normal_part(own, &own.point - &mean));
    let (mut shift, mut direction) = (Vector::zeros(n), residual.clone());
    for _ in 0..n.min(MOST_STEPS) {
        let size = residual.norm_squared();
        if size < (1e-6 * spacing).powi(2) {
            break;
        }
        let image =
            sheet.iter().fold(&direction * (PULL * count), |sum, own| sum + normal_part(own, direction.clone()));
        let length = size / direction.dot(&image);
        shift.axpy(length, &direction, 1.0);
        residual.axpy(-length, &image, 1.0);
        direction.axpy(1.0, &residual, residual.norm_squared() / size);
    }
    mean + shift.cap_magnitude(spacing)
}
