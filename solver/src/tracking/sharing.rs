//! Tracks a batch through a [`Ledger`], which takes and gives the ends of paths as bytes.

use std::hash::Hasher;
use std::sync::Mutex;

use rustc_hash::FxHasher;

use super::homotopy::Trackable;
use super::path::{Path, Sample, Status};
use crate::sharing::{Portable, portable};
use crate::{Batch, Dispatcher, Ledger};

/// Where a thread gets its paths, and where it says that one has ended.
pub(super) trait Queue<'p>: Sync {
    /// A path and its index.
    fn next(&self) -> Option<(usize, &'p mut Path)>;
    fn ended(&self, _index: usize, _path: &Path) {}
}

/// The queue of a process that tracks all paths itself.
impl<'p, I: Iterator<Item = (usize, &'p mut Path)> + Send> Queue<'p> for Mutex<I> {
    fn next(&self) -> Option<(usize, &'p mut Path)> {
        self.lock().expect("taking a path does not panic").next()
    }
}

/// The paths of a batch that have not been taken, and the dispatcher that says which to take.
struct SharedQueue<'a, 'p> {
    paths: &'a Mutex<Vec<Option<&'p mut Path>>>,
    dispatcher: &'a dyn Dispatcher,
}

impl<'p> Queue<'p> for SharedQueue<'_, 'p> {
    fn next(&self) -> Option<(usize, &'p mut Path)> {
        let index = self.dispatcher.claim()?;
        Some((index, take(self.paths, index)?))
    }

    fn ended(&self, index: usize, path: &Path) {
        self.dispatcher.record(index, &encode(path));
    }
}

fn take<'p>(paths: &Mutex<Vec<Option<&'p mut Path>>>, index: usize) -> Option<&'p mut Path> {
    paths.lock().expect("taking a path does not panic").get_mut(index)?.take()
}

/// Lets `track` work on this process's share of the paths, and fills in the others. `skipped` sees each of those first.
pub(super) fn through_ledger<'p>(
    ledger: &dyn Ledger,
    homotopy: &impl Trackable,
    paths: Vec<&'p mut Path>,
    appetite: usize,
    track: impl Fn(&dyn Queue<'p>),
    skipped: impl Fn(&Path),
) {
    let mut key = FxHasher::default();
    key.write_usize(paths.len());
    homotopy.digest(&mut key);
    paths.first().into_iter().chain(paths.last()).for_each(|path| key.write(&encode(path)));
    let batch = Batch { len: paths.len(), key: key.finish(), appetite };

    let paths = Mutex::new(paths.into_iter().map(Some).collect());
    ledger.run(batch, &|dispatcher| track(&SharedQueue { paths: &paths, dispatcher }), &mut |index, end| {
        if let Some(path) = take(&paths, index) {
            skipped(path);
            if decode(path, end).is_none() {
                path.status = Status::Stuck;
            }
        }
    });
}

const STATUSES: [Status; 4] = [Status::Pending, Status::Arrived, Status::Finished, Status::Stuck];

portable!(Sample { t, series });

/// All that tracking changes.
fn encode(path: &Path) -> Vec<u8> {
    let Path {
        x,
        t,
        target,
        parameters: _,
        instance: _,
        precision: _,
        status,
        curvature,
        error,
        start_error,
        noise,
        speed,
        condition,
        steps,
        rejections,
        vanishing: _,
        weights,
        samples,
    } = path;
    let mut bytes = Vec::with_capacity(128 + (size_of_val(x.terms()) + 32) * (1 + 2 * samples.len()));
    bytes.push(*status as u8);
    [t, target, curvature, error, start_error, noise, speed, condition].iter().for_each(|own| own.write(&mut bytes));
    [*steps, *rejections].write(&mut bytes);
    weights.write(&mut bytes);
    x.write(&mut bytes);
    samples.write(&mut bytes);
    bytes
}

fn decode(path: &mut Path, mut bytes: &[u8]) -> Option<()> {
    let bytes = &mut bytes;
    path.status = *STATUSES.get(usize::from(u8::read(bytes)?))?;
    let Path { t, target, curvature, error, start_error, noise, speed, condition, .. } = path;
    for field in [t, target, curvature, error, start_error, noise, speed, condition] {
        *field = f64::read(bytes)?;
    }
    [path.steps, path.rejections] = Portable::read(bytes)?;
    (path.weights, path.x, path.samples) = (Portable::read(bytes)?, Portable::read(bytes)?, Portable::read(bytes)?);
    Some(())
}
