//! Why a family has no member with some parameters.

use crate::{Error, ErrorKind};

/// Why parameters do not work. The remedy is found later, by trying their neighbours.
#[derive(Debug)]
pub(super) struct Refusal {
    pub(super) kind: ErrorKind,
    pub(super) reason: String,
    /// The parameter to vary first.
    pub(super) blamed: Option<&'static str>,
    /// The name and the leading parameters of a family whose member may serve.
    pub(super) alternative: Option<(&'static str, Vec<usize>)>,
}

impl Refusal {
    fn new(kind: ErrorKind, blamed: Option<&'static str>, reason: impl Into<String>) -> Self {
        Self { kind, reason: reason.into(), blamed, alternative: None }
    }

    pub(super) fn invalid(blamed: &'static str, reason: impl Into<String>) -> Self {
        Self::new(ErrorKind::Invalid, Some(blamed), reason)
    }

    pub(super) fn cannot_exist(blamed: &'static str, reason: impl Into<String>) -> Self {
        Self::new(ErrorKind::CannotExist, Some(blamed), reason)
    }

    pub(super) fn not_known(blamed: &'static str, reason: impl Into<String>) -> Self {
        Self::new(ErrorKind::NotKnown, Some(blamed), reason)
    }

    pub(super) fn too_large(reason: impl Into<String>) -> Self {
        Self::new(ErrorKind::TooLarge, None, reason)
    }

    pub(super) fn or_try(self, family: &'static str, sizes: &[usize]) -> Self {
        Self { alternative: Some((family, sizes.to_vec())), ..self }
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self::new(error.kind(), None, error.cause())
    }
}
