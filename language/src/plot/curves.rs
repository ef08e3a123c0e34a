//! Real curves and points, projected to two unknowns.

use hsys_solver::algebra::System;
use hsys_solver::{Control, Error};

use super::axes::Axes;
use super::chart::{Chart, Series};
use super::contents::Contents;
use super::svg::{INK, PALETTE};
use super::trace::Trace;
use super::window::Window;
use super::{Figure, View};

/// `chosen` are places among the declared unknowns.
pub fn curves(
    system: &System,
    contents: Contents,
    chosen: [usize; 2],
    view: View,
    control: &Control,
) -> Result<Figure, Error> {
    let axes = Axes::new(system, chosen);
    let window = match view.window {
        Some(window) => window,
        None => Window::around([contents.landmarks(&axes, chosen, control)?, view.marks.clone()].concat()),
    };
    let dots = contents.dots(&axes, chosen).into_iter();
    let mut series: Vec<Series> = dots.map(|(label, points)| Series { points, ..Series::new(label, INK) }).collect();
    let mut remarks = contents.remarks.clone();
    for (index, (label, Trace { lines, dots, specks })) in
        contents.traces(&axes, window.0, &mut remarks, control)?.enumerate()
    {
        series.push(Series { lines, points: dots, specks, ..Series::new(label, PALETTE[index % PALETTE.len()]) });
    }
    Ok(Chart { title: contents.title, axes: axes.names(), window, series, remarks }.draw(view))
}
