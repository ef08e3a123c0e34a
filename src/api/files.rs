//! Files of systems, points and stored results.

use std::path::Path;
use std::sync::Arc;

use hsys_language::report::json;
use hsys_language::{Type, Value, files, reader};
use num_complex::Complex64;

use super::calls::{self, Held};
use super::solver::has_values;
use super::{Error, ErrorKind, Points, Solver, System};

/// A format that systems or points are written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// A system as source.
    Hsys,
    /// A system, and for a result its solution list too.
    Phcpack,
    /// A system.
    Bertini,
    /// Points, or the rows of a sweep.
    Csv,
    /// Anything, as `hsys run --json` prints it.
    Json,
}

/// The points in a PHCpack solution list, a Bertini list or a CSV file, each as its coordinates.
///
/// Given a system, they are matched with its unknowns by name where the file has names, and are ready for
/// [`track`](Solver::track). If that has no parameters, this is [`Solver::read_solutions`] with an error for any point
/// that is left out.
pub fn read_points(path: impl AsRef<Path>, of: Option<&System>) -> Result<Vec<Vec<Complex64>>, Error> {
    let points = Solver::new().read_points(path.as_ref(), of)?;
    if points.run().is_some_and(|run| !run.is_complete()) {
        return Err(Error::new(ErrorKind::File, "not every point is a solution of the system").in_file(path.as_ref()));
    }
    points.items().into_iter().flatten().map(|point| calls::complexes(&point)).collect()
}

impl Solver {
    /// The isolated solutions that the points in a [file](read_points) stand for, ready to be refined and certified. A point that
    /// stands for none is left out, and the result is then incomplete.
    pub fn read_solutions(&self, path: impl AsRef<Path>, system: &System) -> Result<Points, Error> {
        has_values(system, "read_solutions")?;
        calls::held(&self.read_points(path.as_ref(), Some(system))?)
    }

    fn read_points(&self, path: &Path, of: Option<&System>) -> Result<Value, Error> {
        self.call("read_points").with("path", calls::path(path)?).with("of", of.map(Held::value)).value()
    }
}

pub(super) fn write(value: Value, path: &Path, format: Format) -> Result<(), Error> {
    let format = match format {
        Format::Hsys => "hsys",
        Format::Phcpack => "phcpack",
        Format::Bertini => "bertini",
        Format::Csv => "csv",
        Format::Json => "json",
    };
    let (solver, path) = (Solver::new(), calls::path(path)?);
    solver.call("write").with("value", value).with("path", path).with("format", Value::text(format)).value().map(drop)
}

pub(super) fn to_json(value: &Value) -> String {
    let mut line = Vec::new();
    json::write_value(&mut line, value, "f").expect("memory can be written to");
    String::from_utf8_lossy(&line).trim_end().into()
}

pub(super) fn save(value: &Value, path: &Path) -> Result<(), Error> {
    let text = files::store(value, &reader(&Arc::default())).map_err(|error| Error::new(ErrorKind::Refused, error))?;
    files::write_atomically(path, text.as_bytes()).map_err(|error| Error::new(ErrorKind::File, error).in_file(path))
}

pub(super) fn load<R: Held>(path: &Path, wanted: Type) -> Result<R, Error> {
    let stored = files::load(path, &reader(&Arc::default()));
    let stored = stored.map_err(|error| Error::of_text(ErrorKind::File, error).in_file(path))?;
    R::from_value(&stored).ok_or_else(|| {
        let [found, wanted] = [stored.ty(), wanted].map(Type::described);
        Error::new(ErrorKind::File, format!("this file holds {found}, not {wanted}")).in_file(path)
    })
}

/// Gives a type that is [`Held`] the ways to be printed, shown, written, saved and loaded.
macro_rules! printed_and_stored {
    ($name:ident) => {
        impl $name {
            /// Stores it as a script's `save` does.
            pub fn save(&self, path: impl AsRef<std::path::Path>) -> Result<(), crate::Error> {
                crate::api::files::save(&self.value(), path.as_ref())
            }

            /// Opens a stored value of this kind, whether a script or this library saved it.
            pub fn load(path: impl AsRef<std::path::Path>) -> Result<Self, crate::Error> {
                crate::api::files::load(path.as_ref(), hsys_language::Type::$name)
            }

            /// Writes it for another program, as a script's `write` does.
            pub fn write(&self, path: impl AsRef<std::path::Path>, format: crate::Format) -> Result<(), crate::Error> {
                crate::api::files::write(self.value(), path.as_ref(), format)
            }

            /// The line that `hsys run --json` prints for it.
            pub fn to_json(&self) -> String {
                crate::api::files::to_json(&self.value())
            }

            /// Shows it richly in evcxr, which calls this by itself.
            pub fn evcxr_display(&self) {
                crate::api::show_in_evcxr(&self.value());
            }
        }

        impl std::fmt::Display for $name {
            fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
                f.write_str(&crate::api::text(&self.value()))
            }
        }
    };
}
pub(super) use printed_and_stored;
