//! Carries out the engine's operations on real bytes. It has the last word.
//!
//! The file goes through one window of columns at a time, so memory does not grow with it, and the
//! windows run in parallel. A repair or a read sees only the stores of the nodes that it names.

mod block;
mod damage;
mod export;
mod layout;
mod rebuild;
mod script;
#[cfg(test)]
mod tests;
mod window;

use std::sync::atomic::{AtomicU64, Ordering};

use fr_core::Placement;
use mds_outer::Code;
use rayon::prelude::*;

pub(crate) use export::Export;
use layout::Layout;
use rebuild::Rebuilder;
pub(crate) use script::{Entry, Op, Trial, Work};
use window::Window;

use crate::data::{Data, Reader};
use crate::engine::Corruption;
use crate::units::Size;
use crate::{Error, Monitor};

/// With fewer probes than this, encoding a window once per thread costs more than it saves.
const PROBES_WORTH_SHARING: usize = 200;
const ENTRIES_BETWEEN_REPORTS: usize = 32;

/// The size of each packet on real bytes.
pub(crate) fn packet_bytes(theta: usize, m: usize, file: Size) -> Result<u64, Error> {
    if theta > mds_outer::MAX_PACKETS {
        return Ok(file.bytes().div_ceil(m as u64));
    }
    Ok(Code::new(theta, m).map_err(Error::from_outer)?.packet_bytes(file.bytes()))
}

pub(crate) struct Replay<'a> {
    placement: &'a Placement,
    code: &'a Code,
    data: &'a Data,
    layout: Layout,
    /// Tells this file from another in checksums.
    file_id: u64,
}

/// One trip through the file. A task is one window with one share of the probes.
struct Pass<'a> {
    entries: &'a [Entry],
    reader: Reader<'a>,
    export: Option<&'a Export>,
    last_recovery: Option<usize>,
    monitor: &'a dyn Monitor,
    shares: u64,
    tasks: u64,
    next_task: AtomicU64,
    entries_done: AtomicU64,
}

impl<'a> Replay<'a> {
    pub(crate) fn new(placement: &'a Placement, code: &'a Code, data: &'a Data) -> Self {
        let file_bytes = data.size().bytes();
        Self { placement, code, data, layout: Layout::new(code, file_bytes), file_id: file_bytes }
    }

    /// Notes in each entry whether its bytes were wrong.
    ///
    /// # Errors
    /// A bug, if the bytes do not confirm every checksum verdict that the engine assumed.
    pub(crate) fn run(
        &self,
        entries: &mut [Entry],
        export: Option<&Export>,
        monitor: &dyn Monitor,
    ) -> Result<(), Error> {
        self.pass(entries, export, monitor)?;
        // Only a whole pass shows that some damage changed nothing.
        if flip_where_unchanged(entries) {
            entries.iter_mut().for_each(Entry::forget_findings);
            self.pass(entries, export, monitor)?;
        }
        entries.iter().flat_map(|entry| entry.work.ops()).try_for_each(confirm_verdict)
    }

    fn pass(
        &self,
        entries: &[Entry],
        export: Option<&Export>,
        monitor: &dyn Monitor,
    ) -> Result<(), Error> {
        let (windows, threads) = (self.layout.windows(), rayon::current_num_threads() as u64);
        let probes = entries.iter().filter(|entry| entry.work.is_probe()).count();
        let shares =
            if probes >= PROBES_WORTH_SHARING && windows < 4 * threads { threads } else { 1 };
        let pass = Pass {
            entries,
            reader: self.data.reader()?,
            export,
            last_recovery: entries.iter().rposition(|entry| matches!(entry.work, Work::Recover(_))),
            monitor,
            shares,
            tasks: windows * shares,
            next_task: AtomicU64::new(0),
            entries_done: AtomicU64::new(0),
        };
        let work = || {
            let (mut window, mut rebuilder) =
                (Window::new(self), Rebuilder::new(self.code, probes));
            let mut tasks =
                std::iter::repeat_with(|| pass.next_task.fetch_add(1, Ordering::Relaxed))
                    .take_while(|&task| task < pass.tasks);
            let result =
                tasks.try_for_each(|task| pass.run_task(task, &mut window, &mut rebuilder));
            // After an error the other threads need not go on.
            pass.next_task.store(pass.tasks, Ordering::Relaxed);
            result
        };
        match threads.min(pass.tasks) {
            1 => work()?,
            workers => (0..workers).into_par_iter().try_for_each(|_| work())?,
        }
        pass.reader.check_unchanged()
    }
}

impl Pass<'_> {
    fn run_task(
        &self,
        task: u64,
        window: &mut Window<'_>,
        rebuilder: &mut Rebuilder,
    ) -> Result<(), Error> {
        let share = task % self.shares;
        let export = self.export.filter(|_| share == 0);
        rebuilder.release();
        window.load(window.replay.layout.columns(task / self.shares), &self.reader)?;
        self.report(1)?;

        for (index, entry) in self.entries.iter().enumerate() {
            if (index + 1) % ENTRIES_BETWEEN_REPORTS == 0 {
                self.report(ENTRIES_BETWEEN_REPORTS)?;
            }
            let exact = match (&entry.work, export) {
                (Work::Change(op), _) => window.apply(op)?,
                (Work::Recover(nodes), Some(export)) if self.last_recovery == Some(index) => {
                    rebuilder.recover(window, nodes, |offset, bytes| {
                        export.write_recovered(offset, bytes)
                    })?
                }
                _ if index as u64 % self.shares != share => continue,
                (Work::Read(nodes) | Work::Recover(nodes), _) => {
                    rebuilder.is_exact(window, nodes)?
                }
                (&Work::Compare(node, packet), _) => window.holds_original(node, packet),
                (Work::Trial(trial), _) => window.try_out(&trial.ops)?,
            };
            entry.wrong.note(!exact);
        }
        export.map_or(Ok(()), |export| export.write_copies(window))?;
        self.report(self.entries.len() % ENTRIES_BETWEEN_REPORTS)
    }

    fn report(&self, entries: usize) -> Result<(), Error> {
        let done = self.entries_done.fetch_add(entries as u64, Ordering::Relaxed) + entries as u64;
        self.monitor.progress(done as f64 / (self.tasks as f64 * (self.entries.len() + 1) as f64));
        if self.monitor.should_stop() { Err(Error::interrupted()) } else { Ok(()) }
    }
}

fn flip_where_unchanged(entries: &mut [Entry]) -> bool {
    let mut flipped = false;
    for entry in entries {
        if let Work::Change(Op::Damage { mode, changed, .. }) = &mut entry.work
            && !changed.get()
        {
            *mode = Corruption::Flip;
            flipped = true;
        }
    }
    flipped
}

fn confirm_verdict(op: &Op) -> Result<(), Error> {
    match op {
        Op::Verify { node, packet, intact, failed } if *intact == failed.get() => {
            let (assumed, found) =
                if *intact { ("intact", "fails") } else { ("damaged", "passes") };
            Err(Error::bug(format!(
                "the engine took packet {packet} on node {node} to be {assumed}, but on the bytes it {found} its checksum"
            )))
        }
        _ => Ok(()),
    }
}
