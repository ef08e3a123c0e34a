//! The part of the plane that a chart shows, and the numbers along its axes.

/// The least and the greatest value on each axis.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Window(pub [[f64; 2]; 2]);

/// The size of a chart's frame in pixels.
pub const FRAME: [f64; 2] = [480.0, 360.0];

/// Both axes get one scale, so that circles stay round, unless that would shrink one by more than this.
const MOST_STRETCH: f64 = 5.0;

impl Window {
    /// A window with a margin around the points.
    pub fn around(points: impl IntoIterator<Item = [f64; 2]>) -> Self {
        let bounds = bounds(points);
        let centres = bounds.map(|[low, high]| (low + high) / 2.0);
        // Units a pixel. A spread that is only rounding counts as none.
        let scales = [0, 1].map(|axis| {
            let spread = bounds[axis][1] - bounds[axis][0];
            if spread > 1e-12 * centres[axis].abs() + 1e-300 { 1.14 * spread / FRAME[axis] } else { 0.0 }
        });
        let (finest, coarsest) = (scales[0].min(scales[1]), scales[0].max(scales[1]));
        Self([0, 1].map(|axis| {
            let scale = if coarsest == 0.0 {
                2.0 * centres[0].hypot(centres[1]).max(1.0) / FRAME[1]
            } else if finest == 0.0 || coarsest <= MOST_STRETCH * finest {
                coarsest
            } else {
                scales[axis]
            };
            let half = (scale * FRAME[axis] / 2.0).max(1e-12 * centres[axis].abs());
            [centres[axis] - half, centres[axis] + half]
        }))
    }

    /// A window with a margin around the values on each axis, which have nothing to do with each other.
    pub fn fitting(values: [Vec<f64>; 2]) -> Self {
        Self::at_least(values.map(|values| {
            let values = values.iter().copied().filter(|value| value.abs() < 1e300);
            let [low, high] = [f64::min, f64::max].map(|extreme| values.clone().reduce(extreme).unwrap_or(0.0));
            [low - 0.04 * (high - low), high + 0.04 * (high - low)]
        }))
    }

    /// Widens a range that is only rounding.
    pub fn at_least(ranges: [[f64; 2]; 2]) -> Self {
        Self(ranges.map(|[low, high]| {
            let margin = if high - low > 1e-12 * high.abs() + 1e-300 { 0.0 } else { (high.abs() / 2.0).max(1.0) };
            [low - margin, high + margin]
        }))
    }

    /// Pixels from the frame's top left corner.
    pub fn pixel(&self, [x, y]: [f64; 2]) -> [f64; 2] {
        let [[left, right], [bottom, top]] = self.0;
        [(x - left) / (right - left) * FRAME[0], (top - y) / (top - bottom) * FRAME[1]]
    }

    pub fn contains(&self, point: [f64; 2]) -> bool {
        contains(self.0, point)
    }

    pub fn clip(&self, from: [f64; 2], to: [f64; 2]) -> Option<[[f64; 2]; 2]> {
        clip(self.0, from, to)
    }
}

pub fn contains<const N: usize>(window: [[f64; 2]; N], point: [f64; N]) -> bool {
    window.into_iter().zip(point).all(|([low, high], value)| (low..=high).contains(&value))
}

/// The part of a segment that is inside, by the method of Liang and Barsky. Viewers cannot be left to clip:
/// a diverging path reaches coordinates that they do not handle.
pub fn clip<const N: usize>(window: [[f64; 2]; N], from: [f64; N], to: [f64; N]) -> Option<[[f64; N]; 2]> {
    let (mut enters, mut leaves) = (0.0_f64, 1.0_f64);
    for (axis, [low, high]) in window.into_iter().enumerate() {
        let step = to[axis] - from[axis];
        if !step.is_finite() || (step == 0.0 && !(low..=high).contains(&from[axis])) {
            return None;
        }
        if step != 0.0 {
            let (a, b) = ((low - from[axis]) / step, (high - from[axis]) / step);
            (enters, leaves) = (enters.max(a.min(b)), leaves.min(a.max(b)));
        }
    }
    let at = |t: f64| if t == 1.0 { to } else { std::array::from_fn(|axis| from[axis] + t * (to[axis] - from[axis])) };
    (enters < leaves).then(|| [at(enters), at(leaves)])
}

/// The least and the greatest value on each axis, or 0 if there are no points.
pub fn bounds<const N: usize>(points: impl IntoIterator<Item = [f64; N]>) -> [[f64; 2]; N] {
    let mut bounds = [[f64::INFINITY, f64::NEG_INFINITY]; N];
    for point in points.into_iter().filter(|point| point.iter().all(|value| value.abs() < 1e300)) {
        for ([low, high], value) in bounds.iter_mut().zip(point) {
            (*low, *high) = (low.min(value), high.max(value));
        }
    }
    bounds.map(|[low, high]| if low <= high { [low, high] } else { [0.0, 0.0] })
}

/// Round values in the range, at most `most + 1` of them, each with its label.
pub fn ticks([low, high]: [f64; 2], most: usize) -> Vec<(f64, String)> {
    let least_step = (high - low) / most as f64;
    let power = 10_f64.powf(least_step.log10().floor());
    let step = [1.0, 2.0, 5.0].into_iter().map(|factor| factor * power).find(|&step| step >= least_step);
    let step = step.unwrap_or(10.0 * power);
    let last_place = (step.log10() + 1e-9).floor();
    let is_plain = (1e-3..1e6).contains(&low.abs().max(high.abs()));
    let label = |value: f64| {
        let text = if value == 0.0 {
            "0".into()
        } else if is_plain {
            format!("{value:.*}", (-last_place).max(0.0) as usize)
        } else {
            format!("{value:.*e}", ((value.abs().log10() + 1e-9).floor() - last_place).max(0.0) as usize)
        };
        text.replace('-', "−")
    };
    let first = (low / step).ceil();
    let values = (0..=most).map(|k| (first + k as f64) * step).filter(|&value| value <= high + 1e-9 * step);
    values.map(|value| (value, label(value))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn labels(range: [f64; 2]) -> Vec<String> {
        ticks(range, 5).into_iter().map(|(_, label)| label).collect()
    }

    #[test]
    fn ticks_are_round_and_distinct_at_every_scale() {
        assert_eq!(labels([-1.1, 1.1]), ["−1.0", "−0.5", "0", "0.5", "1.0"]);
        assert_eq!(labels([0.0, 4176.0]), ["0", "1000", "2000", "3000", "4000"]);
        assert_eq!(labels([0.0, 2.2e-12]), ["0", "5e−13", "1.0e−12", "1.5e−12", "2.0e−12"]);
        assert_eq!(labels([1.0 - 1e-10, 1.0 + 2.1e-9])[..2], ["1.0000000000", "1.0000000005"]);
    }

    #[test]
    fn a_circle_stays_round_and_a_long_thin_set_fills_the_frame() {
        let window = Window::around([[-1.0, -1.0], [1.0, 1.0]]);
        let ([x0, y0], [x1, y1]) = (window.pixel([0.0, 0.0]), window.pixel([1.0, 1.0]));
        assert!(((x1 - x0) - (y0 - y1)).abs() < 1e-9);
        let window = Window::around([[0.0, 0.0], [1e12, 1e-12]]);
        assert!(window.pixel([0.0, 0.0])[1] - window.pixel([1e12, 1e-12])[1] > 0.8 * FRAME[1]);
    }

    #[test]
    fn a_window_has_an_area_whatever_the_points() {
        for points in [vec![], vec![[0.0, 0.0]], vec![[3.0, 1e20], [3.5, 1e20]], vec![[f64::NAN, 1.0], [2.0, 2.0]]] {
            let window = Window::around(points.clone());
            assert!(window.0.iter().all(|[low, high]| low < high && (high - low).is_finite()), "{points:?}");
            assert!(points.iter().all(|&point| point[0].is_nan() || window.contains(point)));
        }
    }

    #[test]
    fn segments_are_cut_at_the_frame() {
        let window = Window([[0.0, 1.0], [0.0, 1.0]]);
        assert_eq!(window.clip([-1.0, 0.5], [3.0, 0.5]), Some([[0.0, 0.5], [1.0, 0.5]]));
        assert_eq!(window.clip([-1.0, 2.0], [3.0, 2.0]), None);
        assert_eq!(window.clip([0.5, 0.5], [f64::INFINITY, 0.5]), None);
    }
}
