//! Loops of the slices, which permute the witness points of each irreducible component among themselves.

use super::moving::{MovingSet, Way};
use crate::arithmetic::Wide;
use crate::cascade::canonical_order;
use crate::endgame::{Estimate, ZERO_MARGIN};
use crate::local::{Trace, Vanishing, is_known, refine_roots};
use crate::model::Model;
use crate::monodromy::{Cover, Graph, Passage};
use crate::random::{Purpose, Random};
use crate::{Control, WitnessSet};

/// The sizes of successive loops, since the branch points that they must enclose can lie at any distance.
const RADII: [f64; 8] = [2.0, 6.0, 1.0, 20.0, 3.0, 0.4, 100.0, 2000.0];

/// On a badly scaled set, every second loop has one of these instead. The first step of a larger one would be lost in t.
const FAR_RADII: [f64; 5] = [1e4, 1e7, 1e5, 1e9, 1e3];

/// The search for missing points ends after this many rounds in a row without one.
const MAX_IDLE_ROUNDS: usize = 24;

/// A round has about this many paths, to fill the lanes, in at most so many loops.
const ROUND: (usize, usize) = (32, 8);

/// One loop of this many points says enough to try the trace test. Fewer get two loops at least.
const MANY: usize = 128;

pub struct Loops {
    random: Random,
    count: usize,
}

/// What a round of loops has shown.
pub struct Round {
    /// Witness points that are on one component.
    pub joined: Vec<[usize; 2]>,
    /// Points of the slices that the set lacks, each with the witness point that led there.
    pub new: Vec<(usize, Estimate)>,
}

/// The offsets of a set's slices, as parameters.
struct Offsets<'a> {
    set: &'a MovingSet<'a>,
    /// How many points the loops may come to have.
    capacity: usize,
}

impl Cover for Offsets<'_> {
    fn carry(&self, passages: &[Passage]) -> Vec<Vec<Option<Estimate>>> {
        let ways: Vec<Way> = (passages.iter())
            .map(|passage| {
                let starts = passage.solutions.iter().map(|solution| (solution.origin, Some(&solution.point)));
                (MovingSet::parameters(passage.from, passage.to), starts.collect())
            })
            .collect();
        let mut ends = self.set.advance(&ways, "monodromy").into_iter();
        passages.iter().map(|passage| ends.by_ref().take(passage.solutions.len()).collect()).collect()
    }

    fn visible(&self) -> usize {
        self.set.model.n_visible()
    }

    fn admit(&self, ends: &[&Estimate], _: &Wide, known: usize) -> Vec<bool> {
        (known..known + ends.len()).map(|count| count < self.capacity).collect()
    }
}

impl Loops {
    pub fn new(set: &MovingSet) -> Self {
        Self { random: set.model.seed.stream(Purpose::Monodromy, set.dim), count: 0 }
    }

    /// Takes these points around some triangles. They are all of their components', unless the set `may_grow`.
    pub fn run(&mut self, set: &MovingSet, points: &[usize], may_grow: bool) -> Round {
        let mut graph = Graph::default();
        graph.add(set.home(), points.iter().map(|&point| (point, set.points[point].0.clone())), &[]);
        for _ in 0..ROUND.0.div_ceil(points.len()).clamp(if points.len() < MANY { 2 } else { 1 }, ROUND.1) {
            let [first, second] = self.corners(set);
            let first = graph.add(first, [], &[0]);
            graph.add(second, [], &[0, first]);
        }
        let capacity = if may_grow { 2 * points.len() } else { points.len() };
        graph.saturate(&Offsets { set, capacity }, |_| set.control.is_cancelled());
        let new =
            graph.nodes[0].solutions[points.len()..].iter().map(|solution| (solution.origin, solution.point.clone()));
        Round { new: new.collect(), joined: graph.pairs().flatten().collect() }
    }

    fn corners(&mut self, set: &MovingSet) -> [Wide; 2] {
        let size = set.points.iter().map(|(point, _)| point.size()).fold(1.0, f64::max);
        let radius = match self.count {
            // Branch points can lie as far out as the witness points do.
            count if set.is_tame() && (count / RADII.len()) % 2 == 1 => {
                RADII[count % RADII.len()] * size.min(FAR_RADII[0])
            }
            count if set.is_tame() => RADII[count % RADII.len()],
            count if count.is_multiple_of(2) => RADII[count / 2 % RADII.len()],
            count => FAR_RADII[count / 2 % FAR_RADII.len()],
        };
        self.count += 1;
        let mut corner = || Wide::new((0..set.dim).map(|_| self.random.complex() * radius).collect());
        [corner(), corner()]
    }
}

/// Makes a set movable, and adds the points that loops lead to until it passes the trace test. If it does, its
/// traces come with it.
pub fn complete<'a>(
    model: &'a Model,
    set: &mut WitnessSet,
    control: &'a Control,
) -> Option<(MovingSet<'a>, Option<Vec<Trace>>)> {
    let mut moving = MovingSet::new(model, set, control)?;
    let mut loops = Loops::new(&moving);
    loop {
        let Some(traces) = moving.traces() else { return Some((moving, None)) };
        if Trace::total(&traces).is_linear() {
            return Some((moving, Some(traces)));
        }
        let mut rounds =
            (0..MAX_IDLE_ROUNDS).take_while(|_| !control.is_cancelled()).map(|_| new_points(&moving, &mut loops));
        let Some(found) = rounds.find(|found| !found.is_empty()) else { return Some((moving, None)) };
        for (from, end) in found {
            set.points.push(model.point(&end, set.points[from].multiplicity, set.points[from].singular));
        }
        set.points.sort_by(canonical_order);
        moving = MovingSet::new(model, set, control)?;
    }
}

/// The solutions that a round of loops leads to and the set lacks, each with the point that led there.
fn new_points(set: &MovingSet, loops: &mut Loops) -> Vec<(usize, Estimate)> {
    let (model, at_home) = (set.model, MovingSet::parameters(&set.home(), &set.home()));
    let (equations, mut found) = (Vanishing::equations(model), Vec::<(usize, Estimate)>::new());
    for (from, end) in loops.run(set, &Vec::from_iter(0..set.points.len()), true).new {
        let (tape, tracker) = (&set.systems[set.points[from].1].tape, set.tracker("refining"));
        let refined = refine_roots(model, tape, &[(&end, &at_home)], |end| !is_known(end, false), &tracker);
        let Some(end) = refined.into_iter().flatten().next().map(|end| model.blurred(&end)) else { continue };
        let mut known = set.points.iter().map(|(point, _)| point).chain(found.iter().map(|(_, point)| point));
        if equations.all(&end)
            && !known.any(|point| point.first(model.n_visible()).meets(&end.first(model.n_visible()), ZERO_MARGIN))
        {
            found.push((from, end));
        }
    }
    found
}
