//! What is done with a witness set, on reduced and multiple components alike.

use std::sync::Arc;

use hsys_solver::algebra::{Formula, Number, System};
use hsys_solver::{
    CascadeOptions, Control, Membership, Method, Note, StartKind, WitnessOptions, cascade, decompose, member, refine,
    sample, witness, witness_of,
};

use crate::building::{equation, integer, minus, system, unknowns};

/// The cubic y = x³ to this power, and the line y = x + 1.
fn cubic_and_line(power: u32) -> Arc<System> {
    let [x, y] = &unknowns(2)[..] else { unreachable!() };
    let line = minus(y.clone(), Formula::sum([x.clone(), integer(1)]));
    system(2, [equation(Formula::product([minus(y.clone(), x.power(3)).power(power), line]))])
}

#[test]
fn monodromy_recovers_points_that_the_trace_test_misses() {
    for power in [1, 2] {
        let (control, options) = (Control::default(), CascadeOptions { top: None, start: None, recycle: true });
        let mut table = cascade(&cubic_and_line(power), options, &control).unwrap();
        let points = &mut table.levels[0].component_points;
        let on_cubic = points.iter().position(|point| (point.x[1] - point.x[0].powi(3)).norm() < 1e-6).unwrap();
        let lost = points.remove(on_cubic);
        let found = witness_of(&table, None, &control).unwrap();
        assert!(found.run.is_complete());
        assert_eq!(found.sets[0].points.len(), 4);
        assert!(found.sets[0].points.iter().any(|point| (point.x[0] - lost.x[0]).norm() < 1e-8));
    }
}

#[test]
fn a_set_that_fails_the_trace_test_is_not_confirmed() {
    let control = Control::default();
    let mut found = witness(&cubic_and_line(1), WitnessOptions::default(), &control).unwrap();
    let on_cubic =
        found.sets[0].points.iter().position(|point| (point.x[1] - point.x[0].powi(3)).norm() < 1e-6).unwrap();
    found.sets[0].points.remove(on_cubic);
    let parts = decompose(&found, &control).unwrap();
    assert!(!parts.run.is_complete() && parts.run.notes.contains(&Note::TraceTestFailed { dim: 1 }));
    let shapes: Vec<_> = parts.components.iter().map(|part| (part.set.points.len(), part.confirmed)).collect();
    assert_eq!(shapes, [(2, false), (1, true)]);
}

#[test]
fn a_multiple_component_is_sampled_refined_and_searched() {
    let control = Control::default();
    let parts =
        decompose(&witness(&cubic_and_line(3), WitnessOptions::default(), &control).unwrap(), &control).unwrap();
    let (run, cubic) = (&parts.run, &parts.components[0]);
    assert_eq!((cubic.set.points.len(), cubic.multiplicity), (3, 3));

    let is_member =
        |x: i64, y: i64| member(run, &cubic.set, &[x, y].map(Number::from_i64), &[0.0; 2], &control).unwrap();
    assert_eq!(
        [is_member(2, 8), is_member(0, 0), is_member(2, 3), is_member(2, 7)],
        [Membership::On, Membership::On, Membership::Off, Membership::Off]
    );

    let samples = sample(run, &cubic.set, 5, &control).unwrap();
    assert_eq!(samples.len(), 5);
    for set in samples {
        let refined = refine(run, &set.slices, false, &set.points, 300, &control).unwrap().remove(0).refined.unwrap();
        assert_eq!(refined.digits, 300);
        assert!((&refined.x[1] - &refined.x[0].pow(3)).log2_abs() < -980.0);
    }
}

#[test]
fn each_discarded_end_is_reported_with_its_component() {
    let [x, y] = &unknowns(2)[..] else { unreachable!() };
    let lines = Formula::product([x.clone(), minus(y.clone(), integer(1))]);
    let equations =
        [x, y].map(|unknown| equation(Formula::product([lines.clone(), minus(unknown.clone(), integer(5))])));
    let control = Control::default();
    let parts =
        decompose(&witness(&system(2, equations), WitnessOptions::default(), &control).unwrap(), &control).unwrap();
    assert!(!parts.discarded.is_empty());
    for (end, component) in &parts.discarded {
        let is_vertical = parts.components[*component].set.points[0].x[0].norm() == 0.0;
        assert!(if is_vertical { end.x[0] } else { end.x[1] - 1.0 }.norm() < 1e-7);
    }
}

#[test]
fn a_square_system_with_a_hypersurface_is_regenerated_to_the_same_components() {
    let [x, y, z] = &unknowns(3)[..] else { unreachable!() };
    let sphere = minus(Formula::sum([x.power(2), y.power(2), z.power(2)]), integer(5));
    let row = |own: &Formula| equation(Formula::product([sphere.clone(), minus(own.power(4), integer(2))]));
    let (f, control) = (system(3, [x, y, z].map(row)), Control::default());
    for (method, is_regenerated) in [(None, true), (Some(Method::Cascade), false)] {
        let found = witness(&f, WitnessOptions { method, ..WitnessOptions::default() }, &control).unwrap();
        assert!(found.run.is_complete());
        assert_eq!(found.run.start.unwrap().kind == StartKind::Regeneration, is_regenerated);
        assert_eq!(Vec::from_iter(found.sets.iter().map(|set| (set.dim, set.points.len()))), [(2, 2), (0, 64)]);
    }
}
