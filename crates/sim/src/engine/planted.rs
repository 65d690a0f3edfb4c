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
    /// A fetched packet is thrown away when its helper leaves.
    FetchedPacketsAreDropped,
    /// A regenerating code always decodes.
    FragmentsAreNeverSent,
    /// Lazy repair starts one failure too soon.
    ThresholdIsTooLow,
    /// Lazy repair starts one failure too late.
    ThresholdIsTooHigh,
    /// A node's timeout runs on after it is back.
    TimeoutOutlivesOutage,
    /// A node that times out is wiped, whatever `repair.returning` says.
    TimeoutAlwaysWipes,
    /// A node that is set aside loses its data as soon as its replacement begins.
    OldNodeRetiresEarly,
    /// A node that was set aside comes back without its data.
    OldNodeReturnsEmpty,
    /// The periodic scrub checks nothing.
    ScrubFindsNothing,
}

#[cfg(test)]
thread_local! {
    pub(crate) static PLANTED: std::cell::Cell<Option<Bug>> = const { std::cell::Cell::new(None) };
}

impl Bug {
    #[cfg(test)]
    pub(crate) fn is_planted(self) -> bool {
        PLANTED.get() == Some(self)
    }

    #[cfg(not(test))]
    pub(crate) fn is_planted(self) -> bool {
        false
    }
}
