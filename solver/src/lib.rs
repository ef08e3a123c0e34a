//! The numerical core of hsys: the homotopy cascade of Sommese and Verschelde, and what is built on it.
//!
//! This crate knows no syntax, no protocol and no terminal. Each module uses only those declared before it.

pub mod algebra;
#[cfg(test)]
mod written;

mod control;
mod ledger;
mod path_record;
mod results;
mod sharing;

pub mod counting;

mod arithmetic;

mod random;

mod modular;

mod circuit;

mod tracking;

mod endgame;

mod continuation;

mod monodromy;

mod permutations;

mod model;

mod start;

mod local;

mod cascade;

mod witness;

mod parameters;

mod varieties;

mod real;

mod surface;

mod certify;

pub use cascade::{CascadeOptions, canonical_order, cascade, trails};
pub use certify::{Certificate, Subject, Verdict, certify};
pub use control::{Control, Error, InstructionSet, Progress};
pub use counting::{RootCount, Shape, mixed_volume_of, root_count, total_degree};
pub use ledger::{Batch, Dispatcher, Ledger};
pub use model::{Rows, embed};
pub use parameters::{
    Evidence, Generic, GenericMethod, GenericOptions, Group, Row, SquaredUp, Sweeper, Symmetry, galois, generic,
    solve_at, track,
};
pub use path_record::*;
pub use real::{
    Edge, Extent, Piece, Projected, RealComponents, Sense, critical_points, optimize, real_components, real_curves,
    real_points,
};
pub use results::*;
pub use surface::{Quad, SurfaceMesh, Survey, natural_sizes, surface_mesh, survey};
pub use varieties::{VanishingPolynomials, Variety, equations, image, implicit, intersect};
pub use witness::solutions_at;
pub use witness::{
    Method, SolveOptions, WitnessOptions, decompose, member, refine, sample, solve, witness, witness_of,
};
