//! A point known up to an error, and which of many such points are the same.

use rayon::prelude::*;

use crate::arithmetic::Wide;
use crate::random::scattered;
use crate::tracking::{CHORE, Path};

/// A point in the scaled unknowns.
#[derive(Clone, Debug)]
pub struct Estimate {
    pub x: Wide,
    /// The absolute error of each coordinate.
    pub error: Vec<f64>,
}

impl Estimate {
    pub fn of(path: &Path) -> Self {
        Self { x: path.x.clone(), error: path.errors() }
    }

    /// A point with the same error in each coordinate, in the weighted norm.
    pub fn within(x: Wide, error: f64) -> Self {
        Self { error: x.weights().map(|weight| weight * error).collect(), x }
    }

    /// The point as a solution of a system whose coefficients have this relative error.
    pub fn blurred(&self, accuracy: f64) -> Self {
        let error = self.error.iter().zip(self.x.weights()).map(|(error, weight)| error + 10.0 * accuracy * weight);
        Self { x: self.x.clone(), error: error.collect() }
    }

    /// Whether the two differ by at most `slack` times their errors.
    pub fn meets(&self, other: &Self, slack: f64) -> bool {
        (0..self.x.len()).all(|k| self.x.difference(&other.x, k).l1_norm() <= slack * (self.error[k] + other.error[k]))
    }
}

/// For each point, the first that it [meets](Estimate::meets), which may be itself. This takes n log n time.
pub fn coincidences(points: &[&Estimate], slack: f64) -> Vec<usize> {
    let direction: Vec<_> = (0..points.first().map_or(0, |point| point.x.len())).map(scattered).collect();
    // Points that meet have overlapping shadows on any line.
    let shadow = |point: &Estimate| {
        let centre: f64 = point.x.leading().iter().zip(&direction).map(|(x, along)| (x * along).re).sum();
        let size: f64 = point.x.leading().iter().map(|x| x.l1_norm()).sum();
        let radius = slack * point.error.iter().sum::<f64>() + 1e-14 * size;
        (centre - radius, centre + radius)
    };
    let shadows: Vec<_> = points.par_iter().with_min_len(CHORE).map(|point| shadow(point)).collect();
    let mut order: Vec<usize> = (0..points.len()).collect();
    order.par_sort_by(|&a, &b| shadows[a].0.total_cmp(&shadows[b].0));
    let (mut leader_of, mut leaders): (Vec<usize>, Vec<usize>) = ((0..points.len()).collect(), Vec::new());
    for point in order {
        leaders.retain(|&leader| shadows[leader].1 >= shadows[point].0);
        match leaders.iter().find(|&&leader| points[leader].meets(points[point], slack)) {
            Some(&leader) => leader_of[point] = leader,
            None => leaders.push(point),
        }
    }
    let mut first = vec![usize::MAX; points.len()];
    for (point, &leader) in leader_of.iter().enumerate() {
        first[leader] = first[leader].min(point);
    }
    leader_of.into_iter().map(|leader| first[leader]).collect()
}

/// The points that meet another, given the result of [`coincidences`].
pub fn repeated(first_of: &[usize]) -> Vec<usize> {
    let mut counts = vec![0usize; first_of.len()];
    first_of.iter().for_each(|&first| counts[first] += 1);
    (0..first_of.len()).filter(|&point| counts[first_of[point]] > 1).collect()
}
