//! PHCpack's input and its lists of solutions. It expands what it reads, so a system is written expanded.

use std::collections::HashSet;
use std::fmt::Write;
use std::sync::Arc;

use hsys_solver::algebra::{Equation, Formula, Polynomial, System};
use hsys_solver::{Control, Slice, embed};
use num_complex::Complex64;

use super::coefficients::Coefficients;
use super::portable::{Portable, statement};
use crate::printing::Written;
use crate::value::Points;

/// PHCpack takes these letters at the start of a name for an exponent or the imaginary unit.
fn is_reserved(name: &str) -> bool {
    name.starts_with(['e', 'E', 'i', 'I', 'j', 'J'])
}

pub fn system(system: &System) -> String {
    polynomials(&mut Portable::new(system, is_reserved))
}

/// The system, and then its solutions.
pub fn solutions(system: &System, points: &Points) -> String {
    let mut portable = Portable::new(system, is_reserved);
    polynomials(&mut portable) + &list(&portable, points)
}

/// PHCpack keeps a witness set as the solutions with z = 0 of an embedding whose last equations are the slices. It tells
/// the dimension from the unknowns that are named `zz1`, `zz2` and so on.
///
/// Conditions are left out. A component does not depend on them, and their unknowns would not be sliced.
pub fn witness_set(system: &System, slices: &[Slice], points: &Points) -> Result<String, String> {
    let bare = System { conditions: Vec::new(), ..system.clone() };
    let mut portable =
        Portable::new(&bare, |name| is_reserved(name) || name.starts_with("zz") || name.starts_with("ss"));
    let control = Control { seed: points.run.seed, ..Control::default() };
    let mut embedding = embed(&Arc::new(portable.system), slices.len(), &control).map_err(|error| error.to_string())?;
    for (place, slice) in (bare.variables.len()..).zip(slices) {
        let slack = Polynomial::unknown(place as u32);
        embedding.variables[place] = format!("zz{}", place + 1 - bare.variables.len());
        embedding.equations[place] = Equation::from_polynomial(slice.polynomial().add(&slack));
    }
    // An unknown of the user's that was called `zz1` cannot have its name back.
    portable.remarks.renamed.retain(|(_, original)| !embedding.variables.contains(original));
    portable.system = embedding;
    Ok(polynomials(&mut portable) + &list(&portable, points))
}

fn polynomials(portable: &mut Portable) -> String {
    let system = &portable.system;
    let coefficients = Coefficients::new('i');
    let spell = |number: &_| coefficients.spell(number);
    let written = Written::new(system).spelling(&spell);
    let expanded = |polynomial: &Equation| written.text(&Formula::from_polynomial(&polynomial.expansion));
    let mut equations = portable.equations(system.polynomials().map(expanded).collect());
    if !appear_in_order(system) {
        let placeholders: Vec<String> = portable.system.variables.iter().map(|name| format!("0*{name}")).collect();
        let (sign, rest) = equations[0].strip_prefix('-').map_or(('+', &*equations[0]), |rest| ('-', rest));
        equations[0] = format!("{} {sign} {rest}", placeholders.join(" + "));
    }
    portable.remarks.accuracy = coefficients.accuracy_to_state(system.accuracy());

    let (n_polynomials, n_unknowns) = (equations.len(), portable.unknowns().len());
    let mut out =
        if n_polynomials == n_unknowns { format!("{n_unknowns}\n") } else { format!("{n_polynomials} {n_unknowns}\n") };
    out.extend(equations.iter().map(|equation| format!(" {}", statement(equation))));
    let remarks = portable.remarks.to_string();
    if remarks.is_empty() { out } else { format!("{out}\n{remarks}") }
}

/// PHCpack has no declarations, and orders the unknowns by their first use.
fn appear_in_order(system: &System) -> bool {
    let monomials = system.equations.iter().flat_map(|equation| equation.expansion.terms()).map(|term| term.0);
    let mut seen = HashSet::new();
    let first_uses = monomials.flat_map(|monomial| monomial.factors()).filter(|factor| seen.insert(factor.0));
    first_uses.map(|factor| factor.0 as usize).eq(0..system.variables.len())
}

/// The list that follows a system in its file. The unknowns that the points lack are slack variables, and zero.
fn list(portable: &Portable, points: &Points) -> String {
    let (system, names) = (&portable.system, portable.unknowns());
    let equations: Vec<_> = system.equations.iter().map(evaluator).collect();
    let conditions: Vec<_> = system.conditions.iter().map(evaluator).collect();
    let mut out = format!("\nTHE SOLUTIONS :\n{} {}\n{}\n", points.points.len(), names.len(), "=".repeat(59));
    for (k, point) in (1..).zip(points.points.iter().map(|located| &located.point)) {
        let (one, zero) = (fortran(1.0, 14), fortran(0.0, 14));
        let _ = write!(out, "solution {k} :\nt : {one}  {zero}\nm : {}\nthe solution for t :\n", point.multiplicity);
        let doubles = |z: Complex64| (fortran(z.re, 16), fortran(z.im, 16));
        let mut x = point.x.clone();
        x.resize(system.variables.len(), Complex64::ZERO);
        let mut coordinates: Vec<(String, String)> = match &point.refined {
            Some(refined) => refined.x.iter().map(|z| z.decimal_parts(refined.digits)).map(long_parts).collect(),
            None => point.x.iter().copied().map(doubles).collect(),
        };
        coordinates.resize(x.len(), doubles(Complex64::ZERO));
        let reciprocals = conditions.iter().map(|condition| doubles(condition(&x).finv()));
        for (name, (re, im)) in names.iter().zip(coordinates.into_iter().chain(reciprocals)) {
            let _ = writeln!(out, " {name} : {re}  {im}");
        }
        let error = point.error.iter().copied().fold(0.0, f64::max);
        let residual = equations.iter().map(|equation| equation(&x).norm()).fold(0.0, f64::max);
        // A result keeps no condition number, only whether it was finite.
        let [err, rco, res] = [error, f64::from(!point.singular), residual].map(|size| fortran(size, 3));
        let _ = writeln!(out, "== err : {err} = rco : {rco} = res : {res} ==");
    }
    out
}

fn evaluator(polynomial: &Equation) -> impl Fn(&[Complex64]) -> Complex64 {
    let terms: Vec<_> =
        polynomial.expansion.terms().map(|(monomial, value)| (monomial, value.to_complex64())).collect();
    move |x| {
        let power = |&(unknown, exponent): &(u32, u32)| x[unknown as usize].powu(exponent);
        terms.iter().map(|(monomial, value)| value * monomial.factors().iter().map(power).product::<Complex64>()).sum()
    }
}

/// Such as ` 1.250E+00`. PHCpack reads no infinity.
fn fortran(value: f64, decimals: usize) -> String {
    let text = format!("{:.decimals$e}", if value.is_finite() { value } else { 1e300 });
    let (mantissa, exponent) = text.split_once('e').unwrap_or((&text, "0"));
    format!("{mantissa:>0$}E{1:+03}", decimals + 3, exponent.parse().unwrap_or(0))
}

/// Refined parts, each with one digit before its point, since PHCpack cuts a long whole part short.
fn long_parts((re, im): (String, String)) -> (String, String) {
    let long = |part: &str| {
        let (sign, size) = part.strip_prefix('-').map_or((' ', part), |size| ('-', size));
        format!("{sign}{}", super::coefficients::scientific(size, 0))
    };
    (long(&re), long(&im))
}
