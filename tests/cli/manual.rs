//! Every script in the manual runs, and the page of commands is the table's.

use crate::support::{files, root, run};

#[test]
fn the_page_of_commands_is_current() {
    expect_test::expect_file!["../../docs/commands.md"].assert_eq(&hsys_language::commands::manual::page());
}

/// A block marked `hsys error` must fail. One that is followed by a block marked `text` must print just that.
#[test]
fn every_snippet_runs() {
    let pages = files("docs", "md").into_iter().chain(Some(root().join("README.md")).filter(|path| path.exists()));
    let (mut n_snippets, mut failures) = (0, Vec::new());
    for page in pages {
        let text = std::fs::read_to_string(&page).unwrap();
        let parts: Vec<&str> = text.split("\n```").collect();
        for at in (1..parts.len()).step_by(2) {
            let (info, script) = parts[at].split_once('\n').unwrap_or_default();
            let status = match info {
                "hsys" => 0,
                "hsys error" => 1,
                _ => continue,
            };
            let outcome = run(script, &[]);
            let printed = format!("{}{}", outcome.stdout, outcome.stderr);
            let is_adjacent = parts.get(at + 1).is_some_and(|between| between.trim().is_empty());
            let promised = parts.get(at + 2).and_then(|block| block.strip_prefix("text\n")).filter(|_| is_adjacent);
            if outcome.status != status || promised.is_some_and(|promised| promised.trim_end() != printed.trim_end()) {
                failures.push(format!("{}:\n{script}\nexit {}:\n{printed}", page.display(), outcome.status));
            }
            n_snippets += 1;
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
    assert!(n_snippets > hsys_language::commands::all().count());
}
