//! The discriminant of a plane curve's generic projection to a line, modulo a prime.

use super::{Field, Residue};

/// The work grows as the fourth power of the degree, and passes a tenth of a second about here.
const HIGHEST_DEGREE: usize = 32;

/// A polynomial in one unknown, lowest coefficient first, with a leading one that is not zero.
type Dense = Vec<u32>;

/// For each multiplicity from 1, the number of the discriminant's roots that have it. The curve is taken without its
/// repeated factors, and the result is `None` unless its degree is then `sheets`. `shear` is a random element.
pub fn discriminant_roots(curve: &Residue, sheets: usize, shear: u32, field: Field) -> Option<Vec<usize>> {
    let degree = curve.0.keys().map(|exponents| (exponents[0] + exponents[1]) as usize).max()?;
    if degree > HIGHEST_DEGREE {
        return None;
    }
    // With x = s + shear y, entry [j][k] is the coefficient of y^j s^k.
    let mut sheared = vec![vec![0; degree + 1]; degree + 1];
    for (exponents, &coefficient) in &curve.0 {
        let (i, j) = (exponents[0] as usize, exponents[1] as usize);
        let binomial = (0..i).fold(vec![coefficient], |power, _| field.times_linear(&power, 1, shear));
        for (k, &entry) in binomial.iter().enumerate() {
            sheared[j + k][i - k] = field.plus(sheared[j + k][i - k], entry);
        }
    }
    let value = |s: u32| {
        let fibre = trimmed(sheared.iter().map(|row| field.value(row, s)).collect());
        let reduced = field.divided(&fibre, &field.gcd(&fibre, &field.derivative(&fibre))).0;
        match (reduced.len() - 1).cmp(&sheets) {
            std::cmp::Ordering::Less => Some(0),
            std::cmp::Ordering::Equal => Some(field.resultant(reduced.clone(), field.derivative(&reduced))),
            std::cmp::Ordering::Greater => None,
        }
    };
    let values = (0..=sheets * (sheets - 1)).map(|s| (sheared[degree][0] != 0).then(|| value(s as u32))?);
    let mut rest = Some(field.interpolated(values.collect::<Option<_>>()?)).filter(|own| !own.is_empty())?;
    // Each greatest common divisor with the derivative lowers every multiplicity by one.
    let mut at_least = Vec::new();
    while rest.len() > 1 {
        let lowered = field.gcd(&rest, &field.derivative(&rest));
        at_least.push(rest.len() - lowered.len());
        rest = lowered;
    }
    Some((0..at_least.len()).map(|k| at_least[k] - at_least.get(k + 1).unwrap_or(&0)).collect())
}

fn trimmed(mut polynomial: Dense) -> Dense {
    polynomial.truncate(polynomial.iter().rposition(|&entry| entry != 0).map_or(0, |last| last + 1));
    polynomial
}

impl Field {
    fn value(self, polynomial: &[u32], at: u32) -> u32 {
        polynomial.iter().rev().fold(0, |sum, &entry| self.plus(self.times(sum, at), entry))
    }

    /// The product with `constant + slope x`.
    fn times_linear(self, polynomial: &[u32], constant: u32, slope: u32) -> Dense {
        let pairs = polynomial.iter().chain([&0]).zip([&0].into_iter().chain(polynomial));
        pairs.map(|(&own, &before)| self.plus(self.times(own, constant), self.times(before, slope))).collect()
    }

    fn derivative(self, polynomial: &[u32]) -> Dense {
        polynomial.iter().zip(0..).skip(1).map(|(&entry, power)| self.times(entry, power)).collect()
    }

    /// The quotient and the remainder.
    fn divided(self, above: &[u32], below: &[u32]) -> (Dense, Dense) {
        let (mut rest, inverse) = (above.to_vec(), self.inverse(below[below.len() - 1]));
        let mut quotient = vec![0; (above.len() + 1).saturating_sub(below.len())];
        for place in (0..quotient.len()).rev() {
            quotient[place] = self.times(rest[place + below.len() - 1], inverse);
            let factor = self.negative(quotient[place]);
            rest[place..]
                .iter_mut()
                .zip(below)
                .for_each(|(entry, &own)| *entry = self.plus(*entry, self.times(factor, own)));
        }
        (quotient, trimmed(rest))
    }

    /// It is monic.
    fn gcd(self, a: &[u32], b: &[u32]) -> Dense {
        let (mut a, mut b) = (a.to_vec(), b.to_vec());
        while !b.is_empty() {
            let rest = self.divided(&a, &b).1;
            (a, b) = (b, rest);
        }
        self.divided(&a, &a[a.len() - 1..]).0
    }

    fn resultant(self, mut a: Dense, mut b: Dense) -> u32 {
        let mut product = 1;
        while let Some(&leading) = b.last() {
            let rest = self.divided(&a, &b).1;
            product = (rest.len().max(1)..a.len()).fold(product, |product, _| self.times(product, leading));
            if a.len().is_multiple_of(2) && b.len().is_multiple_of(2) {
                product = self.negative(product);
            }
            (a, b) = (b, rest);
        }
        if a.len() == 1 { product } else { 0 }
    }

    /// The polynomial with these values at 0, 1, 2 and so on, by Newton's divided differences.
    fn interpolated(self, mut values: Vec<u32>) -> Dense {
        for order in 1..values.len() {
            let inverse = self.inverse(order as u32);
            for k in (order..values.len()).rev() {
                values[k] = self.times(self.plus(values[k], self.negative(values[k - 1])), inverse);
            }
        }
        let term = |sum: Dense, (node, &difference): (usize, &u32)| {
            let mut sum = self.times_linear(&sum, self.negative(node as u32), 1);
            sum[0] = self.plus(sum[0], difference);
            sum
        };
        trimmed(values.iter().enumerate().rev().fold(Vec::new(), term))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::written::system;

    /// The multiplicity at a singular point is its Milnor number and its multiplicity, less 1 (Teissier).
    #[test]
    fn the_roots_are_those_of_plueckers_formulas() {
        let roots = |text: &str, sheets: usize| {
            let field = Field::random(7);
            let curve = Residue::of(&system(2, &[text]).equations[0].expansion, 2, field)?;
            discriminant_roots(&curve, sheets, 123_456, field)
        };
        assert_eq!(roots("x^4 + y^4 - 1", 4), Some(vec![12]));
        assert_eq!(roots("y - x^2", 2), Some(vec![1]));
        assert_eq!(roots("(x - 1)*(x - 2)", 2), Some(vec![]));
        assert_eq!(roots("x^3 + y^3 - x*y", 3), Some(vec![4, 1]));
        assert_eq!(roots("x^3 + y^3 - y^2", 3), Some(vec![3, 0, 1]));
        assert_eq!(roots("(x^2 + y^2 - 1)^2*(x - 3)^3", 3), Some(vec![2, 2]));
        assert_eq!(roots("(x^2 + y^2 - 1)*x", 2), None);
    }
}
