//! A lower bound on a mixed volume that is too large to compute.
//!
//! The mixed volume only falls when points are taken from the supports. With two points left in each it is a determinant,
//! which a local search makes large.

use dashu_int::IBig;
use dashu_int::ops::UnsignedAbs;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use crate::counting::Support;
use crate::{Control, Error};

/// An edge takes the place of another only if that raises the determinant by more than rounding could.
const LEAST_GAIN: f64 = 1.001;

/// The search for edges passes over all equations at most this often.
const MOST_SWEEPS: usize = 20;

pub fn lower_bound(supports: &[Support], control: &Control) -> Result<u128, Error> {
    long_edges(supports, control)?.map_or(Ok(0), |edges| determinant(&edges, control))
}

/// Two points of each support, whose differences have a large determinant. `None` if it seems to be zero for all.
fn long_edges(supports: &[Support], control: &Control) -> Result<Option<Vec<Support>>, Error> {
    let n = supports.len();
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    // The inverse of the matrix of differences, by columns. It starts from random differences within the polytopes,
    // which are independent if any edges are.
    let mut inverse: Vec<Vec<f64>> = (0..n).map(|k| (0..n).map(|j| f64::from(j == k)).collect()).collect();
    for (k, support) in supports.iter().enumerate() {
        control.check()?;
        let mut row = vec![0.0; n];
        for point in support {
            let weight = rng.random_range(-1.0..1.0) / (2 * support.len()) as f64;
            row.iter_mut().zip(difference(point, &support[0])).for_each(|(sum, step)| *sum += weight * step);
        }
        let pivot = (k..n).max_by(|&a, &b| dot(&row, &inverse[a]).abs().total_cmp(&dot(&row, &inverse[b]).abs()));
        inverse.swap(k, pivot.unwrap_or(k));
        if !replace_row(&mut inverse, k, &row) {
            return Ok(None);
        }
    }
    let mut edges = vec![Support::new(); n];
    for _ in 0..MOST_SWEEPS {
        let mut has_gained = false;
        for (k, support) in supports.iter().enumerate() {
            control.check()?;
            // The determinant is linear in each row, so the best edge joins the extremes of one linear function.
            let height = |point: &[u32]| difference(point, &support[0]).zip(&inverse[k]).map(|(a, b)| a * b).sum();
            let mut heights: Vec<(f64, _)> = support.iter().map(|point| (height(point), point)).collect();
            heights.sort_by(|a, b| a.0.total_cmp(&b.0));
            let (lowest, highest) = (heights[0], heights[heights.len() - 1]);
            if edges[k].is_empty() || highest.0 - lowest.0 > LEAST_GAIN {
                (edges[k], has_gained) = (vec![lowest.1.clone(), highest.1.clone()], true);
                if !replace_row(&mut inverse, k, &Vec::from_iter(difference(highest.1, lowest.1))) {
                    return Ok(None);
                }
            }
        }
        if !has_gained {
            break;
        }
    }
    Ok(Some(edges))
}

/// Updates the inverse of a matrix for a new row `k`, unless that makes it singular.
fn replace_row(inverse: &mut [Vec<f64>], k: usize, row: &[f64]) -> bool {
    let gain = dot(row, &inverse[k]);
    let column: Vec<f64> = inverse[k].iter().map(|entry| entry / gain).collect();
    for other in inverse.iter_mut() {
        let factor = dot(row, other);
        other.iter_mut().zip(&column).for_each(|(entry, pivot)| *entry -= factor * pivot);
    }
    inverse[k] = column;
    gain.is_normal()
}

/// The exact mixed volume of segments, or `u128::MAX` if it is larger, by Bareiss's elimination.
fn determinant(edges: &[Support], control: &Control) -> Result<u128, Error> {
    let row = |edge: &Support| edge[1].iter().zip(&edge[0]).map(|(&a, &b)| IBig::from(a) - IBig::from(b)).collect();
    let (mut rows, mut previous): (Vec<Vec<IBig>>, _) = (edges.iter().map(row).collect(), IBig::ONE);
    for column in 0..edges.len() {
        control.check()?;
        let Some(place) = rows.iter().position(|row| !row[column].is_zero()) else { return Ok(0) };
        let pivot = rows.swap_remove(place);
        for row in &mut rows {
            for k in column + 1..edges.len() {
                row[k] = (&row[k] * &pivot[column] - &row[column] * &pivot[k]) / &previous;
            }
        }
        previous = pivot[column].clone();
    }
    Ok(previous.unsigned_abs().try_into().unwrap_or(u128::MAX))
}

fn difference<'a>(a: &'a [u32], b: &'a [u32]) -> impl Iterator<Item = f64> + 'a {
    a.iter().zip(b).map(|(&a, &b)| f64::from(a) - f64::from(b))
}

fn dot(a: &[f64], b: &[f64]) -> f64 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}
