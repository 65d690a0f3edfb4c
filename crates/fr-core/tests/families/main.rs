//! The named placements, held against definitions, published values and brute force.

mod definitions;
mod misprints;
mod names;
mod oracle;
mod pinned;
mod refusals;
mod repair;
mod values;
