//! One state of one document, from the edit that made it until the edit that makes it stale.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use hsys_language::assist::Assistant;
use tokio::sync::{Notify, watch};
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::Url;

use crate::text::Text;

pub struct Revision {
    pub uri: Url,
    pub version: i32,
    pub text: Text,
    /// Raised when the revision goes stale, for the checker and the mixed volumes to see.
    pub cancel: Arc<AtomicBool>,
    /// Rung each time a mixed volume has been computed or given up.
    pub counted: Notify,
    stage: watch::Sender<Stage>,
}

enum Stage {
    Checking,
    Checked(Arc<Assistant>),
    Stale,
}

impl Revision {
    pub fn new(uri: Url, version: i32, text: Text) -> Self {
        Self {
            uri,
            version,
            text,
            cancel: Arc::default(),
            counted: Notify::new(),
            stage: watch::Sender::new(Stage::Checking),
        }
    }

    pub fn retire(&self) {
        self.cancel.store(true, Ordering::Relaxed);
        self.stage.send_replace(Stage::Stale);
    }

    pub fn finish(&self, assistant: Arc<Assistant>) {
        if !self.cancel.load(Ordering::Relaxed) {
            self.stage.send_replace(Stage::Checked(assistant));
        }
    }

    /// Waits for the check. Fails with the protocol's "content modified" if an edit comes first.
    pub async fn assistant(&self) -> Result<Arc<Assistant>> {
        match self.stage.subscribe().wait_for(|stage| !matches!(stage, Stage::Checking)).await.as_deref() {
            Ok(Stage::Checked(assistant)) => Ok(assistant.clone()),
            _ => Err(Error::content_modified()),
        }
    }

    /// Runs `work`, but drops it and fails with "content modified" as soon as the revision is stale.
    pub async fn while_current<T>(&self, work: impl Future<Output = T>) -> Result<T> {
        let mut stage = self.stage.subscribe();
        tokio::select! {
            biased;
            _ = stage.wait_for(|stage| matches!(stage, Stage::Stale)) => Err(Error::content_modified()),
            result = work => Ok(result),
        }
    }
}
