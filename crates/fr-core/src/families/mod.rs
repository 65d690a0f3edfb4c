//! The placements that have names, such as `projective:q=3`.
//!
//! ```
//! use fr_core::{ErrorKind, families};
//!
//! let plane = families::build("projective:q=4")?;
//! assert_eq!((plane.n(), plane.alpha(), plane.rho()), (21, 5..=5, 5..=5));
//!
//! let refusal = families::build("projective:q=6").unwrap_err();
//! assert_eq!(refusal.kind(), ErrorKind::CannotExist);
//! assert!(refusal.remedy().contains("`projective:q=7`"));
//! # Ok::<(), fr_core::Error>(())
//! ```
//!
//! A name means the same placement on every machine and in every release. Each family first turns
//! its parameters into a plan, by arithmetic alone, so that refusals come at once and nearby
//! parameters can be tried for the remedy. The placement is then built, and checked against the
//! property that defines it.

mod catalog;
mod check;
mod family;
mod fitting;
mod member;
mod name;
mod plan;
mod refusal;
mod remedy;
mod shape;

pub use catalog::FAMILIES;
pub use family::{Family, Parameter};
pub(crate) use fitting::{fitting, fitting_weakly};
pub use name::CodeName;

use crate::{Error, Placement};

/// Builds the placement with this name.
///
/// # Errors
/// If the name is malformed, if no such placement exists or is known, or if it is past the
/// [`limits`](crate::limits). Names of files are refused: use [`CodeName::build_with`] for those.
pub fn build(name: &str) -> Result<Placement, Error> {
    name.parse::<CodeName>()?.build()
}
