//! The crate's one error type: a cause, a remedy and, if a text was being read, the line.

/// Why a placement, or a question about one, was refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}{cause}; {remedy}", line.map_or(String::new(), |line| format!("line {line}: ")))]
pub struct Error {
    kind: ErrorKind,
    cause: String,
    remedy: String,
    line: Option<usize>,
}

/// The sort of an [`Error`], for callers that act on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The input is malformed.
    Invalid,
    /// The input can be read in two ways.
    Ambiguous,
    /// No such object exists, by a theorem.
    CannotExist,
    /// The object may exist, but this program knows no construction.
    NotKnown,
    /// The object is past one of the [`limits`](crate::limits).
    TooLarge,
}

impl Error {
    pub(crate) fn new(
        kind: ErrorKind,
        cause: impl Into<String>,
        remedy: impl Into<String>,
    ) -> Self {
        Self { kind, cause: cause.into(), remedy: remedy.into(), line: None }
    }

    pub(crate) fn invalid(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self::new(ErrorKind::Invalid, cause, remedy)
    }

    pub(crate) fn at_line(self, line: usize) -> Self {
        Self { line: Some(line), ..self }
    }

    /// The sort of error.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// What is wrong.
    pub fn cause(&self) -> &str {
        &self.cause
    }

    /// What to do about it.
    pub fn remedy(&self) -> &str {
        &self.remedy
    }

    /// The line, from 1, if the error is in a text.
    pub fn line(&self) -> Option<usize> {
        self.line
    }
}

/// The known word that `word` is most likely a misspelling of, if any is close.
///
/// ```
/// assert_eq!(fr_core::closest("fnao", ["grid", "fano"]), Some("fano"));
/// assert_eq!(fr_core::closest("zebra", ["grid", "fano"]), None);
/// ```
pub fn closest<'a>(word: &str, known: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST_MISSPELLING: usize = 64;
    if word.len() > LONGEST_MISSPELLING {
        return None;
    }
    known
        .into_iter()
        .map(|candidate| (strsim::damerau_levenshtein(word, candidate), candidate))
        .filter(|&(edits, candidate)| edits < candidate.len() && edits <= 1 + candidate.len() / 4)
        .min_by_key(|&(edits, _)| edits)
        .map(|(_, candidate)| candidate)
}
