//! What an output's path leads to, and so how it must be written.

use std::fs::{self, Metadata};
use std::io;
use std::path::{Path, PathBuf};

#[derive(Debug, PartialEq, Eq)]
pub(super) enum Target {
    Stdout,
    Stderr,
    /// A device, a pipe or an open descriptor. It cannot be swapped for a finished file.
    Stream,
    /// A regular file, which need not exist yet. All links in this path have been followed.
    File(PathBuf),
}

impl Target {
    pub(super) fn of(path: &Path) -> io::Result<Self> {
        if path.as_os_str() == "-" {
            return Ok(Self::Stdout);
        }
        let found = match fs::metadata(path) {
            Err(error) if error.kind() != io::ErrorKind::NotFound => return Err(error),
            found => found.ok(),
        };
        let names_folder = path.to_string_lossy().ends_with(std::path::is_separator);
        if names_folder || found.as_ref().is_some_and(Metadata::is_dir) {
            return Err(io::ErrorKind::IsADirectory.into());
        }
        match found {
            Some(found) => match standard_stream(&found) {
                Some(stream) => Ok(stream),
                None if found.is_file() => follow_links(path),
                None => Ok(Self::Stream),
            },
            None => follow_links(path),
        }
    }
}

/// Follows links one by one, since the last may dangle or be a descriptor such as `/dev/fd/3`.
fn follow_links(path: &Path) -> io::Result<Target> {
    const MAX_LINKS: usize = 40;
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        let name = path.file_name().ok_or(io::ErrorKind::IsADirectory)?;
        let folder = fs::canonicalize(path.with_file_name("."))?;
        let file = folder.join(name);
        if folder.ends_with("fd") && (folder.starts_with("/proc") || folder == Path::new("/dev/fd"))
        {
            return fs::metadata(file).map(|_| Target::Stream);
        }
        match fs::read_link(&file) {
            Ok(next) => path = folder.join(next),
            Err(_) => return Ok(Target::File(file)),
        }
    }
    Err(io::ErrorKind::InvalidFilename.into())
}

/// The standard stream that is open on this file, if any is. Writing through it keeps its place
/// in the file, so that `--output /dev/stdout >> log` adds to the log.
#[cfg(unix)]
fn standard_stream(file: &Metadata) -> Option<Target> {
    use std::os::fd::{AsFd, BorrowedFd};
    use std::os::unix::fs::MetadataExt;

    let is_open_on_file = |stream: BorrowedFd| {
        let open = stream.try_clone_to_owned().and_then(|it| fs::File::from(it).metadata());
        open.is_ok_and(|open| (open.dev(), open.ino()) == (file.dev(), file.ino()))
    };
    if is_open_on_file(io::stdout().as_fd()) {
        Some(Target::Stdout)
    } else {
        is_open_on_file(io::stderr().as_fd()).then_some(Target::Stderr)
    }
}

#[cfg(not(unix))]
fn standard_stream(_: &Metadata) -> Option<Target> {
    None
}
