//! Numbers in the notation that both PHCpack and Bertini read.

use std::cell::Cell;

use hsys_solver::algebra::{Binding, IBig, Number, RBig, ROUNDED_DIGITS};

/// The digits given to a number that is not rational: as many as PHCpack's quad doubles hold.
const IRRATIONAL_DIGITS: usize = 64;

/// PHCpack silently drops the digits of a whole number after the 18th.
const WHOLE_DIGITS: usize = 18;

pub struct Coefficients {
    imaginary_unit: char,
    /// The largest rounding that a reader would see in the decimals written so far.
    implied: Cell<f64>,
    has_irrational: Cell<bool>,
}

impl Coefficients {
    pub fn new(imaginary_unit: char) -> Self {
        Self { imaginary_unit, implied: Cell::new(0.0), has_irrational: Cell::new(false) }
    }

    /// A rational is written exactly.
    pub fn spell(&self, number: &Number) -> (String, Binding) {
        let (re, im) = number.parts();
        let signed = |part: &RBig| if *part < RBig::ZERO { "-" } else { "" };
        let imaginary = || match self.size(&im, number) {
            size if size == "1" => self.imaginary_unit.to_string(),
            size => format!("{size}*{}", self.imaginary_unit),
        };
        if im.is_zero() {
            (format!("{}{}", signed(&re), self.size(&re, number)), Binding::Product)
        } else if re.is_zero() {
            (format!("{}{}", signed(&im), imaginary()), Binding::Product)
        } else {
            let sign = if im < RBig::ZERO { '-' } else { '+' };
            (format!("{}{} {sign} {}", signed(&re), self.size(&re, number), imaginary()), Binding::Sum)
        }
    }

    /// The accuracy to state in a remark, if the decimals that were written would suggest another than the true one.
    pub fn accuracy_to_state(&self, accuracy: f64) -> Option<f64> {
        let implied = self.implied.get();
        let seems_rounded = accuracy == 0.0 && implied > 0.0 && !self.has_irrational.get();
        (seems_rounded || accuracy > 2.0 * implied).then_some(accuracy)
    }

    /// The modulus of one part of a number.
    fn size(&self, part: &RBig, whole: &Number) -> String {
        let size = if *part < RBig::ZERO { -part } else { part.clone() };
        if !whole.is_exact() {
            self.has_irrational.set(true);
            return self.decimal(&size, IRRATIONAL_DIGITS, 0);
        }
        if whole.rounding() > 0.0 && !size.is_zero() {
            // Zeros at the end tell a reader how many digits were measured.
            let measured = (0.5 / whole.rounding()).log10().floor() as usize + 1;
            let digits = measured.max(IRRATIONAL_DIGITS);
            if is_decimal(&size, digits) {
                return self.decimal(&size, digits, if measured >= ROUNDED_DIGITS { measured } else { 0 });
            }
        }
        let denominator = IBig::from(size.denominator().clone());
        if size.is_int() {
            self.whole(size.numerator())
        } else if denominator > IBig::from(8) && is_decimal(&size, ROUNDED_DIGITS - 1) {
            self.decimal(&size, ROUNDED_DIGITS - 1, 0)
        } else {
            format!("{}/{}", self.whole(size.numerator()), self.whole(&denominator))
        }
    }

    fn whole(&self, number: &IBig) -> String {
        let digits = number.to_string();
        if digits.len() <= WHOLE_DIGITS { digits } else { self.noted(scientific(&digits, 0)) }
    }

    /// Rounds to `digits` significant digits, and writes at least `least` of them.
    fn decimal(&self, size: &RBig, digits: usize, least: usize) -> String {
        let text = Number::from_rational(size.clone()).decimal_parts(digits).0;
        let is_plain = !text.contains('e') && text.find('.').is_some_and(|point| point <= WHOLE_DIGITS);
        let significant = text.bytes().skip_while(|byte| b"0.".contains(byte)).filter(u8::is_ascii_digit).count();
        self.noted(if is_plain {
            text + &"0".repeat(least.saturating_sub(significant))
        } else {
            scientific(&text, least)
        })
    }

    fn noted(&self, text: String) -> String {
        let rounding = Number::from_decimal(&text).and_then(Result::ok).map_or(0.0, |number| number.rounding());
        self.implied.set(self.implied.get().max(rounding));
        text
    }
}

/// An unsigned decimal with one digit before the point, and at least `least` digits in all.
pub fn scientific(decimal: &str, least: usize) -> String {
    let (mantissa, exponent) = decimal.split_once('e').unwrap_or((decimal, "0"));
    let all = mantissa.replace('.', "");
    let significant = all.trim_start_matches('0');
    let point = mantissa.find('.').unwrap_or(mantissa.len()) as isize - (all.len() - significant.len()) as isize;
    let exponent = if significant.is_empty() { 0 } else { exponent.parse().unwrap_or(0) + point - 1 };
    let digits = format!("{:0<1$}", significant.trim_end_matches('0'), least.max(2));
    format!("{}.{}E{exponent:+03}", &digits[..1], &digits[1..])
}

/// Whether so many significant digits give the value exactly.
fn is_decimal(size: &RBig, digits: usize) -> bool {
    let text = Number::from_rational(size.clone()).decimal_parts(digits).0;
    Number::from_decimal(&text).and_then(Result::ok).is_some_and(|read| read.parts().0 == *size)
}
