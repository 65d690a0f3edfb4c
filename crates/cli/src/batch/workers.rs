//! Works on several points at once, under one progress bar.

use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::thread;

use sim::{Error, ErrorKind, Monitor};

use crate::interrupt::is_interrupted;
use crate::terminal::Progress;

const TICKS_PER_POINT: u64 = 1000;

/// Fills each empty slot with what `perform` gives for its index, or stops at the first error.
///
/// Points get threads of their own and share the `rayon` pool for their inner work. As tasks of
/// that pool they would be started inside one another, and few would be finished at a Ctrl-C.
pub(super) fn fill<T: Send>(
    slots: &mut [Option<T>],
    is_serial: bool,
    progress: &Progress,
    perform: impl Fn(usize, &dyn Monitor) -> Result<T, Error> + Sync,
) -> Result<(), Error> {
    let (points, done) = (slots.len() as u64, slots.iter().flatten().count() as u64);
    let shared = Shared {
        progress,
        points,
        ticks: (done * TICKS_PER_POINT).into(),
        has_failed: false.into(),
    };
    let workers = if is_serial { 1 } else { rayon::current_num_threads().min(slots.len()) };
    let queue = Mutex::new(slots.iter_mut().enumerate().filter(|(_, slot)| slot.is_none()));
    let next = || queue.lock().ok()?.next();
    let work = || {
        while let Some((index, slot)) = next() {
            let point = Point { shared: &shared, ticks: 0.into() };
            let ended = if point.should_stop() {
                Err(Error::interrupted())
            } else {
                perform(index, &point)
            };
            *slot = Some(ended.inspect_err(|_| shared.has_failed.store(true, Relaxed))?);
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
    points: u64,
    ticks: AtomicU64,
    has_failed: AtomicBool,
}

/// Adds one point's progress to that of the whole.
struct Point<'a> {
    shared: &'a Shared<'a>,
    ticks: AtomicU64,
}

impl Monitor for Point<'_> {
    fn progress(&self, done: f64) {
        let Shared { progress, points, ticks, .. } = self.shared;
        let own = (done.clamp(0.0, 1.0) * TICKS_PER_POINT as f64) as u64;
        let gain = own.saturating_sub(self.ticks.fetch_max(own, Relaxed));
        let done = (ticks.fetch_add(gain, Relaxed) + gain) as f64 / TICKS_PER_POINT as f64;
        progress.show(done / *points as f64, || match points {
            1 => String::new(),
            _ => format!("{} of {points} points", done as u64),
        });
    }

    fn should_stop(&self) -> bool {
        is_interrupted() || self.shared.has_failed.load(Relaxed)
    }
}
