//! The batch size t of Silberstein and Etzion: any t packets can be read from t different nodes.

use super::Bracket;
use super::incidence::Side;
use super::staircase::Staircase;

/// By Hall's theorem, a batch can be served unless some ℓ of its packets sit on fewer nodes.
pub(super) fn size(known: &Staircase) -> Bracket {
    let served = |nodes: fn(&Staircase, Side, usize) -> usize| {
        (1..=known.theta()).take_while(|&size| nodes(known, Side::Dual, size) >= size).count()
    };
    Bracket { at_least: served(Staircase::floor), at_most: served(Staircase::ceiling) }
}

/// The values of k whose M(k) bears on the two ends of the batch size.
pub(super) fn questions(known: &Staircase) -> Vec<usize> {
    let Bracket { at_least, at_most } = size(known);
    if at_least == at_most {
        Vec::new()
    } else {
        vec![known.n() - at_least, known.n() + 1 - at_most]
    }
}
