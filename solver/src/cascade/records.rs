//! The records of a level's paths, as the user sees them.

use super::stage::Stage;
use crate::endgame::End;
use crate::{Failure, Outcome, PathRecord, Point};

/// `points` are those of the simple ends.
pub(super) fn records(stage: &Stage, points: &[Point]) -> Vec<PathRecord> {
    let (model, sorted) = (stage.embedding.model, &stage.sorted);
    let record = |result: &crate::endgame::PathResult| {
        let outcome = match result.end {
            End::Regular(_) if stage.embedding.is_sliced => Outcome::Nonsolution,
            End::Regular(_) => Outcome::NonzeroSlack,
            End::Taken => Outcome::Nonsingular,
            End::Singular(_) => Outcome::Singular,
            End::Diverged(reason) => Outcome::Diverged(reason),
            End::Failed(reason) => Outcome::Failed(reason),
        };
        let end = result.end.finite().map(|end| model.unscaled(end.x.leading())).unwrap_or_default();
        PathRecord { level: stage.level, outcome, end: end.into(), journey: result.journey }
    };
    let mut records: Vec<PathRecord> = stage.paths.results.iter().map(record).collect();
    for (simple, point) in sorted.simple.iter().zip(points) {
        records[simple.path].end = point.x[..].into();
    }
    for candidate in &sorted.singular {
        let point = model.point(&candidate.point, 1, true);
        for &path in &candidate.paths {
            records[path].outcome = Outcome::Singular;
            records[path].end.copy_from_slice(&point.x);
        }
    }
    sorted.unstable.iter().for_each(|root| records[root.path].outcome = Outcome::Uncertain);
    sorted.broken.iter().chain(&sorted.spurious).for_each(|&path| records[path].outcome = Outcome::Excluded);
    for &path in &sorted.failed {
        if !matches!(records[path].outcome, Outcome::Failed(_)) {
            records[path].outcome = Outcome::Failed(Failure::Unconfirmed);
        }
    }
    records
}
