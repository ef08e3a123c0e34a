//! A system made ready for numerical work: scaled, turned into a circuit, and with its random constants.
//!
//! Everything after this module works in the scaled unknowns, and [`Model::point`] converts back.

mod embedding;
mod fineness;
mod linear;
mod residues;
mod rounding;
mod scaling;
mod squaring;

use std::sync::{Arc, OnceLock};

pub use embedding::{Embedding, Rows, embed};
use fineness::Fineness;
use num_complex::Complex64;
pub use rounding::{N_VARIANTS, Variants};
use rustc_hash::FxHashMap;
pub use scaling::unknown_scales;
pub use squaring::{square_up, square_up_beside};

use crate::algebra::{Equation, Formula, Number, Polynomial, System};
use crate::arithmetic::Wide;
use crate::circuit::{Expr, Graph, Tape};
use crate::counting::{Subspace, Support, vanishing_subspace};
use crate::endgame::{Estimate, ZERO_MARGIN};
use crate::modular::Locus;
use crate::random::Seed;
use crate::tracking::Norm;
use crate::{Error, Point, Slice};

/// The tracker's linear algebra is dense.
const MAX_UNKNOWNS: usize = 1000;

/// The relative accuracy of a coordinate and its tail.
const TWO_DOUBLES: f64 = 1e-32;

pub struct Model {
    pub system: Arc<System>,
    pub seed: Seed,
    pub n: usize,
    /// Unknown k is `2^scales[k]` times the scaled one.
    pub scales: Vec<i32>,
    pub graph: Graph,
    pub unknowns: Vec<Expr>,
    /// The equations that are not identically zero.
    pub equations: Vec<ScaledEquation>,
    /// The relative rounding error of the coefficients.
    pub accuracy: f64,
    pub fineness: Fineness,
    /// The dimension, if a short count has found it.
    pub cheap_dimension: OnceLock<Option<usize>>,
    conditions: OnceLock<Arc<Tape>>,
    residuals: OnceLock<Arc<Tape>>,
    jacobian: OnceLock<Arc<Tape>>,
    variants: OnceLock<Variants>,
    locus: OnceLock<Option<Locus>>,
}

pub struct ScaledEquation {
    /// Its place in the system.
    pub index: usize,
    /// The equation was multiplied by 2 to this power, which makes its largest coefficient about 1.
    pub scale: i32,
    pub expr: Expr,
    pub degree: u32,
}

impl Model {
    pub fn new(system: &Arc<System>, seed: u64) -> Result<Self, Error> {
        let n = system.variables.len();
        if n == 0 || n > MAX_UNKNOWNS {
            return Err(Error::Refused(format!(
                "the solver takes 1 to {MAX_UNKNOWNS} unknowns, and this system has {n}"
            )));
        }
        if let Some(name) = system.parameters.first() {
            return Err(Error::Refused(format!("the system has parameters, such as `{name}`, which need values")));
        }
        let kept = || system.equations.iter().enumerate().filter(|(_, equation)| !equation.expansion.is_zero());
        let polynomials: Vec<&Polynomial> = kept().map(|(_, equation)| &equation.expansion).collect();
        let scales = scaling::unknown_scales(n, &polynomials).ok_or_else(|| {
            Error::Refused(
                "the coefficients put an unknown outside 1e-240 to 1e240, which is the solver's range; rescale it"
                    .into(),
            )
        })?;
        let mut graph = Graph::new();
        let unknowns = graph.inputs(n);
        let mut import = Import::new(&unknowns, &scales);
        let scaled = |(index, equation): (usize, &Equation)| {
            let (expr, scale) = import.equation(&mut graph, equation);
            ScaledEquation { index, scale, expr, degree: equation.expansion.degree() }
        };
        let equations = kept().map(scaled).collect();
        Ok(Self {
            system: Arc::clone(system),
            seed: Seed { user: seed, system: system.fingerprint() },
            n,
            accuracy: system.accuracy(),
            fineness: Fineness::of(&polynomials, &scales),
            scales,
            graph,
            unknowns,
            equations,
            conditions: OnceLock::new(),
            residuals: OnceLock::new(),
            jacobian: OnceLock::new(),
            variants: OnceLock::new(),
            locus: OnceLock::new(),
            cheap_dimension: OnceLock::new(),
        })
    }

    /// The norm in which paths are followed at first.
    pub fn norm(&self) -> Norm {
        if self.fineness.is_tame() { Norm::Absolute } else { Norm::Relative }
    }

    /// The unknowns without the hidden ones of an image, which come last.
    pub fn n_visible(&self) -> usize {
        self.n - self.system.lifting.hidden
    }

    /// A monomial is 2 to this power times that in the scaled unknowns.
    pub fn scale_of(&self, monomial: &crate::algebra::Monomial) -> i32 {
        scaling::monomial_scale(monomial, &self.scales)
    }

    /// A tape for the equations and their Jacobian.
    pub fn jacobian(&self) -> &Arc<Tape> {
        self.jacobian.get_or_init(|| Tape::new(&mut self.graph.clone(), &self.exprs(), self.n, 0))
    }

    pub fn degrees(&self) -> Vec<u32> {
        self.equations.iter().map(|equation| equation.degree).collect()
    }

    pub fn exprs(&self) -> Vec<Expr> {
        self.equations.iter().map(|equation| equation.expr.clone()).collect()
    }

    /// The terms of an equation after scaling, with dense exponents.
    pub fn terms(&self, equation: &ScaledEquation) -> impl Iterator<Item = (Vec<u32>, Number)> {
        self.system.equations[equation.index].expansion.terms().map(|(monomial, coefficient)| {
            let mut exponents = vec![0; self.n];
            monomial.factors().iter().for_each(|&(unknown, exponent)| exponents[unknown as usize] = exponent);
            (
                exponents,
                coefficient.times_power_of_two(equation.scale + scaling::monomial_scale(monomial, &self.scales)),
            )
        })
    }

    /// A coordinate subspace on which the exponents alone suggest solutions that are not isolated. A sparse start
    /// system may send no path there.
    pub fn vanishing_subspace(&self) -> Option<Subspace> {
        let support = |equation| self.terms(equation).map(|(exponents, _)| exponents).collect();
        let supports: Vec<Support> = self.equations.iter().map(support).collect();
        vanishing_subspace(&supports, &self.system.nonzero_unknowns())
    }

    /// A tape for the values of the `!=` conditions.
    pub fn conditions(&self) -> &Arc<Tape> {
        self.conditions.get_or_init(|| {
            let mut graph = self.graph.clone();
            let exprs = self.condition_exprs(&mut graph);
            Tape::of_values(&mut graph, &exprs, self.n)
        })
    }

    pub fn condition_exprs(&self, graph: &mut Graph) -> Vec<Expr> {
        let mut import = Import::new(&self.unknowns, &self.scales);
        self.system.conditions.iter().map(|condition| import.equation(graph, condition).0).collect()
    }

    /// The equations of a family that this is an instance of, scaled as its own are, with these parameters.
    pub fn family_equations(&self, graph: &mut Graph, family: &System, parameters: &[Expr]) -> Vec<Expr> {
        let mut import = Import::new(&self.unknowns, &self.scales);
        import.unknowns.extend_from_slice(parameters);
        self.equations
            .iter()
            .map(|own| import.formula(graph, best_form(&family.equations[own.index]), own.scale))
            .collect()
    }

    /// Other formulas in the unknowns and the parameters of such a family.
    pub fn family_formulas<'f>(
        &self,
        graph: &mut Graph,
        formulas: impl Iterator<Item = &'f Formula>,
        parameters: &[Expr],
    ) -> Vec<Expr> {
        let mut import = Import::new(&self.unknowns, &self.scales);
        import.unknowns.extend_from_slice(parameters);
        formulas.map(|formula| import.formula(graph, formula.clone(), 0)).collect()
    }

    /// About the nanoseconds that one step of one path takes in doubles.
    pub fn work_of_a_step(&self) -> u64 {
        (12 * self.residuals().size() + self.n.pow(3) / 2) as u64
    }

    /// A tape for the values of the equations.
    pub fn residuals(&self) -> &Arc<Tape> {
        self.residuals.get_or_init(|| Tape::of_values(&mut self.graph.clone(), &self.exprs(), self.n))
    }

    /// The coefficients of a slice in the scaled unknowns, and then its constant.
    pub fn scaled_slice(&self, slice: &Slice) -> Vec<Number> {
        let scaled = slice.coefficients.iter().zip(&self.scales).map(|(c, &scale)| c.times_power_of_two(scale));
        scaled.chain([slice.constant.clone()]).collect()
    }

    pub fn slice_expr(&self, graph: &mut Graph, slice: &Slice) -> Expr {
        graph.combination(&self.scaled_slice(slice), &[&self.unknowns[..], &[Expr::one()]].concat())
    }

    pub fn unscaled(&self, x: &[Complex64]) -> Vec<Complex64> {
        x.iter().zip(&self.scales).map(|(x, &scale)| x * 2f64.powi(scale)).collect()
    }

    /// With a `power` of 1 from the scaled unknowns to the user's, and with -1 back.
    pub fn rescaled(&self, x: &Wide, power: i32) -> Wide {
        let scaled = |(term, &scale): (&Complex64, &i32)| term * 2f64.powi(power * scale);
        Wide::from_terms(self.n, x.terms().iter().zip(self.scales.iter().cycle()).map(scaled).collect())
    }

    /// A simple solution with the zeros that an estimate shows, and with larger errors that include its drift.
    pub fn drifting_point(&self, estimate: &Estimate, errors: &[f64]) -> Point {
        let mut point = self.point_with_margin(estimate, ZERO_MARGIN * self.error_of_drift(), Point::empty(1, false));
        let errors = errors.iter().zip(&self.scales).map(|(error, &scale)| error * 2f64.powi(scale));
        point.error.iter_mut().zip(errors).for_each(|(own, error)| *own = own.max(error));
        point
    }

    /// The point in the user's unknowns. A real or imaginary part that is zero within its error becomes exactly zero,
    /// so the estimate has to be one that can decide that.
    pub fn point(&self, estimate: &Estimate, multiplicity: usize, singular: bool) -> Point {
        let margin = if self.is_rounded() { self.margin() } else { ZERO_MARGIN };
        self.point_with_margin(estimate, margin, Point::empty(multiplicity, singular))
    }

    /// A generic point, of which no part is zero.
    pub fn generic_point(&self, estimate: &Estimate) -> Point {
        self.point_with_margin(estimate, 0.0, Point::empty(1, false))
    }

    fn point_with_margin(&self, estimate: &Estimate, margin: f64, mut point: Point) -> Point {
        let n = estimate.x.len();
        (point.x, point.tail, point.error) = (Vec::with_capacity(n), Vec::with_capacity(n), Vec::with_capacity(n));
        for (k, (&x, &error)) in estimate.x.leading().iter().zip(&estimate.error).enumerate() {
            let (tail, scale, error) = (estimate.x.tail(k), 2f64.powi(self.scales[k]), error / self.error_of_drift());
            let [re, im] = [x.re, x.im].map(|part| if part.abs() <= margin * error { 0.0 } else { scale });
            // Adding zero turns a negative zero into a positive one.
            point.x.push(Complex64::new(x.re * re + 0.0, x.im * im + 0.0));
            point.tail.push(Complex64::new(tail.re * re + 0.0, tail.im * im + 0.0));
            let dropped = [(x.re, re), (x.im, im)].map(|(part, kept)| if kept == 0.0 { part.abs() } else { 0.0 });
            point.error.push((error.max(TWO_DOUBLES * x.l1_norm()) + dropped[0] + dropped[1]) * scale);
            point.real &= im == 0.0;
        }
        point
    }

    /// The inverse of [`Self::point`].
    pub fn estimate(&self, point: &Point) -> Estimate {
        let factors = || self.scales.iter().map(|&scale| 2f64.powi(-scale));
        let terms = point.x.iter().zip(factors()).chain(point.tail.iter().zip(factors())).map(|(x, factor)| x * factor);
        let error = point.error.iter().zip(factors()).map(|(error, factor)| error * factor * self.error_of_drift());
        Estimate { error: error.collect(), x: Wide::from_terms(self.n, terms.collect()) }
    }
}

impl Point {
    fn empty(multiplicity: usize, singular: bool) -> Self {
        Self { x: vec![], tail: vec![], error: vec![], multiplicity, singular, real: true, refined: None }
    }
}

/// The form that the user wrote, unless its leading terms cancel: that would cost all accuracy far from the origin.
fn best_form(equation: &Equation) -> Formula {
    match equation.formula.degree() == equation.expansion.degree() && !equation.expansion.is_zero() {
        true => equation.formula.clone(),
        false => Formula::from_polynomial(&equation.expansion),
    }
}

/// Brings formulas into a graph, in the scaled unknowns.
struct Import<'a> {
    scales: &'a [i32],
    unknowns: Vec<Expr>,
    known: FxHashMap<usize, Expr>,
    /// `known` goes by address, so the formulas have to outlive it.
    held: Vec<Formula>,
}

impl<'a> Import<'a> {
    fn new(scaled_unknowns: &[Expr], scales: &'a [i32]) -> Self {
        let unknowns = scaled_unknowns.iter().zip(scales).map(|(x, &scale)| x.scaled(&power_of_two(scale))).collect();
        Self { scales, unknowns, known: FxHashMap::default(), held: Vec::new() }
    }

    fn equation(&mut self, graph: &mut Graph, equation: &Equation) -> (Expr, i32) {
        let scale = scaling::equation_scale(&equation.expansion, self.scales);
        (self.formula(graph, best_form(equation), scale), scale)
    }

    fn formula(&mut self, graph: &mut Graph, formula: Formula, scale: i32) -> Expr {
        let expr = graph.formula(&formula, &self.unknowns, &mut self.known);
        self.held.push(formula);
        graph.distributed(&expr.scaled(&power_of_two(scale)))
    }
}

fn power_of_two(exponent: i32) -> Number {
    Number::one().times_power_of_two(exponent)
}
