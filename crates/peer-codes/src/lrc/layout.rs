//! Which packet of an LRC is which, and the coefficients of its global parities.

use std::ops::Range;

use mds_outer::field::{ORDER, PRIMITIVE, inverse, mul, power};

use crate::family::{Refusal, Values, require};

/// The most global parities. It bounds the matrix whose rank is found on the stack.
pub(super) const MAX_GLOBAL: usize = 64;

/// The nonzero elements of GF(2^8) fall into this many cosets of those of GF(16).
const COSETS: usize = 17;
const COSET_SIZE: usize = 15;

/// The numbers of data packets, local parities and global parities, which come in that order.
#[derive(Clone, Copy)]
pub(super) struct Layout {
    pub(super) data: usize,
    pub(super) local: usize,
    pub(super) global: usize,
}

impl Layout {
    pub(super) fn new(values: Values) -> Self {
        let [data, local, global] = values.map(|value| value.expect("parsing requires it"));
        Self { data, local, global }
    }

    pub(super) fn check(self) -> Result<(), Refusal> {
        let Self { data, local, global } = self;
        require((1..ORDER).contains(&data), "data", "data must be from 1 to 255")?;
        require(local > 0, "local", "local must be at least 1")?;
        let reason = format_args!("{data} data packets do not split into {local} equal runs");
        require(data.is_multiple_of(local), "local", reason)?;
        let reason = format_args!("global must be at most {MAX_GLOBAL}");
        require(global <= MAX_GLOBAL, "global", reason)?;
        let reason = "a pyramid code over GF(2^8) needs data + global to be at most 255";
        require(self.fits_cosets() || data + global < ORDER, "data", reason)
    }

    pub(super) fn n(self) -> usize {
        self.data + self.local + self.global
    }

    pub(super) fn run_length(self) -> usize {
        self.data / self.local
    }

    /// The data packets of a run.
    pub(super) fn run(self, run: usize) -> Range<usize> {
        run * self.run_length()..(run + 1) * self.run_length()
    }

    /// A *local group*: the data packets of a run, and their local parity.
    pub(super) fn group(self, run: usize) -> impl Iterator<Item = usize> {
        self.run(run).chain([self.data + run])
    }

    /// The run whose group has this packet. A global parity is in none.
    pub(super) fn run_of(self, packet: usize) -> Option<usize> {
        let run = packet.checked_sub(self.data).unwrap_or(packet / self.run_length());
        (run < self.local).then_some(run)
    }

    pub(super) fn global_parities(self) -> Range<usize> {
        self.data + self.local..self.n()
    }

    /// Whether the code is known to decode every pattern that any code with this layout could.
    ///
    /// A pyramid code is, with one run or runs of one packet, since it is then an MDS code but for
    /// copies. It also is with at most one global parity, whose coefficients need only differ.
    pub(super) fn is_maximally_recoverable(self) -> bool {
        self.fits_cosets() || self.global <= 1 || self.local == 1 || self.local == self.data
    }

    fn fits_cosets(self) -> bool {
        self.global <= 2 && self.local <= COSETS && self.run_length() <= COSET_SIZE
    }

    /// The coefficient of a data packet in a global parity, both counted from zero.
    pub(super) fn coefficient(self, parity: usize, packet: usize) -> u8 {
        if self.fits_cosets() {
            // The parities are Σ a·x and Σ a²·x, and each run takes its a from a coset of its own.
            // A sum of two stays in that coset, so two losses in each of two runs can be told
            // apart.
            let (run, place) = (packet / self.run_length(), packet % self.run_length());
            return power(PRIMITIVE, (run + COSETS * place) * (parity + 1));
        }
        // A pyramid code. The columns of a Cauchy matrix are scaled to make its first row all ones.
        // That row is split into the local parities, and the others are the global ones.
        let difference = |row: usize| (packet ^ (self.data + row)) as u8;
        mul(difference(0), inverse(difference(parity + 1)))
    }
}
