//! Points in order along a piece.

use super::cover::Cover;
use super::outline::{Line, Request, lines_of, reach, subdivide};
use super::{Piece, RealComponents};
use crate::arithmetic::Precision;
use crate::local::refine_roots;
use crate::{Control, Error, Point};

/// An edge, and the end by which it is entered.
type Leg = (usize, usize);

impl RealComponents {
    /// Points at about equal distances, in the order of a walk over each edge once. It goes straight on at a crossing
    /// where it can. A piece that is a point gives it once.
    pub fn along(&self, piece: usize, count: usize, control: &Control) -> Result<Vec<Point>, Error> {
        if count as u64 > control.max_paths {
            return Err(Error::TooManyPaths { paths: count as u128, limit: control.max_paths });
        }
        let piece = &self.pieces[piece];
        if piece.edges.is_empty() {
            return Ok(piece.vertices.iter().take(count).cloned().collect());
        }
        self.with_cover(control, |cover| {
            let mut lines = lines_of(cover, piece, &[]);
            subdivide(cover, &mut lines);
            sharpened(cover, &spaced(&lines, &walk(piece, &lines), count))
        })?
        .ok_or_else(Error::immovable)
    }

    /// One point of each piece.
    pub(in crate::real) fn representatives(&self, control: &Control) -> Result<Vec<Point>, Error> {
        let middle = |piece: &Piece| {
            let edge = piece.edges.iter().max_by_key(|edge| edge.stations.len());
            edge.map_or_else(|| piece.vertices[0].clone(), |edge| edge.stations[edge.stations.len() / 2].clone())
        };
        let mut points: Vec<Point> = self.pieces.iter().map(middle).collect();
        self.with_cover(control, |cover| {
            for (piece, point) in self.pieces.iter().zip(&mut points) {
                let lines = lines_of(cover, piece, &[]);
                let longest = lines.iter().max_by_key(|line| line.corners.len()).filter(|line| line.corners.len() > 1);
                let sharp =
                    longest.and_then(|line| sharpened(cover, &[line.within((line.corners.len() - 1) / 2, 0.4)]));
                sharp.into_iter().flatten().for_each(|sharp| *point = sharp);
            }
        })?;
        Ok(points)
    }
}

fn sharpened(cover: &Cover, requests: &[Request]) -> Option<Vec<Point>> {
    let ends: Vec<_> = reach(cover, requests, Precision::DoubleDouble).into_iter().collect::<Option<_>>()?;
    let mut points = vec![None; ends.len()];
    for (number, system) in cover.systems.iter().enumerate() {
        let own: Vec<usize> = (0..ends.len()).filter(|&k| cover.sheets[requests[k].sheet].1 == number).collect();
        let roots: Vec<_> = own.iter().map(|&k| (&ends[k].0, &ends[k].1)).collect();
        for (&k, root) in own.iter().zip(refine_roots(cover.model, &system.tape, &roots, |_| false, &cover.tracker())) {
            points[k] =
                Some(super::pieces::point(cover, &cover.model.blurred(root.as_ref().unwrap_or(&ends[k].0)), false));
        }
    }
    points.into_iter().collect()
}

/// The middles of `count` equal parts of a walk.
fn spaced<'a>(lines: &'a [Line], walk: &[Leg], count: usize) -> Vec<Request<'a>> {
    let mut segments = Vec::new();
    for &(edge, entry) in walk {
        let (line, n) = (&lines[edge], lines[edge].corners.len() - 1);
        // A piece that is too small for doubles is spaced by its segments.
        let length = |k: usize| line.distance(&line.corners[k].x, &line.corners[k + 1].x).max(1e-9);
        segments.extend((0..n).map(|k| if entry == 0 { k } else { n - 1 - k }).map(|k| (line, k, entry, length(k))));
    }
    let spacing = segments.iter().map(|segment| segment.3).sum::<f64>() / count as f64;
    let (mut requests, mut passed) = (Vec::new(), 0.0);
    for (line, k, entry, length) in segments {
        while requests.len() < count && (requests.len() as f64 + 0.5) * spacing <= passed + length {
            // A vertex itself is singular as a point of its fibre.
            let share = (((requests.len() as f64 + 0.5) * spacing - passed) / length).clamp(1e-3, 1.0 - 1e-3);
            requests.push(line.within(k, if entry == 0 { share } else { 1.0 - share }));
        }
        passed += length;
    }
    requests
}

/// Hierholzer's algorithm. Every vertex has an even number of edges, so a trail ends where it began, or at infinity.
fn walk(piece: &Piece, lines: &[Line]) -> Vec<Leg> {
    let mut is_used = vec![false; lines.len()];
    let legs = || (0..lines.len()).flat_map(|edge| [(edge, 0), (edge, 1)]);
    let start = |(edge, entry): Leg| piece.edges[edge].ends[entry];
    let mut walk: Vec<Leg> = Vec::new();
    loop {
        let unused = || legs().filter(|&(edge, _)| !is_used[edge]);
        let from_infinity = unused().find(|&leg| start(leg).is_none()).map(|leg| (walk.len(), leg));
        let from_walk = || {
            walk.iter()
                .enumerate()
                .find_map(|(place, &own)| unused().find(|&leg| start(leg) == start(own)).map(|leg| (place, leg)))
        };
        let Some((place, first)) = from_infinity.or_else(from_walk).or(unused().next().map(|leg| (walk.len(), leg)))
        else {
            return walk;
        };
        let (mut trail, mut next) = (Vec::new(), Some(first));
        while let Some((edge, entry)) = next {
            is_used[edge] = true;
            trail.push((edge, entry));
            let (back, vertex) = ((edge, 1 - entry), start((edge, 1 - entry)));
            let onward = legs().filter(|&leg| !is_used[leg.0] && vertex.is_some() && start(leg) == vertex);
            next = onward.max_by(|&a, &b| straightness(lines, back, a).total_cmp(&straightness(lines, back, b)));
        }
        walk.splice(place..place, trail);
    }
}

/// How far apart two edges that leave one vertex are after the same short way.
fn straightness(lines: &[Line], a: Leg, b: Leg) -> f64 {
    let heading = |(edge, entry): Leg| {
        let (line, n) = (&lines[edge], lines[edge].corners.len());
        let [vertex, next] = if entry == 0 { [0, 1] } else { [n - 1, n - 2] }.map(|k| &line.corners[k].x);
        let length = line.distance(vertex, next).max(f64::MIN_POSITIVE);
        next.iter().zip(vertex).map(|(next, vertex)| (next - vertex) / length).collect::<Vec<f64>>()
    };
    lines[a.0].distance(&heading(a), &heading(b))
}
