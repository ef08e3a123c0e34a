//! A scene as HTML that needs nothing from elsewhere.
//!
//! It holds the still image, which a script replaces with a canvas. So where scripts do not run, as in a notebook that
//! is not trusted, there is still a picture.

use std::fmt::Write as _;
use std::io::Write as _;

use base64::prelude::{BASE64_STANDARD, Engine};
use flate2::Compression;
use flate2::write::ZlibEncoder;
use serde_json::json;

use super::ZOOM;
use super::cuboid::Guide;
use super::raster::rgb;
use super::scene::{Part, SIZE, Scene, TURN};
use super::shape::Shape;
use crate::plot::svg::{INK, Svg};
use crate::report::escape_html;

/// Places on the stage, and normals, are sent as whole multiples of one over these.
const GRAINS: [f64; 2] = [2048.0, 128.0];

pub fn page(scene: &Scene, guides: &[Guide], stage: Svg) -> String {
    let part = |Part { shape, colour, .. }: &Part| json!({ "colour": rgb(colour), "vertices": shape.vertices.len(), "mesh": packed(shape) });
    let parts: Vec<_> = scene.parts.iter().map(part).collect();
    let data = json!({ "size": SIZE, "zoom": ZOOM, "turn": TURN, "ink": INK, "grains": GRAINS, "guides": guides, "parts": parts });
    // In single quotes the many double ones need no escapes.
    let data = data.to_string().replace('&', "&amp;").replace('\'', "&#39;").replace('<', "&lt;");
    let ([width, _], image) = (SIZE, BASE64_STANDARD.encode(stage.document(SIZE.map(|side| side as f64), "")));
    let (title, description) = (escape_html(&scene.title), escape_html(&scene.description()));
    let mut out = format!(
        r#"<div class="hsys tex2jax_ignore mathjax_ignore"><div style="font-weight:600">{title}</div>
<div style="display:flex;flex-wrap:wrap;align-items:flex-start"><div class="hsys-scene" data-scene='{data}'>
<img width="{width}" style="max-width:100%;margin:0" alt="{description}" src="data:image/svg+xml;base64,{image}"/>
</div><div style="padding-top:1em">"#
    );
    for (colour, label) in scene.legend() {
        let key = colour.map(|colour| format!(r#"<span style="color:{colour}">■</span> "#)).unwrap_or_default();
        let _ = write!(out, "<div>{key}{}</div>", escape_html(&label));
    }
    out += "</div></div>";
    for remark in &scene.remarks {
        let _ = write!(out, r#"<div style="font-size:90%;opacity:0.7">{}</div>"#, escape_html(remark));
    }
    out + "<script>\n" + include_str!("viewer.js") + "</script></div>\n"
}

/// Columns of whole numbers: three of places, three of normals, and one of the triangles' corners. Each number is given
/// by its step from the one before, in zigzag LEB128, and the whole is deflated.
fn packed(shape: &Shape) -> String {
    let columns = [(&shape.vertices, GRAINS[0]), (&shape.normals, GRAINS[1])].into_iter().flat_map(|(rows, grain)| {
        (0..3).flat_map(move |axis| rows.iter().map(move |row| (row[axis] * grain).round() as i32))
    });
    let (mut bytes, mut previous) = (Vec::new(), 0);
    for number in columns.chain(shape.triangles.iter().flatten().map(|&corner| corner as i32)) {
        let step = number - std::mem::replace(&mut previous, number);
        let mut zigzag = ((step << 1) ^ (step >> 31)) as u32;
        while zigzag >= 0x80 {
            bytes.push(zigzag as u8 | 0x80);
            zigzag >>= 7;
        }
        bytes.push(zigzag as u8);
    }
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
    BASE64_STANDARD.encode(encoder.write_all(&bytes).and_then(|()| encoder.finish()).expect("memory takes any bytes"))
}
