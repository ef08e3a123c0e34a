//! The one description of a result, which each medium then renders.

mod caveats;
mod certificate;
mod describe;
mod group;
mod html;
mod inline;
pub mod json;
mod latex;
mod media;
mod paths;
mod real;
mod stages;
mod sweep;
mod text;

use std::fmt;
use std::sync::Arc;

pub use caveats::Caveat;
pub use describe::point_table;
use hsys_solver::algebra::System;
pub use html::escape_html;
pub use inline::{in_full, inline};
pub use media::media;

/// The summary comes first, then what the user must know, then the details.
#[derive(Clone, Debug, Default)]
pub struct Report {
    pub blocks: Vec<Block>,
}

#[derive(Clone, Debug)]
pub enum Block {
    /// The answer in one line.
    Summary(String),
    /// How it was found, in small print.
    Detail(String),
    /// A whole sentence. A warning says that the answer may be wrong or incomplete.
    Note {
        is_warning: bool,
        text: String,
    },
    Table(Table),
    /// Points, which text may lay out in another way than other tables when they have many coordinates.
    Points(Table),
    /// A part that can be folded away.
    Section {
        title: String,
        blocks: Vec<Block>,
    },
    System {
        name: String,
        system: Arc<System>,
    },
    /// A number, a list or source, to be shown as it is.
    Plain(String),
}

#[derive(Clone, Debug, Default)]
pub struct Table {
    pub columns: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
    pub total: Option<Vec<Cell>>,
    /// How many more rows there are.
    pub omitted: usize,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Cell {
    Text(String),
    /// The digits of a whole number.
    Count(String),
    /// Decimals with as many digits as are worth showing. A part that is zero is `0`.
    Complex {
        re: String,
        im: String,
    },
}

impl Report {
    /// Gives the system in this report, if there is one, its name.
    pub fn named(mut self, given: &str) -> Self {
        for block in &mut self.blocks {
            if let Block::System { name, .. } = block {
                *name = given.into();
            }
        }
        self
    }
}

impl Cell {
    pub fn count(count: impl fmt::Display) -> Self {
        Self::Count(count.to_string())
    }

    pub fn text(text: impl Into<String>) -> Self {
        Self::Text(text.into())
    }
}

impl fmt::Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Text(text) | Self::Count(text) => f.write_str(text),
            Self::Complex { re, im } => match im.strip_prefix('-') {
                _ if im == "0" => f.write_str(re),
                _ if re == "0" => write!(f, "{im}i"),
                Some(size) => write!(f, "{re} - {size}i"),
                None => write!(f, "{re} + {im}i"),
            },
        }
    }
}
