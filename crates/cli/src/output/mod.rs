//! Results on their way out: where they go, and the forms that they take.

mod destination;
mod draft;
pub(crate) mod json;
mod presentation;
mod save_folder;
mod table;
mod target;
pub(crate) mod words;

pub(crate) use destination::{OutputFile, print, write_to};
pub(crate) use draft::Watched;
pub(crate) use presentation::{FileArgs, Presentation};
pub(crate) use save_folder::SaveFolder;
pub(crate) use table::{Cell, Table};
