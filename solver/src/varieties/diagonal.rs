//! The diagonal homotopy (Sommese, Verschelde and Wampler), as a regeneration.
//!
//! The product of two components has a witness set of pairs (x, y). One at a time, its slices give way to random
//! combinations of x - y. A pair with x = y is a point of the intersection, and the others go on to the next level. Each
//! slice is one in x plus a combination of x - y, so the points of a level all lie on the same slices in x.

use std::sync::Arc;

use super::intersect::Operand;
use crate::algebra::Number;
use crate::arithmetic::{Cx, Finest, Wide};
use crate::cascade::{canonical_order, new_run};
use crate::circuit::{Expr, Graph, Tape};
use crate::continuation::{Continuation, Doubt, Expectation, Homotopy};
use crate::endgame::{End, Estimate, ZERO_MARGIN, coincidences};
use crate::local::{TraceTest, deflate, refine_roots};
use crate::model::{Embedding, Model};
use crate::random::Purpose;
use crate::tracking::{Norm, Tracker};
use crate::witness::{MovingSet, complete, search};
use crate::{Control, Error, Note, Run, Slice, Start, StartKind, Witness, WitnessSet};

/// The rounding could merge an end with another, or send it away, once the square of its condition times the accuracy
/// passes this.
const UNSTABLE: f64 = 1e-3;

/// The witness sets of the intersection, in the `joined` equations. Those may have larger components through them.
pub(super) fn witness(joined: &Model, operands: &[Operand; 2], control: &Control) -> Result<Witness, Error> {
    // A path can jump to another component of its system without meeting any other, so the steps are short at once.
    let first = attempt(joined, operands, 1, control)?;
    if first.run.is_complete() {
        return Ok(first);
    }
    let second = attempt(joined, operands, 2, control)?;
    Ok(if second.run.failed < first.run.failed { second } else { first })
}

fn attempt(joined: &Model, operands: &[Operand; 2], care: u8, control: &Control) -> Result<Witness, Error> {
    let lost = || control.check().err().unwrap_or_else(Error::immovable);
    let top = operands.iter().map(|operand| operand.sets.iter().map(|set| set.dim).max().unwrap_or(0)).sum();
    let slices = Embedding::new(joined, top).slices;
    let mut diagonal = Diagonal {
        joined,
        operands,
        slices: &slices,
        control,
        run: new_run(joined),
        ends: vec![Vec::new(); top + 1],
        n_paths: 0,
        care,
    };
    let mut factors = [Vec::new(), Vec::new()];
    for (operand, factors) in operands.iter().zip(&mut factors) {
        for set in &operand.sets {
            let moving = MovingSet::new(&operand.model, set, control).ok_or_else(lost)?;
            factors.extend(moving.systems.iter().enumerate().map(|(number, system)| {
                let mut graph = system.graph.clone();
                let slices = set.slices.iter().map(|slice| operand.model.slice_expr(&mut graph, slice)).collect();
                let points =
                    moving.points.iter().filter(|(_, own)| *own == number).map(|(point, _)| point.x.clone()).collect();
                Factor { graph, rows: system.rows.clone(), slices, points }
            }));
        }
    }
    for (a, b) in factors[0].iter().flat_map(|a| factors[1].iter().map(move |b| (a, b))) {
        diagonal.follow([a, b])?;
    }
    diagonal.into_witness()
}

/// Witness points that are nonsingular on the same rows.
struct Factor {
    graph: Graph,
    rows: Vec<Expr>,
    slices: Vec<Expr>,
    points: Vec<Wide>,
}

struct Diagonal<'a> {
    joined: &'a Model,
    operands: &'a [Operand; 2],
    slices: &'a [Slice],
    control: &'a Control,
    run: Run,
    /// For each level the points with x = y, in the joined model's unknowns.
    ends: Vec<Vec<Estimate>>,
    n_paths: usize,
    care: u8,
}

impl Diagonal<'_> {
    /// The unknowns are x and then y, each scaled as in the joined model.
    fn follow(&mut self, factors: [&Factor; 2]) -> Result<(), Error> {
        let (joined, n, mut graph) = (self.joined, self.joined.n, Graph::new());
        let paths = factors[0].points.len() as u128 * factors[1].points.len() as u128;
        if paths > self.control.max_paths.into() {
            return Err(Error::TooManyPaths { paths, limit: self.control.max_paths });
        }
        let (inputs, t) = (graph.inputs(2 * n), graph.input(2 * n));
        let (mut rows, mut from, mut points) = (Vec::new(), Vec::new(), Vec::new());
        for ((factor, Operand { model, .. }), unknowns) in factors.iter().zip(self.operands).zip(inputs.chunks(n)) {
            let own =
                |k: usize| unknowns[k].scaled(&Number::one().times_power_of_two(joined.scales[k] - model.scales[k]));
            let own: Vec<Expr> = (0..n).map(own).collect();
            rows.extend(graph.import(&factor.graph, &factor.rows, &own));
            from.extend(graph.import(&factor.graph, &factor.slices, &own));
            let rescaled = |x: &Wide| joined.rescaled(&model.rescaled(x, 1), -1).to_scalars::<Finest>();
            points.push(factor.points.iter().map(rescaled).collect::<Vec<Vec<Cx<Finest>>>>());
        }
        let pair = |x: &Vec<_>, y: &Vec<_>| Some(Wide::from_scalars(&[&x[..], y].concat()));
        let mut starts: Vec<Option<Wide>> =
            points[0].iter().flat_map(|x| points[1].iter().map(move |y| pair(x, y))).collect();

        let differences: Vec<Expr> = (0..n).map(|k| graph.difference(&inputs[k], &inputs[n + k])).collect();
        let (mut random, top) = (joined.seed.stream(Purpose::Diagonal, self.care.into()), from.len());
        let mut combination = |graph: &mut Graph| graph.combination(&random.numbers(n), &differences);
        let slice = |own: &Slice| {
            let terms = [
                graph.combination(&joined.scaled_slice(own), &[&inputs[..n], &[Expr::one()]].concat()),
                combination(&mut graph),
            ];
            graph.sum(terms)
        };
        let mut to: Vec<Expr> = self.slices[..top].iter().map(slice).collect();
        for level in (top.saturating_sub(n)..=top).rev() {
            if level < top {
                from = to.clone();
                to[level] = combination(&mut graph);
            }
            let mut moving = |(from, to): (&Expr, &Expr)| {
                let change = graph.difference(from, to);
                let change = graph.product(&t, &change);
                graph.sum([to.clone(), change])
            };
            let square: Vec<Expr> = rows.iter().cloned().chain(from.iter().zip(&to).map(&mut moving)).collect();
            let tape = Tape::new(&mut graph, &square, 2 * n, 0);
            starts = self.sort(Homotopy::from_solutions(tape, Wide::default(), starts), level);
            if starts.is_empty() || level == 0 {
                break;
            }
            let mut moved = [&rows[..], &to].concat();
            moved[rows.len() + level - 1] = graph.sum([to[level - 1].clone(), t.clone()]);
            self.run.failed += usize::from(!self.passes_trace_test(&Tape::new(&mut graph, &moved, 2 * n, 0), &starts));
        }
        self.control.check()
    }

    /// Whether the pairs that go on are all the witness points of some components. A jump would break that.
    fn passes_trace_test(&self, tape: &Arc<Tape>, pairs: &[Option<Wide>]) -> bool {
        let points: Vec<Estimate> = pairs.iter().flatten().map(|x| Estimate::within(x.clone(), f64::EPSILON)).collect();
        let (points, parameters) = (points.iter().collect::<Vec<_>>(), &Wide::default());
        let test =
            TraceTest { tape, variants: &[], margin: 0.0, parameters, visible: tape.n_unknowns, control: self.control };
        test.passes(&points, false)
    }

    /// Follows the paths to a level, keeps the ends with x = y, and returns the others.
    fn sort(&mut self, homotopy: Homotopy, level: usize) -> Vec<Option<Wide>> {
        let (joined, n, tape) = (self.joined, self.joined.n, Arc::clone(&homotopy.tape));
        let is_diagonal = |end: &Estimate, drift: f64| {
            let (x, error) = (end.x.to_scalars::<Finest>(), &end.error);
            (0..n).all(|k| (x[k] - x[n + k]).size() <= ZERO_MARGIN * (error[k] + error[n + k]) + drift * end.size())
        };
        let models = || self.operands.iter().map(|operand| &operand.model).chain([joined]);
        let is_tame = models().all(|model| model.fineness.is_tame() && model.scales == joined.scales);
        let expectation = Expectation {
            resolution: models().map(|model| model.fineness.resolution).fold(1.0, f64::min),
            horizon: joined.fineness.horizon,
            norm: if is_tame { Norm::Absolute } else { Norm::Relative },
            care: self.care,
            may_be_singular: &|limit| is_diagonal(limit, 0.0),
        };
        let tracker = Tracker::new(self.control, "tracking", Some(level), homotopy.n_paths);
        self.n_paths += homotopy.n_paths;
        let mut paths = Continuation::complete(homotopy, expectation, &tracker);
        // No count bears these paths out, so those that seem to diverge get a second, finer look.
        paths.retry(&paths.paths(|end| end.finite().is_none()), Doubt::End, expectation, &tracker);
        self.run.failed += paths.paths(End::has_failed).len();

        let (regular, none) = (paths.paths(|end| end.regular().is_some()), Wide::default());
        let roots: Vec<_> =
            regular.iter().filter_map(|&path| Some((paths.results[path].end.regular()?, &none))).collect();
        let refined = refine_roots(joined, &tape, &roots, |root| is_diagonal(root, 0.0), &tracker);
        let half = |end: &Estimate| end.first(n).into_owned();
        let mut others = Vec::new();
        for (&path, root) in regular.iter().zip(refined) {
            let condition = f64::from(paths.results[path].journey.condition);
            let drift = condition * joined.accuracy * joined.fuzz();
            match root.filter(|_| drift * condition < UNSTABLE) {
                Some(root) if is_diagonal(&root, drift) => self.ends[level].push(Estimate {
                    error: half(&root).error.iter().map(|error| error + drift / ZERO_MARGIN).collect(),
                    ..half(&root)
                }),
                Some(root) => others.push(Some(root.x)),
                None => self.run.failed += 1,
            }
        }
        let singular = paths
            .results
            .iter()
            .filter(|result| result.end.regular().is_none())
            .filter_map(|result| result.end.finite());
        self.ends[level].extend(singular.map(half));
        others
    }

    /// An end is junk if it lies on a larger set. Deflation makes any other isolated, even where the equations do not.
    fn into_witness(mut self) -> Result<Witness, Error> {
        let (joined, control, mut sets) = (self.joined, self.control, Vec::<WitnessSet>::new());
        for (dim, ends) in self.ends.iter().enumerate().rev() {
            let ends: Vec<Estimate> = ends.iter().map(|end| joined.blurred(end)).collect();
            let (first_of, slices) = (coincidences(&ends.iter().collect::<Vec<_>>(), ZERO_MARGIN), &self.slices[..dim]);
            let (mut points, mut undecided) = (Vec::new(), 0);
            for end in (0..ends.len()).filter(|&k| first_of[k] == k).map(|k| &ends[k]) {
                let searches: Vec<_> = sets.iter().map(|set| search(joined, set, end, control)).collect();
                if searches.iter().all(|search| search.location.is_none()) {
                    match deflate(joined, slices, end, 1, control)
                        .filter(|_| searches.iter().all(|search| !search.lost_a_path))
                    {
                        Some(deflated)
                            if self
                                .operands
                                .iter()
                                .all(|own| own.holds(&joined.point(&deflated.point, 1, true), control)) =>
                        {
                            points.push(joined.point(&deflated.point, 1, deflated.has_derivatives(joined, slices)))
                        }
                        _ => undecided += 1,
                    }
                }
            }
            self.run.failed += undecided;
            self.run.notes.extend((undecided > 0).then_some(Note::Undecided { dim, points: undecided }));
            points.sort_by(canonical_order);
            let mut set = WitnessSet { dim, slices: slices.to_vec(), points };
            if dim > 0
                && !set.points.is_empty()
                && complete(joined, &mut set, control).is_none_or(|(_, traces)| traces.is_none())
            {
                self.run.failed += 1;
                self.run.notes.push(Note::TraceTestFailed { dim });
            }
            sets.extend((!set.points.is_empty()).then_some(set));
        }
        self.run.start = Some(Start { kind: StartKind::Diagonal, paths: self.n_paths as u64 });
        control.check().map(|()| Witness::new(self.run, sets, Vec::new()))
    }
}
