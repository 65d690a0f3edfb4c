//! Recorded faults, as they are replayed.

use fr_core::Node;

use crate::units::Time;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct TraceEvent {
    pub(crate) at: Time,
    pub(crate) node: Node,
    pub(crate) kind: TraceKind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum TraceKind {
    Fail,
    Offline,
    Online,
}
