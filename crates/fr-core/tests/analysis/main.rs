//! The solver, the bounds and the design search, held against brute force.

mod brute;
mod rates;
