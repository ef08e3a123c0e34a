//! What the command line prints, and its exit statuses.

use expect_test::expect;
use serde_json::json;

use crate::support::{hsys, on_script, passes, root, run};

const WORKED: &str = "system f { vars x1, x2; x1^2*x2 = 0; x1^2*(x2^2 + x1) = 0 }\n";

#[test]
fn a_cascade_prints_the_papers_table() {
    let printed = passes(&format!("{WORKED}cascade(f, top = 1, start = total_degree)"));
    expect![[r#"
        Cascade from level 1: 17 paths
        12 paths from a total-degree start system, seed 1

           level   paths   z = 0   z != 0   diverging
               1      12       2        5           5
               0       5       5        0           0
           total      17       7        5           5
    "#]]
    .assert_eq(&printed.lines().take(7).map(|line| format!("{line}\n")).collect::<String>());
}

#[test]
fn values_print_plainly() {
    let script = "system f { vars x, y; (x - 1)^2*(x^2 + 4) = 0; 3y = x }
                  solve(f, start = total_degree)
                  root_count(f)
                  2^70; -1/3 + 2i; sqrt(2); 0.12345678901; [1, [true, \"a\"]]
                  print(\"x is\", real(solve(f))[1].x, \"in\", f)";
    expect![[r#"
        3 isolated solutions (4 with multiplicity), 1 real
        4 paths from a total-degree start system, seed 1

           #   x    y               multiplicity
           1   1    0.3333333333               2
           2  -2i  -0.6666666667i              1
           3   2i   0.6666666667i              1

        Root counts

          bound              count
          total degree           4
          multihomogeneous       4  {x, y}
          mixed volume           4  solutions without a zero coordinate
          affine                 4  with a constant in each equation

        1180591620717411303424
        -1/3 + 2i
        1.414213562373095
        0.12345678901
        [1, [true, "a"]]
        x is 1 in 2 equations in 2 unknowns
    "#]]
    .assert_eq(&passes(script));
}

#[test]
fn many_points_are_shortened_in_text_but_not_in_json() {
    let script = "system f { vars x; x^30 = 2 }\nsolve(f)";
    assert!(passes(script).ends_with("… and 20 more\n"));
    assert!(!run(script, &["--max-rows", "30"]).stdout.contains("more"));
    assert_eq!(run(script, &["--json"]).json()[0]["points"].as_array().unwrap().len(), 30);
}

#[test]
fn json_has_the_documented_fields() {
    let script =
        format!("{WORKED}embed(f, 1)\ncascade(f, top = 1)\nwitness(f)\ndecompose(f)\nsolve(f)\nroot_count(f)\n1/2");
    let lines = run(&script, &["--json"]).json();
    let kinds: Vec<_> = lines.iter().map(|line| line["kind"].as_str().unwrap()).collect();
    assert_eq!(kinds, ["system", "cascade", "witness", "decomposition", "solutions", "root_count", "number"]);
    assert_eq!(lines[0]["equations"].as_array().unwrap().len(), 3);
    assert_eq!((&lines[1]["levels"][0]["level"], &lines[1]["levels"][0]["regular"]), (&json!(1), &json!(5)));
    assert_eq!((&lines[2]["variables"], &lines[2]["failed"]), (&json!(["x1", "x2"]), &json!(0)));
    assert_eq!(lines[2]["sets"][0]["points"][0]["x"][0], json!([0.0, 0.0]));
    assert_eq!(
        (&lines[3]["components"][0]["degree"], &lines[3]["components"][0]["multiplicity"]),
        (&json!(1), &json!(2))
    );
    assert_eq!((&lines[4]["points"], &lines[4]["notes"][0]["code"]), (&json!([]), &json!("larger-components")));
    assert_eq!((&lines[5]["total_degree"], &lines[5]["affine"]), (&json!(12), &json!(5)));
    assert_eq!((&lines[6]["value"], &lines[6]["text"]), (&json!([0.5, 0.0]), &json!("1/2")));
}

#[test]
fn a_diagnostic_counts_columns_in_characters() {
    let outcome = on_script("check", "system f {\r\n  vars α\r\n  α² = αα\r\n}", &["--json"]);
    let fault = &outcome.json()[0];
    assert_eq!(
        (outcome.status, &fault["line"], &fault["column"], &fault["end_column"]),
        (1, &json!(3), &json!(8), &json!(10))
    );
    assert_eq!(fault["fixes"][0]["edits"][0]["text"], "α*α");
}

#[test]
fn what_is_never_shown_still_gives_its_warning() {
    let script = "system f { vars x; x^2 = 1.2345678901 }\nlet W = witness(f)\n";
    assert_eq!(run(script, &["--json"]).json()[0]["code"], "rounded");
    let shown = run(&format!("{script}W"), &[]);
    assert!(shown.stdout.contains("coefficients are rounded") && shown.stderr.is_empty(), "{shown:?}");
}

#[test]
fn the_flag_overrides_the_scripts_seed() {
    let points = |seed: &str, flags: &[&str]| run(&format!("{seed}\n{WORKED}witness(f)"), flags).stdout;
    assert_eq!(points("seed 7", &[]), points("seed 8", &["--seed", "7"]));
    assert_ne!(points("seed 7", &[]), points("", &[]));
}

#[test]
fn timings_stay_out_of_standard_output() {
    let script = format!("{WORKED}witness(f)");
    let (plain, timed) = (run(&script, &[]), run(&script, &["--timings"]));
    assert_eq!((&plain.stdout, plain.stderr.as_str()), (&timed.stdout, ""));
    assert!(timed.stderr.starts_with("line 2: witness took "));
}

#[test]
fn the_limit_on_paths_can_be_moved() {
    let script = "system f { vars x; x^30 = 2 }\nsolve(f)";
    assert!(run(script, &["--max-paths", "29"]).stderr.contains("needs 30 paths"));
    assert_eq!(run(script, &["--max-paths", "30"]).status, 0);
}

#[test]
fn check_solves_nothing_and_warnings_do_not_fail_it() {
    let outcome =
        on_script("check", "system f { vars x[1..30]; for k in 1..30 { x[k]^9 = k } }\nsolve(f)\nassert false", &[]);
    assert!(
        outcome.status == 0 && outcome.stdout.is_empty() && outcome.stderr.starts_with("warning: this may need"),
        "{outcome:?}"
    );
}

#[test]
fn wrong_usage_has_its_own_status() {
    for arguments in
        [&[][..], &["run"], &["run", "missing.hsys"], &["check", "missing.hsys"], &["run", "-", "--threads", "0"]]
    {
        assert_eq!(hsys(root(), arguments).status, 2, "{arguments:?}");
    }
}

#[test]
fn a_scripts_text_cannot_steer_the_terminal() {
    let outcome = run("print(\"\\u001b[2J\")\nassert false, \"\u{1b}[2J\"", &[]);
    assert!(outcome.stdout.contains("[2J") && !(outcome.stdout + &outcome.stderr).contains('\u{1b}'));
}

#[test]
fn completions_know_the_flags() {
    for shell in ["bash", "zsh", "fish"] {
        assert!(hsys(root(), &["completions", shell]).stdout.contains("max-paths"));
    }
}
