//! Numbers as a caller prints them.

use hsys_solver::algebra::Number;

use super::fault;
use crate::diagnostic::{Diagnostic, shortened};

/// What a decimal with an optional minus means in a script: it is exact, unless it has enough digits to count as rounded.
pub fn signed_decimal(text: &str) -> Result<Number, Box<Diagnostic>> {
    let size = text.strip_prefix('-');
    match Number::from_decimal(size.unwrap_or(text)) {
        Some(Ok(number)) => Ok(if size.is_some() { -number } else { number }),
        Some(Err(refusal)) => Err(fault("limit", refusal.to_string()).into()),
        None => Err(fault("wrong-value", format!("{} is not a finite number", shortened(text))).into()),
    }
}
