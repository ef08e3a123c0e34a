//! All that Python can have done. What comes of it goes to a listener.

use std::collections::BTreeSet;

use hsys_language::calling::{self, Answer, Model, Names};
use hsys_language::files::{self, FileError};
use hsys_language::{Diagnostic, Output, Source, Status, reader};
use hsys_solver::Control;
use pyo3::prelude::*;

use crate::input::{Copier, Input};
use crate::job::Job;
use crate::output::Value;

/// What a script has left behind: its names and its seed.
#[pyclass(frozen, module = "hsys._native")]
pub struct Session(hsys_language::Session);

#[pymethods]
impl Session {
    fn get(&self, name: &str) -> Option<Value> {
        self.0.scope().get(name).cloned().map(Value)
    }
}

#[pyclass(frozen, module = "hsys._native")]
pub struct Runner {
    listener: Py<PyAny>,
    simplify: Py<PyAny>,
    seed: Option<u64>,
    max_paths: Option<u64>,
    n_threads: usize,
}

type Named<'py> = Vec<(String, Bound<'py, PyAny>)>;

#[pymethods]
impl Runner {
    #[new]
    fn new(
        listener: Py<PyAny>,
        simplify: Py<PyAny>,
        seed: Option<u64>,
        max_paths: Option<u64>,
        threads: usize,
    ) -> Self {
        Self { listener, simplify, seed, max_paths, n_threads: threads }
    }

    fn call(&self, py: Python, name: String, closure: Option<&Value>, arguments: Named) -> PyResult<()> {
        let (closure, inputs) = (closure.map(|closure| closure.0.clone()), self.copies(py, arguments)?);
        self.answer(py, move |control| {
            let (labels, inputs): (Vec<_>, Vec<_>) = inputs.into_iter().unzip();
            let arguments = inputs.into_iter().map(|input| input.argument(control)).collect::<Result<Vec<_>, _>>()?;
            Ok(calling::call(&name, closure, labels.iter().map(String::as_str).zip(arguments).collect(), control))
        })
    }

    fn evaluate(&self, py: Python, text: String, names: Named) -> PyResult<()> {
        let inputs = self.copies(py, names)?;
        self.answer(py, move |control| Ok(calling::evaluate(&text, values(inputs, control)?, control)))
    }

    fn system(
        &self,
        py: Python,
        source: (Vec<String>, Vec<String>),
        variables: Option<Vec<String>>,
        parameters: Vec<String>,
        projective: Vec<Vec<String>>,
        accuracy: Option<f64>,
    ) -> PyResult<()> {
        let (relations, symbols) = source;
        let model = Model { relations, symbols, variables, parameters, projective, accuracy };
        self.answer(py, move |control| Ok(model.build(control)))
    }

    /// The one system that a script declares.
    fn parse(&self, py: Python, text: String) -> PyResult<()> {
        let source = Source::new("<system>", text);
        self.answer(py, move |control| {
            let reading = files::read_system(&source.text, None, &reader(&control.cancel));
            let reading = reading.map_err(|fault| calling::placed(*fault, &source))?;
            Ok(Answer::of(Ok(hsys_language::Value::System(reading.system))))
        })
    }

    /// The text of the value's stored file.
    fn store(&self, py: Python, value: &Value) -> PyResult<()> {
        let value = value.0.clone();
        self.answer(py, move |control| {
            Ok(stored(files::store(&value, &reader(&control.cancel)).map(hsys_language::Value::text)))
        })
    }

    fn restore(&self, py: Python, text: String) -> PyResult<()> {
        self.answer(py, move |control| Ok(stored(files::restore(&text, &reader(&control.cancel)))))
    }

    /// The free names of a script, the commands and the constants that it uses, and the names that it defines.
    fn names(&self, py: Python, text: String) -> PyResult<[BTreeSet<String>; 4]> {
        let Names { free, commands, constants, defined } =
            self.job(py).run(move |control, _| Names::of(&text, &control.cancel))?;
        Ok([free, commands, constants, defined])
    }

    /// Runs a script with these names and no others, and with the seed that an `earlier` one has left. `None` if it fails.
    fn script(
        &self,
        py: Python,
        name: String,
        text: String,
        names: Named,
        earlier: Option<&Session>,
    ) -> PyResult<Option<Session>> {
        let (source, inputs) = (Source::new(name, text), self.copies(py, names)?);
        let mut session = earlier.map(|earlier| earlier.0.clone()).unwrap_or_default();
        session.forget_names();
        (session.notebook, session.seed_is_fixed) = (true, self.seed.is_some());
        self.job(py).run(move |control, say| {
            let values = values(inputs, control).map_err(|fault| say(Output::Diagnostic(*fault))).ok()?;
            values.into_iter().for_each(|(name, value)| session.define(&name, value));
            let status = session.run(&source, control, &mut |output| match output {
                Output::Diagnostic(said) => say(Output::Diagnostic(calling::placed(said, &source))),
                other => say(other),
            });
            matches!(status, Status::Complete | Status::Incomplete).then_some(Session(session))
        })
    }
}

impl Runner {
    fn job<'a, 'py>(&'a self, py: Python<'py>) -> Job<'a, 'py> {
        let Control { seed, max_paths, .. } = Control::default();
        let (seed, max_paths) = (self.seed.unwrap_or(seed), self.max_paths.unwrap_or(max_paths));
        let control = Control { seed, max_paths, ..Control::default() };
        Job { control, n_threads: self.n_threads, listener: self.listener.bind(py) }
    }

    fn copies<'py>(&self, py: Python<'py>, objects: Named<'py>) -> PyResult<Vec<(String, Input)>> {
        let copy = |(name, object): (String, _)| {
            let input = Copier { name: &name, simplify: self.simplify.bind(py) }.argument(&object)?;
            Ok((name, input))
        };
        objects.into_iter().map(copy).collect()
    }

    /// The listener gets the diagnostics, and then the value if there is one.
    fn answer(
        &self,
        py: Python,
        work: impl FnOnce(&Control) -> Result<Answer, Box<Diagnostic>> + Send + 'static,
    ) -> PyResult<()> {
        self.job(py).run(move |control, say| {
            let Answer { value, diagnostics, .. } = work(control).unwrap_or_else(|fault| Answer::of(Err(fault)));
            diagnostics.into_iter().map(Output::Diagnostic).for_each(&mut *say);
            say(Output::Value { value, name: "f".into() });
        })
    }
}

fn values(
    inputs: Vec<(String, Input)>,
    control: &Control,
) -> Result<Vec<(String, hsys_language::Value)>, Box<Diagnostic>> {
    inputs.into_iter().map(|(name, input)| Ok((name, input.value(control)?))).collect()
}

fn stored(outcome: Result<hsys_language::Value, FileError>) -> Answer {
    Answer::of(outcome.map_err(|error| calling::fault("file", error.to_string()).into()))
}
