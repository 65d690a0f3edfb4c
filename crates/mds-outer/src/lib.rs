//! The outer code.
