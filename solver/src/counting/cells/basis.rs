//! A point of the tropical curve, given by n linear conditions, and the exact pivoting that moves it.
//!
//! All numbers here are integers held in doubles. They are kept small enough that no operation on them rounds.

use fearless_simd::{f64x8, prelude::*};

use super::Stop;
use super::layout::{LANES, Lanes, Layout, entry};

/// The bound on a minor times a degree. Sums of a few such products stay below 2⁵³, and a quotient of this size that
/// took three roundings is still within 1/2 of the integer that it stands for.
const EXACT_LIMIT: f64 = (1u64 << 49) as f64;

/// Row j of the conditions says that the two points of a pair have the same lifted value:
/// `<pair[1] − pair[0], x> = offsets[j]`. The row of the current stage is the condition that the walk is about to
/// give up, so its column is the direction of travel.
#[derive(Debug, Default)]
pub(super) struct Basis {
    pub stage: usize,
    /// The lowest points of each block. In the two blocks of the current stage only the first one counts.
    pub pairs: Vec<[u32; 2]>,
    pub offsets: Vec<f64>,
    /// The columns of the inverse of the rows, times `determinant`.
    pub columns: Vec<Lanes>,
    /// Always positive.
    pub determinant: f64,
    /// No entry of `columns` is larger than this.
    pub bound: f64,
}

impl Basis {
    /// The point where the hyperplanes meet.
    pub fn first(layout: &Layout) -> Result<Self, Stop> {
        let n = layout.n;
        let mut basis = Self {
            pairs: vec![[0; 2]; 2 * n],
            offsets: vec![0.0; n],
            columns: vec![Lanes::default(); n * layout.width],
            determinant: 1.0,
            bound: 1.0,
            stage: 0,
        };
        // Each pivot hangs on the lowest other term of its hyperplane, so the terms form a tree.
        let mut values = vec![0.0; n + 1];
        let mut parents = vec![None; n + 1];
        for k in 0..n {
            let pivot = layout.blocks[k].start;
            let others = pivot + 1..layout.blocks[k].end;
            let value = |point: usize| values[layout.sources[point]] + layout.lift(point);
            let lowest = others.clone().fold(pivot + 1, |a, b| if value(b) < value(a) { b } else { a });
            if others.filter(|&point| value(point) == value(lowest)).count() > 1 {
                return Err(Stop::Tie);
            }
            values[layout.sources[pivot]] = value(lowest) - layout.lift(pivot);
            parents[layout.sources[pivot]] = Some((k, layout.sources[lowest]));
            basis.pairs[k] = [lowest as u32, pivot as u32];
            basis.offsets[k] = layout.lift(lowest) - layout.lift(pivot);
        }
        for unknown in 0..n {
            for (mut term, sign) in [(unknown, 1.0), (n, -1.0)] {
                while let Some((k, parent)) = parents[term] {
                    basis.columns[k * layout.width + unknown / LANES].0[unknown % LANES] += sign;
                    term = parent;
                }
            }
        }
        basis.check(layout).map(|()| basis)
    }

    #[inline(always)]
    pub fn copy_from(&mut self, other: &Self) {
        self.pairs.clone_from(&other.pairs);
        self.offsets.clone_from(&other.offsets);
        self.columns.clone_from(&other.columns);
        (self.stage, self.determinant, self.bound) = (other.stage, other.determinant, other.bound);
    }

    #[inline(always)]
    pub fn column(&self, layout: &Layout, row: usize) -> &[Lanes] {
        &self.columns[row * layout.width..][..layout.width]
    }

    #[inline(always)]
    fn check(&self, layout: &Layout) -> Result<(), Stop> {
        if self.bound * layout.max_degree <= EXACT_LIMIT { Ok(()) } else { Err(Stop::Overflow) }
    }

    /// Replaces the condition of the current stage by the tie of `to` with `from`, where `to` rises against `from` in
    /// the direction of travel. That direction stays as it is. `products` is scratch space for n numbers.
    #[inline(always)]
    pub fn pivot<S: Simd>(
        &mut self,
        simd: S,
        layout: &Layout,
        [from, to]: [usize; 2],
        products: &mut [f64],
    ) -> Result<(), Stop> {
        let (k, width) = (self.stage, layout.width);
        let (from_point, to_point) = (layout.point(from), layout.point(to));
        let mut largest_product = 0.0;
        for (product, column) in products.iter_mut().zip(self.columns.chunks_exact(width)) {
            let mut sum = f64x8::splat(simd, 0.0);
            for ((column, to), from) in column.iter().zip(to_point).zip(from_point) {
                sum = column.load(simd).mul_add(to.load(simd) - from.load(simd), sum);
            }
            *product = sum.reduce_sum();
            largest_product = if product.abs() > largest_product { product.abs() } else { largest_product };
        }
        let (determinant, reciprocal) = (products[k], 1.0 / self.determinant);
        if 2.0 * largest_product * self.bound * reciprocal <= EXACT_LIMIT {
            let scale = f64x8::splat(simd, determinant * reciprocal);
            let mut bound = f64x8::splat(simd, 0.0);
            for part in 0..width {
                let direction = self.columns[k * width + part].load(simd);
                let shear = direction * -reciprocal;
                for (column, &product) in self.columns.chunks_exact_mut(width).zip(&*products) {
                    let updated = column[part].load(simd).mul_add(scale, shear * product).round_ties_even();
                    bound = bound.max(updated.abs());
                    column[part].store(updated);
                }
                self.columns[k * width + part].store(direction);
                bound = bound.max(direction.abs());
            }
            self.bound = bound.reduce_max();
        } else {
            self.pivot_in_integers(layout, products);
        }
        // The factor leaves room for `keep_second_point`, which adds two columns.
        self.bound *= 2.0;
        self.determinant = determinant;
        self.offsets[k] = layout.lift(from) - layout.lift(to);
        self.check(layout)
    }

    /// The same update, for when its two terms are too large for doubles although their difference may not be.
    #[cold]
    fn pivot_in_integers(&mut self, layout: &Layout, products: &[f64]) {
        let direction = self.column(layout, self.stage).to_vec();
        let (old, new) = (self.determinant as i128, products[self.stage] as i128);
        for (row, column) in self.columns.chunks_exact_mut(layout.width).enumerate() {
            if row != self.stage {
                for (unknown, value) in column.iter_mut().flat_map(|part| &mut part.0).enumerate() {
                    let shear = products[row] as i128 * entry(&direction, unknown) as i128;
                    *value = ((*value as i128 * new - shear) / old) as f64;
                }
            }
        }
        self.bound = self.columns.iter().flat_map(|part| part.0).fold(0.0, |bound, value| value.abs().max(bound));
    }

    /// Turns round.
    #[inline(always)]
    pub fn reverse<S: Simd>(&mut self, simd: S, layout: &Layout) {
        for part in &mut self.columns[self.stage * layout.width..][..layout.width] {
            part.store(-part.load(simd));
        }
        self.offsets[self.stage] = -self.offsets[self.stage];
    }

    /// With rows `b − a` for `block` and `a − point` for the stage, goes on along the edge where `a` and `point` are
    /// lowest: the rows become `point − a` and `b − a`.
    #[inline(always)]
    pub fn keep_first_point<S: Simd>(&mut self, simd: S, layout: &Layout, block: usize, point: usize) {
        let (j, k, width) = (row_of(layout, block), self.stage, layout.width);
        for part in 0..width {
            let (edge, direction) = (self.columns[j * width + part], self.columns[k * width + part].load(simd));
            self.columns[j * width + part].store(-direction);
            self.columns[k * width + part] = edge;
        }
        (self.offsets[j], self.offsets[k]) = (-self.offsets[k], self.offsets[j]);
        self.pairs[block][1] = point as u32;
    }

    /// From the same rows, goes on along the edge where `b` and `point` are lowest: they become `point − b` and `a − b`.
    #[inline(always)]
    pub fn keep_second_point<S: Simd>(&mut self, simd: S, layout: &Layout, block: usize, point: usize) {
        let (j, k, width) = (row_of(layout, block), self.stage, layout.width);
        for part in 0..width {
            let edge = self.columns[j * width + part].load(simd);
            let direction = self.columns[k * width + part].load(simd);
            self.columns[j * width + part].store(-direction);
            self.columns[k * width + part].store(direction - edge);
        }
        (self.offsets[j], self.offsets[k]) = (-self.offsets[k] - self.offsets[j], -self.offsets[j]);
        self.pairs[block] = [self.pairs[block][1], point as u32];
    }
}

/// The row that holds the pair of a block.
#[inline(always)]
pub(super) fn row_of(layout: &Layout, block: usize) -> usize {
    if block < layout.n { block } else { block - layout.n }
}

impl Lanes {
    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> f64x8<S> {
        f64x8::load_array_ref(simd, &self.0)
    }

    #[inline(always)]
    pub fn store<S: Simd>(&mut self, vector: f64x8<S>) {
        vector.store_array(&mut self.0);
    }
}
