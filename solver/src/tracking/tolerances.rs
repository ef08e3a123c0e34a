//! The tolerances of the decisions in a lane, each with its reason. All sizes are in the weighted norm.
//!
//! `docs/method.md` gives the rules that they belong to.

/// Below this t, a path is expected to follow powers of t.
pub const NEAR_END: f64 = 0.03;

// Newton's method.

/// Quadratic convergence from a fair prediction reaches any precision that is used within this many corrections.
pub const MAX_ITERATIONS: u32 = 8;

/// No computed point is right to fewer units of rounding than this.
pub const LEAST_ROUNDINGS: f64 = 16.0;

/// A correction within this factor of the noise that the path has shown says nothing new.
pub const NOISE_MARGIN: f64 = 30.0;

/// Until a path has shown its noise, that is taken to be this many units of rounding.
pub const USUAL_ROUNDINGS: f64 = 100.0;

/// Noise of this many units of rounding is harmless on any path.
pub const HARMLESS_ROUNDINGS: f64 = 1e3;

/// Beyond that, noise is harmless up to this share of the distance to other paths and of the path's own movement.
pub const HARMLESS_SHARE: f64 = 1e-3;

/// Noise grows by degrees. A stall above this multiple of the last, and above the second multiple of the square root of
/// the precision, is slow convergence instead.
pub const CREDIBLE_NOISE: (f64, f64) = (1e6, 10.0);

/// No point is of any use with a larger error than this, so one that cannot be had better needs a higher precision.
pub const WORST_ERROR: f64 = 1e-7;

/// An error in a point enters the next prediction with this share of curvature times speed.
pub const SPOILING: f64 = 0.3;

/// Where a correction says little about the error, it has to be below this share of the path's speed.
pub const SHARE_OF_SPEED: f64 = 1e-6;

/// From one step to the next the curvature is believed to change only by these factors. The measure depends on the
/// direction of the error, so it can be too low, and a very high one may be rounding that has not yet shown itself.
pub const CURVATURE_CHANGE: (f64, f64) = (0.3, 100.0);

// Singles.

/// A path leaves singles at this curvature, beyond which their rounding spoils its predictions.
pub const SINGLE_CURVATURE: f64 = 1e3;

/// In singles, an end is corrected to this size. Noise is harmless up to it, and up to the second number's share of the
/// distance to other paths.
pub const SINGLE_ERROR: f64 = 1e-4;
pub const SINGLE_NOISE: f64 = 4e-3;

/// Where a step fails with corrections below this, it is for their noise.
pub const SINGLE_STALL: f64 = 1e-3;

/// The margin over their noise from which a correction shows the curvature. It is low, since too high a curvature only
/// sends the path on to doubles.
pub const SINGLE_MARGIN: f64 = 4.0;

/// Singles have misled a path if doubles move its point by more than this, or find its end worse conditioned than this.
/// It then starts over in doubles.
pub const SINGLE_MISS: f64 = 1e-3;
pub const SINGLE_CONDITION: f64 = 1e5;

/// Only a path to a target below this tries triple-doubles. They take half the time of quad-doubles, but one that they
/// leave with too much noise has to go on to a smaller circle, which on a short way costs more than they save.
pub const LONG_WAY: f64 = 1e-15;

// Valleys.

/// Below this t, or above this curvature, any path may be in a valley.
pub const VALLEY_BELOW_T: f64 = 1e-3;
pub const VALLEY_ABOVE_CURVATURE: f64 = 1e5;

/// A correction that is this many times the last is the move along a valley coming out, and no stall.
pub const RISING: f64 = 4.0;

/// In a valley, predictions aim for this share of the largest error that is allowed there.
pub const VALLEY_AIM: f64 = 0.2;

/// In a valley that is thinner than rounding, steps succeed only by luck. That shows in this many rejections, if they
/// are also one in so many steps.
pub const LUCKY: (u32, u32) = (10, 3);

/// Rounding can also let every step succeed that is short enough. A run with rejections in a valley crawls once it has
/// taken this many steps, and the second number more for each unit of log t.
pub const CRAWLING: (f64, f64) = (60.0, 15.0);

// The step to t = 0.

/// At a nonsingular end the squared determinant has almost reached its limit, and changes by less than this factor.
pub const DETERMINANT_CHANGE: f64 = 1e3;

/// A determinant that goes as a lower power of t than this is taken to have a limit. A winding number of 2 gives 1/2.
pub const LEAST_POWER: f64 = 0.3;

/// Down to this t, the step to t = 0 is tried once whatever the determinant does.
pub const FREE_TRY_ABOVE: f64 = 0.1 * NEAR_END;

/// After it has failed, t has to fall by this factor before the next try.
pub const NEXT_TRY: f64 = 0.2;

/// A path that moves by fewer units of rounding than this cannot be told from its limit.
pub const FROZEN_ROUNDINGS: f64 = 1e5;

// The step bound.

/// No path needs this many steps for one run unless rounding errors slow it down.
pub const MAX_STEPS: u32 = 3000;

/// Steps in log t stay below this, and so does the growth of a coordinate's logarithm: the predictor's exponential
/// holds no further.
pub const LONGEST_STEP: f64 = 10.0;

/// A shorter step would be lost in the rounding of t.
pub const SHORTEST_STEP: f64 = 1e-14;

/// The longest step on a trail, which is drawn as straight lines.
pub const TRAIL_STEP: f64 = 0.1;

/// A rejected step is followed by one of this share of its length.
pub const SHORTENING: f64 = 0.4;

/// Each success loosens the bound by the first factor. After more than [`FEW_REJECTIONS`] in a valley the series is
/// known to promise too much, and it is the second.
pub const LOOSENING: (f64, f64) = (2.0, 1.15);
pub const FEW_REJECTIONS: u32 = 3;

/// Shortening a step gains a factor of about a hundred in the prediction. It was futile if a small first correction,
/// one below the second number, keeps more than this share.
pub const FUTILE: (f64, f64) = (0.25, 1e-3);

/// Corrections that stall twice below this are rounding, however short the step.
pub const STALLED_NOISE: f64 = 1e-5;

/// How many futile rejections in a row end a run. A prediction that misses a very thin valley looks like rounding too,
/// and more digits do not help it, so from quad-doubles on it is the second number.
pub const PATIENCE: (u32, u32) = (2, 8);

/// A step in t itself keeps at least this share of t: the lower end where the series reaches far, and else the upper.
pub const KEPT_OF_T: (f64, f64) = (1e-3, 0.3);

/// A step is stretched by up to this share, so that it leaves no sliver before a station.
pub const STRETCH: f64 = 0.1;
