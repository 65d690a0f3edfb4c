//! A code of any family: its name and sizes here, and its work in `planning` and `bytes`.

mod bytes;
mod planning;

use std::{fmt, sync::Arc};

use mds_outer::Backend;

use crate::Error;
use crate::construction::{Construction, Shape};
use crate::name::Name;

/// A member of one of the [`FAMILIES`](crate::FAMILIES). See the [crate's example](crate).
///
/// It is cheap to clone, threads may share one, and it prints as its name in canonical spelling.
#[derive(Clone)]
pub struct Code {
    name: Name,
    shape: Shape,
    construction: Arc<dyn Construction>,
}

impl Code {
    /// The code with this name, or `None` if the name is of none of these families. Letter case
    /// and spaces do not matter.
    ///
    /// ```
    /// # use peer_codes::Code;
    /// assert_eq!(Code::from_name("Clay: k=4, n=6").unwrap()?.to_string(), "clay:n=6,k=4");
    /// assert!(Code::from_name("fano").is_none());
    /// let refusal = Code::from_name("mbr:n=6,k=4,d=6").unwrap().unwrap_err();
    /// assert_eq!(refusal.remedy(), "try `mbr:n=6,k=4,d=5`");
    /// # Ok::<(), peer_codes::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the name is malformed, if its parameters give no code or one past the limits, or if the
    /// environment variable `DRESS_BACKEND` names no back end that this CPU can run.
    pub fn from_name(name: &str) -> Option<Result<Self, Error>> {
        Some(Name::parse(name)?.and_then(Self::build))
    }

    fn build(name: Name) -> Result<Self, Error> {
        let backend = Backend::preferred()
            .map_err(|error| Error::new(error.to_string(), "or else unset the variable"))?;
        let construction = (name.family.build)(name.values, backend);
        Ok(Self { name, shape: construction.shape(), construction: construction.into() })
    }

    /// The number of packets.
    pub fn n(&self) -> usize {
        self.shape.n
    }

    /// Any k packets rebuild the file. For an LRC this is n − global − 1.
    pub fn k(&self) -> usize {
        self.shape.k
    }

    /// No fewer packets than this rebuild the file: k, or an LRC's number of data packets.
    pub fn fewest(&self) -> usize {
        self.shape.fewest
    }

    /// Whether any [`fewest`](Self::fewest) packets rebuild the file.
    pub fn is_mds(&self) -> bool {
        self.shape.k == self.shape.fewest
    }

    /// The number of sub-packets in a packet, α: 1 for an LRC, (d − k + 1)^⌈n/(d − k + 1)⌉ for Clay
    /// and d for MBR.
    pub fn sub_packets(&self) -> usize {
        self.shape.sub_packets
    }

    /// The length of the file in sub-packets: `data` for an LRC, kα for Clay and kd − C(k, 2) for
    /// MBR.
    pub fn pieces(&self) -> usize {
        self.shape.pieces
    }

    /// The width of a sub-packet, in bytes, must be a multiple of this.
    pub fn alignment(&self) -> usize {
        self.shape.alignment
    }

    /// The number of sub-packets that each helper of a cheap repair sends.
    pub fn sent(&self) -> usize {
        self.shape.sent
    }

    /// The number of sub-packets that each helper of a cheap repair reads.
    pub fn read(&self) -> usize {
        self.shape.read
    }

    /// What the user should know of this code: that an LRC may not be maximally recoverable.
    pub fn caveat(&self) -> Option<String> {
        self.construction.caveat().map(|caveat| format!("`{self}` {caveat}"))
    }
}

impl fmt::Display for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.name.fmt(f)
    }
}

impl fmt::Debug for Code {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Code({self})")
    }
}
