//! What a partial placement asks of the packets that its next node shares with it.

use super::partial::Partial;
use crate::design::needs::Needs;
use crate::design::subsets::Mask;

/// The most quotas, so that they fit in a word. Leaving one out is safe: it would only have ended
/// a hopeless choice sooner.
const MOST_QUOTAS: usize = u64::BITS as usize;

/// That a node shares at least `count` of the packets on `set`, or of those not on it.
#[derive(Clone, Copy)]
pub(super) struct Quota {
    pub(super) set: Mask,
    pub(super) is_outside: bool,
    pub(super) count: usize,
}

/// The limits on a next node of one size.
pub(super) struct Limits {
    /// The most packets that it shares with all the placed nodes, and with any one of them.
    pub(super) most_shared: usize,
    pub(super) most_overlap: usize,
    /// Sets of nodes with the most packets that it may share with them, the tightest first.
    pub(super) caps: Vec<(Mask, usize)>,
    /// The first of these counts every packet that it shares.
    pub(super) quotas: Vec<Quota>,
}

impl Limits {
    /// `None` if no node of this size can keep them.
    pub(super) fn new(partial: &Partial, needs: &Needs, size: usize) -> Option<Self> {
        let (shape, nodes_left) = (needs.shape, needs.shape.n - partial.n());
        let untouched = shape.theta - partial.packets().len();
        // Some node to come has no more unshared packets than the mean, and that one is next.
        let fewest_shared = size.saturating_sub(untouched * shape.rho / nodes_left);
        // The last ρ nodes all hold every packet that is still untouched.
        let most_shared = size.checked_sub(if nodes_left == shape.rho { untouched } else { 0 })?;
        let most_overlap = partial.most_overlap(needs).min(size);

        let mut quotas = Vec::new();
        let mut by_cap = vec![Vec::new(); most_shared];
        for (set, need) in partial.demands(needs) {
            let shortfall = set.shortfall(need);
            let cap = size.checked_sub(shortfall)?;
            let is_implied = set.size > 1 && cap >= usize::from(set.size) * most_overlap;
            if cap < most_shared && !is_implied {
                by_cap[cap].push((set.nodes, cap));
                // What it cannot share with this set, it must share with the other nodes.
                let count = fewest_shared.saturating_sub(cap);
                quotas.extend((count > 0).then_some(Quota {
                    set: set.nodes,
                    is_outside: true,
                    count,
                }));
            }
            // It must leave the nodes after it their share of the copies outside the set.
            let spare = usize::from(set.outside).checked_sub((nodes_left - 1) * shortfall)?;
            if spare < size {
                quotas.push(Quota { set: set.nodes, is_outside: false, count: size - spare });
            }
        }
        keep_the_hardest(&mut quotas, partial.packets(), shape.rho);
        quotas.insert(0, Quota { set: 0, is_outside: true, count: fewest_shared });
        Some(Self { most_shared, most_overlap, caps: by_cap.concat(), quotas })
    }
}

/// Keeps the quotas that want the largest share of the packets that count towards them.
fn keep_the_hardest(quotas: &mut Vec<Quota>, packets: &[Mask], rho: usize) {
    if quotas.len() < MOST_QUOTAS {
        return;
    }
    let open: Vec<Mask> =
        packets.iter().copied().filter(|holders| (holders.count_ones() as usize) < rho).collect();
    let ease = |(index, quota): (usize, &Quota)| {
        let outside = open.iter().map(|holders| u32::from(holders & quota.set == 0)).sum::<u32>();
        let counted = if quota.is_outside { outside } else { open.len() as u32 - outside };
        (16 * counted / quota.count as u32, index)
    };
    let mut ranked: Vec<(u32, usize)> = quotas.iter().enumerate().map(ease).collect();
    let (hardest, ..) = ranked.select_nth_unstable(MOST_QUOTAS - 1);
    *quotas = hardest.iter().map(|&(_, index)| quotas[index]).collect();
}
