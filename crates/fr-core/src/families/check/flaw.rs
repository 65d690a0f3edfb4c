//! What a check reports.

use std::fmt;

use crate::Error;

/// How a placement falls short of its definition.
#[derive(Debug)]
pub(in crate::families) struct Flaw(pub(super) String);

impl fmt::Display for Flaw {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl From<Error> for Flaw {
    fn from(error: Error) -> Self {
        Self(error.cause().to_owned())
    }
}
