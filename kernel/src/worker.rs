//! Work that must not run on the sockets' thread.

use std::panic::{self, AssertUnwindSafe};
use std::thread;

use tokio::sync::oneshot;

/// Deeply nested source recurses deeply, and an overflow cannot be caught. Untouched pages cost nothing.
const STACK: usize = 256 << 20;

/// Starts `work` on a thread of its own. A panic there becomes an error, and dropping the future abandons the work.
pub fn spawn<T, F>(work: F) -> impl Future<Output = Result<T, String>>
where
    T: Send + 'static,
    F: FnOnce() -> T + Send + 'static,
{
    let (sender, outcome) = oneshot::channel();
    let started = thread::Builder::new().name("cell".into()).stack_size(STACK).spawn(move || {
        let _ = sender.send(panic::catch_unwind(AssertUnwindSafe(work)));
    });
    async move {
        started.map_err(|error| format!("cannot start a thread: {error}"))?;
        outcome.await.map_err(|error| error.to_string())?.map_err(|panic| {
            let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
            format!("hsys met a fault of its own, which is a bug: {}", text.unwrap_or("no message"))
        })
    }
}

#[cfg(test)]
mod tests {
    #[tokio::test]
    async fn a_panic_becomes_an_error() {
        let outcome: Result<(), _> = super::spawn(|| panic!("index {} out of range", 3)).await;
        assert!(outcome.unwrap_err().ends_with("index 3 out of range"));
    }
}
