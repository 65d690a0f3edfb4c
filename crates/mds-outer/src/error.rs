//! Why a call was refused.

use crate::{Backend, MAX_PACKETS};

/// Why a call was refused. Nothing has been written when one is returned.
///
/// Packets and buffers are numbered from zero.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// M is zero or larger than θ.
    #[error("no code has {m} data packets among {theta}; choose M from 1 to θ")]
    Shape {
        /// The number of packets asked for.
        theta: usize,
        /// The number of data packets asked for.
        m: usize,
    },
    /// θ is larger than [`MAX_PACKETS`].
    #[error("the code has {theta} packets; use at most {MAX_PACKETS}")]
    TooManyPackets {
        /// The number of packets asked for.
        theta: usize,
    },
    /// No back end has this name.
    #[error("`{name}` is not a back end; use one of {}", list(available))]
    UnknownBackend {
        /// The name given.
        name: String,
        /// The back ends of this CPU.
        available: Vec<Backend>,
    },
    /// The CPU lacks the instructions of the back end.
    #[error("this CPU cannot run the back end `{backend}`; use one of {}", list(available))]
    UnavailableBackend {
        /// The back end asked for.
        backend: Backend,
        /// The back ends of this CPU.
        available: Vec<Backend>,
    },
    /// The environment variable `DRESS_BACKEND` names no back end that this CPU can run.
    #[error("{}: {}", crate::backend::BACKEND_VARIABLE, .0)]
    Environment(Box<Error>),
    /// A packet's index is not below θ.
    #[error("there is no packet {index}; the code has packets 0 to {}", theta.saturating_sub(1))]
    NoSuchPacket {
        /// The index given.
        index: usize,
        /// The number of packets.
        theta: usize,
    },
    /// A packet is listed twice among those to decode from.
    #[error("packet {index} is given twice; decode from distinct packets")]
    RepeatedPacket {
        /// The index given.
        index: usize,
    },
    /// The number of input packets is not M.
    #[error("expected {expected} input packets, got {actual}")]
    InputCount {
        /// M.
        expected: usize,
        /// The number given.
        actual: usize,
    },
    /// The number of output buffers is not the number of packets to compute.
    #[error("expected {expected} output buffers, got {actual}")]
    OutputCount {
        /// The number of packets to compute.
        expected: usize,
        /// The number given.
        actual: usize,
    },
    /// An input is not as long as the first.
    #[error("input {position} has {actual} bytes; expected {expected}, like the first input")]
    InputLength {
        /// Its position among the inputs.
        position: usize,
        /// The length of the first input.
        expected: usize,
        /// Its length.
        actual: usize,
    },
    /// An output buffer is not as long as the inputs.
    #[error("output {position} has {actual} bytes; expected {expected}, like the inputs")]
    OutputLength {
        /// Its position among the outputs.
        position: usize,
        /// The length of the inputs.
        expected: usize,
        /// Its length.
        actual: usize,
    },
    /// The packets of a wide code do not hold a whole number of two-byte symbols.
    #[error("packets have {actual} bytes; a code of more than 256 packets needs an even number")]
    OddLength {
        /// The length of the packets.
        actual: usize,
    },
    /// A [`Matrix`](crate::Matrix) has no column, or more than 256 rows or columns.
    #[error("a matrix cannot be {rows} by {columns}; use 0 to 256 rows and 1 to 256 columns")]
    MatrixSize {
        /// The number of rows asked for.
        rows: usize,
        /// The number of columns asked for.
        columns: usize,
    },
}

fn list(backends: &[Backend]) -> String {
    backends.iter().map(Backend::to_string).collect::<Vec<_>>().join(", ")
}
