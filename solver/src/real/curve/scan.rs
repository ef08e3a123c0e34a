//! Carries a fibre along the real line to infinity, and finds each point where sheets meet.
//!
//! An ordinary step stays well inside the disc in which no sheets meet, so nothing is passed. Where one cluster of
//! critical values stands out ahead, the scan closes in on it by large factors. If it comes apart, ordinary steps go on
//! from there. If it stays one at a depth that the coefficients cannot reach, it is a vertex, and is passed on a half circle.

use super::cover::{Cover, Position, Route, SLIGHT_BULGE};
use super::depth::{DEPTH_OF_512_BITS, Depth};
use super::fibre::{Cluster, Fibre, Pair, SHARPNESS, Sheet};
use super::infinity::{far_level, open_at_infinity};
use crate::arithmetic::{Cx, Real, Wide};
use crate::endgame::Estimate;
use crate::{Note, Progress};

/// A step covers this share of the radius, and is at most the second number times the step before.
const STEP: (f64, f64) = (0.4, 3.0);

/// After a step, each gap has to be within this share of what its series foretold.
const FORETOLD: f64 = 0.03;

/// A step is halved this often before the scan is given up.
const HALVINGS: u8 = 6;

/// A cluster ahead is closed in on if its misfit is below this. Then no other root is within three times its distance.
const ALONE: f64 = 3e-3;

/// A leap changes the distance to a cluster by a factor between these, or by their reciprocals.
const LEAPS: (f64, f64) = (1e-6, 0.3);

/// Every vertex is approached by this factor at least. That leaves 12 digits of its coordinates.
const APPROACH: f64 = 1e-6;

/// A level is known within about this factor.
const LEVEL_NOISE: f64 = 30.0;

/// No term may grow beyond the first number, nor by more than the second in one leap.
const RANGE: (f64, f64) = (1e220, 1e60);

/// What a sheet meets, in order.
#[derive(Clone)]
pub enum Event {
    /// Where it is, if it is real.
    Station(Option<Estimate>),
    /// A place among the vertices.
    Vertex(usize),
}

pub struct Vertex {
    pub point: Estimate,
    pub is_singular: bool,
}

pub struct Scan<'a> {
    cover: &'a Cover<'a>,
    pub vertices: Vec<Vertex>,
    /// For each sheet, in the present direction.
    events: Vec<Vec<Event>>,
    pub doubts: Vec<Note>,
    wanted: Depth,
    /// For a plane curve, the exact number of the discriminant's roots, and of those with each multiplicity from 1 that
    /// have not been passed.
    roots: Option<(usize, Vec<usize>)>,
    n_stations: usize,
}

/// Why a leap has failed.
enum Miss {
    /// The sheets did not arrive.
    Lost,
    /// They did, and the cluster is another from there.
    Parted,
}

enum Approach {
    /// The deepest fibre, its cluster, and the factor by which that has come nearer.
    Meets(Box<Fibre>, Cluster, f64),
    /// The fibres on the way to where the cluster came apart.
    Parts(Vec<Fibre>),
}

impl<'a> Scan<'a> {
    pub fn new(cover: &'a Cover<'a>) -> Self {
        let wanted = Depth::of(cover.model);
        let roots = cover.model.discriminant_roots(cover.sheets.len());
        let roots = roots.map(|counts| (counts.iter().zip(1..).map(|(count, each)| count * each).sum(), counts));
        Self { cover, vertices: Vec::new(), events: Vec::new(), doubts: Vec::new(), wanted, roots, n_stations: 0 }
    }

    /// The events of each sheet, from this fibre on in the direction of its unit.
    pub fn run(&mut self, mut fibre: Fibre) -> Vec<Vec<Event>> {
        let degree = fibre.sheets.len();
        // Each root of the discriminant takes a few dozen stations, even where it lies in a nest of clusters.
        let most = self.n_stations + 2000 + 200 * degree * degree;
        self.events = vec![Vec::new(); degree];
        self.record(&fibre);
        loop {
            let next = (self.n_stations < most && !self.cover.control.is_cancelled()).then(|| self.advance(&fibre));
            let Some(next) = next.flatten() else {
                // The scan can go no further, but may have looked as far as the coefficients ask.
                if !self.is_last(&fibre, |level| self.is_deep_enough(level)) {
                    self.doubts.push(Note::RealUndecided);
                }
                break;
            };
            fibre = next;
            self.record(&fibre);
            let is_in_reach = !self.cover.model.fineness.is_out_of_reach;
            if self.is_last(&fibre, |level| is_in_reach && level <= self.wanted.far_level) {
                break;
            }
        }
        std::mem::take(&mut self.events)
    }

    /// Whether no sheets meet at a real point further out. Without an exact count, those that share a real direction
    /// are taken to stay apart from a level that `is_deep`.
    fn is_last(&self, fibre: &Fibre, is_deep: impl Fn(f64) -> bool) -> bool {
        let Some(open) = open_at_infinity(fibre) else { return false };
        let Some((total, _)) = self.roots else {
            return open.into_iter().all(|pair| is_deep(far_level(fibre, pair)) || fibre.is_blurred(pair));
        };
        let has_all = |own: Cluster| own.multiplicity == total && own.place.re < 0.0;
        open.is_empty() || total == 0 || fibre.cluster().is_some_and(has_all)
    }

    /// False if an exact count shows that this cluster is not one root.
    fn may_be_one_root(&self, cluster: Cluster) -> bool {
        self.roots.as_ref().is_none_or(|(_, left)| left.get(cluster.multiplicity - 1).is_some_and(|&count| count > 0))
    }

    fn is_deep_enough(&self, level: f64) -> bool {
        level <= self.cover.model.fineness.resolution && !self.cover.model.fineness.is_out_of_reach
    }

    fn record(&mut self, fibre: &Fibre) {
        for (k, events) in self.events.iter_mut().enumerate() {
            events.push(Event::Station(fibre.is_real(k).then(|| fibre.estimate(k))));
        }
        if fibre.pairs.iter().any(|pair| fibre.is_blurred(pair) && pair.sheets.iter().any(|&k| fibre.is_real(k))) {
            self.doubts.push(Note::RealFragile);
        }
        self.n_stations += 1;
        self.cover.control.report(Progress {
            phase: "scanning",
            level: Some(1),
            done: self.n_stations as u64,
            total: 0,
        });
    }

    fn advance(&mut self, fibre: &Fibre) -> Option<Fibre> {
        if fibre.magnitude() > RANGE.0 {
            return None;
        }
        let is_ahead =
            |own: &Cluster| own.misfit * own.multiplicity as f64 <= ALONE && own.place.im.abs() <= ALONE * own.place.re;
        match fibre.cluster() {
            Some(cluster) if is_ahead(&cluster) => match self.approach(fibre, cluster) {
                Approach::Meets(deep, seen, nearer) => self.pass(fibre, &deep, seen, nearer),
                Approach::Parts(mut way) => {
                    let last = way.pop();
                    way.iter().for_each(|station| self.record(station));
                    last.or_else(|| self.step(fibre))
                }
            },
            Some(cluster) if cluster.place.re < 0.0 => self.leave(fibre, cluster).or_else(|| self.step(fibre)),
            _ => self.step(fibre),
        }
    }

    fn step(&self, fibre: &Fibre) -> Option<Fibre> {
        (0..HALVINGS).find_map(|halvings| {
            let step = (STEP.0 * fibre.radius()).min(STEP.1) / f64::from(1 << halvings);
            let route = Route::between(fibre.at, ahead(fibre, step), SLIGHT_BULGE);
            let next = fibre.moved(self.cover, route, step * fibre.unit, &[], halvings.min(2))?;
            let is_foretold =
                |(old, new): (&Pair, &Pair)| (new.ratio_to(old) / old.predicted(step) - 1.0).norm() <= FORETOLD;
            fibre.pairs.iter().zip(&next.pairs).all(is_foretold).then_some(next)
        })
    }

    /// Multiplies the distance to a cluster by a factor. Nothing has been passed if the cluster is the same from there.
    fn leap(&self, fibre: &Fibre, cluster: Cluster, factor: f64) -> Result<(Fibre, Cluster), Miss> {
        let (place, centre) = (cluster.place.re, ahead(fibre, cluster.place.re));
        let unit = (place.abs() * factor) * fibre.unit;
        let route = match factor < 1.0 {
            true => Route::between(fibre.at, centre.minus(Position::of(unit)), SLIGHT_BULGE),
            false => Route::away(fibre.at, centre, factor),
        };
        let worsening: Vec<f64> =
            steepness(fibre, cluster).iter().map(|&power| factor.min(factor.recip()).powf(power)).collect();
        let mut next = fibre.moved(self.cover, route, unit, &worsening, 0).ok_or(Miss::Lost)?;
        let power = |(old, new): (f64, f64)| (LEVEL_NOISE * old / new).ln().max(0.0) / factor.ln().abs();
        next.steepness = fibre.levels().into_iter().zip(next.levels()).map(power).collect();
        let is_same =
            |seen: &Cluster| seen.multiplicity == cluster.multiplicity && (seen.place - place.signum()).norm() < 0.2;
        let seen = next.cluster().filter(is_same).ok_or(Miss::Parted)?;
        // Two sheets that have changed places show in the sign of their gap.
        let keeps_order = fibre.pairs.iter().zip(&next.pairs).all(|(old, new)| new.ratio_to(old).re > 0.0);
        keeps_order.then_some((next, seen)).ok_or(Miss::Parted)
    }

    /// The longest leap that succeeds, with its factor. Each that fails is followed by one of half its logarithm.
    fn longest_leap(&self, fibre: &Fibre, cluster: Cluster, mut factor: f64) -> Result<(Fibre, Cluster, f64), Miss> {
        let mut last = Miss::Parted;
        while factor.min(factor.recip()) <= LEAPS.1 && !self.cover.control.is_cancelled() {
            match self.leap(fibre, cluster, factor) {
                Ok((next, seen)) => return Ok((next, seen, factor)),
                Err(miss) => last = miss,
            }
            factor = factor.sqrt();
        }
        Err(last)
    }

    /// The factor at which the first sheet runs out of digits.
    fn last_factor(fibre: &Fibre, cluster: Cluster) -> f64 {
        let powers = steepness(fibre, cluster);
        let limit = |pair: &Pair| {
            (DEPTH_OF_512_BITS / fibre.level(pair)).powf(powers[pair.sheets[0]].max(powers[pair.sheets[1]]).recip())
        };
        fibre.pairs.iter().map(limit).fold(0.0, f64::max)
    }

    fn leave(&self, fibre: &Fibre, cluster: Cluster) -> Option<Fibre> {
        let degree = self.cover.model.degrees().into_iter().max().unwrap_or(1);
        let most = LEAPS.0.max(Self::last_factor(fibre, cluster)).recip().min(RANGE.1.powf(1.0 / f64::from(degree)));
        let is_behind = cluster.place.im.abs() < -cluster.place.re;
        let enough = 1.0 / (LEAPS.1 * LEAPS.1 * (self.wanted.far_level * fibre.at.plain().abs()).min(1.0));
        let factor = (0.15 * cluster.clearance).min(most).min(if self.roots.is_some() { most } else { enough });
        (is_behind && factor > 1.0)
            .then(|| self.longest_leap(fibre, cluster, factor).ok())
            .flatten()
            .map(|(next, ..)| next)
    }

    fn approach(&mut self, start: &Fibre, mut cluster: Cluster) -> Approach {
        let (mut way, mut nearer): (Vec<Fibre>, f64) = (Vec::new(), 1.0);
        loop {
            let fibre = way.last().unwrap_or(start);
            let (is_turn, distance) = (cluster.multiplicity == 1, (cluster.place.re * fibre.unit).abs());
            let level = meeting(fibre, cluster).map(|pair| fibre.level(pair)).fold(1.0, f64::min);
            let power = steepness(fibre, cluster).into_iter().fold(1.0, f64::max);
            // A simple root cannot come apart.
            let deeper = if is_turn {
                1.0
            } else if !self.may_be_one_root(cluster) {
                LEAPS.0
            } else {
                (self.wanted.level / level).powf(power.recip()).min(self.wanted.distance / distance)
            };
            let wanted = deeper.min(APPROACH / nearer);
            let is_blurred = meeting(fibre, cluster).any(|pair| fibre.is_blurred(pair));
            let last = Self::last_factor(fibre, cluster);
            let is_enough = is_turn
                || (self.is_deep_enough(level) && distance <= 10.0 * self.cover.model.fineness.resolution.sqrt());
            let leap = if is_blurred || wanted >= 1.0 || last > LEAPS.1 {
                Err(Miss::Lost)
            } else {
                let trusted = 10.0 * (cluster.misfit + (cluster.place.im / cluster.place.re).abs());
                // Rounding can take a critical value off the real line, so the scan must not come nearer than that.
                let blur =
                    |pair: &Pair| pair.sheets.iter().map(|&k| fibre.sheets[k].blur).sum::<f64>() / pair.gap.l1_norm();
                let unblurred =
                    meeting(fibre, cluster).map(|pair| 0.3 * blur(pair).powf(power.recip())).fold(0.0, f64::max);
                let aim = (0.5 * wanted).max(unblurred).min(LEAPS.1);
                self.longest_leap(fibre, cluster, aim.max(trusted).max(last).max(LEAPS.0))
            };
            match leap {
                Ok((next, seen, factor)) => {
                    way.push(next);
                    (cluster, nearer) = (seen, nearer * factor);
                }
                Err(Miss::Parted) => return Approach::Parts(way),
                Err(Miss::Lost) => {
                    match is_blurred {
                        true => self.doubts.extend((!is_turn).then_some(Note::RealFragile)),
                        false => self.doubts.extend((!is_enough).then_some(Note::RealUndecided)),
                    }
                    return Approach::Meets(Box::new(way.pop().unwrap_or_else(|| start.clone())), cluster, nearer);
                }
            }
        }
    }

    /// Enters a vertex, and goes round it from the fibre at which its approach began.
    fn pass(&mut self, fibre: &Fibre, deep: &Fibre, cluster: Cluster, nearer: f64) -> Option<Fibre> {
        let mut meets = vec![false; fibre.sheets.len()];
        meeting(deep, cluster).flat_map(|pair| pair.sheets).for_each(|k| meets[k] = true);
        let sheets: Vec<usize> = (0..meets.len()).filter(|&k| meets[k]).collect();
        // A generic function has one critical point in a fibre, and that accounts for the whole root.
        let total: f64 = meeting(deep, cluster).map(|pair| 2.0 * pair.exponent(cluster.place)).sum();
        let is_one_point = 2 * meeting(deep, cluster).count() + sheets.len() == sheets.len().pow(2);
        if !is_one_point || !self.may_be_one_root(cluster) || (total - cluster.multiplicity as f64).abs() > 0.4 {
            return None;
        }
        let centre = ahead(deep, cluster.place.re);
        let unit = 0.5 * centre.minus(fibre.at).plain();
        let route = Route::between(fibre.at, centre.plus(Position::of(unit)), 2.0);
        let worsening: Vec<f64> = steepness(deep, cluster).iter().map(|&power| 0.3f64.powf(power)).collect();
        let keeps_order = |next: &Fibre| {
            let passing =
                fibre.pairs.iter().zip(&next.pairs).filter(|(pair, _)| pair.sheets.iter().all(|&k| !meets[k]));
            passing.into_iter().all(|(old, new)| new.ratio_to(old).re > 0.0)
        };
        let next =
            (1..=2).find_map(|care| fibre.moved(self.cover, route, unit, &worsening, care).filter(keeps_order))?;
        self.roots.iter_mut().for_each(|(_, left)| left[cluster.multiplicity - 1] -= 1);
        sheets.iter().for_each(|&k| self.events[k].push(Event::Vertex(self.vertices.len())));
        self.vertices
            .push(Vertex { point: limit(deep, &sheets, cluster, nearer), is_singular: cluster.multiplicity > 1 });
        Some(next)
    }
}

fn ahead(fibre: &Fibre, units: f64) -> Position {
    fibre.at.plus_product(Position::of(units), Position::of(fibre.unit))
}

/// The pairs that meet at a cluster. A root of multiplicity m has no cycle of more than m + 1 sheets.
fn meeting(fibre: &Fibre, cluster: Cluster) -> impl Iterator<Item = &Pair> {
    let least = 0.6 / fibre.sheets.len().min(cluster.multiplicity + 1) as f64;
    fibre.pairs.iter().filter(move |pair| pair.exponent(cluster.place) >= least)
}

/// For each sheet, the power of a leap's factor by which its level falls. In the plane its condition goes as one over
/// the product of its gaps, which on the way out count relative to the size of the sheets. In space it can be far better,
/// which the last leap shows.
fn steepness(fibre: &Fibre, cluster: Cluster) -> Vec<f64> {
    let mut powers = vec![(0.0, 0f64); fibre.sheets.len()];
    let growth = fibre.pairs.iter().map(|pair| pair.exponent(cluster.place)).fold(0.0, f64::max).min(1.0);
    let is_far = fibre.at.plain().abs() < 2.0 * (cluster.place.re * fibre.unit).abs();
    for pair in &fibre.pairs {
        let exponent = pair.exponent(cluster.place);
        let power = match cluster.place.re > 0.0 {
            true => exponent,
            false if is_far => growth.max(exponent) - exponent,
            false => 0.0,
        };
        pair.sheets.iter().for_each(|&k| powers[k] = (powers[k].0 + power.max(0.0), powers[k].1.max(power)));
    }
    let seen = |k: usize| fibre.steepness.get(k).copied().unwrap_or(f64::INFINITY);
    powers.into_iter().enumerate().map(|(k, (sum, largest))| seen(k).min(sum + largest)).collect()
}

/// The mean of the sheets that meet is analytic, so one term of its series takes it to the vertex.
fn limit(deep: &Fibre, sheets: &[usize], cluster: Cluster, nearer: f64) -> Estimate {
    let (n, share) = (deep.sheets[0].x.len(), Position::of(sheets.len() as f64).reciprocal());
    let mean = |of: fn(&Sheet) -> &Wide, k: usize| {
        sheets.iter().fold(Cx::zero(), |sum, &own| sum.plus_scaled(of(&deep.sheets[own]).coordinate(k), share))
    };
    let shift = |k: usize| mean(|sheet| &sheet.slope, k).scaled(Position::of(cluster.place.re));
    let x: Vec<Cx<Position>> = (0..n).map(|k| mean(|sheet| &sheet.x, k) + shift(k)).collect();
    let length = (cluster.place.re * deep.unit).abs() + (0..n).map(|k| shift(k).size()).sum::<f64>();
    let noise = sheets.iter().map(|&k| deep.sheets[k].error).fold(0.0, f64::max);
    Estimate { x: Wide::from_scalars(&x), error: vec![length * nearer.clamp(SHARPNESS, 1e-2) + noise; n] }
}
