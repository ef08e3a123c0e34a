//! Where the real sheets of a surface are, from random real slices.

use num_complex::Complex64;

use super::slicer::{RealSlice, Slicer, Vector};
use crate::Error;
use crate::random::{Purpose, Random};

/// The walks that look for real points, and the most steps of each.
const WALKS: (usize, usize) = (12, 30);

/// The slices of one round.
const SLICES: usize = 40;

/// A range is bounded if it has not grown by this factor in this many rounds.
const SETTLED: (f64, usize) = (1.25, 4);

const MOST_ROUNDS: usize = 12;

/// The scaled unknowns are about 1, and a range as wide as this is taken for unbounded.
const WIDEST: f64 = 1e4;

/// Real points, and for each unknown whether they seem to be bounded in it.
pub fn explore(slicer: &Slicer) -> Result<(Vec<Vec<f64>>, Vec<bool>), Error> {
    let (n, mut search) = (slicer.model.n, Search::new(slicer));
    if !slicer.lacks_conjugates() {
        search.walk()?;
    }
    let mut widths: Vec<Vector> = Vec::new();
    let is_bounded = |widths: &[Vector], k: usize| match widths.rchunks_exact(SETTLED.1 + 1).next() {
        Some([earlier, .., last]) => last[k] <= SETTLED.0 * earlier[k] + 1e-6 * last.max() && last[k] < WIDEST,
        _ => false,
    };
    while !search.points.is_empty() && widths.len() < MOST_ROUNDS && !(0..n).all(|k| is_bounded(&widths, k)) {
        widths.push(search.spread()?);
    }
    let is_bounded = (0..n).map(|k| is_bounded(&widths, k)).collect();
    Ok((search.points.into_iter().map(|point| point.data.into()).collect(), is_bounded))
}

/// The window, with a range for each other unknown from the real points in it. `None` if no sheet is to be seen.
pub fn ranges_within(slicer: &Slicer, window: &[Option<[f64; 2]>]) -> Result<Option<Vec<[f64; 2]>>, Error> {
    if slicer.lacks_conjugates() {
        return Ok(None);
    }
    if let Some(ranges) = window.iter().copied().collect() {
        return Ok(Some(ranges));
    }
    let (n, mut search) = (window.len(), Search::new(slicer));
    let widths = Vector::from_fn(n, |k, _| window[k].map_or(f64::INFINITY, |[low, high]| high - low));
    let slice = |_| {
        let through = Vector::from_fn(n, |k, _| window[k].map_or(0.0, |range| search.within(range)));
        search.slice(&through, &widths)
    };
    let slices: Vec<RealSlice> = (0..8 * SLICES).map(slice).collect();
    search.cut(&slices)?;
    let is_inside = |x: &Vector| (0..n).all(|k| window[k].is_none_or(|[low, high]| (low..=high).contains(&x[k])));
    search.points.retain(is_inside);
    let range = |k: usize| {
        let mut values: Vec<f64> = search.points.iter().map(|point| point[k]).collect();
        values.sort_by(f64::total_cmp);
        // Near a pole a few values are far from the rest.
        let (last, few) = (values.len().checked_sub(1)?, values.len() / 30);
        let bulk = values[last - few] - values[few];
        let (low, high) = (values[0].max(values[few] - bulk), values[last].min(values[last - few] + bulk));
        let margin = 0.15 * (high - low) + 1e-3 * widths.min();
        Some([low - margin, high + margin])
    };
    Ok((0..n).map(|k| window[k].or_else(|| range(k))).collect())
}

struct Search<'a> {
    slicer: &'a Slicer<'a>,
    random: Random,
    points: Vec<Vector>,
}

impl<'a> Search<'a> {
    fn new(slicer: &'a Slicer<'a>) -> Self {
        Self { slicer, random: slicer.model.seed.stream(Purpose::Sample, slicer.model.n + 2), points: Vec::new() }
    }

    /// Each walk moves to the real part of the nearest complex point on a slice through it, until that point is real.
    /// From outside a sphere, however small, that leads towards its centre.
    fn walk(&mut self) -> Result<(), Error> {
        let n = self.slicer.model.n;
        let start = |walk: usize| Vector::from_fn(n, |_, _| self.within([-0.1, 0.1]) * 1.6f64.powi(walk as i32));
        let (mut places, widths): (Vec<Vector>, _) = ((0..WALKS.0).map(start).collect(), Vector::repeat(n, 1.0));
        for _ in 0..WALKS.1 {
            let slices: Vec<RealSlice> = places.iter().map(|place| self.slice(place, &widths)).collect();
            let step = |(place, ends): (Vector, Vec<Vec<Complex64>>)| {
                let distance = |end: &[Complex64]| end.iter().zip(&place).map(|(x, own)| (x - own).norm_sqr()).sum();
                match ends.iter().min_by(|a, b| f64::total_cmp(&distance(a), &distance(b))) {
                    Some(end) => (!is_real(self.slicer, end, &ends)).then(|| real_part(end)),
                    None => Some(place),
                }
            };
            let ends = cut_into(self.slicer, &slices, &mut self.points)?;
            places = places.into_iter().zip(ends).filter_map(step).collect();
        }
        Ok(())
    }

    /// One round of slices in and around the box of the points so far. Gives the widths of the box afterwards.
    fn spread(&mut self) -> Result<Vector, Error> {
        let (n, [low, high]) = (self.slicer.model.n, self.corners());
        let least = 1e-3 * (&high - &low).max().max(1e-3);
        let widths = (&high - &low).map(|width| width.clamp(least.min(WIDEST), WIDEST));
        let slice = |index: usize| {
            let through = if index < SLICES / 2 {
                Vector::from_fn(n, |k, _| self.within([low[k] - 0.3 * widths[k], high[k] + 0.3 * widths[k]]))
            } else {
                // Going on from the outermost points follows a tube that is too thin to be hit by chance.
                let (k, sign) = (self.random.integer() as usize % n, if index.is_multiple_of(2) { 1.0 } else { -1.0 });
                let (other, share) = (self.random.integer() as usize % self.points.len(), self.random.fraction());
                let outermost = self.points.iter().max_by(|a, b| (sign * a[k]).total_cmp(&(sign * b[k])));
                self.points[other].lerp(outermost.unwrap_or(&low), 1.0 + share)
            };
            self.slice(&through, &widths)
        };
        let slices: Vec<RealSlice> = (0..SLICES).map(slice).collect();
        self.cut(&slices)?;
        let [low, high] = self.corners();
        Ok(high - low)
    }

    fn corners(&self) -> [Vector; 2] {
        [Vector::inf, Vector::sup].map(|extreme| self.points.iter().fold(self.points[0].clone(), |a, b| extreme(&a, b)))
    }

    fn cut(&mut self, slices: &[RealSlice]) -> Result<(), Error> {
        cut_into(self.slicer, slices, &mut self.points).map(drop)
    }

    /// A slice through a point, in a direction that is random within a box of these widths.
    fn slice(&mut self, through: &Vector, widths: &Vector) -> RealSlice {
        let normals = [(); 2].map(|()| widths.map(|width| self.within([-1.0, 1.0]) / width));
        RealSlice { offsets: [0, 1].map(|j| normals[j].dot(through)), normals }
    }

    fn within(&mut self, [low, high]: [f64; 2]) -> f64 {
        low + (high - low) * self.random.fraction()
    }
}

/// The complex points of each slice. The real ones are added to `points`.
fn cut_into(
    slicer: &Slicer,
    slices: &[RealSlice],
    points: &mut Vec<Vector>,
) -> Result<Vec<Vec<Vec<Complex64>>>, Error> {
    let ends = slicer.probe(slices);
    for own in &ends {
        points.extend(own.iter().filter(|end| is_real(slicer, end, own)).map(|end| real_part(end)));
    }
    slicer.control.check().map(|()| ends)
}

/// Near an isolated real point all imaginary parts are small, but each point's conjugate is another of the slice's `ends`.
fn is_real(slicer: &Slicer, x: &[Complex64], ends: &[Vec<Complex64>]) -> bool {
    let from_conjugate =
        |other: &[Complex64]| x.iter().zip(other).map(|(x, other)| (x.conj() - other).norm()).sum::<f64>();
    x.iter().all(|x| x.im.abs() <= slicer.real_tolerance() * (1.0 + x.re.abs()))
        && ends.iter().all(|other| from_conjugate(other) >= from_conjugate(x))
}

fn real_part(x: &[Complex64]) -> Vector {
    Vector::from_iterator(x.len(), x.iter().map(|x| x.re))
}
