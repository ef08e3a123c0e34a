//! What a picture of real points shows, in two unknowns or in three.

use hsys_solver::{Component, Control, Decomposition, Error, Point, Run, WitnessSet};

use super::affine::Affine;
use super::caveats;
use crate::wording::{counted, listed};

#[derive(Default)]
pub struct Contents {
    pub title: String,
    pub surfaces: Vec<Surface>,
    /// Real points in the declared unknowns, and what the legend calls one.
    pub points: Vec<Point>,
    pub noun: &'static str,
    pub remarks: Vec<String>,
}

pub struct Surface {
    pub number: usize,
    pub label: String,
    /// `None` if it is at infinity.
    pub set: Option<(Run, WitnessSet)>,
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

        let mut remarks = caveats(run);
        remarks.extend(affine.remark());
        let larger = whole.components.iter().filter(|component| component.set.dim >= axes.len()).count();
        if larger > 0 {
            remarks.push(format!("Not drawn: {} of dimension {} or more.", counted(larger, "component"), axes.len()));
        }
        let kinds = [(surfaces.len(), "surface"), (of_dim(1).count(), "curve")];
        let kinds: Vec<String> = kinds.iter().filter(|kind| kind.0 > 0).map(|&(n, noun)| counted(n, noun)).collect();
        let title = match kinds.is_empty() {
            true => "The real isolated points".into(),
            false => format!("The real points of {}", listed(kinds, "and")),
        };
        Ok(Self { title, surfaces, points, noun: "real isolated point", remarks })
    }

    /// The points are in the declared unknowns.
    pub fn of_points(run: &Run, all: &[&Point], noun: &str) -> Self {
        let points: Vec<Point> = all.iter().filter(|point| point.real).map(|&point| point.clone()).collect();
        let (mut remarks, unseen) = (caveats(run), all.len() - points.len());
        remarks.extend((unseen > 0).then(|| format!("Not drawn, since not real: {}.", counted(unseen, noun))));
        Self { title: counted(all.len(), noun), points, noun: "real point", remarks, ..Self::default() }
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
