//! A point known up to an error, and which of many such points are the same.

use std::borrow::Cow;

use num_complex::Complex64;
use rayon::prelude::*;

use crate::arithmetic::Wide;
use crate::random::scattered;
use crate::sharing::portable;
use crate::tracking::{PARALLEL_GRAIN, Path};

/// A value is taken as zero when it is at most this many times its estimated error.
pub const ZERO_MARGIN: f64 = 100.0;

/// The rounding of a sum of coordinates, as a share of their sizes.
const SUMMING: f64 = 1e-14;

/// A point in the scaled unknowns.
#[derive(Clone, Debug)]
pub struct Estimate {
    pub x: Wide,
    /// The absolute error of each coordinate.
    pub error: Vec<f64>,
}

portable!(Estimate { x, error });

impl Estimate {
    pub fn of(path: &Path) -> Self {
        Self { x: path.x.clone(), error: path.errors() }
    }

    /// A point with the same error in each coordinate, in the weighted norm.
    pub fn within(x: Wide, error: f64) -> Self {
        Self { error: x.weights().map(|weight| weight * error).collect(), x }
    }

    /// The largest coordinate, or 1, which is the size of the scaled coefficients and of the slices' constants.
    pub fn size(&self) -> f64 {
        self.x.leading().iter().map(|x| x.l1_norm()).fold(1.0, f64::max)
    }

    /// Its first so many coordinates.
    pub fn first(&self, count: usize) -> Cow<'_, Self> {
        if count >= self.x.len() {
            return Cow::Borrowed(self);
        }
        let terms = self.x.terms().chunks(self.x.len()).flat_map(|term| &term[..count]).copied().collect();
        Cow::Owned(Self { x: Wide::from_terms(count, terms), error: self.error[..count].into() })
    }

    pub fn conjugate(&self) -> Self {
        let terms = self.x.terms().iter().map(|term| term.conj()).collect();
        Self { x: Wide::from_terms(self.x.len(), terms), error: self.error.clone() }
    }

    /// Whether the two differ by at most `slack` times their errors.
    pub fn meets(&self, other: &Self, slack: f64) -> bool {
        (0..self.x.len()).all(|k| self.x.difference(&other.x, k).l1_norm() <= slack * (self.error[k] + other.error[k]))
    }
}

/// Which known points another meets.
pub enum Match {
    None,
    One(usize),
    Several,
}

pub fn matches(known: &[&Estimate], points: &[&Estimate], slack: f64) -> Vec<Match> {
    let line = Line::new(points.first().map_or(0, |point| point.x.len()), slack);
    let mut shadows: Vec<_> = known.iter().map(|point| line.shadow(point)).zip(0..).collect();
    shadows.sort_by(|a, b| a.0.0.total_cmp(&b.0.0));
    let longest = shadows.iter().map(|((from, to), _)| to - from).fold(0.0, f64::max);
    let one = |&point: &&Estimate| {
        let (from, to) = line.shadow(point);
        let near =
            shadows[shadows.partition_point(|own| own.0.0 < from - longest)..].iter().take_while(|own| own.0.0 <= to);
        let mut met = near.filter(|&&(shadow, k): &&(_, usize)| shadow.1 >= from && known[k].meets(point, slack));
        match (met.next(), met.next()) {
            (None, _) => Match::None,
            (Some(&(_, k)), None) => Match::One(k),
            _ => Match::Several,
        }
    };
    points.par_iter().with_min_len(PARALLEL_GRAIN).map(one).collect()
}

/// Points that meet have overlapping shadows on any line.
struct Line {
    direction: Vec<Complex64>,
    slack: f64,
}

impl Line {
    fn new(n: usize, slack: f64) -> Self {
        Self { direction: (0..n).map(scattered).collect(), slack }
    }

    fn shadow(&self, point: &Estimate) -> (f64, f64) {
        let centre: f64 = point.x.leading().iter().zip(&self.direction).map(|(x, along)| (x * along).re).sum();
        let size: f64 = point.x.leading().iter().map(|x| x.l1_norm()).sum();
        let radius = self.slack * point.error.iter().sum::<f64>() + SUMMING * size;
        (centre - radius, centre + radius)
    }
}

/// For each point, the first that it [meets](Estimate::meets), which may be itself. This takes n log n time.
pub fn coincidences(points: &[&Estimate], slack: f64) -> Vec<usize> {
    coincidences_within(points, |_| 0, slack)
}

/// [`coincidences`] in each group by itself.
pub fn coincidences_within(points: &[&Estimate], group: impl Fn(usize) -> usize, slack: f64) -> Vec<usize> {
    let groups: Vec<usize> = (0..points.len()).map(group).collect();
    let line = Line::new(points.first().map_or(0, |point| point.x.len()), slack);
    let shadows: Vec<_> = points.par_iter().with_min_len(PARALLEL_GRAIN).map(|point| line.shadow(point)).collect();
    let mut order: Vec<usize> = (0..points.len()).collect();
    order.par_sort_by(|&a, &b| groups[a].cmp(&groups[b]).then(shadows[a].0.total_cmp(&shadows[b].0)));
    let (mut leader_of, mut leaders): (Vec<usize>, Vec<usize>) = ((0..points.len()).collect(), Vec::new());
    for point in order {
        leaders.retain(|&leader| groups[leader] == groups[point] && shadows[leader].1 >= shadows[point].0);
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
