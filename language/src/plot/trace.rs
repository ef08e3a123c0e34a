//! The pieces of a real curve as lines and dots in the coordinates of a picture.

use std::array::from_fn;
use std::f64::consts::PI;

use hsys_solver::{Control, Error, Extent, Piece, Point, RealComponents};

use super::axes::{Axes, remoteness};
use super::contents::Curve;
use super::window::{bounds, clip, contains};

/// A piece that spans less than this share of the window, in every direction, gets a marker.
const TOO_SMALL: f64 = 0.012;

/// An unbounded piece is looked at closely this many units around the origin, and shown at least this many around its features.
const SEARCHED: f64 = 6.0;
const REACH: f64 = 2.0;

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
    /// The points that a window must hold: all of each bounded piece, and a box around the features of each other.
    pub fn landmarks<const N: usize>(&self, axes: &Axes<N>, control: &Control) -> Result<Line<N>, Error> {
        let (unbounded, bounded): (Vec<Piece>, _) =
            self.real.pieces.iter().cloned().partition(|piece| piece.extent() == Extent::Unbounded);
        let outlines = |pieces: Vec<Piece>, frame: &[_]| {
            RealComponents { run: self.real.run.clone(), curve: self.real.curve.clone(), pieces }
                .outlines(frame, control)
        };
        let mut all: Line<N> = bounded.iter().flat_map(|piece| &piece.vertices).map(|own| seen(own, axes)).collect();
        all.extend(outlines(bounded, &[])?.iter().flatten().flatten().map(|x| axes.project(x)));
        if unbounded.is_empty() {
            return Ok(all);
        }
        let units = axes.units(&self.real.run)?;
        let frame = axes.frame(units.map(|unit| [-SEARCHED * unit, SEARCHED * unit]));
        for (piece, outline) in unbounded.iter().zip(outlines(unbounded.clone(), &frame)?) {
            let lines: Vec<Line<N>> = outline.iter().flat_map(|line| project(line, axes)).collect();
            let ranges = bounds(features(&lines, units).chain(piece.singular().map(|point| seen(point, axes))));
            let halves = from_fn(|k| (ranges[k][1] - ranges[k][0]).max(REACH * units[k]));
            all.extend(axes.corners(ranges.map(|[low, high]| (low + high) / 2.0), halves));
        }
        Ok(all)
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

/// The point nearest to the origin, and those where a coordinate turns back by more than rounding.
fn features<const N: usize>(lines: &[Line<N>], units: [f64; N]) -> impl Iterator<Item = [f64; N]> {
    let nearest = lines.iter().flatten().min_by(|a, b| remoteness(a, units).total_cmp(&remoteness(b, units)));
    let turns = move |[before, at, after]: &&[[f64; N]; 3]| {
        let noise = |k: usize| 1e-10 * (at[k].abs() + units[k]);
        (0..N).any(|k| at[k] > before[k].max(after[k]) + noise(k) || at[k] < before[k].min(after[k]) - noise(k))
    };
    lines.iter().flat_map(|line| line.array_windows()).filter(turns).map(|three| three[1]).chain(nearest.copied())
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
