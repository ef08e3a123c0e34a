//! Intersections, images and equations, of varieties as they were written: with their angles, poles and projective groups.

use std::collections::BTreeSet;
use std::sync::Arc;

use hsys_solver::algebra::{Equation, Expander, Formula, Node, Number, Polynomial, System};
use hsys_solver::{Component, Control, Decomposition, Error, Run, Slice, Variety, WitnessSet};

use crate::value::{
    Array, Cut, Located, chart_coefficient, chart_form, cone, degrees_in, on_charts, relaxation, value_at,
};
use crate::wording::some_quoted;

/// The digits that are kept of a coefficient that is not recognised.
const MOST_DIGITS: f64 = 30.0;

/// A numerator and a denominator, in the variables of a system.
pub type Fraction = [Formula; 2];

/// The decomposition of the intersection, in the unknowns of the first.
pub fn intersect(first: Variety, second: Variety, control: &Control) -> Result<Decomposition, Error> {
    check_same_space(&first.run.system, &second.run.system)?;
    let (a, b) = (explicit(first, control)?, explicit(second, control)?);
    hsys_solver::intersect(Variety { run: &a.0, sets: &a.1 }, Variety { run: &b.0, sets: &b.1 }, control)
}

fn check_same_space(a: &System, b: &System) -> Result<(), Error> {
    let names = |system: &System| BTreeSet::from_iter(system.declared_names());
    let angles = |system: &System| -> BTreeSet<String> {
        system.declared().filter(|unknown| unknown.is_angle).map(|unknown| unknown.name.into()).collect()
    };
    let groups = |system: &System| -> BTreeSet<BTreeSet<String>> {
        system.lifting.groups.iter().map(|group| system.variables[group.clone()].iter().cloned().collect()).collect()
    };
    let differing =
        |a: BTreeSet<String>, b| (a != b).then(|| some_quoted(Vec::from_iter(a.symmetric_difference(&b)).iter(), 4));
    let reason = if let Some(names) = differing(names(a), names(b)) {
        format!("the two must have the same unknowns, and differ in {names}")
    } else if let Some(names) = differing(angles(a), angles(b)) {
        format!("the two must have the same angles, and differ in {names}")
    } else if groups(a) != groups(b) {
        "the two must have the same projective groups".into()
    } else {
        return Ok(());
    };
    Err(Error::Refused(reason))
}

/// An image as a component of its own equations, without its source. Any other variety stays as it is.
pub(crate) fn explicit(variety: Variety, control: &Control) -> Result<(Run, Vec<WitnessSet>), Error> {
    let lifting = &variety.run.system.lifting;
    if lifting.hidden == 0 {
        return Ok((variety.run.clone(), variety.sets.to_vec()));
    }
    if variety.sets.is_empty() {
        let variables = variety.run.system.declared_names();
        let equations = vec![Equation::from_polynomial(Polynomial::constant(Number::one()))];
        let empty = on_charts(System { variables, equations, ..System::default() }, lifting.groups.clone());
        return Ok((in_system(variety.run, empty), Vec::new()));
    }
    let (mut system, sets) = hsys_solver::implicit(variety, control)?;
    if let ([_], [set]) = (&lifting.groups[..], variety.sets) {
        // On the chart, polynomials of a degree stand for the forms of that degree.
        let degree = system.equations.iter().map(|equation| equation.expansion.degree()).max().unwrap_or(1);
        system = equations(variety.run, set, degree, control)?.system;
    }
    Ok((in_system(variety.run, system), sets))
}

/// The account of a run, for the same sets in other variables.
fn in_system(run: &Run, system: System) -> Run {
    Run { system: Arc::new(system), uncertain: Arc::default(), paths: Arc::default(), ..run.clone() }
}

/// The names of the unknowns that a map picks out, if it does nothing else, and otherwise `y[1]`, `y[2]`, ….
pub fn default_names(system: &System, map: &[Fraction]) -> Vec<String> {
    let name = |[above, below]: &Fraction| match *above.node() {
        Node::Unknown(index) if below.as_constant() == Some(&Number::one()) => {
            system.declared().find(|own| own.index == index as usize && !own.is_angle).map(|own| own.name.to_string())
        }
        _ => None,
    };
    let picked = map.iter().map(name).collect::<Option<Vec<_>>>();
    let numbered = || (1..=map.len() as i64).map(|k| Array::entry_name("y", &[k])).collect();
    picked.filter(|names| BTreeSet::from_iter(names).len() == names.len()).unwrap_or_else(numbered)
}

/// Whether a map leads into projective space. An error if its values depend on the multiple that stands for a point.
pub(crate) fn is_projective(system: &System, map: &[Fraction], control: &Control) -> Result<bool, Error> {
    let (mut expander, mut is_projective) = (Expander::new(control.cancel.clone()), false);
    for group in &system.lifting.groups {
        let mut degrees = BTreeSet::new();
        for fraction in map {
            let [above, below] = fraction.each_ref().map(|part| expanded(part.clone(), "map", &mut expander, control));
            let (above, below) = (above?, below?);
            let ([low, high], [least, most]) = (degrees_in(&above, group), degrees_in(&below, group));
            let both = [i64::from(low) - i64::from(most), i64::from(high) - i64::from(least)];
            degrees.extend(both.into_iter().filter(|_| !above.expansion.is_zero()));
        }
        if degrees.len() > 1 {
            let names = some_quoted(system.variables[group.clone()].iter(), 4);
            return Err(Error::Refused(format!(
                "the entries of this map must be homogeneous in {names}, and of one degree"
            )));
        }
        is_projective |= degrees.first().is_some_and(|&degree| degree != 0);
    }
    Ok(is_projective)
}

/// `what` names the formula in a refusal.
pub(crate) fn expanded(
    formula: Formula,
    what: &str,
    expander: &mut Expander,
    control: &Control,
) -> Result<Equation, Error> {
    let refused =
        |refusal| control.check().err().unwrap_or_else(|| Error::Refused(format!("in the {what}, {refusal}")));
    Ok(Equation { expansion: expander.expand_or_bound(&formula).map_err(refused)?, formula })
}

/// The closure of the image of the points where the map is defined. Its unknowns get the `names`.
pub fn image(
    source: &Decomposition,
    names: &[String],
    map: &[Fraction],
    control: &Control,
) -> Result<Decomposition, Error> {
    let (system, mut divisors) = (&source.run.system, Vec::<Formula>::new());
    let mut reciprocal = |divisor: &Formula| {
        let place = divisors.iter().position(|known| known.id() == divisor.id()).unwrap_or(divisors.len());
        divisors.extend((place == divisors.len()).then(|| divisor.clone()));
        Formula::unknown((system.variables.len() + place) as u32)
    };
    let mut quotient = |[above, below]: &Fraction| match below.as_constant() == Some(&Number::one()) {
        true => above.clone(),
        false => Formula::product([above.clone(), reciprocal(below)]),
    };
    let mut entries: Vec<Formula> = map.iter().map(&mut quotient).collect();
    let is_projective = is_projective(system, map, control)?;
    if is_projective {
        // The equation of this reciprocal comes last, and is that of the chart.
        let chart = Formula::sum(entries.iter().zip(names).map(|(entry, name)| entry.scale(&chart_coefficient(name))));
        let scale = reciprocal(&chart);
        entries = entries.into_iter().map(|entry| Formula::product([entry, scale.clone()])).collect();
    }
    let mut found = hsys_solver::image(&with_reciprocals(source, &divisors, control)?, names, &entries, control)?;
    if is_projective {
        Arc::make_mut(&mut found.run.system).lifting.groups.push(0..names.len());
    }
    Ok(found)
}

/// One point of each component on which no divisor vanishes, with one more variable for the reciprocal of each.
/// A divisor may use the reciprocals of those before it.
fn with_reciprocals(source: &Decomposition, divisors: &[Formula], control: &Control) -> Result<Decomposition, Error> {
    if divisors.is_empty() {
        return Ok(source.clone());
    }
    let (mut system, mut expander) = (relaxation(&source.run.system), Expander::new(control.cancel.clone()));
    for divisor in divisors {
        let product = Formula::product([divisor.clone(), Formula::unknown(system.variables.len() as u32)]);
        let formula = Formula::sum([product, Formula::constant(Number::from_i64(-1))]);
        system.equations.push(expanded(formula, "map", &mut expander, control)?);
        system.variables.push(format!("1/{}", system.variables.len()));
    }
    let extended = |component: &Component| {
        let mut point = component.set.points[0].clone();
        let mut values = Located { cut: Cut::new(&source.run, &[], false), point: point.clone() }.lifted();
        for divisor in divisors {
            let value = Number::one().checked_div(&value_at(divisor, &values)?)?;
            let x = value.to_complex64();
            point.x.push(x);
            point.tail.push((value.with_rounding(0.0) - Number::from_complex64(x)).to_complex64());
            point.error.push(value.rounding() * x.norm());
            values.push(value);
        }
        point.refined = None;
        let mut slices = component.set.slices.clone();
        slices.iter_mut().for_each(|slice| slice.coefficients.resize(values.len(), Number::zero()));
        Some(Component { set: WitnessSet { dim: component.set.dim, slices, points: vec![point] }, ..*component })
    };
    let components = source.components.iter().filter_map(extended).collect();
    Ok(Decomposition { run: in_system(&source.run, system), components, discarded: Vec::new() })
}

/// A basis of the polynomials of at most some degree that vanish on a component.
pub struct Equations {
    pub system: System,
    /// Every coefficient is clearly a small fraction, and is given as that.
    pub is_recognised: bool,
}

/// Those of a projective component are those of its cone, and so are homogeneous.
pub fn equations(run: &Run, set: &WitnessSet, degree: u32, control: &Control) -> Result<Equations, Error> {
    let (system, mut set) = (&run.system, set.clone());
    let chart = |group| {
        let mut coefficients = vec![Number::zero(); system.variables.len()];
        for (monomial, coefficient) in chart_form(&system.variables, group).terms() {
            coefficients[monomial.factors()[0].0 as usize] = coefficient.clone();
        }
        Slice { coefficients, constant: Number::from_i64(-1) }
    };
    set.slices.splice(set.dim..set.dim, system.lifting.groups.iter().map(chart));
    set.dim += system.lifting.groups.len();
    let found = hsys_solver::equations(&in_system(run, cone(system)), &set, degree, control)?;
    let mut variables = relaxation(system).variables;
    variables.truncate(system.first_root());
    let equations =
        found.polynomials.iter().map(|own| Equation::from_polynomial(own.map_coefficients(as_decimal))).collect();
    let system = on_charts(System { variables, equations, ..System::default() }, system.lifting.groups.clone());
    Ok(Equations { system, is_recognised: found.is_recognised })
}

/// A rounded coefficient with no more digits than are right, or than anyone reads.
fn as_decimal(value: &Number) -> Number {
    if value.rounding() == 0.0 {
        return value.clone();
    }
    let digits = (-value.rounding().log10()).clamp(2.0, MOST_DIGITS).floor() as usize - 1;
    let read = |text: String| {
        let size = Number::from_decimal(text.trim_start_matches('-'))?.ok()?;
        Some(if text.starts_with('-') { -size } else { size })
    };
    let (re, im) = value.decimal_parts(digits);
    let decimal = read(re).zip(read(im)).map_or(value.clone(), |(re, im)| re + im * Number::i());
    // A short decimal reads as exact.
    if decimal.rounding() >= value.rounding() { decimal } else { value.clone() }
}
