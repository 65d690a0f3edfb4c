//! Ctrl-C, SIGTERM and hang-ups.
//!
//! A signal first asks the work to stop, so that it can keep or print what it has. Work that does
//! not stop in time, such as a read from a silent pipe, is ended by a watchdog thread, which first
//! removes the files that are only half written.

use std::collections::BTreeMap;
use std::ffi::c_int;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::Duration;
use std::{fs, thread};

use signal_hook::consts::{SIGINT, SIGTERM};

/// How often the watchdog looks for a signal.
const POLL: Duration = Duration::from_millis(20);
/// How long the work has to stop by itself. The rest of a second goes into cleaning up, and into
/// giving back memory, which for a large cluster takes a few tenths.
const GRACE: Duration = Duration::from_millis(450);

static INTERRUPTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// Each unfinished file or folder, with the way to remove it.
pub(crate) type Unfinished = BTreeMap<PathBuf, Box<dyn Fn() + Send>>;

/// Whether a signal has asked the work to stop.
pub(crate) fn is_interrupted() -> bool {
    INTERRUPTED.load(Ordering::Relaxed)
}

/// The files that the watchdog removes. It takes this lock before it ends the process, so a file that
/// is made and listed under the lock is never left behind.
pub(crate) fn unfinished() -> MutexGuard<'static, Unfinished> {
    static UNFINISHED: Mutex<Unfinished> = Mutex::new(BTreeMap::new());
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Catches the signals. If the watchdog ends the process, it calls `report` and exits with `status`.
pub(crate) fn catch_signals(status: i32, report: impl FnOnce() + Send + 'static) {
    let watch = move || {
        while !is_interrupted() {
            thread::sleep(POLL);
        }
        thread::sleep(GRACE);
        // Stderr may be blocked too, so the message gets a thread of its own and only a moment.
        let _ = thread::Builder::new().spawn(report);
        thread::sleep(POLL);
        let unfinished = unfinished();
        unfinished.values().for_each(|remove| remove());
        signal_hook::low_level::exit(status);
    };
    // Without a watchdog or a handler, a signal still ends the process.
    if thread::Builder::new().name("watchdog".into()).spawn(watch).is_ok() {
        for signal in signals_to_catch() {
            let _ = signal_hook::flag::register(signal, Arc::clone(&INTERRUPTED));
        }
    }
}

/// A hang-up is caught only if it would have ended the process, since `nohup` works by ignoring it.
fn signals_to_catch() -> Vec<c_int> {
    const SIGHUP: c_int = 1;
    let hang_up = (is_ignored(SIGHUP) == Some(false)).then_some(SIGHUP);
    [SIGINT, SIGTERM].into_iter().chain(hang_up).collect()
}

/// Whether the process ignores this signal. Only Linux can tell that without `unsafe`.
fn is_ignored(signal: c_int) -> Option<bool> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let mask = status.lines().find_map(|line| line.strip_prefix("SigIgn:"))?;
    Some(u128::from_str_radix(mask.trim(), 16).ok()? >> (signal - 1) & 1 == 1)
}
