//! The paths of one level of a finished cascade, followed again in short steps so that they can be drawn.

use super::stage::{Stage, descent, leg_from};
use crate::model::{Embedding, Model};
use crate::tracking::{Goal, Path, Sample, Task, Tracker};
use crate::{Cascade, Control, Error, Fate, Trail, start};

/// Paths are drawn down to this t, and from there straight to their end if they have one.
const LAST_DRAWN: f64 = 1e-6;

/// At most `limit` of the paths that lead to this level, spread evenly over all of them.
pub fn trails(cascade: &Cascade, level: usize, limit: usize, control: &Control) -> Result<Vec<Trail>, Error> {
    let row = |level: usize| cascade.levels.iter().find(|row| row.level == level);
    let Some(own) = row(level) else { return Err(Error::Refused(format!("this cascade has no level {level}"))) };
    if own.paths == 0 {
        return Ok(Vec::new());
    }
    let model = Model::new(&cascade.run.system, cascade.run.seed)?;
    let embedding = Embedding::new(&model, model.n.min(level + 1));
    let leg = match row(level + 1).filter(|_| cascade.recycle) {
        Some(above) => {
            let starts = above.regular_points.iter().map(|point| model.estimate(point).x).collect();
            leg_from(descent(&embedding, level + 1), starts)
        }
        None => start::choose(&embedding, level, cascade.run.start.map(|start| start.kind), 0, control)?.0,
    };
    let count = limit.min(leg.count);
    let start = |k: usize| {
        let number = k * leg.count / count;
        Some((number, Path::new((leg.start)(number)?, 1.0, LAST_DRAWN, leg.parameters.clone())))
    };
    let (numbers, mut paths): (Vec<usize>, Vec<Path>) = (0..count).filter_map(start).unzip();
    Tracker::new(control, "drawing", Some(level), count).track(
        &leg.tape,
        &mut paths,
        &Goal { task: Task::Trail, ..Goal::REACH },
    );
    let mut stage = Stage::unfollowed(&embedding, level, leg, control);
    stage.track(numbers.iter().copied(), count);
    control.check()?;

    let sorted = &stage.sorted;
    let trail = |(number, path): (usize, Path)| {
        let candidate = sorted.candidates.iter().find(|candidate| candidate.paths.contains(&number));
        let carried = sorted.carried.iter().find(|(path, _)| *path == number);
        let (fate, end) = match (candidate, carried) {
            (Some(end), _) if level == 0 && !end.singular => (Fate::Regular, Some(&end.point)),
            (Some(end), _) => (Fate::OnComponent, Some(&end.point)),
            (_, Some((_, end))) => (Fate::Regular, Some(end)),
            _ if sorted.excluded.contains(&number) => (Fate::Excluded, None),
            _ if sorted.failed.contains(&number) => (Fate::Failed, None),
            _ => (Fate::Diverged, None),
        };
        let on_the_way = path.samples.iter().map(|Sample { t, series }| (*t, model.unscaled(series[0].leading())));
        Trail { points: on_the_way.chain(end.map(|end| (0.0, model.unscaled(end.x.leading())))).collect(), fate }
    };
    Ok(numbers.into_iter().zip(paths).map(trail).collect())
}
