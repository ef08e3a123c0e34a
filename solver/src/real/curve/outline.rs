//! Edges as polylines whose corners are on the curve.

use std::sync::Arc;

use super::cover::{Cover, Move, Position, Route, SLIGHT_BULGE, precision_for};
use super::fibre::size;
use super::{Piece, RealComponents};
use crate::arithmetic::{Precision, Real, Wide};
use crate::endgame::Estimate;
use crate::model::Model;
use crate::{Control, Error, Point};

/// The longest segment, as a share of the frame.
const SEGMENT: f64 = 0.005;

/// Segments are halved, and rays doubled, this often at most.
const ROUNDS: usize = 100;

/// An outline gets no more corners than this.
const MOST_CORNERS: usize = 200_000;

#[derive(Clone)]
pub struct Corner {
    pub at: Position,
    /// In the scaled unknowns. A vertex has none, since no path can start there.
    pub start: Option<Wide>,
    pub x: Vec<f64>,
}

/// An edge's corners by rising s.
pub struct Line {
    pub sheet: usize,
    pub corners: Vec<Corner>,
    /// The variables that are seen, each with its range.
    frame: Vec<(usize, [f64; 2])>,
    is_ray: [bool; 2],
}

impl RealComponents {
    /// The polylines of each piece, one for each edge. In the `frame`, which gives some variables with their ranges, the
    /// segments are short, and unbounded edges go on until they have left it. Without one each piece is its own frame.
    pub fn outlines(&self, frame: &[(usize, [f64; 2])], control: &Control) -> Result<Vec<Vec<Vec<Vec<f64>>>>, Error> {
        let outlines = self.with_cover(control, |cover| {
            let mut lines: Vec<Line> = self.pieces.iter().flat_map(|piece| lines_of(cover, piece, frame)).collect();
            if !frame.is_empty() {
                extend(cover, &mut lines);
            }
            subdivide(cover, &mut lines);
            lines
        })?;
        let mut lines = outlines.into_iter().map(|line| line.corners.into_iter().map(|corner| corner.x).collect());
        Ok(self.pieces.iter().map(|piece| lines.by_ref().take(piece.edges.len()).collect()).collect())
    }

    /// What some work on the edges gives, which is nothing if there are none.
    pub(super) fn with_cover<T: Default>(&self, control: &Control, work: impl FnOnce(&Cover) -> T) -> Result<T, Error> {
        let has_edges = self.pieces.iter().any(|piece| !piece.edges.is_empty());
        let Some(curve) = self.curve.as_ref().filter(|_| has_edges) else { return Ok(T::default()) };
        let model = Model::new(&curve.system, self.run.seed)?;
        let cover = Cover::new(&model, &[&curve.set], &curve.direction, control);
        let result = cover.as_ref().map(work);
        control.check()?;
        result.ok_or_else(Error::immovable)
    }
}

pub fn lines_of(cover: &Cover, piece: &Piece, frame: &[(usize, [f64; 2])]) -> Vec<Line> {
    let range = |k: usize| {
        let values = || piece.points().map(|point| point.x[k].re);
        (k, [values().fold(f64::INFINITY, f64::min), values().fold(f64::NEG_INFINITY, f64::max)])
    };
    // A variable that varies only by its errors is not looked at.
    let varies = |&(k, [low, high]): &(usize, [f64; 2])| {
        piece.points().any(|point| high - low > 1e3 * point.error[k].max(1e-16 * high.abs()))
    };
    let frame: Vec<_> =
        if frame.is_empty() { (0..cover.model.n_visible()).map(range).filter(varies).collect() } else { frame.into() };
    let corner = |point: &Point, is_vertex: bool| {
        let x = cover.model.estimate(point).x;
        Corner {
            at: cover.position_of(&x),
            start: (!is_vertex).then_some(x),
            x: point.x.iter().map(|x| x.re).collect(),
        }
    };
    let line = |edge: &super::Edge| {
        let [first, last] = edge.ends.map(|end| end.map(|end| corner(&piece.vertices[end], true)));
        let corners = first.into_iter().chain(edge.stations.iter().map(|station| corner(station, false))).chain(last);
        Line {
            sheet: edge.sheet,
            corners: corners.collect(),
            frame: frame.clone(),
            is_ray: edge.ends.map(|end| end.is_none()),
        }
    };
    piece.edges.iter().map(line).collect()
}

/// The point of a sheet over a value of s, from a corner that has no critical value between itself and that.
pub struct Request<'a> {
    pub sheet: usize,
    pub from: &'a Corner,
    pub to: Position,
}

/// Each point with the parameters that it solves its system at. `least` is the precision to begin with.
pub fn reach(cover: &Cover, requests: &[Request], least: Precision) -> Vec<Option<(Estimate, Wide)>> {
    let trip = |&Request { sheet, from, to }: &Request<'_>| {
        // Sheets of an oval of size r are told apart by a change of r² in the equations.
        let share = (to.minus(from.at).plain() / (1.0 + size(from.start.as_ref()?.leading()))).powi(2);
        let precision = precision_for(1e-5 * share).min(Precision::QuadDouble);
        Some((
            sheet,
            Route::between(from.at, to, SLIGHT_BULGE).parameters(false, &[], cover.model.n),
            precision.max(least),
        ))
    };
    let moves = requests.iter().filter_map(|request| {
        let (sheet, parameters, precision) = trip(request)?;
        Some(Move { sheet, x: request.from.start.as_ref()?, parameters, precision })
    });
    let mut ends = cover.carry(moves.collect(), 0).into_iter();
    let end = |request: &Request| request.from.start.as_ref().and_then(|_| ends.next()?);
    requests
        .iter()
        .map(end)
        .map(|path| path.map(|path| (Estimate::of(&path), Arc::unwrap_or_clone(path.parameters))))
        .collect()
}

fn corners(cover: &Cover, requests: &[Request]) -> Vec<Option<Corner>> {
    let corner = |(end, request): (Option<(Estimate, Wide)>, &Request)| {
        let (end, _) = end?;
        let x = super::pieces::point(cover, &end, false).x.iter().map(|x| x.re).collect();
        Some(Corner { at: request.to, x, start: Some(end.x) })
    };
    reach(cover, requests, Precision::Double).into_iter().zip(requests).map(corner).collect()
}

impl Line {
    /// The distance of two points, as a share of the frame.
    pub fn distance(&self, a: &[f64], b: &[f64]) -> f64 {
        self.frame.iter().map(|&(k, [low, high])| ((a[k] - b[k]) / (high - low)).powi(2)).sum::<f64>().sqrt()
    }

    fn distance_outside(&self, x: &[f64]) -> f64 {
        self.frame.iter().map(|&(k, [low, high])| (low - x[k]).max(x[k] - high) / (high - low)).fold(0.0, f64::max)
    }

    /// The request for the point at this share of segment `k`.
    pub fn within(&self, k: usize, share: f64) -> Request<'_> {
        let (a, b) = (&self.corners[k], &self.corners[k + 1]);
        let from = if b.start.is_none() || (share < 0.5 && a.start.is_some()) { a } else { b };
        Request { sheet: self.sheet, from, to: a.at.plus_product(b.at.minus(a.at), Position::of(share)) }
    }
}

/// Halves the segments that are too long and may be seen. One whose middle cannot be had stays as it is.
pub fn subdivide(cover: &Cover, lines: &mut [Line]) {
    let mut lost: Vec<Vec<bool>> = lines.iter().map(|line| vec![false; line.corners.len()]).collect();
    for _ in 0..ROUNDS {
        let is_long = |&(own, k): &(usize, usize)| {
            let (line, [a, b]) = (&lines[own], [k, k + 1].map(|k| &lines[own].corners[k].x));
            let length = line.distance(a, b);
            !lost[own][k] && length > SEGMENT && line.distance_outside(a).min(line.distance_outside(b)) <= length
        };
        let segments =
            lines.iter().enumerate().flat_map(|(own, line)| (1..line.corners.len()).map(move |k| (own, k - 1)));
        let long: Vec<(usize, usize)> = segments.filter(is_long).collect();
        if long.is_empty() || lost.iter().map(Vec::len).sum::<usize>() > MOST_CORNERS {
            return;
        }
        // Near a turning point the curve moves as the square root of s.
        let middle = |&(own, k): &(usize, usize)| match [k, k + 1].map(|k| lines[own].corners[k].start.is_none()) {
            [true, _] => lines[own].within(k, 0.25),
            [_, true] => lines[own].within(k, 0.75),
            _ => lines[own].within(k, 0.5),
        };
        let middles = corners(cover, &long.iter().map(middle).collect::<Vec<_>>());
        for ((own, k), middle) in long.into_iter().zip(middles).rev() {
            lost[own][k] = middle.is_none();
            if let Some(middle) = middle {
                lines[own].corners.insert(k + 1, middle);
                lost[own].insert(k + 1, false);
            }
        }
    }
}

/// Follows each ray until it moves away from the frame, or comes to rest as another unknown grows.
fn extend(cover: &Cover, lines: &mut [Line]) {
    for _ in 0..ROUNDS {
        let rays = lines
            .iter()
            .enumerate()
            .flat_map(|(own, line)| (0..2).filter(|&end| line.is_ray[end]).map(move |end| (own, end)));
        let rays: Vec<(usize, usize)> = rays.filter(|&(own, _)| lines[own].corners.len() > 1).collect();
        let tip = |line: &Line, end: usize, back: usize| if end == 0 { back } else { line.corners.len() - 1 - back };
        let request = |&(own, end): &(usize, usize)| {
            let line = &lines[own];
            let (from, other) = (&line.corners[tip(line, end, 0)], &line.corners[tip(line, 1 - end, 0)]);
            Request { sheet: line.sheet, from, to: from.at.plus(from.at.minus(other.at)) }
        };
        let further = corners(cover, &rays.iter().map(request).collect::<Vec<_>>());
        for (&(own, end), corner) in rays.iter().zip(further) {
            let line = &mut lines[own];
            let [last, before] = [0, 1].map(|back| &line.corners[tip(line, end, back)].x);
            line.is_ray[end] = corner.as_ref().is_some_and(|Corner { x, .. }| {
                let has_left = line.distance_outside(x) > line.distance_outside(last).max(1.0);
                !has_left && line.distance(x, last) > line.distance(last, before).min(0.01 * SEGMENT)
            });
            if let Some(corner) = corner {
                line.corners.insert(if end == 0 { 0 } else { line.corners.len() }, corner);
            }
        }
    }
}
