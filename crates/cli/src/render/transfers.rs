//! The transfers of a repair, in words.

use fr_core::repair::Transfer;
use itertools::Itertools;

/// Who gets what from whom, a line for each receiver. The transfers are ordered by receiver.
pub(crate) fn receipts(transfers: &[Transfer]) -> impl Iterator<Item = String> {
    let source = |Transfer { packet, from, .. }: &Transfer| format!("{packet} from node {from}");
    transfers.chunk_by(|a, b| a.to == b.to).map(move |received| {
        format!("node {} gets packet {}", received[0].to, received.iter().map(source).join(", "))
    })
}
