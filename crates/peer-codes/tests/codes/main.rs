//! The codes, through the public API, against published values and brute force.

mod bytes;
mod lrc;
mod refusals;
mod support;
mod theory;
