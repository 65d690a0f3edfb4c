//! Repair tables.
