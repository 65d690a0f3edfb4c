//! Unfinished files and folders, which are removed if a signal ends the process.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};
use std::{fs, io, thread};

use tempfile::NamedTempFile;

use crate::interrupt::unfinished;

/// The start of the name of each file or folder that is not finished yet. `sim` uses it too.
pub(super) const PREFIX: &str = ".unfinished-";

/// How long the process waits for a folder to be removed before it ends.
const PATIENCE: Duration = Duration::from_millis(200);

/// A path that the watchdog of [`interrupt`](crate::interrupt) cleans up, until this is dropped.
pub(crate) struct Watched(PathBuf);

impl Watched {
    /// Creates a file and watches it, with no moment between the two at which a signal could come.
    pub(super) fn file(
        create: impl FnOnce() -> io::Result<NamedTempFile>,
    ) -> io::Result<(NamedTempFile, Self)> {
        let mut unfinished = unfinished();
        let file = create()?;
        let (path, watched) = (file.path().to_owned(), Self(file.path().to_owned()));
        unfinished.insert(path.clone(), Box::new(move || drop(fs::remove_file(&path))));
        Ok((file, watched))
    }

    /// Watches a folder in which `sim` keeps drafts of its own, and the folder itself if it is new.
    pub(crate) fn folder(path: &Path) -> Self {
        let (folder, is_new) = (path.to_owned(), !path.exists());
        // Drafts that are there already belong to another process.
        let earlier = drafts_in(path);
        let remove = move || {
            for draft in drafts_in(&folder).iter().filter(|draft| !earlier.contains(draft)) {
                remove_in_background(draft);
                // The work is still running, and may have begun the draft again or add a file to it.
                let _ = (0..5).find(|_| fs::remove_dir_all(draft).is_ok());
            }
            let _ = is_new.then(|| fs::remove_dir(&folder));
        };
        unfinished().insert(path.to_owned(), Box::new(remove));
        Self(path.to_owned())
    }
}

impl Drop for Watched {
    fn drop(&mut self) {
        unfinished().remove(&self.0);
    }
}

fn drafts_in(folder: &Path) -> Vec<PathBuf> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let drafts = entries.filter(|entry| entry.file_name().to_string_lossy().starts_with(PREFIX));
    drafts.map(|entry| entry.path()).collect()
}

/// The copies of a million groups take a minute to delete. So `rm` does it, and can outlast us.
fn remove_in_background(draft: &Path) {
    // Under a new name, the folder gets no more files from the work that is still running.
    let discarded = draft.with_extension("discarded");
    if fs::rename(draft, &discarded).is_err() {
        return;
    }
    let mut rm = Command::new("rm");
    rm.args(["-rf", "--"])
        .arg(&discarded)
        .stdin(Stdio::null())
        .stdout(Stdio::null())
        .stderr(Stdio::null());
    // In a group of its own, it is out of reach of a second Ctrl-C.
    #[cfg(unix)]
    std::os::unix::process::CommandExt::process_group(&mut rm, 0);
    let Ok(mut rm) = rm.spawn() else { return drop(fs::remove_dir_all(discarded)) };
    let deadline = Instant::now() + PATIENCE;
    while matches!(rm.try_wait(), Ok(None)) && Instant::now() < deadline {
        thread::sleep(Duration::from_millis(5));
    }
}
