//! What a command's body is given. Arguments go by the names in the table, and have been checked against it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use hsys_solver::algebra::{Number, System};
use hsys_solver::{Control, Error};

use super::{Command, Fault, Output, Parameter};
use crate::arithmetic::{Meter, Unknowns, mismatch};
use crate::diagnostic::Diagnostic;
use crate::files::Reader;
use crate::source::Span;
use crate::value::{Points, Value};

pub struct Call<'a> {
    pub command: &'static Command,
    /// The whole call.
    pub span: Span,
    pub control: &'a Control,
    /// Evaluates the text of a file.
    pub reader: &'a Reader,
    /// What paths are relative to.
    pub folder: &'a Path,
    /// Figures are shown rather than written to files.
    pub notebook: bool,
    pub(crate) arguments: &'a [Given],
    pub(crate) meter: &'a mut Meter,
    /// Those of the system that the call stands in.
    pub(crate) unknowns: Option<&'a mut Unknowns>,
    /// The name of the script, and how many files have been named after it.
    pub(crate) naming: (&'a str, &'a mut usize),
    pub(crate) outputs: Vec<Output>,
}

pub(crate) struct Given {
    pub parameter: &'static Parameter,
    pub value: Value,
    pub span: Span,
}

impl<'a> Call<'a> {
    /// A parameter's value. An option that was left out is [`Value::Nothing`].
    pub fn value(&self, name: &str) -> &'a Value {
        self.given(name).map_or(&Value::Nothing, |given| &given.value)
    }

    /// Whether an option was given.
    pub fn has(&self, name: &str) -> bool {
        self.given(name).is_some()
    }

    /// All the values of a variadic parameter.
    pub fn values(&self, name: &'a str) -> impl Iterator<Item = &'a Value> + use<'a> {
        self.arguments.iter().filter(move |given| given.parameter.name == name).map(|given| &given.value)
    }

    pub fn number(&self, name: &str) -> Option<&'a Number> {
        if let Value::Number(number) = self.value(name) { Some(number) } else { None }
    }

    pub fn count(&self, name: &str) -> Option<usize> {
        self.number(name)?.to_i64()?.try_into().ok()
    }

    pub fn flag(&self, name: &str) -> Option<bool> {
        if let Value::Bool(flag) = self.value(name) { Some(*flag) } else { None }
    }

    /// A string, one of an option's words, or the name of an unknown.
    pub fn text(&self, name: &str) -> Option<&'a str> {
        if let Value::Text(text) = self.value(name) { Some(text) } else { None }
    }

    /// A string as a path from the script's folder.
    pub fn path(&self, name: &str) -> Option<PathBuf> {
        self.text(name).map(|path| self.folder.join(path))
    }

    /// A name for a file that the script did not name: `a-1.svg`, then `a-2.svg`, for the script `a.hsys`.
    pub fn next_file(&mut self, extension: &str) -> PathBuf {
        let (script, count) = (Path::new(self.naming.0), &mut *self.naming.1);
        let stem =
            script.extension().and(script.file_stem()).map_or(self.command.name.into(), |stem| stem.to_string_lossy());
        *count += 1;
        format!("{stem}-{count}.{extension}").into()
    }

    /// The system that an argument is, or is a result of.
    pub fn system(&self, name: &str) -> Result<&'a Arc<System>, Fault> {
        self.value(name).system().ok_or_else(|| self.mismatch(name, "a system"))
    }

    pub fn points(&self, name: &str) -> Result<Points, Fault> {
        let value = self.value(name);
        value.points().ok_or_else(|| match value {
            Value::List(list) if matches!(list.items().first(), Some(Value::List(_))) => self
                .error(name, "these are lists of numbers, which belong to no system")
                .hint("`read_points(path, of = f)` gives the points of a file as solutions of `f`")
                .into(),
            _ => self.mismatch(name, "a result, or a list of points of one system"),
        })
    }

    /// Where an argument was written, or the whole call if it was not.
    pub fn span_of(&self, name: &str) -> Span {
        self.given(name).map_or(self.span, |given| given.span)
    }

    /// A fault in one argument.
    pub fn error(&self, name: &str, message: impl Into<String>) -> Diagnostic {
        Diagnostic::error("wrong-value", self.span_of(name), message)
    }

    pub fn mismatch(&self, name: &str, wanted: &str) -> Fault {
        mismatch(self.span_of(name), wanted, self.value(name).ty())
    }

    /// Turns the solver's error into a fault of this call.
    pub fn solver<T>(&self, result: Result<T, Error>) -> Result<T, Fault> {
        result.map_err(|error| match error {
            Error::Interrupted => Fault::Interrupted,
            Error::TooManyPaths { .. } | Error::TooManyToCount { .. } => {
                Diagnostic::error("limit", self.span, error.to_string())
                    .hint("`root_count` compares the start systems, and `hsys run --max-paths N` raises the limit")
                    .into()
            }
            Error::Refused(reason) => Diagnostic::error("refused", self.span, reason).into(),
        })
    }

    pub fn warn(&mut self, warning: Diagnostic) {
        self.outputs.push(Output::Diagnostic(warning));
    }

    /// Writes a line of plain text.
    pub fn print(&mut self, line: String) {
        self.outputs.push(Output::Text(line));
    }

    fn given(&self, name: &str) -> Option<&'a Given> {
        self.arguments.iter().find(|given| given.parameter.name == name)
    }
}
