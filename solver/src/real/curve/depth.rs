//! How closely a scan looks before it takes sheets to meet, judged from the coefficients.

use crate::model::Model;

/// The least [level](super::fibre::Fibre::level) at which 512 bits still part two sheets.
pub const DEPTH_OF_512_BITS: f64 = 1e-138;

/// The depths for short coefficients, which quad-doubles reach. At infinity several points are approached at once, and
/// the one that is reached last sets the pace for all.
const USUAL: Depth = Depth { level: 1e-40, distance: 1e-10, far_level: 1e-22 };

/// No coefficients call for a deeper level than this, which leaves room for one more leap.
const DEEPEST: f64 = 1e-120;

/// A level lies below what the coefficients suggest by this power.
const SAFETY: f64 = 1.5;

pub struct Depth {
    /// The level to which sheets are followed at a singular point, and the distance from it.
    pub level: f64,
    pub distance: f64,
    /// The level for sheets with one direction at infinity.
    pub far_level: f64,
}

impl Depth {
    /// A polynomial of degree d with coefficients of b bits can be within 2^(-b d / 2) of one with a double root (Mignotte).
    pub fn of(model: &Model) -> Self {
        let exact = model.system.coefficients().filter(|coefficient| coefficient.is_exact());
        let grain = (-(exact.map(|coefficient| coefficient.bits()).max().unwrap_or(0) as f64)).exp2();
        let (resolution, degree) = (model.fineness.resolution, model.degrees().into_iter().max().unwrap_or(1));
        // A small coefficient can set a corner of the Newton polygon as far out as its power of the degree.
        let corner = USUAL.distance * (-model.fineness.bits * f64::from(degree)).exp2();
        let suggested = resolution.min(grain).powf(SAFETY).min(corner);
        Self {
            level: USUAL.level.min(suggested).min(USUAL.distance * grain.powf(0.5 * f64::from(degree))).max(DEEPEST),
            distance: USUAL.distance.min(1e-2 * resolution.sqrt()),
            far_level: USUAL.far_level.min(suggested).max(DEEPEST),
        }
    }
}
