//! Where a result is written: standard output, or a path that the user gave.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anstream::{AutoStream, ColorChoice, StripStream};
use sim::Error;

use super::draft::Draft;
use super::target::Target;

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
    let Some(file) = file.filter(|file| file.path != Path::new("-")) else { return print(write) };
    let mut plain = StripStream::new(Vec::new());
    write(&mut plain).map_err(|error| Error::io("write", &file.path, &error))?;
    file.replace(&plain.into_inner())
}

/// A path that was checked, before any work, to be fit for output. `-` stands for stdout.
#[derive(Debug)]
pub(crate) struct OutputFile {
    path: PathBuf,
    target: Target,
}

impl OutputFile {
    /// Refuses each of the `inputs`, a folder, and a file that cannot be written.
    pub(crate) fn new<P: AsRef<Path>>(
        path: &Path,
        inputs: impl IntoIterator<Item = P>,
    ) -> Result<Self, Error> {
        let unwritable = |error| Error::io("write", path, &error);
        let target = Target::of(path).map_err(unwritable)?;
        let existing =
            fs::canonicalize(path).ok().filter(|it| it.is_file() && path != Path::new("-"));
        let is_it = |input: &Path| fs::canonicalize(input).ok() == existing;
        // A file that is piped in is an input too, though it has no name among the arguments.
        if existing.is_some()
            && (is_it("/dev/stdin".as_ref()) || inputs.into_iter().any(|it| is_it(it.as_ref())))
        {
            return Err(Error::input(
                format!("{} is an input, and would be overwritten", path.display()),
                "choose another path for the output",
            ));
        }
        if let Target::File(file) = &target {
            // The only sure test that the folder can be written is to make a file in it.
            Draft::of(file).map_err(unwritable)?;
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

    /// Refuses a path that a file, a folder or a link has taken.
    pub(crate) fn unused(path: &Path) -> Result<Self, Error> {
        let is_stream = Target::of(path).is_ok_and(|target| !matches!(target, Target::File(_)));
        if !is_stream && fs::symlink_metadata(path).is_ok() {
            let cause = format!("{} exists already", path.display());
            return Err(Error::input(cause, "choose another name, or delete it first"));
        }
        Self::new::<&Path>(path, [])
    }

    pub(crate) fn path(&self) -> &Path {
        &self.path
    }

    pub(crate) fn is_stdout(&self) -> bool {
        self.target == Target::Stdout
    }

    /// Whether writing it would replace the file at `path`, which need not exist yet.
    pub(crate) fn would_replace(&self, path: &Path) -> bool {
        matches!(self.target, Target::File(_)) && Target::of(path).is_ok_and(|it| it == self.target)
    }

    /// Writes the file, in place of one that is there.
    pub(crate) fn replace(&self, contents: &[u8]) -> Result<(), Error> {
        self.write(contents, true)
    }

    /// Writes the file, unless one is there.
    pub(crate) fn create(&self, contents: &[u8]) -> Result<(), Error> {
        self.write(contents, false)
    }

    fn write(&self, contents: &[u8], may_replace: bool) -> Result<(), Error> {
        let stream = |out: &mut dyn Write| out.write_all(contents).and_then(|()| out.flush());
        let written = match &self.target {
            Target::Stdout => stream(&mut io::stdout()),
            Target::Stderr => stream(&mut io::stderr()),
            Target::Stream => {
                File::options().append(true).open(&self.path).and_then(|mut it| stream(&mut it))
            }
            Target::File(file) => Draft::of(file).and_then(|it| it.finish(contents, may_replace)),
        };
        match written {
            Err(error) if error.kind() != io::ErrorKind::BrokenPipe => {
                Err(Error::io("write", &self.path, &error))
            }
            _ => Ok(()),
        }
    }
}
