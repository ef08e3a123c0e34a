//! Triangles on the stage, with a normal at each vertex for shading.

use std::f64::consts::{PI, TAU};

use hsys_solver::SurfaceMesh;
use rustc_hash::FxHashMap;

use super::cuboid::Cuboid;
use crate::plot::axes::Axes;
use crate::value::Mesh;
use crate::vector::{Vector, cross, dot, length, minus, plus, unit};

/// Quads whose normals have a smaller cosine than this between them meet in a crease, and are shaded apart.
const CREASE: f64 = 0.75;

/// The sides of a tube, and the meridians of a ball.
const SIDES: usize = 8;

#[derive(Default)]
pub struct Shape {
    pub vertices: Vec<Vector>,
    /// Their signs mean nothing: both sides of a sheet are lit alike.
    pub normals: Vec<Vector>,
    pub triangles: Vec<[usize; 3]>,
}

impl Shape {
    pub fn of_surface(mesh: &SurfaceMesh, axes: &Axes<3>, window: Cuboid) -> Self {
        let seen: Vec<Vector> = mesh.vertices.iter().map(|x| axes.project(x)).collect();
        let (mut shape, mut copies) = (Self::default(), vec![Vec::<usize>::new(); seen.len()]);
        let (scales, staged) = (window.scales(), Vec::from_iter(seen.iter().map(|&point| window.staged(point))));
        for quad in &mesh.quads {
            let tangent = |along: &Vec<f64>| {
                let step = axes.step(&mesh.vertices[quad.corners[0]], along);
                [0, 1, 2].map(|axis| step[axis] * scales[axis])
            };
            let normal = unit(cross(tangent(&quad.tangents[0]), tangent(&quad.tangents[1])));
            let [a, b, c, d] = quad.corners.map(|corner| {
                let cosine = |copy: usize| dot(unit(shape.normals[copy]), normal);
                let smooth = copies[corner].iter().map(|&copy| (copy, cosine(copy))).find(|own| own.1.abs() > CREASE);
                let (copy, cosine) = smooth.unwrap_or_else(|| (shape.vertex(staged[corner], [0.0; 3]), 1.0));
                copies[corner].extend(smooth.is_none().then_some(copy));
                shape.normals[copy] = plus(shape.normals[copy], cosine.signum(), normal);
                copy
            });
            let diagonal = |from: usize, to: usize| length(minus(shape.vertices[from], shape.vertices[to]));
            let halves = if diagonal(a, c) <= diagonal(b, d) { [[a, b, c], [a, c, d]] } else { [[a, b, d], [b, c, d]] };
            shape.triangles.extend(halves);
        }
        shape.normals.iter_mut().for_each(|normal| *normal = unit(*normal));
        for axis in (0..3).filter(|&axis| axes.0[axis].is_angle) {
            let place = |angle: f64| window.staged([angle; 3])[axis];
            shape.unwrap(axis, [place(-PI), place(PI)]);
        }
        shape.clipped(window)
    }

    fn vertex(&mut self, at: Vector, normal: Vector) -> usize {
        self.vertices.push(at);
        self.normals.push(normal);
        self.vertices.len() - 1
    }

    /// A triangle in which an angle wraps around is drawn at both ends of its range.
    fn unwrap(&mut self, axis: usize, [low, high]: [f64; 2]) {
        let (turn, middle) = (high - low, (low + high) / 2.0);
        for triangle in std::mem::take(&mut self.triangles) {
            let values = triangle.map(|corner| self.vertices[corner][axis]);
            if (0..3).all(|k| (values[k] - values[(k + 1) % 3]).abs() < turn / 2.0) {
                self.triangles.push(triangle);
                continue;
            }
            for side in [-1.0, 1.0] {
                let moved = triangle.map(|corner| {
                    let mut at = self.vertices[corner];
                    at[axis] += if side * (at[axis] - middle) < 0.0 { side * turn } else { 0.0 };
                    self.vertex(at, self.normals[corner])
                });
                self.triangles.push(moved);
            }
        }
        self.cut(axis, -1.0, low);
        self.cut(axis, 1.0, high);
    }

    /// The part inside the window, without the vertices that it does not use.
    fn clipped(mut self, window: Cuboid) -> Self {
        for (axis, half) in window.halves().into_iter().enumerate() {
            [-1.0, 1.0].into_iter().for_each(|side| self.cut(axis, side, side * half));
        }
        let (mut kept, mut places) = (Self::default(), vec![None; self.vertices.len()]);
        for triangle in &self.triangles {
            let place = |corner: usize| {
                *places[corner].get_or_insert_with(|| kept.vertex(self.vertices[corner], self.normals[corner]))
            };
            let triangle = triangle.map(place);
            kept.triangles.push(triangle);
        }
        kept
    }

    /// Cuts off what is on one side of a plane, by the method of Sutherland and Hodgman.
    fn cut(&mut self, axis: usize, side: f64, bound: f64) {
        let mut made = FxHashMap::default();
        for triangle in std::mem::take(&mut self.triangles) {
            let is_out = triangle.map(|corner| side * (self.vertices[corner][axis] - bound) > 0.0);
            let mut polygon = Vec::new();
            for (k, next) in [(0, 1), (1, 2), (2, 0)] {
                polygon.extend((!is_out[k]).then_some(triangle[k]));
                if is_out[k] != is_out[next] {
                    let edge = if is_out[k] { [triangle[next], triangle[k]] } else { [triangle[k], triangle[next]] };
                    polygon.push(*made.entry(edge).or_insert_with(|| self.between(edge, axis, bound)));
                }
            }
            self.triangles.extend((2..polygon.len()).map(|k| [polygon[0], polygon[k - 1], polygon[k]]));
        }
    }

    fn between(&mut self, edge: [usize; 2], axis: usize, bound: f64) -> usize {
        let ([from, to], [first, second]) = (edge.map(|end| self.vertices[end]), edge.map(|end| self.normals[end]));
        let share = (bound - from[axis]) / (to[axis] - from[axis]);
        let turn = minus(plus([0.0; 3], dot(first, second).signum(), second), first);
        self.vertex(plus(from, share, minus(to, from)), unit(plus(first, share, turn)))
    }

    /// Adds a closed tube along a line on the stage. Vertices closer together than its radius are left out.
    pub fn tube(&mut self, line: &[Vector], radius: f64) {
        let mut spine = line.to_vec();
        spine.dedup_by(|next, last| length(minus(*next, *last)) < radius);
        let (Some(&end), [_, .., last]) = (line.last(), &mut spine[..]) else { return };
        *last = end;
        let along = |k: usize| unit(minus(spine[(k + 1).min(spine.len() - 1)], spine[k.saturating_sub(1)]));
        let cap = |k: usize, side: f64| (plus(spine[k], 0.5 * side * radius, along(k)), along(k), 0.0, side);
        let middle = (0..spine.len()).map(|k| (spine[k], along(k), radius, 0.0));
        self.rings([cap(0, -1.0)].into_iter().chain(middle).chain([cap(spine.len() - 1, 1.0)]));
    }

    pub fn ball(&mut self, centre: Vector, radius: f64) {
        let up = [0.0, 0.0, 1.0];
        self.rings((-3..=3_i32).map(|step| {
            let (height, width) = (f64::from(step) * PI / 6.0).sin_cos();
            (plus(centre, height * radius, up), up, if step.abs() == 3 { 0.0 } else { width * radius }, height)
        }));
    }

    /// Joins circles, each given by its centre, its axis, its radius, and the share of that axis in its normals.
    fn rings(&mut self, rings: impl Iterator<Item = (Vector, Vector, f64, f64)>) {
        // Each circle starts as near to the one before as it can, so that the tube does not twist.
        let mut first = [0.48, 0.6, 0.64];
        for (index, (centre, axis, radius, slope)) in rings.enumerate() {
            first = unit(plus(first, -dot(first, axis), axis));
            let (second, start) = (cross(axis, first), self.vertices.len());
            for side in 0..SIDES {
                let (sin, cos) = (TAU * side as f64 / SIDES as f64).sin_cos();
                let outward = plus(plus([0.0; 3], cos, first), sin, second);
                let normal = plus(plus([0.0; 3], slope, axis), (1.0 - slope * slope).sqrt(), outward);
                self.vertex(plus(centre, radius, outward), normal);
                let (own, next) = (start + side, start + (side + 1) % SIDES);
                if index > 0 {
                    self.triangles.extend([[own - SIDES, next - SIDES, next], [own - SIDES, next, own]]);
                }
            }
        }
    }

    pub fn area(&self) -> f64 {
        let corners = self.triangles.iter().map(|triangle| triangle.map(|corner| self.vertices[corner]));
        corners.map(|[a, b, c]| length(cross(minus(b, a), minus(c, a))) / 2.0).sum()
    }

    /// In the unknowns themselves.
    pub fn into_mesh(self, name: String, window: Cuboid) -> Mesh {
        let (scales, centre) = (window.scales(), window.centre());
        let unstaged = |at: &Vector| [0, 1, 2].map(|axis| centre[axis] + at[axis] / scales[axis]);
        Mesh { name, vertices: self.vertices.iter().map(unstaged).collect(), triangles: self.triangles }
    }
}
