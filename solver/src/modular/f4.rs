//! Faugère's F4 algorithm: all critical pairs of the lowest degree are reduced at once, as the rows of one matrix.
//! Needless pairs are left out by the criteria of Gebauer and Möller.

use std::rc::Rc;

use super::echelon::{Row, eliminate};
use super::monomials::{Id, Monomials};
use super::{Budget, Field, Residue};

/// What it costs to put a term into a matrix, and to make a pair, in the units of a [`Budget`].
const TERM_WORK: usize = 12;
const PAIR_WORK: usize = 50;

struct Pair {
    members: [usize; 2],
    multiple: Id,
}

struct Basis {
    field: Field,
    table: Monomials,
    polynomials: Vec<Row>,
    /// The polynomials whose leading monomial no later one divides, each with that monomial.
    active: Vec<(usize, Id)>,
    pairs: Vec<Pair>,
}

/// Generators of the ideal of leading monomials. `None` if the budget does not suffice.
pub fn leading_monomials(field: Field, n: usize, generators: &[Residue], budget: &mut Budget) -> Option<Vec<Vec<u32>>> {
    let mut basis = Basis { field, table: Monomials::new(n), polynomials: vec![], active: vec![], pairs: vec![] };
    budget.spend(generators.iter().map(|generator| generator.0.len() * TERM_WORK * n).sum())?;
    let mut waiting: Vec<Row> = generators.iter().filter_map(|generator| basis.row_of(generator)).collect();
    loop {
        let degrees = basis.pairs.iter().map(|pair| pair.multiple).chain(waiting.iter().map(|row| row.monomials[0]));
        let Some(degree) = degrees.map(|monomial| basis.table.degree(monomial)).min() else { break };
        let mut rows: Vec<Row> = waiting.extract_if(.., |row| basis.table.degree(row.monomials[0]) == degree).collect();
        let pivots = basis.take_pairs(degree, &mut rows, budget)?;
        // The larger ones go first, so that a smaller one retires those that it divides.
        for row in basis.reduce(pivots, rows, budget)? {
            if basis.table.degree(row.monomials[0]) == 0 {
                return Some(vec![vec![0; n]]);
            }
            basis.add(row, budget)?;
        }
    }
    Some(basis.active.iter().map(|&(_, leading)| basis.table.exponents(leading).to_vec()).collect())
}

impl Basis {
    fn row_of(&mut self, residue: &Residue) -> Option<Row> {
        let mut terms: Vec<_> = residue.0.iter().map(|(exponents, &c)| (self.table.insert(exponents), c)).collect();
        terms.sort_by(|a, b| self.table.compare(b.0, a.0));
        Row::monic(&terms, self.field)
    }

    /// The multiple of a polynomial of the basis that has this leading monomial.
    fn multiple(&mut self, polynomial: usize, leading: Id, budget: &mut Budget) -> Option<Row> {
        let Row { monomials, coefficients } = &self.polynomials[polynomial];
        budget.spend(monomials.len() * TERM_WORK)?;
        Some(Row { monomials: self.table.shifted(monomials, leading), coefficients: Rc::clone(coefficients) })
    }

    /// Turns the pairs of a degree into rows. One row for each leading monomial is returned, and the rest are `rows`.
    fn take_pairs(&mut self, degree: u32, rows: &mut Vec<Row>, budget: &mut Budget) -> Option<Vec<Row>> {
        let pairs = self.pairs.extract_if(.., |pair| self.table.degree(pair.multiple) == degree);
        let mut halves: Vec<(Id, usize)> = pairs.flat_map(|pair| pair.members.map(|k| (pair.multiple, k))).collect();
        halves.sort_unstable();
        halves.dedup();
        let mut pivots = Vec::new();
        for same in halves.chunk_by(|a, b| a.0 == b.0) {
            pivots.push(self.multiple(same[0].1, same[0].0, budget)?);
            for &(leading, polynomial) in &same[1..] {
                rows.push(self.multiple(polynomial, leading, budget)?);
            }
        }
        Some(pivots)
    }

    /// Adds a pivot row for each monomial that the basis can reduce, and returns all monomials, the largest first.
    fn add_reducers(&mut self, pivots: &mut Vec<Row>, rows: &[Row], budget: &mut Budget) -> Option<Vec<Id>> {
        let mut columns: Vec<Id> = pivots.iter().map(|row| row.monomials[0]).collect();
        let (mut seen, mut next) = (Vec::new(), columns.len());
        let mut is_new = |&term: &Id| {
            seen.resize(seen.len().max(term as usize + 1), false);
            !std::mem::replace(&mut seen[term as usize], true)
        };
        columns.retain(&mut is_new);
        columns.extend(pivots.iter().chain(rows).flat_map(|row| &row.monomials).filter(|term| is_new(term)));
        while let Some(&monomial) = columns.get(next) {
            next += 1;
            budget.spend(PAIR_WORK + self.active.len())?;
            if let Some(&(polynomial, _)) = self.active.iter().find(|(_, own)| self.table.divides(*own, monomial)) {
                let row = self.multiple(polynomial, monomial, budget)?;
                columns.extend(row.monomials.iter().filter(|term| is_new(term)));
                pivots.push(row);
            }
        }
        self.table.sort(&mut columns);
        Some(columns)
    }

    /// What is left of the rows after elimination, the largest leading monomial first.
    fn reduce(&mut self, mut pivots: Vec<Row>, mut rows: Vec<Row>, budget: &mut Budget) -> Option<Vec<Row>> {
        let columns = self.add_reducers(&mut pivots, &rows, budget)?;
        let mut places = vec![0; self.table.len()];
        budget.spend(places.len() / 8)?;
        columns.iter().zip(0..).for_each(|(&monomial, column)| places[monomial as usize] = column);
        for term in pivots.iter_mut().chain(&mut rows).flat_map(|row| &mut row.monomials) {
            *term = places[*term as usize];
        }
        let mut new = eliminate(self.field, columns.len(), pivots, &rows, budget)?;
        new.iter_mut().flat_map(|row| &mut row.monomials).for_each(|term| *term = columns[*term as usize]);
        Some(new)
    }

    fn add(&mut self, row: Row, budget: &mut Budget) -> Option<()> {
        let (table, leading, index) = (&mut self.table, row.monomials[0], self.polynomials.len());
        budget.spend(self.active.len() * (PAIR_WORK + self.active.len() / 8) + 2 * self.pairs.len())?;
        // The chain criterion: a pair is needless if it is linked through a third polynomial by two smaller pairs.
        self.pairs.retain(|pair| {
            let is_as_large = |&k: &usize| {
                table.degree_of_multiple(self.polynomials[k].monomials[0], leading) == table.degree(pair.multiple)
            };
            !table.divides(leading, pair.multiple) || pair.members.iter().any(is_as_large)
        });
        let candidate = |&(other, own): &(usize, Id)| {
            let degree = table.degree_of_multiple(own, leading);
            let is_coprime = degree == table.degree(own) + table.degree(leading);
            (degree, !is_coprime, other, own)
        };
        let mut candidates: Vec<_> = self.active.iter().map(candidate).collect();
        candidates.sort_unstable_by_key(|&(degree, is_needed, other, _)| (2 * degree + u32::from(is_needed), other));
        let mut least = Vec::new();
        for (_, is_needed, other, own) in candidates {
            if !least.iter().any(|&smaller| table.divides_multiple(smaller, [own, leading])) {
                least.push(own);
                if is_needed {
                    let multiple = table.least_common_multiple(own, leading);
                    self.pairs.push(Pair { members: [other, index], multiple });
                }
            }
        }
        self.active.retain(|&(_, own)| !table.divides(leading, own));
        self.active.push((index, leading));
        self.polynomials.push(row);
        Some(())
    }
}
