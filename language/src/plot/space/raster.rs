//! Triangles to pixels, with a depth buffer. `viewer.js` paints in the same way, so that nothing jumps when it takes over.

use super::ZOOM;
use super::scene::{Part, SIZE, TURN};
use crate::vector::{Vector, dot};

/// A pixel is the mean of this many samples each way.
const SAMPLES: usize = 2;

/// The directions to the right, upwards and to the eye.
pub struct Camera(pub [Vector; 3]);

impl Camera {
    pub fn new() -> Self {
        let [(sin_a, cos_a), (sin_e, cos_e)] = TURN.map(f64::sin_cos);
        Self([[-sin_a, cos_a, 0.0], [-sin_e * cos_a, -sin_e * sin_a, cos_e], [cos_e * cos_a, cos_e * sin_a, sin_e]])
    }

    fn turned(&self, vector: Vector) -> Vector {
        self.0.map(|axis| dot(axis, vector))
    }

    /// Pixels from the top left corner, and the height towards the eye.
    pub fn pixel(&self, point: Vector) -> Vector {
        let [right, up, near] = self.turned(point);
        [SIZE[0] as f64 / 2.0 + ZOOM * right, SIZE[1] as f64 / 2.0 - ZOOM * up, near]
    }
}

/// The parts as RGBA rows on a clear ground.
pub fn paint(parts: &[Part], camera: &Camera) -> Vec<u8> {
    let [width, height] = SIZE.map(|pixels| pixels * SAMPLES);
    let mut samples = Samples { width, nearest: vec![f32::MIN; width * height], colours: vec![[0; 4]; width * height] };
    for Part { shape, colour, .. } in parts {
        let corner = |(&at, &normal): (&Vector, &Vector)| {
            let [x, y, near] = camera.pixel(at);
            let [red, green, blue] = lit(rgb(colour), camera.turned(normal), near);
            [x * SAMPLES as f64, y * SAMPLES as f64, near, red, green, blue]
        };
        let corners: Vec<[f64; 6]> = shape.vertices.iter().zip(&shape.normals).map(corner).collect();
        shape.triangles.iter().for_each(|&[a, b, c]| samples.fill(&corners[a], &corners[b], &corners[c]));
    }
    let mut pixels = vec![0; 4 * SIZE[0] * SIZE[1]];
    for (place, pixel) in pixels.chunks_exact_mut(4).enumerate() {
        let (first, mut sum) = (SAMPLES * (place / SIZE[0] * width + place % SIZE[0]), [0; 4]);
        for row in 0..SAMPLES {
            for sample in samples.colours[first + row * width..][..SAMPLES].iter().filter(|sample| sample[3] > 0) {
                (0..4).for_each(|channel| sum[channel] += usize::from(sample[channel]));
            }
        }
        if sum[3] > 0 {
            (0..3).for_each(|channel| pixel[channel] = (sum[channel] / sum[3]) as u8);
            pixel[3] = (255 * sum[3] / SAMPLES.pow(2)) as u8;
        }
    }
    pixels
}

pub fn rgb(colour: &str) -> Vector {
    [1, 3, 5].map(|start| u8::from_str_radix(&colour[start..start + 2], 16).map_or(0.0, f64::from))
}

/// A lamp above the left shoulder, with a highlight, and dimmer further away. No face is darker than a dark page.
fn lit(colour: Vector, normal: Vector, near: f64) -> Vector {
    let (facing, mirroring) = (dot(normal, [-0.42, 0.56, 0.71]), dot(normal, [-0.23, 0.3, 0.926]));
    let light = (0.42 + 0.5 * facing * facing + 0.26 * normal[2].abs()) * (0.94 + 0.24 * near);
    let highlight = 0.3 * mirroring.powi(40) + 0.08 * facing.powi(4);
    colour.map(|channel| (channel * light * (1.0 - highlight) + 255.0 * highlight).min(255.0))
}

struct Samples {
    width: usize,
    nearest: Vec<f32>,
    /// The last channel is 1 where something was painted.
    colours: Vec<[u8; 4]>,
}

impl Samples {
    /// A corner has its place, its height towards the eye, and its colour.
    fn fill(&mut self, a: &[f64; 6], b: &[f64; 6], c: &[f64; 6]) {
        let area = (b[0] - a[0]) * (c[1] - a[1]) - (c[0] - a[0]) * (b[1] - a[1]);
        let span = |axis: usize, limit: usize| {
            let (low, high) = (a[axis].min(b[axis]).min(c[axis]), a[axis].max(b[axis]).max(c[axis]));
            (low - 0.5).ceil() as usize..((high + 0.5).floor() as usize).min(limit)
        };
        for row in span(1, self.nearest.len() / self.width) {
            for column in span(0, self.width) {
                let (x, y) = (column as f64 + 0.5 - a[0], row as f64 + 0.5 - a[1]);
                let u = (x * (c[1] - a[1]) - y * (c[0] - a[0])) / area;
                let v = (y * (b[0] - a[0]) - x * (b[1] - a[1])) / area;
                let (mixed, place) =
                    (|k: usize| a[k] + u * (b[k] - a[k]) + v * (c[k] - a[k]), row * self.width + column);
                if u >= -1e-9 && v >= -1e-9 && u + v <= 1.0 + 1e-9 && mixed(2) as f32 > self.nearest[place] {
                    self.nearest[place] = mixed(2) as f32;
                    self.colours[place] = [mixed(3) as u8, mixed(4) as u8, mixed(5) as u8, 1];
                }
            }
        }
    }
}
