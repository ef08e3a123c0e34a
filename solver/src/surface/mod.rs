//! The real points of a surface as a mesh, for drawing. Nothing here is proved, or even checked.
//!
//! The witness points are moved to each line of a lattice, and the real ones are joined by dual contouring. That needs no
//! equation of the component, and no change of sign, so it serves multiple components and any number of unknowns alike.

mod contour;
mod fibre;
mod lattice;
mod slicer;
mod survey;

use lattice::{Crossing, Lattice};
use slicer::Slicer;

use crate::model::Model;
use crate::{Control, Error, Run, WitnessSet};

/// Scattered real points of a surface, from which to choose a window.
#[derive(Clone, Debug)]
pub struct Survey {
    pub points: Vec<Vec<f64>>,
    /// For each unknown, whether the search stopped finding values further out.
    pub is_bounded: Vec<bool>,
}

/// A mesh in all the unknowns.
#[derive(Clone, Debug, Default)]
pub struct SurfaceMesh {
    pub vertices: Vec<Vec<f64>>,
    pub quads: Vec<Quad>,
    /// The lines of the lattice that were seen to lack a point. Unless there are none, the mesh may have holes.
    pub lost: usize,
}

#[derive(Clone, Debug)]
pub struct Quad {
    /// In order around it, in either sense.
    pub corners: [usize; 4],
    /// They span the tangent plane near its middle, and are about as long as its sides.
    pub tangents: [Vec<f64>; 2],
}

/// The size that the coefficients suggest for each unknown, for the window of something unbounded.
pub fn natural_sizes(run: &Run) -> Result<Vec<f64>, Error> {
    Model::new(&run.system, run.seed).map(|model| unscaled(&model, &vec![1.0; model.n]))
}

/// Looks for the two-dimensional part of the real points of an irreducible surface.
pub fn survey(run: &Run, set: &WitnessSet, control: &Control) -> Result<Survey, Error> {
    let model = Model::new(&run.system, run.seed)?;
    let (points, is_bounded) = survey::explore(&Slicer::new(&model, set, control)?)?;
    Ok(Survey { points: points.iter().map(|point| unscaled(&model, point)).collect(), is_bounded })
}

/// The real points of an irreducible surface, in and a little beyond a window. That has a range for some of the unknowns,
/// and about `cells` cells fit into each range.
pub fn surface_mesh(
    run: &Run,
    set: &WitnessSet,
    window: &[(usize, [f64; 2])],
    cells: usize,
    control: &Control,
) -> Result<SurfaceMesh, Error> {
    let model = Model::new(&run.system, run.seed)?;
    let slicer = Slicer::new(&model, set, control)?;
    let scaled =
        |k: usize| Some(window.iter().find(|own| own.0 == k)?.1.map(|bound| bound * 2f64.powi(-model.scales[k])));
    let window: Vec<Option<[f64; 2]>> = (0..model.n).map(scaled).collect();
    let Some(ranges) = survey::ranges_within(&slicer, &window)? else { return Ok(SurfaceMesh::default()) };
    let lattice = Lattice::new(&model, &ranges, &window, cells);
    let (crossings, lost) = lattice.crossings(&slicer, control)?;
    let (vertices, quads) = contour::dual(&crossings, lattice.spacing);
    let quad = |(crossing, corners): (&Crossing, [usize; 4])| Quad {
        corners,
        tangents: crossing.tangents.each_ref().map(|along| unscaled(&model, &lattice.step(along))),
    };
    Ok(SurfaceMesh {
        vertices: vertices.iter().map(|vertex| unscaled(&model, &lattice.point(vertex))).collect(),
        quads: crossings.iter().zip(quads).map(quad).collect(),
        lost,
    })
}

fn unscaled(model: &Model, x: &[f64]) -> Vec<f64> {
    x.iter().zip(&model.scales).map(|(x, &scale)| x * 2f64.powi(scale)).collect()
}
