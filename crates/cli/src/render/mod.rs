//! Turns values into words, tables, JSON and HTML. Nothing here decides where they are written.

pub(crate) mod html;
pub(crate) mod json;
pub(crate) mod style;
mod table;
pub(crate) mod transfers;
pub(crate) mod words;

pub(crate) use table::{Cell, Table};
