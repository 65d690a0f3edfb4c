//! One trip through the file, shared out among the threads.

use std::sync::atomic::{AtomicU64, Ordering};

use rayon::prelude::*;

use super::rebuild::Rebuilder;
use super::script::{Entry, Read, Work};
use super::window::Window;
use super::{Export, Moved, Replay};
use crate::data::Reader;
use crate::model::GroupId;
use crate::{Error, Monitor};

/// With fewer probes than this, encoding a window once per thread costs more than it saves.
const PROBES_WORTH_SHARING: usize = 200;
/// Progress is counted in entries, and the loading of a window counts as one.
const ENTRIES_BETWEEN_REPORTS: u64 = 256;

/// A task is one window of one group. With too few windows to keep the threads busy, each is loaded
/// in several *lanes*, which make the same changes and take turns at the probes.
struct Pass<'a> {
    replay: &'a Replay<'a>,
    /// In order of group.
    entries: &'a [Entry],
    reader: Reader<'a>,
    export: Option<&'a Export>,
    monitor: &'a dyn Monitor,
    lanes: u64,
    next_task: AtomicU64,
    entries_done: AtomicU64,
}

/// What one thread keeps from task to task.
struct Worker<'a> {
    window: Window<'a>,
    rebuilder: Rebuilder,
    moved: Vec<Moved>,
    unreported: u64,
}

/// Replays `entries`, which are in order of group, and returns what each step's repairs moved.
pub(super) fn run(
    replay: &Replay<'_>,
    entries: &[Entry],
    export: Option<&Export>,
    monitor: &dyn Monitor,
) -> Result<Vec<Moved>, Error> {
    let threads = (rayon::current_num_threads() as u64).min(replay.geometry.most_threads);
    let windows = replay.geometry.windows() * replay.model.layout.groups() as u64;
    let probes = entries.iter().filter(|entry| entry.work.is_probe()).count();
    let steps = entries.iter().map(|entry| entry.step() + 1).max().unwrap_or(0);
    let lanes = if probes >= PROBES_WORTH_SHARING && windows < 4 * threads { threads } else { 1 };
    let (reader, (next_task, entries_done)) = (replay.data.reader()?, Default::default());
    let pass = Pass { replay, entries, reader, export, monitor, lanes, next_task, entries_done };

    let tasks = windows * lanes;
    let work = || {
        let rebuilder =
            Rebuilder::new(&replay.model.code, probes.div_ceil(replay.model.layout.groups()));
        let moved = vec![Moved::default(); steps];
        let mut worker = Worker { window: Window::new(replay), rebuilder, moved, unreported: 0 };
        let result = std::iter::repeat_with(|| pass.next_task.fetch_add(1, Ordering::Relaxed))
            .take_while(|&task| task < tasks)
            .try_for_each(|task| pass.run_task(task, &mut worker));
        // After an error the other threads need not go on.
        pass.next_task.store(tasks, Ordering::Relaxed);
        pass.report(&mut worker);
        result.map(|()| worker.moved)
    };
    let by_worker = match threads.min(tasks) {
        1 => vec![work()?],
        workers => (0..workers).into_par_iter().map(|_| work()).collect::<Result<_, _>>()?,
    };
    pass.reader.check_unchanged()?;
    let mut totals = vec![Moved::default(); steps];
    for (step, moved) in by_worker.into_iter().flat_map(|moved| moved.into_iter().enumerate()) {
        totals[step] += moved;
    }
    Ok(totals)
}

impl Pass<'_> {
    fn run_task(&self, task: u64, worker: &mut Worker<'_>) -> Result<(), Error> {
        let geometry = &self.replay.geometry;
        let (lane, window) = (task % self.lanes, task / self.lanes);
        let group = GroupId::from_index((window / geometry.windows()) as usize);
        let entries = &self.entries[self.entries.partition_point(|entry| entry.group() < group)..];
        let entries = &entries[..entries.iter().take_while(|entry| entry.group() == group).count()];
        let export = self.export.filter(|_| lane == 0);
        if entries.is_empty() && export.is_none() {
            return self.advance(worker);
        }
        let exports = |entry: &Entry| matches!(entry.work, Work::Read(Read { exports: true, .. }));
        let exported = export.and_then(|_| entries.iter().rposition(exports));

        worker.rebuilder.release();
        worker.window.load(group, geometry.columns(window % geometry.windows()), &self.reader)?;
        for (index, entry) in entries.iter().enumerate() {
            self.advance(worker)?;
            let Worker { window, rebuilder, moved, .. } = worker;
            let exact =
                match (&entry.work, export) {
                    // Every lane makes every change, and the first counts the bytes.
                    (Work::Change(op), _) if lane == 0 && !entry.is_counted => {
                        window.apply(op, &mut moved[entry.step()])?
                    }
                    (Work::Change(op), _) => window.apply(op, &mut Moved::default())?,
                    (Work::Read(read), Some(export)) if exported == Some(index) => rebuilder
                        .recover(window, read, |at, bytes| export.write_recovered(at, bytes))?,
                    _ if index as u64 % self.lanes != lane => continue,
                    (Work::Read(read), _) => rebuilder.is_exact(window, read)?,
                    (Work::Scrub(nodes), _) => nodes.iter().all(|&node| window.passes_scrub(node)),
                    (&Work::Compare(node, packet), _) => window.holds_original(node, packet),
                    (Work::Pattern { ops, .. }, _) => window.try_out(ops)?,
                };
            entry.wrong.note(!exact);
        }
        export.map_or(Ok(()), |export| export.write_copies(&worker.window, self.monitor))?;
        if geometry.windows() > 1 {
            // A full window takes long enough to be worth a report of its own.
            self.report(worker);
        }
        self.advance(worker)
    }

    fn advance(&self, worker: &mut Worker<'_>) -> Result<(), Error> {
        worker.unreported += 1;
        if worker.unreported >= ENTRIES_BETWEEN_REPORTS {
            self.report(worker);
        }
        if self.monitor.should_stop() { Err(Error::interrupted()) } else { Ok(()) }
    }

    fn report(&self, worker: &mut Worker<'_>) {
        let new = std::mem::take(&mut worker.unreported);
        let done = self.entries_done.fetch_add(new, Ordering::Relaxed) + new;
        let repeats = self.replay.geometry.windows() * self.lanes;
        let total =
            repeats as f64 * (self.entries.len() + self.replay.model.layout.groups()) as f64;
        self.monitor.progress(done as f64 / total);
    }
}
