//! Stored results: JSON with a version and a checksum, described in `docs/formats.md`.
//!
//! The [`records`] are the format. They are kept apart from the solver's own types, which are free to change.

mod families;
mod pack;
mod real;
mod records;
mod unpack;

use std::io;
use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::disk::read_regular;
use super::{FileError, Reader};
use crate::limits::MAX_STORED_BYTES;
use crate::value::Value;

const FORMAT: &str = "hsys-result";

/// Raise this with any change to the records that an older hsys would misread, and keep reading the older versions.
const VERSION: u64 = 2;

/// All but the first two fields may be different in a later version.
#[derive(Deserialize)]
struct Envelope<'a> {
    format: String,
    version: u64,
    #[serde(borrow)]
    crc32: Option<&'a RawValue>,
    #[serde(borrow)]
    content: Option<&'a RawValue>,
}

/// Whether a text is meant to be a stored result, damaged or not.
pub fn is_stored(text: &str) -> bool {
    text.trim_start().starts_with('{') && text.contains(FORMAT)
}

/// The text of the file that stores a value.
pub fn store(value: &Value, reader: &Reader) -> Result<String, FileError> {
    let mut content = Vec::new();
    let mut serializer = serde_json::Serializer::with_formatter(&mut content, Layout);
    pack::content(value)?.serialize(&mut serializer).map_err(|error| FileError::new(error.to_string()))?;
    let text = sealed(&String::from_utf8_lossy(&content));
    if text.len() > MAX_STORED_BYTES {
        return Err(FileError::new(format!("stored, this would pass the limit of {} MiB", MAX_STORED_BYTES >> 20)));
    }
    // That a file cannot be loaded is better found out now, while the result is still at hand, than next year.
    match restore(&text, reader) {
        Ok(_) => Ok(text),
        Err(error) => Err(FileError::new(format!("this could not be loaded again: {}", error.message))),
    }
}

/// Wraps the JSON of the content in its version and checksum.
pub fn sealed(content: &str) -> String {
    let crc32 = checksum(content);
    format!("{{\"format\":\"{FORMAT}\",\"version\":{VERSION},\"crc32\":{crc32},\"content\":{content}}}\n")
}

pub fn load(path: &Path, reader: &Reader) -> Result<Value, FileError> {
    restore(&read_regular(path, MAX_STORED_BYTES)?, reader)
}

/// The value that a text stores. Whatever the text, the value is one that every command can take.
pub fn restore(text: &str, reader: &Reader) -> Result<Value, FileError> {
    if !is_stored(text) {
        return Err(FileError::new("this file was not written by `save`").hint("`read` reads a system"));
    }
    let envelope: Envelope = serde_json::from_str(text).map_err(|error| unreadable(text, text, &error))?;
    if envelope.format != FORMAT || envelope.version == 0 {
        return Err(damaged("its format or version is not one that hsys ever wrote"));
    }
    if envelope.version > VERSION {
        let message = format!("this file has format version {}, and this hsys reads up to {VERSION}", envelope.version);
        return Err(FileError::new(message).hint("install a newer hsys"));
    }
    let (Some(crc32), Some(content)) = (envelope.crc32, envelope.content.map(RawValue::get)) else {
        return Err(damaged("its content or its checksum is missing"));
    };
    if crc32.get().parse() != Ok(checksum(content)) {
        return Err(damaged("its checksum does not match, so it has changed since it was saved"));
    }
    unpack::content(serde_json::from_str(content).map_err(|error| unreadable(text, content, &error))?, reader)
}

/// White space is left out, so that other line ends or indentation do no harm.
fn checksum(content: &str) -> u32 {
    let mut hasher = crc32fast::Hasher::new();
    content.split_ascii_whitespace().for_each(|word| hasher.update(word.as_bytes()));
    hasher.finalize()
}

fn damaged(cause: impl std::fmt::Display) -> FileError {
    FileError::new(format!("the stored result is damaged: {cause}"))
}

/// `part` is the slice of `text` that was being parsed.
fn unreadable(text: &str, part: &str, error: &serde_json::Error) -> FileError {
    let start = part.as_ptr() as usize - text.as_ptr() as usize;
    let lines: usize = part.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
    let offset = text.floor_char_boundary(start + lines + error.column().saturating_sub(1));
    let cause = error.to_string();
    let cause = if error.is_eof() { "it is cut short" } else { cause.split(" at line ").next().unwrap_or_default() };
    FileError::at(text, offset, damaged(format!("{cause:.200}")).message)
}

/// Starts a line for each object, and writes only ASCII, which no change of code page can harm.
struct Layout;

impl serde_json::ser::Formatter for Layout {
    fn begin_object<W: ?Sized + io::Write>(&mut self, out: &mut W) -> io::Result<()> {
        out.write_all(b"\n{")
    }

    fn write_string_fragment<W: ?Sized + io::Write>(&mut self, out: &mut W, text: &str) -> io::Result<()> {
        if text.is_ascii() {
            return out.write_all(text.as_bytes());
        }
        text.encode_utf16().try_for_each(|unit| match u8::try_from(unit) {
            Ok(byte) if byte.is_ascii() => out.write_all(&[byte]),
            _ => write!(out, "\\u{unit:04x}"),
        })
    }
}
