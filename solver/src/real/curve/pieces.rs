//! Joins what the scans in both directions have met into edges, and the edges into pieces.

use super::cover::{Cover, Position};
use super::fibre::{Fibre, Start};
use super::scan::{Event, Scan, Vertex};
use super::{Edge, Piece};
use crate::arithmetic::{Precision, Real};
use crate::endgame::Estimate;
use crate::real::real_part;
use crate::{Note, Point, Run};

/// The pieces of a cover with these sheets over its origin.
pub fn scanned(cover: &Cover, base: &[Estimate], run: &mut Run) -> Vec<Piece> {
    let mut scan = Scan::new(cover);
    let [left, right] = [-0.1, 0.1].map(|unit| {
        let points = base
            .iter()
            .map(|point| Start { x: point.x.clone(), precision: precision_of(point), weights: &[] })
            .collect();
        Fibre::new(cover, Position::of(cover.origin()), unit, points).map(|fibre| scan.run(fibre))
    });
    let (mut edges, mut is_consistent) = (Vec::new(), left.is_some() && right.is_some());
    for (sheet, (left, right)) in left.into_iter().flatten().zip(right.into_iter().flatten()).enumerate() {
        let events: Vec<Event> = left.into_iter().skip(1).rev().chain(right).collect();
        is_consistent &= add_edges(cover, &scan.vertices, sheet, &events, &mut edges);
    }
    // An even number of real branches ends at each point of a real curve (Sullivan), and two at a smooth one.
    let has_even_valence = |(k, vertex): (usize, &Vertex)| {
        let valence = edges.iter().flat_map(|edge: &Edge| edge.ends).filter(|&end| end == Some(k)).count();
        valence == 2 || (vertex.is_singular && valence % 2 == 0)
    };
    is_consistent &= scan.vertices.iter().enumerate().all(has_even_valence);
    for note in [Note::RealUndecided, Note::RealFragile] {
        if scan.doubts.contains(&note) || (note == Note::RealUndecided && !is_consistent) {
            run.flag(note);
        }
    }
    let vertex = |own: &Vertex| point(cover, &own.point, own.is_singular);
    connect(scan.vertices.iter().map(vertex).collect(), edges)
}

fn precision_of(point: &Estimate) -> Precision {
    let n_terms = point.x.terms().len() / point.x.len();
    Precision::DOUBLING
        .into_iter()
        .find(|own| usize::from(own.bits()).div_ceil(53) >= n_terms)
        .unwrap_or(Precision::Bits512)
}

/// The hidden unknowns of an image need not be real.
pub fn point(cover: &Cover, estimate: &Estimate, is_singular: bool) -> Point {
    let (model, n) = (cover.model, cover.model.n_visible());
    let (mut point, whole) = (model.point(&real_part(estimate), 1, is_singular), model.generic_point(estimate));
    point.x[n..].copy_from_slice(&whole.x[n..]);
    point.tail[n..].copy_from_slice(&whole.tail[n..]);
    point
}

/// False if the sheet is real on only a part of the way between two vertices.
fn add_edges(cover: &Cover, vertices: &[Vertex], sheet: usize, events: &[Event], edges: &mut Vec<Edge>) -> bool {
    let position = |point: &Estimate| cover.position_of(&point.x).plain();
    // Beyond the critical values, an edge keeps its stations for half of their span.
    let values = || vertices.iter().map(|vertex| position(&vertex.point));
    let (low, high) = (values().reduce(f64::min).unwrap_or(0.0), values().reduce(f64::max).unwrap_or(0.0));
    let reach = if vertices.len() > 1 { 0.5 * (high - low) } else { 1.5 };
    let (mut start, mut is_consistent) = (None, true);
    for stretch in events.split_inclusive(|event| matches!(event, Event::Vertex(_))) {
        let end = if let Some(&Event::Vertex(end)) = stretch.last() { Some(end) } else { None };
        let all = || stretch.iter().filter_map(|event| if let Event::Station(own) = event { Some(own) } else { None });
        let mut real: Vec<&Estimate> = all().flatten().collect();
        is_consistent &= real.is_empty() || real.len() == all().count();
        if !real.is_empty() {
            let first = real.partition_point(|own| position(own) < low - reach).min(real.len().saturating_sub(2));
            real.drain(..first);
            real.truncate(real.partition_point(|own| position(own) <= high + reach).max(2));
            edges.push(Edge {
                ends: [start, end],
                sheet,
                stations: real.iter().map(|own| point(cover, own, false)).collect(),
            });
        }
        start = end;
    }
    is_consistent
}

fn connect(vertices: Vec<Point>, edges: Vec<Edge>) -> Vec<Piece> {
    let mut labels = Vec::from_iter(0..vertices.len());
    for edge in &edges {
        if let [Some(a), Some(b)] = edge.ends.map(|end| end.map(|end| labels[end])) {
            labels.iter_mut().filter(|label| **label == a).for_each(|label| *label = b);
        }
    }
    let mut pieces = vec![Piece { vertices: Vec::new(), edges: Vec::new() }; vertices.len()];
    let mut places = Vec::new();
    for (vertex, &label) in vertices.into_iter().zip(&labels) {
        places.push(pieces[label].vertices.len());
        pieces[label].vertices.push(vertex);
    }
    for edge in edges {
        let own = Edge { ends: edge.ends.map(|end| end.map(|end| places[end])), ..edge };
        match edge.ends[0].or(edge.ends[1]) {
            Some(end) => pieces[labels[end]].edges.push(own),
            None => pieces.push(Piece { vertices: Vec::new(), edges: vec![own] }),
        }
    }
    pieces.retain(|piece| piece.points().next().is_some());
    pieces
}
