//! Finished points, kept in the user's cache folder until their batch's output is written.

use std::fs::{self, File};
use std::io::Write;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::{env, io};

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::digest::digest;

/// A file with a line for each finished point. It only saves time, so no failure of it is an error.
#[derive(Debug)]
pub(super) struct Checkpoint {
    path: Option<PathBuf>,
    /// It is `None` once a write has failed.
    file: Mutex<Option<File>>,
}

impl Checkpoint {
    /// A checkpoint that keeps nothing.
    pub(super) fn none() -> Self {
        Self { path: None, file: Mutex::new(None) }
    }

    /// Puts into `outputs` what an earlier attempt at the same `work` has kept, if neither the
    /// inputs nor this program have changed since.
    pub(super) fn open<'a, T: DeserializeOwned>(
        work: &str,
        inputs: impl IntoIterator<Item = &'a Path>,
        outputs: &mut [Option<T>],
    ) -> Self {
        let open = || {
            let stamps: Option<Vec<String>> = inputs.into_iter().map(stamp).collect();
            let key = format!("{work} {:?} {}", stamps?, stamp(&env::current_exe().ok()?)?);
            let path = folder()?.join(format!("{}.jsonl", digest(&key)));
            let kept = fs::read(&path).unwrap_or_default();
            // A line that a crash has cut short does not parse, and its point is done again.
            for (index, output) in
                kept.split(|&byte| byte == b'\n').flat_map(serde_json::from_slice::<(usize, T)>)
            {
                *outputs.get_mut(index)? = Some(output);
            }
            let file = File::options().create(true).append(true).open(&path).ok()?;
            Some(Self { path: Some(path), file: Mutex::new(Some(file)) })
        };
        open().unwrap_or_else(Self::none)
    }

    pub(super) fn keep(&self, index: usize, output: &impl Serialize) {
        let append = |file: &mut File| -> io::Result<()> {
            file.write_all(format!("\n{}", serde_json::to_string(&(index, output))?).as_bytes())
        };
        if let Ok(mut file) = self.file.lock() {
            file.take_if(|file| append(file).is_err());
        }
    }

    /// Whether every output so far has been written.
    pub(super) fn has_kept_all(&self) -> bool {
        self.file.lock().is_ok_and(|file| file.is_some())
    }

    pub(super) fn discard(self) {
        drop(self.file);
        let _ = self.path.map(fs::remove_file);
    }
}

/// The path, length and date that tell a file from its earlier versions. A pipe has none.
fn stamp(path: &Path) -> Option<String> {
    let metadata = fs::metadata(path).ok().filter(fs::Metadata::is_file)?;
    Some(format!(
        "{:?} {} {:?}",
        fs::canonicalize(path).ok()?,
        metadata.len(),
        metadata.modified().ok()?
    ))
}

/// The program's cache folder, which is made if need be.
fn folder() -> Option<PathBuf> {
    let cache = env::var_os("XDG_CACHE_HOME").map(PathBuf::from).filter(|path| path.is_absolute());
    let folder = cache.or_else(|| Some(env::home_dir()?.join(".cache")))?.join("dress");
    fs::create_dir_all(&folder).ok().map(|()| folder)
}
