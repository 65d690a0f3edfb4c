//! The parts from which the pages of `--report` are made.

mod axis;
mod bars;
pub(crate) mod chart;
mod document;

pub(crate) use axis::{Axis, round_up, time_unit};
pub(crate) use bars::bars;
pub(crate) use document::{document, notes};
