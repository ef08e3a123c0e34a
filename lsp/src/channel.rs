//! How the editor is reached, and how its end is noticed.

use std::io::{self, Read, Write};
use std::net::{Ipv4Addr, Ipv6Addr, SocketAddr, TcpStream};
use std::path::PathBuf;

/// The channels that the protocol names. With a socket or a pipe, it is the editor that listens.
pub enum Channel {
    Stdio,
    /// A port on this machine.
    Socket(u16),
    /// The file of a Unix socket.
    Pipe(PathBuf),
}

pub type Streams = (Box<dyn Read + Send>, Box<dyn Write + Send>);

impl Channel {
    pub(crate) fn open(&self) -> io::Result<Streams> {
        match self {
            Self::Stdio => Ok((Box::new(io::stdin()), Box::new(io::stdout()))),
            Self::Socket(port) => {
                let loopback: [SocketAddr; 2] =
                    [(Ipv4Addr::LOCALHOST, *port).into(), (Ipv6Addr::LOCALHOST, *port).into()];
                let stream = TcpStream::connect(&loopback[..])?;
                stream.set_nodelay(true)?;
                Ok((Box::new(stream.try_clone()?), Box::new(stream)))
            }
            #[cfg(unix)]
            Self::Pipe(path) => {
                let stream = std::os::unix::net::UnixStream::connect(path)?;
                Ok((Box::new(stream.try_clone()?), Box::new(stream)))
            }
            #[cfg(not(unix))]
            Self::Pipe(_) => Err(io::Error::other("named pipes are not supported here; use --stdio or --socket")),
        }
    }
}

/// Whether there is a process with this number. Where that cannot be told, there is none.
pub fn is_running(process: u32) -> bool {
    #[cfg(unix)]
    if let Some(process) = i32::try_from(process).ok().and_then(rustix::process::Pid::from_raw) {
        return rustix::process::test_kill_process(process) != Err(rustix::io::Errno::SRCH);
    }
    _ = process;
    false
}
