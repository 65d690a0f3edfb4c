//! Checks that go node by node, within a limit on their work.

use super::flaw::Flaw;
use crate::{Node, Placement};

/// A check that goes node by node stops after this many steps, and leaves the other nodes
/// unchecked.
pub(super) const WORK_LIMIT: usize = 100_000_000;

/// Runs `check`, which counts its steps, from every node, or from nodes spread over the whole
/// placement until the [`WORK_LIMIT`].
pub(super) fn from_each_node(
    placement: &Placement,
    mut check: impl FnMut(Node) -> Result<usize, Flaw>,
) -> Result<(), Flaw> {
    // A prime above any number of nodes, so that its multiples meet each node once.
    const STRIDE: u64 = 2_654_435_761;
    let n = placement.n() as u64;
    let mut steps = 0;
    for turn in 0..n {
        steps += check(Node::from_index((turn * STRIDE % n) as usize))?;
        if steps > WORK_LIMIT {
            break;
        }
    }
    Ok(())
}
