//! Where this hsys is: in a binary of its own, or in a library that another program has loaded.

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::OnceLock;
use std::{env, io};

static HOSTED: OnceLock<Program> = OnceLock::new();

#[derive(Clone, Debug)]
pub struct Program {
    /// The command that starts it.
    pub command: Vec<OsString>,
    /// The file that holds its code.
    pub code: PathBuf,
}

impl Program {
    pub fn current() -> io::Result<Self> {
        if let Some(program) = HOSTED.get() {
            return Ok(program.clone());
        }
        let code = env::current_exe()?;
        Ok(Self { command: vec![code.clone().into()], code })
    }

    /// Says that this process's executable is not hsys itself, as in the wheel, where it is Python.
    pub fn make_current(self) {
        HOSTED.get_or_init(|| self);
    }
}
