//! The multiplicity of a solution, as the dimension of the space of differential functionals that vanish on the ideal.
//!
//! This is Mourrain's integration method (*Isolated points, duality and residues*). With y = x - p, a functional Λ is
//! given by numbers λ[k][j] such that Λ(y_k g) = Σ_j λ[k][j] Λ_j(g) over the functionals found before. It belongs to
//! the space if that does not depend on the order in which a monomial's factors are taken out, and if it vanishes on
//! the equations. Both conditions are linear in λ, and there are only n unknowns for each functional already known.

use std::collections::BTreeMap;

use smallvec::SmallVec;

use super::elimination::{eliminate, kernel_vector};
use super::fuzzy::{Fuzzy, Jitter};
use crate::algebra::Number;
use crate::arithmetic::{Cx, Lanes, Scalar};
use crate::endgame::Estimate;
use crate::model::{Model, square_up};
use crate::random::scattered;
use crate::{Control, Slice};

/// The most entries of one linear system, times the bits of each.
const MAX_SIZE: usize = 1 << 28;

/// A polynomial in y, by exponents.
type Shifted<T> = BTreeMap<SmallVec<[u32; 8]>, Fuzzy<T>>;

/// The model's equations and some slices, near a solution.
pub struct Local<'a> {
    pub model: &'a Model,
    pub slices: &'a [Slice],
    pub point: &'a Estimate,
    /// They are replaced by as many random combinations as there are unknowns.
    pub squared_up: bool,
    pub limit: usize,
    pub control: &'a Control,
}

/// The dimension, or any number above the limit once it exceeds that. `None` if it is too large to compute.
/// The equations are shifted in the arithmetic `S`, and the rest is done in `T`.
pub fn dimension<S: Scalar, T: Scalar>(local: &Local) -> Option<usize> {
    let &Local { model, slices, point, squared_up, limit, control } = local;
    if model.system.is_unexpanded() {
        return None;
    }
    let (n, mut jitter) = (model.n, Jitter::new(model.fuzz()));
    let centre = jitter.point::<S>(point);
    let linear = |slice: &Slice| {
        let exponents = (0..=n).map(|k| (0..n).map(|index| u32::from(index == k)).collect());
        exponents.zip(model.scaled_slice(slice)).collect::<Vec<_>>()
    };
    let polynomials: Vec<Vec<_>> =
        model.equations.iter().map(|e| model.terms(e).collect()).chain(slices.iter().map(linear)).collect();

    let mut space = Space::<T> { n, functionals: vec![Vec::new()], spent: Vec::new() };
    let (mut equations, mut shifted_to) = (Vec::new(), 0);
    for depth in 1.. {
        if depth > shifted_to {
            shifted_to = 4 * depth;
            equations = polynomials.iter().map(|terms| shift(terms, &centre, shifted_to, &mut jitter)).collect();
            if squared_up {
                equations = squared(&equations, n);
            }
        }
        let known = space.functionals.len();
        if n * known * (n * n * known / 2 + equations.len()) * T::BITS as usize > MAX_SIZE {
            break;
        }
        space.grow(&equations, depth, &mut jitter, control);
        if control.is_cancelled() {
            break;
        }
        if space.functionals.len() == known || space.functionals.len() > limit {
            return Some(space.functionals.len());
        }
    }
    None
}

/// The terms of degree 1 to `degree` of a polynomial in y = x - centre.
fn shift<S: Scalar, T: Scalar>(
    terms: &[(Vec<u32>, Number)],
    centre: &[Fuzzy<S>],
    degree: u32,
    jitter: &mut Jitter,
) -> Shifted<T> {
    let mut shifted: Shifted<S> = terms.iter().map(|(exponents, c)| (exponents[..].into(), jitter.number(c))).collect();
    for (k, &value) in centre.iter().enumerate() {
        let own: Vec<_> = shifted.extract_if(.., |exponents, _| exponents[k] > 0).collect();
        for (mut exponents, coefficient) in own {
            let (power, room) = (exponents[k], degree - exponents[..k].iter().sum::<u32>());
            // This runs through binomial(power, j) value^(power - j) from j = power down.
            let mut term = coefficient;
            for j in (0..=power).rev() {
                if j <= room {
                    exponents[k] = j;
                    add_term(&mut shifted, &exponents, term);
                }
                if j > 0 {
                    let rest = S::of(f64::from(power - j + 1));
                    term = f64::compiled(
                        #[inline(always)]
                        || {
                            let own = S::of(j.into());
                            let ratio = if j == power { own } else { own.times(rest.reciprocal()) };
                            let Fuzzy([a, b, c]) = term * value;
                            Fuzzy([a.scaled(ratio), b.scaled(ratio), c.scaled(ratio)])
                        },
                    );
                }
            }
        }
    }
    shifted.retain(|exponents, coefficient| !coefficient.is_zero() && exponents.iter().any(|&exponent| exponent > 0));
    let convert = |own: Fuzzy<S>| Fuzzy(own.0.map(|Cx { re, im }| Cx { re: re.converted(), im: im.converted() }));
    shifted.into_iter().map(|(exponents, coefficient)| (exponents, jitter.blur(convert(coefficient), 0.0))).collect()
}

fn squared<T: Scalar>(equations: &[Shifted<T>], n: usize) -> Vec<Shifted<T>> {
    let factor = |own: usize, other: usize| Cx::of(scattered(own * equations.len() + other));
    let combine = |row: Vec<(usize, Cx<T>)>| {
        let mut sum = Shifted::new();
        for (k, factor) in row {
            equations[k].iter().for_each(|(exponents, &c)| add_term(&mut sum, exponents, c * Fuzzy::exact(factor)));
        }
        sum
    };
    square_up(&vec![0; equations.len()], n, Cx::one(), factor).into_iter().map(combine).collect()
}

fn add_term<T: Scalar>(polynomial: &mut Shifted<T>, exponents: &[u32], term: Fuzzy<T>) {
    polynomial.entry(exponents.into()).and_modify(|sum| *sum = *sum + term).or_insert(term);
}

struct Space<T> {
    n: usize,
    /// Each functional's λ[k][j] at `j n + k`. The first is evaluation at the point, and has none.
    functionals: Vec<Vec<Fuzzy<T>>>,
    /// For each further functional, a place where it is 1. Later ones are 0 there, which makes them independent.
    spent: Vec<usize>,
}

impl<T: Scalar> Space<T> {
    /// Adds the functionals of order `depth`.
    fn grow(&mut self, equations: &[Shifted<T>], depth: u32, jitter: &mut Jitter, control: &Control) {
        let (n, known, zero) = (self.n, self.functionals.len(), Fuzzy::exact(Cx::zero()));
        let mut matrix = Vec::new();
        let mut values = BTreeMap::from([(vec![0; n], vec![Fuzzy::exact(Cx::one())])]);
        for equation in equations {
            let mut row = vec![zero; n * known];
            for (exponents, &coefficient) in
                equation.iter().filter(|(exponents, _)| exponents.iter().sum::<u32>() <= depth)
            {
                let (k, rest) = take_factor(exponents);
                for (j, &value) in self.values_on(&rest, &mut values).iter().enumerate() {
                    row[j * n + k] = row[j * n + k] + coefficient * value;
                }
            }
            matrix.push(row);
        }
        let used = self.functionals.iter().map(Vec::len).max().unwrap_or(0) / n;
        for (m, k, l) in (0..used).flat_map(|m| (0..n).flat_map(move |k| (0..k).map(move |l| (m, k, l)))) {
            let mut row = vec![zero; n * known];
            for (j, functional) in
                self.functionals.iter().enumerate().filter(|(_, functional)| functional.len() > m * n)
            {
                (row[j * n + k], row[j * n + l]) = (functional[m * n + l], zero - functional[m * n + k]);
            }
            matrix.push(row);
        }
        for row in &mut matrix {
            self.spent.iter().for_each(|&place| row[place] = zero);
            row.iter_mut().filter(|entry| entry.size() > 0.0).for_each(|entry| *entry = jitter.blur(*entry, 0.0));
        }
        let pivots = eliminate(&mut matrix, 0, control);
        let is_free = |place: &usize| !self.spent.contains(place) && pivots.iter().all(|(_, column)| column != place);
        let free: Vec<usize> = (0..n * known).filter(is_free).collect();
        self.functionals.extend(free.iter().map(|&place| kernel_vector(&matrix, &pivots, place, n * known)));
        self.spent.extend(free);
    }

    /// The value of each functional on a monomial. Those missing at the end are zero.
    fn values_on(&self, exponents: &[u32], known: &mut BTreeMap<Vec<u32>, Vec<Fuzzy<T>>>) -> Vec<Fuzzy<T>> {
        if let Some(values) = known.get(exponents) {
            return values.clone();
        }
        let (k, rest) = take_factor(exponents);
        let lower = self.values_on(&rest, known);
        let value = |functional: &Vec<Fuzzy<T>>| {
            let terms = functional.iter().skip(k).step_by(self.n).zip(&lower);
            terms.fold(Fuzzy::exact(Cx::zero()), |sum, (&lambda, &value)| sum + lambda * value)
        };
        known.entry(exponents.to_vec()).or_insert(self.functionals.iter().map(value).collect()).clone()
    }
}

/// Writes a monomial other than 1 as y_k times the rest.
fn take_factor(exponents: &[u32]) -> (usize, Vec<u32>) {
    let (k, mut rest) = (exponents.iter().position(|&exponent| exponent > 0).unwrap_or(0), exponents.to_vec());
    rest[k] -= 1;
    (k, rest)
}
