//! `hsys lsp`. Its flags are those that the protocol recommends to every server.

use std::path::PathBuf;
use std::process::ExitCode;

use clap::Args;
use hsys_lsp::Channel;

use super::{Console, Exit};

#[derive(Args)]
pub struct Arguments {
    /// Use standard input and output [default]
    #[arg(long, group = "channel")]
    stdio: bool,
    /// Connect to the editor at this port of this machine
    #[arg(long, visible_alias = "port", value_name = "PORT", group = "channel")]
    socket: Option<u16>,
    /// Connect to the editor at this Unix socket
    #[arg(long, value_name = "FILE", group = "channel")]
    pipe: Option<PathBuf>,
    /// End when this process ends
    #[arg(long = "clientProcessId", value_name = "PID")]
    client_process_id: Option<u32>,
}

pub fn main(Arguments { socket, pipe, client_process_id, .. }: Arguments) -> ExitCode {
    let channel = socket.map(Channel::Socket).or(pipe.map(Channel::Pipe)).unwrap_or(Channel::Stdio);
    hsys_lsp::serve(&channel, client_process_id).unwrap_or_else(|error| {
        let console = Console::new(false);
        console.remark(&format!("error: cannot reach the editor: {error}"));
        console.exit(Exit::Error)
    })
}
