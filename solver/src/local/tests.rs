use super::*;
use crate::arithmetic::Wide;
use crate::circuit::Tape;
use crate::circuit::tests::tape;
use crate::tracking::Tracker;
use crate::tracking::tests::real;
use crate::written::system;

fn model(n: usize, equations: &[&str]) -> Model {
    Model::new(&system(n, equations), 1).unwrap()
}

/// A point in the user's unknowns, known to about twelve digits.
fn near(model: &Model, x: &[f64]) -> Estimate {
    let scaled: Vec<f64> = x.iter().zip(&model.scales).map(|(x, &scale)| x * 2f64.powi(-scale)).collect();
    Estimate::within(real(&scaled), 1e-12)
}

fn refined(model: &Model, x: &[f64]) -> Option<crate::Point> {
    let (tape, control) = (Tape::new(&mut model.graph.clone(), &model.exprs(), model.n, 0), Control::default());
    let (roots, tracker) = ([(&near(model, x), &Wide::default())], Tracker::new(&control, "", None, 0));
    refine_roots(model, &tape, &roots, |root| !is_known(root, true), &tracker)[0]
        .as_ref()
        .map(|root| model.point(root, 1, false))
}

#[test]
fn a_tiny_coordinate_is_told_from_zero() {
    let tiny = refined(&model(2, &["x^2 - 1 - 1e-50", "y - x + 1"]), &[1.0, 0.0]).unwrap();
    assert!((tiny.x[1].re / 5e-51 - 1.0).abs() < 1e-14);
    let zero = refined(&model(2, &["9*x^2 - 1", "y - 3*x + 1"]), &[1.0 / 3.0, 0.0]).unwrap();
    assert_eq!(zero.x[1].norm(), 0.0);
}

#[test]
fn an_end_that_is_no_simple_root_does_not_hold_up() {
    assert!(refined(&model(1, &["x^2 - 2*x + 1"]), &[1.0 + 1e-9]).is_none());
    assert!(refined(&model(1, &["x^2 + 1"]), &[0.7]).is_none());
}

#[test]
fn the_dual_space_gives_multiplicities_and_shows_what_is_not_isolated() {
    let finding = |equations: &[&str], paths: usize| {
        let model = model(2, equations);
        examine(&model, &[], &near(&model, &[1.0, 2.0]), paths, &Control::default())
    };
    let fat = ["(x - 1)^2", "(x - 1)*(y - 2)", "(y - 2)^2"];
    assert!(matches!(finding(&["(x - 1)^2", "(y - 2)^3"], 6), Finding::Isolated { multiplicity: Some(6), .. }));
    assert!(matches!(finding(&fat, 4), Finding::Isolated { multiplicity: Some(3), .. }));
    assert!(matches!(finding(&fat[..2], 4), Finding::NotIsolated));
    assert!(matches!(finding(&["(x - 1)^2 - 1e-40", "y - 2"], 2), Finding::Unresolved));
}

#[test]
fn a_small_value_does_not_vanish() {
    let model = model(1, &["x - 1 - 1e-25"]);
    let at_one = |error: f64| Vanishing::equations(&model).all(&Estimate::within(real(&[1.0]), error));
    assert!(at_one(1e-20) && !at_one(1e-30));
}

#[test]
fn a_curve_that_is_nearly_two_lines_fails_the_trace_test_in_halves() {
    let control = Control::default();
    for (curve, is_reducible) in [("y^2 - x^2", true), ("y^2 - x^2 - 1e-100", false)] {
        let (tape, parameters) = (&tape(2, &[curve, "x - 1 - t"]), &Wide::default());
        let test = TraceTest { tape, variants: &[], margin: 0.0, parameters, visible: 2, control: &control };
        let points = [1.0, -1.0].map(|y| Estimate::within(real(&[1.0, y]), 1e-12));
        let traces = test.traces(&points.each_ref(), RUNGS.len() - 1).unwrap();
        assert_eq!((traces[0].is_linear(), Trace::total(&traces).is_linear()), (is_reducible, true));
    }
}

#[test]
fn rounding_determines_a_root_unless_it_could_send_it_away() {
    for (slope, root, is_determined) in
        [("0.433333333333", [-13.0 / 9.0, -10.0 / 3.0], true), ("0.333333333333", [1e12 / 3.0, 1e12], false)]
    {
        let model = model(2, &["3*x - y + 1", &format!("x - {slope}*y")]);
        let root = near(&model, &root);
        let [sensitivity] = &Sensitivities::new(&model, |_, equations| equations.to_vec()).of(&[(&root, true)])[..]
        else {
            panic!()
        };
        assert_eq!(sensitivity.as_ref().unwrap().is_determined, is_determined, "{slope}");
    }
}
