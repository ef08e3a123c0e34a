//! The real points of one-dimensional components, projected to two unknowns.

use std::f64::consts::PI;

use hsys_solver::algebra::Declared;
use hsys_solver::{Control, Decomposition, Error, Run, WitnessSet};

use super::affine::Affine;
use super::chart::{Chart, Series};
use super::plane::Plane;
use super::svg::{INK, PALETTE};
use super::window::Window;
use super::{Figure, View, caveats, counted};
use crate::value::angle;
use crate::wording::listed;

type Lines = Vec<Vec<[f64; 2]>>;

/// The legend numbers the components as their report does. Real isolated points are drawn too.
pub fn curves(whole: &Decomposition, axes: [usize; 2], view: View, control: &Control) -> Result<Figure, Error> {
    let run = &whole.run;
    let components: Vec<_> = (1..).zip(&whole.components).collect();
    let of_dim = |dim: usize| components.iter().filter(move |(_, component)| component.set.dim == dim);
    let unknowns: Vec<Declared> = run.system.declared().collect();
    let across = axes.map(|axis| unknowns[axis]);
    let affine = Affine::new(&run.system, &axes);
    let isolated = of_dim(0).flat_map(|(_, component)| &component.set.points).filter_map(|point| affine.point(point));
    let isolated: Vec<_> =
        isolated.filter(|point| point.real).map(|point| Plane::Real(axes).project(&point.x)).collect();

    let sets: Vec<_> = of_dim(1).map(|(_, component)| affine.set(run, component, control)).collect::<Result<_, _>>()?;
    let trace = |window: Option<Window>| -> Result<Vec<Lines>, Error> {
        let curve = |set: &Option<(Run, WitnessSet)>| {
            let Some((run, set)) = set else { return Ok(Vec::new()) };
            // An angle is traced by its cosine, all of whose values are in the picture.
            let ranges = |window: Window| [0, 1].map(|k| if across[k].is_angle { [-1.5, 1.5] } else { window.0[k] });
            let lines = hsys_solver::real_curve(run, set, across.map(|axis| axis.index), window.map(ranges), control)?;
            Ok(lines.iter().flat_map(|line| project(line, across)).collect())
        };
        sets.iter().map(curve).collect()
    };
    // Left to itself each component picks its own window. They are traced again so that all reach the shared frame.
    let window = match view.window {
        Some(window) => window,
        None => Window::around(trace(None)?.iter().flatten().flatten().chain(&isolated).chain(&view.marks).copied()),
    };

    let mut series = vec![];
    let mut without_real_points = vec![];
    for ((number, component), lines) in of_dim(1).zip(trace(Some(window))?) {
        if lines.is_empty() {
            without_real_points.push(number);
            continue;
        }
        let doubt = if component.confirmed { "" } else { ", unconfirmed" };
        let label = format!("component {number}: degree {}{doubt}", component.set.points.len());
        // A line along the direction of projection shows as a dot. Beside longer branches, a dot is only the end of
        // one that leaves for infinity in another unknown.
        let (dots, lines): (Lines, Lines) = lines.into_iter().partition(|line| is_dot(line, window));
        let points = dots.iter().filter_map(|line| line.first().copied()).filter(|_| lines.is_empty()).collect();
        series.push(Series { lines, points, ..Series::new(label, PALETTE[series.len() % PALETTE.len()]) });
    }
    if !isolated.is_empty() {
        let label = counted(isolated.len(), "real isolated point");
        series.insert(0, Series { points: isolated, ..Series::new(label, INK) });
    }

    let mut remarks = caveats(run);
    remarks.extend(affine.remark());
    let unseen = match without_real_points.len() {
        0 => None,
        1 => Some(format!("component {}", without_real_points[0])),
        2..=8 => Some(format!("components {}", listed(without_real_points, "and"))),
        many => Some(counted(many, "component")),
    };
    remarks.extend(unseen.map(|unseen| format!("No real branch was found in the window for {unseen}.")));
    let larger = components.iter().filter(|(_, component)| component.set.dim > 1).count();
    if larger > 0 {
        remarks.push(format!("Not drawn: {} of dimension 2 or more.", counted(larger, "component")));
    }
    let title = format!("The real points of {}", counted(of_dim(1).count(), "curve"));
    Ok(Chart { title, axes: Plane::Real(axes).axes(&run.system.declared_names(), true), window, series, remarks }
        .draw(view))
}

/// A coordinate that is zero but for rounding becomes zero, or the window would zoom in on the rounding.
/// A line is cut where an angle wraps around.
fn project(line: &[Vec<f64>], axes: [Declared; 2]) -> Lines {
    let noise = 1e-15 * line.iter().flatten().fold(0.0, |largest, x| x.abs().max(largest));
    let coordinate = |x: &[f64], axis: Declared| {
        let clean = |index: usize| if x[index].abs() > noise { x[index] } else { 0.0 };
        if axis.is_angle { angle(clean(axis.index).into(), clean(axis.index + 1).into()).re } else { clean(axis.index) }
    };
    let points: Vec<[f64; 2]> = line.iter().map(|x| axes.map(|axis| coordinate(x, axis))).collect();
    points.chunk_by(|a, b| (0..2).all(|k| !axes[k].is_angle || (a[k] - b[k]).abs() < PI)).map(<[_]>::to_vec).collect()
}

fn is_dot(line: &[[f64; 2]], window: Window) -> bool {
    line.iter().all(|&point| {
        let ([x0, y0], [x, y]) = (window.pixel(line[0]), window.pixel(point));
        (x - x0).hypot(y - y0) < 1.0
    })
}
