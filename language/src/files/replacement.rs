//! Giving a file new contents, so that a fault or a kill on the way does not cost the old ones.
//!
//! The new contents go to a draft, which takes the file's place in one step. Where that would change more than the
//! contents, as for a file with a second name or another owner, the finished draft is copied into the file.

use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use tempfile::NamedTempFile;

use super::FileError;
use super::disk::explain;

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// Replaces the file's contents. If that fails, it still has all of the old ones, or the error says where the new ones are.
pub fn write_atomically(path: &Path, contents: &[u8]) -> Result<(), FileError> {
    let mut replacement = Replacement::of(path)?;
    replacement.write(contents)?;
    replacement.finish()
}

/// The new contents of a file, which take the place of the old only when they are finished.
pub(crate) enum Replacement {
    /// `old` is the file, if there is one. `is_like` says that the draft differs from it in nothing but its contents.
    Draft { draft: NamedTempFile, path: PathBuf, old: Option<File>, is_like: bool },
    /// A device, a pipe, or output that is already open. What it has been given so far stays.
    Stream(File),
}

impl Replacement {
    pub fn of(path: &Path) -> Result<Self, FileError> {
        if let Some(stream) = own_output(path) {
            return Ok(Self::Stream(stream));
        }
        let (path, known) = (target(path)?, fs::metadata(path).ok());
        if is_descriptor(&path) || known.as_ref().is_some_and(|old| !old.is_file()) {
            return File::options().append(true).open(path).map(Self::Stream).map_err(explain);
        }
        if known.as_ref().is_some_and(|old| old.permissions().readonly()) {
            return Err(FileError::new("the file is read-only"));
        }
        // A rename needs no right to write the file, and must not get round the lack of one.
        let old = known.map(|_| File::options().write(true).open(&path)).transpose().map_err(explain)?;
        let folder = folder_of(&path);
        if !folder.is_dir() {
            return Err(FileError::new(format!("there is no folder {}", folder.display())));
        }
        // Unlike a usual temporary file, this one gets the permissions of any new file.
        let beside = tempfile::Builder::new().prefix(".hsys-").make_in(folder, |name| File::create_new(name));
        let (draft, is_like) = match (beside, &old) {
            (Ok(draft), None) => (draft, true),
            (Ok(draft), Some(old)) => {
                let is_like = imitate(draft.as_file(), old).is_ok();
                (draft, is_like)
            }
            (Err(_), Some(_)) => (NamedTempFile::with_prefix("hsys-").map_err(explain)?, false),
            (Err(error), None) => return Err(explain(error)),
        };
        Ok(Self::Draft { draft, path, old, is_like })
    }

    pub fn write(&mut self, contents: &[u8]) -> Result<(), FileError> {
        match self {
            Self::Draft { draft, .. } => draft.as_file_mut(),
            Self::Stream(file) => file,
        }
        .write_all(contents)
        .map_err(explain)
    }

    pub fn finish(self) -> Result<(), FileError> {
        let Self::Draft { mut draft, path, mut old, is_like } = self else { return Ok(()) };
        draft.as_file().sync_all().map_err(explain)?;
        if is_like {
            // Windows does not rename over a file that is open.
            let existed = old.take().is_some();
            match draft.persist(&path) {
                Ok(_) => return sync_folder_of(&path).map_err(explain),
                // The file may be a mount point, as in a container.
                Err(refusal) if existed => draft = refusal.file,
                Err(refusal) => return Err(explain(refusal.error)),
            }
        }
        let old = old.map_or_else(|| File::options().write(true).open(&path), Ok).map_err(explain)?;
        copy_into(&old, draft)
    }
}

/// Forces a file's name to the disk, as `sync_all` does its contents. Not every system can open or sync a folder.
pub fn sync_folder_of(path: &Path) -> io::Result<()> {
    match File::open(folder_of(path)).map_or(Ok(()), |folder| folder.sync_all()) {
        Err(error) if matches!(error.kind(), io::ErrorKind::InvalidInput | io::ErrorKind::Unsupported) => Ok(()),
        outcome => outcome,
    }
}

/// Whether two paths name one regular file, through links of either kind.
pub fn is_same_file(a: &Path, b: &Path) -> bool {
    a.is_file() && b.is_file() && same_file::is_same_file(a, b).unwrap_or(false)
}

/// The part beyond the old end goes first, so that a full disk is met while the old contents are still whole.
fn copy_into(mut file: &File, draft: NamedTempFile) -> Result<(), FileError> {
    let length = |file: &File| file.metadata().map(|metadata| metadata.len()).map_err(explain);
    let (mut source, old_length, new_length) = (draft.as_file(), length(file)?, length(draft.as_file())?);
    let mut copy = |start: u64, end: u64| {
        source.seek(SeekFrom::Start(start))?;
        file.seek(SeekFrom::Start(start))?;
        io::copy(&mut source.take(end.saturating_sub(start)), &mut file).map(|_| file)
    };
    if let Err(error) = copy(old_length, new_length) {
        return file.set_len(old_length).and(Err(error)).map_err(explain);
    }
    let outcome = copy(0, old_length).and_then(|file| file.set_len(new_length).and_then(|()| file.sync_all()));
    outcome.map_err(|error| match draft.keep() {
        Ok((_, kept)) => {
            explain(error).hint(format!("the file is damaged, and its new contents are in {}", kept.display()))
        }
        Err(_) => explain(error),
    })
}

/// Where symbolic links lead, even if nothing is there yet. They stay links.
fn target(path: &Path) -> Result<PathBuf, FileError> {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        match fs::read_link(&path) {
            Ok(next) if !is_descriptor(&path) => path = folder_of(&path).join(next),
            _ => return Ok(path),
        }
    }
    Err(FileError::new("the symbolic links to it go round in a circle"))
}

fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Whether the path is one such as `/dev/fd/3`, which stands for something open and not for a file's name.
fn is_descriptor(path: &Path) -> bool {
    let is_table =
        |folder: PathBuf| folder.ends_with("fd") && (folder.starts_with("/proc") || folder.starts_with("/dev"));
    folder_of(path).canonicalize().is_ok_and(is_table)
}

/// Standard output or error, if that is what the path names. Writing there keeps the order of all that is written.
#[cfg(unix)]
fn own_output(path: &Path) -> Option<File> {
    use std::os::fd::AsFd;
    use std::os::unix::fs::MetadataExt;

    let identity = |metadata: io::Result<fs::Metadata>| metadata.ok().map(|metadata| (metadata.dev(), metadata.ino()));
    let wanted = identity(fs::metadata(path))?;
    let streams = [io::stdout().as_fd().try_clone_to_owned(), io::stderr().as_fd().try_clone_to_owned()];
    streams.into_iter().flatten().map(File::from).find(|stream| identity(stream.metadata()) == Some(wanted))
}

#[cfg(not(unix))]
fn own_output(_: &Path) -> Option<File> {
    None
}

/// Gives the draft the owner, the permissions and the extended attributes of the file, access lists among them.
/// It fails if the draft cannot stand in for the file.
fn imitate(draft: &File, file: &File) -> io::Result<()> {
    let metadata = file.metadata()?;
    draft.set_permissions(metadata.permissions())?;
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};

        use xattr::FileExt;

        if metadata.nlink() > 1 {
            return Err(io::Error::other("the file has other names"));
        }
        fchown(draft, Some(metadata.uid()), Some(metadata.gid()))?;
        for name in file.list_xattr().into_iter().chain(draft.list_xattr()).flatten() {
            match file.get_xattr(&name)? {
                value if value == draft.get_xattr(&name)? => {}
                Some(value) => draft.set_xattr(&name, &value)?,
                None => draft.remove_xattr(&name)?,
            }
        }
    }
    Ok(())
}

#[cfg(all(test, unix))]
mod tests {
    use std::os::unix::fs::{PermissionsExt, symlink};

    use super::*;
    use crate::files::read_text;

    #[test]
    fn a_write_keeps_links_and_permissions_and_leaves_nothing_behind() {
        let folder = tempfile::tempdir().unwrap();
        let (file, link) = (folder.path().join("file"), folder.path().join("link"));
        write_atomically(&file, b"old").unwrap();
        fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
        symlink(&file, &link).unwrap();
        let reader = File::open(&file).unwrap();

        write_atomically(&link, b"new").unwrap();

        assert_eq!(read_text(&file).unwrap(), "new");
        assert_eq!(io::read_to_string(reader).unwrap(), "old");
        assert!(link.is_symlink());
        assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o640);
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
    }

    #[test]
    fn a_read_only_file_is_not_replaced() {
        let file = tempfile::NamedTempFile::new().unwrap();
        fs::set_permissions(&file, fs::Permissions::from_mode(0o444)).unwrap();
        assert_eq!(write_atomically(file.path(), b"new").unwrap_err().message, "the file is read-only");
    }
}
