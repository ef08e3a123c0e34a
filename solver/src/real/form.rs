//! A system rewritten as real equations alone, whose real solutions project onto its own.

use std::sync::Arc;

use crate::algebra::{Equation, Formula, Number, RBig, System};
use crate::cascade::canonical_order;
use crate::{Error, Point};

/// Complex equations are split in two. With a new unknown w, `g >= 0` becomes `g = w²` and `g > 0` becomes `g w² = 1`.
/// A principal square root is one that is not negative.
pub fn real_form(system: &Arc<System>) -> Result<Arc<System>, Error> {
    require_affine(system)?;
    if system.is_real() && !system.lifting.is_restrictive() {
        return Ok(Arc::clone(system));
    }
    let mut form = System { equations: Vec::new(), lifting: Default::default(), ..(**system).clone() };
    let roots = (system.first_root()..system.variables.len()).map(|root| (Formula::unknown(root as u32), false));
    let inequalities = system.lifting.inequalities.iter().map(|own| (own.polynomial.formula.clone(), own.is_strict));
    let mut equations = system.equations.clone();
    for (polynomial, is_strict) in roots.chain(inequalities) {
        let (square, minus) = (Formula::unknown(form.variables.len() as u32).power(2), Number::from_i64(-1));
        form.variables.push(format!("slack {}", form.variables.len()));
        equations.push(Equation::from_formula(Formula::sum(match is_strict {
            true => [Formula::product([polynomial, square]), Formula::constant(minus)],
            false => [polynomial, square.scale(&minus)],
        }))?);
    }
    for equation in equations {
        if equation.is_real() {
            form.equations.push(equation);
            continue;
        }
        require_expansion(&equation)?;
        let part = |which: usize| {
            let of = |c: &Number| Number::from_rational(<[RBig; 2]>::from(c.parts())[which].clone());
            Equation::from_polynomial(equation.expansion.map_coefficients(|c| of(c).with_rounding(c.rounding())))
        };
        form.equations.extend([part(0), part(1)]);
    }
    Ok(Arc::new(form))
}

pub fn require_affine(system: &System) -> Result<(), Error> {
    let refused = |what: &str| Err(Error::Refused(what.into()));
    match &system.lifting {
        lifting if lifting.hidden > 0 => refused("this needs a system; `equations` gives one for an image"),
        lifting if !lifting.groups.is_empty() => {
            refused("this needs affine unknowns; declare them with `vars`, and add an equation such as a unit sphere")
        }
        _ => Ok(()),
    }
}

pub fn require_expansion(polynomial: &Equation) -> Result<(), Error> {
    match polynomial.expansion.is_bound() {
        true => Err(Error::Refused("this needs the terms of a polynomial that is too large to expand".into())),
        false => Ok(()),
    }
}

/// The distinct points without their slack unknowns, in canonical order.
pub fn projected(mut points: Vec<Point>, system: &System) -> Vec<Point> {
    let n = system.variables.len();
    points.iter_mut().for_each(|point| truncate(point, n));
    points.sort_by(canonical_order);
    let mut distinct: Vec<Point> = Vec::new();
    for point in points {
        if !distinct.iter().any(|known| are_same(known, &point)) {
            distinct.push(point);
        }
    }
    distinct
}

pub fn truncate(point: &mut Point, n: usize) {
    point.x.truncate(n);
    point.tail.truncate(n);
    point.error.truncate(n);
    point.real = point.x.iter().all(|x| x.im == 0.0);
}

pub fn are_same(a: &Point, b: &Point) -> bool {
    let difference = |k: usize| ((a.x[k] - b.x[k]) + (a.tail[k] - b.tail[k])).l1_norm();
    (0..a.x.len()).all(|k| difference(k) <= crate::endgame::ZERO_MARGIN * (a.error[k] + b.error[k]))
}

/// The coordinates to all the digits that the point holds.
pub fn coordinates(point: &Point) -> Vec<Number> {
    point
        .x
        .iter()
        .zip(&point.tail)
        .map(|(&x, &tail)| &Number::from_complex64(x) + &Number::from_complex64(tail))
        .collect()
}
