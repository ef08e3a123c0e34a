//! The messages that a user reads. `faults.txt` holds each faulty script with its output beneath it.
//! After a deliberate change, `UPDATE_EXPECT=1 cargo test --test cli` renews the outputs.

use std::sync::Arc;

use hsys_language::{Diagnostic, Scope, analyze};

use crate::support::{root, run};

/// The title and the script of each case.
pub fn cases() -> Vec<(String, String)> {
    let text = std::fs::read_to_string(root().join("tests/cli/faults.txt")).unwrap();
    let case = |case: &str| {
        let (title, rest) = case.split_once('\n').unwrap();
        (title.to_string(), rest.split("--- exit").next().unwrap().to_string())
    };
    text.split("=== ").skip(1).map(case).collect()
}

#[test]
fn messages_are_as_recorded() {
    let record = |(title, script): (String, String)| {
        let outcome = run(&script, &[]);
        format!("=== {title}\n{script}--- exit {}\n{}{}", outcome.status, outcome.stdout, outcome.stderr)
    };
    expect_test::expect_file!["faults.txt"].assert_eq(&cases().into_iter().map(record).collect::<String>());
}

#[test]
fn every_fix_removes_its_fault() {
    let diagnostics = |text: &str| analyze(text, &Scope::default(), &Arc::default()).diagnostics;
    let mut n_fixes = 0;
    for (title, script) in cases() {
        let before = diagnostics(&script);
        for (diagnostic, fix) in
            before.iter().flat_map(|diagnostic| diagnostic.fixes.iter().map(move |fix| (diagnostic, fix)))
        {
            let mut fixed = script.clone();
            fix.edits.iter().rev().for_each(|(span, text)| fixed.replace_range(span.range(), text));
            let alike = |all: &[Diagnostic]| all.iter().filter(|other| other.message == diagnostic.message).count();
            assert!(alike(&diagnostics(&fixed)) < alike(&before), "{title}: {} gives\n{fixed}", fix.title);
            n_fixes += 1;
        }
    }
    assert!(n_fixes > 30);
}
