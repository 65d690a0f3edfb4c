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

mod affine;
mod baseline;
mod blocks;
mod cage;
mod check;
mod circulant;
mod family;
mod field;
mod fitting;
mod girth;
mod graph;
mod hadamard;
mod known_graphs;
mod lift;
mod member;
mod metacyclic;
mod modular;
mod name;
mod partial_regular;
mod plan;
mod polygon;
mod random;
mod random_graph;
mod refusal;
mod regular;
mod remedy;
mod ring;
mod shape;
mod steiner;
mod subspace;
mod transversal;
mod turan;

pub use family::{Family, Parameter};
pub(crate) use fitting::{fitting, fitting_weakly};
pub use name::CodeName;

use crate::{Error, Placement};

/// Every family that a [`CodeName`] can name.
pub const FAMILIES: &[Family] = &[
    polygon::FANO,
    turan::COMPLETE,
    regular::REGULAR,
    transversal::GRID,
    turan::TURAN,
    cage::CAGE,
    girth::GIRTH,
    steiner::STEINER,
    steiner::TRANSPOSE,
    polygon::PROJECTIVE,
    affine::AFFINE,
    hadamard::HADAMARD,
    transversal::LATIN,
    transversal::TD,
    polygon::POLYGON,
    modular::MODULAR,
    partial_regular::PARTIAL_REGULAR,
    ring::RING,
    random::RANDOM,
    baseline::RS,
    baseline::REPLICATION,
];

/// Builds the placement with this name.
///
/// # Errors
/// If the name is malformed, if no such placement exists or is known, or if it is past the
/// [`limits`](crate::limits). Names of files are refused: use [`CodeName::build_with`] for those.
pub fn build(name: &str) -> Result<Placement, Error> {
    name.parse::<CodeName>()?.build()
}
