//! Known root counts, and seeded comparisons with brute force.

use std::collections::HashSet;
use std::f64::consts::TAU;
use std::sync::Arc;
use std::sync::atomic::Ordering;

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use super::*;
use crate::{Control, Error};

/// Each equation is a list of terms such as `x0 x0 x2`, written "002", with "-" for the constant.
fn supports(n: usize, equations: &[&str]) -> Vec<Support> {
    let point = |term: &str| (0..n).map(|k| term.matches(&k.to_string()).count() as u32).collect();
    equations.iter().map(|equation| equation.split(' ').map(point).collect()).collect()
}

fn cyclic(n: usize) -> Vec<Support> {
    let term = |start: usize, length| (0..n).map(|k| u32::from((k + n - start) % n < length)).collect();
    let mut system: Vec<Support> = (1..n).map(|length| (0..n).map(|start| term(start, length)).collect()).collect();
    system.push(vec![vec![1; n], vec![0; n]]);
    system
}

/// The first n − 1 cyclic equations with the first unknown set to 1.
fn reduced_cyclic(n: usize) -> Vec<Support> {
    cyclic(n)[..n - 1].iter().map(|support| support.iter().map(|point| point[1..].to_vec()).collect()).collect()
}

fn embedded(system: &[Support], k: usize) -> Vec<Support> {
    let n = system.len();
    let unit = |unknown| (0..n + k).map(|j| u32::from(j == unknown)).collect::<Vec<_>>();
    let widen = |point: &Vec<u32>| [point.clone(), vec![0; k]].concat();
    let equations = system.iter().map(|support| support.iter().map(widen).chain((n..n + k).map(unit)).collect());
    let slices = (n..n + k).map(|slack| (0..n).chain([slack, n + k]).map(unit).collect());
    equations.chain(slices).collect()
}

fn with_constants(system: &[Support], constants: &[bool]) -> Vec<Support> {
    let extend = |(support, &add): (&Support, &bool)| {
        support.iter().cloned().chain(add.then(|| vec![0; system.len()])).collect()
    };
    system.iter().zip(constants).map(extend).collect()
}

fn volume(system: &[Support]) -> u128 {
    mixed_volume(system, u64::MAX, &Control::default()).unwrap().unwrap()
}

fn cells(system: &[Support], seed: u64) -> Subdivision {
    mixed_cells(system, seed, u64::MAX, &Control::default()).unwrap().unwrap()
}

/// The paths of the polyhedral homotopy when the first `n_nonzero` unknowns cannot vanish.
fn paths(system: &[Support], n_nonzero: usize) -> u128 {
    let nonzero: Vec<_> = (0..system.len()).map(|unknown| unknown < n_nonzero).collect();
    volume(&with_constants(system, &stable_constants(system, &nonzero)))
}

fn random_system(rng: &mut ChaCha8Rng, max_unknowns: usize, max_exponent: u32) -> Vec<Support> {
    let (n, density) = (rng.random_range(1..=max_unknowns), rng.random_range(0.3..1.0));
    let mut support = || {
        let n_terms = rng.random_range(2..=6);
        let mut exponent = || if rng.random_bool(density) { rng.random_range(0..=max_exponent) } else { 0 };
        let mut points: Support = (0..n_terms).map(|_| (0..n).map(|_| exponent()).collect()).collect();
        points.sort();
        points.dedup();
        points
    };
    (0..n).map(|_| support()).collect()
}

fn determinant(rows: &[Vec<i128>]) -> i128 {
    let Some((first, rest)) = rows.split_first() else { return 1 };
    let minor =
        |column: usize| rest.iter().map(|row| [&row[..column], &row[column + 1..]].concat()).collect::<Vec<_>>();
    first.iter().enumerate().map(|(column, entry)| [1, -1][column % 2] * entry * determinant(&minor(column))).sum()
}

/// The edges and volumes of the mixed cells, from trying every choice of edges with Cramer's rule.
fn brute_force(system: &[Support], lifting: &[Vec<i64>]) -> Vec<(Vec<[usize; 2]>, u64)> {
    let mut choices = vec![Vec::new()];
    for support in system {
        let edges = || (0..support.len()).flat_map(|a| (a + 1..support.len()).map(move |b| [a, b]));
        choices = choices.iter().flat_map(|chosen| edges().map(move |edge| [chosen, &[edge][..]].concat())).collect();
    }
    let n = system.len();
    let lifted = |k: usize, a: usize, b: usize| -> Vec<i128> {
        let differences = (0..n).map(|j| i128::from(system[k][b][j]) - i128::from(system[k][a][j]));
        differences.chain([i128::from(lifting[k][b] - lifting[k][a])]).collect()
    };
    let as_cell = |edges: Vec<[usize; 2]>| {
        let rows: Vec<_> = edges.iter().enumerate().map(|(k, &[a, b])| lifted(k, a, b)).collect();
        let volume = determinant(&rows.iter().map(|row| row[..n].to_vec()).collect::<Vec<_>>());
        let is_above = |k: usize, point| {
            determinant(&[&rows[..], &[lifted(k, edges[k][0], point)]].concat()).signum() == volume.signum()
        };
        let is_lower = (0..n).all(|k| (0..system[k].len()).all(|p| edges[k].contains(&p) || is_above(k, p)));
        (volume != 0 && is_lower).then_some((edges, volume.unsigned_abs() as u64))
    };
    choices.into_iter().filter_map(as_cell).collect()
}

#[test]
fn cyclic_systems_have_their_known_mixed_volumes() {
    for (n, expected) in [(2, 2), (3, 6), (4, 16), (5, 70), (6, 156), (7, 924), (8, 2560), (9, 11016), (10, 35940)] {
        assert_eq!(volume(&cyclic(n)), expected, "cyclic-{n}");
    }
}

#[test]
fn embeddings_need_as_many_paths_as_in_the_paper() {
    let worked_example = supports(2, &["001", "0011 000"]);
    assert_eq!(volume(&worked_example), 0);
    assert_eq!(paths(&embedded(&worked_example, 1), 0), 7);
    assert_eq!(paths(&embedded(&reduced_cyclic(8), 1), 7), 775);
    assert_eq!(paths(&embedded(&reduced_cyclic(9), 2), 8), 4044);
    assert_eq!(paths(&embedded(&cyclic(8), 1), 0), 4176);
}

#[test]
fn cells_are_those_that_brute_force_finds() {
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    for seed in 0..600 {
        // Large exponents make the bounds on rounding errors too wide, so these cases go through integer arithmetic.
        let (max_unknowns, max_exponent) = [(4, 1), (4, 2), (3, 5), (3, 20_000), (2, 4_000_000)][seed as usize % 5];
        let system = random_system(&mut rng, max_unknowns, max_exponent);
        let found = cells(&system, seed);
        let edges: Vec<_> = found.cells.iter().map(|cell| (cell.edges.clone(), cell.volume)).collect();
        assert_eq!(edges, brute_force(&system, &found.lifting), "{system:?}");
        assert_eq!(found.volume(), volume(&system));
    }
}

#[test]
fn normals_pick_out_their_edges() {
    let system = embedded(&cyclic(6), 1);
    let found = cells(&system, 3);
    for cell in &found.cells {
        for ((support, lifts), &[a, b]) in system.iter().zip(&found.lifting).zip(&cell.edges) {
            let value = |p: usize| {
                support[p].iter().zip(&cell.normal).map(|(&e, x)| f64::from(e) * x).sum::<f64>() + lifts[p] as f64
            };
            assert!((value(a) - value(b)).abs() < 1.0);
            assert!((0..support.len()).all(|p| p == a || p == b || value(p) > value(a) + 1.0));
        }
    }
}

#[test]
fn cells_and_budget_do_not_depend_on_threads() {
    let system = cyclic(8);
    let run = |threads, budget| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| mixed_cells(&system, 5, budget, &Control::default()).unwrap())
    };
    let (mut too_little, mut enough) = (0, 1 << 28);
    while enough - too_little > 1 {
        let middle = (too_little + enough) / 2;
        *(if run(1, middle).is_some() { &mut enough } else { &mut too_little }) = middle;
    }
    assert_eq!(run(1, enough).unwrap().volume(), 2560);
    assert_eq!(run(4, enough), run(1, enough));
    assert_eq!(run(4, too_little), None);
}

#[test]
fn a_search_stops_when_cancelled() {
    let mut control = Control::default();
    let cancel = control.cancel.clone();
    control.progress = Some(Arc::new(move |_| cancel.store(true, Ordering::Relaxed)));
    assert_eq!(mixed_volume(&cyclic(16), u64::MAX, &control), Err(Error::Interrupted));
}

#[test]
fn degenerate_supports_have_no_cells() {
    assert_eq!(volume(&[vec![], vec![vec![0, 1], vec![1, 0]]]), 0);
    assert_eq!(volume(&supports(2, &["-", "0 1 -"])), 0);
    assert_eq!(volume(&supports(2, &["0 -", "00 -"])), 0);
    assert_eq!(volume(&supports(2, &["01 -", "0011 01 -"])), 0);
}

#[test]
fn volumes_beyond_exact_arithmetic_are_refused() {
    let power = |k| vec![vec![0; 4], (0..4).map(|j| if j == k { 1_000_000 } else { 0 }).collect()];
    let system: Vec<_> = (0..4).map(power).collect();
    assert!(matches!(mixed_volume(&system, u64::MAX, &Control::default()), Err(Error::Refused(_))));
}

#[test]
fn binomial_roots_are_distinct_solutions() {
    let mut rng = ChaCha8Rng::seed_from_u64(2);
    for seed in 0..60 {
        let system = random_system(&mut rng, 5, 4);
        let angles: Vec<f64> = system.iter().map(|_| rng.random_range(-10.0..10.0)).collect();
        for cell in cells(&system, seed).cells {
            let roots = cell.binomial_roots(&system, &angles).unwrap();
            let mut seen = HashSet::new();
            for root in (0..cell.volume).map(|index| roots.angles(index)) {
                for ((support, &[a, b]), angle) in system.iter().zip(&cell.edges).zip(&angles) {
                    let argument = |p: usize| support[p].iter().zip(&root).map(|(&e, x)| f64::from(e) * x).sum::<f64>();
                    let turns = (argument(b) - argument(a) - angle) / TAU;
                    assert!((turns - turns.round()).abs() < 1e-14);
                }
                assert!(seen.insert(root.iter().map(|angle| (angle * 1e6).round() as i64).collect::<Vec<_>>()));
            }
        }
    }
}

/// Whether a generic system has an isolated root outside the torus, from trying every set of zero unknowns.
fn has_root_outside_torus(system: &[Support]) -> bool {
    let n = system.len();
    let restrict = |zero: usize| -> Vec<Support> {
        let kept = |point: &Vec<u32>| (0..n).filter(|k| zero >> k & 1 == 0).map(|k| point[k]).collect();
        let survives = |point: &&Vec<u32>| (0..n).all(|k| zero >> k & 1 == 0 || point[k] == 0);
        let restricted = system.iter().map(|support| support.iter().filter(survives).map(kept).collect::<Support>());
        restricted.filter(|support| !support.is_empty()).collect()
    };
    let excess = |zero: usize| (restrict(zero).len() + zero.count_ones() as usize).cmp(&n);
    let is_isolated = |zero: usize| (0..zero).all(|part| part & !zero != 0 || excess(part).is_ge());
    (1..1 << n).any(|zero| excess(zero).is_eq() && is_isolated(zero) && volume(&restrict(zero)) > 0)
}

#[test]
fn added_constants_leave_no_isolated_root_outside_the_torus() {
    let mut rng = ChaCha8Rng::seed_from_u64(3);
    let mut n_changed = 0;
    for _ in 0..1000 {
        let system = random_system(&mut rng, 6, 2);
        let constants = stable_constants(&system, &vec![false; system.len()]);
        assert!(!has_root_outside_torus(&with_constants(&system, &constants)), "{system:?}");
        n_changed += usize::from(constants.contains(&true));
    }
    assert!((100..900).contains(&n_changed), "{n_changed}");
}

#[test]
fn constants_are_added_only_where_roots_need_them() {
    assert_eq!(stable_constants(&cyclic(7), &[false; 7]), [false; 7]);
    let through_origin = supports(2, &["00 1", "11 0"]);
    assert_eq!((volume(&through_origin), paths(&through_origin, 0), paths(&through_origin, 1)), (3, 4, 3));
    assert_eq!(stable_constants(&through_origin, &[false; 2]), [true, false]);
}

#[test]
fn subspaces_with_too_few_equations_are_found() {
    let worked_example = supports(2, &["001", "0011 000"]);
    assert_eq!(
        vanishing_subspace(&worked_example, &[false; 2]),
        Some(Subspace { zero: vec![0], surviving: 0, dim: 1 })
    );
    assert_eq!(vanishing_subspace(&worked_example, &[true, false]), None);
    assert!(vanishing_subspace(&reduced_cyclic(8), &[false; 7]).is_some());
    assert_eq!(vanishing_subspace(&cyclic(7), &[false; 7]), None);
    assert_eq!(vanishing_subspace(&supports(3, &["0 1 2 -"]), &[false; 3]).map(|subspace| subspace.dim), Some(2));
}

#[test]
fn an_eigenvalue_problem_gets_two_groups() {
    // The unknown 9 is the eigenvalue.
    let rows: Vec<_> = (0..9).map(|k| format!("0 1 2 3 4 5 6 7 8 {k}9")).collect();
    let equations: Vec<_> = rows.iter().map(String::as_str).chain(["0 1 2 3 4 5 6 7 8 -"]).collect();
    for (effort, exhaustive) in [(100_000, false), (2_000_000_000, true)] {
        let best = best_partition(&supports(10, &equations), effort, &Control::default()).unwrap();
        assert_eq!((best.bezout, best.exhaustive), (9, exhaustive));
        assert_eq!(best.groups, [(0..9).collect(), vec![9]]);
    }
}

#[test]
fn start_solutions_are_numbered_without_gaps_or_repeats() {
    let mut rng = ChaCha8Rng::seed_from_u64(4);
    for _ in 0..100 {
        let system = random_system(&mut rng, 5, 2);
        let best = best_partition(&system, u64::MAX, &Control::default()).unwrap();
        let total_degree = best_partition(&system, 0, &Control::default()).unwrap().bezout;
        assert!((volume(&system)..=total_degree).contains(&best.bezout));
        assert_eq!(best.exact_bezout(), best.bezout.into());
        let choices = best.choices();
        let mut seen = HashSet::new();
        for factors in (0..best.bezout).map(|index| choices.get(index)) {
            assert!(factors.iter().zip(&best.degrees).all(|(chosen, degrees)| chosen.factor < degrees[chosen.group]));
            for (group, unknowns) in best.groups.iter().enumerate() {
                assert_eq!(factors.iter().filter(|chosen| chosen.group == group).count(), unknowns.len());
            }
            assert!(seen.insert(factors.iter().map(|chosen| (chosen.group, chosen.factor)).collect::<Vec<_>>()));
        }
    }
}

#[test]
fn a_bound_is_true_and_a_sample_refuses_only_what_is_far_above_the_limit() {
    let control = Control::default();
    let known = [(cyclic(9), 11_016), (cyclic(12), 500_352), (cyclic(13), 2_704_156), (embedded(&cyclic(8), 1), 4176)];
    for (system, volume) in known {
        assert!((1..=volume).contains(&cells::lower_bound(&system, &control).unwrap()));
        assert_eq!(cells::is_far_above(&system, volume, &control), Ok(false));
        assert_eq!(cells::is_far_above(&system, volume / 50, &control), Ok(true));
    }
    assert_eq!(cells::lower_bound(&supports(2, &["000 -", "0 11111 1"]), &control), Ok(15));
    assert_eq!(cells::lower_bound(&supports(2, &["01 -", "0011 01 -"]), &control), Ok(0));
}
