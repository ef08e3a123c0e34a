//! Real points, the pieces of real curves, and optima.

use crate::support::{hsys, on_script, passes, run};

const TROTT: &str = "system f { vars x, y; 144*(x^4 + y^4) - 225*(x^2 + y^2) + 350*x^2*y^2 + 81 = 0 }\n";

/// A node on an unbounded piece, an oval, and an isolated point.
const MIXED: &str = "system f { vars x, y; x*y*((x + 4)^2 + (y - 2)^2 - 1)*((x + 2)^2 + (y - 3)^2) = 0 }\n";

#[test]
fn real_points_reach_every_component_and_none_means_none() {
    let printed = passes(&format!(
        "{TROTT}let R = real_points(f)
        assert all(any(a*p.x + b*p.y > abs(b*p.x + a*p.y) for p in R) for a in -1..1 for b in -1..1 if a^2 + b^2 == 1)
        system thin {{ vars x, y, z; (x^2 + y^2 - 1)^2 + z^2 = 0 }}
        assert len(real_points(thin)) > 0 and all(near(p.x^2 + p.y^2, 1) for p in real_points(thin))
        system none {{ vars x, y; x^2 + y^2 = 1; x > 2 }}
        real_points(none)"
    ));
    assert_eq!(printed.trim(), "No real solutions");
}

#[test]
fn each_piece_has_its_extent_and_its_singular_points() {
    let script = format!(
        "{MIXED}let R = real_components(f)
        assert R.extent == [\"unbounded\", \"bounded\", \"point\"] and [c.extent for c in R] == R.extent
        assert near(R[1].singular, [[0, 0]]) and len(R[2].singular) == 0 and near(points(R[3]), [[-2, 3]])
        R"
    );
    let outcome = run(&script, &["--json"]);
    let [result] = &outcome.json()[..] else { panic!("{outcome:?}") };
    assert_eq!((&result["kind"], &result["failed"]), (&"real_components".into(), &0.into()));
    assert_eq!(result["pieces"][1]["extent"], "bounded");
    assert_eq!(result["pieces"][0]["singular"][0]["x"], serde_json::json!([[0.0, 0.0], [0.0, 0.0]]));
    assert!(passes(&script).starts_with("3 real pieces: 1 unbounded, 1 bounded and 1 isolated point\n"));
}

#[test]
fn samples_go_once_around_a_circuit_in_small_steps() {
    passes(
        "system f { angles a, b; (cos(a) + 4cos(b) - 5)^2 + (sin(a) + 4sin(b))^2 = 9 }
        let R = real_components(f)
        let turn(p, q) = sin(q.a - p.a)
        let turns(S) = [turn(S[k], S[k + 1]) for k in 1..99]
        assert len(R) == 2
        assert all(all(abs(t) < 0.15 for t in turns(sample(c, 100))) for c in R)
        assert all(abs(abs(sum(turns(sample(c, 100)))) - 2pi) < 0.15 for c in R)
        assert all(residual(f, p) < 1e-14 for c in R for p in sample(c, 7))",
    );
}

#[test]
fn pieces_are_written_as_rows_in_order() {
    let folder = tempfile::tempdir().unwrap();
    let script = "system f { vars x, y; (x^2 + y^2 - 1)*((x - 3)^2 + y^2) = 0 }\nwrite(real_components(f), \"a.csv\")";
    std::fs::write(folder.path().join("a.hsys"), script).unwrap();
    assert_eq!(hsys(folder.path(), &["run", "a.hsys"]).status, 0);
    let table = std::fs::read_to_string(folder.path().join("a.csv")).unwrap();
    let rows: Vec<Vec<&str>> = table.lines().map(|line| line.split(',').collect()).collect();
    assert_eq!((rows[0][0], rows[0][5], rows[0][7]), ("piece", "re(x)", "re(y)"));
    let of_piece = |number: &str| -> Vec<[f64; 2]> {
        rows.iter().filter(|row| row[0] == number).map(|row| [5, 7].map(|k| row[k].parse().unwrap())).collect()
    };
    let (circle, step) = (of_piece("1"), std::f64::consts::TAU / 200.0);
    assert_eq!((circle.len(), of_piece("2")), (200, vec![[3.0, 0.0]]));
    assert!(
        circle
            .windows(2)
            .all(|pair| ((pair[0][0] - pair[1][0]).hypot(pair[0][1] - pair[1][1]) / step - 1.0).abs() < 0.2)
    );
}

#[test]
fn optima_have_a_value_or_say_why_not() {
    passes(
        "system sphere { vars x, y, z; x^2 + y^2 + z^2 = 3 }
        let x = 7
        let M = minimize(x*y*z, sphere)
        assert len(M) == 4 and near(M.value, -1) and len(real(M)) == 4 and near(M[1].x^2, 1)
        system cap { angles a; vars h; h = sin(a); cos(a) >= 1/2 }
        assert near(maximize(h, cap), [[pi/3, sqrt(3)/2]]) and near(minimize(f = cap, p = cos(a)).value, 1/2)",
    );
    let hyperbola = "system f { vars x, y; x*y = 1 }\n";
    assert!(passes(&format!("{hyperbola}minimize(x^2, f)")).starts_with("No least value\n"));
    assert!(run(&format!("{hyperbola}minimize(x^2, f).value"), &[]).stderr.contains("no optimum was found"));
    let outcome = run("system f { vars x, y, z; x^2 + y^2 + z^2 = 1 }\nmaximize(x^2 + y^2, f)", &["--json"]);
    let result = &outcome.json()[0];
    assert_eq!((&result["sense"], &result["value"]), (&"greatest".into(), &1.0.into()));
    assert_eq!(result["notes"][0]["code"], "optima-not-isolated");
}

#[test]
fn critical_points_are_complex_unless_there_are_inequalities() {
    passes(
        "system f { vars x, y; x^4 + y^4 = 1 }
        system g { include f; x > 0; y > 0 }
        let C = critical_points(x + y, f)
        assert len(C) == 12 and len(real(C)) == 2
        assert near(critical_points(x + y, g), positive(C))",
    );
}

#[test]
fn every_result_can_be_stored_and_used_again() {
    let results = "[real_components(f), real_components(f)[1], real_points(f), critical_points(x, f), maximize(x, g)]";
    let show = "print(all_of)\nall_of[1]\nall_of[5]\nsample(all_of[2], 3)";
    let systems = format!("{MIXED}system g {{ vars x; x^2 = 2 }}\n");
    let fresh = passes(&format!("{systems}let all_of = {results}\n{show}"));
    assert!(fresh.contains("The greatest value is 1.414213562373095, at 1 point"), "{fresh}");
    assert_eq!(passes(&format!("{systems}save({results}, \"a.json\")\nlet all_of = load(\"a.json\")\n{show}")), fresh);
}

#[test]
fn scripts_may_use_the_names_for_their_own_values() {
    passes(
        "let real_points = 2
        let minimize(a) = a + real_points
        system maximize { vars critical_points, real_components; critical_points = 1; real_components = 3 }
        assert minimize(1) == solve(maximize)[1].real_components",
    );
}

#[test]
fn the_checker_finds_what_cannot_be_done() {
    for (body, call, cause) in [
        ("vars x, y; x*y = 1", "minimize(w, f)", "`w`"),
        ("vars x, y; x*y = 1", "minimize(1/x, f)", "cannot divide"),
        ("vars x, y; x*y = 1", "minimize([x, y], f)", "a polynomial"),
        ("vars x, y; x*y = 1", "minimize(x, solve(f))", "a system"),
        ("vars x, y; x*y = 1", "sample(real_components(f), 3)", "R[1]"),
        ("vars x, y; x*y = 1", "real_points(f).value", "no field"),
        ("angles a; vars y; y = cos(a)", "maximize(a, f)", "angle"),
        ("vars x, y; x*y = 1; x > 0", "real_components(f)", "inequalities"),
        ("projective x, y, z; x*y = z^2", "real_points(f)", "affine"),
        ("vars x; params a; x = a", "real_points(f)", "`a`"),
    ] {
        let outcome = on_script("check", &format!("system f {{ {body} }}\n{call}"), &[]);
        assert!(
            outcome.status == 1 && format!("{}{}", outcome.stdout, outcome.stderr).contains(cause),
            "{call}: {outcome:?}"
        );
    }
    assert!(run("system f { vars x, y, z; x*y = z }\nreal_components(f)", &[]).stderr.contains("dimension 2"));
}
