//! The library's public types. They wrap those of the inner crates, which are free to change.

mod builder;
mod calls;
mod certificate;
mod counts;
mod error;
mod expr;
mod files;
mod operations;
mod parameters;
mod paths;
mod plot;
mod real;
mod results;
mod solver;
mod source;
mod system;
mod varieties;
mod watching;

pub use builder::SystemBuilder;
pub use certificate::{Certificate, Verdict};
pub use counts::RootCount;
pub use error::{Error, ErrorKind};
pub use expr::Expr;
pub use files::{Format, read_points};
use hsys_language::Value;
use hsys_language::report::{Report, media};
pub use operations::{HasPoints, Variety};
pub use parameters::{GenericMethod, GenericOptions, Keep, Row};
pub use paths::PathRecord;
pub use plot::{Drawable, Figure, PlotOptions};
pub use real::{Extent, Optima, Piece, RealComponents};
pub use results::{
    Cascade, Component, Decomposition, Generic, Group, Level, Point, Points, Solutions, Sweep, Witness, WitnessSet,
};
pub use solver::{Method, Solver, StartSystem};
pub use system::System;
pub use varieties::Equations;
pub use watching::{Cancel, Note, Progress};

/// The most rows of a table that are shown.
const TEXT_ROWS: usize = 20;

fn text(value: &Value) -> String {
    Report::of(value, TEXT_ROWS).text().trim_end().to_owned()
}

fn show_in_evcxr(value: &Value) {
    for (mime_type, content) in media(value, "f") {
        println!("EVCXR_BEGIN_CONTENT {mime_type}\n{content}\nEVCXR_END_CONTENT");
    }
}
