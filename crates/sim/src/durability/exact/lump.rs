//! Lumping: merges the states that no figure can tell apart, which finds a code's symmetry without a search.

use foldhash::HashMap;
use itertools::Itertools;

use super::State;
use crate::durability::meter::Meter;
use crate::limits::MAX_CHAIN_STATES;

/// The smallest equivalent chain, or `None` if it is too large. State 0 stays state 0.
///
/// All states start in one block, and blocks are split until their members have the same moves
/// into each block.
pub(super) fn lumped(states: &[State], meter: &mut Meter<'_>) -> Option<Vec<State>> {
    let (mut block_of, mut blocks) = (vec![0; states.len()], 1);
    loop {
        let mut numbers = HashMap::default();
        let mut lumps = Vec::new();
        let mut refined = Vec::with_capacity(states.len());
        for (state, &block) in states.iter().zip(&block_of) {
            meter.spend(100 + 30 * state.moves.len() as u64).ok()?;
            let key = (block, between_blocks(state, &block_of));
            refined.push(*numbers.entry(key).or_insert_with_key(|(_, seen): &(usize, State)| {
                lumps.push(seen.clone());
                lumps.len() - 1
            }));
            if lumps.len() > MAX_CHAIN_STATES {
                return None;
            }
        }
        // Blocks are numbered by their first state, so with no split the numbers are the old ones.
        if lumps.len() == blocks {
            return Some(lumps);
        }
        (block_of, blocks) = (refined, lumps.len());
    }
}

fn between_blocks(state: &State, block_of: &[usize]) -> State {
    let moves = state
        .moves
        .iter()
        .map(|&((trigger, to), ways)| ((trigger, to.map(|to| block_of[to])), ways));
    let moves = moves
        .sorted_unstable()
        .coalesce(|a, b| if a.0 == b.0 { Ok((a.0, a.1 + b.1)) } else { Err((a, b)) });
    State { moves: moves.collect(), ..*state }
}
