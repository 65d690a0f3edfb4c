//! The trace's file, for errors that point into it.

use std::path::Path;

use crate::{Error, Place};

#[derive(Clone, Copy)]
pub(super) struct Source<'a> {
    pub(super) path: &'a Path,
    pub(super) text: &'a str,
}

impl Source<'_> {
    /// Places the error at this line of the file.
    pub(super) fn blame(self, line: usize, error: Error) -> Error {
        error.at(Place::in_text(self.path.display(), self.text, line))
    }
}
