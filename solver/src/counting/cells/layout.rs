//! The lifted points of the starting hyperplanes and of the equations, laid out for vector arithmetic.

use std::ops::Range;

use rand::RngExt;
use rand::rngs::ChaCha8Rng;

use super::Lifting;
use crate::counting::{Support, degree};

pub(super) const LANES: usize = 8;

/// Lifts are drawn below this. Two events of one step then coincide with a chance of about 10⁻¹⁰.
const LIFT_RANGE: i64 = 1 << 40;

#[derive(Clone, Copy, Debug, Default)]
#[repr(align(64))]
pub(super) struct Lanes(pub [f64; LANES]);

/// Up to eight points of one block. Unused lanes are lifted to infinity.
pub(super) struct Chunk {
    pub lifts: Lanes,
    pub block: usize,
    /// The part of [`Layout::columns`] that holds the coordinates which are not all zero.
    pub columns: Range<usize>,
}

/// Block k holds hyperplane k, and block n + k the equation that replaces it, so stage k uses blocks k to n + k.
/// A point is named by its chunk and lane, as `chunk * LANES + lane`.
pub(super) struct Layout {
    pub n: usize,
    /// How many [`Lanes`] hold a vector of n coordinates.
    pub width: usize,
    /// The points of each block.
    pub blocks: Vec<Range<usize>>,
    pub chunks: Vec<Chunk>,
    /// One coordinate of all the points of a chunk, and which unknown it belongs to.
    pub columns: Vec<Lanes>,
    pub column_unknowns: Vec<usize>,
    /// All coordinates of each point.
    points: Vec<Lanes>,
    /// For each point of an equation, its index in the caller's support. For a point of a hyperplane, its unknown,
    /// with n for the constant term.
    pub sources: Vec<usize>,
    pub stages: Vec<Stage>,
    pub max_degree: f64,
    pub max_lift: f64,
}

pub(super) struct Stage {
    /// The caller's index of the equation.
    pub equation: usize,
    pub degree: f64,
    pub chunks: Range<usize>,
    /// The units of work that one step counts for.
    pub step_cost: u64,
}

/// Points that are known not to be vertices lie above all others, which keeps them out of every cell.
pub(super) fn random_lifting(supports: &[Support], vertices: &[Vec<usize>], rng: &mut ChaCha8Rng) -> Lifting {
    let lift = |(support, vertices): (&Support, &Vec<usize>)| {
        let mut lifts = vec![LIFT_RANGE + LIFT_RANGE / 8; support.len()];
        for &vertex in vertices {
            lifts[vertex] = rng.random_range(0..LIFT_RANGE);
        }
        lifts
    };
    supports.iter().zip(vertices).map(lift).collect()
}

impl Layout {
    /// Gives `None` when too few unknowns occur for any mixed cell to exist.
    pub fn new(supports: &[Support], vertices: &[Vec<usize>], lifting: &Lifting, rng: &mut ChaCha8Rng) -> Option<Self> {
        let n = supports.len();
        let mut equations: Vec<_> = (0..n).map(|k| Equation::new(k, &supports[k], &vertices[k])).collect();
        // Small supports first keep the trees of the early stages small.
        equations.sort_by_key(|equation| (equation.points.len(), equation.degree));
        let hyperplanes = triangular_hyperplanes(equations.iter().map(Equation::terms).collect())?;

        let mut layout = Self {
            n,
            width: n.div_ceil(LANES),
            blocks: Vec::new(),
            chunks: Vec::new(),
            columns: Vec::new(),
            column_unknowns: Vec::new(),
            points: Vec::new(),
            sources: Vec::new(),
            stages: Vec::new(),
            max_degree: equations.iter().map(|equation| equation.degree).max().unwrap_or(1) as f64,
            max_lift: 0.0,
        };
        for terms in &hyperplanes {
            let unit = |term| (0..n).map(|unknown| u32::from(unknown == term)).collect();
            let points: Vec<_> = terms.iter().map(|&term| unit(term)).collect();
            let lifts: Vec<_> = terms.iter().map(|_| rng.random_range(0..LIFT_RANGE)).collect();
            layout.push_block(&points, &lifts, terms);
        }
        for equation in &equations {
            let vertices = &vertices[equation.index];
            let lifts: Vec<_> = vertices.iter().map(|&vertex| lifting[equation.index][vertex]).collect();
            layout.push_block(&equation.points, &lifts, vertices);
        }
        for (k, equation) in equations.iter().enumerate() {
            let chunks = layout.chunks_of(k).start..layout.chunks_of(n + k).end;
            let columns = layout.chunks[chunks.end - 1].columns.end - layout.chunks[chunks.start].columns.start;
            let step_cost = (50 + columns + 6 * chunks.len() + 5 * n * layout.width) as u64;
            layout.stages.push(Stage { equation: equation.index, degree: equation.degree as f64, chunks, step_cost });
        }
        Some(layout)
    }

    fn push_block(&mut self, points: &[Vec<u32>], lifts: &[i64], sources: &[usize]) {
        let (block, first) = (self.blocks.len(), self.sources.len());
        self.blocks.push(first..first + points.len());
        for (points, lifts) in points.chunks(LANES).zip(lifts.chunks(LANES)) {
            let start = self.columns.len();
            for unknown in (0..self.n).filter(|&unknown| points.iter().any(|point| point[unknown] > 0)) {
                self.columns.push(Lanes::padded(points.iter().map(|point| point[unknown].into()), 0.0));
                self.column_unknowns.push(unknown);
            }
            let lifts = Lanes::padded(lifts.iter().map(|&lift| lift as f64), f64::INFINITY);
            self.chunks.push(Chunk { lifts, block, columns: start..self.columns.len() });
        }
        let parts = points.iter().flat_map(|point| point.chunks(LANES));
        self.points.extend(parts.map(|part| Lanes::padded(part.iter().map(|&exponent| exponent.into()), 0.0)));
        self.points.resize(self.chunks.len() * LANES * self.width, Lanes::default());
        self.sources.extend(sources);
        self.sources.resize(self.chunks.len() * LANES, usize::MAX);
        self.max_lift = lifts.iter().fold(self.max_lift, |max, &lift| max.max(lift.abs() as f64));
    }

    #[inline(always)]
    pub fn chunks_of(&self, block: usize) -> Range<usize> {
        self.blocks[block].start / LANES..self.blocks[block].end.div_ceil(LANES)
    }

    #[inline(always)]
    pub fn point(&self, point: usize) -> &[Lanes] {
        &self.points[point * self.width..][..self.width]
    }

    #[inline(always)]
    pub fn lift(&self, point: usize) -> f64 {
        self.chunks[point / LANES].lifts.0[point % LANES]
    }
}

impl Lanes {
    fn padded(mut values: impl Iterator<Item = f64>, padding: f64) -> Self {
        Self(std::array::from_fn(|_| values.next().unwrap_or(padding)))
    }
}

/// Entry `index` of a vector that is spread over several [`Lanes`].
#[inline(always)]
pub(super) fn entry(vector: &[Lanes], index: usize) -> f64 {
    vector[index / LANES].0[index % LANES]
}

/// The vertices of a support, with their common monomial factor divided out.
struct Equation {
    index: usize,
    points: Vec<Vec<u32>>,
    degree: u64,
    n: usize,
}

impl Equation {
    fn new(index: usize, support: &Support, vertices: &[usize]) -> Self {
        let mut points: Vec<_> = vertices.iter().map(|&vertex| support[vertex].clone()).collect();
        let n = points.first().map_or(0, Vec::len);
        for unknown in 0..n {
            let common = points.iter().map(|point| point[unknown]).min().unwrap_or(0);
            points.iter_mut().for_each(|point| point[unknown] -= common);
        }
        Self { index, degree: points.iter().map(|point| degree(point)).max().unwrap_or(0), points, n }
    }

    /// The terms of the smallest hyperplane whose power contains this equation, with n for the constant term.
    fn terms(&self) -> Vec<usize> {
        let unknowns = (0..self.n).filter(|&unknown| self.points.iter().any(|point| point[unknown] > 0));
        let constant = self.points.iter().any(|point| degree(point) < self.degree).then_some(self.n);
        unknowns.chain(constant).collect()
    }
}

/// Gaussian elimination on the pattern of the hyperplanes, from the last one up.
///
/// Hyperplane k only ever matters where the later ones hold, so it can do without their pivots. That leaves fewer
/// points to pass, and makes the first intersection point a matter of substitution. Each result starts with its pivot.
fn triangular_hyperplanes(mut hyperplanes: Vec<Vec<usize>>) -> Option<Vec<Vec<usize>>> {
    let n = hyperplanes.len();
    let mut uses = vec![0usize; n + 1];
    hyperplanes.iter().flatten().for_each(|&term| uses[term] += 1);
    let mut present = vec![false; n + 1];
    for k in (0..n).rev() {
        let (earlier, rest) = hyperplanes.split_at_mut(k);
        let terms = &mut rest[0];
        if terms.len() < 2 {
            return None;
        }
        terms.iter().for_each(|&term| uses[term] -= 1);
        let rarest = (0..terms.len()).min_by_key(|&place| (terms[place] == n, uses[terms[place]]))?;
        terms.swap(0, rarest);
        for other in earlier {
            let Some(place) = other.iter().position(|&term| term == terms[0]) else { continue };
            other.swap_remove(place);
            present.fill(false);
            other.iter().for_each(|&term| present[term] = true);
            for &term in terms[1..].iter().filter(|&&term| !present[term]) {
                other.push(term);
                uses[term] += 1;
            }
        }
    }
    Some(hyperplanes)
}
