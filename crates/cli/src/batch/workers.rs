//! Works on several points at once, under one progress bar.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicI64, Ordering::Relaxed};
use std::thread;

use sim::{Error, ErrorKind, Monitor};

use crate::interrupt::is_interrupted;
use crate::terminal::Progress;

const TICKS_PER_POINT: i64 = 1000;

/// Fills each empty slot with what `perform` gives for its index, or stops at the first error.
///
/// Points get threads of their own, and share the `rayon` pool for their inner work. If they were
/// tasks of that pool, a thread that waits for inner work would start another point. Many would
/// then be half done at a Ctrl-C, and few could be kept.
pub(super) fn fill<T: Send>(
    slots: &mut [Option<T>],
    is_serial: bool,
    progress: &Progress,
    perform: impl Fn(usize, &dyn Monitor) -> Result<T, Error> + Sync,
) -> Result<(), Error> {
    let (points, done) = (slots.len() as i64, slots.iter().flatten().count() as i64);
    let shared = Shared {
        progress,
        points,
        ticks: (done * TICKS_PER_POINT).into(),
        finished: done.into(),
        has_failed: false.into(),
    };
    let workers = if is_serial { 1 } else { rayon::current_num_threads().min(slots.len()) };
    let queue = Mutex::new(slots.iter_mut().enumerate().filter(|(_, slot)| slot.is_none()));
    let next = || queue.lock().ok()?.next();
    let work = || {
        while let Some((index, slot)) = next() {
            let point = PointMonitor { shared: &shared, ticks: 0.into() };
            let ended = if point.should_stop() {
                Err(Error::interrupted())
            } else {
                perform(index, &point)
            };
            *slot = Some(ended.inspect_err(|_| shared.has_failed.store(true, Relaxed))?);
            shared.finished.fetch_add(1, Relaxed);
            point.progress(1.0);
        }
        Ok(())
    };
    let ends: Vec<Result<(), Error>> = thread::scope(|scope| {
        // A thread that cannot start leaves its share to the others.
        let others: Vec<_> =
            (1..workers).flat_map(|_| thread::Builder::new().spawn_scoped(scope, work)).collect();
        let join = |worker: thread::ScopedJoinHandle<'_, _>| {
            worker.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic))
        };
        [work()].into_iter().chain(others.into_iter().map(join)).collect()
    });
    // One point's error stops the others, so that error is reported and not their interruption.
    let errors = ends.into_iter().filter_map(Result::err);
    errors.min_by_key(|error| error.kind() == ErrorKind::Interrupted).map_or(Ok(()), Err)
}

/// What all workers share.
struct Shared<'a> {
    progress: &'a Progress,
    points: i64,
    finished: AtomicI64,
    ticks: AtomicI64,
    has_failed: AtomicBool,
}

/// Adds one point's progress to that of the whole.
struct PointMonitor<'a> {
    shared: &'a Shared<'a>,
    ticks: AtomicI64,
}

impl Monitor for PointMonitor<'_> {
    fn progress(&self, done: f64) {
        let Shared { progress, points, finished, ticks, .. } = self.shared;
        // A run reports each of its steps from zero, so its progress can also fall.
        let own = (done.clamp(0.0, 1.0) * TICKS_PER_POINT as f64) as i64;
        let change = own - self.ticks.swap(own, Relaxed);
        let all = ticks.fetch_add(change, Relaxed) + change;
        progress.show(all as f64 / (points * TICKS_PER_POINT) as f64, || match points {
            1 => String::new(),
            _ => format!("{} of {points} points", finished.load(Relaxed)),
        });
    }

    fn should_stop(&self) -> bool {
        is_interrupted() || self.shared.has_failed.load(Relaxed)
    }
}
