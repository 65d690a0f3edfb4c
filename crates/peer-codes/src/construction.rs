//! What each kind of code supplies. [`Code`](crate::Code) checks every argument before it calls
//! these, so packet numbers are distinct and below n, and buffers fit and are not empty.

use std::panic::RefUnwindSafe;
use std::sync::Arc;

/// The sizes of a code. [`Code`](crate::Code) documents each.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    pub(crate) n: usize,
    pub(crate) k: usize,
    pub(crate) fewest: usize,
    pub(crate) sub_packets: usize,
    pub(crate) pieces: usize,
    pub(crate) alignment: usize,
    /// The number of helpers in a cheap repair.
    pub(crate) helpers: usize,
    pub(crate) sent: usize,
    pub(crate) read: usize,
}

/// A prepared computation that overwrites one buffer, given several others.
pub(crate) type Transform = Arc<dyn Fn(&[&[u8]], &mut [u8]) + Send + Sync>;

/// One kind of code. The default methods suit an MDS code that any helpers can repair.
pub(crate) trait Construction: Send + Sync + RefUnwindSafe {
    fn shape(&self) -> Shape;

    fn caveat(&self) -> Option<String> {
        None
    }

    fn rebuilds(&self, has: &dyn Fn(usize) -> bool) -> bool {
        let Shape { n, k, .. } = self.shape();
        (0..n).filter(|&packet| has(packet)).count() >= k
    }

    /// Up to `fewest` of the packets offered: each that tells something that those before do not.
    fn independent(&self, offered: &mut dyn Iterator<Item = usize>) -> Vec<usize> {
        offered.take(self.shape().fewest).collect()
    }

    /// The helpers that a cheap repair of `lost` cannot do without, or `None` if it has no cheap
    /// repair. Any other packets make up the number.
    fn compulsory_helpers(&self, _lost: usize) -> Option<Vec<usize>> {
        Some(Vec::new())
    }

    fn encode(&self, data: &[u8], packets: &mut [&mut [u8]]);

    /// From the packets of a basis, in the order given, to the data.
    fn decoder(&self, have: &[usize]) -> Transform;

    /// Writes what a helper sends, and returns the number of bytes that it read.
    fn help(&self, _lost: usize, packet: &[u8], sent: &mut [u8]) -> usize {
        sent.copy_from_slice(packet);
        packet.len()
    }

    /// From what the helpers send, in the order given, to the lost packet.
    fn repair(&self, lost: usize, helpers: &[usize]) -> Transform;
}
