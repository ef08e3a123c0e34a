//! The decisions of a walk in integer arithmetic, for when floating point leaves them in doubt.

use std::cmp::Ordering;

use dashu_int::IBig;

use super::basis::Basis;
use super::layout::{Lanes, Layout, entry};
use super::{MixedCell, Stop};

/// The first point to become one of the lowest of its block, in the direction of travel.
#[cold]
pub(super) fn next_event(layout: &Layout, basis: &Basis) -> Result<Option<usize>, Stop> {
    let position = position(layout, basis);
    let direction = integers(basis.column(layout, basis.stage), layout.n);
    let mut events = Vec::new();
    for block in basis.stage..=layout.n + basis.stage {
        let lowest = basis.pairs[block][0] as usize;
        let (lowest_value, lowest_rate) = (value(layout, basis, &position, lowest), dot(layout, lowest, &direction));
        for point in layout.blocks[block].clone() {
            let closing = lowest_rate - dot(layout, point, &direction);
            if closing > 0 {
                let gap = value(layout, basis, &position, point) - lowest_value;
                events.push((point, (IBig::from(gap), IBig::from(closing))));
            }
        }
    }
    unique_minimum(&events, |a, b| (&a.0 * &b.1).cmp(&(&b.0 * &a.1)))
}

#[cold]
pub(super) fn lowest_point(layout: &Layout, basis: &Basis, block: usize) -> Result<usize, Stop> {
    let position = position(layout, basis);
    let points = layout.blocks[block].clone();
    let values: Vec<_> = points.map(|point| (point, value(layout, basis, &position, point))).collect();
    unique_minimum(&values, Ord::cmp)?.ok_or(Stop::Tie)
}

/// The cell at the end of the last stage, in the caller's numbering.
pub(super) fn cell(layout: &Layout, basis: &Basis) -> MixedCell {
    let mut edges = vec![[0; 2]; layout.n];
    for (stage, pair) in layout.stages.iter().zip(&basis.pairs[layout.n..]) {
        let [a, b] = pair.map(|point| layout.sources[point as usize]);
        edges[stage.equation] = [a.min(b), a.max(b)];
    }
    let normal = position(layout, basis).iter().map(|&numerator| numerator as f64 / basis.determinant).collect();
    MixedCell { edges, volume: basis.determinant as u64, normal }
}

fn unique_minimum<T>(items: &[(usize, T)], compare: impl Fn(&T, &T) -> Ordering) -> Result<Option<usize>, Stop> {
    let Some((point, least)) = items.iter().min_by(|a, b| compare(&a.1, &b.1)) else { return Ok(None) };
    let tied = items.iter().any(|(other, key)| other != point && compare(key, least).is_eq());
    if tied { Err(Stop::Tie) } else { Ok(Some(*point)) }
}

/// The point of the curve, times the determinant.
fn position(layout: &Layout, basis: &Basis) -> Vec<i128> {
    let term = |row: usize, unknown| wide(entry(basis.column(layout, row), unknown)) * wide(basis.offsets[row]);
    (0..layout.n).map(|unknown| (0..layout.n).map(|row| term(row, unknown)).sum()).collect()
}

fn value(layout: &Layout, basis: &Basis, position: &[i128], point: usize) -> i128 {
    dot(layout, point, position) + wide(basis.determinant) * wide(layout.lift(point))
}

fn dot(layout: &Layout, point: usize, vector: &[i128]) -> i128 {
    vector.iter().enumerate().map(|(unknown, factor)| wide(entry(layout.point(point), unknown)) * factor).sum()
}

fn integers(vector: &[Lanes], n: usize) -> Vec<i128> {
    (0..n).map(|index| wide(entry(vector, index))).collect()
}

/// Going through 64 bits takes one instruction, where the direct conversion is a call.
fn wide(integer: f64) -> i128 {
    i128::from(integer as i64)
}
