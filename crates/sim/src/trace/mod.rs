//! Failure traces.
