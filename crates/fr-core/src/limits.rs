//! The sizes past which a placement is refused.

use crate::{Error, ErrorKind};

/// The most nodes in a placement.
pub const MAX_NODES: usize = 100_000;

/// The most stored copies in a placement: the sum of α over its nodes.
pub const MAX_COPIES: usize = 30_000_000;

/// The deepest nesting of brackets in a file, and the most `dual:` prefixes in a name.
pub const MAX_NESTING: usize = 32;

/// The most failure patterns in one table, and the most node sets in one exhaustive check.
pub const MAX_PATTERNS: usize = 5_000_000;

/// The number of ways to choose `k` of `n` nodes, if it is within [`MAX_PATTERNS`].
///
/// ```
/// use fr_core::limits::count_sets;
///
/// assert_eq!(count_sets(7, 3), Some(35));
/// assert_eq!(count_sets(57, 20), None);
/// ```
pub fn count_sets(n: usize, k: usize) -> Option<usize> {
    let Some(left_out) = n.checked_sub(k) else { return Some(0) };
    (0..k.min(left_out)).try_fold(1_usize, |count, taken| {
        let next = count as u128 * (n - taken) as u128 / (taken as u128 + 1);
        (next <= MAX_PATTERNS as u128).then_some(next as usize)
    })
}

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

/// Refuses a number of nodes that a reader cannot contact.
pub(crate) fn check_k(k: usize, n: usize) -> Result<(), Error> {
    if (1..=n).contains(&k) {
        return Ok(());
    }
    Err(Error::invalid(
        format!("k is {k}, and a reader contacts between 1 and n = {n} nodes"),
        format!("choose k from 1 to {n}"),
    ))
}
