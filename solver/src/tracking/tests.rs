use num_complex::Complex64;

use super::*;
use crate::Control;
use crate::arithmetic::{Precision, Wide};
use crate::circuit::tests::tape;

pub fn real(values: &[f64]) -> Wide {
    Wide::new(values.iter().map(|&value| value.into()).collect())
}

fn track(rows: &[&str], start: &[f64], target: f64, goal: &Goal) -> Path {
    let mut paths = [Path::new(real(start), 1.0, target, Wide::default())];
    Tracker::new(&Control::default(), "", None, 1).track(&tape(start.len(), rows), &mut paths, goal);
    paths[0].clone()
}

#[test]
fn a_path_stops_at_its_target_or_finishes() {
    let rows = ["x^2 - 4 + 3*t", "x*y - 1"];
    let stopped = track(&rows, &[1.0, 1.0], 0.25, &Goal::REACH);
    assert_eq!((stopped.status, stopped.t), (Status::Arrived, 0.25));
    assert!((stopped.x.leading()[0] - 3.25f64.sqrt()).norm() < 1e-9);
    let finished = track(&rows, &[1.0, 1.0], 1e-5, &Goal::FINISH);
    assert_eq!((finished.status, finished.t, finished.precision), (Status::Finished, 0.0, Precision::Double));
    assert!((finished.x.leading()[1] - 0.5).norm() <= finished.errors()[1]);
    assert!(finished.steps > 0 && finished.condition < 100.0);
}

#[test]
fn a_singular_end_is_not_finished() {
    let path = track(&["(x - 1)^2 - t"], &[2.0], 1e-6, &Goal::FINISH);
    assert_eq!(path.status, Status::Arrived);
    assert!((path.x.leading()[0] - 1.001).norm() < 1e-8);
}

#[test]
fn a_path_that_doubles_cannot_follow_gets_more_digits() {
    let path = track(&["x^2 - 2*x + 1 - t"], &[2.0], 1e-24, &Goal::REACH);
    assert_eq!(path.status, Status::Arrived);
    assert!(path.precision > Precision::Double);
    assert!((path.x.difference(&real(&[1.0]), 0) / 1e-12 - 1.0).norm() < 1e-3);
}

#[test]
fn the_relative_norm_follows_a_tiny_coordinate_as_closely_as_a_large_one() {
    let goal = Goal { norm: Norm::Relative, ..Goal::REACH };
    let path = track(&["x^2 + x - 2*t^4", "y - 1 - x"], &[1.0, 2.0], 1e-10, &goal);
    assert!((path.x.leading()[0] / 2e-40 - 1.0).norm() < 1e-8, "{path:?}");
    assert!(path.errors()[0] < 1e-47);
}

#[test]
fn a_circle_takes_a_square_root_to_its_negative() {
    let path = track(&["x^2 - t"], &[1.0], 0.01, &Goal { task: Task::Circle, ..Goal::REACH });
    assert_eq!(path.samples.len(), CIRCLE_SAMPLES + 1);
    for (k, sample) in path.samples.iter().enumerate() {
        let expected = Complex64::from_polar(0.1, std::f64::consts::PI * k as f64 / CIRCLE_SAMPLES as f64);
        assert!((sample.series[0].leading()[0] - expected).norm() < 1e-9);
    }
}

#[test]
fn linear_rows_are_eliminated_whether_or_not_they_move() {
    let rows = ["x + y + z + u - 10 + 6*t", "x*y - 2 + t", "2*x - y + 3*u - 4", "z^2*u - 2 + t"];
    let (tape, control) = (tape(4, &rows), Control::default());
    assert_eq!(tape.linear_rows::<f64>(true).rows, [0, 2]);
    for (norm, precision) in
        [Norm::Absolute, Norm::Relative].into_iter().flat_map(|norm| Precision::ALL.map(|own| (norm, own)))
    {
        let mut paths = [Path::new(real(&[1.0; 4]), 1.0, 0.9, Wide::default()).in_precision(precision)];
        Tracker::new(&control, "", None, 1).track(&tape, &mut paths, &Goal { norm, tolerance: 0.0, ..Goal::REACH });
        let &[x, y, z, u] = paths[0].x.leading() else { unreachable!() };
        let residuals = [x + y + z + u - 4.6, x * y - 1.1, 2.0 * x - y + 3.0 * u - 4.0, z * z * u - 1.1];
        assert!(residuals.iter().all(|residual| residual.norm() < 1e-13), "{precision:?} {residuals:?}");
    }
}

#[test]
fn an_overflow_in_singles_is_not_taken_for_convergence() {
    let path = track(&["10^25*(x^2 - 4 + 3*t)"], &[1.0], 0.25, &Goal { tolerance: 1e-4, ..Goal::REACH });
    assert!((path.x.leading()[0] - 3.25f64.sqrt()).norm() < 1e-4, "{path:?}");
}

#[test]
fn a_path_that_singles_mislead_starts_over_in_doubles() {
    // In singles the parameter is 1, which leaves x = 1 all the way.
    let (tape, a) = (tape(1, &["x - 1 - 10^9*(a - 1)*(1 - t)"]), real(&[1.0 + 1e-9]));
    let mut paths = [Path::new(real(&[1.0]), 1.0, 1e-5, a)];
    Tracker::new(&Control::default(), "", None, 1).track(&tape, &mut paths, &Goal::FINISH);
    assert_eq!(paths[0].status, Status::Finished);
    assert!((paths[0].x.leading()[0] - 2.0).norm() < 1e-6, "{paths:?}");
}

#[test]
fn a_path_does_not_depend_on_its_neighbours() {
    let (tape, control) = (tape(1, &["x^3 - 1 - a*(1 - t)"]), Control::default());
    let path = |k: u32| Path::new(real(&[1.0]), 1.0, 1e-5, real(&[3f64.powi(k as i32)]));
    let mut together: Vec<Path> = (0..20).map(path).collect();
    Tracker::new(&control, "", None, 0).track(&tape, &mut together, &Goal::FINISH);
    for (k, among_others) in (0..).zip(together) {
        let mut alone = [path(k)];
        Tracker::new(&control, "", None, 0).track(&tape, &mut alone, &Goal::FINISH);
        assert_eq!((&alone[0].x, alone[0].steps), (&among_others.x, among_others.steps));
    }
}
