//! From Python's objects to values. Copying them needs the GIL and is quick. Making their numbers exact is neither.

use hsys_language::calling::{Argument, signed_decimal};
use hsys_language::limits::MAX_NESTING;
use hsys_language::{Diagnostic, calling, syntax};
use hsys_solver::Control;
use hsys_solver::algebra::Number;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyComplex, PyFloat, PyInt, PyList, PyString, PyTuple};

use crate::output::Value;

/// Source text, with the symbols in it.
#[pyclass(frozen, module = "hsys._native")]
pub struct Expression {
    text: String,
    symbols: Vec<String>,
}

#[pymethods]
impl Expression {
    #[new]
    fn new(text: String, symbols: Vec<String>) -> Self {
        Self { text, symbols }
    }
}

#[pyfunction]
pub fn is_name(text: &str) -> bool {
    syntax::is_name(text)
}

pub enum Input {
    Ready(hsys_language::Value),
    Real(f64),
    Complex(f64, f64),
    Expression(String, Vec<String>),
    List(Vec<Input>),
}

/// An argument that is being copied.
pub struct Copier<'a, 'py> {
    pub name: &'a str,
    /// Turns an object of any other type into one of those that [`Copier::copy`] knows, or raises.
    pub simplify: &'a Bound<'py, PyAny>,
}

impl<'py> Copier<'_, 'py> {
    pub fn argument(&self, object: &Bound<'py, PyAny>) -> PyResult<Input> {
        self.copy(object, &mut Vec::new())
    }

    /// `indices` lead from the argument to the object.
    fn copy(&self, object: &Bound<'py, PyAny>, indices: &mut Vec<usize>) -> PyResult<Input> {
        use hsys_language::Value as Plain;
        let parts = |complex: &Bound<PyComplex>| [complex.real(), complex.imag()];
        if let Some(real) = object.cast::<PyFloat>().ok().map(|real| real.value()).filter(|real| real.is_finite()) {
            Ok(Input::Real(real))
        } else if let Ok([re, im]) = object.cast::<PyComplex>().map(parts)
            && re.is_finite()
            && im.is_finite()
        {
            Ok(Input::Complex(re, im))
        } else if let Ok(truth) = object.cast::<PyBool>() {
            Ok(Input::Ready(Plain::Bool(truth.is_true())))
        } else if let Some(whole) = object.cast::<PyInt>().ok().and_then(|whole| whole.extract().ok()) {
            Ok(Input::Ready(Plain::Number(Number::from_i64(whole))))
        } else if let Ok(text) = object.cast::<PyString>() {
            Ok(Input::Ready(Plain::text(text.to_str()?)))
        } else if let Ok(value) = object.cast::<Value>() {
            Ok(Input::Ready(value.get().0.clone()))
        } else if let Ok(expression) = object.cast::<Expression>() {
            Ok(Input::Expression(expression.get().text.clone(), expression.get().symbols.clone()))
        } else if object.is_instance_of::<PyList>() || object.is_instance_of::<PyTuple>() {
            self.list(object, indices)
        } else {
            self.copy(&self.simplify.call1((object, self.place(indices)))?, indices)
        }
    }

    fn list(&self, items: &Bound<'py, PyAny>, indices: &mut Vec<usize>) -> PyResult<Input> {
        if indices.len() == MAX_NESTING {
            let message = format!("`{}` passes the limit of {MAX_NESTING} lists inside one another", self.name);
            return Err(PyValueError::new_err(message));
        }
        items.py().check_signals()?;
        let copy = |(index, item): (usize, PyResult<Bound<'py, PyAny>>)| {
            indices.push(index);
            let copy = self.copy(&item?, indices);
            indices.pop();
            copy
        };
        items.try_iter()?.enumerate().map(copy).collect::<PyResult<_>>().map(Input::List)
    }

    fn place(&self, indices: &[usize]) -> String {
        format!("`{}{}`", self.name, indices.iter().map(|index| format!("[{index}]")).collect::<String>())
    }
}

impl Input {
    pub fn argument(self, control: &Control) -> Result<Argument, Box<Diagnostic>> {
        match self {
            Self::Expression(text, symbols) => Ok(Argument::Expression { text, symbols }),
            other => other.value(control).map(Argument::Value),
        }
    }

    /// Once the work is cancelled, this is no longer the whole value.
    pub fn value(self, control: &Control) -> Result<hsys_language::Value, Box<Diagnostic>> {
        use hsys_language::Value as Plain;
        // This has the digits of Python's `repr`, and its `.0`.
        let real = |real: f64| signed_decimal(&format!("{real:?}"));
        Ok(match self {
            Self::Ready(value) => value,
            Self::Real(re) => Plain::Number(real(re)?),
            Self::Complex(re, im) => Plain::Number(real(re)? + real(im)? * Number::i()),
            Self::Expression(text, _) => {
                let answer = calling::evaluate(&text, Vec::new(), control);
                answer.diagnostics.into_iter().find(Diagnostic::is_error).map_or(Ok(answer.value), Err)?
            }
            Self::List(items) => {
                let items = items.into_iter().take_while(|_| !control.is_cancelled());
                Plain::list(items.map(|item| item.value(control)).collect::<Result<Vec<_>, _>>()?)
            }
        })
    }
}
