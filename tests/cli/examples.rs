//! Every script in `examples/` asserts its own answer, so adding one adds a test.

use std::path::Path;

use crate::support::{Outcome, files, hsys};

/// Runs a copy, since an example may write files beside itself.
fn run_example(path: &Path, flags: &[&str]) -> Outcome {
    let folder = tempfile::tempdir().unwrap();
    for entry in std::fs::read_dir(path.parent().unwrap()).unwrap().map(Result::unwrap) {
        if entry.path().is_file() {
            std::fs::copy(entry.path(), folder.path().join(entry.file_name())).unwrap();
        }
    }
    hsys(folder.path(), &[&["run", path.file_name().unwrap().to_str().unwrap()], flags].concat())
}

#[test]
fn every_example_passes_and_prints_the_same_bytes_on_any_number_of_threads() {
    let examples = files("examples", "hsys");
    assert!(examples.len() >= 8);
    for path in examples {
        assert!(std::fs::read_to_string(&path).unwrap().contains("\nassert "), "{} checks nothing", path.display());
        let [one, three] = ["1", "3"].map(|threads| run_example(&path, &["--json", "--threads", threads]));
        let faults: Vec<_> = one.json().into_iter().filter(|line| line["kind"] == "diagnostic").collect();
        assert_eq!((one.status, faults), (0, Vec::new()), "{}", path.display());
        assert!(one.stdout == three.stdout, "{} depends on the number of threads", path.display());
    }
}
