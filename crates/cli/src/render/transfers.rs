//! The transfers of a repair, in words.

use fr_core::repair::Transfer;
use itertools::Itertools;

/// `node 1 gets packet 2 from node 3, 4 from node 5`, where `what` is `packet`. The transfers must
/// have one receiver, and there must be at least one.
pub(crate) fn receipt(what: &str, transfers: &[Transfer]) -> String {
    let sources = transfers.iter().map(|it| format!("{} from node {}", it.packet, it.from));
    format!("node {} gets {what} {}", transfers[0].to, sources.format(", "))
}
