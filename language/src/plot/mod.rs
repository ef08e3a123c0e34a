//! Results as SVG pictures.

mod chart;
mod command;
mod curves;
mod flow;
mod paths;
mod plane;
mod points;
mod svg;
mod window;

use std::path::PathBuf;

pub(crate) use command::COMMANDS;
use hsys_solver::Run;

use crate::report::{Block, Caveat};
use crate::wording::counted;
use plane::Plane;
use window::Window;

#[derive(Clone, Debug)]
pub struct Figure {
    pub svg: String,
    /// What it shows, for where there are no pictures.
    pub description: String,
    /// The sentences printed under the picture.
    pub remarks: Vec<String>,
    /// Where it was written.
    pub file: Option<PathBuf>,
}

impl Figure {
    pub(crate) fn blocks(&self) -> Vec<Block> {
        let file = self.file.iter().map(|file| Block::Detail(format!("written to {}", file.display())));
        let remarks = self.remarks.iter().map(|remark| Block::Detail(remark.clone()));
        [Block::Summary(self.description.clone())].into_iter().chain(remarks).chain(file).collect()
    }
}

/// What the user chose. Each kind of plot has its own defaults.
struct View {
    plane: Option<Plane>,
    window: Option<Window>,
    marks: Vec<[f64; 2]>,
    title: Option<String>,
}

/// A picture travels without the report of its result, so it carries that report's warnings.
fn caveats(run: &Run) -> Vec<String> {
    Caveat::of_run(run).iter().filter(|caveat| caveat.is_warning).map(Caveat::sentence).collect()
}
