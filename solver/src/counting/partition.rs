//! The search for the partition of the unknowns with the lowest multihomogeneous Bézout number.

use dashu_int::UBig;
use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};
use rustc_hash::FxHashMap;

use super::Support;
use super::bezout::{n_states, tabulate};
use crate::{Control, Error};

/// A partition whose table would be longer than this is passed over, which keeps each trial to a few milliseconds.
const MAX_STATES: usize = 1 << 17;

/// The search from random partitions ends after this many that brought nothing better.
const MAX_FRUITLESS_STARTS: usize = 100;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Partition {
    /// The unknowns of each group in rising order, with the groups in the order of their first unknowns.
    pub groups: Vec<Vec<usize>>,
    /// The degree of each equation in each group.
    pub degrees: Vec<Vec<u32>>,
    /// The Bézout number, or `u128::MAX` if it is larger.
    pub bezout: u128,
    /// Whether every partition was tried.
    pub exhaustive: bool,
}

/// The best partition of the n unknowns of n supports that `effort` units of work find; a unit takes about a
/// nanosecond. All partitions are tried if the effort allows it. The result is never worse than a single group.
pub fn best_partition(supports: &[Support], effort: u64, control: &Control) -> Result<Partition, Error> {
    let n = supports.len();
    let mut search = Search {
        supports,
        control,
        effort_left: effort,
        known_degrees: FxHashMap::default(),
        degrees: Vec::new(),
        ways: Vec::new(),
        best: (f64::INFINITY, vec![0; n]),
    };
    search.trial(&vec![0; n]);
    let exhaustive = full_search_cost(supports) <= effort as f64;
    if exhaustive {
        search.effort_left = u64::MAX;
        search.try_all(&mut Vec::new(), 0);
    } else {
        search.try_promising();
    }
    control.check()?;

    let groups = groups_of(&search.best.1);
    let degrees = supports.iter().map(|support| groups.iter().map(|group| degree_in(support, group)).collect());
    let mut partition = Partition { degrees: degrees.collect(), groups, bezout: 0, exhaustive };
    partition.bezout = partition.choices().count();
    Ok(partition)
}

impl Partition {
    /// The Bézout number, however large.
    pub fn exact_bezout(&self) -> UBig {
        let sizes: Vec<_> = self.groups.iter().map(Vec::len).collect();
        let mut ways: Vec<UBig> = Vec::new();
        tabulate(&sizes, |row, group| self.degrees[row][group], |sum, ways, degree| sum + ways * degree, &mut ways);
        ways.pop().unwrap_or_default()
    }
}

/// Partitions are written as labels: unknowns with the same label, a number below n, form a group.
struct Search<'a> {
    supports: &'a [Support],
    control: &'a Control,
    effort_left: u64,
    /// For each group met so far, where its degree in each equation starts in `degrees`.
    known_degrees: FxHashMap<Vec<usize>, usize>,
    degrees: Vec<u32>,
    ways: Vec<f64>,
    best: (f64, Vec<usize>),
}

impl Search<'_> {
    /// Tries each way of going on from `labels`, which uses the labels below `n_groups`.
    fn try_all(&mut self, labels: &mut Vec<usize>, n_groups: usize) {
        if labels.len() == self.supports.len() {
            self.trial(labels);
        } else if !self.is_over() {
            for label in 0..=n_groups {
                labels.push(label);
                self.try_all(labels, n_groups.max(label + 1));
                labels.pop();
            }
        }
    }

    fn try_promising(&mut self) {
        let n = self.supports.len();
        let starts = [self.unknowns_that_never_meet(), self.unknowns_that_occur_alike(), vec![0; n], (0..n).collect()];
        let mut starts = starts.map(|labels| (self.trial(&labels), labels));
        starts.sort_by(|a, b| a.0.total_cmp(&b.0));
        for (bezout, labels) in starts {
            self.descend(labels, bezout);
        }
        let mut rng = ChaCha8Rng::seed_from_u64(0);
        let mut fruitless = 0;
        while fruitless < MAX_FRUITLESS_STARTS && !self.is_over() {
            let (before, n_groups) = (self.best.0, rng.random_range(2..=n.clamp(2, 6)).min(n));
            let labels: Vec<_> = (0..n).map(|_| rng.random_range(0..n_groups)).collect();
            let bezout = self.trial(&labels);
            self.descend(labels, bezout);
            fruitless = if self.best.0 < before { 0 } else { fruitless + 1 };
        }
    }

    /// Merges two groups or moves one unknown for as long as that lowers the Bézout number.
    fn descend(&mut self, mut labels: Vec<usize>, mut bezout: f64) {
        let n = labels.len();
        loop {
            let before = bezout;
            for (whole_group, unknown) in [true, false].into_iter().flat_map(|whole| (0..n).map(move |k| (whole, k))) {
                if self.is_over() {
                    return;
                }
                let groups = groups_of(&labels);
                if whole_group && groups.iter().all(|group| group[0] != unknown) {
                    continue;
                }
                let mut targets: Vec<_> = groups.iter().map(|group| labels[group[0]]).collect();
                let unused = (0..n).find(|label| !targets.contains(label));
                targets.extend(unused.filter(|_| !whole_group));
                let own = labels[unknown];
                let original = labels.clone();
                for target in targets.into_iter().filter(|&target| target != own) {
                    let moves = |k: usize| k == unknown || whole_group && original[k] == own;
                    let moved: Vec<_> = (0..n).map(|k| if moves(k) { target } else { original[k] }).collect();
                    let trial = self.trial(&moved);
                    if trial < bezout {
                        (bezout, labels) = (trial, moved);
                    }
                }
            }
            if bezout >= before {
                return;
            }
        }
    }

    /// A greedy colouring in which no term has two unknowns of one group. It finds multilinear structure.
    fn unknowns_that_never_meet(&self) -> Vec<usize> {
        let n = self.supports.len();
        let mut labels: Vec<usize> = Vec::new();
        for unknown in 0..n {
            let mut taken = vec![false; n];
            for point in self.points().filter(|point| point[unknown] > 0 && !self.control.is_cancelled()) {
                labels.iter().zip(point).for_each(|(&label, &exponent)| taken[label] |= exponent > 0);
            }
            labels.push(taken.iter().position(|&taken| !taken).unwrap_or(0));
        }
        labels
    }

    /// Groups the unknowns that have the same degree as each other in every equation.
    fn unknowns_that_occur_alike(&self) -> Vec<usize> {
        let mut first = FxHashMap::default();
        let degrees = |unknown| self.supports.iter().map(|support| degree_in(support, &[unknown])).collect::<Vec<_>>();
        (0..self.supports.len()).map(|unknown| *first.entry(degrees(unknown)).or_insert(unknown)).collect()
    }

    fn points(&self) -> impl Iterator<Item = &Vec<u32>> {
        self.supports.iter().flatten()
    }

    fn is_over(&self) -> bool {
        self.effort_left == 0 || self.control.is_cancelled()
    }

    /// The Bézout number of a partition, or infinity if it cannot be afforded.
    fn trial(&mut self, labels: &[usize]) -> f64 {
        let groups = groups_of(labels);
        let sizes: Vec<_> = groups.iter().map(Vec::len).collect();
        let states = n_states(&sizes);
        self.spend(overhead(labels.len()));
        if states > MAX_STATES || self.is_over() || (3 * states * sizes.len()) as u64 > self.effort_left {
            return f64::INFINITY;
        }
        self.spend(3 * states * sizes.len());
        let starts: Vec<_> = groups.into_iter().map(|group| self.place_of_degrees(group)).collect();
        let degree = |equation, group: usize| self.degrees[starts[group] + equation];
        tabulate(&sizes, degree, |sum, ways, degree| sum + ways * f64::from(degree), &mut self.ways);
        let bezout = self.ways[states - 1];
        if bezout < self.best.0 {
            self.best = (bezout, labels.to_vec());
        }
        bezout
    }

    fn place_of_degrees(&mut self, group: Vec<usize>) -> usize {
        if let Some(&start) = self.known_degrees.get(&group) {
            return start;
        }
        let start = self.degrees.len();
        self.degrees.extend(self.supports.iter().map(|support| degree_in(support, &group)));
        self.spend(self.supports.iter().map(Vec::len).sum::<usize>() * (group.len() + 1));
        self.known_degrees.insert(group, start);
        start
    }

    fn spend(&mut self, work: usize) {
        self.effort_left = self.effort_left.saturating_sub(work as u64);
    }
}

/// The work of a trial apart from its table.
fn overhead(n: usize) -> usize {
    200 + 50 * n
}

/// An estimate of the work of trying all partitions.
fn full_search_cost(supports: &[Support]) -> f64 {
    let n = supports.len();
    if n > 16 {
        return f64::INFINITY;
    }
    // Over all partitions of m unknowns: their number, their states, and their states times their groups. Each is a
    // sum over the size of the group that holds the last unknown.
    let mut totals = vec![[1.0, 1.0, 0.0]];
    for m in 1..=n {
        let (mut total, mut companions) = ([0.0; 3], 1.0);
        for size in 1..=m {
            let ([count, states, work], factor) = (totals[m - size], companions * (size + 1) as f64);
            total = [total[0] + companions * count, total[1] + factor * states, total[2] + factor * (work + states)];
            companions *= (m - size) as f64 / size as f64;
        }
        totals.push(total);
    }
    let n_points: usize = supports.iter().map(Vec::len).sum();
    totals[n][0] * overhead(n) as f64 + 3.0 * totals[n][2] + (n_points * (n / 2 + 1)) as f64 * f64::from(1 << n)
}

fn groups_of(labels: &[usize]) -> Vec<Vec<usize>> {
    let mut places = vec![usize::MAX; labels.len()];
    let mut groups = Vec::new();
    for (unknown, &label) in labels.iter().enumerate() {
        if places[label] == usize::MAX {
            places[label] = groups.len();
            groups.push(Vec::new());
        }
        groups[places[label]].push(unknown);
    }
    groups
}

fn degree_in(support: &Support, group: &[usize]) -> u32 {
    let degree = |point: &Vec<u32>| group.iter().fold(0u32, |sum, &unknown| sum.saturating_add(point[unknown]));
    support.iter().map(degree).max().unwrap_or(0)
}
