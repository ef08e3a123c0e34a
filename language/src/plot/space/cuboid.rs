//! The part of space that a scene shows, and the grid and the numbers around it.

use serde::Serialize;

use super::ZOOM;
use crate::plot::svg::text_width;
use crate::plot::window::{bounds, ticks};
use crate::vector::{Vector, unit};

/// All axes get one scale, so that spheres stay round, unless one side is shorter than another by more than this.
const MOST_STRETCH: f64 = 20.0;

/// The least and the greatest value on each axis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Cuboid(pub [[f64; 2]; 3]);

/// A line of the grid or a label, on the stage. The grid is on the far walls, so that it never hides anything.
#[derive(Serialize)]
pub struct Guide {
    /// It shows from the directions whose coordinates have these signs. 0 stands for either.
    pub from: [i8; 3],
    pub at: Vector,
    #[serde(flatten)]
    pub kind: GuideKind,
}

#[derive(Serialize)]
#[serde(untagged)]
pub enum GuideKind {
    Line { to: Vector, opacity: f64 },
    Label { text: String, size: f64 },
}

impl Cuboid {
    /// A cuboid with a margin around the points.
    pub fn around(points: impl IntoIterator<Item = Vector>) -> Self {
        let bounds = bounds(points);
        let centres = bounds.map(|[low, high]| (low + high) / 2.0);
        let size = centres.iter().fold(0.0, |size: f64, centre| size.max(centre.abs()));
        let halves = bounds.map(|[low, high]| 0.55 * (high - low));
        let longest = halves.into_iter().fold(0.0, f64::max);
        let longest = if longest > 1e-12 * size + 1e-300 { longest } else { size.max(1.0) };
        Self([0, 1, 2].map(|axis| {
            // A spread that is only rounding counts as none.
            let is_flat = halves[axis] <= 1e-12 * (centres[axis].abs() + longest);
            let is_apart = !is_flat && MOST_STRETCH * halves[axis] < longest;
            let half = if is_apart { halves[axis] } else { halves[axis].max(longest / 3.0) };
            [centres[axis] - half, centres[axis] + half]
        }))
    }

    /// Half of each side on the stage, which has the middle of the cuboid at 0 and its corners at distance 1.
    pub fn halves(&self) -> Vector {
        let sides = self.0.map(|[low, high]| high - low);
        let longest = sides.into_iter().fold(0.0, f64::max);
        let shares = sides.map(|side| if MOST_STRETCH * side < longest { 1.0 } else { side / longest });
        unit(shares)
    }

    /// What a step along each axis is multiplied by on the stage.
    pub fn scales(&self) -> Vector {
        let halves = self.halves();
        [0, 1, 2].map(|axis| 2.0 * halves[axis] / (self.0[axis][1] - self.0[axis][0]))
    }

    pub fn centre(&self) -> Vector {
        self.0.map(|[low, high]| (low + high) / 2.0)
    }

    pub fn staged(&self, point: Vector) -> Vector {
        let (scales, centre) = (self.scales(), self.centre());
        [0, 1, 2].map(|axis| (point[axis] - centre[axis]) * scales[axis])
    }

    pub fn guides(&self, names: &[String; 3]) -> Vec<Guide> {
        let (halves, mut guides) = (self.halves(), Vec::new());
        for (axis, name) in names.iter().enumerate() {
            let longest = ticks(self.0[axis], 6).iter().map(|(_, text)| text_width(text)).fold(0.0, f64::max) / ZOOM;
            let ticks = ticks(self.0[axis], (1.6 * halves[axis] / longest.max(0.14)).clamp(2.0, 6.0) as usize);
            let gap = 0.06_f64.max(0.55 * longest);
            let place = |value: f64| (value - self.centre()[axis]) * self.scales()[axis];
            let [a, b] = [(axis + 1) % 3, (axis + 2) % 3];
            // A point on the edge of the cuboid with these signs on the other axes, or this far outside it.
            let on_edge = |along: f64, [sign_a, sign_b]: [f64; 2], [out_a, out_b]: [f64; 2]| {
                let mut point = [along; 3];
                (point[a], point[b]) = (sign_a * (halves[a] + out_a), sign_b * (halves[b] + out_b));
                point.map(|coordinate| (coordinate * 1e4).round() / 1e4)
            };
            let seen_from = |[sign_a, sign_b]: [f64; 2]| {
                let mut signs = [0; 3];
                (signs[a], signs[b]) = (sign_a as i8, sign_b as i8);
                signs
            };
            let rims = [-halves[axis], halves[axis]].map(|along| (along, 0.45));
            for (along, opacity) in ticks.iter().map(|(value, _)| (place(*value), 0.2)).chain(rims) {
                for side in [-1.0, 1.0] {
                    for (from, start) in [([-side, 0.0], [side, -side]), ([0.0, -side], [-side, side])] {
                        let kind = GuideKind::Line { to: on_edge(along, [side, side], [0.0; 2]), opacity };
                        guides.push(Guide { from: seen_from(from), at: on_edge(along, start, [0.0; 2]), kind });
                    }
                }
            }
            for eye in [[1.0, 1.0], [1.0, -1.0], [-1.0, 1.0], [-1.0, -1.0]] {
                // The numbers are on the outline: at the near edges of the floor, and at the left for the upright axis.
                let is_a_near = axis == 0 || axis == 2 && eye[0] == eye[1];
                let edge = if is_a_near { [eye[0], -eye[1]] } else { [-eye[0], eye[1]] };
                let numbers = ticks.iter().map(|(value, text)| (place(*value), gap, text, 11.0));
                for (along, out, text, size) in numbers.chain([(0.0, (2.0 * gap + 0.05).min(0.3), name, 14.0)]) {
                    let kind = GuideKind::Label { text: text.clone(), size };
                    let outside = [[out, 0.6 * out], [0.6 * out, out], [0.85 * out; 2]][axis];
                    guides.push(Guide { from: seen_from(eye), at: on_edge(along, edge, outside), kind });
                }
            }
        }
        guides
    }
}

impl Guide {
    pub fn is_seen_from(&self, eye: Vector) -> bool {
        self.from.iter().zip(eye).all(|(&sign, along)| sign == 0 || (sign > 0) == (along >= 0.0))
    }
}
