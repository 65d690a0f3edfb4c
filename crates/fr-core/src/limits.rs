//! The sizes past which a placement is refused.

use crate::{Error, ErrorKind};

/// The most nodes in a placement.
pub const MAX_NODES: usize = 100_000;

/// The most stored copies in a placement: the sum of α over its nodes.
pub const MAX_COPIES: usize = 30_000_000;

/// The deepest nesting of brackets in a file, and the most `dual:` prefixes in a name.
pub const MAX_NESTING: usize = 32;

/// Refuses a size past the limits. Constructions ask before they allocate.
pub(crate) fn check_size(nodes: u128, copies: u128) -> Result<(), Error> {
    let (what, limit) = if nodes > MAX_NODES as u128 {
        (format!("{nodes} nodes"), MAX_NODES)
    } else if copies > MAX_COPIES as u128 {
        (format!("{copies} stored copies"), MAX_COPIES)
    } else {
        return Ok(());
    };
    Err(Error::new(
        ErrorKind::TooLarge,
        format!("the placement would have {what}, and the limit is {limit}"),
        "choose smaller parameters",
    ))
}
