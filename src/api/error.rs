//! Errors.

use std::fmt;
use std::path::Path;

use hsys_language::files::FileError;
use hsys_language::{Diagnostic, calling};

/// Why something could not be done. It prints as a message for the user, with the line and column of a fault in a text.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    place: Option<(usize, usize)>,
}

/// The kinds of [`Error`] that a program may want to tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A system or an argument has a fault.
    Invalid,
    /// The command cannot be applied to this system or result.
    Refused,
    /// The input or the number of paths passes a limit.
    Limit,
    /// A file cannot be read or written, or does not hold what it should.
    File,
    /// Paths failed, and the answer depends on them. Another seed may do better.
    Undecided,
    /// The run was [cancelled](crate::Cancel).
    Cancelled,
}

impl Error {
    /// What kind of error this is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The line and the column of a fault in a text, both from 1.
    pub fn place(&self) -> Option<(usize, usize)> {
        self.place
    }

    pub(super) fn new(kind: ErrorKind, cause: impl fmt::Display) -> Self {
        Self { kind, message: cause.to_string(), place: None }
    }

    pub(super) fn cancelled() -> Self {
        Self::new(ErrorKind::Cancelled, "the run was cancelled")
    }

    pub(super) fn of_diagnostic(fault: &Diagnostic) -> Self {
        let place = fault.origin.as_ref().map(|origin| origin.source.position(origin.span.start()));
        Self { kind: ErrorKind::of_code(fault.code), message: calling::message(fault), place }
    }

    pub(super) fn of_solver(error: hsys_solver::Error) -> Self {
        match error {
            hsys_solver::Error::Interrupted => Self::cancelled(),
            hsys_solver::Error::TooManyPaths { .. } | hsys_solver::Error::TooManyToCount { .. } => {
                Self::new(ErrorKind::Limit, error)
            }
            hsys_solver::Error::Refused(_) => Self::new(ErrorKind::Refused, error),
        }
    }

    pub(super) fn of_text(kind: ErrorKind, error: FileError) -> Self {
        Self { place: error.place, ..Self::new(kind, error) }
    }

    pub(super) fn in_file(self, path: &Path) -> Self {
        Self { message: format!("{}: {self}", path.display()), ..self }
    }
}

impl ErrorKind {
    pub(super) fn of_code(code: &str) -> Self {
        match code {
            "refused" | "needs-values" | "no-parameters" => Self::Refused,
            "limit" => Self::Limit,
            "file" => Self::File,
            "undecided" => Self::Undecided,
            _ => Self::Invalid,
        }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
