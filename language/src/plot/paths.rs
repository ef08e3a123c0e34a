//! The paths of one level of a cascade, as curves in the colour of their fate.

use hsys_solver::{Cascade, Control, Error, Fate, Trail};

use super::chart::{Chart, Series};
use super::flow::{FATES, fate_label};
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
            let label = fate_label(lines.len(), fate, level);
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
    for line in series.iter_mut().flat_map(|series| &mut series.lines) {
        *line = smoothed(line, window);
    }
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

/// A path is smooth, but the tracker's steps can be long. They are filled in with a centripetal Catmull-Rom spline,
/// which passes through every point and makes no loop or cusp between two.
fn smoothed(line: &[[f64; 2]], window: Window) -> Vec<[f64; 2]> {
    let pixels = |a: [f64; 2], b: [f64; 2]| {
        let ([x0, y0], [x1, y1]) = (window.pixel(a), window.pixel(b));
        (x1 - x0).hypot(y1 - y0)
    };
    let mut line = line.to_vec();
    line.dedup_by(|a, b| pixels(*a, *b) < 1e-3);
    let mut smooth = Vec::from_iter(line.first().copied());
    for k in 1..line.len() {
        let (from, to) = (line[k - 1], line[k]);
        let reflected = |end: [f64; 2], other: [f64; 2]| [0, 1].map(|j| 2.0 * end[j] - other[j]);
        let before = if k > 1 { line[k - 2] } else { reflected(from, to) };
        let after = line.get(k + 1).copied().unwrap_or(reflected(to, from));
        let [a, b, c] = [(before, from), (from, to), (to, after)].map(|(p, q)| pixels(p, q).sqrt());
        let pieces = (b * b / 5.0).clamp(1.0, 32.0) as usize;
        smooth.extend((1..pieces).map(|piece| {
            let t = piece as f64 / pieces as f64;
            [0, 1].map(|j| {
                let chord = to[j] - from[j];
                let leaving = b * ((from[j] - before[j]) / a - (to[j] - before[j]) / (a + b));
                let arriving = b * ((after[j] - to[j]) / c - (after[j] - from[j]) / (b + c));
                from[j] + t * chord + t * (1.0 - t) * ((1.0 - t) * leaving - t * arriving)
            })
        }));
        smooth.push(to);
    }
    smooth
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_circle_in_twelve_steps_comes_out_round() {
        let corners: Vec<_> = (0..=12).map(|k| (30.0 * f64::from(k)).to_radians().sin_cos().into()).collect();
        let line = smoothed(&corners, Window([[-1.0, 1.0]; 2]));
        let inner = &line[line.len() / 6..line.len() * 5 / 6];
        // The middle of a chord is 0.034 from the circle.
        assert!(inner.len() > 100 && inner.iter().all(|[x, y]| (x.hypot(*y) - 1.0).abs() < 0.004));
    }
}
