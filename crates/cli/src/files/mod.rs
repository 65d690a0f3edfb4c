//! Writes to stdout or to a file. A file is written whole or not at all, and never over an input.

mod destination;
mod draft;
mod save_folder;
mod target;
mod watched;

pub(crate) use destination::{OutputFile, print, write_to};
pub(crate) use save_folder::SaveFolder;
pub(crate) use watched::Watched;
