//! What commands return. All of it is plain data in the user's own coordinates, in a canonical order.

use std::any::Any;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Arc;

use num_complex::Complex64;

use crate::PathRecord;
use crate::algebra::{Monomial, Number, Polynomial, System};

/// A solution, or a point on a component.
#[derive(Clone, Debug)]
pub struct Point {
    /// The coordinates. A real or imaginary part that is zero within its error is exactly zero.
    pub x: Vec<Complex64>,
    /// What rounding `x` to doubles left over: the point is `x + tail`.
    pub tail: Vec<Complex64>,
    /// The estimated absolute error of each coordinate of `x + tail`.
    pub error: Vec<f64>,
    /// In a cascade, the number of paths that end here. Elsewhere, the multiplicity of the solution or component.
    pub multiplicity: usize,
    /// Whether the Jacobian of the equations and slices lacks full rank here.
    pub singular: bool,
    pub real: bool,
    /// Set by `refine`.
    pub refined: Option<Refined>,
}

/// Coordinates known to more digits than two doubles hold.
#[derive(Clone, Debug)]
pub struct Refined {
    /// How many significant digits of `x` are right.
    pub digits: usize,
    pub x: Vec<Number>,
}

/// The hyperplane `constant + Σ coefficients[k] x[k] = 0`, with exact coefficients.
#[derive(Clone, Debug)]
pub struct Slice {
    pub constant: Number,
    pub coefficients: Vec<Number>,
}

impl Slice {
    pub fn polynomial(&self) -> Polynomial {
        let terms = (0..).map(Monomial::unknown).zip(self.coefficients.iter().cloned());
        Polynomial::from_terms(terms.chain([(Monomial::one(), self.constant.clone())]))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StartKind {
    TotalDegree,
    Multihomogeneous,
    Polyhedral,
    /// The solutions at other values of the parameters. This and what follows are reported, and cannot be asked for.
    Parameter,
    /// Loops of the parameters.
    Monodromy,
    Regeneration,
    /// The pairs of witness points of two varieties.
    Diagonal,
}

/// The start system that a run used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Start {
    pub kind: StartKind,
    pub paths: u64,
}

/// Where a result came from and how far it can be trusted.
#[derive(Clone, Debug)]
pub struct Run {
    pub system: Arc<System>,
    pub seed: u64,
    /// `None` when no path had to be tracked.
    pub start: Option<Start>,
    /// Paths whose fate stayed unknown, and checks that failed. The result is incomplete unless this is zero.
    pub failed: usize,
    /// The command was cancelled, and the result holds what was finished.
    pub interrupted: bool,
    pub notes: Vec<Note>,
    /// The roots of a rounded system, as written, that its rounding could send to infinity or change beyond recognition.
    pub uncertain: Arc<Vec<Point>>,
    /// What became of each path, level by level.
    pub paths: Arc<Vec<PathRecord>>,
}

impl Run {
    pub fn is_complete(&self) -> bool {
        self.failed == 0 && !self.interrupted
    }
}

/// Something the user must be told beside a result.
#[derive(Clone, Debug, PartialEq)]
pub enum Note {
    /// The coefficients have this relative error, and the answer holds up to it.
    Rounded { accuracy: f64 },
    /// There are solutions of a dimension above the `top` that was given. `raised_to` is where the run started
    /// instead, if it did.
    TopTooLow { top: usize, raised_to: Option<usize> },
    /// `solve` met components of positive dimension, on which this many paths ended (possibly none).
    LargerComponents { paths: usize },
    /// Follows [`Note::LargerComponents`], once for each dimension that has any.
    Components { dim: usize, degree: usize },
    /// The trace test found points missing in this dimension, and monodromy did not recover them.
    TraceTestFailed { dim: usize },
    /// This many singular points of this dimension could be neither confirmed nor ruled out, and are left out.
    Undecided { dim: usize, points: usize },
    /// This many solutions lie, within their error, on the boundary of an inequality or on the branch cut of a root.
    /// They are left out, and count as failed.
    Borderline { points: usize },
    /// An exact count, or the roots' symmetry, shows that the solutions found at this level are not all there are.
    CountDiffers { dim: usize },
    /// The search for generic solutions ended only because further loops found no more.
    NoNewSolutions,
    /// Loops reach only the irreducible families that they start on, and nothing shows that there is no other.
    OtherFamilies,
    /// The family has surplus equations, and only its generic solutions are followed. Special values can have others.
    OnlyPersistent,
    /// Loops found fewer solutions than this, which the caller or an exact count gave.
    FewerThanCounted { count: usize },
    /// There are real solutions, but none at which the objective is best.
    NotAttained,
    /// The points are the best that were found, and nothing shows that there are no better.
    OptimumUnconfirmed,
    /// The optima form curves or larger sets, and the points are some of them.
    OptimaNotIsolated,
    /// Lagrange's equations also have solutions that are not isolated.
    CriticalSets,
    /// Somewhere it could not be decided what is real, or whether branches meet.
    RealUndecided,
    /// The rounding of the coefficients could change the real solutions.
    RealFragile,
}

/// One row of the paper's table. `paths` is the sum of the five counts after it.
#[derive(Clone, Debug, Default)]
pub struct Level {
    pub level: usize,
    pub paths: usize,
    pub on_component: usize,
    pub regular: usize,
    /// Ends with z = 0 where a `!=` condition fails, or that solve only the squared-up form of the equations.
    pub excluded: usize,
    pub diverged: usize,
    pub failed: usize,
    /// The distinct ends counted by `on_component`. Their multiplicities add up to it.
    pub component_points: Vec<Point>,
    /// The ends counted by `regular`, without their slack variables: z[j] is minus the value of slice j.
    pub regular_points: Vec<Point>,
}

#[derive(Clone, Debug)]
pub struct Cascade {
    pub run: Run,
    pub recycle: bool,
    /// Level k uses the first k.
    pub slices: Vec<Slice>,
    /// From the top down to 0.
    pub levels: Vec<Level>,
}

/// The points where all components of one dimension meet `dim` slices.
#[derive(Clone, Debug)]
pub struct WitnessSet {
    pub dim: usize,
    /// Those of an image are followed by fixed ones, which cut its fibres down to points.
    pub slices: Vec<Slice>,
    pub points: Vec<Point>,
}

/// An end of a path that was left out because it lies on something larger.
#[derive(Clone, Debug)]
pub struct Discarded {
    /// The level at which it was found.
    pub level: usize,
    pub point: Point,
    /// The dimension of the component that it lies on.
    pub dim: usize,
    /// The index, in the witness set of that dimension, of a point on the same irreducible component.
    pub witness_point: usize,
}

#[derive(Clone, Debug)]
pub struct Witness {
    pub run: Run,
    /// The nonempty ones, largest dimension first.
    pub sets: Vec<WitnessSet>,
    pub discarded: Vec<Discarded>,
    /// The traces that showed the sets to be complete, which `decompose` would otherwise compute again.
    pub(crate) traces: Memo,
}

impl Witness {
    pub fn new(run: Run, sets: Vec<WitnessSet>, discarded: Vec<Discarded>) -> Self {
        Self { run, sets, discarded, traces: Memo::default() }
    }
}

/// Something that follows from a witness set, for as long as that stays as it is. Its keeper knows its type.
#[derive(Clone, Debug, Default)]
pub(crate) struct Memo(Vec<(u64, Arc<dyn Any + Send + Sync>)>);

impl Memo {
    pub fn keep(&mut self, set: &WitnessSet, value: impl Any + Send + Sync) {
        self.0.push((Self::key(set), Arc::new(value)));
    }

    pub fn get<T: Any>(&self, set: &WitnessSet) -> Option<&T> {
        let key = Self::key(set);
        self.0.iter().find(|(own, _)| *own == key)?.1.downcast_ref()
    }

    fn key(set: &WitnessSet) -> u64 {
        let mut hasher = DefaultHasher::new();
        set.points.iter().flat_map(|point| &point.x).for_each(|x| [x.re, x.im].map(f64::to_bits).hash(&mut hasher));
        set.dim.hash(&mut hasher);
        hasher.finish()
    }
}

/// An irreducible component. An isolated point is one too.
#[derive(Clone, Debug)]
pub struct Component {
    pub set: WitnessSet,
    pub multiplicity: usize,
    /// False for a group of points that the trace test has not confirmed. The run then counts as failed.
    pub confirmed: bool,
}

#[derive(Clone, Debug)]
pub struct Decomposition {
    pub run: Run,
    /// By falling dimension, then falling degree.
    pub components: Vec<Component>,
    /// Each discarded end, with the index of the component that it lies on.
    pub discarded: Vec<(Point, usize)>,
}

/// The isolated solutions.
#[derive(Clone, Debug)]
pub struct Solutions {
    pub run: Run,
    pub points: Vec<Point>,
}

/// Whether a point lies on a witness set's components.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Membership {
    On,
    Off,
    /// A path failed and none reached the point.
    Unknown,
}

/// Points along one path of a cascade, for drawing.
#[derive(Clone, Debug)]
pub struct Trail {
    /// Pairs of t, falling from 1, and x.
    pub points: Vec<(f64, Vec<Complex64>)>,
    pub fate: Fate,
}

/// The column of the paper's table that a path counts in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fate {
    OnComponent,
    Regular,
    Excluded,
    Diverged,
    Failed,
}
