//! `dress`, end to end through its binary.

mod batches;
mod browser;
mod clusters;
mod codes;
mod docs;
mod estimates;
mod everyday;
mod files;
mod hostile;
mod other_codes;
mod output;
mod run;
mod shared;
mod signals;
mod slurm;
mod stored;
mod support;
