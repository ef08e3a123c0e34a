//! Files: decoding them, writing them safely, other solvers' formats, tables of values, and stored results.

mod cell;
mod decode;
mod disk;
mod reader;
mod remarks;
mod replacement;
mod spelling;

mod export;
mod foreign;
mod header;
pub(crate) mod mesh;
mod point_list;
mod reading;
mod rows;
mod stored;

pub use decode::decode;
pub(crate) use disk::read_regular;
pub use disk::read_text;
pub use export::{Export, Format, export, tidy};
pub(crate) use export::{sweep_head, sweep_rows};
pub use foreign::{Dialect, Translation, translate};
pub(crate) use point_list::{PointList, read_points};
pub use reader::{Evaluated, Reader};
pub use reading::{Reading, read_system};
pub(crate) use replacement::Replacement;
pub use replacement::{is_same_file, sync_folder_of, write_atomically};
pub(crate) use rows::Table;
pub use stored::{is_stored, load, restore, sealed, store};

use std::fmt;

/// Why a file could not be read or written. The caller knows the file's name and adds it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FileError {
    /// The line and column in that file, both from 1, when the fault has a place.
    pub place: Option<(usize, usize)>,
    pub message: String,
    pub hint: Option<String>,
}

impl FileError {
    fn new(message: impl Into<String>) -> Self {
        Self { place: None, message: message.into(), hint: None }
    }

    /// A fault at a byte offset of decoded text.
    fn at(text: &str, offset: usize, message: impl Into<String>) -> Self {
        let before = &text[..offset];
        let line = before.rsplit('\n').next().unwrap_or_default();
        Self { place: Some((before.matches('\n').count() + 1, line.chars().count() + 1)), ..Self::new(message) }
    }

    fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }
}

impl fmt::Display for FileError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        if let Some((line, column)) = self.place {
            write!(f, "line {line}, column {column}: ")?;
        }
        f.write_str(&self.message)?;
        self.hint.iter().try_for_each(|hint| write!(f, "; {hint}"))
    }
}

impl std::error::Error for FileError {}
