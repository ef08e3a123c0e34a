//! Reading a file within a limit.

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::Path;

use super::{FileError, decode};
use crate::limits::MAX_SOURCE_BYTES;

/// Reads and decodes a script, or a system in another format. The path may name a pipe.
pub fn read_text(path: &Path) -> Result<String, FileError> {
    decode(&read_bytes(path, MAX_SOURCE_BYTES as u64)?)
}

/// Reads a file that a script names. A pipe or a terminal could make the run wait where no interrupt reaches it.
pub(crate) fn read_regular(path: &Path, limit: usize) -> Result<String, FileError> {
    let kind = fs::metadata(path).map_err(explain)?.file_type();
    if !kind.is_file() && !kind.is_dir() {
        return Err(FileError::new("this is a pipe or a device, not a file"));
    }
    decode(&read_bytes(path, limit as u64)?)
}

fn read_bytes(path: &Path, limit: u64) -> Result<Vec<u8>, FileError> {
    let too_large = || FileError::new(format!("the file is larger than the limit of {} MiB", limit >> 20));
    let file = File::open(path).map_err(explain)?;
    let size = file.metadata().map_err(explain)?.len();
    if size > limit {
        return Err(too_large());
    }
    // A pipe or a device has no size to check in advance.
    let mut bytes = Vec::with_capacity(size as usize);
    file.take(limit + 1).read_to_end(&mut bytes).map_err(explain)?;
    if bytes.len() as u64 > limit { Err(too_large()) } else { Ok(bytes) }
}

pub(super) fn explain(error: io::Error) -> FileError {
    FileError::new(match error.kind() {
        io::ErrorKind::NotFound => "there is no such file".to_owned(),
        io::ErrorKind::IsADirectory => "this is a folder, not a file".to_owned(),
        io::ErrorKind::PermissionDenied => "permission was denied".to_owned(),
        _ => error.to_string(),
    })
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    #[test]
    fn an_endless_file_is_refused() {
        assert!(read_bytes(Path::new("/dev/zero"), 1 << 20).unwrap_err().message.contains("limit of 1 MiB"));
    }
}
