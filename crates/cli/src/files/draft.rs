//! A file that is written beside its target, and takes the target's place only when it is whole.
//!
//! `atomic-write-file` does the same, but hides the temporary file's name. The watchdog in
//! `interrupt` needs that name, to remove the file when it ends the process.

use std::fs::{self, File, Metadata};
use std::io::{self, Write};
use std::path::Path;

use tempfile::NamedTempFile;

use super::watched::{PREFIX, Watched};

/// A temporary file beside its target. It is removed when dropped, unless it was put in place.
pub(super) struct Draft<'a> {
    file: NamedTempFile,
    target: &'a Path,
    _watched: Watched,
}

impl<'a> Draft<'a> {
    /// An empty draft, with the owner and the permissions of the target if that exists.
    pub(super) fn of(target: &'a Path) -> io::Result<Self> {
        let existing = fs::metadata(target).ok();
        // Root can open even a read-only file, so opening it is not enough of a check.
        if existing.as_ref().is_some_and(|it| it.permissions().readonly()) {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
        } else if existing.is_some() {
            File::options().write(true).open(target)?;
        }
        let (file, _watched) = Watched::file(|| {
            let create = |path: &Path| create_like(path, existing.as_ref());
            tempfile::Builder::new().prefix(PREFIX).make_in(target.with_file_name("."), create)
        })?;
        Ok(Self { file, target, _watched })
    }

    /// Writes the contents and puts the file in place, over one that is there if `may_replace`.
    pub(super) fn finish(mut self, contents: &[u8], may_replace: bool) -> io::Result<()> {
        self.file.as_file_mut().write_all(contents)?;
        self.file.as_file().sync_all()?;
        let draft = self.file.into_temp_path();
        if may_replace {
            draft.persist(self.target)
        } else {
            draft.persist_noclobber(self.target)
        }?;
        // This makes the new name last through a power cut. Not every file system can do it.
        let _ = File::open(self.target.with_file_name(".")).and_then(|folder| folder.sync_all());
        Ok(())
    }
}

#[cfg(unix)]
fn create_like(path: &Path, original: Option<&Metadata>) -> io::Result<File> {
    use std::os::unix::fs::{MetadataExt, OpenOptionsExt, fchown};

    let Some(original) = original else { return File::create_new(path) };
    // It starts private, so that nobody can open it who could not open the original.
    let file = File::options().write(true).create_new(true).mode(0o600).open(path)?;
    // Only root can give a file away, and some file systems have neither owners nor modes.
    let _ = fchown(&file, None, Some(original.gid()));
    let _ = fchown(&file, Some(original.uid()), None);
    let _ = file.set_permissions(original.permissions());
    Ok(file)
}

#[cfg(not(unix))]
fn create_like(path: &Path, _: Option<&Metadata>) -> io::Result<File> {
    File::create_new(path)
}
