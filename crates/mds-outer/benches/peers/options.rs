//! The benchmark's command line.

use std::{env, time::Duration};

const USAGE: &str = "usage: peers [WORD]... [--bytes=PACKET] [--gap=BYTES] [--millis=PER_CODEC]";

/// Several times the last-level cache of most CPUs.
const UNCACHED_STRIPE_BYTES: usize = 256 << 20;

#[derive(Clone, Copy)]
pub(crate) enum Size {
    Packet(usize),
    /// Packets so long that every call must fetch them from main memory.
    Uncached,
}

impl Size {
    pub(crate) fn packet_bytes(self, theta: usize) -> usize {
        match self {
            Self::Packet(bytes) => bytes,
            Self::Uncached => (UNCACHED_STRIPE_BYTES / theta).next_multiple_of(4096),
        }
    }

    pub(crate) fn name(self) -> String {
        match self {
            Self::Packet(bytes) if bytes.is_multiple_of(1 << 20) => format!("{}MiB", bytes >> 20),
            Self::Packet(bytes) if bytes.is_multiple_of(1 << 10) => format!("{}KiB", bytes >> 10),
            Self::Packet(bytes) => format!("{bytes}B"),
            Self::Uncached => "uncached".into(),
        }
    }
}

pub(crate) struct Options {
    /// Only rows whose name contains all of these are run.
    words: Vec<String>,
    pub(crate) sizes: Vec<Size>,
    /// Between packets: 64 keeps them aligned, 0 makes them collide in the cache, 1 misaligns them.
    pub(crate) gap_bytes: usize,
    /// The CPU time for each codec in each row.
    pub(crate) budget: Duration,
}

impl Options {
    pub(crate) fn from_arguments() -> Result<Self, &'static str> {
        let packets = [4 << 10, 64 << 10, 1 << 20].map(Size::Packet);
        let mut options = Self {
            words: Vec::new(),
            sizes: packets.into_iter().chain([Size::Uncached]).collect(),
            gap_bytes: 64,
            budget: Duration::from_millis(150),
        };
        for argument in env::args().skip(1).filter(|argument| argument != "--bench") {
            match argument.split_once('=').map(|(name, value)| (name, value.parse::<usize>())) {
                Some(("--bytes", Ok(bytes @ 1..))) => options.sizes = vec![Size::Packet(bytes)],
                Some(("--gap", Ok(bytes))) => options.gap_bytes = bytes,
                Some(("--millis", Ok(n @ 1..))) => options.budget = Duration::from_millis(n as u64),
                None if !argument.starts_with('-') => options.words.push(argument),
                _ => return Err(USAGE),
            }
        }
        Ok(options)
    }

    pub(crate) fn selects(&self, row: &str) -> bool {
        self.words.iter().all(|word| row.contains(word))
    }
}
