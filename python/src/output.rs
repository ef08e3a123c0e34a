//! From values to Python's objects.

use std::sync::Arc;

use hsys_language::calling::{is_positive, message, signed_decimal};
use hsys_language::report::{Caveat, inline, json, media};
use hsys_language::value::{as_declared, relaxation};
use hsys_language::{Diagnostic, Value as Plain};
use hsys_solver::Point;
use hsys_solver::algebra::{IBig, Number, System};
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyIndexError, PyValueError};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyComplex, PyDict, PyInt, PyList, PyTuple};

/// A value of the language.
#[pyclass(frozen, module = "hsys._native")]
pub struct Value(pub Plain);

#[pymethods]
impl Value {
    /// The quotient of two decimals, as a script reads them.
    #[staticmethod]
    fn quotient(above: &str, below: &str) -> PyResult<Self> {
        let refuse = |fault: Box<Diagnostic>| PyValueError::new_err(message(&fault));
        let quotient = signed_decimal(above).map_err(refuse)?.checked_div(&signed_decimal(below).map_err(refuse)?);
        quotient.map(|number| Self(Plain::Number(number))).ok_or_else(|| PyValueError::new_err("division by zero"))
    }

    #[getter]
    fn kind(&self) -> String {
        crate::tables::kind(&self.0.ty())
    }

    #[getter]
    fn n_items(&self) -> Option<usize> {
        self.0.n_items()
    }

    fn item(&self, index: usize) -> PyResult<Self> {
        let item = self.0.n_items().filter(|&count| index < count).map(|_| Self(self.0.item(index)));
        item.ok_or_else(|| PyIndexError::new_err("there is no such item"))
    }

    #[getter]
    fn variables(&self) -> Vec<String> {
        self.subject().map_or(Vec::new(), |system| system.declared_names())
    }

    #[getter]
    fn parameters(&self) -> Vec<String> {
        self.subject().map_or(Vec::new(), |system| system.parameters.clone())
    }

    /// That of an image has the unknowns of its source too.
    #[getter]
    fn system(&self) -> Option<Self> {
        let system = self.subject()?;
        Some(Self(Plain::System(if system.lifting.hidden > 0 { Arc::new(relaxation(system)) } else { system.clone() })))
    }

    #[getter]
    fn is_complete(&self) -> bool {
        self.0.run().is_none_or(|run| run.is_complete())
    }

    #[getter]
    fn notes(&self) -> Vec<(&'static str, String)> {
        Caveat::of(&self.0).into_iter().map(|caveat| (caveat.code, caveat.text)).collect()
    }

    /// The name of a family or a function.
    #[getter]
    fn name(&self) -> Option<&str> {
        if let Plain::Closure(closure) = &self.0 { Some(&closure.declaration.name().text) } else { None }
    }

    fn summary(&self) -> String {
        inline(&self.0)
    }

    fn media(&self, py: Python, name: &str) -> Vec<(&'static str, String)> {
        py.detach(|| media(&self.0, name))
    }

    fn json<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let mut text = Vec::new();
        py.detach(|| json::write_value(&mut text, &self.0, "f"))?;
        Ok(PyBytes::new(py, &text))
    }

    /// The points as records of the type in `hsys/_points.py`, and for a sweep how many each row has.
    fn points<'py>(&self, py: Python<'py>) -> (Bound<'py, PyBytes>, Vec<usize>) {
        let (mut records, mut counts) = (Vec::new(), Vec::new());
        py.detach(|| match &self.0 {
            Plain::Sweep(sweep) => {
                for row in &sweep.rows {
                    let points = row.found.as_ref().map_or(&[][..], |found| &found.points);
                    points.iter().for_each(|point| record(&mut records, &sweep.run.system, point));
                    counts.push(points.len());
                }
            }
            other => {
                for located in other.points().iter().flat_map(|all| &all.points) {
                    record(&mut records, &located.cut.run.system, &located.point);
                }
            }
        });
        (PyBytes::new(py, &records), counts)
    }

    /// As Python's own types, with `wrap` of whatever has none. Without `fractions`, those become floats.
    fn plain<'py>(&self, wrap: &Bound<'py, PyAny>, fractions: bool) -> PyResult<Bound<'py, PyAny>> {
        plain(&self.0, wrap, fractions)
    }
}

impl Value {
    fn subject(&self) -> Option<&Arc<System>> {
        self.0.family().or(self.0.system())
    }
}

fn record(records: &mut Vec<u8>, system: &System, point: &Point) {
    let point = as_declared(system, point);
    records.extend(point.x.iter().take(system.n_declared()).flat_map(|x| [x.re, x.im]).flat_map(f64::to_ne_bytes));
    records.extend((point.multiplicity as i64).to_ne_bytes());
    records.extend([point.real, is_positive(&point), point.singular].map(u8::from));
}

fn plain<'py>(value: &Plain, wrap: &Bound<'py, PyAny>, fractions: bool) -> PyResult<Bound<'py, PyAny>> {
    let py = wrap.py();
    match value {
        Plain::Nothing => Ok(py.None().into_bound(py)),
        Plain::Bool(truth) => truth.into_bound_py_any(py),
        Plain::Text(text) => text.into_bound_py_any(py),
        Plain::Number(given) => number(py, given, fractions),
        Plain::List(list) => {
            let items = list.items().iter().map(|item| plain(item, wrap, fractions));
            Ok(PyList::new(py, items.collect::<PyResult<Vec<_>>>()?)?.into_any())
        }
        Plain::Array(array) => {
            let entries = PyDict::new(py);
            for (indices, entry) in array.entries() {
                match indices[..] {
                    [index] => entries.set_item(index, plain(entry, wrap, fractions)?)?,
                    _ => entries.set_item(PyTuple::new(py, indices)?, plain(entry, wrap, fractions)?)?,
                }
            }
            Ok(entries.into_any())
        }
        other => wrap.call1((Value(other.clone()),)),
    }
}

fn number<'py>(py: Python<'py>, number: &Number, fractions: bool) -> PyResult<Bound<'py, PyAny>> {
    if number.is_exact() && number.is_real() && number.rounding() == 0.0 {
        if let Some(whole) = number.to_i64() {
            return whole.into_bound_py_any(py);
        }
        // Python limits the length of a decimal string, and not that of a hexadecimal one.
        let whole = |digits: &IBig| py.get_type::<PyInt>().call1((format!("{digits:x}"), 16));
        match number.parts().0 {
            exact if exact.is_int() => return whole(exact.numerator()),
            exact if fractions => {
                let parts = (whole(exact.numerator())?, whole(&exact.denominator().clone().into())?);
                return py.import("fractions")?.call_method1("Fraction", parts);
            }
            _ => {}
        }
    }
    match number.to_complex64() {
        nearest if number.is_real() => nearest.re.into_bound_py_any(py),
        nearest => Ok(PyComplex::from_doubles(py, nearest.re, nearest.im).into_any()),
    }
}
