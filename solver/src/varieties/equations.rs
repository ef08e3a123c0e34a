//! The polynomials that vanish on a component, by interpolation through sample points.
//!
//! The monomials are taken by rising degree, and each that depends on those before it gives one polynomial. So the basis is
//! the same whatever the samples are, and it has rational coefficients if any basis has.

use dashu_base::{Abs, BitTest};

use crate::algebra::{Monomial, Number, Polynomial, RBig};
use crate::arithmetic::{BigFloat, Cx, Fine, Scalar, Wide};
use crate::endgame::Estimate;
use crate::local::{Fuzzy, Jitter};
use crate::model::Model;
use crate::witness::{MovingSet, sharp_samples};
use crate::{Control, Error, Run, WitnessSet};

/// The elimination takes time as the cube of this.
const MAX_MONOMIALS: usize = 1000;

/// Samples are doubled from the first number on, until the second number of them have been left over.
const SAMPLES: (usize, usize) = (32, 6);

/// Half of the digits that the arithmetic and the rounding leave have to be right in every coefficient.
const KEPT_DIGITS: f64 = 0.5;

/// A coefficient that is not recognised is cut to this many doubles.
const TERMS_SHOWN: usize = 3;

pub struct Vanishing {
    /// In the visible variables. Each has the coefficient 1 in its highest monomial, which no other has.
    pub polynomials: Vec<Polynomial>,
    /// Every coefficient is clearly a small fraction, and is given as that. This is recognised, and not proved.
    pub is_recognised: bool,
}

/// A basis of the polynomials of at most this degree that vanish on an irreducible set.
pub fn equations(run: &Run, set: &WitnessSet, degree: u32, control: &Control) -> Result<Vanishing, Error> {
    let model = Model::new(&run.system, run.seed)?;
    let monomials = monomials(model.n_visible(), degree).ok_or_else(|| {
        Error::Refused(format!(
            "there are more than {MAX_MONOMIALS} monomials of degree up to {degree}, which is the limit"
        ))
    })?;
    let lost = || control.check().err().unwrap_or_else(Error::immovable);
    let moving = MovingSet::new(&model, set, control).ok_or_else(lost)?;
    let mut count = if set.dim == 0 { set.points.len() } else { SAMPLES.0.min(monomials.len() + SAMPLES.1) };
    loop {
        let samples = sharp_samples(&moving, count).ok_or_else(lost)?;
        let quickly = moving.is_tame().then(|| relations::<Fine>(&model, &monomials, &samples, control)).flatten();
        let found = quickly.or_else(|| relations::<BigFloat<8>>(&model, &monomials, &samples, control));
        control.check()?;
        match found {
            Some(found) if set.dim == 0 || monomials.len() - found.polynomials.len() + SAMPLES.1 <= count => {
                return Ok(found);
            }
            None if count >= monomials.len() + SAMPLES.1 || set.dim == 0 => {
                return Err(Error::Refused(format!(
                    "the digits of this component do not determine its equations of degree {degree}"
                )));
            }
            _ => count = (2 * count).min(monomials.len() + SAMPLES.1),
        }
    }
}

/// Each monomial but 1 with the earlier one and the unknown that it is the product of.
type Monomials = Vec<(Monomial, Option<(usize, usize)>)>;

/// By rising degree, and within a degree with the first unknown last. `None` if they are too many.
fn monomials(n: usize, degree: u32) -> Option<Monomials> {
    let (mut all, mut last): (Monomials, _) = (vec![(Monomial::one(), None)], 0..1);
    for _ in 0..degree {
        for unknown in (0..n).rev() {
            for earlier in last.clone() {
                let factors = all[earlier].0.factors();
                if factors.first().is_none_or(|&(first, _)| first as usize >= unknown) {
                    let product = Monomial::from_factors(factors.iter().copied().chain([(unknown as u32, 1)]));
                    all.push((product, Some((earlier, unknown))));
                }
            }
            (all.len() <= MAX_MONOMIALS).then_some(())?;
        }
        last = last.end..all.len();
    }
    Some(all)
}

/// A monomial's values less a combination of those before it, with that combination.
struct Column<S> {
    values: Vec<Fuzzy<S>>,
    coefficients: Vec<Fuzzy<S>>,
}

/// `None` if the arithmetic has too few digits.
fn relations<S: Scalar>(
    model: &Model,
    monomials: &Monomials,
    samples: &[Estimate],
    control: &Control,
) -> Option<Vanishing> {
    let (mut jitter, [zero, one]) = (Jitter::new(0.0), [Cx::zero(), Cx::one()].map(Fuzzy::<S>::exact));
    let points: Vec<Vec<Fuzzy<S>>> = samples.iter().map(|sample| jitter.point(&model.blurred(sample))).collect();
    let (mut powers, mut pivots) = (Vec::<Vec<Fuzzy<S>>>::new(), Vec::<(usize, usize, Column<S>)>::new());
    let mut found = Vanishing { polynomials: Vec::new(), is_recognised: true };
    for (place, (monomial, origin)) in monomials.iter().enumerate() {
        control.check().ok()?;
        let value =
            |sample: usize| origin.map_or(one, |(earlier, unknown)| powers[earlier][sample] * points[sample][unknown]);
        powers.push((0..points.len()).map(value).collect());
        let values = powers[place].iter().map(|&value| jitter.blur(value, 0.0)).collect();
        let mut column = Column { values, coefficients: vec![zero; pivots.len()] };
        for (_, row, pivot) in &pivots {
            let factor = column.values[*row];
            let entries = column
                .values
                .iter_mut()
                .zip(&pivot.values)
                .chain(column.coefficients.iter_mut().zip(&pivot.coefficients));
            entries.for_each(|(own, &other)| *own = *own - factor * other);
            column.values[*row] = zero;
        }
        let clear = (0..points.len()).filter(|&row| !column.values[row].is_zero());
        match clear.max_by(|&a, &b| column.values[a].size().total_cmp(&column.values[b].size())) {
            Some(row) => {
                let pivot = column.values[row];
                (pivot.spread() <= tolerance::<S>(model) * pivot.size()).then_some(())?;
                column.coefficients.push(one);
                let inverse = pivot.reciprocal();
                column.values.iter_mut().chain(&mut column.coefficients).for_each(|entry| *entry = *entry * inverse);
                pivots.push((place, row, column));
            }
            None => {
                let mut terms = vec![(monomial.clone(), Number::one())];
                let largest = column.coefficients.iter().map(Fuzzy::size).fold(1.0, f64::max);
                for ((earlier, ..), coefficient) in pivots.iter().zip(&column.coefficients) {
                    (coefficient.spread() <= tolerance::<S>(model) * largest).then_some(())?;
                    if !coefficient.is_zero() {
                        let other = &monomials[*earlier].0;
                        let (number, is_fraction) =
                            recognised(coefficient, model.scale_of(monomial) - model.scale_of(other));
                        found.is_recognised &= is_fraction;
                        terms.push((other.clone(), number));
                    }
                }
                found.polynomials.push(Polynomial::from_terms(terms));
            }
        }
    }
    Some(found)
}

fn tolerance<S: Scalar>(model: &Model) -> f64 {
    S::epsilon().max(model.accuracy * model.fuzz()).powf(KEPT_DIGITS)
}

/// The value times 2 to a power, as the simplest fraction within its error if that is far simpler than chance allows.
fn recognised<S: Scalar>(value: &Fuzzy<S>, power: i32) -> (Number, bool) {
    let terms = Wide::from_scalars(&value.0[..1]);
    let sum = |count: usize| {
        terms
            .terms()
            .iter()
            .take(count)
            .fold(Number::zero(), |sum, &term| sum + Number::from_complex64(term))
            .times_power_of_two(power)
    };
    let relative = (value.spread() / value.size()).max(S::epsilon());
    let error = Number::from_f64(relative * value.size()).times_power_of_two(power).parts().0;
    let simplest = |part: RBig| {
        if part.clone().abs() <= error {
            return Some(RBig::ZERO);
        }
        let fraction = RBig::simplest_in(&part - &error, &part + &error);
        let bits = fraction.numerator().bit_len() + fraction.denominator().bit_len();
        (bits as f64 <= -KEPT_DIGITS * relative.log2()).then_some(fraction)
    };
    let (re, im) = sum(usize::MAX).parts();
    match simplest(re.clone()).zip(simplest(im.clone())) {
        Some((re, im)) => (Number::from_parts(re, im), true),
        None => {
            let (short_re, short_im) = sum(TERMS_SHOWN).parts();
            let [re, im] = [(re, short_re), (im, short_im)]
                .map(|(part, short)| if part.abs() <= error { RBig::ZERO } else { short });
            (Number::from_parts(re, im).with_rounding(relative.max(f64::EPSILON.powi(TERMS_SHOWN as i32))), false)
        }
    }
}
