//! A Reed–Solomon code: its sizes, its encoder, and the way to its decoders.

use std::{fmt, sync::Arc};

use crate::{Backend, Decoder, Error, kernel::Kernel, shape::Shape, wide};

/// A systematic (θ, M) Reed–Solomon code: packets 0 to M − 1 are the data, the rest are parity.
///
/// See the [crate's example](crate).
#[derive(Clone)]
pub struct Code {
    backend: Backend,
    /// To encode is to decode with the data packets given and the parity packets wanted.
    encoder: Arc<Decoder>,
    shape: Shape,
    kernel: Kernel,
}

impl Code {
    /// The code with `theta` packets, `m` of them data, on the fastest back end of this CPU, or on
    /// the one that the environment variable `DRESS_BACKEND` names.
    ///
    /// # Errors
    ///
    /// Unless 1 ≤ `m` ≤ `theta` ≤ [`MAX_PACKETS`](crate::MAX_PACKETS), or if the variable names
    /// no available back end.
    pub fn new(theta: usize, m: usize) -> Result<Self, Error> {
        Self::with_backend(theta, m, Backend::preferred()?)
    }

    /// Like [`Code::new`], on the given back end whatever the environment says.
    ///
    /// # Errors
    ///
    /// Unless 1 ≤ `m` ≤ `theta` ≤ [`MAX_PACKETS`](crate::MAX_PACKETS), or if this CPU cannot run
    /// the back end.
    pub fn with_backend(theta: usize, m: usize, backend: Backend) -> Result<Self, Error> {
        let shape = Shape::new(theta, m)?;
        let kernel = backend.kernel()?;
        let backend = if shape.is_wide() { wide::nearest_backend(backend) } else { backend };
        let packets: Vec<usize> = (0..theta).collect();
        let (data, parity) = packets.split_at(m);
        let encoder = Arc::new(Decoder::new(shape, kernel, data, parity)?);
        Ok(Self { backend, encoder, shape, kernel })
    }

    /// θ, the number of packets.
    pub fn theta(&self) -> usize {
        self.shape.theta
    }

    /// M, the number of data packets.
    pub fn m(&self) -> usize {
        self.shape.m
    }

    /// The back end that this code and its decoders run on. A wide code has no GFNI kernel, and
    /// runs on AVX2 in its place.
    pub fn backend(&self) -> Backend {
        self.backend
    }

    /// The length of the shortest packets that hold a file of this size. It is even for a wide
    /// code.
    ///
    /// ```
    /// # use mds_outer::Code;
    /// assert_eq!(Code::new(7, 6)?.packet_bytes(13), 3);
    /// assert_eq!(Code::new(300, 6)?.packet_bytes(13), 4);
    /// # Ok::<(), mds_outer::Error>(())
    /// ```
    pub fn packet_bytes(&self, file_bytes: u64) -> u64 {
        let symbol_bytes = self.shape.symbol_bytes() as u64;
        file_bytes.div_ceil(self.m() as u64 * symbol_bytes).saturating_mul(symbol_bytes)
    }

    /// Overwrites `parity` with the θ − M parity packets of the M packets in `data`.
    ///
    /// # Errors
    ///
    /// If a count is wrong, if lengths differ, or if the length is odd in a wide code.
    pub fn encode(
        &self,
        data: &[impl AsRef<[u8]>],
        parity: &mut [impl AsMut<[u8]>],
    ) -> Result<(), Error> {
        self.encoder.decode(data, parity)
    }

    /// Prepares to compute the packets in `want` from those in `have`, both numbered from zero.
    ///
    /// `have` is any M distinct packets, in any order. `want` is any data or parity packets, and
    /// may be empty or overlap `have`.
    ///
    /// # Errors
    ///
    /// If `have` is not M distinct packets, or if an index is not below θ.
    pub fn decoder(&self, have: &[usize], want: &[usize]) -> Result<Decoder, Error> {
        Decoder::new(self.shape, self.kernel, have, want)
    }
}

impl fmt::Debug for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { shape: Shape { theta, m }, backend, .. } = self;
        f.debug_struct("Code")
            .field("theta", theta)
            .field("m", m)
            .field("backend", backend)
            .finish()
    }
}
