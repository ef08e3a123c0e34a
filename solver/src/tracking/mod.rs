//! Follows the solutions of H(x, t) = 0 as t falls towards 0, one path to a SIMD lane, on all cores.

mod batch;
mod homotopy;
mod lane;
mod lu;
mod path;
mod predictor;
mod sharing;
mod step_size;
mod stepper;
mod toric;

pub use batch::Tracker;
pub use lu::Lu;
pub use path::{CIRCLE_SAMPLES, Goal, Path, Sample, Status, Task};
pub use toric::Toric;
