//! The paper's embedded systems E_k: `f + Σ λ_j z_j = 0` and `L_j + z_j = 0`, for j below k.
//!
//! The system is first made square. Missing equations are zero, and surplus ones are added to the others in random
//! combinations, which keeps every solution and adds only nonsingular isolated ones.

use std::sync::Arc;

use dashu_int::{IBig, UBig};
use num_complex::Complex64;
use rustc_hash::FxHashMap;

use super::{Model, square_up_beside};
use crate::algebra::{Equation, Formula, Monomial, Number, Polynomial, RBig, System};
use crate::circuit::{Expr, Graph};
use crate::random::{Purpose, Random};
use crate::{Control, Error, Slice};

/// The constants have this many digits in the user's unknowns, so that E_k prints exactly and reads back as exact.
const DIGITS: i32 = 7;

/// Rows as pairs of an equation and its factor.
pub type Rows = Vec<Vec<(usize, Number)>>;

pub struct Embedding<'a> {
    pub model: &'a Model,
    /// Each of the n rows as a combination of the model's equations, before their scaling.
    pub rows: Rows,
    pub slices: Vec<Slice>,
    /// The column Λ_j of each level, before scaling.
    pub(super) multipliers: Vec<Vec<Number>>,
    /// It is one level of a regeneration: each slice is a row by itself, the first being the last.
    pub is_sliced: bool,
    /// Its rows are random enough that every solution is nonsingular, or solves all equations.
    pub is_generic: bool,
}

impl<'a> Embedding<'a> {
    /// The constants of the levels up to `top`. Those of a level do not depend on `top`.
    pub fn new(model: &'a Model, top: usize) -> Self {
        Self::with_slices(model, Self::squared_up(model, &[]), top)
    }

    /// The same, but with surplus equations the independent linear ones stay as they are, which saves their share of the
    /// paths.
    pub fn economical(model: &'a Model, top: usize) -> Self {
        let kept = if model.equations.len() > model.n { model.independent_linear() } else { Vec::new() };
        Self::with_slices(model, Self::squared_up(model, &kept), top)
    }

    /// Level 0, with given rows.
    pub fn with_rows(model: &'a Model, rows: Rows) -> Self {
        Self::with_slices(model, rows, 0)
    }

    /// The first level of a regeneration, with n slices and no equation.
    pub fn of_slices(model: &'a Model) -> Self {
        Self::sliced(model, Vec::new(), Self::with_slices(model, vec![Vec::new(); model.n], model.n).slices, true)
    }

    /// The next level of a regeneration, which has a row in place of this one's last slice.
    pub fn with_row(&self, row: Vec<(usize, Number)>, is_generic: bool) -> Self {
        let (level, rows) = (self.slices.len() - 1, &self.rows[..self.model.n - self.slices.len()]);
        Self::sliced(self.model, [rows, &[row]].concat(), self.slices[..level].to_vec(), is_generic)
    }

    fn sliced(model: &'a Model, mut rows: Rows, slices: Vec<Slice>, is_generic: bool) -> Self {
        rows.resize(model.n, Vec::new());
        let column =
            |slice: usize| (0..model.n).map(|row| Number::from_i64(-i64::from(row + slice + 1 == model.n))).collect();
        Self { model, rows, multipliers: (0..slices.len()).map(column).collect(), slices, is_sliced: true, is_generic }
    }

    /// The last of these equations, which has the highest degree, plus a random combination of the others.
    pub fn random_row(&self, equations: &[usize]) -> Vec<(usize, Number)> {
        let (all, mut random) =
            (&self.model.equations, self.model.seed.stream(Purpose::SquaringUp, 1 + self.slices.len()));
        let Some((&own, others)) = equations.split_last() else { return Vec::new() };
        let others = others.iter().map(|&other| (other, decimal(&mut random, all[other].scale - all[own].scale)));
        [(own, Number::one())].into_iter().chain(others).collect()
    }

    pub fn degree(&self, row: usize) -> u32 {
        self.rows[row].iter().map(|&(k, _)| self.model.equations[k].degree).max().unwrap_or(0)
    }

    fn squared_up(model: &Model, kept: &[usize]) -> Rows {
        let (equations, mut random) = (&model.equations, model.seed.stream(Purpose::SquaringUp, 0));
        let factor = |own: usize, other: usize| decimal(&mut random, equations[other].scale - equations[own].scale);
        square_up_beside(kept, &model.degrees(), model.n, Number::one(), factor)
    }

    fn with_slices(model: &'a Model, rows: Rows, top: usize) -> Self {
        let n = model.n;
        let mut embedding =
            Self { model, rows, slices: Vec::new(), multipliers: Vec::new(), is_sliced: false, is_generic: true };
        for level in 0..top {
            let mut random = model.seed.stream(Purpose::Slice, level);
            let coefficients = model.scales.iter().map(|&scale| decimal(&mut random, -scale)).collect();
            embedding.slices.push(Slice { constant: decimal(&mut random, 0), coefficients });
            let column = (0..n).map(|row| decimal(&mut random, -embedding.row_scale(row))).collect();
            embedding.multipliers.push(column);
        }
        embedding
    }

    fn row_scale(&self, row: usize) -> i32 {
        self.rows[row].first().map_or(0, |&(own, _)| self.model.equations[own].scale)
    }

    /// A row as a combination of the scaled equations.
    fn scaled_row(&self, row: usize) -> impl Iterator<Item = (usize, Number)> {
        let scale = self.row_scale(row);
        self.rows[row]
            .iter()
            .map(move |(k, factor)| (*k, factor.times_power_of_two(scale - self.model.equations[*k].scale)))
    }

    /// The scaled multiplier of slack `slack` in a row. Its modulus is 1.
    pub fn multiplier(&self, slack: usize, row: usize) -> Number {
        self.multipliers[slack][row].times_power_of_two(self.row_scale(row))
    }

    /// E_level with its slacks eliminated, `f - Σ λ_j L_j`, where `equations` are the model's or a variant of them.
    pub fn eliminated(&self, graph: &mut Graph, equations: &[Expr], level: usize) -> Vec<Expr> {
        let slices: Vec<Expr> = self.slices[..level].iter().map(|slice| self.model.slice_expr(graph, slice)).collect();
        let row = |row: usize| {
            let own = self.scaled_row(row).map(|(k, factor)| equations[k].scaled(&factor));
            graph.sum(own.chain(slices.iter().enumerate().map(|(j, slice)| slice.scaled(&-self.multiplier(j, row)))))
        };
        (0..self.model.n).map(row).collect()
    }

    /// The exponents and scaled coefficients of each row, without slacks.
    pub fn row_terms(&self) -> Vec<Vec<(Vec<u32>, Complex64)>> {
        let row = |row: usize| {
            let (mut terms, mut places) = (Vec::new(), FxHashMap::default());
            for (k, factor) in self.scaled_row(row) {
                let factor = factor.to_complex64();
                for (exponents, coefficient) in self.model.terms(&self.model.equations[k]) {
                    let place = *places.entry(exponents.clone()).or_insert(terms.len());
                    if place == terms.len() {
                        terms.push((exponents, Complex64::ZERO));
                    }
                    terms[place].1 += coefficient.to_complex64() * factor;
                }
            }
            terms
        };
        (0..self.model.n).map(row).collect()
    }
}

/// A random short decimal of modulus `2^scale`.
fn decimal(random: &mut Random, scale: i32) -> Number {
    let magnitude = f64::from(scale) * std::f64::consts::LOG10_2;
    let exponent = magnitude.ceil() as i32 - DIGITS;
    let digits = random.phase() * 10f64.powf(magnitude - f64::from(exponent));
    let power = RBig::from(UBig::from(10u8).pow(exponent.unsigned_abs() as usize));
    let unit = if exponent < 0 { RBig::ONE / power } else { power };
    let [re, im] = [digits.re, digits.im].map(|part| RBig::from(IBig::from(part.round() as i64)) * &unit);
    Number::from_parts(re, im)
}

/// E_k, in the system's unknowns and then k slack variables. It has the constants that a cascade uses.
pub fn embed(system: &Arc<System>, k: usize, control: &Control) -> Result<System, Error> {
    let n = system.variables.len();
    if k > n {
        return Err(Error::Refused(format!("the level is at most the number of unknowns, which is {n}")));
    }
    let model = Model::new(system, control.seed)?;
    let embedding = Embedding::new(&model, k);
    let unknown = |index: usize| Monomial::unknown(index as u32);
    let mut equations = Vec::new();
    for (row, combination) in embedding.rows.iter().enumerate() {
        let slacks = (0..k).map(|j| (unknown(n + j), embedding.multipliers[j][row].clone()));
        let slacks = Equation::from_polynomial(Polynomial::from_terms(slacks));
        let parts =
            combination.iter().map(|(index, factor)| (&system.equations[model.equations[*index].index], factor));
        let one = Number::one();
        let (formulas, expansions): (Vec<_>, Vec<_>) =
            parts.chain([(&slacks, &one)]).map(|(part, by)| (part.formula.scale(by), part.expansion.scale(by))).unzip();
        equations.push(Equation { formula: Formula::sum(formulas), expansion: Polynomial::sum(&expansions) });
    }
    for (j, slice) in embedding.slices.iter().enumerate() {
        equations.push(Equation::from_polynomial(slice.polynomial().add(&Polynomial::unknown((n + j) as u32))));
    }
    let slack_names = |length: usize| (1..=k).map(move |j| format!("{}{j}", "z".repeat(length)));
    let length = (1..).find(|&length| slack_names(length).all(|name| !system.variables.contains(&name))).unwrap_or(1);
    let variables = system.variables.iter().cloned().chain(slack_names(length)).collect();
    Ok(System { variables, equations, conditions: system.conditions.clone(), ..System::default() })
}
