use super::*;
use crate::Point;
use crate::algebra::{Equation, Inequality};
use crate::written::{formula, system};

fn seeded() -> impl Iterator<Item = Control> {
    (1..=3).map(|seed| Control { seed, ..Control::default() })
}

fn polynomial(n: usize, text: &str) -> Equation {
    Equation::from_formula(formula(n, text)).unwrap()
}

fn real(point: &Point) -> Vec<f64> {
    assert!(point.real);
    point.x.iter().map(|x| x.re).collect()
}

fn solves(system: &System, point: &Point) -> bool {
    let residual = |equation: &Equation| equation.expansion.evaluate(&form::coordinates(point)).to_complex64().norm();
    point.real && system.equations.iter().all(|equation| residual(equation) < 1e-10)
}

/// Each piece as the first letter of its extent and its number of singular points.
#[track_caller]
fn check_pieces(n: usize, equations: &[&str], expected: &str) {
    for control in seeded() {
        let found = real_components(&system(n, equations), &control).unwrap();
        let name = |piece: &Piece| format!("{:.1}{}", format!("{:?}", piece.extent()), piece.singular().count());
        let mut names: Vec<String> = found.pieces.iter().map(name).collect();
        names.sort();
        assert_eq!((names.join(" "), &found.run.notes), (expected.into(), &vec![]), "{equations:?}, {}", control.seed);
    }
}

#[test]
fn smooth_plane_curves() {
    check_pieces(2, &["144*(x^4 + y^4) - 225*(x^2 + y^2) + 350*x^2*y^2 + 81"], "B0 B0 B0 B0");
    check_pieces(2, &["x^2 + y^2 + 1"], "");
    check_pieces(2, &["x - 2*y"], "U0");
    check_pieces(2, &["y^2 - x^3 + x"], "B0 U0");
    check_pieces(2, &["y - x^9"], "U0");
    check_pieces(2, &["x^20 + y^20 - 1"], "B0");
}

#[test]
fn singular_and_multiple_curves() {
    check_pieces(2, &["y^2 - x^2*(x - 1)"], "P1 U0");
    check_pieces(2, &["y^2 - x^3*(1 - x)"], "B1");
    check_pieces(2, &["(x^2 + y^2)^3 - 4*x^2*y^2"], "B1");
    check_pieces(2, &["(x^2 + y^2 - 1)*((x - 2)^2 + y^2 - 1)"], "B1");
    check_pieces(2, &["(x^2 + y^2 - 1)^2*(x - 3)^3*(y - 5)"], "B0 U1");
    check_pieces(2, &["(y^2 - x^2*(x + 1))*((x + 4)^2 + y^2 - 1)"], "B0 U1");
    check_pieces(2, &["(x^2 - 2)^2 + (y^2 - 3)^2"], "P1 P1 P1 P1");
}

#[test]
fn features_of_very_different_sizes() {
    check_pieces(2, &["(x^2 + y^2 - 1)*((x - 3)^2 + y^2 - 1e-10) + 1e-14"], "B0 B0");
    check_pieces(2, &["(x^2 + y^2 - 1)*((x - 3)^2 + y^2 + 1e-30)"], "B0");
    check_pieces(2, &["(x - 1)*(y - 1) - 1e-40"], "U0 U0");
    // Two branches with one direction part only where x is 1e23.
    let quartic = "-6000*x^3 + 0.000005*x^2*y^2 - 7*x^2 + 50*x*y^3 - 0.005*y^2";
    check_pieces(2, &[quartic], "P1 U0 U0 U0");
    check_pieces(2, &[&quartic.replace('y', "(y + x)")], "P1 U0 U0 U0");
    check_pieces(3, &[quartic, "z - x - y"], "P1 U0 U0 U0");
    // Mignotte's polynomial has two roots that are 1e-22 apart.
    check_pieces(2, &["y^2 - x^20 + 2*(100*x - 1)^2"], "B0 U0 U0");
    check_pieces(2, &["(x + y)^2 + 1e-25*x^2 - y"], "B0");
    check_pieces(2, &["(x + y)^2 - 1e-25*x^2 - y"], "U0 U0");
}

#[test]
fn curves_in_more_unknowns() {
    check_pieces(3, &["x^2 + y^2 + z^2 - 4", "(x - 0.5)^2 + y^2 - 1"], "B0 B0");
    check_pieces(3, &["x^2 + y^2 + z^2 - 4", "(x - 1)^2 + y^2 - 1"], "B1");
    check_pieces(3, &["y - x^2", "z - x*y", "x*z - y^2"], "U0");
    let quintic = "(5*x^5 + 8*x^4 + x^3*y + x^2*y - 8*x^2 - 4*x*y - 4*y)";
    check_pieces(3, &[&format!("{quintic}*(x - 1)"), &format!("{quintic}*x"), "z - x + y"], "U0 U0 U0 U0");
    check_pieces(3, &["x*y", "y*z", "x*z"], "U1");
    check_pieces(3, &["z*(x - 5)", "z*(y - 5)", "z*(z - 1)", "(x^2 + y^2 - 1)*(z - 1)"], "B0 P0");
    check_pieces(4, &["x^2 + y^2 - 1", "z^2 + u^2 - 1", "(x + 4*z - 5)^2 + (y + 4*u)^2 - 9"], "B0 B0");
    check_pieces(2, &["x^2 + y^2 - 1 + i*(x - y)"], "P0 P0");
}

/// Seen from a little beyond it, one distant critical value can hide in the count of many near ones.
#[test]
fn a_distant_branch_is_never_leapt_over() {
    let sextic = system(2, &["7*x^6 + x^5*y - 6*x^4*y - 3*y^5"]);
    for seed in (1..=100).chain([791_155]) {
        let found = real_components(&sextic, &Control { seed, ..Control::default() }).unwrap();
        assert_eq!((found.pieces.len(), found.run.failed), (2, 0), "{seed}");
    }
}

#[test]
fn rounding_that_decides_the_topology_is_flagged() {
    let notes = |text: &str| {
        let rounded = Arc::new(system(2, &[text]).with_accuracy(1e-6));
        real_components(&rounded, &Control::default()).unwrap().run.notes.contains(&Note::RealFragile)
    };
    assert!(notes("x*y - 2*x - 3*y + 6.0000001"));
    assert!(!notes("x*y - 2*x - 3*y + 6.1"));
}

#[test]
fn a_walk_goes_once_round_a_figure_eight() {
    let eight = system(2, &["x^4 - x^2 + y^2"]);
    for control in seeded() {
        let points = real_components(&eight, &control).unwrap().along(0, 200, &control).unwrap();
        assert!(points.len() == 200 && points.iter().all(|point| solves(&eight, point)));
        let corners: Vec<Vec<f64>> = points.iter().cycle().take(202).map(real).collect();
        for run in corners.windows(3) {
            let [a, b] = [0, 1].map(|k| [run[k + 1][0] - run[k][0], run[k + 1][1] - run[k][1]]);
            assert!((0.01..0.06).contains(&a[0].hypot(a[1])) && a[0] * b[0] + a[1] * b[1] > 0.0, "{run:?}");
        }
    }
}

#[test]
fn outlines_reach_a_distant_frame() {
    let control = Control::default();
    let found = real_components(&system(2, &["y - x^2"]), &control).unwrap();
    let all = found.outlines(&[(0, [99.0, 101.0]), (1, [9e3, 11e3])], &control).unwrap().concat().concat();
    assert!(all.iter().all(|x| (x[1] - x[0] * x[0]).abs() <= 1e-8 * (1.0 + x[1])));
    assert!(all.iter().filter(|x| (99.0..101.0).contains(&x[0])).count() >= 200);
}

#[track_caller]
fn check_points(system: &Arc<System>, pieces: &[fn(&[f64]) -> bool]) {
    for control in seeded() {
        let found = real_points(system, &control).unwrap();
        assert!(
            found.run.is_complete() && found.points.iter().all(|point| solves(system, point)),
            "{:?}",
            found.run.notes
        );
        assert!(pieces.iter().all(|is_on| found.points.iter().any(|point| is_on(&real(point)))), "{:?}", found.points);
        assert_eq!(found.points.is_empty(), pieces.is_empty());
    }
}

#[test]
fn points_on_surfaces() {
    check_points(&system(3, &["x^2 + y^2 - z^2 + 1"]), &[|x| x[2] > 0.0, |x| x[2] < 0.0]);
    check_points(&system(3, &["x^2 + y^2 + z^2 + 1e-30"]), &[]);
    check_points(&system(3, &["x^2 - y^2*z"]), &[|_| true]);
    check_points(&system(3, &["(x^2 + y^2 - 1)^2 + z^2"]), &[|_| true]);
    check_points(&system(3, &["(x^2 + y^2 + z^2 - 1)^2*((x - 3)^2 + y^2 + z^2)"]), &[|x| x[0] < 2.0, |x| x[0] == 3.0]);
    check_points(&system(3, &["(x - 1)^2 + (y - 1)^2 + (z - 1)^2 + 1e-24"]), &[]);
    check_points(&system(3, &["(x - 1)^2 + (y - 1)^2 + (z - 1)^2 - 1e-24"]), &[|_| true]);
    check_points(&system(4, &["x^2 + y^2", "(z - 1)^2 + u^2"]), &[|x| x == [0.0, 0.0, 1.0, 0.0]]);
    // Two conjugate planes that meet in a point, which is no complete intersection.
    check_points(&system(4, &["x^2 + y^2", "z^2 + u^2", "x*z + y*u", "x*u - y*z"]), &[|x| x == [0.0; 4]]);
}

fn with_inequality(equations: &[&str], text: &str, is_strict: bool) -> Arc<System> {
    let mut own = (*system(2, equations)).clone();
    own.lifting.inequalities.push(Inequality { polynomial: polynomial(2, text), is_strict });
    Arc::new(own)
}

#[test]
fn inequalities_are_honoured() {
    check_points(&with_inequality(&["x^2 + y^2 - 1"], "x^2 - 0.81", true), &[|x| x[0] > 0.9, |x| x[0] < -0.9]);
    check_points(&with_inequality(&["x^2 + y^2 - 1"], "x - 1", true), &[]);
    check_points(&with_inequality(&["x^2 + y^2 - 1"], "x - 1", false), &[|x| x[0] == 1.0]);
    check_least(&with_inequality(&["x^2 + y^2 - 1"], "x - 0.6", false), "y", &[&[0.6, -0.8]], &[]);
    check_least(&with_inequality(&["x^2 + y^2 - 1"], "x - 0.6", true), "y", &[], &[Note::NotAttained]);
}

#[track_caller]
fn check_least(system: &Arc<System>, objective: &str, expected: &[&[f64]], notes: &[Note]) {
    for control in seeded() {
        let found = optimize(&polynomial(system.variables.len(), objective), Sense::Least, system, &control).unwrap();
        let points: Vec<Vec<f64>> = found.points.iter().map(real).collect();
        let is_near = |(a, b): (&Vec<f64>, &&[f64])| a.iter().zip(*b).all(|(a, b)| (a - b).abs() < 1e-12);
        assert!(points.len() == expected.len() && points.iter().zip(expected).all(is_near), "{objective}: {points:?}");
        assert_eq!(found.run.notes, notes, "{objective}");
    }
}

#[test]
fn least_values() {
    let corners: [&[f64]; 4] = [&[-1.0, -1.0, -1.0], &[-1.0, 1.0, 1.0], &[1.0, -1.0, 1.0], &[1.0, 1.0, -1.0]];
    check_least(&system(3, &["x^2 + y^2 + z^2 - 3"]), "x*y*z", &corners, &[]);
    check_least(&system(2, &["y^2 - x^3*(1 - x)"]), "x", &[&[0.0, 0.0]], &[]);
    check_least(&system(2, &["y^2 - x^2*(x - 1)"]), "x", &[&[0.0, 0.0]], &[]);
    check_least(&system(2, &["y - x^2"]), "y", &[&[0.0, 0.0]], &[]);
    check_least(&system(2, &["0"]), "(1 - x)^2 + 100*(y - x^2)^2", &[&[1.0, 1.0]], &[]);
    check_least(&system(2, &["y - x"]), "(x^2 - 1)^2 + 1e-15*x", &[&[-1.0, -1.0]], &[]);
    check_least(&system(2, &["x^2 + y^2 + 1"]), "x", &[], &[]);
}

#[test]
fn least_values_that_are_not_attained() {
    check_least(&system(2, &["x*y - 1"]), "x^2", &[], &[Note::NotAttained]);
    check_least(&system(2, &["y - x^3 + 3*x"]), "y", &[], &[Note::NotAttained]);
    check_least(&system(2, &["0"]), "(x*y - 1)^2 + x^2", &[], &[Note::NotAttained]);
}

#[test]
fn a_circle_of_optima_is_named() {
    let (sphere, objective) = (system(3, &["x^2 + y^2 + z^2 - 1"]), polynomial(3, "x^2 + y^2"));
    for control in seeded() {
        let found = optimize(&objective, Sense::Greatest, &sphere, &control).unwrap();
        assert!(
            !found.points.is_empty() && found.points.iter().all(|point| solves(&sphere, point) && point.x[2].re == 0.0)
        );
        assert_eq!(found.run.notes, [Note::OptimaNotIsolated]);
    }
}

#[test]
fn critical_points_leave_out_singular_ones() {
    let count = |n: usize, equations: &[&str], objective: &str| {
        let found = critical_points(&polynomial(n, objective), &system(n, equations), &Control::default()).unwrap();
        assert!(found.run.is_complete());
        found.points.len()
    };
    // The Euclidean distance degrees of an ellipse, a cuspidal cubic and the twisted cubic.
    assert_eq!(count(2, &["x^2 + 4*y^2 - 4"], "(x - 0.3)^2 + (y - 0.7)^2"), 4);
    assert_eq!(count(2, &["y^2 - x^3"], "(x - 0.3)^2 + (y - 0.7)^2"), 4);
    assert_eq!(count(3, &["y - x^2", "z - x*y", "x*z - y^2"], "(x - 0.3)^2 + (y - 0.7)^2 + (z - 2)^2"), 5);
}
