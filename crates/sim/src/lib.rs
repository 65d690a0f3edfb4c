//! Scenarios, failure injection and durability for DRESS codes. It returns results and prints nothing.
//!
//! A [`Scenario`] is read from a file or from text, and runs on real bytes:
//!
//! ```
//! let scenario = sim::Scenario::parse(r#"
//!     code = { placement = "fano", k = 3 }
//!     step = [
//!         { fail = [1, 2] },
//!         { repair = "all", expect = { copied = 6, decoded = 0 } },
//!         { read = "any-k" },
//!     ]
//! "#)?;
//! let result = scenario.run()?;
//! assert!(result.passed, "{:#?}", result.steps);
//! # Ok::<(), sim::Error>(())
//! ```

pub mod durability;
pub mod explore;
pub mod input;
pub mod limits;
pub mod result;
pub mod units;

mod data;
mod engine;
mod error;
mod model;
mod monitor;
mod named_code;
mod random;
mod replay;
mod run;
mod scenario;
mod simulation;
mod trace;

pub use engine::{Corruption, Event, EventKind};
pub use error::{Error, ErrorKind, Place};
pub use monitor::Monitor;
pub use named_code::{NamedCode, NodeDecoding, RepairRow};
pub use result::Parameters;
pub use run::RunOptions;
pub use scenario::{Loader, Scenario};
// Only the build of the fuzz targets has this, so it is no part of the API.
#[cfg(fuzzing)]
pub use trace::fuzzing;

/// The version of scenario files and of JSON results.
pub const FORMAT: u32 = 1;

/// The JSON Schema of scenario files, for editors.
pub const SCHEMA: &str = include_str!("scenario/schema.json");
