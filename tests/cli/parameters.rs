//! Systems with parameters: declaring them, `generic`, `solve` at values, `track` and `galois`.

use serde_json::json;

use crate::support::{hsys, on_script, passes, run};

pub const CUBIC: &str = "system f { vars x; params a, b; x^3 + a*x + b = 0 }\n";

#[test]
fn an_instance_is_the_system_written_with_its_values() {
    for (declared, values, written, relations) in [
        ("params a; vars x; params b", "[2, 1/3]", "let a = 2; let b = 1/3; vars x", "a*x^2 = b; x != a"),
        ("params A[1..2, 1..2]; vars x[1..2]", "[[1, 2], [3, i]]", "let A = [[1, 2], [3, i]]; vars x[1..2]", "A*x = 1"),
        ("vars x; params a; angles t", "4", "vars x; let a = 4; angles t", "sqrt(x + a) = cos(t); x < a*sin(t); x = 1"),
        ("vars x; params a", "9", "vars x; let a = 9", "x + sqrt(a) = sqrt(x + sqrt(a)); x != 0"),
        ("vars x; params a", "0.12345678901", "vars x; let a = 0.12345678901", "x^2 = a"),
    ] {
        let systems = format!("system f {{ {declared}; {relations} }}\nsystem g {{ {written}; {relations} }}");
        passes(&format!("{systems}\nassert instance(f, {values}) == g and f != g"));
    }
    passes("system f { vars x; params a; diff(a^2*x, a) = 6 }\nassert near(solve(f, at = 3), [[1]])");
    passes("system f(n) { vars x; params c[1..n]; x = sum(c) }\nassert near(solve(f(3), at = 1..3), [[6]])");
}

#[test]
fn params_is_no_reserved_word() {
    passes("system f { vars params; params - 1 = 0 }\nlet params = solve(f)\nassert params[1].params == 1");
    passes("system f { vars x; params params; x = params }\nassert f.parameters == [\"params\"]");
}

#[test]
fn a_system_with_parameters_prints_as_source_and_is_formatted() {
    let system = "system f { params t1, i, A[1..2]; vars x; angles u; let s = (x - t1)^2; s*s/A[1] = I*i*sqrt(A[2]); cos(u) = x }";
    let printed = passes(&format!("{system}\nf"));
    passes(&format!(
        "{printed}\nlet g = f\n{system}\nassert f == g and g.parameters == [\"t1\", \"i\", \"A[1]\", \"A[2]\"]"
    ));
    let folder = tempfile::tempdir().unwrap();
    std::fs::write(folder.path().join("f.hsys"), "system f {\nparams   a,b[1 .. 2]\nvars x\nx=a\n}\n").unwrap();
    assert_eq!(hsys(folder.path(), &["fmt", "f.hsys"]).status, 0);
    let formatted = std::fs::read_to_string(folder.path().join("f.hsys")).unwrap();
    assert_eq!(formatted, "system f {\n  params a, b[1..2]\n  vars x\n  x = a\n}\n");
}

#[test]
fn an_included_parameter_stays_one_or_becomes_the_unknown_of_its_name() {
    passes(&format!(
        "{CUBIC}system g {{ params c; include f; vars y; y = c*x + sqrt(a + 4) }}
         assert g.parameters == [\"c\", \"a\", \"b\"] and near(solve(g, at = [2, -3, 2]), [[-2, -3], [1, 3]])
         system fold {{ vars a; include f; 3x^2 + a = 0 }}
         assert fold.parameters == [\"b\"] and near(real(solve(fold, at = 2)), [[-3, 1]])"
    ));
}

#[test]
fn generic_solutions_say_what_they_rest_on() {
    let lines = run(&format!("{CUBIC}generic(f)\ngeneric(f, method = monodromy)"), &["--json"]).json();
    assert_eq!((&lines[0]["kind"], &lines[0]["evidence"]), (&json!("generic"), &json!("all_paths")));
    assert_eq!((&lines[0]["parameters"], &lines[1]["start"]), (&json!(["a", "b"]), &json!("monodromy")));
    passes(&format!(
        "{CUBIC}let G = generic(f, point = [1], at = [1, -2], count = 3)
         assert len(G) == 3 and all(residual(instance(f, G.at), p) < 1e-12 for p in G)"
    ));
}

#[test]
fn a_symmetry_may_be_rational_and_use_parameters_and_angles() {
    passes(
        "system f { vars x, y; params a, b; x + a/x = y; y^2 = b }
         assert len(generic(f, symmetry = [[a/x, y], [-x, -y]])) == 4
         system arm { angles t, u; params p, q; cos(t) + cos(t + u) = p; sin(t) + sin(t + u) = q }
         assert near(solve(generic(arm, symmetry = [t + u, -u]), at = [1, 1]), [[0, pi/2], [pi/2, -pi/2]])",
    );
}

#[test]
fn values_bring_back_inequalities_branches_and_poles() {
    passes(
        "system f { vars x; params a, c; sqrt(x + a) = x; x > c }
         let G = generic(f)
         assert len(G) == 2 and near(solve(G, at = [2, -5]), [[2]]) and len(solve(G, at = [2, 2])) == 0
         assert sweep(G, [[2, -5], [2, 2], [0, -1], [-1, 0], [6, 2]]).solutions == [1, 0, 2, 0, 1]
         system g { vars x; params a; x = sqrt(a) }
         let S = sweep(g, [4, 0, -1, 9])
         assert near([row[1].x for row in S], [2, 0, i, 3]) and multiplicity(S[2][1]) == 1
         assert multiplicity(solve(g, at = 0)[1]) == 1 and len(decompose(instance(g, 2))) == 1
         save([solve(g, at = 2), S[1], generic(g), galois(g)], \"roots.json\")",
    );
    let lines = run("system f { vars x; params a; x = 1/a }\nsweep(f, -1..1)", &["--json"]).json();
    assert_eq!(
        lines[0]["rows"].as_array().unwrap().iter().map(|row| &row["pole"]).collect::<Vec<_>>(),
        [false, true, false]
    );
    assert_eq!((&lines[0]["complete"], &lines[0]["notes"][0]["code"]), (&json!(true), &json!("pole")));
}

#[test]
fn projective_unknowns_may_have_parameters() {
    passes(
        "system f { projective x, y, z; params a; x^2 + y^2 = a*z^2; x*y = 0 }
         let G = generic(f, symmetry = [y, x, z])
         save([G, sweep(G, [4, -1, 0, 9])], \"all.json\")
         let all = load(\"all.json\")
         assert all[2].real == [4, 0, 1, 4] and near(solve(all[1], at = 4), solve(instance(f, 4)))
         assert near(all[2][1], solve(instance(f, 4)))",
    );
}

#[test]
fn a_stated_accuracy_holds_for_the_values_too() {
    passes(
        "system f { vars x; params a, b; accuracy 1e-6; x^2 - 2a*x + b = 0 }
         assert multiplicity(solve(f, at = [1.4142136, 2])[1]) == 2
         assert sweep(f, [[1.4142136, 2], [1.5, 2], [1.6, 2]]).solutions == [1, 2, 2]",
    );
}

#[test]
fn tracked_ends_keep_the_order_of_their_paths() {
    passes(
        "system f { vars x; params t; x^2 = t }
         assert near(track(f, [3, -3], from = 9, to = 4), [[2], [-2]])
         assert near(track(f, solve(f, at = 1), from = 1, to = 2i), [[-1 - i], [1 + i]])
         system g { angles u; params s; sin(u) = s }
         assert near(track(g, [[pi], [0]], from = 0, to = 1/2), [[5pi/6], [pi/6]])",
    );
    let outcome = run("system f { vars x; params t; x^2 = t }\ntrack(f, [[1], [5]], from = 1, to = 4)", &[]);
    assert!(outcome.status == 1 && outcome.stderr.contains("point 2 is not a nonsingular solution"), "{outcome:?}");
}

#[test]
fn a_solution_that_stays_put_is_tracked_while_its_jacobian_shrinks() {
    passes(
        "system f { vars x, y; params a, b; x*(x + y - a) = 0; y*(x - y + b) = 0 }
         assert near(track(f, [[0, 0]], from = [1, 2], to = [1/1000, 1/300]), [[0, 0]])
         system g { vars x; params a; (3x - 1)*(x - 1/3 - a) = 0 }
         assert near(track(g, [[1/3]], from = 1, to = 1/1000), [[1/3]])",
    );
}

/// The ends of `track`, each as its first coordinate, multiplicity and whether it is singular. `None` if it is flagged.
fn tracked(equations: &str, points: &str, to: &str) -> Option<Vec<(f64, u64, bool)>> {
    let script = format!("system f {{ vars x, y; params a; {equations} }}\ntrack(f, {points}, from = 1, to = {to})");
    let lines = run(&script, &["--json"]).json();
    let found = lines.iter().find(|line| line["kind"] == "solutions").unwrap();
    let end = |point: &serde_json::Value| {
        (point["x"][0][0].as_f64().unwrap(), point["multiplicity"].as_u64().unwrap(), point["singular"] == true)
    };
    (found["complete"] == true).then(|| found["points"].as_array().unwrap().iter().map(end).collect())
}

#[test]
fn a_tracked_end_is_singular_only_where_roots_meet() {
    let lines = "x*(x + y - a) = 0; y*(x - y + 2a) = 0";
    for (to, value) in [("1e-7", 1e-7), ("1e-14", 1e-14), ("1e-25", 1e-25), ("1e-60", 1e-60)] {
        let ends = tracked(lines, "[[0, 0], [1, 0]]", to).unwrap();
        assert!(matches!(ends[..], [(0.0, 1, false), (x, 1, false)] if (x / value - 1.0).abs() < 1e-14), "{ends:?}");
    }
    let close = "(3x - 1)*(x - 1/3 - a) = 0; y = 1";
    assert_eq!(tracked(close, "[[1/3, 1]]", "1e-7"), Some(vec![(1.0 / 3.0, 1, false)]));
    assert_eq!(tracked(close, "[[1/3, 1], [4/3, 1]]", "0"), Some(vec![(1.0 / 3.0, 2, true)]));
    assert_eq!(tracked(lines, "[[1, 0]]", "0"), Some(vec![(0.0, 1, true)]));
    assert_eq!(tracked(lines, "[[1, 0]]", "1e-150"), None);
}

#[test]
fn a_tracked_path_diverges_only_where_its_end_is_infinite() {
    let hyperbola = "a*x = 1; y = 1";
    let ends = tracked(hyperbola, "[[1, 1]]", "1e-30").unwrap();
    assert!(matches!(ends[..], [(x, 1, false)] if (x / 1e30 - 1.0).abs() < 1e-14), "{ends:?}");
    assert_eq!(tracked("a*x = y; y = 1", "[[1, 1]]", "0"), Some(vec![]));
    assert_eq!(tracked(hyperbola, "[[1, 1]]", "1e-150"), None);
}

#[test]
fn tracked_paths_keep_their_course_however_much_a_value_grows() {
    for to in ["5e12", "7e13", "3e14", "5.294216596718e15", "1e30"] {
        passes(&format!(
            "system f {{ vars x, y; params a; x^2 = a^2*y^2; y = 3/5 }}
             let ends = track(f, [[3/5, 3/5], [-3/5, 3/5]], from = 1, to = {to})
             assert len(ends) == 2 and near(ends[1].x/{to}, 3/5) and near(ends[2].x/{to}, -3/5)"
        ));
    }
    let ends = tracked("x = a - 1; y^2 = a", "[[0, 1]]", "1000001").unwrap();
    assert!(matches!(ends[..], [(x, 1, false)] if (x - 1e6).abs() < 1e-8), "{ends:?}");
}

#[test]
fn a_group_has_its_order_orbits_and_blocks_and_says_where_it_comes_from() {
    let script = "system f { vars x; params a, b, c; (x^4 + a*x^2 + b)*(x - c) = 0 }
                  let H = galois(generic(f))
                  assert H.order == 8 and prod(len(orbit) for orbit in H.orbits) == 4 and len(H.blocks[1]) == 2
                  H";
    assert!(passes(script).contains("generated by the"));
    let line = &run(script, &["--json"]).json()[0];
    assert_eq!((&line["kind"], &line["order"], &line["degree"]), (&json!("group"), &json!("8"), &json!(5)));
}

#[test]
fn the_checker_counts_values_without_solving() {
    let outcome = on_script("check", &format!("{CUBIC}let G = generic(f)\nlet H = G\nG[1].x\nsolve(H, at = 1)"), &[]);
    assert_eq!((outcome.status, outcome.stderr.matches("error").count()), (1, 1), "{outcome:?}");
    assert!(outcome.stderr.contains("has 1 value, but the system has 2 parameters"));
}

#[test]
fn the_homotopies_of_bertini_run_on_its_lists_of_points() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap();
    let ends = |input: &str| {
        write("input", input);
        let line = hsys(folder.path(), &["run", "input", "--json"]).json().pop().unwrap();
        line["points"].as_array().unwrap().iter().map(|point| point["x"][0][0].as_f64().unwrap()).collect::<Vec<_>>()
    };
    write("start", "2\r\n\r\n0.1e1 0;\r\n\r\n-1.0 0.0;\r\n");
    let user = "CONFIG\nUserHomotopy: 1;\nEND;\nvariable x; function f; pathvariable t; parameter s; random_real c;
                s = t; f = c^2*s*(x^2 - 1) + (1 - s)*(x^2 - 9);";
    assert_eq!(ends(user), [3.0, -3.0]);
    write("start_parameters", "2\n\n1 0\n1 0\n");
    write("final_parameters", "2\n\n1/4 0\n4 0\n");
    let second = "CONFIG\nParameterHomotopy: 2;\nEND;\nvariable_group x; function f; parameter a, b; f = a*x^2 - b;";
    assert_eq!(ends(second), [4.0, -4.0]);
    for (start, fault) in
        [("2\n1 0\n", "announces 2 points"), ("1\n1\n0\n", "imaginary part is missing"), ("1\n1 x", "line 2, column 3")]
    {
        write("start", start);
        assert!(hsys(folder.path(), &["run", "input"]).stderr.contains(fault), "{start}");
    }
    passes(
        "system f { vars x; params θ[1..2], I; θ[1]*x^2 = θ[2]/I }\nwrite(f, \"input\")\nassert read(\"input\") == f",
    );
}
