//! Bugs that the tests plant in the engine, to show that the explorer finds them. Outside the tests
//! none can be planted, and the branches compile away.

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Bug {
    /// A transfer goes on after its helper has left.
    DeadHelperKeepsSending,
    /// A transfer is not held against its checksum.
    TransfersGoUnchecked,
    /// Only the first holder of a packet is considered as a helper.
    OnlyFirstHolderSends,
    /// A decoder trusts its own copies.
    DecoderTrustsItself,
    /// Decoding is refused with exactly M packets in reach.
    DecodingNeedsSpare,
}

#[cfg(test)]
thread_local! {
    pub(crate) static PLANTED: std::cell::Cell<Option<Bug>> = const { std::cell::Cell::new(None) };
}

impl Bug {
    #[cfg(test)]
    pub(super) fn is_planted(self) -> bool {
        PLANTED.get() == Some(self)
    }

    #[cfg(not(test))]
    pub(super) fn is_planted(self) -> bool {
        false
    }
}
