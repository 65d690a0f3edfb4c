//! Results on their way out: where they go, and the forms that they take.

mod destination;
pub(crate) mod json;
mod presentation;
mod table;
pub(crate) mod words;

pub(crate) use destination::{OutputFile, SaveFolder, print, write_to};
pub(crate) use presentation::{FileArgs, Presentation};
pub(crate) use table::{Cell, Table};
