//! `dress`, end to end through its binary.

mod batches;
mod browser;
mod codes;
mod docs;
mod everyday;
mod files;
mod hostile;
mod output;
mod run;
mod shared;
mod signals;
mod slurm;
mod stored;
mod support;
