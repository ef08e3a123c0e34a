//! The paths of one level of a cascade, as curves in the colour of their fate.

use hsys_solver::{Cascade, Control, Error, Fate, Trail};

use super::chart::{Chart, Series};
use super::flow::{FATES, fate_name};
use super::plane::Plane;
use super::svg::{INK, fate_colour};
use super::window::Window;
use super::{Figure, View, caveats, counted};

pub fn paths(cascade: &Cascade, level: usize, limit: usize, view: View, control: &Control) -> Result<Figure, Error> {
    let Some(row) = cascade.levels.iter().find(|row| row.level == level) else {
        let levels: Vec<_> = cascade.levels.iter().map(|row| row.level.to_string()).collect();
        return Err(Error::Refused(format!("this cascade has no level {level}; its levels are {}", levels.join(", "))));
    };
    let trails = hsys_solver::trails(cascade, level, limit, control)?;
    let plane = view.plane.unwrap_or(Plane::Complex(0));
    let line = |trail: &Trail| trail.points.iter().map(|(_, x)| plane.project(x)).collect::<Vec<_>>();

    let mut series = vec![];
    for fate in FATES {
        let lines: Vec<_> = trails.iter().filter(|trail| trail.fate == fate).map(line).collect();
        if !lines.is_empty() {
            let has_end = !matches!(fate, Fate::Diverged | Fate::Failed);
            let points = lines.iter().filter_map(|line| line.last().copied()).filter(|_| has_end).collect();
            let label = format!("{}: {}", fate_name(fate, level), lines.len());
            series.push(Series { lines, points, ..Series::new(label, fate_colour(fate)) });
        }
    }
    let starts = trails.iter().filter_map(|trail| trail.points.first()).map(|(_, x)| plane.project(x)).collect();
    series.push(Series { points: starts, is_hollow: true, ..Series::new("start".into(), INK) });

    let title = match trails.len() {
        drawn if drawn < row.paths => format!("{drawn} of the {} paths of level {level}", row.paths),
        drawn => format!("The {} of level {level}", counted(drawn, "path")),
    };
    let axes = plane.axes(&cascade.run.system.variables, false);
    let window = view.window.unwrap_or_else(|| window(&series));
    Ok(Chart { title, axes, window, series, remarks: caveats(&cascade.run) }.draw(view))
}

/// A window for the starts and the finite ends, and for as much of the paths between them as stays nearby. A few
/// ends that lie far from the rest would squeeze all others into a dot, and are left out.
fn window(series: &[Series]) -> Window {
    let size = |point: &[f64; 2]| point[0].hypot(point[1]);
    let ends: Vec<_> = series.iter().flat_map(|series| &series.points).collect();
    let mut sizes: Vec<_> = ends.iter().map(|point| size(point)).collect();
    sizes.sort_by(f64::total_cmp);
    let Some(&largest) = sizes.last() else { return Window::around([]) };
    let usual = sizes[sizes.len() * 9 / 10];
    let reach = if usual > 0.0 { (1.5 * largest).min(3.0 * usual) } else { 1.5 * largest };
    let between =
        series.iter().filter(|series| !series.points.is_empty()).flat_map(|series| series.lines.iter().flatten());
    Window::around(ends.into_iter().chain(between).filter(|point| size(point) <= reach).copied())
}
