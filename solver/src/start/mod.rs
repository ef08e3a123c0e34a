//! Start systems, and the homotopy from the cheapest of them to an embedded system.

mod linear_product;
mod polyhedral;
mod roots;
#[cfg(test)]
mod tests;
mod total_degree;

use num_complex::Complex64;
pub use total_degree::homotopy as total_degree_homotopy;

use crate::circuit::{Expr, Graph};
use crate::continuation::Homotopy;
use crate::counting::{Partition, Support, best_partition, has_no_root_at_infinity};
use crate::model::Embedding;
use crate::random::Purpose;
use crate::{Control, Error, Start, StartKind};

/// A polyhedral path is followed through two homotopies, the second short, and a surplus path of another start system diverges, which
/// takes an endgame. Measured, the two costs are equal where the surplus is about this share of the mixed volume.
const BREAK_EVEN: f64 = 0.1;

/// The work allowed for mixed cells, in their units of about a nanosecond, for each path that they might save.
const CELL_BUDGET: u64 = 20_000;

/// A count that only chooses a method gets half of that, and for at most this many paths.
const MOST_COUNTED: u128 = 100_000;

/// Whether the mixed volume is the total degree is first asked of all sets of unknowns, for up to so many of those, and
/// so many sets for each path.
const MOST_SEEN: usize = 22;
const SETS_PER_PATH: u128 = 64;

/// E_level with its slacks eliminated.
struct Target<'a> {
    embedding: &'a Embedding<'a>,
    level: usize,
    graph: Graph,
    rows: Vec<Expr>,
    /// The terms of each row without those of the slices.
    terms: Vec<Vec<(Vec<u32>, Complex64)>>,
}

pub struct Choice {
    pub homotopy: Homotopy,
    pub start: Start,
    /// It is multihomogeneous, and may have more paths than the mixed volume.
    pub is_loose: bool,
}

/// The paths to every isolated solution of E_level. Each `attempt` has other random constants.
pub fn choose(
    embedding: &Embedding,
    level: usize,
    kind: Option<StartKind>,
    attempt: usize,
    control: &Control,
) -> Result<Choice, Error> {
    let model = embedding.model;
    let mut graph = model.graph.clone();
    let rows = embedding.eliminated(&mut graph, &model.exprs(), level);
    let target = Target { embedding, level, graph, rows, terms: embedding.row_terms() };
    let mut random = model.seed.stream(Purpose::StartSystem, attempt * (model.n + 1) + level);

    let supports = target.supports();
    let degree = |support: &Support| support.iter().map(|point| point.iter().sum()).max().unwrap_or(0);
    let degrees: Vec<u32> = supports.iter().map(degree).collect();
    let bezout = degrees.iter().fold(1u128, |product, &degree| product.saturating_mul(degree.into()));
    let budget = u64::try_from(bezout.min(control.max_paths.into())).unwrap_or(u64::MAX).saturating_mul(CELL_BUDGET);
    let is_cheap_to_see = model.n <= MOST_SEEN && 1 << model.n <= bezout.saturating_mul(SETS_PER_PATH);
    let is_full = || !model.system.nonzero_unknowns().contains(&true) && has_no_root_at_infinity(&supports);
    let kind = kind.or_else(|| (is_cheap_to_see && is_full()).then_some(StartKind::TotalDegree));
    let cells = match kind {
        _ if bezout == 0 => None,
        // The polyhedral homotopy needs the true coefficients.
        Some(StartKind::Polyhedral) if model.system.is_unexpanded() => {
            return Err(Error::Refused(
                "a polyhedral start needs every term, and a determinant here has too many".into(),
            ));
        }
        _ if model.system.is_unexpanded() => None,
        Some(StartKind::Polyhedral) => polyhedral::Cells::new(&target, &mut random, u64::MAX, control)?,
        // No start system has fewer paths than the mixed volume, but another may do where the cells are too large.
        None => match polyhedral::Cells::new(&target, &mut random, budget, control) {
            Err(Error::Refused(_)) => None,
            cells => cells?,
        },
        _ => None,
    };
    let is_cheap =
        |paths: u128| cells.as_ref().is_none_or(|cells| paths as f64 <= cells.volume() as f64 * (1.0 + BREAK_EVEN));
    let partition = |effort: u64| -> Result<Partition, Error> { best_partition(&supports, effort, control) };
    let partition = match kind {
        _ if bezout == 0 => None,
        Some(StartKind::Multihomogeneous) => Some(partition(1_000_000_000)?),
        None if !is_cheap(bezout) || cells.is_none() => {
            let paths = cells.as_ref().map_or(bezout, polyhedral::Cells::volume);
            Some(partition(paths.min(1_000_000) as u64 * 1000)?)
                .filter(|best| best.bezout < bezout && cells.as_ref().is_none_or(|cells| best.bezout <= cells.volume()))
        }
        _ => None,
    };
    let is_loose = partition.is_some() && cells.is_none();
    let cells = cells.as_ref().filter(|_| kind.is_some() || !is_cheap(bezout));
    let (chosen, paths) = match (&partition, cells) {
        (Some(partition), _) => (StartKind::Multihomogeneous, partition.bezout),
        (_, Some(cells)) => (StartKind::Polyhedral, cells.volume()),
        _ => (StartKind::TotalDegree, bezout),
    };
    if paths > control.max_paths.into() {
        return Err(Error::TooManyPaths { paths, limit: control.max_paths });
    }
    let homotopy = match (partition, cells) {
        (Some(partition), _) => linear_product::homotopy(target.graph, &target.rows, partition, &mut random),
        (_, Some(cells)) => cells.homotopy(target, attempt == 0, &mut random, control)?,
        _ => total_degree::homotopy(target.graph, &target.rows, &degrees, model.fineness.is_tame(), &mut random),
    };
    Ok(Choice { homotopy, start: Start { kind: kind.unwrap_or(chosen), paths: paths as u64 }, is_loose })
}

/// The paths of a polyhedral start system for the embedding's top level, if they are cheap to count beside so many.
pub fn mixed_volume(embedding: &Embedding, paths: u128, control: &Control) -> Option<u128> {
    let (model, level) = (embedding.model, embedding.slices.len());
    let target = Target {
        embedding,
        level,
        graph: Graph::new(),
        rows: vec![Expr::zero(); model.n],
        terms: embedding.row_terms(),
    };
    let budget = (paths.min(MOST_COUNTED) as u64) * CELL_BUDGET / 2;
    let cells = polyhedral::Cells::new(&target, &mut model.seed.stream(Purpose::StartSystem, level), budget, control);
    cells.ok()?.filter(|_| !model.system.is_unexpanded()).map(|cells| cells.volume())
}

impl Target<'_> {
    /// The exponents of each row, with those of the slices.
    fn supports(&self) -> Vec<Support> {
        let n = self.rows.len();
        let support = |terms: &Vec<(Vec<u32>, Complex64)>| {
            let linear = (0..=n).filter(|_| self.level > 0).map(|k| unit_vector(n, k));
            let mut support: Support = terms.iter().map(|(point, _)| point.clone()).chain(linear).collect();
            support.sort_unstable();
            support.dedup();
            support
        };
        self.terms.iter().map(support).collect()
    }
}

/// The zero vector if `k` is not below `n`.
fn unit_vector(n: usize, k: usize) -> Vec<u32> {
    (0..n).map(|index| u32::from(index == k)).collect()
}

/// `(1 - t) target + t start`. The random phase of each start equation keeps the paths clear of singularities.
fn straight_line(graph: &mut Graph, target: &[Expr], start: &[Expr]) -> Vec<Expr> {
    let t = graph.input(target.len());
    let rest = graph.difference(&Expr::one(), &t);
    let row = |(target, start): (&Expr, &Expr)| {
        if target == start {
            return target.clone();
        }
        let terms = [graph.product(&rest, target), graph.product(&t, start)];
        graph.sum(terms)
    };
    target.iter().zip(start).map(row).collect()
}
