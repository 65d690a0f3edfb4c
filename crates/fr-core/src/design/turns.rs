//! No search method knows its cost in advance, so they take turns, which grow longer.

/// The steps of a turn in the first round, and at most.
pub(super) const FIRST_TURN: u64 = 1 << 20;
const LONGEST_TURN: u64 = 1 << 34;

/// The steps of a turn in each round, without end.
pub(super) fn turns() -> impl Iterator<Item = u64> {
    std::iter::successors(Some(FIRST_TURN), |turn| Some(LONGEST_TURN.min(2 * turn)))
}
