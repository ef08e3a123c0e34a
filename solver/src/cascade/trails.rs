//! The paths of one level of a finished cascade, followed again in short steps so that they can be drawn.

use std::sync::Arc;

use super::audit::Audit;
use super::new_run;
use super::stage::{Stage, descent, from_above};
use crate::continuation::Homotopy;
use crate::model::{Embedding, Model};
use crate::tracking::{Goal, Path, Sample, Task, Tracker};
use crate::{Cascade, Control, Error, Fate, Outcome, PathRecord, Trail, start};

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
    let all = match row(level + 1).filter(|_| cascade.recycle) {
        Some(above) => {
            let starts = above.regular_points.iter().map(|point| Some(model.estimate(point).x)).collect();
            from_above(descent(&embedding, level + 1), starts)
        }
        None => start::choose(&embedding, level, cascade.run.start.map(|start| start.kind), 0, control)?.homotopy,
    };
    let count = limit.min(all.n_paths);
    let starts = (0..count).filter_map(|k| (all.start)(k * all.n_paths / count)).map(Some).collect();
    let chosen = Homotopy::from_solutions(Arc::clone(&all.tape), all.instances[0].clone(), starts);
    let mut paths: Vec<Path> = (0..chosen.n_paths).filter_map(|path| chosen.path(path, LAST_DRAWN)).collect();
    let goal = Goal { task: Task::Trail, norm: model.norm(), ..Goal::REACH };
    Tracker::new(control, "drawing", Some(level), count).track(&chosen.tape, &mut paths, &goal);
    let mut stage = Stage::audited(&embedding, level, chosen, None, Audit::new(false), control);
    control.check()?;
    let mut run = new_run(&model);
    stage.account(&mut run);

    let escapes = |path: usize| stage.sorted.unstable.iter().any(|root| root.path == path && root.escapes);
    let trail = |(number, (path, record)): (usize, (Path, PathRecord))| {
        let fate = match record.outcome {
            Outcome::Nonsingular if level == 0 => Fate::Regular,
            Outcome::NonzeroSlack | Outcome::Nonsolution => Fate::Regular,
            Outcome::Uncertain if escapes(number) => Fate::Diverged,
            Outcome::Nonsingular | Outcome::Singular | Outcome::Uncertain => Fate::OnComponent,
            Outcome::Excluded => Fate::Excluded,
            Outcome::Diverged(_) => Fate::Diverged,
            Outcome::Failed(_) => Fate::Failed,
        };
        let on_the_way = path.samples.iter().map(|Sample { t, series }| (*t, model.unscaled(series[0].leading())));
        let end = matches!(fate, Fate::Regular | Fate::OnComponent).then(|| (0.0, record.end.into_vec()));
        Trail { points: on_the_way.chain(end).collect(), fate }
    };
    Ok(paths.into_iter().zip(Arc::unwrap_or_clone(run.paths)).enumerate().map(trail).collect())
}
