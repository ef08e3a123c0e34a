use super::*;
use crate::continuation::{Continuation, Expectation};
use crate::endgame::End;
use crate::model::Model;
use crate::tracking::Tracker;
use crate::written::system;

/// The homotopy for these equations, and what has become of its paths.
fn solve(equations: &[&str], kind: StartKind, attempt: usize, seed: u64) -> Continuation {
    let (model, control) = (Model::new(&system(equations.len(), equations), seed).unwrap(), Control::default());
    let Choice { homotopy, .. } = choose(&Embedding::new(&model, 0), 0, Some(kind), attempt, &control).unwrap();
    Continuation::follow(homotopy, Expectation::GENERIC, &Tracker::new(&control, "", None, 0))
}

fn n_roots(paths: &Continuation) -> usize {
    paths.paths(|end: &End| end.regular().is_some()).len()
}

#[test]
fn a_polyhedral_start_near_the_target_loses_no_root_and_shortens_the_paths() {
    let equations = [
        "9*x^4*y^2 + y^3*z - 31*x*z^4 + 2*x*y*z + 5*y^5 - 14*z + 1",
        "x^5*z - 23*y^4*z^2 + 3*x^2*y + 11*z^3 - x - 7",
        "17*x^3*y^3 - x*z^5 + 4*y^2*z^2 + 29*x^2 - 2*y^4 + 3",
    ];
    for seed in 1..=10 {
        let [near, far] = [0, 1].map(|attempt| solve(&equations, StartKind::Polyhedral, attempt, seed));
        assert!(near.homotopy.distance < 1.0 && far.homotopy.distance == 1.0);
        assert_eq!([n_roots(&near), n_roots(&far)], [near.homotopy.n_paths; 2]);
        let steps = |paths: &Continuation| paths.results.iter().map(|result| result.journey.steps).sum::<u32>();
        assert!(steps(&near) < steps(&far));
    }
}

#[test]
fn total_degree_paths_start_on_the_linear_equations() {
    let equations = ["x^3 + y*z*u - 1", "x + y - z - u", "u^2 + 2*y*z + x - 1", "x - y + z - u - 1"];
    let paths = solve(&equations, StartKind::TotalDegree, 0, 1);
    assert_eq!(n_roots(&paths), 6);
    for start in (0..6).map(|path| (paths.homotopy.start)(path).unwrap()) {
        let &[x, y, z, u] = start.leading() else { unreachable!() };
        assert!((x + y - z - u).norm() < 1e-12 && (x - y + z - u - 1.0).norm() < 1e-12);
    }
}
