//! Solutions with zero coordinates, which the mixed volume does not count.
//!
//! Set the unknowns of a set I to zero, and call an equation *surviving* if it keeps a term. The stable mixed cells of
//! Huber and Sturmfels (*Bernstein's theorem in affine space*, 1997) that hold isolated roots vanishing exactly on I
//! are the mixed cells of the surviving supports, and need as many surviving equations as unknowns remain. With fewer,
//! the roots are not isolated. So a search through the sets I finds these cells without lifting anything.

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use super::{Support, degree};

/// How many terms all the searches of one call may visit: a few milliseconds' worth.
const BUDGET: u64 = 2_000_000;

/// Which of n equations in n unknowns need a constant term, so that the polyhedral homotopy reaches every isolated
/// root, except those at which an unknown flagged `nonzero` vanishes.
///
/// Each isolated root is a limit of isolated roots of a generic system with the enlarged supports. Constants are
/// added until all of those lie in the torus; if that is too hard to decide, every equation gets one.
pub fn stable_constants(supports: &[Support], nonzero: &[bool]) -> Vec<bool> {
    let lowest_degrees: Vec<_> = supports.iter().map(|support| support.iter().map(|p| degree(p)).min()).collect();
    let lacking: Vec<bool> = lowest_degrees.iter().map(|&lowest| lowest != Some(0)).collect();
    let mut added = vec![false; supports.len()];
    if !lacking.contains(&true) || !nonzero.contains(&false) {
        return added;
    }
    let mut search = Search::new(supports, nonzero);
    let mut chosen = Vec::new();
    loop {
        match search.find(Goal::IsolatedRoots, &added) {
            Err(OverBudget) => return lacking,
            Ok(None) => break,
            Ok(Some(found)) => {
                // The nearer the origin is to the Newton polytope, the less volume it is likely to add.
                let cheapest = found.vanishing.into_iter().min_by_key(|&equation| lowest_degrees[equation]);
                chosen.extend(cheapest);
                cheapest.into_iter().for_each(|equation| added[equation] = true);
            }
        }
    }
    // A later constant may have made an earlier one needless.
    chosen.pop();
    for equation in chosen {
        added[equation] = false;
        added[equation] = !matches!(search.find(Goal::IsolatedRoots, &added), Ok(None));
    }
    added
}

/// Whether the leading terms show that generic equations have no root at infinity, and so as many as Bézout's theorem
/// allows. That is so if, on each set of unknowns alone, at least as many equations keep one. It tries every set.
pub fn has_no_root_at_infinity(supports: &[Support]) -> bool {
    let n = supports.len();
    let mut surviving = vec![0u32; 1 << n];
    for (equation, support) in supports.iter().enumerate() {
        let highest = support.iter().map(|point| degree(point)).max();
        for point in support.iter().filter(|point| Some(degree(point)) == highest) {
            surviving[(0..n).filter(|&k| point[k] > 0).map(|k| 1 << k).sum::<usize>()] |= 1 << equation;
        }
    }
    for unknown in 0..n {
        for sets in surviving.chunks_exact_mut(2 << unknown) {
            let (without, with) = sets.split_at_mut(1 << unknown);
            with.iter_mut().zip(without).for_each(|(with, without)| *with |= *without);
        }
    }
    surviving.iter().enumerate().all(|(set, equations)| equations.count_ones() >= set.count_ones())
}

/// A coordinate subspace on which fewer equations survive than unknowns remain.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Subspace {
    /// The unknowns that vanish on it.
    pub zero: Vec<usize>,
    /// The number of equations that do not vanish identically on it. If there are none, all its points are solutions.
    pub surviving: usize,
    /// Every solution on it lies on a component of at least this dimension, which is positive.
    pub dim: usize,
}

/// Looks for a subspace on which generic equations with these supports have solutions that are not isolated.
/// `nonzero` has a flag for each unknown. The search has a budget, so `None` proves nothing.
pub fn vanishing_subspace(supports: &[Support], nonzero: &[bool]) -> Option<Subspace> {
    let found = Search::new(supports, nonzero).find(Goal::Components, &vec![false; supports.len()]).ok()??;
    let surviving = supports.len() - found.vanishing.len();
    Some(Subspace { dim: nonzero.len() - found.zero.len() - surviving, zero: found.zero, surviving })
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Goal {
    IsolatedRoots,
    Components,
}

struct OverBudget;

struct Found {
    zero: Vec<usize>,
    vanishing: Vec<usize>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Open,
    Zero,
    Nonzero,
}

/// A term, as the unknowns in it.
type Term = Vec<usize>;

/// A depth-first search that decides for one unknown after another whether it is zero.
struct Search<'a> {
    supports: &'a [Support],
    terms: Vec<Vec<Term>>,
    initial: Vec<State>,
    budget: u64,
}

/// What the decisions so far leave of one equation.
enum Remains {
    Nothing,
    /// Some term is sure to survive. If it is the only one left, it cannot be zero.
    Survivor {
        alone: bool,
    },
    /// The equation can still vanish. This unknown is in the term that has the fewest open ones.
    Undecided {
        n_open: usize,
        unknown: usize,
    },
}

impl<'a> Search<'a> {
    fn new(supports: &'a [Support], nonzero: &[bool]) -> Self {
        let term = |point: &Vec<u32>| (0..point.len()).filter(|&unknown| point[unknown] > 0).collect();
        Self {
            supports,
            terms: supports.iter().map(|support| support.iter().map(term).collect()).collect(),
            initial: nonzero.iter().map(|&nonzero| if nonzero { State::Nonzero } else { State::Open }).collect(),
            budget: BUDGET,
        }
    }

    /// A set of zero unknowns that meets the goal when the flagged equations have gained a constant term.
    fn find(&mut self, goal: Goal, constants: &[bool]) -> Result<Option<Found>, OverBudget> {
        let mut states = self.initial.clone();
        let mut decided: Vec<usize> = Vec::new();
        loop {
            match self.examine(goal, constants, &states)? {
                Step::Found(found) => return Ok(Some(found)),
                Step::Branch(unknown) => {
                    states[unknown] = State::Zero;
                    decided.push(unknown);
                }
                Step::DeadEnd => loop {
                    let Some(&unknown) = decided.last() else { return Ok(None) };
                    if states[unknown] == State::Zero {
                        states[unknown] = State::Nonzero;
                        break;
                    }
                    states[unknown] = State::Open;
                    decided.pop();
                },
            }
        }
    }

    fn examine(&mut self, goal: Goal, constants: &[bool], states: &[State]) -> Result<Step, OverBudget> {
        let (mut vanishing, mut n_survivors, mut branch) = (Vec::new(), 0, None);
        for (equation, terms) in self.terms.iter().enumerate() {
            self.budget = self.budget.checked_sub(1 + terms.len() as u64).ok_or(OverBudget)?;
            match remains(terms, constants[equation], states) {
                Remains::Nothing => vanishing.push(equation),
                Remains::Survivor { alone: true } => return Ok(Step::DeadEnd),
                Remains::Survivor { alone: false } => n_survivors += 1,
                Remains::Undecided { n_open, unknown } => {
                    branch = Some(branch.unwrap_or((n_open, unknown)).min((n_open, unknown)));
                }
            }
        }
        let zero: Vec<_> = (0..states.len()).filter(|&unknown| states[unknown] == State::Zero).collect();
        let n_left = states.len() - zero.len();
        let most_survivors = self.terms.len() - vanishing.len();
        let hopeless = match goal {
            // On a subspace with too few equations no root is isolated, and so on all those inside it.
            Goal::IsolatedRoots => n_survivors > n_left || most_survivors < n_left,
            Goal::Components => n_survivors >= n_left,
        };
        if hopeless {
            return Ok(Step::DeadEnd);
        }
        if let Some((_, unknown)) = branch {
            return Ok(Step::Branch(unknown));
        }
        // No more equations can vanish, so a further zero would only take away an unknown. For isolated roots there
        // is none to spare. A component that needs one is missed, which a hint can afford.
        if goal == Goal::IsolatedRoots && zero.is_empty() {
            return Ok(Step::DeadEnd);
        }
        let work = (n_survivors * n_survivors * states.len()) as u64;
        self.budget = self.budget.checked_sub(work / 4).ok_or(OverBudget)?;
        Ok(if self.is_solvable(constants, &zero) { Step::Found(Found { zero, vanishing }) } else { Step::DeadEnd })
    }

    /// Whether the surviving equations, if generic, have a solution at which only `zero` vanishes. By Rado's theorem
    /// that is so when random vectors, one along each Newton polytope, are independent.
    fn is_solvable(&self, constants: &[bool], zero: &[usize]) -> bool {
        let mut rng = ChaCha8Rng::seed_from_u64(0);
        let origin = vec![0; self.initial.len()];
        let mut rows = Vec::new();
        for (support, &constant) in self.supports.iter().zip(constants) {
            let survivors = support.iter().filter(|point| zero.iter().all(|&unknown| point[unknown] == 0));
            let mut points = survivors.chain(constant.then_some(&origin));
            let Some(base) = points.next() else { continue };
            let mut row = vec![0; origin.len()];
            for point in points {
                let weight = rng.random_range(0..PRIME);
                for ((sum, &a), &b) in row.iter_mut().zip(point).zip(base).filter(|((_, a), b)| a != b) {
                    *sum = combine(*sum, 1, weight, PRIME + u64::from(a) - u64::from(b));
                }
            }
            rows.push(row);
        }
        are_independent(rows)
    }
}

enum Step {
    Found(Found),
    Branch(usize),
    DeadEnd,
}

fn remains(terms: &[Term], constant: bool, states: &[State]) -> Remains {
    let (mut n_alive, mut sure, mut shortest) = (usize::from(constant), constant, None);
    for term in terms.iter().filter(|term| term.iter().all(|&unknown| states[unknown] != State::Zero)) {
        n_alive += 1;
        let mut open = term.iter().filter(|&&unknown| states[unknown] == State::Open);
        match open.next().map(|&unknown| (1 + open.count(), unknown)) {
            None => sure = true,
            Some(choice) => shortest = Some(shortest.unwrap_or(choice).min(choice)),
        }
        if sure && n_alive > 1 {
            break;
        }
    }
    match shortest {
        _ if sure => Remains::Survivor { alone: n_alive == 1 },
        Some((n_open, unknown)) => Remains::Undecided { n_open, unknown },
        None => Remains::Nothing,
    }
}

/// Independent vectors are taken for dependent with a chance of about their number divided by this.
const PRIME: u64 = (1 << 61) - 1;

/// a b + c d modulo the prime.
fn combine(a: u64, b: u64, c: u64, d: u64) -> u64 {
    ((u128::from(a) * u128::from(b) + u128::from(c) * u128::from(d)) % u128::from(PRIME)) as u64
}

fn are_independent(mut rows: Vec<Vec<u64>>) -> bool {
    while let Some(pivot_row) = rows.pop() {
        let Some(column) = pivot_row.iter().position(|&entry| entry != 0) else { return false };
        for row in rows.iter_mut().filter(|row| row[column] != 0) {
            let factor = PRIME - row[column];
            for (entry, &pivot_entry) in row.iter_mut().zip(&pivot_row) {
                *entry = combine(*entry, pivot_row[column], pivot_entry, factor);
            }
        }
    }
    true
}
