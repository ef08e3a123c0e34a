//! The pieces of a real curve as lines and dots in the coordinates of a picture.

use std::f64::consts::PI;

use hsys_solver::{Control, Error, Extent, Point};

use super::axes::Axes;
use super::contents::Curve;
use super::window::{bounds, clip, contains};

/// A piece that spans less than this share of the window, in every direction, gets a marker.
const TOO_SMALL: f64 = 0.012;

pub type Line<const N: usize> = Vec<[f64; N]>;

/// What a window shows of a curve.
#[derive(Default)]
pub struct Trace<const N: usize> {
    /// Cut at the window.
    pub lines: Vec<Line<N>>,
    /// Pieces that are points, or lines along the direction of projection.
    pub dots: Line<N>,
    /// Pieces that are too small to see.
    pub specks: Line<N>,
}

impl<const N: usize> Trace<N> {
    pub fn is_empty(&self) -> bool {
        self.lines.is_empty() && self.dots.is_empty() && self.specks.is_empty()
    }
}

impl Curve {
    /// The points that a window must hold to show every bounded piece, and where the others turn and cross.
    pub fn landmarks<const N: usize>(&self, axes: &Axes<N>, control: &Control) -> Result<Line<N>, Error> {
        let (outlines, points) =
            (self.real.outlines(&[], control)?, self.real.pieces.iter().flat_map(|own| &own.vertices));
        let lines = outlines.iter().flatten().flat_map(|line| project(line, axes)).flatten();
        Ok(lines.chain(points.map(|point| seen(point, axes))).collect())
    }

    pub fn singular<const N: usize>(&self, axes: &Axes<N>) -> impl Iterator<Item = [f64; N]> {
        let curves = self.real.pieces.iter().filter(|piece| piece.extent() != Extent::Point);
        curves.flat_map(|piece| piece.singular()).map(|point| seen(point, axes))
    }

    pub fn trace<const N: usize>(
        &self,
        axes: &Axes<N>,
        window: [[f64; 2]; N],
        control: &Control,
    ) -> Result<Trace<N>, Error> {
        let mut trace = Trace::default();
        for (piece, outline) in self.real.pieces.iter().zip(self.real.outlines(&axes.frame(window), control)?) {
            let lines: Vec<Line<N>> = outline.iter().flat_map(|line| project(line, axes)).collect();
            let all = || lines.iter().flatten().copied().chain(piece.vertices.iter().map(|vertex| seen(vertex, axes)));
            let spans = bounds(all()).into_iter().zip(window);
            if spans.into_iter().all(|([low, high], [from, to])| high - low < TOO_SMALL * (to - from)) {
                let kind = if piece.extent() == Extent::Bounded { &mut trace.specks } else { &mut trace.dots };
                kind.extend(all().find(|&point| contains(window, point)));
            } else {
                trace.lines.extend(lines.iter().flat_map(|line| visible(line, window)));
            }
        }
        Ok(trace)
    }
}

fn seen<const N: usize>(point: &Point, axes: &Axes<N>) -> [f64; N] {
    axes.project(&Vec::from_iter(point.x.iter().map(|x| x.re)))
}

/// A line is cut where an angle wraps around.
fn project<const N: usize>(line: &[Vec<f64>], axes: &Axes<N>) -> Vec<Line<N>> {
    let points: Line<N> = line.iter().map(|x| axes.project(x)).collect();
    points.chunk_by(|a, b| (0..N).all(|k| !axes.0[k].is_angle || (a[k] - b[k]).abs() < PI)).map(<[_]>::to_vec).collect()
}

fn visible<const N: usize>(line: &[[f64; N]], window: [[f64; 2]; N]) -> Vec<Line<N>> {
    let mut parts: Vec<Line<N>> = Vec::new();
    for [from, to] in line.windows(2).filter_map(|pair| clip(window, pair[0], pair[1])) {
        match parts.last_mut().filter(|part| part.last() == Some(&from)) {
            Some(part) => part.push(to),
            None => parts.push(vec![from, to]),
        }
    }
    parts
}
