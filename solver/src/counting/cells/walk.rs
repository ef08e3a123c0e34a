//! One thread's walk uphill along the tropical curves.
//!
//! Directions and slopes are exact. Only the distance to the next event is a rounded number; it comes with a bound
//! on its error, and a choice that the bound does not settle is made again in integers.

use std::ops::Range;

use fearless_simd::{Level, dispatch, f64x8, prelude::*, u64x8};

use super::basis::{Basis, row_of};
use super::layout::{LANES, Lanes, Layout, entry};
use super::search::Harvest;
use super::{Stop, exact};

pub(super) struct Walker<'a> {
    layout: &'a Layout,
    keep_cells: bool,
    /// The walks still to be made are the first `n_pending`. The rest are kept for their memory.
    stack: Vec<Basis>,
    n_pending: usize,
    /// The units of work done in the current call of `advance`.
    work: u64,
    pub harvest: Harvest,
    /// The point of the curve, each point's lifted value there, and how fast that changes along the direction of
    /// travel. All are multiplied by the determinant.
    position: Vec<Lanes>,
    values: Vec<Lanes>,
    rates: Vec<Lanes>,
    products: Vec<f64>,
}

impl<'a> Walker<'a> {
    pub fn new(layout: &'a Layout, keep_cells: bool, pending: Vec<Basis>) -> Self {
        Self {
            layout,
            keep_cells,
            n_pending: pending.len(),
            stack: pending,
            work: 0,
            harvest: Harvest::default(),
            position: vec![Lanes::default(); layout.width],
            values: vec![Lanes::default(); layout.chunks.len()],
            rates: vec![Lanes::default(); layout.chunks.len()],
            products: vec![0.0; layout.n],
        }
    }

    /// A walker that has the whole search before it.
    pub fn at_start(layout: &'a Layout, keep_cells: bool) -> Result<Self, Stop> {
        let mut walker = Self::new(layout, keep_cells, Vec::new());
        let mut basis = Basis::first(layout)?;
        if dispatch!(Level::new(), simd => walker.begin_stage(simd, &mut basis))? {
            walker.defer(&basis);
        }
        Ok(walker)
    }

    pub fn is_finished(&self) -> bool {
        self.n_pending == 0
    }

    /// Gives up the oldest pending walk, which tends to be the longest, unless it is the only one.
    pub fn share(&mut self) -> Option<Basis> {
        (self.n_pending > 1).then(|| {
            self.n_pending -= 1;
            self.stack.remove(0)
        })
    }

    /// Takes one step of a walk, and says how much work that was. The walks that follow from it are then pending.
    pub fn step_from(&mut self, basis: Basis) -> Result<u64, Stop> {
        self.stack.insert(self.n_pending, basis);
        self.n_pending += 1;
        self.advance(1)
    }

    pub fn take_pending(&mut self) -> impl Iterator<Item = Basis> {
        self.stack.truncate(std::mem::take(&mut self.n_pending));
        self.stack.drain(..)
    }

    /// Does about `quantum` units of work, and says how many exactly.
    pub fn advance(&mut self, quantum: u64) -> Result<u64, Stop> {
        self.work = 0;
        dispatch!(Level::new(), simd => self.walk(simd, quantum))?;
        Ok(self.work)
    }

    #[inline(always)]
    fn walk<S: Simd>(&mut self, simd: S, quantum: u64) -> Result<(), Stop> {
        let mut basis = Basis::default();
        while self.n_pending > 0 && self.work < quantum {
            self.n_pending -= 1;
            std::mem::swap(&mut basis, &mut self.stack[self.n_pending]);
            while self.step(simd, &mut basis)? {
                if self.work >= quantum {
                    self.defer(&basis);
                    return Ok(());
                }
            }
        }
        Ok(())
    }

    /// Puts a copy on the stack.
    #[inline(always)]
    fn defer(&mut self, basis: &Basis) -> &mut Basis {
        if self.n_pending == self.stack.len() {
            self.stack.push(Basis::default());
        }
        self.n_pending += 1;
        let copy = &mut self.stack[self.n_pending - 1];
        copy.copy_from(basis);
        copy
    }

    /// Moves to the next event, and says whether the walk goes on from there.
    #[inline(always)]
    fn step<S: Simd>(&mut self, simd: S, basis: &mut Basis) -> Result<bool, Stop> {
        let layout = self.layout;
        self.work += layout.stages[basis.stage].step_cost;
        let Some(point) = self.next_event(simd, basis)? else { return Ok(false) };
        let block = layout.chunks[point / LANES].block;
        if block == basis.stage {
            // This is another point on the hyperplane, and walks of its own start there.
            return Ok(false);
        }
        let lowest = basis.pairs[block][0] as usize;
        let hyperplane_rate = entry(&self.rates, basis.pairs[basis.stage][0] as usize);
        let slope = |point| entry(&self.rates, point) - layout.stages[basis.stage].degree * hyperplane_rate;
        if block != layout.n + basis.stage {
            let slope = slope(basis.pairs[layout.n + basis.stage][0] as usize);
            basis.pivot(simd, layout, [point, lowest], &mut self.products)?;
            return Ok(self.fork(simd, basis, block, point, slope));
        }

        // The curve meets the equation. If the height falls beyond, another walk arrives from that side.
        let slope_beyond = slope(point);
        if slope_beyond < 0.0 && point < lowest {
            return Ok(false);
        }
        basis.pivot(simd, layout, [point, lowest], &mut self.products)?;
        basis.pairs[block] = [point as u32, lowest as u32];
        if basis.stage + 1 == layout.n {
            self.harvest.volume += u128::from(basis.determinant as u64);
            if self.keep_cells {
                self.harvest.cells.push(exact::cell(layout, basis));
            }
            return Ok(slope_beyond > 0.0);
        }
        if slope_beyond > 0.0 {
            self.defer(basis);
        }
        basis.stage += 1;
        self.begin_stage(simd, basis)
    }

    /// Leaves a vertex of the curve, where `point` has joined the pair of `block`, along each edge that rises.
    /// The slopes of the two other edges add up to that of the edge we came by.
    #[inline(always)]
    fn fork<S: Simd>(&mut self, simd: S, basis: &mut Basis, block: usize, point: usize, slope: f64) -> bool {
        let layout = self.layout;
        let [first, second] = basis.pairs[block].map(|point| point as usize);
        let with_first = slope_along(simd, layout, basis, row_of(layout, block), basis.pairs[basis.stage][0]);
        let with_second = slope - with_first;
        // A falling edge brings another walk here. Of the two, the one that has just gained the lower point goes on.
        if with_first < 0.0 && point > second || with_second < 0.0 && point > first {
            return false;
        }
        if with_first > 0.0 {
            if with_second > 0.0 {
                self.defer(basis).keep_second_point(simd, layout, block, point);
            }
            basis.keep_first_point(simd, layout, block, point);
        } else {
            basis.keep_second_point(simd, layout, block, point);
        }
        true
    }

    /// Sets out from a point on the hyperplane of the stage, to each side on which the height rises.
    #[inline(always)]
    fn begin_stage<S: Simd>(&mut self, simd: S, basis: &mut Basis) -> Result<bool, Stop> {
        let (layout, k) = (self.layout, basis.stage);
        self.work += layout.stages[k].step_cost / 2;
        let chunks = layout.chunks_of(layout.n + k);
        let error = self.evaluate(simd, basis, chunks.clone());
        let mut least = Least::new(simd);
        for chunk in chunks {
            least.include(simd, self.values[chunk].load(simd), chunk);
        }
        let lowest = match least.beyond_doubt(simd, error) {
            Some(point) => point,
            None => exact::lowest_point(layout, basis, layout.n + k)?,
        };
        basis.pairs[layout.n + k][0] = lowest as u32;

        let [first, second] = basis.pairs[k];
        let forwards = slope_along(simd, layout, basis, k, first) > 0.0;
        let backwards = slope_along(simd, layout, basis, k, second) < 0.0;
        if backwards {
            let turned = if forwards { self.defer(basis) } else { basis };
            turned.reverse(simd, layout);
            turned.pairs[k][0] = second;
        }
        Ok(forwards || backwards)
    }

    /// The first point to become one of the lowest of its block, or `None` on a ray.
    #[inline(always)]
    fn next_event<S: Simd>(&mut self, simd: S, basis: &Basis) -> Result<Option<usize>, Stop> {
        let layout = self.layout;
        let chunks = layout.stages[basis.stage].chunks.clone();
        let error = self.evaluate(simd, basis, chunks.clone());
        let mut least = Least::new(simd);
        for index in chunks {
            let lowest = basis.pairs[layout.chunks[index].block][0] as usize;
            let gap = self.values[index].load(simd) - entry(&self.values, lowest);
            let closing = f64x8::splat(simd, entry(&self.rates, lowest)) - self.rates[index].load(simd);
            // A positive rate is an integer, so the division does not enlarge the error.
            let distance = closing.simd_gt(0.0).select(gap / closing, f64x8::splat(simd, f64::INFINITY));
            least.include(simd, distance, index);
        }
        if least.first.reduce_min() == f64::INFINITY {
            return Ok(None);
        }
        match least.beyond_doubt(simd, error) {
            Some(point) => Ok(Some(point)),
            None => exact::next_event(layout, basis),
        }
    }

    /// Fills in `values` and `rates` for these chunks, and bounds the error of a difference of two values.
    #[inline(always)]
    fn evaluate<S: Simd>(&mut self, simd: S, basis: &Basis, chunks: Range<usize>) -> f64 {
        let layout = self.layout;
        for (part, position) in self.position.iter_mut().enumerate() {
            let mut sum = f64x8::splat(simd, 0.0);
            for (column, &offset) in basis.columns.chunks_exact(layout.width).zip(&basis.offsets) {
                sum = column[part].load(simd).mul_add(offset, sum);
            }
            position.store(sum);
        }
        let direction = basis.column(layout, basis.stage);
        let position = &self.position[..direction.len()];
        let outputs = self.values[chunks.clone()].iter_mut().zip(&mut self.rates[chunks.clone()]);
        for (chunk, (values, rates)) in layout.chunks[chunks].iter().zip(outputs) {
            let mut value = chunk.lifts.load(simd) * basis.determinant;
            let mut rate = f64x8::splat(simd, 0.0);
            let unknowns = &layout.column_unknowns[chunk.columns.clone()];
            for (column, &unknown) in layout.columns[chunk.columns.clone()].iter().zip(unknowns) {
                let column = column.load(simd);
                value = column.mul_add(entry(position, unknown), value);
                rate = column.mul_add(entry(direction, unknown), rate);
            }
            values.store(value);
            rates.store(rate);
        }
        // A value is two nested sums of at most n + 1 terms, whose sizes add up to no more than `size`.
        let n = layout.n as f64;
        let size = layout.max_lift * (2.0 * n * layout.max_degree * basis.bound + basis.determinant);
        4.0 * (n + 2.0) * f64::EPSILON * size
    }
}

/// How fast the height changes along a column, while `on_hyperplane` is the lowest point of the hyperplane.
#[inline(always)]
fn slope_along<S: Simd>(simd: S, layout: &Layout, basis: &Basis, row: usize, on_hyperplane: u32) -> f64 {
    let on_equation = layout.point(basis.pairs[layout.n + basis.stage][0] as usize);
    let points = on_equation.iter().zip(layout.point(on_hyperplane as usize));
    let mut sum = f64x8::splat(simd, 0.0);
    for (column, (on_equation, on_hyperplane)) in basis.column(layout, row).iter().zip(points) {
        let gradient = on_hyperplane.load(simd).mul_add(-layout.stages[basis.stage].degree, on_equation.load(simd));
        sum = column.load(simd).mul_add(gradient, sum);
    }
    sum.reduce_sum()
}

/// The two least numbers seen in each lane, and the chunk of the least.
struct Least<S: Simd> {
    first: f64x8<S>,
    second: f64x8<S>,
    chunk: u64x8<S>,
}

impl<S: Simd> Least<S> {
    #[inline(always)]
    fn new(simd: S) -> Self {
        let infinity = f64x8::splat(simd, f64::INFINITY);
        Self { first: infinity, second: infinity, chunk: u64x8::splat(simd, 0) }
    }

    #[inline(always)]
    fn include(&mut self, simd: S, numbers: f64x8<S>, chunk: usize) {
        self.chunk = numbers.simd_lt(self.first).select(u64x8::splat(simd, chunk as u64), self.chunk);
        self.second = self.second.min(self.first.max(numbers));
        self.first = self.first.min(numbers);
    }

    /// The point with the least number, if errors of this size cannot have changed which it is.
    #[inline(always)]
    fn beyond_doubt(&self, simd: S, error: f64) -> Option<usize> {
        let threshold = f64x8::splat(simd, self.first.reduce_min() + 2.0 * error);
        let close = self.first.simd_le(threshold).to_bitmask();
        let lane = close.trailing_zeros() as usize % LANES;
        (close.is_power_of_two() && !self.second.simd_le(threshold).any_true())
            .then(|| self.chunk.to_array()[lane] as usize * LANES + lane)
    }
}
