//! The way into the language's commands. A method that takes it has the checks of the script's command.

use std::path::Path;

use hsys_language::Value;
use hsys_language::calling::{self, Answer, Argument, signed_decimal};
use hsys_solver::algebra::Number;
use num_complex::Complex64;

use super::{Error, ErrorKind, Solver};

/// What wraps a value of the language. No other crate can name this, and so none can implement what requires it.
pub trait Held: Sized {
    #[doc(hidden)]
    fn value(&self) -> Value;
    #[doc(hidden)]
    fn from_value(value: &Value) -> Option<Self>;
}

/// A command, with the arguments that it has so far.
pub(super) struct Call<'a> {
    solver: &'a Solver,
    name: &'static str,
    arguments: Vec<(&'static str, Argument)>,
}

impl Solver {
    pub(super) fn call(&self, name: &'static str) -> Call<'_> {
        Call { solver: self, name, arguments: Vec::new() }
    }

    /// The value of an answer. Its warnings go to the caller's closure.
    pub(super) fn accept(&self, answer: Answer) -> Result<Value, Error> {
        if self.control().is_cancelled() {
            return Err(Error::cancelled());
        }
        if let Some(fault) = answer.diagnostics.iter().find(|said| said.is_error()) {
            return Err(Error::of_diagnostic(fault));
        }
        answer.diagnostics.iter().for_each(|warning| self.warn(warning));
        Ok(answer.value)
    }
}

impl Call<'_> {
    /// An argument or an option. `None` leaves it out.
    pub fn with(mut self, name: &'static str, value: impl Into<Option<Value>>) -> Self {
        self.arguments.extend(value.into().map(|value| (name, Argument::Value(value))));
        self
    }

    pub fn with_all(mut self, arguments: impl IntoIterator<Item = (&'static str, Argument)>) -> Self {
        self.arguments.extend(arguments);
        self
    }

    pub fn value(self) -> Result<Value, Error> {
        self.solver.accept(calling::call(self.name, None, self.arguments, &self.solver.control()))
    }

    pub fn result<R: Held>(self) -> Result<R, Error> {
        held(&self.value()?)
    }
}

pub(super) fn held<R: Held>(value: &Value) -> Result<R, Error> {
    R::from_value(value).ok_or_else(|| unexpected(value))
}

pub(super) fn unexpected(value: &Value) -> Error {
    Error::new(ErrorKind::Refused, format!("the command gave {}", value.ty().described()))
}

/// The shortest decimal that reads back to a double. A whole one is written as such, and so is exact.
pub(super) fn decimal(real: f64) -> String {
    // From 2^53 on, the last digits of a whole double mean nothing.
    if real.abs() < 9e15 && real.fract() == 0.0 { real.to_string() } else { format!("{real:e}") }
}

pub(super) fn numbers<T: Copy + Into<Complex64>>(values: &[T]) -> Result<Value, Error> {
    let part = |part| signed_decimal(&decimal(part)).map_err(|fault| Error::of_diagnostic(&fault));
    let number = |z: Complex64| Ok(Value::Number(part(z.re)? + part(z.im)? * Number::i()));
    values.iter().map(|&value| number(value.into())).collect::<Result<Vec<_>, _>>().map(Value::list)
}

pub(super) fn rows<T: Copy + Into<Complex64>>(rows: impl IntoIterator<Item: AsRef<[T]>>) -> Result<Value, Error> {
    rows.into_iter().map(|row| numbers(row.as_ref())).collect::<Result<Vec<_>, _>>().map(Value::list)
}

pub(super) fn complex(value: &Value) -> Result<Complex64, Error> {
    if let Value::Number(number) = value { Ok(number.to_complex64()) } else { Err(unexpected(value)) }
}

pub(super) fn complexes(list: &Value) -> Result<Vec<Complex64>, Error> {
    list.items().ok_or_else(|| unexpected(list))?.map(|item| complex(&item)).collect()
}

pub(super) fn path(path: &Path) -> Result<Value, Error> {
    path.to_str().map(Value::text).ok_or_else(|| Error::new(ErrorKind::File, "this path is not Unicode").in_file(path))
}
