//! The `dress` command.

fn main() {}
