//! Tells enclosures apart by sorting.

use super::long_ball::LongBall;

/// Pairs of an enclosure and an earlier one that it may overlap. Those that come first in no pair are disjoint.
///
/// The enclosures are split into clusters along one real coordinate after another, so that only those which agree to
/// double precision everywhere are compared with each other.
pub(super) fn overlaps(enclosures: &[&[LongBall]]) -> Vec<(usize, usize)> {
    let n_parts = enclosures.first().map_or(0, |enclosure| 2 * enclosure.len());
    let mut clusters = vec![(0..enclosures.len()).collect::<Vec<_>>()];
    for part in 0..n_parts {
        let hull = |index: usize| enclosures[index][part / 2].hull(part % 2);
        clusters = clusters.iter().flat_map(|cluster| split(cluster, hull)).collect();
    }
    let are_apart = |a: usize, b: usize| enclosures[a].iter().zip(enclosures[b]).any(|(a, b)| a.is_apart_from(b));
    let mut pairs = Vec::new();
    for mut cluster in clusters {
        cluster.sort_unstable();
        let mut disjoint = Vec::new();
        for index in cluster {
            match disjoint.iter().find(|&&earlier| !are_apart(index, earlier)) {
                Some(&earlier) => pairs.push((index, earlier)),
                None => disjoint.push(index),
            }
        }
    }
    pairs
}

/// The runs of two or more whose intervals chain together.
fn split(cluster: &[usize], hull: impl Fn(usize) -> [f64; 2]) -> Vec<Vec<usize>> {
    let mut intervals: Vec<_> = cluster.iter().map(|&index| (hull(index), index)).collect();
    intervals.sort_unstable_by(|a, b| a.0[0].total_cmp(&b.0[0]));
    let mut runs: Vec<Vec<usize>> = Vec::new();
    let mut end = f64::NEG_INFINITY;
    for ([low, high], index) in intervals {
        match runs.last_mut() {
            Some(run) if low <= end => run.push(index),
            _ => runs.push(vec![index]),
        }
        end = end.max(high);
    }
    runs.retain(|run| run.len() > 1);
    runs
}
