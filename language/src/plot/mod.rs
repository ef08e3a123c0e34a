//! Results as SVG pictures.

mod affine;
mod axes;
mod chart;
mod contents;
mod curves;
mod flow;
mod paths;
mod plane;
mod points;
mod space;
mod svg;
mod sweep;
mod trace;
mod window;

use hsys_solver::Run;

use crate::report::Caveat;
use crate::value::Figure;
use crate::wording::counted;
pub use contents::Contents;
pub use curves::curves;
pub use flow::flow;
pub use paths::paths;
pub use plane::Plane;
pub use points::points;
pub use space::{Cuboid, SpaceView, space};
pub use sweep::{Axis, sweep};
pub use window::Window;

/// What the user chose. Each kind of plot has its own defaults.
pub struct View {
    pub plane: Option<Plane>,
    pub window: Option<Window>,
    pub marks: Vec<[f64; 2]>,
    pub title: Option<String>,
}

/// A picture travels without the report of its result, so it carries that report's warnings.
fn caveats(run: &Run) -> Vec<String> {
    Caveat::of_run(run).iter().filter(|caveat| caveat.is_warning).map(Caveat::sentence).collect()
}

/// The remark on points that a window leaves out.
fn outside(count: usize) -> Option<String> {
    let verb = if count == 1 { "lies" } else { "lie" };
    (count > 0).then(|| format!("{} {verb} outside the window.", counted(count, "point")))
}
