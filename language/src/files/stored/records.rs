//! The content of a stored file. Every name here is public, and stays.

use hsys_solver as solver;
use serde::{Deserialize, Serialize};

use crate::value;

#[derive(Serialize, Deserialize)]
pub struct Content {
    /// In `.hsys`. Everything else refers to them by index.
    pub systems: Vec<String>,
    /// Those of the systems that are of images.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub images: Vec<Image>,
    /// What runs have besides their results. They refer to it by index.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub logs: Vec<Log>,
    pub value: Value,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Value {
    Boolean(bool),
    /// An expression in `.hsys`.
    Number(String),
    Text(String),
    List(Vec<Value>),
    System(usize),
    RootCount(RootCount),
    Cascade(Cascade),
    Level {
        index: usize,
        cascade: Cascade,
    },
    Witness {
        run: Run,
        sets: Vec<Set>,
        discarded: Vec<Discarded>,
    },
    Decomposition(Decomposition),
    Component(Decomposition),
    RealComponents(RealComponents),
    Piece(RealComponents),
    Solutions {
        run: Run,
        points: Vec<Point>,
    },
    Generic(Generic),
    Sweep(Sweep),
    Group(MonodromyGroup),
    Points(Points),
    Point(Points),
    Paths {
        run: Run,
        chosen: Vec<usize>,
    },
    Path {
        run: Run,
        chosen: usize,
    },
    Certificate {
        system: usize,
        sets: Vec<Certificate>,
    },
}

#[derive(Serialize, Deserialize)]
pub struct Image {
    pub system: usize,
    /// This many of its last unknowns are those of the source.
    pub hidden: usize,
    /// The others are one group.
    pub projective: bool,
}

#[derive(Serialize, Deserialize)]
pub struct Run {
    pub system: usize,
    pub seed: u64,
    pub start: Option<Start>,
    pub failed: usize,
    pub interrupted: bool,
    pub notes: Vec<Note>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub log: Option<usize>,
}

#[derive(Serialize, Deserialize)]
pub struct Log {
    pub uncertain: Vec<Point>,
    pub paths: Vec<Path>,
}

#[derive(Serialize, Deserialize)]
pub struct Path {
    pub level: usize,
    pub fate: String,
    pub reason: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub valuation: Option<f32>,
    pub end: Vec<[f64; 2]>,
    pub t: f64,
    pub steps: u32,
    pub rejected_steps: u32,
    pub winding_number: u32,
    pub condition: Option<f32>,
    pub bits: u16,
    pub attempts: u8,
}

#[derive(Serialize, Deserialize)]
pub struct Start {
    #[serde(with = "StartKind")]
    pub kind: solver::StartKind,
    pub paths: u64,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "solver::StartKind", rename_all = "snake_case")]
enum StartKind {
    TotalDegree,
    Multihomogeneous,
    Polyhedral,
    Parameter,
    Monodromy,
    Regeneration,
    Diagonal,
}

#[derive(Serialize, Deserialize)]
pub struct Note(#[serde(with = "NoteKind")] pub solver::Note);

#[derive(Serialize, Deserialize)]
#[serde(remote = "solver::Note", rename_all = "snake_case")]
enum NoteKind {
    Rounded { accuracy: f64 },
    TopTooLow { top: usize, raised_to: Option<usize> },
    LargerComponents { paths: usize },
    Components { dim: usize, degree: usize },
    TraceTestFailed { dim: usize },
    Undecided { dim: usize, points: usize },
    CountDiffers { dim: usize },
    Borderline { points: usize },
    NoNewSolutions,
    OtherFamilies,
    OnlyPersistent,
    FewerThanCounted { count: usize },
    NotAttained,
    OptimumUnconfirmed,
    OptimaNotIsolated,
    CriticalSets,
    RealUndecided,
    RealFragile,
}

/// The real and the imaginary part, each a whole number or a fraction `p/q`.
pub type Exact = [String; 2];

#[derive(Serialize, Deserialize)]
pub struct Point {
    pub x: Vec<[f64; 2]>,
    pub tail: Vec<[f64; 2]>,
    /// `None` where there is no bound.
    pub error: Vec<Option<f64>>,
    pub multiplicity: usize,
    pub singular: bool,
    pub real: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub refined: Option<Refined>,
}

#[derive(Serialize, Deserialize)]
pub struct Refined {
    pub digits: usize,
    pub x: Vec<Exact>,
}

#[derive(Serialize, Deserialize)]
pub struct Slice {
    pub constant: Exact,
    pub coefficients: Vec<Exact>,
}

/// Its dimension is the number of its slices, but for those of an image that cut only the source.
#[derive(Serialize, Deserialize)]
pub struct Set {
    pub slices: Vec<Slice>,
    pub points: Vec<Point>,
}

#[derive(Serialize, Deserialize)]
pub struct Cascade {
    pub run: Run,
    pub recycle: bool,
    pub slices: Vec<Slice>,
    pub levels: Vec<Level>,
}

#[derive(Serialize, Deserialize)]
pub struct Level {
    pub level: usize,
    pub paths: usize,
    pub on_component: usize,
    pub regular: usize,
    pub excluded: usize,
    pub diverged: usize,
    pub failed: usize,
    pub component_points: Vec<Point>,
    pub regular_points: Vec<Point>,
}

#[derive(Serialize, Deserialize)]
pub struct Discarded {
    pub level: usize,
    pub dim: usize,
    pub witness_point: usize,
    pub point: Point,
}

#[derive(Serialize, Deserialize)]
pub struct Decomposition {
    pub run: Run,
    pub components: Vec<Component>,
    pub discarded: Vec<Placed>,
}

#[derive(Serialize, Deserialize)]
pub struct Component {
    pub multiplicity: usize,
    pub confirmed: bool,
    pub set: Set,
}

#[derive(Serialize, Deserialize)]
pub struct Placed {
    pub component: usize,
    pub point: Point,
}

#[derive(Serialize, Deserialize)]
pub struct Points {
    pub run: Run,
    pub groups: Vec<Group>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub role: Option<Role>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Role {
    Real,
    Critical,
    Optimal {
        #[serde(with = "Sense")]
        sense: solver::Sense,
        value: Option<Given>,
    },
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "solver::Sense", rename_all = "snake_case")]
enum Sense {
    Least,
    Greatest,
}

#[derive(Serialize, Deserialize)]
pub struct RealComponents {
    pub run: Run,
    pub curve: Option<Projected>,
    pub pieces: Vec<Piece>,
}

#[derive(Serialize, Deserialize)]
pub struct Projected {
    pub system: usize,
    pub set: Set,
    pub direction: Vec<f64>,
}

#[derive(Serialize, Deserialize)]
pub struct Piece {
    pub vertices: Vec<Point>,
    pub edges: Vec<Edge>,
}

#[derive(Serialize, Deserialize)]
pub struct Edge {
    /// Places among the vertices. `None` is infinity.
    pub ends: [Option<usize>; 2],
    /// A place among the curve's witness points.
    pub sheet: usize,
    pub stations: Vec<Point>,
}

#[derive(Serialize, Deserialize)]
pub struct Group {
    pub embedded: bool,
    pub set: Set,
}

/// The counts are strings, since they can have any length.
#[derive(Serialize, Deserialize)]
pub struct RootCount {
    pub system: usize,
    #[serde(with = "Shape")]
    pub shape: solver::Shape,
    pub total_degree: String,
    pub multihomogeneous: String,
    pub partition: Vec<Vec<usize>>,
    pub exhaustive: bool,
    pub mixed_volume: Option<String>,
    pub affine: Option<String>,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "solver::Shape", rename_all = "snake_case")]
enum Shape {
    Square,
    Sliced(usize),
    Combined(usize),
}

#[derive(Serialize, Deserialize)]
pub struct Certificate {
    #[serde(with = "Subject")]
    pub subject: solver::Subject,
    pub squared_up: bool,
    pub none_missing: bool,
    pub verdicts: Vec<Verdict>,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "solver::Subject", rename_all = "snake_case")]
enum Subject {
    Dimension(usize),
    Level(usize),
}

#[derive(Serialize, Deserialize)]
pub struct Verdict(#[serde(with = "VerdictKind")] pub solver::Verdict);

#[derive(Serialize, Deserialize)]
#[serde(remote = "solver::Verdict", rename_all = "snake_case")]
enum VerdictKind {
    Proved { real: Option<bool>, distance: f64, bits: u32 },
    Duplicate { of: usize },
    MayVanish,
    NotASolution,
    Singular,
    Unproved,
}

/// The value of a parameter or an objective.
#[derive(Serialize, Deserialize)]
#[serde(untagged)]
pub enum Given {
    Exact(Exact),
    /// With its relative error.
    Rounded(Exact, f64),
    /// An expression in `.hsys`.
    Source(String),
}

#[derive(Serialize, Deserialize)]
pub struct Generic {
    pub run: Run,
    pub at: Vec<Given>,
    pub evidence: String,
    pub points: Vec<Point>,
    pub squared_up: Option<SquaredUp>,
}

#[derive(Serialize, Deserialize)]
pub struct SquaredUp {
    pub rows: Vec<Vec<(usize, Given)>>,
    pub spare: Vec<Point>,
}

#[derive(Serialize, Deserialize)]
pub struct Sweep {
    pub run: Run,
    pub keep: String,
    pub file: Option<String>,
    pub rows: Vec<Row>,
}

#[derive(Serialize, Deserialize)]
pub struct Row {
    pub number: usize,
    pub at: Vec<Given>,
    #[serde(with = "Counts")]
    pub counts: value::Counts,
    pub found: Option<Found>,
}

#[derive(Serialize, Deserialize)]
#[serde(remote = "value::Counts")]
struct Counts {
    solutions: usize,
    real: usize,
    positive: usize,
    uncertain: usize,
    failed: usize,
    has_components: bool,
    is_pole: bool,
}

#[derive(Serialize, Deserialize)]
pub struct Found {
    pub points: Vec<Point>,
    pub uncertain: Vec<Point>,
    pub notes: Vec<Note>,
    pub refusal: Option<String>,
}

#[derive(Serialize, Deserialize)]
pub struct MonodromyGroup {
    pub run: Run,
    pub degree: usize,
    pub loops: usize,
    pub generators: Vec<Vec<u32>>,
    pub order: Option<String>,
    pub orbits: Vec<Vec<usize>>,
    pub blocks: Vec<Vec<Vec<usize>>>,
}
