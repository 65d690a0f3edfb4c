//! The parts from which the pages of `--report` are made.

mod axis;
pub(crate) mod chart;
mod document;

pub(crate) use axis::Axis;
pub(crate) use document::{document, notes};
