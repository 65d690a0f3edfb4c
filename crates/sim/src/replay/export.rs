//! Writes the recovered file and the nodes' copies to a folder: all of them, or nothing.

use std::fs::{self, File};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use tempfile::TempDir;

use super::Replay;
use super::window::Window;
use crate::{Error, Monitor};

const RECOVERED: &str = "recovered";

pub(crate) struct Export {
    recovered: Mutex<File>,
    // Dropped in this order: first the unfinished files, then the folder if it was made for them.
    staging: TempDir,
    folder: Folder,
}

struct Folder {
    path: PathBuf,
    is_provisional: bool,
}

impl Drop for Folder {
    fn drop(&mut self) {
        if self.is_provisional {
            // It stays if someone has put a file there.
            let _ = fs::remove_dir(&self.path);
        }
    }
}

impl Export {
    /// The folder must be new or empty.
    pub(crate) fn begin(path: &Path) -> Result<Self, Error> {
        let unwritable = |error| Error::io("write to", path, &error);
        let is_provisional = !path.exists();
        if !is_provisional && !fs::read_dir(path).is_ok_and(|mut entries| entries.next().is_none())
        {
            let cause = format!("{} is not an empty folder", path.display());
            return Err(Error::input(
                cause,
                "name a new or empty folder, so that nothing is overwritten",
            ));
        }
        fs::create_dir_all(path).map_err(unwritable)?;
        let folder = Folder { path: path.to_owned(), is_provisional };
        let staging =
            tempfile::Builder::new().prefix(".unfinished-").tempdir_in(path).map_err(unwritable)?;
        let recovered = Mutex::new(open(&staging.path().join(RECOVERED)).map_err(unwritable)?);
        Ok(Self { recovered, staging, folder })
    }

    pub(super) fn write_recovered(&self, offset: u64, bytes: &[u8]) -> Result<(), Error> {
        let mut file = self.recovered.lock().unwrap_or_else(PoisonError::into_inner);
        write_at(&mut file, offset, bytes)
            .map_err(|error| Error::io("write", &self.folder.path.join(RECOVERED), &error))
    }

    /// Writes the window's columns of every copy, each at its place in the whole packet.
    pub(super) fn write_copies(
        &self,
        window: &Window<'_>,
        monitor: &dyn Monitor,
    ) -> Result<(), Error> {
        let Replay { model, geometry, .. } = window.replay;
        for (node, store) in model.layout.members(window.group).iter().zip(&window.stores) {
            let mut folder = PathBuf::from(format!("node-{node}"));
            if model.layout.groups() > 1 {
                folder.push(format!("group-{}", window.group));
            }
            for held in &store.copies.0 {
                if monitor.should_stop() {
                    return Err(Error::interrupted());
                }
                let name = folder.join(format!("packet-{}", held.packet));
                // The sub-packets of a group's only window follow one another, as in the packet.
                let run = if geometry.windows() == 1 { usize::MAX } else { window.width() };
                let write = |mut file| {
                    held.block.stored().chunks(run).enumerate().try_for_each(|(row, bytes)| {
                        write_at(&mut file, geometry.offset(row, &window.columns), bytes)
                    })
                };
                (open(&self.staging.path().join(&name)).and_then(write))
                    .map_err(|error| Error::io("write", &self.folder.path.join(name), &error))?;
            }
        }
        Ok(())
    }

    /// Moves the files into place, the recovered one only if `keep_recovered`.
    pub(crate) fn finish(mut self, keep_recovered: bool) -> Result<(), Error> {
        let move_all = || -> io::Result<()> {
            let names: Vec<_> = fs::read_dir(self.staging.path())?
                .map(|entry| Ok(entry?.file_name()))
                .collect::<io::Result<_>>()?;
            for name in names.iter().filter(|&name| keep_recovered || name != RECOVERED) {
                fs::rename(self.staging.path().join(name), self.folder.path.join(name))?;
            }
            Ok(())
        };
        move_all().map_err(|error| Error::io("write to", &self.folder.path, &error))?;
        self.folder.is_provisional = false;
        Ok(())
    }
}

/// A copy's file is opened for each window, since there may be more copies than file handles.
fn open(path: &Path) -> io::Result<File> {
    let open = || File::options().write(true).create(true).truncate(false).open(path);
    open().or_else(|_| path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| open()))
}

fn write_at(file: &mut File, offset: u64, bytes: &[u8]) -> io::Result<()> {
    file.seek(SeekFrom::Start(offset))?;
    file.write_all(bytes)
}
