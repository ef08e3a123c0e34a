//! Shapes in a cuboid, and the still image of them.

use base64::prelude::{BASE64_STANDARD, Engine};

use super::cuboid::{Guide, GuideKind};
use super::raster::{Camera, paint};
use super::shape::Shape;
use crate::plot::chart::LEGEND_ROWS;
use crate::plot::svg::{Anchor, Svg, text_width};

/// The width and the height of the stage in pixels.
pub const SIZE: [usize; 2] = [600, 540];

/// The azimuth and the elevation of the first view, in radians.
pub const TURN: [f64; 2] = [-1.0, 0.45];

const TOP: f64 = 24.0;

pub struct Scene {
    pub title: String,
    pub axes: [String; 3],
    pub parts: Vec<Part>,
    pub remarks: Vec<String>,
}

pub struct Part {
    pub label: String,
    pub colour: &'static str,
    pub shape: Shape,
}

impl Scene {
    /// The grid and the shapes, without title, legend and remarks. Only the shapes are pixels.
    pub fn stage(&self, guides: &[Guide]) -> Svg {
        let (mut svg, camera) = (Svg::default(), Camera::new());
        let flat = |point| [camera.pixel(point)[0], camera.pixel(point)[1]];
        for Guide { at, kind, .. } in guides.iter().filter(|guide| guide.is_seen_from(camera.0[2])) {
            match kind {
                GuideKind::Line { to, opacity } => svg.rule(flat(*at), flat(*to), *opacity),
                GuideKind::Label { text, size } => {
                    svg.text(flat(*at), Anchor::Middle, &format!(r#"font-size="{size}""#), text)
                }
            }
        }
        let ([width, height], pixels) = (SIZE, BASE64_STANDARD.encode(png(&paint(&self.parts, &camera))));
        svg.push(format_args!(r#"<image width="{width}" height="{height}" href="data:image/png;base64,{pixels}"/>"#));
        svg
    }

    pub fn still(&self, stage: &Svg) -> String {
        let (mut svg, left) = (Svg::default(), SIZE[0] as f64);
        svg.push(format_args!(r#"<g transform="translate(0 {TOP})">{}</g>"#, stage.markup()));
        let mut right = left;
        for (row, (colour, label)) in self.legend().enumerate() {
            let y = TOP + 28.0 + 20.0 * row as f64;
            colour.into_iter().for_each(|colour| svg.rectangle([left, y - 6.0], [12.0, 12.0], colour));
            svg.text([left + 19.0, y], Anchor::Start, "", &label);
            right = right.max(left + 29.0 + text_width(&label));
        }
        svg.finish([right, TOP + SIZE[1] as f64], &self.title, &self.remarks)
    }

    pub fn legend(&self) -> impl Iterator<Item = (Option<&'static str>, String)> {
        let more = self.parts.len().checked_sub(LEGEND_ROWS + 1).map(|more| (None, format!("and {} more", more + 1)));
        self.parts.iter().take(LEGEND_ROWS).map(|part| (Some(part.colour), part.label.clone())).chain(more)
    }

    pub fn description(&self) -> String {
        let ([x, y, z], legend) = (&self.axes, Vec::from_iter(self.legend().map(|(_, label)| label)));
        format!("{}, in {x}, {y} and {z}{}{}", self.title, if legend.is_empty() { "" } else { ": " }, legend.join("; "))
    }
}

fn png(pixels: &[u8]) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, SIZE[0] as u32, SIZE[1] as u32);
    encoder.set_color(png::ColorType::Rgba);
    let written = encoder.write_header().and_then(|mut writer| writer.write_image_data(pixels));
    written.expect("the pixels fill the image, and memory takes any bytes");
    bytes
}
