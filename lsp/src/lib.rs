//! The hsys language server. It translates between the protocol and [`hsys_language::assist`], and runs no script.
//!
//! One thread owns the documents and handles messages in the order they arrive. Whatever takes time runs on other
//! threads, on an immutable revision of the text, and its result is dropped if that revision has gone stale.

mod background;
mod channel;
mod client;
mod features;
mod notebook;
mod revision;
mod server;
mod text;
mod transport;
mod workspace;

use std::io;
use std::process::ExitCode;

pub use channel::Channel;

/// The checker recurses as deep as the text nests. Pages of a stack cost nothing until they are used.
const STACK_SIZE: usize = 64 << 20;

/// Serves one editor, at most until its process ends. As the protocol asks, leaving without `shutdown` is a failure.
pub fn serve(channel: &Channel, editor: Option<u32>) -> io::Result<ExitCode> {
    let streams = channel.open()?;
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_time()
        .thread_stack_size(STACK_SIZE)
        .build()
        .expect("a runtime without sockets or threads of its own can be made");
    let (service, socket) = server::service();
    let shut_down = runtime.block_on(transport::serve(service, socket, streams, editor));
    runtime.shutdown_background();
    Ok(if shut_down { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
