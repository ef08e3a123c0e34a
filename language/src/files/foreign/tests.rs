use std::sync::Arc;

use hsys_solver::algebra::System;

use super::{Dialect, translate};
use crate::files::{Format, export, read_system};
use crate::{Source, Value};

fn read(text: &str) -> Arc<System> {
    read_system(text, None, &crate::reader(&Arc::default()))
        .unwrap_or_else(|fault| panic!("{fault:?} in\n{text}"))
        .system
}

fn hsys(body: &str) -> Arc<System> {
    read(&format!("system f {{ {body} }}"))
}

#[track_caller]
fn assert_reads(text: &str, body: &str) {
    let (found, expected) = (read(text), hsys(body));
    assert_eq!(found.variables, expected.variables, "{text}");
    assert_eq!(found.parameters, expected.parameters, "{text}");
    assert_eq!(found.fingerprint(), expected.fingerprint(), "{text}");
}

/// `‸` marks where the fault must be shown.
#[track_caller]
fn assert_refused(marked: &str, cause: &str) {
    let text = marked.replace('‸', "");
    let fault =
        read_system(&text, None, &crate::reader(&Arc::default())).err().unwrap_or_else(|| panic!("{marked} was read"));
    let shown = fault.render(&Source::new("input", &*text));
    assert_eq!(Some(fault.span.start()), marked.find('‸'), "{shown}");
    assert!(shown.contains(cause), "{shown}");
}

#[test]
fn phcpack_is_read() {
    assert_reads("2\n y**2 + 4*x^2 - 4;\n 2*y\n - I*i*x;\n", "vars y, x; y^2 + 4x^2 = 4; 2y + x = 0");
    assert_reads("\n 1 2\n(2.5E-01 + 1.*i)*a*b - .5e+1/3;", "vars a, b; (1/4 + i)*a*b = 5/3");
    assert_reads("1\n x^-2 + -4*x**(-1);", "vars x; x^(-2) - 4/x = 0");
    assert_reads("2\n 0*x + 0*y - y + 1;\n x;", "vars x, y; 1 - y = 0; x = 0");
    assert_reads("1\n\t3·x\u{A0}\u{2212} 1e\u{2212}2\u{2009}\u{2013} x;", "vars x; 2x = 1/100");
    assert_reads("1\n x - 1;\nTITLE : it's 50% (odd; \"text\n\nTHE SOLUTIONS :\n1 1\n====\n", "vars x; x = 1");
}

#[test]
fn a_polynomial_set_apart_behind_the_count_is_left_with_a_warning() {
    let text = "1\n x^2 - 1;\n\n x*y - 1;\n\nTITLE : y follows from x";
    assert_reads(text, "vars x; x^2 = 1");
    let warnings = read_system(text, None, &crate::reader(&Arc::default())).unwrap().warnings;
    assert_eq!(warnings.iter().map(|warning| &text[warning.span.range()]).collect::<Vec<_>>(), ["x*y - 1"]);
}

#[test]
fn names_that_mean_something_in_hsys_are_still_unknowns() {
    assert_reads("1 5\n pi*f + in*sum - Pi;", "vars pi, f, in_1, sum, Pi; pi*f + in_1*sum = Pi");
    assert_reads("1 4\n x[1]*x[2] + a[1,2] - x;", "vars x[1..2], a[1, 2], x_1; x[1]*x[2] + a[1, 2] = x_1");
    assert_reads("variable_group i, pi; function f; f = i*I + pi*Pi;", "let c = pi; vars i, pi_1; i*I + pi_1*c = 0");
}

#[test]
fn faults_in_phcpack_are_shown_where_they_are() {
    assert_refused("‸3\n x*y - 1;\n x - y;\n", "announces 3 polynomials, but the file has 2");
    assert_refused("‸2\n x*y - 1\n -x + y;\n\nTITLE : a; b", "look for a missing `;`");
    assert_refused("‸1\n x^2 - 1;\n x - 1;", "more follow");
    assert_refused("‸2\n x*y - 1;\n xy - 2;", "have 3: `x`, `y` and `xy`");
    assert_refused("‸2\n x - 1;\n x^2 - 1;", "make this line `2 1`");
    assert_refused("2\n x*y - ‸1\n x - y;", "a `;` or an operator is missing");
    assert_refused("2\n x*y - 1;\n x - ‸y\n", "ends before the `;`");
    assert_refused("1\n 2‸x - 1;", "written with `*`");
    assert_refused("1\n 1‸,5*x - 1;", "with a point");
    assert_refused("1\n x ‸= 1;", "equal to zero");
    assert_refused("1\n x^2‸^3;", "add brackets");
    assert_refused("1\n ‸(x - 1;", "not closed");
    assert_refused("1\n x - 1‸);", "closes no bracket");
    assert_refused("1\n x +\n ‸;", "found `;`");
    assert_refused("1\n ‸sin(x);", "not a function");
    assert_refused("‸4 2\n=======\nsolution 1 :\n", "list of solutions");
    assert_refused("‸0\n;", "cannot be a count");
}

#[test]
fn faults_that_only_evaluation_finds_are_shown_in_the_file() {
    assert_refused("1\n\n x +\n   ‸x**200000;", "limit");
    assert_refused("% note\nvariable_group x;\nfunction f;\nf = 1 +\n  sin(‸x);\nEND;", "not polynomial");
}

#[test]
fn bertini_is_read() {
    let body = "variable_group x; variable_group y;\nfunction g, f; constant c;\nc = 5^(1/2); s = c*x; % s; y\n\
                f = s^2 - 1; g = y - I*Pi;";
    let expected = "vars x, y; y = i*pi; (5^(1/2)*x)^2 = 1";
    for start in [
        "",
        "INPUT\n",
        "% a comment\nCONFIG\nEND;\nINPUT\n",
        "A title\n\nCONFIG\nTrackType:1\nEND\nINPUT\n",
        "config\n tracktype = 1; MPTYPE: 2;; FinalTol 1e-11\n%UserHomotopy: 1;\nUserHomotopy: 0; ? ( \ninput\n",
        "CONFIG\nSecurityLevel: 1;\n",
        "TrackType: 3;\nEND;\n",
    ] {
        for end in ["", "\nEND;\n", "\nEND\nnotes; x = ("] {
            assert_reads(&format!("{start}{body}{end}"), expected);
        }
    }
    assert_reads("variable x; function f, g; f = x - 1; g = f*x;", "vars x; x = 1; x^2 = x");
    assert_reads(
        "variable_group x; function f; f = pow(x + 1, 1 + 1)^2/tan(1/2) - exp(1);",
        "vars x; (x + 1)^4*cos(1/2)/sin(1/2) = exp(1)",
    );
}

#[test]
fn what_hsys_cannot_honour_is_named() {
    assert_refused(
        "variable_group x;\n‸definedSubfunction t;\nfunction f; f = x - t;",
        "cannot honour `definedSubfunction`",
    );
    assert_refused("CONFIG\n‸UserHomotopy: 1\nEND;\nvariable x; function f; f = x;", "`UserHomotopy`");
    let translation = translate("CONFIG TrackType: -4; MPType: 2; END; variable_group x; function f; f = x;");
    let unmet = translation.unwrap().unwrap().unmet;
    assert!(unmet[0].is_error() && unmet[0].message.contains("`TrackType: -4`"));
    assert!(!unmet[1].is_error() && unmet[1].message.contains("`MPType`"));
}

#[test]
fn homogeneous_groups_are_projective() {
    assert_reads(
        "hom_variable_group x, y; hom_variable_group l, m; variable t; function f; f = x*l*t - y*m;",
        "projective x, y; projective l, m; vars t; x*l*t = y*m",
    );
}

#[test]
fn parameters_and_homotopies_are_read() {
    assert_reads(
        "parameter b, a; variable_group x; function f; f = x^2 - a*x + b;",
        "vars x; params b, a; x^2 + b = a*x",
    );
    let homotopy = "variable x; function f; pathvariable t; parameter s; s = t^2; f = x^2 - 4 + 3*s;";
    assert_reads(homotopy, "vars x; params t; x^2 + 3t^2 = 4");
    assert_refused("variable x; function f; pathvariable t; parameter ‸s; f = x - s;", "never defined");
    assert_refused("variable x; function f; pathvariable t; parameter s; f = x - s; ‸s = t;", "used before");
    assert_refused("variable x; pathvariable t, ‸u;", "only one");
    assert_refused("CONFIG\n‸ParameterHomotopy: 1;\nEND;\nvariable x; function f; f = x;", "needs a `parameter`");
}

#[test]
fn random_constants_depend_on_the_seed_alone() {
    let text = |kind: &str| format!("variable_group x; {kind} c, d; function f; f = c*x - d;");
    let (complex, real) = (read(&text("random")), read(&text("random_real")));
    assert!(!complex.is_real() && real.is_real() && complex.accuracy() == 0.0);
    assert_eq!(read(&text("random")).fingerprint(), complex.fingerprint());
    assert_ne!(read(&format!("CONFIG RandomSeed: 2; END; {}", text("random"))).fingerprint(), complex.fingerprint());
    assert_refused("variable x; random c; ‸c = 1;", "is random");
}

#[test]
fn faults_in_bertini_are_shown_where_they_are() {
    assert_refused("variable_group x; function f, ‸g; f = x;", "never defined");
    assert_refused("variable_group x; function f; f = x - ‸c; c = 1;", "no value at this point");
    assert_refused("variable_group x; function f; f = x - ‸i;", "as `I`");
    assert_refused("variable_group x; function f; f = x; ‸f = 1;", "defined twice");
    assert_refused("variable_group x; function f; ‸x = 1;", "is a variable");
    assert_refused("variable_group x, ‸x;", "declared twice");
    assert_refused("variable_group x, ‸y\nfunction f;", "`;` is missing");
    assert_refused("variable_group x; ‸functions f;", "is no declaration");
    assert_refused("variable_group x, ‸I;", "Bertini's own");
    assert_refused("variable_group x; function f; f = x - ‸1\nEND;", "missing after `1`");
    assert_reads("variable_group x; function f; f = x - tan(tan(1));", "vars x; x = sin(tan(1))/cos(tan(1))");
    assert_refused("CONFIG\nTrackType: 1;\nEND;‸\n", "without a `variable_group`");
}

#[test]
fn a_translation_is_tidy_and_keeps_comments_and_settings() {
    let text = "% Two circles\nCONFIG\nTrackType: 1;\nRandomSeed: 5;\nSharpenDigits: 40;\nEND;\nINPUT\n\
                variable_group x,y;\nfunction f;\n% squared\nr=+x^2+y^2;\nf=(r-1.0E+00)*(r-.5e-01); % both\nEND;\n";
    let script = "# Two circles\nsystem f {\n  vars x, y\n  # squared\n  let r = x^2 + y^2\n  # both\n  \
                  (r - 1.0)*(r - 0.5e-1) = 0\n}\n\nseed 5\nrefine(decompose(f), digits = 40)\n";
    assert_eq!(translate(text).unwrap().unwrap().script, script);
}

#[test]
fn scripts_are_not_taken_for_other_formats() {
    for script in
        ["", "2\n", "1 + 2; 3", "# variable_group x;\nsystem f {}", "let function = 1\nfunction", "function = 1"]
    {
        assert_eq!(Dialect::of(script), Dialect::Hsys, "{script}");
    }
}

#[test]
fn awkward_systems_survive_being_written() {
    for body in [
        "vars y, x, unused; x^2 = y; -x = 2",
        "vars e, i, I, j1, Pi, θ, x₁, x1, a[-1..0, 2], a_0_2, END, function; e*i - I*j1*Pi*θ = x₁*x1 + sum(a) - a_0_2",
        "vars x, w1; x*w1 = 1/x + 1; x - w1 != 0",
        "vars x; x != 0",
        "vars x; x - x = 0; 3 = 0",
        "vars x; 10^30*x^3 + (2^70 + 1)/3^50*x^2 - x/2^20 = 1/8 - 0.001i",
        "vars x; (0.123456789012 - 2.50000000000e-30i)*x = 1.00000000000",
        "vars x; accuracy 1e-6; x^2/3 - x = 0.25",
        "vars x, t1, f1; let s = (x - t1)^2; s*(s + 1) = -f1*s; -(x + 1)^2*(-i) = 0",
    ] {
        let system = hsys(body);
        for format in [Format::Hsys, Format::Phcpack, Format::Bertini] {
            let text = export(&Value::System(system.clone()), format).unwrap().text;
            assert_reads(&text, body);
            let (before, after) = (system.accuracy(), read(&text).accuracy());
            assert!(after <= 2.0 * before && before <= 2.0 * after, "{before} became {after} in {text}");
        }
    }
}

/// The text under each warning.
fn warned(text: &str) -> Vec<&str> {
    let warnings = read_system(text, None, &crate::reader(&Arc::default())).unwrap().warnings;
    warnings.iter().map(|warning| &text[warning.span.range()]).collect()
}

#[test]
fn a_remark_that_no_longer_fits_is_ignored_with_a_warning() {
    let remarks = "hsys: w is one over a condition\nhsys: x stands for y};z\nhsys: accuracy 7";
    for (polynomials, body) in [
        ("x - w;\n w*(x) - 1;", "vars x, w; x = w; w*x = 1"),
        ("x - 2;\n w*(x) + (x) - 1;", "vars x, w; x = 2; w*x + x = 1"),
    ] {
        let text = format!("2\n {polynomials}\n{remarks}");
        assert_reads(&text, body);
        assert_eq!(warned(&text), Vec::from_iter(remarks.lines().rev()));
    }
}

#[test]
fn a_remark_is_honoured_however_it_is_punctuated_or_else_named() {
    let file = |remarks: &str| format!("2 3\n a*y - 1;\n w1*(a) - 1;\n\n{remarks}\n");
    for remarks in [
        "hsys: a stands for x[1].\nhsys: w1 is one over a condition.\nhsys: accuracy 1e-6.",
        "  HSYS : `a` stands for `x[1]`;\n# hsys:w1  is One over a condition !\n(hsys: Accuracy: .000001)",
        "Note. hsys: a stands for x[1], hsys: w1 is one over a condition; hsys: accuracy 1e−6\nMade by hsys: a solver",
    ] {
        assert_reads(&file(remarks), "vars x[1], y; accuracy 1e-6; x[1]*y = 1; x[1] != 0");
        assert_eq!((read(&file(remarks)).accuracy(), warned(&file(remarks))), (1e-6, vec![]));
    }
    for remark in
        ["hsys: w1 is one over", "hsys: w1 is one over a conditon", "hsys: accuracy 1,0e-6", "hsys: b stands for c"]
    {
        assert_eq!(warned(&file(remark)), [remark]);
    }
    assert_eq!(warned(&file("Note that hsys: w1 is one over x")), ["hsys: w1 is one over x"]);
    assert_reads(
        "variable_group x, w; function f, g; f = x - 2; g = w*(x) - 1; % hsys: w is one over a condition.",
        "vars x; x = 2; x != 0",
    );
}

#[test]
fn a_line_of_phcpack_may_end_anywhere() {
    let polynomials = "θ*abc**12-1.25E+01*x1;x1'-(2+.5*i)*abc;";
    for (at, _) in polynomials.char_indices() {
        for ends in ["\n", "\n\n"] {
            let text = format!("2 4\n{}{ends}{}\nTITLE : a\nb", &polynomials[..at], &polynomials[at..]);
            assert_reads(&text, "vars θ, abc, x1, x1′; θ*abc^12 = 12.5x1; x1′ = (2 + i/2)*abc");
        }
    }
    assert_reads("1\nx\n-\n1\n2\n3 % not 4\n+1.5E 01;", "vars x; x = 108");
    assert_refused("1\n x - ‸12\n 34;", "a `;` or an operator is missing");
    assert_refused("1\n x - 1\n2*x\n+ ‸?;", "found `?`");
}

#[test]
fn names_of_phcpack_may_have_marks() {
    assert_reads("1 6\n x' + x''*x - a.1*a$ + b[k]c;", "vars x′, x′′, x, a1, a, b_kc; x′ + x′′*x - a1*a + b_kc = 0");
    assert_reads("variable_group x; function f; f = x - 1;\nEND.", "vars x; x = 1");
}
