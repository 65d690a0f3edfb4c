//! The parameters that Clay and MBR codes share, as all regenerating codes do.

use mds_outer::field::ORDER;

use crate::construction::Shape;
use crate::family::{Parameter, Refusal, Values, require};

pub(crate) const PARAMETERS: &[Parameter; 3] = &[
    Parameter { name: "n", meaning: "nodes", default: None },
    Parameter { name: "k", meaning: "nodes that rebuild the file", default: None },
    Parameter { name: "d", meaning: "helpers in a repair", default: Some("n − 1") },
];

/// Any k of the n packets rebuild the file, and d helpers repair one.
#[derive(Clone, Copy)]
pub(crate) struct Sizes {
    pub(crate) n: usize,
    pub(crate) k: usize,
    pub(crate) d: usize,
}

impl Sizes {
    pub(crate) fn new([n, k, d]: Values) -> Self {
        let (n, k) = n.zip(k).expect("parsing requires them");
        Self { n, k, d: d.unwrap_or(n.saturating_sub(1)) }
    }

    pub(crate) fn check(self) -> Result<(), Refusal> {
        let Self { n, k, d } = self;
        require((2..=ORDER).contains(&n), "n", format_args!("n must be from 2 to {ORDER}"))?;
        require((1..n).contains(&k), "k", "k must be at least 1 and less than n")?;
        require(d < n, "d", "d must be less than n, since a lost node cannot help")?;
        require(d >= k, "d", "d must be at least k")
    }

    /// The shape of a code with these sizes that does not split its packets.
    pub(crate) fn unsplit(self) -> Shape {
        let Self { n, k, d } = self;
        Shape {
            n,
            k,
            fewest: k,
            sub_packets: 1,
            pieces: k,
            alignment: 1,
            helpers: d,
            sent: 1,
            read: 1,
        }
    }
}
