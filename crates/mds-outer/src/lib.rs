//! The outer code: a systematic Reed–Solomon code that turns M data packets into θ packets, any M
//! of which determine all the others. The θ packets together are a *stripe*.
//!
//! Up to 256 packets, the code is the one that `reed-solomon-erasure` defines over GF(2^8),
//! computed by the fastest [`Backend`] that the CPU offers. A *wide* code, with more packets than
//! that, is the one that `reed-solomon-simd` defines over GF(2^16).
//!
//! ```
//! use mds_outer::Code;
//!
//! let code = Code::new(5, 3)?;
//! let data = [*b"any ", *b"M of", *b" all"];
//! let mut parity = [[0; 4]; 2];
//! code.encode(&data, &mut parity)?;
//!
//! // Packets 0 and 2 are lost.
//! let mut lost = [[0; 4]; 2];
//! code.decoder(&[1, 3, 4], &[0, 2])?.decode(&[data[1], parity[0], parity[1]], &mut lost)?;
//! assert_eq!(lost, [*b"any ", *b" all"]);
//! # Ok::<(), mds_outer::Error>(())
//! ```
//!
//! The code repairs erasures and does not detect errors: a corrupt input gives wrong output.
//!
//! Other linear codes can run on the same kernels, through [`Matrix`] and [`field`].

mod backend;
mod code;
mod decoder;
mod dispatch;
mod error;
pub mod field;
mod interpolation;
mod kernel;
mod matrix;
mod shape;
mod wide;

pub use backend::Backend;
pub use code::Code;
pub use decoder::Decoder;
pub use error::Error;
pub use matrix::Matrix;

/// The largest θ.
pub const MAX_PACKETS: usize = 32_768;

/// Long packets can be coded one *window* at a time: the same range of bytes of each. If every
/// window starts at a multiple of this, the result is the same as when the packets are coded whole.
pub const WINDOW_ALIGNMENT: usize = 64;
