//! Writes the recovered file and the nodes' copies to a folder: all of them, or nothing.

use std::fs::{self, OpenOptions};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::window::Window;
use crate::Error;

const RECOVERED: &str = "recovered";

#[derive(Debug)]
pub(crate) struct Export {
    // Dropped in this order: first the unfinished files, then the folder if it was made for them.
    staging: TempDir,
    folder: Folder,
}

#[derive(Debug)]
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
        Ok(Self { staging, folder })
    }

    pub(super) fn write_recovered(&self, offset: u64, bytes: &[u8]) -> Result<(), Error> {
        self.write(Path::new(RECOVERED), offset, bytes)
    }

    pub(super) fn write_copies(&self, window: &Window<'_>) -> Result<(), Error> {
        for (node, store) in window.replay.placement.nodes().zip(&window.stores) {
            for held in &store.copies {
                let name =
                    Path::new(&format!("node-{node}")).join(format!("packet-{}", held.packet));
                self.write(&name, window.columns.start, held.block.stored())?;
            }
        }
        Ok(())
    }

    /// Opens the file each time, since there may be more copies than file handles.
    fn write(&self, name: &Path, offset: u64, bytes: &[u8]) -> Result<(), Error> {
        let path = self.staging.path().join(name);
        let open = || OpenOptions::new().write(true).create(true).truncate(false).open(&path);
        let write = || -> io::Result<()> {
            let mut file = open().or_else(|_| {
                path.parent().map_or(Ok(()), fs::create_dir_all).and_then(|()| open())
            })?;
            file.seek(SeekFrom::Start(offset))?;
            file.write_all(bytes)
        };
        write().map_err(|error| Error::io("write", &self.folder.path.join(name), &error))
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
