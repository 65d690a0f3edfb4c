//! The file that is stored: seeded bytes or the user's own, read a piece at a time.

use std::fs::{File, Metadata};
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use rand::RngCore;

use crate::limits::MAX_DATA_SIZE;
use crate::units::Size;
use crate::{Error, random};

#[derive(Clone, Debug)]
pub(crate) enum Data {
    Seeded { size: Size, seed: u64 },
    File(DataFile),
}

#[derive(Clone, Debug)]
pub(crate) struct DataFile {
    path: PathBuf,
    version: Version,
    /// A temporary copy of what can be read only once. Other files are opened anew for each pass,
    /// so that a folder of scenarios does not use up the file handles.
    spool: Option<Arc<File>>,
}

/// Changes when the file does.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Version {
    bytes: u64,
    modified: Option<SystemTime>,
}

impl From<Metadata> for Version {
    fn from(metadata: Metadata) -> Self {
        Self { bytes: metadata.len(), modified: metadata.modified().ok() }
    }
}

impl DataFile {
    pub(crate) fn open(path: &Path) -> Result<Self, Error> {
        let unreadable = |error| Error::io("read", path, &error);
        if path == Path::new("-") {
            return Self::spool(path, io::stdin().lock());
        }
        let file = File::open(path).map_err(unreadable)?;
        let metadata = file.metadata().map_err(unreadable)?;
        if metadata.is_dir() {
            return Err(unreadable(io::ErrorKind::IsADirectory.into()));
        }
        if is_device(&metadata) && path != Path::new("/dev/null") {
            let cause = format!("{} is a device, which may have no end", path.display());
            return Err(Error::input(
                cause,
                "pipe a part of it, as in: head -c 1M DEVICE | dress run … --data -",
            ));
        }
        // Files under /proc claim to be empty.
        if !metadata.is_file() || metadata.len() == 0 {
            return Self::spool(path, file);
        }
        Self { path: path.to_owned(), version: metadata.into(), spool: None }.within_limit()
    }

    fn spool(path: &Path, reader: impl Read) -> Result<Self, Error> {
        let copy = || {
            let mut spool = tempfile::tempfile()?;
            io::copy(&mut reader.take(MAX_DATA_SIZE.bytes() + 1), &mut spool)?;
            Ok((spool.metadata()?.into(), Some(Arc::new(spool))))
        };
        let (version, spool) = copy().map_err(|error: io::Error| {
            Error::machine(
                format!("cannot keep a temporary copy of {}: {error}", path.display()),
                "free some space, or point TMPDIR at a folder that has room",
            )
        })?;
        Self { path: path.to_owned(), version, spool }.within_limit()
    }

    fn within_limit(self) -> Result<Self, Error> {
        if self.version.bytes <= MAX_DATA_SIZE.bytes() {
            return Ok(self);
        }
        let cause = format!("{} is past the limit of {MAX_DATA_SIZE}", self.path.display());
        Err(Error::input(cause, "store a part of it, and set `data.represents` to the full size"))
    }

    fn changed(&self) -> Error {
        Error::input(
            format!("{} changed during the run, so there is no verdict", self.path.display()),
            "run again once nothing is writing to it, or store a copy",
        )
    }
}

impl Data {
    pub(crate) fn size(&self) -> Size {
        match self {
            Self::Seeded { size, .. } => *size,
            Self::File(file) => Size::from_bytes(file.version.bytes),
        }
    }

    pub(crate) fn path(&self) -> Option<&Path> {
        match self {
            Self::Seeded { .. } => None,
            Self::File(file) => Some(&file.path),
        }
    }

    pub(crate) fn reader(&self) -> Result<Reader<'_>, Error> {
        let reader = match self {
            Self::Seeded { seed, .. } => Reader::Seeded(*seed),
            Self::File(source @ DataFile { spool: Some(spool), .. }) => {
                Reader::File(source, Arc::clone(spool))
            }
            Self::File(source) => Reader::File(
                source,
                Arc::new(File::open(&source.path).map_err(|_| source.changed())?),
            ),
        };
        reader.check_unchanged()?;
        Ok(reader)
    }
}

/// Reads at any offset, from any thread.
pub(crate) enum Reader<'a> {
    Seeded(u64),
    File(&'a DataFile, Arc<File>),
}

impl Reader<'_> {
    pub(crate) fn read(&self, offset: u64, buffer: &mut [u8]) -> Result<(), Error> {
        match self {
            Self::Seeded(seed) => {
                fill_seeded(*seed, "data", offset, buffer);
                Ok(())
            }
            Self::File(source, file) => {
                read_at(file, offset, buffer).map_err(|error| match error.kind() {
                    io::ErrorKind::UnexpectedEof => source.changed(),
                    _ => Error::io("read", &source.path, &error),
                })
            }
        }
    }

    pub(crate) fn check_unchanged(&self) -> Result<(), Error> {
        match self {
            Self::File(source, file)
                if file.metadata().ok().map(Version::from) != Some(source.version) =>
            {
                Err(source.changed())
            }
            _ => Ok(()),
        }
    }
}

/// The bytes of a named stream from `offset` on, the same however they are cut into pieces.
pub(crate) fn fill_seeded(seed: u64, concern: &str, offset: u64, buffer: &mut [u8]) {
    const WORD_BYTES: u64 = 4;
    let mut stream = random::stream(seed, concern, 0);
    stream.set_word_pos((offset / WORD_BYTES).into());
    let first_word = stream.next_u32().to_le_bytes();
    let head = &first_word[(offset % WORD_BYTES) as usize..];
    let (front, rest) = buffer.split_at_mut(head.len().min(buffer.len()));
    front.copy_from_slice(&head[..front.len()]);
    stream.fill_bytes(rest);
}

#[cfg(unix)]
fn is_device(metadata: &Metadata) -> bool {
    use std::os::unix::fs::FileTypeExt;
    metadata.file_type().is_char_device() || metadata.file_type().is_block_device()
}

#[cfg(not(unix))]
fn is_device(_: &Metadata) -> bool {
    false
}

#[cfg(unix)]
fn read_at(file: &File, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
    std::os::unix::fs::FileExt::read_exact_at(file, buffer, offset)
}

#[cfg(not(unix))]
fn read_at(mut file: &File, offset: u64, buffer: &mut [u8]) -> io::Result<()> {
    static CURSOR: std::sync::Mutex<()> = std::sync::Mutex::new(());
    let _turn = CURSOR.lock();
    io::Seek::seek(&mut file, io::SeekFrom::Start(offset))?;
    file.read_exact(buffer)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn seeded_bytes_do_not_depend_on_the_pieces() {
        let mut whole = [0; 600];
        fill_seeded(7, "data", 0, &mut whole);
        for (offset, length) in [(1, 0), (1, 2), (2, 300), (255, 7), (256, 344)] {
            let mut piece = vec![0; length];
            fill_seeded(7, "data", offset as u64, &mut piece);
            assert_eq!(piece, whole[offset..offset + length]);
        }
    }
}
