//! Surfaces, curves and points in three unknowns. All become triangles, so that one painter and one mesh serve.

mod cuboid;
mod page;
mod raster;
mod scene;
mod shape;

pub use cuboid::Cuboid;
use hsys_solver::algebra::System;
use hsys_solver::{Control, Error, Survey};
use scene::{Part, Scene};
use shape::Shape;

use super::axes::{Axes, remoteness};
use super::contents::{Contents, Surface, unseen};
use super::outside;
use super::svg::{INK, PALETTE, RED};
use super::trace::Trace;
use super::window::contains;
use crate::value::{Figure, Spatial};
use crate::vector::Vector;

/// The pixels from the middle of the cuboid to a corner.
const ZOOM: f64 = 240.0;

/// The radii of a point's ball and of a curve's tube, in pixels.
const BALL: f64 = 5.5;
const TUBE: f64 = 2.4;

/// More balls than this would make the picture too large for a notebook.
const MOST_BALLS: usize = 2000;

/// An unbounded surface is shown to this many times the size of its unknowns, or the distance of its nearest point.
const REACH: f64 = 2.5;

const PROVES_NOTHING: &str =
    "A picture of a surface proves nothing: what is thinner than its mesh may be missing or joined.";

/// What the user chose.
pub struct SpaceView {
    /// Places among the declared unknowns.
    pub axes: [usize; 3],
    pub window: Option<Cuboid>,
    pub marks: Vec<Vector>,
    pub title: Option<String>,
    /// The cells of a surface's mesh along each side of the window.
    pub cells: usize,
}

pub fn space(system: &System, contents: Contents, view: SpaceView, control: &Control) -> Result<Figure, Error> {
    let (axes, mut remarks) = (Axes::new(system, view.axes), contents.remarks.clone());
    let window = match view.window {
        Some(window) => window,
        None => {
            let mut shown = [contents.landmarks(&axes, view.axes, control)?, view.marks.clone()].concat();
            for (run, set) in contents.surfaces.iter().filter_map(|surface| surface.set.as_ref()) {
                shown.extend(landmarks(&hsys_solver::survey(run, set, control)?, &axes, axes.units(run)?));
            }
            Cuboid::around(shown)
        }
    };

    let mut parts = surfaces(&contents.surfaces, &axes, window, view.cells, &mut remarks, control)?;
    for (label, Trace { lines, dots, specks }) in contents.traces(&axes, window.0, &mut remarks, control)? {
        let mut shape = Shape::default();
        for line in lines {
            shape.tube(&Vec::from_iter(line.into_iter().map(|point| window.staged(point))), TUBE / ZOOM);
        }
        dots.into_iter().chain(specks).for_each(|point| shape.ball(window.staged(point), BALL / ZOOM));
        parts.push(Part { label, colour: PALETTE[parts.len() % PALETTE.len()], shape });
    }
    let (colour, mut n_outside) = (if parts.is_empty() { PALETTE[0] } else { INK }, 0);
    let dots = contents.dots(&axes, view.axes).into_iter().map(|(label, points)| (label, colour, points));
    for (label, colour, all) in dots.chain((!view.marks.is_empty()).then(|| ("marked".into(), RED, view.marks))) {
        let inside: Vec<Vector> = all.iter().copied().filter(|&point| contains(window.0, point)).collect();
        let (mut shape, radius) = (Shape::default(), BALL / ZOOM * if inside.len() < 100 { 1.0 } else { 0.6 });
        inside.iter().take(MOST_BALLS).for_each(|&point| shape.ball(window.staged(point), radius));
        remarks.extend((inside.len() > MOST_BALLS).then(|| format!("Only the first {MOST_BALLS} points are drawn.")));
        parts.push(Part { label, colour, shape });
        n_outside += all.len() - inside.len();
    }
    remarks.extend(outside(n_outside));
    remarks.extend((!contents.surfaces.is_empty()).then(|| PROVES_NOTHING.into()));

    let scene = Scene { title: view.title.unwrap_or(contents.title), axes: axes.names(), parts, remarks };
    let guides = window.guides(&scene.axes);
    let stage = scene.stage(&guides);
    let (svg, html, description) = (scene.still(&stage), page::page(&scene, &guides, stage), scene.description());
    let meshes = scene.parts.into_iter().map(|part| part.shape.into_mesh(part.label, window)).collect();
    Ok(Figure { svg, description, remarks: scene.remarks, file: None, spatial: Some(Spatial { html, meshes }) })
}

fn surfaces(
    all: &[Surface],
    axes: &Axes<3>,
    window: Cuboid,
    cells: usize,
    remarks: &mut Vec<String>,
    control: &Control,
) -> Result<Vec<Part>, Error> {
    let (mut parts, mut empty, mut torn) = (Vec::new(), Vec::new(), Vec::new());
    for Surface { number, label, set } in all {
        let mesh =
            set.as_ref().map(|(run, set)| hsys_solver::surface_mesh(run, set, &axes.frame(window.0), cells, control));
        let mesh = mesh.transpose()?.unwrap_or_default();
        torn.extend((mesh.lost > 0).then_some(*number));
        let shape = Shape::of_surface(&mesh, axes, window);
        if shape.area() * ZOOM * ZOOM < 1.0 {
            empty.push(*number);
        } else {
            parts.push(Part { label: label.clone(), colour: PALETTE[parts.len() % PALETTE.len()], shape });
        }
    }
    remarks.extend(unseen("No real sheet was found in the window for", "component", empty));
    remarks.extend(unseen("Paths failed, so there may be holes in", "component", torn));
    Ok(parts)
}

/// The points that a window must hold to show a surface: all if it is bounded, and else a cube around the origin too.
fn landmarks(Survey { points, is_bounded }: &Survey, axes: &Axes<3>, units: Vector) -> Vec<Vector> {
    let seen: Vec<Vector> = points.iter().map(|point| axes.project(point)).collect();
    let is_bounded = axes.0.map(|axis| axis.is_angle || is_bounded[axis.index]);
    if seen.is_empty() || is_bounded == [true; 3] {
        return seen;
    }
    let reach = REACH * seen.iter().map(|point| remoteness(point, units)).fold(f64::INFINITY, f64::min).max(1.0);
    let within = |point: &Vector| [0, 1, 2].map(|axis| if is_bounded[axis] { point[axis] } else { 0.0 });
    seen.iter().map(within).chain(axes.corners([0.0; 3], units.map(|unit| reach * unit))).collect()
}
