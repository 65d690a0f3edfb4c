//! Which patterns of erasures an LRC decodes. Nothing here allocates.

use super::Lrc;
use super::layout::MAX_GLOBAL;
use crate::algebra::Span;

impl Lrc {
    /// Each local parity mends one erasure in its group, and the global parities that are left
    /// must mend the rest. In a maximally recoverable code it is enough that they are as many.
    pub(super) fn decodes(&self, has: &dyn Fn(usize) -> bool) -> bool {
        let layout = self.layout;
        let (mut erased, mut unmended) = (0, 0);
        for run in 0..layout.local {
            let in_group = layout.group(run).filter(|&packet| !has(packet)).count();
            erased += in_group;
            unmended += in_group.saturating_sub(1);
        }
        if unmended == 0 {
            return true;
        }
        let left = layout.global_parities().filter(|&packet| has(packet)).count();
        // The second case is at most global + 1 erasures in all, which every LRC survives.
        let is_sure = layout.is_maximally_recoverable() || erased <= left + 1;
        unmended <= left && (is_sure || self.has_full_rank(has))
    }

    /// Whether the parity checks determine the erased packets. A group's check gives its first
    /// erased packet as the sum of the others. Putting that into the global checks leaves a column
    /// of coefficients for each of those others, and these must be independent.
    #[inline(never)]
    fn has_full_rank(&self, has: &dyn Fn(usize) -> bool) -> bool {
        let layout = self.layout;
        let mut storage = [0; MAX_GLOBAL * MAX_GLOBAL];
        let mut span = Span::new(&mut storage);
        (0..layout.local).all(|run| {
            let mut erased = layout.group(run).filter(|&packet| !has(packet));
            let Some(first) = erased.next() else { return true };
            erased.all(|packet| {
                let mut column = [0; MAX_GLOBAL];
                for (entry, parity) in column.iter_mut().zip(layout.global_parities()) {
                    // A local parity takes no part in a global check.
                    let coefficient = |packet| self.generator[parity].get(packet).unwrap_or(&0);
                    *entry = if has(parity) { coefficient(packet) ^ coefficient(first) } else { 0 };
                }
                span.insert(&mut column[..layout.global])
            })
        })
    }
}
