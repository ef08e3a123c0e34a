//! Moves the witness points of a surface to real slices.

use std::sync::Arc;

use nalgebra::DVector;
use num_complex::Complex64;

use crate::arithmetic::{Precision, Wide};
use crate::circuit::{Expr, Tape};
use crate::continuation::{Continuation, Expectation, Homotopy};
use crate::endgame::{End, PathResult};
use crate::model::Model;
use crate::random::scattered;
use crate::tracking::{Goal, Path, Status, Tracker};
use crate::witness::MovingSet;
use crate::{Control, Error, WitnessSet};

/// A probe that cannot jump to its end by this value of t is given up.
const PROBED_TO: f64 = 1e-12;

pub type Vector = DVector<f64>;

/// The two hyperplanes `normals[j] · x = offsets[j]`. In three unknowns that is a line.
#[derive(Clone)]
pub struct RealSlice {
    pub normals: [Vector; 2],
    pub offsets: [f64; 2],
}

impl RealSlice {
    fn parameters(&self) -> Wide {
        let plane = |j: usize| {
            let length = self.normals[j].norm();
            self.normals[j].iter().chain([&self.offsets[j]]).map(move |value| Complex64::from(value / length))
        };
        Wide::new(plane(0).chain(plane(1)).collect())
    }
}

pub struct Slicer<'a> {
    pub model: &'a Model,
    /// The equations, and each slice turning into a hyperplane: `t L(x) + (1 - t) (normal · x - offset)`. Its parameters
    /// are a normal and an offset, twice.
    pub tape: Arc<Tape>,
    starts: Vec<Wide>,
    /// The paths are few at a time and may be asked for on any thread, so they are neither shared out nor reported.
    pub control: Control,
}

impl<'a> Slicer<'a> {
    pub fn new(model: &'a Model, set: &WitnessSet, control: &Control) -> Result<Self, Error> {
        if set.dim != 2 || set.slices.len() != 2 || set.points.is_empty() {
            return Err(Error::Refused("only a set of dimension 2 is a surface".into()));
        }
        let moving = MovingSet::new(model, set, control);
        control.check()?;
        let moving = moving.ok_or_else(Error::immovable)?;
        // The generic points of one component are all deflated alike.
        let (n, system) = (model.n, &moving.systems[0]);
        let (mut graph, mut rows) = (system.graph.clone(), system.rows.clone());
        let inputs = graph.inputs(3 * (n + 1));
        for (slice, own) in set.slices.iter().zip(inputs[n + 1..].chunks(n + 1)) {
            let terms: Vec<Expr> =
                (0..n).map(|k| graph.product(&inputs[k], &own[k])).chain([own[n].negated()]).collect();
            let (plane, slice) = (graph.sum(terms), model.slice_expr(&mut graph, slice));
            let change = graph.difference(&slice, &plane);
            let terms = [graph.product(&inputs[n], &change), plane];
            rows.push(graph.sum(terms));
        }
        Ok(Self {
            model,
            tape: Tape::new(&mut graph, &rows, n, 2 * (n + 1)),
            starts: moving.points.iter().map(|(start, _)| start.x.clone()).collect(),
            control: Control { ledger: None, progress: None, ..control.clone() },
        })
    }

    pub fn degree(&self) -> usize {
        self.starts.len()
    }

    /// The complex points on a generic slice. Few are ever lost.
    pub fn cut(&self, slice: &RealSlice) -> Vec<Vec<Complex64>> {
        let starts = self.starts.iter().cloned().map(Some).collect();
        let homotopy = Homotopy::from_solutions(Arc::clone(&self.tape), slice.parameters(), starts);
        let paths = Continuation::complete(homotopy, Expectation { care: 1, ..Expectation::GENERIC }, &self.tracker());
        let end =
            |result: PathResult| if let End::Regular(end) = result.end { Some(end.x.leading().to_vec()) } else { None };
        paths.results.into_iter().filter_map(end).collect()
    }

    /// The points that are easily had on each of many slices, which need not be generic.
    pub fn probe(&self, slices: &[RealSlice]) -> Vec<Vec<Vec<Complex64>>> {
        let paths = slices.iter().map(RealSlice::parameters).flat_map(|parameters| {
            self.starts.iter().map(move |start| Path::new(start.clone(), 1.0, PROBED_TO, parameters.clone()))
        });
        let (mut paths, goal) = (Vec::from_iter(paths), Goal { highest_precision: Precision::Double, ..Goal::FINISH });
        self.tracker().track(&self.tape, &mut paths, &goal);
        let end = |path: &Path| (path.status == Status::Finished).then(|| path.x.leading().to_vec());
        paths.chunks(self.degree()).map(|own| own.iter().filter_map(end).collect()).collect()
    }

    /// Whether the points on a real slice are not their own conjugates. The real points of such a surface form no sheet.
    pub fn lacks_conjugates(&self) -> bool {
        let n = self.model.n;
        let normals = [0, n].map(|first| Vector::from_fn(n, |k, _| scattered(first + k).re));
        let ends = self.cut(&RealSlice { normals, offsets: [0, 1].map(|j| scattered(2 * n + j).re) });
        let are_conjugate = |a: &[Complex64], b: &[Complex64]| {
            a.iter().zip(b).all(|(a, b)| (a.conj() - b).norm() <= 10.0 * self.real_tolerance() * (1.0 + a.norm()))
        };
        ends.len() == self.degree() && !ends.iter().all(|own| ends.iter().any(|other| are_conjugate(own, other)))
    }

    fn tracker(&self) -> Tracker<'_> {
        Tracker::new(&self.control, "meshing", None, 0)
    }

    /// An imaginary part below this share of the size of things is not seen in a picture. Combinations of rounded
    /// equations leave one of about their rounding.
    pub fn real_tolerance(&self) -> f64 {
        (100.0 * self.model.accuracy).clamp(1e-7, 1e-3)
    }
}
