//! The length and dimension of a code.

use crate::{Error, MAX_PACKETS, field};

/// The number of packets, θ, and of data packets, M, checked to be those of a code.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    pub(crate) theta: usize,
    pub(crate) m: usize,
}

impl Shape {
    pub(crate) fn new(theta: usize, m: usize) -> Result<Self, Error> {
        if theta > MAX_PACKETS {
            Err(Error::TooManyPackets { theta })
        } else if m == 0 || m > theta {
            Err(Error::Shape { theta, m })
        } else {
            Ok(Self { theta, m })
        }
    }

    /// Whether the code has more packets than GF(2^8) has elements, and so needs GF(2^16).
    pub(crate) fn is_wide(self) -> bool {
        self.theta > field::ORDER
    }

    /// The size of a symbol, which is one element of the field.
    pub(crate) fn symbol_bytes(self) -> usize {
        if self.is_wide() { 2 } else { 1 }
    }
}
