//! Good witnesses, found fast and proving nothing.

use super::incidence::View;

/// Every node: first `start`, then again and again the one that adds the fewest packets.
pub(super) fn grow(view: View<'_>, start: &[u32]) -> Vec<u32> {
    const TAKEN: u32 = u32::MAX;
    let mut gain: Vec<u32> = view.stored.lengths().map(|length| length as u32).collect();
    // A node is filed again whenever its gain falls, and its stale entries are skipped.
    let mut by_gain = vec![Vec::new(); view.stored.longest() + 1];
    for node in (0..view.n()).rev() {
        by_gain[gain[node] as usize].push(node as u32);
    }
    let mut covered = vec![false; view.theta()];
    let mut order = Vec::with_capacity(view.n());
    let mut least = 0;
    while order.len() < view.n() {
        let Some(node) = start.get(order.len()).copied().or_else(|| by_gain[least].pop()) else {
            least += 1;
            continue;
        };
        if std::mem::replace(&mut gain[node as usize], TAKEN) == TAKEN {
            continue;
        }
        order.push(node);
        for &packet in view.stored.row(node as usize) {
            if std::mem::replace(&mut covered[packet as usize], true) {
                continue;
            }
            for &holder in view.holders.row(packet as usize) {
                let gain = &mut gain[holder as usize];
                if *gain != TAKEN {
                    *gain -= 1;
                    by_gain[*gain as usize].push(holder);
                    least = least.min(*gain as usize);
                }
            }
        }
    }
    order
}
