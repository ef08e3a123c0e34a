//! The kernel's process: its sockets, its signals and its end.

use std::fmt::Display;
use std::path::Path;
use std::time::Duration;
use std::{fs, io};

use jupyter_protocol::ConnectionInfo;
use jupyter_zmq_client as zmq;
use serde_json::{Value, json};
use tokio::sync::watch;
use zeromq::{RouterSocket, Socket, SocketRecv, SocketSend};

use crate::cell::Interrupts;
use crate::shell::{self, Shell};
use crate::wire::{self, Iopub, Replies, Requests};

/// Time for the last messages to leave before the process ends.
const LINGER: Duration = Duration::from_millis(100);

/// Serves the clients that hold this connection file until one of them shuts the kernel down.
pub fn serve(connection_file: &Path) -> io::Result<()> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    let outcome = runtime.block_on(async {
        let (interrupt, interrupts) = watch::channel(());
        listen_for_signals(interrupt.clone())?;
        run(&read_connection_file(connection_file)?, interrupt, Interrupts::new(interrupts)).await
    });
    runtime.shutdown_background();
    outcome
}

fn read_connection_file(path: &Path) -> io::Result<ConnectionInfo> {
    let fault =
        |reason: String| io::Error::other(format!("cannot use the connection file {}: {reason}", path.display()));
    let text = fs::read(path).map_err(|error| fault(error.to_string()))?;
    // The parser's own message can quote the file, and so the key.
    let info: ConnectionInfo = serde_json::from_slice(&text).map_err(|error| {
        fault(format!("a field is missing or malformed at line {}, column {}", error.line(), error.column()))
    })?;
    if !info.key.is_empty() && info.signature_scheme != "hmac-sha256" {
        return Err(fault("the only signature scheme that hsys knows is hmac-sha256".into()));
    }
    Ok(info)
}

async fn run(info: &ConnectionInfo, interrupt: watch::Sender<()>, interrupts: Interrupts) -> io::Result<()> {
    let cannot_listen = |error: &dyn Display| io::Error::other(format!("cannot listen on {}: {error}", info.ip));
    let fault = |error| cannot_listen(&error);
    let session = uuid::Uuid::new_v4().to_string();
    let shell = zmq::create_kernel_shell_connection(info, &session).await.map_err(fault)?;
    let iopub = Iopub::start(&info.iopub_url(), &shell).await.map_err(|error| cannot_listen(&error))?;
    let shell = wire::split(shell);
    let control = wire::split(zmq::create_kernel_control_connection(info, &session).await.map_err(fault)?);
    tokio::spawn(discard(zmq::create_kernel_stdin_connection(info, &session).await.map_err(fault)?.socket));
    // Unlike a REP socket, a ROUTER has a queue for each client.
    let mut heartbeat = RouterSocket::new();
    heartbeat.bind(&info.hb_url()).await.map_err(|error| cannot_listen(&error))?;
    tokio::spawn(echo(heartbeat));

    tokio::select! {
        () = Shell::new(shell, iopub.clone(), interrupts).run() => {}
        () = serve_control(control, &iopub, &interrupt) => {}
        () = launcher_gone() => {}
    }
    tokio::time::sleep(LINGER).await;
    Ok(())
}

/// No cell asks for input, but clients expect to be able to connect. Only reading shows that one has left.
async fn discard(mut stdin: RouterSocket) {
    while stdin.recv().await.is_ok() {}
}

async fn echo(mut heartbeat: RouterSocket) {
    while let Ok(ping) = heartbeat.recv().await {
        let _ = heartbeat.send(ping).await;
    }
}

async fn serve_control((mut requests, mut replies): (Requests, Replies), iopub: &Iopub, interrupt: &watch::Sender<()>) {
    while let Some(request) = requests.next().await {
        let answer = async {
            let content: Option<Value> = if request.kind() == "interrupt_request" {
                interrupt.send_replace(());
                Some(json!({ "status": "ok" }))
            } else {
                shell::answer_on_any_channel(&request)
            };
            if let Some(content) = content {
                replies.send(&request, content).await;
            }
        };
        iopub.while_busy(&request, answer).await;
        if request.kind() == "shutdown_request" {
            return;
        }
    }
}

/// The handler is in place when this returns, so that an early interrupt cannot end the process.
fn listen_for_signals(interrupt: watch::Sender<()>) -> io::Result<()> {
    #[cfg(unix)]
    let mut signals = tokio::signal::unix::signal(tokio::signal::unix::SignalKind::interrupt())?;
    #[cfg(windows)]
    let mut signals = tokio::signal::windows::ctrl_c()?;
    tokio::spawn(async move {
        while signals.recv().await.is_some() {
            interrupt.send_replace(());
        }
    });
    Ok(())
}

/// Ends when the Jupyter that started the kernel has died, so that a long solve does not go on for nobody.
async fn launcher_gone() {
    #[cfg(unix)]
    if std::env::var_os("JPY_PARENT_PID").is_some() {
        let launcher = std::os::unix::process::parent_id();
        while std::os::unix::process::parent_id() == launcher {
            tokio::time::sleep(Duration::from_secs(1)).await;
        }
        return;
    }
    std::future::pending().await
}
