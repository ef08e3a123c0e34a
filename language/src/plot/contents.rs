//! What a picture of real points shows, in two unknowns or in three.

use hsys_solver::{Component, Control, Decomposition, Error, Point, RealComponents, Run, WitnessSet};

use super::affine::Affine;
use super::axes::Axes;
use super::caveats;
use super::trace::{Line, Trace};
use crate::value::{extent_name, only_piece};
use crate::wording::{counted, listed};

#[derive(Default)]
pub struct Contents {
    pub title: String,
    pub surfaces: Vec<Surface>,
    pub curves: Vec<Curve>,
    /// The curves are single pieces, and not irreducible components.
    has_pieces: bool,
    /// Real points in the declared unknowns, and what the legend calls one.
    points: Vec<Point>,
    noun: &'static str,
    pub remarks: Vec<String>,
}

pub struct Surface {
    pub number: usize,
    pub label: String,
    /// `None` if it is at infinity.
    pub set: Option<(Run, WitnessSet)>,
}

/// What is drawn in one colour.
pub struct Curve {
    number: usize,
    label: String,
    pub real: RealComponents,
}

impl Contents {
    /// The legend numbers the components as their report does. `axes` are places among the declared unknowns.
    pub fn of_components(whole: &Decomposition, axes: &[usize], control: &Control) -> Result<Self, Error> {
        let (run, affine) = (&whole.run, Affine::new(&whole.run.system, axes));
        let of_dim = |dim: usize| (1..).zip(&whole.components).filter(move |(_, component)| component.set.dim == dim);
        let isolated = of_dim(0).flat_map(|(_, component)| &component.set.points);
        let points = isolated.filter_map(|point| affine.point(point)).filter(|point| point.real).collect();
        let surface = |(number, component): (usize, &Component)| {
            Ok(Surface { number, label: label(number, component), set: affine.set(run, component, control)? })
        };
        let surfaces: Vec<Surface> =
            of_dim(2).filter(|_| axes.len() == 3).map(surface).collect::<Result<_, Error>>()?;

        let found = affine.curves(run, &Vec::from_iter(of_dim(1).map(|(_, component)| component)), control)?;
        let curve = |((number, component), real)| Curve { number, label: label(number, component), real };
        let curves: Vec<Curve> = of_dim(1).zip(found).map(curve).collect();

        let mut remarks = caveats(run);
        remarks.extend(affine.remark());
        let doubtful = curves.iter().filter(|curve| curve.real.run.failed > run.failed).map(|curve| curve.number);
        remarks.extend(unseen("Pieces may be missing or wrongly joined in", "component", doubtful.collect()));
        let larger = whole.components.iter().filter(|component| component.set.dim >= axes.len()).count();
        if larger > 0 {
            remarks.push(format!("Not drawn: {} of dimension {} or more.", counted(larger, "component"), axes.len()));
        }
        if axes.len() == 2 && of_dim(2).next().is_some() && run.system.n_declared() > 2 {
            remarks.push("With a third unknown, `z`, surfaces are drawn too.".into());
        }
        let kinds = [(surfaces.len(), "surface"), (curves.len(), "curve")];
        let kinds: Vec<String> = kinds.iter().filter(|kind| kind.0 > 0).map(|&(n, noun)| counted(n, noun)).collect();
        let title = match kinds.is_empty() {
            true => "The real isolated points".into(),
            false => format!("The real points of {}", listed(kinds, "and")),
        };
        Ok(Self { title, surfaces, curves, has_pieces: false, points, noun: "real isolated point", remarks })
    }

    pub fn of_pieces(whole: &RealComponents) -> Self {
        let curve = |index: usize| {
            let (number, extent) = (index + 1, extent_name(whole.pieces[index].extent()));
            let label = if whole.pieces.len() == 1 { extent.into() } else { format!("piece {number}: {extent}") };
            Curve { number, label, real: only_piece(whole, index) }
        };
        let (title, curves) = (counted(whole.pieces.len(), "real piece"), (0..whole.pieces.len()).map(curve).collect());
        Self { title, curves, has_pieces: true, remarks: caveats(&whole.run), ..Self::default() }
    }

    /// The points are in the declared unknowns.
    pub fn of_points(run: &Run, all: &[&Point], noun: &str) -> Self {
        let points: Vec<Point> = all.iter().filter(|point| point.real).map(|&point| point.clone()).collect();
        let (mut remarks, unseen) = (caveats(run), all.len() - points.len());
        remarks.extend((unseen > 0).then(|| format!("Not drawn, since not real: {}.", counted(unseen, noun))));
        Self { title: counted(all.len(), noun), points, noun: "real point", remarks, ..Self::default() }
    }

    /// What a window must hold to show the curves and the points. `chosen` are the axes' places among the declared unknowns.
    pub fn landmarks<const N: usize>(
        &self,
        axes: &Axes<N>,
        chosen: [usize; N],
        control: &Control,
    ) -> Result<Line<N>, Error> {
        let mut all: Line<N> = self.dots(axes, chosen).into_iter().flat_map(|(_, points)| points).collect();
        for curve in &self.curves {
            all.extend(curve.landmarks(axes, control)?);
        }
        Ok(all)
    }

    /// The kinds of points that have no curve's colour, each with its label.
    pub fn dots<const N: usize>(&self, axes: &Axes<N>, chosen: [usize; N]) -> Vec<(String, Line<N>)> {
        let points: Line<N> = self.points.iter().map(|point| chosen.map(|axis| point.x[axis].re)).collect();
        let singular = self.curves.iter().filter(|_| self.has_pieces).flat_map(|curve| curve.singular(axes)).collect();
        let kinds = [(self.noun, points), ("singular point", singular)].into_iter().filter(|kind| !kind.1.is_empty());
        kinds.map(|(noun, points)| (counted(points.len(), noun), points)).collect()
    }

    /// The curves of which the window shows something, each with its label. The others get a remark.
    pub fn traces<const N: usize>(
        &self,
        axes: &Axes<N>,
        window: [[f64; 2]; N],
        remarks: &mut Vec<String>,
        control: &Control,
    ) -> Result<impl Iterator<Item = (String, Trace<N>)> + use<N>, Error> {
        let (mut traces, mut empty) = (Vec::new(), Vec::new());
        for curve in &self.curves {
            let trace = curve.trace(axes, window, control)?;
            if trace.is_empty() {
                empty.push(curve.number);
            } else {
                traces.push((curve.label.clone(), trace));
            }
        }
        let noun = if self.has_pieces { "piece" } else { "component" };
        remarks.extend(unseen("No real branch was found in the window for", noun, empty));
        let n_specks = traces.iter().map(|(_, trace)| trace.specks.len()).sum();
        remarks.extend(
            (n_specks > 0).then(|| format!("Marked, since too small to see: {}.", counted(n_specks, "bounded piece"))),
        );
        Ok(traces.into_iter())
    }
}

fn label(number: usize, component: &Component) -> String {
    let doubt = if component.confirmed { "" } else { ", unconfirmed" };
    format!("component {number}: degree {}{doubt}", component.set.points.len())
}

/// The remark on the things with these numbers, of which nothing is seen. It starts with `lead`.
pub fn unseen(lead: &str, noun: &str, numbers: Vec<usize>) -> Option<String> {
    let which = match numbers.len() {
        0 => return None,
        1 => format!("{noun} {}", numbers[0]),
        2..=8 => format!("{noun}s {}", listed(numbers, "and")),
        many => counted(many, noun),
    };
    Some(format!("{lead} {which}."))
}
