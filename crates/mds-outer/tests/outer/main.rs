//! The outer code, through its public API, against the libraries that define it.

mod backends;
mod kernels;
mod matrix;
mod mds;
mod refusals;
mod support;
mod wide;
