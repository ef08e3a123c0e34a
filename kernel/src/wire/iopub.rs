//! The channel on which output and status are broadcast.

use std::collections::VecDeque;
use std::io;

use jupyter_protocol::JupyterMessage;
use jupyter_zmq_client::Connection;
use serde_json::{Value, json};
use tokio::sync::mpsc;

use super::publisher::Publisher;
use super::{Request, message};

/// How many messages wait for the first subscriber. The bound is for clients that never subscribe.
const BACKLOG: usize = 10_000;

/// Messages leave in the order in which they are published, and publishing never waits for a client.
#[derive(Clone)]
pub struct Iopub(mpsc::UnboundedSender<JupyterMessage>);

impl Iopub {
    /// Listens at the address, and signs its messages as `other` does.
    pub async fn start<S>(address: &str, other: &Connection<S>) -> io::Result<Self> {
        let (socket, subscriptions) = Publisher::bind(address).await?;
        let connection = Connection { socket, mac: other.mac.clone(), session_id: other.session_id.clone() };
        let (sender, messages) = mpsc::unbounded_channel();
        tokio::spawn(broadcast(connection, subscriptions, messages));
        let iopub = Self(sender);
        iopub.send(message("status", json!({ "execution_state": "starting" }), None));
        Ok(iopub)
    }

    pub fn publish(&self, parent: &Request, kind: &str, content: Value) {
        self.send(message(kind, content, Some(parent)));
    }

    /// Announces busy, and idle once `work` and all its output are done. Every request is handled inside this.
    pub async fn while_busy<T>(&self, request: &Request, work: impl Future<Output = T>) -> T {
        self.publish(request, "status", json!({ "execution_state": "busy" }));
        let outcome = work.await;
        self.publish(request, "status", json!({ "execution_state": "idle" }));
        outcome
    }

    fn send(&self, message: JupyterMessage) {
        // On this socket the leading frame is a topic, not an address.
        let topic = message.header.msg_type.clone();
        let _ = self.0.send(message.with_zmq_identities(vec![topic.into()]));
    }
}

/// A client's first request can overtake its subscription, and ZeroMQ discards what nobody subscribes to. So
/// messages are kept until somebody does.
async fn broadcast(
    mut connection: Connection<Publisher>,
    mut subscriptions: mpsc::UnboundedReceiver<Vec<u8>>,
    mut messages: mpsc::UnboundedReceiver<JupyterMessage>,
) {
    let mut waiting = VecDeque::new();
    let mut has_subscriber = false;
    loop {
        tokio::select! {
            biased;
            Some(topic) = subscriptions.recv() => {
                let content = json!({ "subscription": String::from_utf8_lossy(&topic) });
                let frames = if topic.is_empty() { vec![] } else { vec![topic.into()] };
                waiting.push_front(message("iopub_welcome", content, None).with_zmq_identities(frames));
                has_subscriber = true;
            }
            message = messages.recv() => match message {
                Some(message) => waiting.push_back(message),
                None => return,
            },
        }
        if has_subscriber {
            while let Some(message) = waiting.pop_front() {
                let _ = connection.send(message).await;
            }
        } else if waiting.len() > BACKLOG {
            waiting.pop_front();
        }
    }
}
