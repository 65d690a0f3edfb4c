//! Scenarios, failure injection and durability for DRESS codes.

pub mod input;
pub mod units;

mod error;
mod random;
mod trace;

pub use error::{Error, ErrorKind, Place};
