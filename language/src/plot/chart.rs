//! Points and lines between two labelled axes, with a legend.

use std::collections::HashSet;
use std::fmt::Write;

use super::svg::{Anchor, INK, RED, Svg, text_width};
use super::window::{FRAME, Window, ticks};
use super::{Figure, View, outside};

const TOP: f64 = 34.0;
const LEGEND_ROW: f64 = 20.0;
pub const LEGEND_ROWS: usize = 17;

pub struct Chart {
    pub title: String,
    pub axes: [String; 2],
    pub window: Window,
    /// In the order of the legend. The first is drawn on top.
    pub series: Vec<Series>,
    pub remarks: Vec<String>,
}

pub struct Series {
    pub label: String,
    pub colour: &'static str,
    pub lines: Vec<Vec<[f64; 2]>>,
    pub points: Vec<[f64; 2]>,
    /// Things that are too small to see, which get a ring.
    pub specks: Vec<[f64; 2]>,
    /// Rectangles to fill.
    pub cells: Vec<Window>,
    pub is_hollow: bool,
}

impl Series {
    pub fn new(label: String, colour: &'static str) -> Self {
        Self { label, colour, lines: vec![], points: vec![], specks: vec![], cells: vec![], is_hollow: false }
    }
}

impl Chart {
    pub fn draw(mut self, view: View) -> Figure {
        self.title = view.title.unwrap_or(self.title);
        if !view.marks.is_empty() {
            self.series.insert(0, Series { points: view.marks, is_hollow: true, ..Series::new("marked".into(), RED) });
        }
        let points = self.series.iter().flat_map(|series| &series.points);
        self.remarks.extend(outside(points.filter(|&&point| !self.window.contains(point)).count()));
        let mut svg = Svg::default();
        let left = self.draw_axes(&mut svg);
        svg.push(format_args!(r#"<g transform="translate({left:.1} {TOP})" stroke-linejoin="round">"#));
        self.draw_series(&mut svg);
        svg.push(format_args!("</g>"));
        let right = self.draw_legend(&mut svg, left + FRAME[0] + 18.0);

        let svg = svg.finish([right, TOP + FRAME[1] + 48.0], &self.title, &self.remarks);
        let legend: Vec<_> = self.series.iter().take(LEGEND_ROWS).map(|series| series.label.as_str()).collect();
        let mut description = format!("{}, {} against {}", self.title, self.axes[1], self.axes[0]);
        if !legend.is_empty() {
            description = format!("{description}: {}", legend.join("; "));
        }
        Figure { svg, description, remarks: self.remarks, file: None, spatial: None }
    }

    /// Returns the left edge of the frame, which depends on the length of the labels.
    fn draw_axes(&self, svg: &mut Svg) -> f64 {
        let longest = |ticks: &[(f64, String)]| ticks.iter().map(|(_, label)| text_width(label)).fold(0.0, f64::max);
        let [across, up] = self.window.0;
        let y_ticks = ticks(up, 8);
        let x_ticks = ticks(across, ((FRAME[0] / (longest(&ticks(across, 10)) + 14.0)) as usize).clamp(3, 10));
        let (left, bottom) = (longest(&y_ticks) + 36.0, TOP + FRAME[1]);
        let opacity = |value: f64| if value == 0.0 { 0.5 } else { 0.16 };
        for (value, label) in &x_ticks {
            let x = left + self.window.pixel([*value, up[0]])[0];
            svg.rule([x, TOP], [x, bottom], opacity(*value));
            svg.text([x, bottom + 13.0], Anchor::Middle, r#"font-size="12""#, label);
        }
        for (value, label) in &y_ticks {
            let y = TOP + self.window.pixel([across[0], *value])[1];
            svg.rule([left, y], [left + FRAME[0], y], opacity(*value));
            svg.text([left - 7.0, y], Anchor::End, r#"font-size="12""#, label);
        }
        let [width, height] = FRAME;
        svg.push(format_args!(
            r#"<rect x="{left:.1}" y="{TOP}" width="{width}" height="{height}" fill="none" stroke="{INK}"/>"#
        ));
        svg.text([left + width / 2.0, bottom + 35.0], Anchor::Middle, "", &self.axes[0]);
        svg.upright_text([14.0, TOP + height / 2.0], &self.axes[1]);
        left
    }

    fn draw_series(&self, svg: &mut Svg) {
        let n_lines: usize = self.series.iter().map(|series| series.lines.len()).sum();
        let n_points: usize = self.series.iter().map(|series| series.points.len()).sum();
        let width = if n_lines > 60 { 1.0 } else { 2.0 };
        let radius = match n_points {
            ..100 => 4.0,
            100..2000 => 2.5,
            _ => 1.5,
        };
        // Points that would cover each other are drawn once, which bounds the size of the picture.
        let grain = if n_points < 10_000 { 0.5 } else { 3.0 };
        for series in self.series.iter().rev().filter(|series| !series.cells.is_empty()) {
            let (path, colour): (String, _) =
                (series.cells.iter().map(|cell| self.outline(cell)).collect(), series.colour);
            svg.push(format_args!(r#"<path d="{path}" fill="{colour}" shape-rendering="crispEdges"/>"#));
        }
        for series in self.series.iter().rev() {
            let path: String = series.lines.iter().map(|line| self.path_data(line)).collect();
            if !path.is_empty() {
                let colour = series.colour;
                svg.push(format_args!(r#"<path d="{path}" fill="none" stroke="{colour}" stroke-width="{width}"/>"#));
            }
        }
        for series in self.series.iter().rev().filter(|series| !series.points.is_empty()) {
            svg.push(format_args!("<g {}>", marker_paint(series)));
            let mut taken = HashSet::new();
            for &point in series.points.iter().filter(|&&point| self.window.contains(point)) {
                let [x, y] = self.window.pixel(point);
                if taken.insert([x, y].map(|pixel| (pixel / grain).round() as i32)) {
                    svg.push(format_args!(r#"<circle cx="{x:.1}" cy="{y:.1}" r="{radius}"/>"#));
                }
            }
            svg.push(format_args!("</g>"));
        }
        for (colour, speck) in self.series.iter().flat_map(|own| own.specks.iter().map(|&speck| (own.colour, speck))) {
            let [x, y] = self.window.pixel(speck);
            svg.push(format_args!(
                r#"<circle cx="{x:.1}" cy="{y:.1}" r="7" fill="none" stroke="{colour}" stroke-width="2"/>"#
            ));
        }
    }

    /// The visible part of a rectangle.
    fn outline(&self, Window([across, up]): &Window) -> String {
        let corner = |k: usize| self.window.pixel([across[k], up[k]]);
        let [[left, bottom], [right, top]] =
            [0, 1].map(corner).map(|[x, y]| [x.clamp(0.0, FRAME[0]), y.clamp(0.0, FRAME[1])]);
        if left < right && top < bottom {
            format!("M{left:.1} {top:.1}H{right:.1}V{bottom:.1}H{left:.1}z")
        } else {
            String::new()
        }
    }

    /// The visible parts of a line, without the vertices that are within a pixel of the one before.
    fn path_data(&self, line: &[[f64; 2]]) -> String {
        let mut data = String::new();
        let mut pen = None;
        let is_near = |a: [f64; 2], b: [f64; 2]| (a[0] - b[0]).hypot(a[1] - b[1]) < 1.0;
        for segment in line.windows(2).filter_map(|pair| self.window.clip(pair[0], pair[1])) {
            let [from, to] = segment.map(|point| self.window.pixel(point));
            let start = pen.filter(|&pen| is_near(pen, from)).unwrap_or_else(|| {
                let _ = write!(data, "M{:.1} {:.1}", from[0], from[1]);
                from
            });
            pen = Some(start);
            if !is_near(start, to) {
                let _ = write!(data, "L{:.1} {:.1}", to[0], to[1]);
                pen = Some(to);
            }
        }
        data
    }

    /// Returns the right edge of the legend.
    fn draw_legend(&self, svg: &mut Svg, left: f64) -> f64 {
        let mut right = left;
        for (row, series) in self.series.iter().enumerate().take(LEGEND_ROWS + 1) {
            let y = TOP + 8.0 + LEGEND_ROW * row as f64;
            let mut label = series.label.clone();
            if row == LEGEND_ROWS {
                label = format!("and {} more", self.series.len() - row);
            } else if series.lines.is_empty() && !series.points.is_empty() {
                svg.push(format_args!(r#"<circle cx="{:.1}" cy="{y}" r="4" {}/>"#, left + 8.0, marker_paint(series)));
            } else if !series.cells.is_empty() {
                svg.rectangle([left + 2.0, y - 6.0], [12.0, 12.0], series.colour);
            } else {
                svg.rectangle([left, y - 1.5], [16.0, 3.0], series.colour);
            }
            svg.text([left + 23.0, y], Anchor::Start, "", &label);
            right = right.max(left + 33.0 + text_width(&label));
        }
        right
    }
}

fn marker_paint(series: &Series) -> String {
    let colour = series.colour;
    if series.is_hollow { format!(r#"fill="none" stroke="{colour}""#) } else { format!(r#"fill="{colour}""#) }
}
