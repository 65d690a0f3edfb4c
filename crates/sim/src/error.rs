//! The crate's one error: a place, a cause and a remedy.

use std::path::Path;
use std::{fmt, io};

/// Why something could not be done. A check that does not hold is a result, not an error.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    kind: ErrorKind,
    place: Option<Place>,
    cause: String,
    remedy: String,
}

/// Whose fault an [`Error`] is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input is wrong, missing or past a limit.
    Input,
    /// The machine failed us: a full disk, say.
    Machine,
    /// The caller asked to stop.
    Interrupted,
    /// The engine and the bytes disagree, which is a bug in this crate.
    Bug,
}

/// Where in the user's input an [`Error`] lies.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    source: String,
    line: Option<(usize, String)>,
}

impl Place {
    /// A whole file, or an argument.
    pub fn new(source: impl fmt::Display) -> Self {
        Self { source: source.to_string(), line: None }
    }

    /// Line `line`, from 1, of `text`, which came from `source`.
    pub(crate) fn in_text(source: impl fmt::Display, text: &str, line: usize) -> Self {
        const QUOTED_CHARS: usize = 100;
        let whole = text.lines().nth(line.saturating_sub(1)).unwrap_or("").trim();
        let printable = whole.chars().map(|c| if c.is_control() { ' ' } else { c });
        let mut quoted: String = printable.take(QUOTED_CHARS).collect();
        if whole.chars().nth(QUOTED_CHARS).is_some() {
            quoted.push('…');
        }
        Self { source: source.to_string(), line: Some((line, quoted)) }
    }

    /// The file or the argument.
    pub fn source(&self) -> &str {
        &self.source
    }

    /// The line, from 1.
    pub fn line(&self) -> Option<usize> {
        self.line.as_ref().map(|(line, _)| *line)
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.line() {
            Some(line) => write!(f, "{}:{line}", self.source),
            None => f.write_str(&self.source),
        }
    }
}

impl Error {
    fn new(kind: ErrorKind, cause: String, remedy: String) -> Self {
        Self(Box::new(Details { kind, place: None, cause, remedy }))
    }

    /// Bad input: what is wrong, and what to do about it.
    pub fn input(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self::new(ErrorKind::Input, cause.into(), remedy.into())
    }

    /// A failure of the machine: what went wrong, and what to do about it.
    pub fn machine(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self::new(ErrorKind::Machine, cause.into(), remedy.into())
    }

    /// A failure to `verb` the file at `path`: bad input if the path is to blame.
    pub fn io(verb: &str, path: &Path, error: &io::Error) -> Self {
        use io::ErrorKind::*;
        let (kind, remedy) = match error.kind() {
            NotFound | NotADirectory | InvalidFilename | InvalidInput => {
                (ErrorKind::Input, "check the path")
            }
            IsADirectory => (ErrorKind::Input, "name a file, not a folder"),
            AlreadyExists | DirectoryNotEmpty => (ErrorKind::Input, "choose another path"),
            PermissionDenied | ReadOnlyFilesystem => (ErrorKind::Input, "check its permissions"),
            StorageFull | QuotaExceeded | FileTooLarge => {
                (ErrorKind::Machine, "free some space and run again")
            }
            _ => (ErrorKind::Machine, "check the device and run again"),
        };
        Self::new(kind, format!("cannot {verb} {}: {error}", path.display()), remedy.into())
    }

    /// The caller asked to stop.
    pub fn interrupted() -> Self {
        Self::new(ErrorKind::Interrupted, "interrupted".into(), String::new())
    }

    pub(crate) fn bug(cause: impl Into<String>) -> Self {
        let remedy = "this is a bug in dress; please report it with the scenario and its seed";
        Self::new(ErrorKind::Bug, cause.into(), remedy.into())
    }

    /// The outer code is always given matching shapes, so only its back end can be at fault.
    pub(crate) fn from_outer(error: mds_outer::Error) -> Self {
        Self::input(error.to_string(), "check the environment variable DRESS_BACKEND")
    }

    /// A word that is not among the `known` ones, with the nearest as the remedy.
    pub(crate) fn unknown(what: &str, word: &str, known: &[&str]) -> Self {
        let choices = format!("the choices are {}", known.join(", "));
        let remedy = match fr_core::closest(word, known.iter().copied()) {
            Some(nearest) => format!("did you mean `{nearest}`? ({choices})"),
            None => choices,
        };
        Self::input(format!("unknown {what} `{word}`"), remedy)
    }

    /// Says where the error lies, unless a nearer place is known already.
    #[must_use]
    pub fn at(mut self, place: Place) -> Self {
        self.0.place.get_or_insert(place);
        self
    }

    /// Whose fault it is.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// Where it lies.
    pub fn place(&self) -> Option<&Place> {
        self.0.place.as_ref()
    }

    /// What is wrong.
    pub fn cause(&self) -> &str {
        &self.0.cause
    }

    /// What to do about it.
    pub fn remedy(&self) -> &str {
        &self.0.remedy
    }
}

impl From<fr_core::Error> for Error {
    fn from(error: fr_core::Error) -> Self {
        Self::input(error.cause(), error.remedy())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(place) = self.place() {
            write!(f, "{place}: ")?;
        }
        f.write_str(self.cause())?;
        if let Some((line, quoted)) = self.place().and_then(|place| place.line.as_ref()) {
            write!(f, "\n{line:>6} | {quoted}")?;
        }
        if !self.remedy().is_empty() {
            write!(f, "\n  help: {}", self.remedy())?;
        }
        Ok(())
    }
}

impl std::error::Error for Error {}
