//! Systems.

use std::path::Path;
use std::str::FromStr;
use std::sync::Arc;

use hsys_language::files;
use hsys_language::value::relaxation;
use hsys_language::{Source, Value, reader};
use hsys_solver::algebra;
use num_complex::Complex64;

use super::calls::{self, Held, numbers};
use super::files::printed_and_stored;
use super::{Error, ErrorKind, Solver};

/// Polynomial equations with exact coefficients, and perhaps parameters, angles, roots, conditions and inequalities. It is cheap to clone.
///
/// [`str::parse`] takes the text of one system, in `.hsys` or in PHCpack's or Bertini's format, and
/// [`System::builder`] takes expressions. It prints as `.hsys`.
#[derive(Clone, Debug)]
pub struct System(pub(super) Arc<algebra::System>, Arc<[String]>);

impl System {
    pub(super) fn new(system: Arc<algebra::System>) -> Self {
        let system = if system.lifting.hidden > 0 { Arc::new(relaxation(&system)) } else { system };
        let names = system.declared_names().into();
        Self(system, names)
    }

    /// Reads a `.hsys`, PHCpack or Bertini file that holds one system. The format is told from the content.
    pub fn read(path: impl AsRef<Path>) -> Result<Self, Error> {
        let path = path.as_ref();
        let text = files::read_text(path).map_err(|error| Error::of_text(ErrorKind::File, error).in_file(path))?;
        text.parse().map_err(|error: Error| error.in_file(path))
    }

    /// The names of the unknowns, in the order of a point's coordinates.
    pub fn variables(&self) -> &[String] {
        &self.1
    }

    /// The names of the parameters, in the order of their values.
    pub fn parameters(&self) -> &[String] {
        &self.0.parameters
    }

    /// Each equation's left side minus its right, with denominators cleared. The coordinates are read as
    /// [`instance`](Self::instance) reads values, and what is zero within their rounding is 0.
    pub fn evaluate<T: Copy + Into<Complex64>>(&self, point: &[T]) -> Result<Vec<Complex64>, Error> {
        calls::complexes(&self.at_point("evaluate", numbers(point)?)?)
    }

    /// How far a point is from solving the system, from 0 to 1: the largest, over the equations, of the value's modulus
    /// divided by the sum of the terms' moduli.
    pub fn residual<T: Copy + Into<Complex64>>(&self, point: &[T]) -> Result<f64, Error> {
        Ok(calls::complex(&self.at_point("residual", numbers(point)?)?)?.re)
    }

    fn at_point(&self, command: &'static str, point: Value) -> Result<Value, Error> {
        Solver::new().call(command).with("f", self.value()).with("point", point).value()
    }
}

impl Held for System {
    fn value(&self) -> Value {
        Value::System(self.0.clone())
    }

    fn from_value(value: &Value) -> Option<Self> {
        if let Value::System(system) = value { Some(Self::new(system.clone())) } else { None }
    }
}

printed_and_stored!(System);

impl FromStr for System {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let text = files::decode(text.as_bytes()).map_err(|error| Error::of_text(ErrorKind::Invalid, error))?;
        files::read_system(&text, None, &reader(&Arc::default())).map(|reading| Self::new(reading.system)).map_err(
            |fault| {
                let place = Some(Source::new("", text).position(fault.span.start()));
                let error = files::FileError { place, message: fault.message, hint: fault.hint };
                Error::of_text(ErrorKind::of_code(fault.code), error)
            },
        )
    }
}
