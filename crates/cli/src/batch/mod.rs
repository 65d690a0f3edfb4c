//! Many scenarios and sweep points as one piece of work, which can be sharded and resumed.
//!
//! A *point* is one scenario with one value for each of its swept keys.

mod checkpoint;
pub(crate) mod comparison;
mod digest;
mod inputs;
mod notices;
mod points;
mod seal;
mod shard;
mod workers;

pub(crate) use inputs::{Inputs, Overrides};
pub(crate) use notices::tell_notices;
pub(crate) use points::{Batch, Job};
pub(crate) use shard::{Part, Shard, ShardFile, Work, merge};
