//! The constructions, and the table that lists them. Parsing, help and the design search all read
//! the table, so a new family needs only its own file and a row here.

// The families.
mod affine;
pub(super) mod baseline;
mod cage;
mod girth;
mod hadamard;
mod modular;
pub(super) mod partial_regular;
mod polygon;
mod random;
mod regular;
pub(super) mod ring;
mod steiner;
mod transversal;
pub(super) mod turan;

// What several of them are built from.
mod blocks;
mod circulant;
mod field;
mod graph;
mod known_graphs;
mod lift;
mod metacyclic;
mod random_graph;
mod subspace;

use super::family::Family;

/// Every family that a [`CodeName`](super::CodeName) can name.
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
