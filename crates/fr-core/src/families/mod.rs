//! Constructions, by name.
