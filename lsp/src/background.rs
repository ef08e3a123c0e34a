//! What follows each edit: the check and its diagnostics at once, and mixed volumes when the typing pauses.

use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

use hsys_language::Scope;
use hsys_language::assist::Assistant;
use rayon::{ThreadPool, ThreadPoolBuilder};
use tokio::task::spawn_blocking;
use tokio::time::sleep;
use tower_lsp::Client;
use tower_lsp::jsonrpc::Result;
use tower_lsp::lsp_types::Diagnostic;

use crate::client::Abilities;
use crate::features::diagnostics;
use crate::revision::Revision;
use crate::workspace::Unchecked;

/// While keys come faster than this, no mixed volume is started.
const PAUSE: Duration = Duration::from_millis(150);
const BUDGET_OF_A_SYSTEM: Duration = Duration::from_secs(3);
const BUDGET_OF_A_DOCUMENT: Duration = Duration::from_secs(15);

/// Mixed volumes take turns on one core, however many files are open.
static ONE_CORE: LazyLock<ThreadPool> =
    LazyLock::new(|| ThreadPoolBuilder::new().num_threads(1).build().expect("a thread can be started"));

/// Lasts until the revision is stale, and drops whatever is unfinished then.
pub async fn follow_edit(unchecked: Unchecked, client: Client, abilities: Abilities) -> Result<()> {
    let revision = unchecked.revision.clone();
    let is_later_cell = unchecked.earlier.is_some();
    let (assistant, found) = revision.while_current(check(unchecked, abilities)).await??;
    revision.finish(assistant.clone());
    client.publish_diagnostics(revision.uri.clone(), found, Some(revision.version)).await;

    _ = revision.while_current(after_pause(&assistant, &revision, is_later_cell, client, abilities)).await;

    // Freeing the tree of a large system takes tens of milliseconds, which would hold up the check of the next edit.
    _ = revision.while_current(std::future::pending::<()>()).await;
    spawn_blocking(move || drop(assistant));
    Ok(())
}

async fn after_pause(
    assistant: &Assistant,
    revision: &Revision,
    is_later_cell: bool,
    client: Client,
    abilities: Abilities,
) {
    sleep(PAUSE).await;
    // An editor asks again by itself after an edit, but not after an edit in some other cell.
    if is_later_cell && abilities.refresh_tokens {
        let client = client.clone();
        tokio::spawn(async move { client.semantic_tokens_refresh().await });
    }
    let refresh_hints = || {
        let client = client.clone();
        abilities.refresh_hints.then(|| tokio::spawn(async move { client.inlay_hint_refresh().await }));
    };
    if is_later_cell {
        refresh_hints();
    }
    count_roots(assistant, revision, refresh_hints).await;
}

async fn check(unchecked: Unchecked, abilities: Abilities) -> Result<(Arc<Assistant>, Vec<Diagnostic>)> {
    let Unchecked { revision, earlier, lanes } = unchecked;
    let scope = match earlier {
        Some(earlier) => earlier.assistant().await?.scope().clone(),
        None => Scope::default(),
    };
    let lane = lanes.acquire_owned().await;
    let fallback = scope.clone();
    let checked = spawn_blocking(move || {
        let _lane = lane;
        // A cell such as `%%rust` is in another language. It passes on the names of the cells before it.
        let text = Some(revision.text.as_str()).filter(|text| !text.trim_start().starts_with("%%"));
        let assistant = Assistant::cancellable(text.unwrap_or_default(), &scope, &revision.cancel);
        let found = diagnostics::all(&assistant, &revision.text, abilities);
        (Arc::new(assistant), found)
    });
    Ok(checked.await.unwrap_or_else(|_| (Arc::new(Assistant::new("", &fallback)), vec![diagnostics::checker_failed()])))
}

async fn count_roots(assistant: &Assistant, revision: &Revision, report: impl Fn()) {
    let mut left = BUDGET_OF_A_DOCUMENT;
    let costs = assistant.costs();
    let mut reported = Instant::now();
    for (done, cost) in (1..).zip(costs.iter().cloned()) {
        let (budget, cancel) = (left.min(BUDGET_OF_A_SYSTEM), revision.cancel.clone());
        let spent = spawn_blocking(move || {
            ONE_CORE.install(|| {
                let started = Instant::now();
                cost.compute(budget, cancel);
                started.elapsed()
            })
        });
        left = left.saturating_sub(spent.await.unwrap_or(budget));
        revision.counted.notify_waiters();
        // The first few are shown one by one, as the next may be slow. A text may have thousands, though.
        if done <= 8 || done == costs.len() || reported.elapsed() > PAUSE {
            report();
            reported = Instant::now();
        }
    }
}
