//! A cascade as a flow: each level is a bar as wide as its paths, and bands lead from it to their fates.

use hsys_solver::{Cascade, Fate, Level};

use super::svg::{Anchor, INK, Svg, fate_colour, text_width};
use super::window::ticks;
use super::{Figure, caveats, counted};

const LEFT: f64 = 164.0;
const AXIS: f64 = 72.0;
/// The width of the level with the most paths.
const WIDEST: f64 = 340.0;
const BAR: f64 = 8.0;
/// From the bar of a level down to those of its fates, and to the next level.
const DROP: f64 = 52.0;
const ROW: f64 = 100.0;

pub const FATES: [Fate; 5] = [Fate::Regular, Fate::OnComponent, Fate::Excluded, Fate::Diverged, Fate::Failed];

/// At level 0 there is no z, and the same columns hold the nonsingular and the other finite ends.
pub fn fate_label(paths: usize, fate: Fate, level: usize) -> String {
    let name = match (fate, level) {
        (Fate::Regular, 0) => "nonsingular",
        (Fate::OnComponent, 0) => "singular",
        (Fate::Regular, _) => "with z ≠ 0",
        (Fate::OnComponent, _) => "with z = 0",
        (Fate::Excluded, _) => "excluded",
        (Fate::Diverged, _) => "diverging",
        (Fate::Failed, _) => "failed",
    };
    format!("{paths} {name}")
}

fn count(level: &Level, fate: Fate) -> usize {
    match fate {
        Fate::Regular => level.regular,
        Fate::OnComponent => level.on_component,
        Fate::Excluded => level.excluded,
        Fate::Diverged => level.diverged,
        Fate::Failed => level.failed,
    }
}

pub fn flow(cascade: &Cascade, title: Option<String>) -> Figure {
    let most = cascade.levels.iter().map(|level| level.paths).max().unwrap_or(0).max(1);
    let scale = WIDEST / most as f64;
    let mut svg = Svg::default();
    draw_axis(&mut svg, most);

    let (mut right, mut top) = (LEFT + WIDEST + 24.0, AXIS + 14.0);
    for (index, level) in cascade.levels.iter().enumerate() {
        let flows_on = cascade.recycle && index + 1 < cascade.levels.len();
        right = right.max(draw_level(&mut svg, level, flows_on, top, scale));
        top += if level.paths > 0 { ROW } else { 40.0 };
    }
    svg.upright_text([14.0, (AXIS + top) / 2.0], "level");
    let [legend_right, bottom] = draw_legend(&mut svg, cascade, top + 2.0);

    let total = cascade.levels.iter().map(|level| level.paths).sum();
    let title = title.unwrap_or_else(|| format!("Where the cascade's {} went", counted(total, "path")));
    let remarks = caveats(&cascade.run);
    let levels: Vec<_> =
        cascade.levels.iter().map(|level| format!("{} at level {}", level.paths, level.level)).collect();
    let description = format!("{title}: {}", levels.join(", "));
    Figure {
        svg: svg.finish([right.max(legend_right), bottom], &title, &remarks),
        description,
        remarks,
        file: None,
        spatial: None,
    }
}

fn draw_axis(svg: &mut Svg, most: usize) {
    svg.text([LEFT + WIDEST / 2.0, AXIS - 32.0], Anchor::Middle, "", "paths");
    svg.rule([LEFT, AXIS], [LEFT + WIDEST, AXIS], 1.0);
    for (value, label) in ticks([0.0, most as f64], most.min(6)) {
        let x = LEFT + WIDEST * value / most as f64;
        svg.rule([x, AXIS - 4.0], [x, AXIS], 1.0);
        svg.text([x, AXIS - 13.0], Anchor::Middle, r#"font-size="12""#, &label);
    }
}

/// Returns the right edge of what it drew.
fn draw_level(svg: &mut Svg, level: &Level, flows_on: bool, top: f64, scale: f64) -> f64 {
    // A single path among thousands stays visible.
    let width_of = |paths: usize| if paths == 0 { 0.0 } else { (paths as f64 * scale).max(1.5) };
    svg.text([LEFT - 10.0, top + 2.0], Anchor::End, r#"font-weight="600""#, &format!("level {}", level.level));
    svg.text([LEFT - 10.0, top + 18.0], Anchor::End, "", &counted(level.paths, "path"));
    svg.rectangle([LEFT, top], [FATES.iter().map(|&fate| width_of(count(level, fate))).sum(), BAR], INK);

    let (mut source, mut target) = (LEFT, LEFT);
    for fate in FATES.into_iter().filter(|&fate| count(level, fate) > 0) {
        let (width, colour) = (width_of(count(level, fate)), fate_colour(fate));
        let label = fate_label(count(level, fate), fate, level.level);
        let paint = format!(r#"fill="{colour}" font-weight="600""#);
        if fate == Fate::Regular && flows_on {
            draw_band(svg, [source, top + BAR], [target, top + ROW], width, colour);
            svg.text([LEFT - 10.0, top + DROP + 4.0], Anchor::End, &paint, &label);
            target += width + 22.0;
        } else {
            draw_band(svg, [source, top + BAR], [target, top + DROP], width, colour);
            svg.rectangle([target, top + DROP], [width, BAR], colour);
            svg.text([target, top + DROP + BAR + 12.0], Anchor::Start, &paint, &label);
            target += width.max(text_width(&label)) + 22.0;
        }
        source += width;
    }
    target
}

fn draw_band(svg: &mut Svg, [x0, y0]: [f64; 2], [x1, y1]: [f64; 2], width: f64, colour: &str) {
    let (middle, x2, x3) = ((y0 + y1) / 2.0, x1 + width, x0 + width);
    svg.push(format_args!(
        "<path d=\"M{x0:.1} {y0}C{x0:.1} {middle} {x1:.1} {middle} {x1:.1} {y1}H{x2:.1}\
         C{x2:.1} {middle} {x3:.1} {middle} {x3:.1} {y0}Z\" fill=\"{colour}\" fill-opacity=\"0.4\"/>"
    ));
}

/// Returns the legend's bottom right corner.
fn draw_legend(svg: &mut Svg, cascade: &Cascade, mut y: f64) -> [f64; 2] {
    let mut right = LEFT;
    for fate in FATES.into_iter().filter(|&fate| cascade.levels.iter().any(|level| count(level, fate) > 0)) {
        let meaning = match fate {
            Fate::Regular if cascade.recycle => "regular: starts the next level, or is a root at level 0",
            Fate::Regular => "regular",
            Fate::OnComponent => "on a component, or a singular root",
            Fate::Excluded => "not a solution of the system as written",
            Fate::Diverged => "goes to infinity",
            Fate::Failed => "fate unknown",
        };
        svg.rectangle([LEFT, y - 5.0], [10.0, 10.0], fate_colour(fate));
        svg.text([LEFT + 16.0, y], Anchor::Start, "", meaning);
        (right, y) = (right.max(LEFT + 20.0 + text_width(meaning)), y + 18.0);
    }
    [right, y - 6.0]
}
