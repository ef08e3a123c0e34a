//! A drawing, and the colours of all plots.
//!
//! A notebook shows an SVG as an image, which cannot see the page's theme. So the background is left transparent
//! and every colour is a middle tone that stands out from both white and near-black.

use std::fmt::Write;

use hsys_solver::Fate;

use crate::report::escape_html;

pub const INK: &str = "#7b8088";
pub const BLUE: &str = "#3b82d6";
pub const ORANGE: &str = "#e07b1f";
const GREEN: &str = "#2a9d6f";
pub const RED: &str = "#e0485a";
const PURPLE: &str = "#9a6bd6";

pub const PALETTE: [&str; 10] =
    [BLUE, ORANGE, GREEN, PURPLE, RED, "#1fa3b8", "#d667b0", "#9a9a24", "#a8744f", "#6f7fe8"];

/// From cold to warm, for counts that have an order.
const SHADES: [&str; 12] = [
    "#5b5fc7", "#3b82d6", "#2f9bd0", "#1fa3b8", "#22a596", "#2a9d6f", "#5fa845", "#9aa824", "#c9a31c", "#e07b1f",
    "#d9603b", "#d667b0",
];

/// The colour with this rank among `count`, which is at least 2.
pub fn shade(rank: usize, count: usize) -> &'static str {
    SHADES[rank * (SHADES.len() - 1) / (count - 1)]
}

pub const FONT_SIZE: f64 = 13.0;

pub fn fate_colour(fate: Fate) -> &'static str {
    match fate {
        Fate::OnComponent => ORANGE,
        Fate::Regular => BLUE,
        Fate::Excluded => PURPLE,
        Fate::Diverged => "#9096a0",
        Fate::Failed => RED,
    }
}

/// A generous estimate, since the font is the viewer's.
pub fn text_width(text: &str) -> f64 {
    0.57 * FONT_SIZE * text.chars().count() as f64
}

#[derive(Clone, Copy)]
pub enum Anchor {
    Start,
    Middle,
    End,
}

#[derive(Default)]
pub struct Svg(String);

impl Svg {
    /// Adds markup, which must hold no text from the user.
    pub fn push(&mut self, markup: std::fmt::Arguments) {
        let _ = writeln!(self.0, "{markup}");
    }

    /// `y` is the middle of the line.
    pub fn text(&mut self, [x, y]: [f64; 2], anchor: Anchor, attributes: &str, text: &str) {
        let anchor = match anchor {
            Anchor::Start => "start",
            Anchor::Middle => "middle",
            Anchor::End => "end",
        };
        let (y, text) = (y + 0.35 * FONT_SIZE, escape_html(text));
        self.push(format_args!(r#"<text x="{x:.1}" y="{y:.1}" text-anchor="{anchor}" {attributes}>{text}</text>"#));
    }

    /// Text that reads upwards, centred on the point.
    pub fn upright_text(&mut self, [x, y]: [f64; 2], text: &str) {
        self.text([x, y], Anchor::Middle, &format!(r#"transform="rotate(-90 {x:.1} {y:.1})""#), text);
    }

    pub fn rule(&mut self, [x1, y1]: [f64; 2], [x2, y2]: [f64; 2], opacity: f64) {
        self.push(format_args!(
            r#"<path d="M{x1:.1} {y1:.1}L{x2:.1} {y2:.1}" stroke="{INK}" stroke-opacity="{opacity}"/>"#
        ));
    }

    pub fn rectangle(&mut self, [x, y]: [f64; 2], [width, height]: [f64; 2], colour: &str) {
        self.push(format_args!(
            r#"<rect x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}" fill="{colour}"/>"#
        ));
    }

    /// Puts the title above the drawing and the remarks below it, and widens the page if they need it.
    pub fn finish(mut self, [width, height]: [f64; 2], title: &str, remarks: &[String]) -> String {
        self.text([8.0, 14.0], Anchor::Start, r#"font-weight="600" font-size="14""#, title);
        for (line, remark) in remarks.iter().enumerate() {
            self.text([8.0, height + 10.0 + 18.0 * line as f64], Anchor::Start, "", remark);
        }
        let lines = remarks.iter().map(|remark| text_width(remark)).chain([1.12 * text_width(title)]);
        let width = lines.fold(width, |width, line| width.max(line + 16.0)).ceil();
        let height = (height + 18.0 * remarks.len() as f64 + 4.0).ceil();
        self.document([width, height], title)
    }

    pub fn markup(&self) -> &str {
        &self.0
    }

    pub fn document(self, [width, height]: [f64; 2], title: &str) -> String {
        format!(
            "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{height}\" \
             viewBox=\"0 0 {width} {height}\" role=\"img\" font-family=\"system-ui, sans-serif\" \
             font-size=\"{FONT_SIZE}\" fill=\"{INK}\">\n<title>{}</title>\n{}</svg>\n",
            escape_html(title),
            self.0
        )
    }
}
