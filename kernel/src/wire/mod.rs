//! Signed messages on ZeroMQ sockets.

mod iopub;
mod publisher;

use jupyter_protocol::{Header, JupyterMessage, JupyterMessageContent, UnknownMessage};
use jupyter_zmq_client::{Connection, RawMessage, RouterRecvConnection, RouterSendConnection, RuntimeError};
use serde::de::DeserializeOwned;
use serde_json::Value;
use zeromq::{RouterSocket, SocketRecv};

pub use iopub::Iopub;

pub const PROTOCOL_VERSION: &str = "5.4";

/// A message whose signature is right. Its content is still unread, so that a malformed one can be answered too.
pub struct Request {
    envelope: JupyterMessage,
    content: Value,
}

impl Request {
    pub fn kind(&self) -> &str {
        &self.envelope.header.msg_type
    }

    pub fn content<T: DeserializeOwned>(&self) -> Result<T, String> {
        T::deserialize(&self.content).map_err(|error| format!("malformed {}: {error}", self.kind()))
    }
}

/// The two directions of the shell or the control socket.
pub fn split(connection: Connection<RouterSocket>) -> (Requests, Replies) {
    let (sender, receiver) = connection.split();
    (Requests(receiver), Replies(sender))
}

pub struct Requests(RouterRecvConnection);

impl Requests {
    /// The next request, passing over whatever is unsigned or has no header. `None` once the socket has closed.
    pub async fn next(&mut self) -> Option<Request> {
        loop {
            let frames = self.0.socket.recv().await.ok()?;
            // Nothing of a dropped message is logged: a client may have put the key where its signature belongs.
            match RawMessage::from_multipart(frames, &self.0.mac).map(read) {
                Ok(Some(request)) => return Some(request),
                Err(RuntimeError::VerifyError(_)) => eprintln!("hsys kernel: dropped a message with a bad signature"),
                _ => eprintln!("hsys kernel: dropped a malformed message"),
            }
        }
    }
}

fn read(raw: RawMessage) -> Option<Request> {
    let header: Header = serde_json::from_slice(&raw.jparts[0]).ok()?;
    let mut envelope = message(&header.msg_type, Value::Null, None).with_zmq_identities(raw.zmq_identities);
    envelope.header = header;
    Some(Request { envelope, content: serde_json::from_slice(&raw.jparts[3]).unwrap_or_default() })
}

pub struct Replies(RouterSendConnection);

impl Replies {
    pub async fn send(&mut self, request: &Request, content: Value) {
        let kind = request.kind().replace("_request", "_reply");
        // Sending fails when the client has left, and other clients are still to be served.
        let _ = self.0.send(message(&kind, content, Some(request))).await;
    }
}

fn message(kind: &str, content: Value, parent: Option<&Request>) -> JupyterMessage {
    let content = JupyterMessageContent::UnknownMessage(UnknownMessage { msg_type: kind.into(), content });
    let mut message = JupyterMessage::new(content, parent.map(|request| &request.envelope));
    message.header.username = "hsys".into();
    message.header.version = PROTOCOL_VERSION.into();
    message
}
