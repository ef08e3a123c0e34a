//! The parts of Lagrange's equations for the components of one dimension, as formulas in the scaled unknowns.

use rustc_hash::FxHashMap;

use crate::Error;
use crate::algebra::{Equation, Expander, Formula, Node, Number, System};
use crate::model::{Model, square_up};
use crate::random::Purpose;

pub struct Lagrange {
    pub n: usize,
    /// Real combinations of the equations, as many as the codimension.
    pub constraints: Vec<Formula>,
    /// The gradient of each.
    normals: Vec<Vec<Formula>>,
}

impl Lagrange {
    /// `coefficient` gives what each constant of the equations is taken as.
    pub fn new(model: &Model, dim: usize, mut coefficient: impl FnMut(&Number) -> Number) -> Result<Self, Error> {
        let own = model.equations.iter().map(|scaled| &model.system.equations[scaled.index]);
        let equations = scaled(model, own, &mut coefficient);
        let mut random = model.seed.stream(Purpose::Real, dim);
        let combine =
            |row: Vec<(usize, Number)>| Formula::sum(row.iter().map(|(k, factor)| equations[*k].scale(factor)));
        let rows = square_up(&model.degrees(), model.n - dim, Number::one(), |_, _| Number::from_f64(random.real()));
        let constraints: Vec<Formula> = rows.into_iter().map(combine).collect();
        let normals = constraints.iter().map(|row| gradient(row, model.n)).collect::<Result<_, _>>()?;
        Ok(Self { n: model.n, constraints, normals })
    }

    /// `slope + Σ λ[j] normals[j]`, where the multipliers λ are the unknowns after the model's.
    pub fn stationarity(&self, slope: impl IntoIterator<Item = Formula>) -> Vec<Formula> {
        let row = |(k, slope): (usize, Formula)| {
            let multiplied =
                |(normal, j): (&Vec<Formula>, usize)| Formula::product([Formula::unknown(j as u32), normal[k].clone()]);
            Formula::sum(self.normals.iter().zip(self.n..).map(multiplied).chain([slope]))
        };
        slope.into_iter().enumerate().map(row).collect()
    }

    /// These equations in the unknowns and the multipliers.
    pub fn system(&self, equations: impl IntoIterator<Item = Formula>) -> Result<System, Error> {
        Ok(System {
            variables: (0..self.n + self.constraints.len()).map(|k| format!("x{k}")).collect(),
            equations: equations.into_iter().map(Equation::from_formula).collect::<Result<_, _>>()?,
            ..System::default()
        })
    }
}

/// The gradient of a polynomial that is scaled as the equations are.
pub fn slope_of(model: &Model, objective: &Equation) -> Result<Vec<Formula>, Error> {
    gradient(&scaled(model, [objective], &mut Number::clone)[0], model.n)
}

/// The binary logarithm of the largest coefficient in the scaled unknowns. A constant term counts only if it is alone.
pub fn log2_size(model: &Model, polynomial: &Equation) -> f64 {
    let varying = polynomial.expansion.terms().filter(|(monomial, _)| monomial.degree() > 0);
    varying.map(|(monomial, c)| c.log2_abs() + f64::from(model.scale_of(monomial))).reduce(f64::max).unwrap_or(0.0)
}

fn scaled<'a>(
    model: &Model,
    polynomials: impl IntoIterator<Item = &'a Equation>,
    coefficient: &mut impl FnMut(&Number) -> Number,
) -> Vec<Formula> {
    let power = |exponent: i32| Number::one().times_power_of_two(exponent);
    let mut leaf = |node: &Node| match node {
        Node::Unknown(k) => Some(Formula::unknown(*k).scale(&power(model.scales[*k as usize]))),
        Node::Constant(value) => Some(Formula::constant(coefficient(value))),
        _ => None,
    };
    let mut done = FxHashMap::default();
    let one = |polynomial: &Equation| {
        polynomial.formula.substitute(&mut leaf, &mut done).scale(&power(-log2_size(model, polynomial).round() as i32))
    };
    polynomials.into_iter().map(one).collect()
}

fn gradient(formula: &Formula, n: usize) -> Result<Vec<Formula>, Error> {
    let partial =
        |k: u32| Expander::default().derivative(formula, &|own| (own == k).then(|| Formula::constant(Number::one())));
    Ok((0..n as u32).map(partial).collect::<Result<_, _>>()?)
}
