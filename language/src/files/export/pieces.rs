//! The pieces of a real curve as CSV: points in order along each.

use std::sync::Arc;

use hsys_solver::{Control, RealComponents};

use super::csv;
use crate::value::{Points, Value};

/// The points on each piece that is more than a point. `sample` gives any other number.
const POINTS: usize = 200;

pub fn csv(whole: &RealComponents) -> Result<String, String> {
    let (mut all, mut numbers) = (Points::new(&whole.run), Vec::new());
    for piece in 0..whole.pieces.len() {
        let along = whole.along(piece, POINTS, &Control::default()).map_err(|error| error.to_string())?;
        all = all.with(&[], false, &along);
        numbers.resize(all.points.len(), piece + 1);
    }
    let shown = Value::Points(Arc::new(all)).shown().points().ok_or("there are no points")?;
    Ok(csv::numbered(Some(("piece", numbers)), &shown))
}
