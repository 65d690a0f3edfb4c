//! The solver, the bounds and the design search, held against brute force and known values.

mod brute;
mod design;
mod properties;
mod rates;
mod repair;
mod survey;
