//! Puts the kernel and its JupyterLab highlighting into a Jupyter data folder, and takes them out again.

use std::path::{Path, PathBuf};
use std::{env, fs, io};

use include_dir::{Dir, include_dir};
use serde_json::Value;

use crate::Program;

// The wheel installs these same files, by itself.
const SPECIFICATION: &str = include_str!("../installed/data/share/jupyter/kernels/hsys/kernel.json");
const LOGO: &str = include_str!("../installed/data/share/jupyter/kernels/hsys/logo-svg.svg");
/// Built by `npm run build` in `kernel/jupyterlab` and committed, so that users need no Node.
static HIGHLIGHTING: Dir =
    include_dir!("$CARGO_MANIFEST_DIR/installed/data/share/jupyter/labextensions/jupyterlab-hsys");

const ARGUMENTS: [&str; 3] = ["kernel", "--connection-file", "{connection_file}"];

/// Registers this hsys as the kernel `hsys`, under `prefix` or else for the user. Returns the folders written.
pub fn install(prefix: Option<&Path>) -> io::Result<[PathBuf; 2]> {
    let command = Program::current()?.command;
    let argv = command.iter().map(|word| word.to_str()).chain(ARGUMENTS.map(Some)).collect::<Option<Vec<_>>>();
    let mut specification: Value = serde_json::from_str(SPECIFICATION)?;
    specification["argv"] = argv.ok_or_else(|| io::Error::other("Jupyter needs the path of hsys to be UTF-8"))?.into();
    specification["kernel_protocol_version"] = crate::wire::PROTOCOL_VERSION.into();

    let [kernel, highlighting] = folders(prefix)?;
    in_folder(&kernel, || {
        fs::create_dir_all(&kernel)?;
        fs::write(kernel.join("kernel.json"), format!("{specification:#}\n"))?;
        fs::write(kernel.join("logo-svg.svg"), LOGO)
    })?;
    in_folder(&highlighting, || {
        // The scripts are named after their contents, so those of another version would pile up.
        remove(&highlighting)?;
        fs::create_dir_all(&highlighting)?;
        HIGHLIGHTING.extract(&highlighting)
    })?;
    Ok([kernel, highlighting])
}

/// Undoes [`install`]. Returns the folders that were there to remove.
pub fn uninstall(prefix: Option<&Path>) -> io::Result<Vec<PathBuf>> {
    let mut removed = vec![];
    for folder in folders(prefix)? {
        if in_folder(&folder, || remove(&folder))? {
            removed.push(folder);
        }
    }
    Ok(removed)
}

fn folders(prefix: Option<&Path>) -> io::Result<[PathBuf; 2]> {
    let data = match (prefix, env::var_os("JUPYTER_DATA_DIR").filter(|folder| !folder.is_empty())) {
        (Some(prefix), _) => prefix.join("share").join("jupyter"),
        (None, Some(folder)) => folder.into(),
        (None, None) => jupyter_zmq_client::dirs::user_data_dir()
            .map_err(|_| io::Error::other("cannot find your Jupyter data folder; name a place with --prefix"))?,
    };
    Ok([data.join("kernels").join("hsys"), data.join("labextensions").join("jupyterlab-hsys")])
}

fn remove(folder: &Path) -> io::Result<bool> {
    match fs::remove_dir_all(folder) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(false),
        outcome => outcome.map(|()| true),
    }
}

fn in_folder<T>(folder: &Path, change: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
    change().map_err(|error| io::Error::new(error.kind(), format!("cannot change {}: {error}", folder.display())))
}
