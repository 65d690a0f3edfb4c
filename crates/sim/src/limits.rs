//! The sizes past which a scenario is refused. [`fr_core::limits`] has those of placements.

use crate::units::Size;

/// The largest scenario file.
pub const MAX_SCENARIO_SIZE: Size = Size::from_bytes(16 << 20);

/// The largest file that is stored on real bytes.
pub const MAX_DATA_SIZE: Size = Size::from_bytes(1 << 40);

/// The most nodes in a cluster.
pub const MAX_CLUSTER_NODES: usize = 100_000;

/// The most groups in a cluster.
pub const MAX_GROUPS: usize = 10_000_000;

/// The most groups in a cluster that is explored.
pub const MAX_EXPLORED_GROUPS: usize = 10_000;

/// The most that groups × n may be, over all the layouts that are loaded at once. Each takes 12 bytes.
pub const MAX_SHARES: usize = 200_000_000;

/// The largest file that a layout is read from. Ceph's JSON spends kilobytes on each group.
pub const MAX_LAYOUT_FILE_SIZE: Size = Size::from_bytes(512 << 20);

/// The most points in one sweep.
pub const MAX_SWEEP_POINTS: usize = 100_000;

/// The most random faults that one `simulate` step or one lifetime may be expected to bring.
pub const MAX_SIMULATED_FAULTS: usize = 20_000_000;

/// The most states of the Markov chain that `exact` solves, after lumping.
pub(crate) const MAX_CHAIN_STATES: usize = 400;

/// The most sets of failed nodes that `exact` lists in order to lump them.
pub(crate) const MAX_CHAIN_SETS: usize = 300_000;

/// The most changes to the cluster, such as copies made and checked, that one run replays.
pub const MAX_CHANGES: usize = 500_000_000;

/// The most changes that a run keeps in memory: those of the groups that are not healthy again.
pub const MAX_HELD_CHANGES: usize = 16_000_000;

/// The work that the solver gets to find M(k) or a worst set of nodes: a few seconds. It is work
/// and not time, so that every machine gives the same result.
pub(crate) const SOLVER_STEPS: u64 = 2_000_000_000;
