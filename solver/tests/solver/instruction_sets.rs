//! Every instruction set of this processor, on any number of threads, gives the bits that the portable one does.

use std::sync::Arc;

use hsys_solver::algebra::{Formula, Number, System};
use hsys_solver::{CascadeOptions, Control, InstructionSet, StartKind, cascade, decompose, witness_of};

use crate::building::{equation, integer, minus, system, unknowns};

fn check(system: &Arc<System>, start: StartKind, degrees: &[(usize, usize)]) {
    let run = |set: InstructionSet, threads: usize| {
        let control = Control { instruction_set: Some(set), ..Control::default() };
        rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap().install(|| {
            let table =
                cascade(system, CascadeOptions { top: None, start: Some(start), recycle: true }, &control).unwrap();
            let witness = witness_of(&table, None, &control).unwrap();
            assert!(witness.run.is_complete());
            assert_eq!(witness.sets.iter().map(|set| (set.dim, set.points.len())).collect::<Vec<_>>(), degrees);
            format!("{:?} {:?}", table.levels, decompose(&witness, &control).unwrap().components)
        })
    };
    let portable = run(InstructionSet::Portable, 1);
    for set in InstructionSet::available() {
        assert!(run(set, 1) == portable && run(set, 3) == portable, "{set:?} differs");
    }
}

fn cyclic(n: usize) -> Arc<System> {
    let x = unknowns(n);
    let product = |start: usize, length: usize| Formula::product((0..length).map(|k| x[(start + k) % n].clone()));
    let sums = (1..n).map(|length| Formula::sum((0..n).map(|start| product(start, length))));
    system(n, sums.chain([minus(product(0, n), integer(1))]).map(equation))
}

#[test]
fn on_each_start_system() {
    for start in [StartKind::TotalDegree, StartKind::Multihomogeneous, StartKind::Polyhedral] {
        check(&cyclic(4), start, &[(1, 4)]);
    }
    check(&cyclic(5), StartKind::Polyhedral, &[(0, 70)]);
}

#[test]
fn on_a_multiple_component() {
    let [x, y] = &unknowns(2)[..] else { unreachable!() };
    let circle = minus(Formula::sum([x.power(2), y.power(2)]), integer(1)).power(2);
    let equations =
        [x, y].map(|unknown| equation(Formula::product([circle.clone(), minus(unknown.clone(), integer(3))])));
    check(&system(2, equations), StartKind::TotalDegree, &[(1, 2), (0, 1)]);
}

#[test]
fn in_each_precision() {
    let x = &unknowns(1)[0];
    for digits in [9, 20, 40] {
        let gap = Number::from_i64(10).pow(digits).inverse().unwrap();
        let factors =
            (0..2).map(|k| minus(x.clone(), Formula::constant(Number::from_i64(3) + &gap * &Number::from_i64(k))));
        let expanded = Formula::from_polynomial(&equation(Formula::product(factors)).expansion);
        check(&system(1, [equation(expanded)]), StartKind::TotalDegree, &[(0, 2)]);
    }
}
