//! Solutions as dots.

use hsys_solver::{Point, Run};

use super::chart::{Chart, Series};
use super::plane::Plane;
use super::svg::{BLUE, ORANGE, PALETTE};
use super::window::Window;
use super::{Figure, View, caveats, counted};

/// With no unknown chosen, all of them share one complex plane, each in its colour.
pub fn points(run: &Run, points: &[&Point], noun: &str, view: View) -> Figure {
    let names = &run.system.variables;
    let (axes, series) = match view.plane.or((names.len() == 1).then_some(Plane::Complex(0))) {
        Some(plane) => (plane.axes(names, points.iter().all(|point| point.real)), by_reality(points, plane)),
        None => (["real part".into(), "imaginary part".into()], by_unknown(points, names)),
    };
    let drawn = series.iter().flat_map(|one| &one.points).chain(&view.marks);
    let window = view.window.unwrap_or_else(|| Window::around(drawn.copied()));
    Chart { title: counted(points.len(), noun), axes, window, series, remarks: caveats(run) }.draw(view)
}

fn by_reality(points: &[&Point], plane: Plane) -> Vec<Series> {
    let series = [(true, "real", BLUE), (false, "not real", ORANGE)].map(|(real, name, colour)| {
        let points: Vec<_> =
            points.iter().filter(|point| point.real == real).map(|point| plane.project(&point.x)).collect();
        let label = format!("{} {name}", points.len());
        Series { points, is_hollow: !real, ..Series::new(label, colour) }
    });
    series.into_iter().filter(|series| !series.points.is_empty()).collect()
}

fn by_unknown(points: &[&Point], names: &[String]) -> Vec<Series> {
    let series = names.iter().enumerate().map(|(unknown, name)| Series {
        points: points.iter().map(|point| Plane::Complex(unknown).project(&point.x)).collect(),
        is_hollow: unknown / PALETTE.len() % 2 == 1,
        ..Series::new(name.clone(), PALETTE[unknown % PALETTE.len()])
    });
    series.filter(|series| !series.points.is_empty()).collect()
}
