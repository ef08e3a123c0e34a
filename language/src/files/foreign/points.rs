//! Bertini's lists of points and of values: a count, and then a real and an imaginary part for each number.

use hsys_solver::algebra::Number;

use super::tokens::{Kind, Tokens, is_minus};
use crate::files::FileError;
use crate::wording::counted;

/// The points, which all have the same number of coordinates.
pub fn points(text: &str) -> Result<Vec<Vec<Number>>, FileError> {
    let mut tokens = Tokens::new(text);
    let first = tokens.take();
    let count: usize = first.text.parse().map_err(|_| {
        FileError::at(text, first.start, format!("expected the number of points, and found {}", first.shown()))
    })?;
    let (mut numbers, mut last) = (Vec::new(), first);
    while tokens.peek().kind != Kind::End {
        if tokens.take_if(Kind::Semicolon).is_some() {
            continue;
        }
        last = tokens.peek();
        numbers.push(complex(&mut tokens)?);
    }
    match numbers.len().checked_div(count) {
        None if numbers.is_empty() => Ok(Vec::new()),
        Some(n @ 1..) if n * count == numbers.len() => Ok(numbers.chunks(n).map(<[_]>::to_vec).collect()),
        _ => {
            let (points, numbers) = (counted(count, "point"), counted(numbers.len(), "coordinate"));
            Err(FileError::at(text, last.start, format!("this file announces {points}, but ends after {numbers}")))
        }
    }
}

/// If the text begins with a number, whether that is alone on its line.
pub fn begins_with_count(text: &str) -> Option<bool> {
    let mut tokens = Tokens::new(text);
    tokens.take_if(Kind::Number)?;
    tokens.take_if(Kind::Semicolon);
    Some(tokens.at_line_end())
}

/// A real and an imaginary part, on one line.
pub fn complex(tokens: &mut Tokens) -> Result<Number, FileError> {
    let re = part(tokens)?;
    if tokens.at_line_end() {
        let fault = FileError::at(tokens.text, tokens.offset, "the imaginary part is missing");
        return Err(fault.hint("each line has a real and an imaginary part, with a space between them"));
    }
    Ok(re + part(tokens)? * Number::i())
}

/// A decimal or a fraction, with its sign.
fn part(tokens: &mut Tokens) -> Result<Number, FileError> {
    let is_negative = tokens.take_if(Kind::Minus).is_some();
    tokens.take_if(Kind::Plus);
    let decimal = |tokens: &mut Tokens| {
        let token = tokens.take();
        let value = Number::from_decimal(&token.text.replace(is_minus, "-").replace(' ', "+")).and_then(Result::ok);
        value.ok_or_else(|| {
            FileError::at(tokens.text, token.start, format!("expected a number, and found {}", token.shown()))
        })
    };
    let mut size = decimal(tokens)?;
    if let Some(bar) = tokens.take_if(Kind::Over) {
        size = size
            .checked_div(&decimal(tokens)?)
            .ok_or_else(|| FileError::at(tokens.text, bar.start, "this divides by zero"))?;
    }
    Ok(if is_negative { -size } else { size })
}
