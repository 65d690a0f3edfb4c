//! Fractional repetition codes: which node stores which packet, and what follows from that.
//!
//! Everything here is combinatorics on a [`Placement`]. The crate knows no packet bytes, no clock
//! and no files.
//!
//! | Module | Question |
//! |---|---|
//! | [`families`] | Which placement does a name such as `projective:q=3` stand for? |
//! | [`formats`] | Which placement does this text from another tool describe? |
//! | [`analysis`] | How many packets do any k nodes hold? |
//! | [`repair`] | Who sends what when these nodes fail? |
//! | [`design`] | Could another placement store more? |

pub mod analysis;
pub mod design;
pub mod families;
pub mod formats;
pub mod limits;
pub mod repair;

mod budget;
mod draws;
mod error;
mod ids;
mod placement;
mod rows;

pub use budget::Budget;
// Shared with `sim`, and no part of the API.
#[doc(hidden)]
pub use error::closest;
pub use error::{Error, ErrorKind};
pub use ids::{Node, Packet};
pub use placement::Placement;
