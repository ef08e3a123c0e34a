use num_complex::Complex64;

use super::*;
use crate::Control;
use crate::arithmetic::Wide;
use crate::circuit::tests::tape;

fn follow(row: &str, starts: &[Complex64]) -> Batch {
    follow_with(row, starts, None)
}

fn follow_with(row: &str, starts: &[Complex64], census: Option<Census>) -> Batch {
    let (control, tape) = (Control::default(), &tape(1, &[row]));
    let tracker = &Tracker::new(&control, "", None, 0);
    let (resolution, norm) = (DEFAULT_RESOLUTION, Norm::Absolute);
    let endgame =
        Endgame { tracker, tape, resolution, horizon: 0.0, care: 0, norm, may_be_singular: &|_| true, census };
    endgame.follow(starts.iter().map(|&x| Path::new(Wide::new(vec![x]), 1.0, 0.0, Wide::default())).collect())
}

fn roots_of_unity(count: u32) -> Vec<Complex64> {
    (0..count).map(|k| Complex64::cis(std::f64::consts::TAU * f64::from(k) / f64::from(count))).collect()
}

#[test]
fn a_multiple_root_has_its_limit_and_winding_number() {
    for count in [2, 3, 7] {
        let starts: Vec<Complex64> = roots_of_unity(count).iter().map(|root| root + 2.0).collect();
        // A path closes its cycle by itself where the others are not there.
        for starts in [&starts[..], &starts[..1]] {
            for PathResult { end, journey, .. } in follow(&format!("(x - 2)^{count} - t"), starts).results {
                let End::Singular(limit) = end else { panic!("{end:?}") };
                assert!((limit.x.leading()[0] - 2.0).norm() <= ZERO_MARGIN * limit.error[0] && limit.error[0] < 1e-8);
                assert_eq!(journey.winding_number, count);
            }
        }
    }
}

#[test]
fn a_diverging_path_has_its_valuation() {
    for PathResult { end, .. } in follow("t^3*x^2 - 1", &roots_of_unity(2)).results {
        assert!(matches!(end, End::Diverged(Divergence::Pole { valuation: -1.5 })), "{end:?}");
    }
}

#[test]
fn a_path_that_turns_late_is_not_taken_to_diverge() {
    let [result] = &follow("(t + 1e-11*(1 - t))*x - 1", &[Complex64::ONE]).results[..] else { panic!() };
    assert!((result.end.regular().unwrap().x.leading()[0] / 1e11 - 1.0).norm() < 1e-9);
}

#[test]
fn close_roots_are_not_taken_for_a_double_one() {
    let results = follow("x^2 - t - 1e-11*(1 - t)", &roots_of_unity(2)).results;
    assert!(
        results
            .iter()
            .all(|result| (result.end.regular().unwrap().x.leading()[0].norm_sqr() / 1e-11 - 1.0).abs() < 1e-4)
    );
}

#[test]
fn two_paths_on_one_course_are_noticed() {
    let batch = follow("t*x - 1", &[Complex64::ONE; 2]);
    assert_eq!(batch.met, [0]);
    assert!(matches!(batch.results[1].end, End::Failed(Failure::Jumped)));
}

#[test]
fn a_census_spares_the_circles_only_if_distinct_ends_meet_it() {
    let (row, starts) = ("(2*x - 1)*(t*x^39 - 1)", [vec![0.5.into()], roots_of_unity(39)].concat());
    let n_poles = |starts: &[Complex64], count: usize| {
        let results = follow_with(row, starts, Some(&|_| Some(count))).results;
        results.iter().filter(|result| matches!(result.end, End::Diverged(_))).count()
    };
    assert_eq!(n_poles(&starts, 1), 0);
    assert_eq!(n_poles(&starts, 2), 39);
    assert_eq!(n_poles(&[&starts[..], &starts[..1]].concat(), 2), 39);
}

#[test]
fn points_coincide_only_within_their_errors() {
    let point = |x: f64, error: f64| Estimate { x: Wide::new(vec![x.into()]), error: vec![error] };
    let points = [point(1e-30, 1e-45), point(1.0, 1e-9), point(2e-30, 1e-45), point(1.0 + 1e-9, 1e-9)];
    assert_eq!(coincidences(&points.each_ref(), 1.0), [0, 1, 2, 1]);
    assert_eq!(coincidences_within(&points.each_ref(), |k| k / 2, 1.0), [0, 1, 2, 3]);
}
