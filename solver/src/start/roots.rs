//! The roots of a polyhedral start system, in eight bytes a coordinate.
//!
//! They are kept as logarithms in singles. That is all that the start of a path needs, and its first correction does
//! the rest.

use std::f32::consts::TAU;

use num_complex::{Complex32, Complex64};
use rayon::prelude::*;

use crate::random::scattered;

pub struct Roots {
    n: usize,
    logarithms: Vec<Complex32>,
}

impl Roots {
    /// So many roots with n coordinates, all of them lost.
    pub fn new(count: usize, n: usize) -> Self {
        Self { n, logarithms: vec![Complex32::new(f32::NAN, 0.0); count * n] }
    }

    pub fn len(&self) -> usize {
        self.logarithms.len() / self.n
    }

    fn of(&self, root: usize) -> &[Complex32] {
        &self.logarithms[root * self.n..][..self.n]
    }

    pub fn is_lost(&self, root: usize) -> bool {
        self.of(root)[0].re.is_nan()
    }

    pub fn get(&self, root: usize) -> Option<impl Iterator<Item = Complex64>> {
        (!self.is_lost(root)).then(|| self.of(root).iter().map(|y| Complex64::new(y.re.into(), y.im.into())))
    }

    pub fn set(&mut self, root: usize, logarithms: &[Complex32]) {
        self.logarithms[root * self.n..][..self.n].copy_from_slice(logarithms);
    }

    pub fn lose(&mut self, root: usize) {
        self.logarithms[root * self.n].re = f32::NAN;
    }

    /// Whether their logarithms all differ by less than the tolerance.
    pub fn are_close(&self, [a, b]: [usize; 2], tolerance: f32) -> bool {
        self.of(a).iter().zip(self.of(b)).all(|(a, b)| {
            let turn = (a.im - b.im).abs();
            (a.re - b.re).abs().max(turn.min(TAU - turn)) < tolerance
        })
    }

    /// The pairs of roots that are close.
    pub fn repeats(&self, tolerance: f32) -> Vec<[usize; 2]> {
        // Such roots have close shadows on any plane, which is cut into strips of that width.
        let direction: Vec<Complex64> = (0..2 * self.n).map(scattered).collect();
        let shadow = |root: usize| -> Complex64 {
            let parts = self.of(root).iter().flat_map(|y| [y.re, y.im.sin()]);
            parts.zip(&direction).map(|(part, along)| along * f64::from(part)).sum()
        };
        let width = f64::from(tolerance) * direction.iter().map(|along| along.norm()).sum::<f64>();
        let places = |root: usize| {
            let shadow = shadow(root);
            [0, 1].map(|next| ((shadow.re / width).floor() as i64 + next, shadow.im, root))
        };
        let found = (0..self.len()).into_par_iter().with_min_len(1024).filter(|&root| !self.is_lost(root));
        let mut places: Vec<(i64, f64, usize)> = found.flat_map_iter(places).collect();
        places.par_sort_unstable_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        let mut pairs = Vec::new();
        for (k, &(strip, height, root)) in places.iter().enumerate() {
            let near = places[k + 1..].iter().take_while(|other| other.0 == strip && other.1 - height <= width);
            let same = near.filter(|other| self.are_close([root, other.2], tolerance));
            pairs.extend(same.map(|other| [root.min(other.2), root.max(other.2)]));
        }
        pairs
    }
}

/// Logarithms as they are kept.
pub fn rounded(logarithms: &[Complex64]) -> Vec<Complex32> {
    logarithms.iter().map(|y| Complex32::new(y.re as f32, principal(y.im) as f32)).collect()
}

/// The same angle, within half a turn of zero.
pub fn principal(angle: f64) -> f64 {
    angle - (angle / std::f64::consts::TAU).round() * std::f64::consts::TAU
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_roots_are_found_on_any_branch_of_the_logarithm() {
        let mut roots = Roots::new(2001, 2);
        let root = |k: usize| [scattered(k) * 3.0, Complex64::new(k as f64 / 1e3, std::f64::consts::PI - 1e-6)];
        (0..1000).for_each(|k| roots.set(k, &rounded(&root(k))));
        let shift = Complex64::new(5e-5, 2.0 * std::f64::consts::TAU + 5e-5);
        (0..1000).for_each(|k| roots.set(1000 + k, &rounded(&root(k).map(|y| y + shift))));
        let mut pairs = roots.repeats(1e-4);
        pairs.sort_unstable();
        pairs.dedup();
        assert_eq!(pairs, Vec::from_iter((0..1000).map(|k| [k, 1000 + k])));
        assert!(roots.repeats(1e-5).is_empty() && roots.get(2000).is_none());
    }
}
