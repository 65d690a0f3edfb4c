//! Why a name or a call was refused.

/// Why a name or a call was refused, and what to do instead. Nothing has been written when one is
/// returned.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{cause}; {remedy}")]
#[non_exhaustive]
pub struct Error {
    cause: String,
    remedy: String,
}

impl Error {
    pub(crate) fn new(cause: impl Into<String>, remedy: impl Into<String>) -> Self {
        Self { cause: cause.into(), remedy: remedy.into() }
    }

    /// What is wrong.
    pub fn cause(&self) -> &str {
        &self.cause
    }

    /// What would work.
    pub fn remedy(&self) -> &str {
        &self.remedy
    }
}
