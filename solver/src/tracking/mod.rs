//! Follows the solutions of H(x, t) = 0 as t falls towards 0, one path to a SIMD lane, on all cores.

mod batch;
mod crew;
mod homotopy;
mod lane;
mod lu;
mod path;
mod predictor;
mod schur;
mod sharing;
mod step_size;
mod stepper;
#[cfg(test)]
pub mod tests;
mod tolerances;
mod toric;

pub use batch::Tracker;
pub use lu::Lu;
pub use path::{CIRCLE_SAMPLES, Goal, Norm, Path, Sample, Status, Task};
pub use schur::Schur;
pub use tolerances::{LEAST_ROUNDINGS, WORST_ERROR};
pub use toric::Toric;

/// Light work on each path is shared among threads in pieces of at least this many, which outweigh waking one.
pub const PARALLEL_GRAIN: usize = 256;
