//! The requests of the shell channel, answered one at a time in the order of their arrival.

use std::collections::VecDeque;
use std::time::Duration;

use serde_json::{Value, json};
use tokio::sync::mpsc;

use crate::assist;
use crate::cell::{Fault, Interrupts};
use crate::execute::{Execute, Executor};
use crate::wire::{Iopub, PROTOCOL_VERSION, Replies, Request, Requests};

/// "Run all" sends its cells in a burst, and the first can fail before the last has arrived. The reply to a failure
/// waits this long for them.
const STRAGGLERS: Duration = Duration::from_millis(50);

pub struct Shell {
    inbox: mpsc::UnboundedReceiver<Request>,
    /// Requests that were waiting when a cell failed. The cells among them are not run.
    behind_failure: VecDeque<Request>,
    replies: Replies,
    iopub: Iopub,
    executor: Executor,
}

impl Shell {
    pub fn new((mut requests, replies): (Requests, Replies), iopub: Iopub, interrupts: Interrupts) -> Self {
        let (sender, inbox) = mpsc::unbounded_channel();
        tokio::spawn(async move {
            while let Some(request) = requests.next().await {
                let _ = sender.send(request);
            }
        });
        let executor = Executor::new(iopub.clone(), interrupts);
        Self { inbox, behind_failure: VecDeque::new(), replies, iopub, executor }
    }

    /// Ends after a request to shut down.
    pub async fn run(mut self) {
        let iopub = self.iopub.clone();
        loop {
            let (request, is_aborted) = match self.behind_failure.pop_front() {
                Some(request) => (request, true),
                None => match self.inbox.recv().await {
                    Some(request) => (request, false),
                    None => return,
                },
            };
            iopub.while_busy(&request, self.handle(&request, is_aborted)).await;
            if request.kind() == "shutdown_request" {
                return;
            }
        }
    }

    async fn handle(&mut self, request: &Request, is_aborted: bool) {
        let reply = match request.kind() {
            "execute_request" if is_aborted => Some(json!({ "status": "aborted" })),
            "comm_open" => {
                // The protocol asks a kernel to close at once a comm whose target it does not know.
                let id = request.content::<Value>().unwrap_or_default()["comm_id"].clone();
                self.iopub.publish(request, "comm_close", json!({ "comm_id": id, "data": {} }));
                None
            }
            _ => self.answer(request).await.unwrap_or_else(|reason| Some(refusal(reason))),
        };
        if let Some(content) = reply {
            self.replies.send(request, content).await;
        }
    }

    async fn answer(&mut self, request: &Request) -> Result<Option<Value>, String> {
        let cells = &mut self.executor.cells;
        Ok(Some(match request.kind() {
            "execute_request" => self.execute(request, request.content()?).await,
            "complete_request" => assist::complete(cells, request.content()?).await?,
            "inspect_request" => assist::inspect(cells, request.content()?).await?,
            "is_complete_request" => assist::is_complete(request.content()?).await?,
            "history_request" => json!({ "status": "ok", "history": self.executor.history.find(&request.content()?) }),
            "comm_info_request" => json!({ "status": "ok", "comms": {} }),
            _ => return Ok(answer_on_any_channel(request)),
        }))
    }

    async fn execute(&mut self, request: &Request, execute: Execute) -> Value {
        let reply = self.executor.execute(request, &execute).await;
        if reply["status"] == "error" && execute.stop_on_error && !execute.silent {
            // Whatever arrives before the reply leaves was sent without knowledge of the failure.
            tokio::time::sleep(STRAGGLERS).await;
            while let Ok(waiting) = self.inbox.try_recv() {
                self.behind_failure.push_back(waiting);
            }
        }
        reply
    }
}

/// The replies that shell and control share. A message that is not a request gets none.
pub fn answer_on_any_channel(request: &Request) -> Option<Value> {
    match request.kind() {
        "kernel_info_request" => Some(kernel_info()),
        "shutdown_request" => {
            let restart = request.content::<Value>().is_ok_and(|content| content["restart"] == true);
            Some(json!({ "status": "ok", "restart": restart }))
        }
        kind if kind.ends_with("_request") => Some(refusal(format!("hsys does not offer {kind} on this channel"))),
        _ => None,
    }
}

fn refusal(reason: String) -> Value {
    Fault::new("BadRequest", reason).reply()
}

fn kernel_info() -> Value {
    let version = env!("CARGO_PKG_VERSION");
    json!({
        "status": "ok",
        "protocol_version": PROTOCOL_VERSION,
        "implementation": "hsys",
        "implementation_version": version,
        "language_info": {
            "name": "hsys",
            "version": version,
            "mimetype": "text/x-hsys",
            "file_extension": ".hsys",
            "codemirror_mode": "hsys",
            "pygments_lexer": "text",
        },
        "banner": format!("hsys {version}: polynomial systems. `cascade?` explains a command."),
        "debugger": false,
        "supported_features": [],
        "help_links": [],
    })
}
