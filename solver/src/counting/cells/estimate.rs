//! An estimate of a mixed volume from a sample of the tree of walks.
//!
//! All walks of a stage advance together. Whenever they are too many, some are dropped at random and the others count for
//! more. So the expected value of the estimate is the volume, and it is k times too large with a chance below 1/k.

use rand::rngs::ChaCha8Rng;
use rand::{RngExt, SeedableRng};

use super::basis::Basis;
use super::layout::{Layout, random_lifting};
use super::walk::Walker;
use super::{Stop, vertices};
use crate::counting::Support;
use crate::{Control, Error};

/// The numbers of walks that are kept, at each of ever closer looks.
const SAMPLES: [usize; 3] = [512, 1024, 4096];

/// The work that one look may take.
const BUDGET: u64 = 5_000_000_000;

/// An estimate this many times the limit is believed. Most are within a factor of 3, and the others are too low.
const FAR_ABOVE: f64 = 10.0;

/// After an estimate of this share of the limit no closer look is taken, unless all its walks died out.
const FAR_BELOW: f64 = 0.01;

/// A walk, and the number of walks that it stands for.
type Weighted = (Basis, f64);

pub fn is_far_above(supports: &[Support], limit: u128, control: &Control) -> Result<bool, Error> {
    let vertices: Vec<_> = supports.iter().map(|support| vertices::candidates(support, control)).collect();
    let mut rng = ChaCha8Rng::seed_from_u64(0);
    let lifting = random_lifting(supports, &vertices, &mut rng);
    let Some(layout) = Layout::new(supports, &vertices, &lifting, &mut rng) else { return Ok(false) };
    for sample in SAMPLES {
        match estimate(&layout, sample, &mut rng, control).map(|volume| volume / limit as f64) {
            Ok(ratio) if ratio > FAR_ABOVE => return Ok(true),
            Ok(ratio) if ratio > FAR_BELOW || ratio == 0.0 => {}
            _ => break,
        }
    }
    control.check().map(|()| false)
}

fn estimate(layout: &Layout, sample: usize, rng: &mut ChaCha8Rng, control: &Control) -> Result<f64, Stop> {
    let mut walker = Walker::at_start(layout, false)?;
    let mut stages: Vec<Vec<Weighted>> = (0..layout.n).map(|_| Vec::new()).collect();
    stages[0].extend(walker.take_pending().map(|basis| (basis, 1.0)));
    let (mut volume, mut work) = (0.0, 0);
    for stage in 0..layout.n {
        while !stages[stage].is_empty() {
            stages[stage..].iter_mut().take(2).for_each(|walks| thin(walks, sample, rng));
            for (basis, weight) in std::mem::take(&mut stages[stage]) {
                work += walker.step_from(basis)?;
                volume += weight * std::mem::take(&mut walker.harvest.volume) as f64;
                walker.take_pending().for_each(|next| stages[next.stage].push((next, weight)));
            }
            if control.is_cancelled() {
                return Err(Stop::Cancelled);
            }
            if work > BUDGET {
                return Err(Stop::OverBudget);
            }
        }
    }
    Ok(volume)
}

/// Keeps each walk with a chance in proportion to the volume that it stands for, by systematic sampling.
fn thin(walks: &mut Vec<Weighted>, sample: usize, rng: &mut ChaCha8Rng) {
    if walks.len() <= sample {
        return;
    }
    let volume = |(basis, weight): &Weighted| basis.determinant * weight;
    let (share, mut saved) = (walks.iter().map(volume).sum::<f64>() / sample as f64, rng.random_range(0.0..1.0));
    walks.retain_mut(|walk| {
        let chance = (volume(walk) / share).min(1.0);
        let is_kept = saved + chance >= 1.0;
        (saved, walk.1) = (saved + chance - f64::from(is_kept), walk.1 / chance);
        is_kept
    });
}
