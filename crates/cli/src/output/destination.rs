//! Standard output, and files that are written whole or not at all.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anstream::{AutoStream, ColorChoice, StripStream};
use sim::Error;

/// Writes to stdout. A reader that has gone away, as `head` does, is no error.
pub(crate) fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
    let has_colour = AutoStream::choice(&io::stdout()) != ColorChoice::Never;
    let stdout = io::stdout().lock();
    let mut out = BufWriter::new(if has_colour {
        AutoStream::always(stdout)
    } else {
        AutoStream::never(stdout)
    });
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != io::ErrorKind::BrokenPipe => Err(Error::machine(
            format!("cannot write the output: {error}"),
            "free some space, or send it elsewhere",
        )),
        _ => Ok(()),
    }
}

/// Writes to `file` without colours, or else to stdout.
pub(crate) fn write_to(
    file: Option<&OutputFile>,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<(), Error> {
    let Some(file) = file else { return print(write) };
    let mut plain = StripStream::new(Vec::new());
    write(&mut plain).map_err(|error| Error::io("write", &file.path, &error))?;
    file.replace(&plain.into_inner())
}

/// A path that was checked, before any work, to be fit for output.
#[derive(Debug)]
pub(crate) struct OutputFile {
    path: PathBuf,
    /// The path with links followed, so that writing keeps them.
    target: PathBuf,
}

impl OutputFile {
    /// Refuses a folder, a path in no folder, and each of the `inputs`.
    pub(crate) fn new<P: AsRef<Path>>(
        path: &Path,
        inputs: impl IntoIterator<Item = P>,
    ) -> Result<Self, Error> {
        let refuse = |kind: io::ErrorKind| Error::io("write", path, &kind.into());
        let Some(name) = path.file_name().filter(|_| !path.is_dir()) else {
            return Err(refuse(io::ErrorKind::IsADirectory));
        };
        let target = fs::canonicalize(path)
            .or_else(|_| Ok(fs::canonicalize(path.with_file_name("."))?.join(name)))
            .map_err(|error| Error::io("write", path, &error))?;
        let is_target = |input: P| fs::canonicalize(input).is_ok_and(|input| input == target);
        if inputs.into_iter().any(is_target) {
            return Err(Error::input(
                format!("{} is an input, and would be overwritten", path.display()),
                "choose another path for the output",
            ));
        }
        Ok(Self { path: path.to_owned(), target })
    }

    /// As [`OutputFile::new`], for an argument that may be left out.
    pub(crate) fn optional<P: AsRef<Path>>(
        path: Option<&PathBuf>,
        inputs: impl IntoIterator<Item = P>,
    ) -> Result<Option<Self>, Error> {
        path.map(|path| Self::new(path, inputs)).transpose()
    }

    /// Refuses a path that is taken.
    pub(crate) fn unused(path: &Path) -> Result<Self, Error> {
        if fs::symlink_metadata(path).is_ok() {
            let cause = format!("{} exists already", path.display());
            return Err(Error::input(cause, "choose another name, or delete it first"));
        }
        Self::new::<&Path>(path, [])
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn is_same_as(&self, other: &Self) -> bool {
        self.target == other.target
    }

    /// Writes the file, in place of one that is there.
    pub(crate) fn replace(&self, contents: &[u8]) -> Result<(), Error> {
        // A device or a pipe cannot be swapped for a finished file.
        let written = if fs::metadata(&self.path).is_ok_and(|found| !found.is_file()) {
            fs::write(&self.path, contents)
        } else {
            self.stage(contents).and_then(|staged| Ok(staged.persist(&self.target)?))
        };
        written.map_err(|error| Error::io("write", &self.path, &error))
    }

    /// Writes the file, unless one is there.
    pub(crate) fn create(&self, contents: &[u8]) -> Result<(), Error> {
        self.stage(contents)
            .and_then(|staged| Ok(staged.persist_noclobber(&self.target)?))
            .map_err(|error| Error::io("write", &self.path, &error))
    }

    fn stage(&self, contents: &[u8]) -> io::Result<tempfile::TempPath> {
        // Opened as any new file is, so that it gets the usual permissions.
        let mut staged = tempfile::Builder::new()
            .prefix(".unfinished-")
            .make_in(self.target.with_file_name("."), |path| File::create_new(path))?;
        staged.as_file_mut().write_all(contents)?;
        staged.as_file().sync_all()?;
        Ok(staged.into_temp_path())
    }
}

/// A folder for the scenarios that a command finds. It is made when the first one is saved.
#[derive(Debug)]
pub(crate) struct SaveFolder<'a>(&'a Path);

impl<'a> SaveFolder<'a> {
    pub(crate) fn new(path: &'a Path) -> Result<Self, Error> {
        match path.ancestors().find(|ancestor| ancestor.exists()) {
            Some(file) if !file.is_dir() => Err(Error::input(
                format!("{} is not a folder", file.display()),
                "give --save a folder",
            )),
            _ => Ok(Self(path)),
        }
    }

    /// Saves under the first of `STEM-1.toml`, `STEM-2.toml`, … that is free or has this text.
    pub(crate) fn save(&self, stem: &str, text: &str) -> Result<PathBuf, Error> {
        fs::create_dir_all(self.0).map_err(|error| Error::io("make", self.0, &error))?;
        let mut number = 0;
        loop {
            number += 1;
            let path = self.0.join(format!("{stem}-{number}.toml"));
            if fs::symlink_metadata(&path).is_err() {
                OutputFile::unused(&path)?.create(text.as_bytes())?;
                return Ok(path);
            } else if fs::read(&path).is_ok_and(|saved| saved == text.as_bytes()) {
                return Ok(path);
            }
        }
    }
}
