//! The commands that take a result further.

use hsys_language::Value;
use num_complex::Complex64;

use super::calls::{Held, numbers, unexpected};
use super::{Cascade, Decomposition, Error, Points, Solutions, Solver, Witness};

/// A result with points, which can be refined and certified.
pub trait HasPoints: Held {}

impl HasPoints for Solutions {}
impl HasPoints for Points {}
impl HasPoints for Witness {}
impl HasPoints for Decomposition {}
impl HasPoints for Cascade {}

/// A result that knows its components by their witness points.
pub trait Variety: HasPoints {}

impl Variety for Witness {}
impl Variety for Decomposition {}

impl Solver {
    /// Whether a point lies on the components. Its coordinates are read as [`instance`](crate::System::instance) reads
    /// values, so those of a computed point count up to their last digit.
    pub fn member<T: Copy + Into<Complex64>>(&self, variety: &impl Variety, point: &[T]) -> Result<bool, Error> {
        match self.call("member").with("W", variety.value()).with("point", numbers(point)?).value()? {
            Value::Bool(is_member) => Ok(is_member),
            other => Err(unexpected(&other)),
        }
    }

    /// Generic points of the components of the largest dimension.
    pub fn sample(&self, variety: &impl Variety, n: usize) -> Result<Points, Error> {
        self.call("sample").with("component", variety.value()).with("n", Value::count(n)).result()
    }

    /// The same result, with its points [known](crate::Point::refined) to this many digits, from 1 to 1000.
    pub fn refine<R: HasPoints>(&self, result: &R, digits: usize) -> Result<R, Error> {
        self.call("refine").with("result", result.value()).with("digits", Value::count(digits)).result()
    }
}
