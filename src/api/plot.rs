//! Pictures.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use hsys_language::Value;

use super::calls::{self, Held, numbers, unexpected};
use super::{Error, ErrorKind, HasPoints, Piece, RealComponents, Solver, Sweep, show_in_evcxr, text};

/// A result that has a picture.
pub trait Drawable: Held {}

impl<R: HasPoints> Drawable for R {}
impl Drawable for Sweep {}
impl Drawable for RealComponents {}
impl Drawable for Piece {}

const AXES: &[&str] = &["x", "y", "z"];

/// The options of a script's `plot`. Each has a default that suits the result.
#[derive(Clone, Debug, Default)]
pub struct PlotOptions {
    axes: Vec<String>,
    is_positive: bool,
    level: Option<usize>,
    paths: Option<usize>,
    window: Option<Vec<f64>>,
    cells: Option<usize>,
    marks: Vec<Vec<f64>>,
    title: Option<String>,
    file: Option<PathBuf>,
}

impl PlotOptions {
    /// Names two unknowns, or three for a picture in space. One gives its complex plane. A sweep takes parameters too.
    #[must_use]
    pub fn axes(self, names: impl IntoIterator<Item: Into<String>>) -> Self {
        Self { axes: names.into_iter().map(Into::into).collect(), ..self }
    }

    /// Of a sweep, draws or counts the positive solutions instead of the real ones.
    #[must_use]
    pub fn positive(self) -> Self {
        Self { is_positive: true, ..self }
    }

    /// Of a cascade, draws this level's paths instead of the flow.
    #[must_use]
    pub fn level(self, level: usize) -> Self {
        Self { level: Some(level), ..self }
    }

    /// Sets the most paths of a level to draw.
    #[must_use]
    pub fn paths(self, paths: usize) -> Self {
        Self { paths: Some(paths), ..self }
    }

    /// Sets the least and the greatest value on each axis in turn.
    #[must_use]
    pub fn window(self, bounds: &[f64]) -> Self {
        Self { window: Some(bounds.into()), ..self }
    }

    /// Sets the cells of a surface's mesh along each side.
    #[must_use]
    pub fn cells(self, cells: usize) -> Self {
        Self { cells: Some(cells), ..self }
    }

    /// Adds a point to mark, with a coordinate for each axis.
    #[must_use]
    pub fn mark(mut self, point: &[f64]) -> Self {
        self.marks.push(point.into());
        self
    }

    /// Sets the title.
    #[must_use]
    pub fn title(self, title: impl Into<String>) -> Self {
        Self { title: Some(title.into()), ..self }
    }

    /// Also writes the picture to a file, in the format that its ending names.
    #[must_use]
    pub fn file(self, path: impl Into<PathBuf>) -> Self {
        Self { file: Some(path.into()), ..self }
    }
}

/// A picture. It prints as what it shows.
#[derive(Clone, Debug)]
pub struct Figure(Arc<hsys_language::value::Figure>);

impl Solver {
    /// A picture of a result. It proves nothing.
    pub fn plot(&self, result: &impl Drawable, options: &PlotOptions) -> Result<Figure, Error> {
        let PlotOptions { axes, is_positive, level, paths, window, cells, marks, title, file } = options;
        if axes.len() > AXES.len() {
            return Err(Error::new(ErrorKind::Invalid, format!("a plot has at most {} axes", AXES.len())));
        }
        let call = self.call("plot").with("result", result.value());
        let call = AXES.iter().zip(axes).fold(call, |call, (axis, name)| call.with(axis, Value::text(&**name)));
        let figure = call
            .with("count", is_positive.then(|| Value::text("positive")))
            .with("level", level.map(Value::count))
            .with("paths", paths.map(Value::count))
            .with("window", window.as_deref().map(numbers).transpose()?)
            .with("cells", cells.map(Value::count))
            .with("mark", (!marks.is_empty()).then(|| calls::rows(marks)).transpose()?)
            .with("title", title.as_deref().map(Value::text))
            .with("file", file.as_deref().map(calls::path).transpose()?)
            .value()?;
        if let Value::Figure(figure) = figure { Ok(Figure(figure)) } else { Err(unexpected(&figure)) }
    }
}

impl Figure {
    /// The text of an `.svg` file.
    pub fn svg(&self) -> &str {
        &self.0.svg
    }

    /// Of a picture in space, a piece of a page in which it can be turned.
    pub fn html(&self) -> Option<&str> {
        self.0.spatial.as_ref().map(|spatial| &*spatial.html)
    }

    /// Shows the picture in evcxr, which calls this by itself.
    pub fn evcxr_display(&self) {
        show_in_evcxr(&Value::Figure(self.0.clone()));
    }
}

impl fmt::Display for Figure {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&text(&Value::Figure(self.0.clone())))
    }
}
