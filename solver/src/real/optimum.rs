//! The real points where a polynomial is least or greatest.
//!
//! An optimum is among the real [limits](super::limits). The best of them is one if nothing real is better: no piece of
//! the set lies beyond its value, and none crosses a level just beyond it.

use std::sync::Arc;

use super::form::{are_same, coordinates, projected, real_form, require_expansion};
use super::lagrange::{log2_size, slope_of};
use super::set::RealSet;
use crate::algebra::{Equation, Formula, Number, Polynomial, System};
use crate::endgame::ZERO_MARGIN;
use crate::{Control, Error, Note, Point, Run, Solutions};

/// The level that is shown to be empty lies beyond the optimum by this share of the objective's terms.
const MARGIN: f64 = 1e-12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sense {
    Least,
    Greatest,
}

pub fn optimize(
    objective: &Equation,
    sense: Sense,
    system: &Arc<System>,
    control: &Control,
) -> Result<Solutions, Error> {
    require_expansion(objective)?;
    if !objective.is_real() {
        return Err(Error::Refused("only a polynomial with real coefficients has least and greatest values".into()));
    }
    let sign = Number::from_i64(if sense == Sense::Least { 1 } else { -1 });
    let objective = Equation { formula: objective.formula.scale(&sign), expansion: objective.expansion.scale(&sign) };
    let set = RealSet::new(&real_form(system)?, control)?;
    let (search, mut run) = (Search { set: &set, objective: &objective }, set.run_of(system));
    let mut best = search.best(0, &mut run)?;
    let has_candidates = run.is_complete();
    if search.is_beaten(best.first(), &mut run)? {
        best.clear();
        run.notes.extend(has_candidates.then_some(Note::NotAttained));
    } else if best.iter().any(|(point, _)| point.singular) {
        // An isolated optimum is a limit whatever the generic point. On a curve of them, the limits move with it.
        let others = search.best(1, &mut run)?;
        let is_new = |(other, _): &(Point, Value)| best.iter().all(|(point, _)| !are_same(point, other));
        run.notes.extend(others.iter().any(is_new).then_some(Note::OptimaNotIsolated));
    }
    if !run.is_complete() {
        run.notes.push(Note::OptimumUnconfirmed);
    }
    Ok(Solutions { run, points: projected(best.into_iter().map(|(point, _)| point).collect(), system) })
}

/// The objective at a point.
#[derive(Clone)]
struct Value {
    middle: Number,
    error: f64,
    /// The sum of the sizes of the terms that are not constant.
    size: f64,
}

impl Value {
    fn of(polynomial: &Polynomial, point: &Point) -> Self {
        let (mut error, mut size) = (0.0, 0.0);
        for (monomial, coefficient) in polynomial.terms().filter(|(monomial, _)| monomial.degree() > 0) {
            // Each factor is a size with an error, and so is their product.
            let (mut term, mut change) = (coefficient.log2_abs().exp2(), 0.0);
            for &(k, exponent) in monomial.factors() {
                let (x, error) = (point.x[k as usize].re.abs(), ZERO_MARGIN * point.error[k as usize]);
                (0..exponent).for_each(|_| (term, change) = (term * x, change * (x + error) + term * error));
            }
            (size, error) = (size + term, error + change + term * coefficient.rounding());
        }
        Self { middle: polynomial.evaluate(&coordinates(point)).with_rounding(0.0), error, size }
    }

    fn excess_over(&self, other: &Number) -> f64 {
        (&self.middle - other).to_complex64().re
    }
}

/// A search for the least value.
struct Search<'a> {
    set: &'a RealSet<'a>,
    objective: &'a Equation,
}

impl Search<'_> {
    /// The candidates whose value is least within its error, the very least first.
    fn best(&self, draw: usize, run: &mut Run) -> Result<Vec<(Point, Value)>, Error> {
        let (set, polynomial) = (self.set, &self.objective.expansion);
        let exact = System { equations: vec![self.objective.clone()], ..System::default() }.with_accuracy(0.0);
        let slope = slope_of(&set.model, &exact.equations[0])?;
        let mut points: Vec<Point> = set.isolated().filter(|point| point.real).cloned().collect();
        for dim in set.dimensions() {
            points.extend(set.limits(dim, Some(&slope), draw, run)?);
        }
        let mut valued: Vec<_> = points.into_iter().map(|point| (Value::of(polynomial, &point), point)).collect();
        valued.sort_by(|(a, _), (b, _)| a.excess_over(&b.middle).total_cmp(&0.0));
        let Some((least, _)) = valued.first().cloned() else { return Ok(Vec::new()) };
        valued.retain(|(value, _)| value.excess_over(&least.middle) <= value.error + least.error);
        Ok(valued.into_iter().map(|(value, point)| (point, value)).collect())
    }

    /// Whether some real solution has a lower value than the best candidate, or there is one and no candidate.
    fn is_beaten(&self, best: Option<&(Point, Value)>, run: &mut Run) -> Result<bool, Error> {
        let (set, polynomial) = (self.set, &self.objective.expansion);
        let Some((_, value)) = best else { return Ok(!set.points(run)?.is_empty()) };
        if set.dimensions().next().is_none() || polynomial.degree() == 0 {
            return Ok(false);
        }
        let size = if value.size > 0.0 { value.size } else { log2_size(&set.model, self.objective).exp2() };
        let margin = (MARGIN * size).max(2.0 * value.error);
        if !margin.is_normal() {
            return Err(Error::Refused("the values of this polynomial leave the range of doubles; rescale it".into()));
        }
        // A level with few digits keeps the system as simple as it can be.
        let unit = margin.log2().floor() as i32 - 2;
        let (level, _) = (&value.middle - &Number::from_f64(margin)).times_power_of_two(-unit).parts();
        let level = Number::from_rational(level.floor().into()).times_power_of_two(unit);
        if set.points(run)?.iter().any(|point| Value::of(polynomial, point).excess_over(&level) < 0.0) {
            return Ok(true);
        }
        let mut crossing = System { lifting: Default::default(), ..(*set.model.system).clone() };
        let equation = Formula::sum([self.objective.formula.clone(), Formula::constant(-&level)]);
        crossing.equations.push(Equation::from_formula(equation)?);
        // Without surplus equations the set is there as it is written, and the level is too close to tell otherwise.
        let is_square = set.dimensions().all(|dim| set.model.equations.len() + dim == set.model.n);
        let crossing = Arc::new(if is_square { crossing.with_accuracy(0.0) } else { crossing });
        let crossing = RealSet::new(&crossing, set.control)?;
        run.failed += crossing.witness.run.failed;
        Ok(!crossing.points(run)?.is_empty())
    }
}
