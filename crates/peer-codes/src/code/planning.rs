//! Which packets a decode or a repair needs. No bytes are involved.

use std::mem;

use super::Code;

impl Code {
    /// Whether the packets for which `has` holds rebuild the file. It allocates nothing.
    pub fn rebuilds(&self, has: impl Fn(usize) -> bool) -> bool {
        self.construction.rebuilds(&has)
    }

    /// [`fewest`](Self::fewest) packets that rebuild the file, taken greedily in the order offered,
    /// and then sorted. `None` if all those offered do not rebuild it.
    ///
    /// Repeats, and numbers that are not below n, are passed over.
    pub fn basis(&self, offered: impl IntoIterator<Item = usize>) -> Option<Vec<usize>> {
        let mut basis = self.construction.independent(&mut self.distinct(offered));
        basis.sort_unstable();
        (basis.len() == self.shape.fewest).then_some(basis)
    }

    /// The helpers of the code's own cheap repair of `lost`, sorted. Those that the repair cannot
    /// do without are taken first, and the rest in the order offered. `None` if the offer is not
    /// enough, or if there is no cheap repair, as for an LRC's global parity.
    ///
    /// Repeats, `lost` itself, and numbers that are not below n are passed over.
    pub fn helpers(
        &self,
        lost: usize,
        offered: impl IntoIterator<Item = usize>,
    ) -> Option<Vec<usize>> {
        let compulsory = self.compulsory_helpers(lost)?;
        let (mut helpers, others): (Vec<_>, Vec<_>) = (self.distinct(offered))
            .filter(|&packet| packet != lost)
            .partition(|packet| compulsory.contains(packet));
        if helpers.len() < compulsory.len() {
            return None;
        }
        helpers.extend(others.get(..self.shape.helpers - compulsory.len())?);
        helpers.sort_unstable();
        Some(helpers)
    }

    /// Whether `helper` takes part in some cheap repair of `lost`.
    pub(super) fn can_help(&self, lost: usize, helper: usize) -> bool {
        let is_other_packet = helper < self.shape.n && helper != lost;
        is_other_packet
            && self.compulsory_helpers(lost).is_some_and(|compulsory| {
                compulsory.len() < self.shape.helpers || compulsory.contains(&helper)
            })
    }

    fn compulsory_helpers(&self, lost: usize) -> Option<Vec<usize>> {
        (lost < self.shape.n).then(|| self.construction.compulsory_helpers(lost))?
    }

    fn distinct(&self, offered: impl IntoIterator<Item = usize>) -> impl Iterator<Item = usize> {
        let mut is_new = vec![true; self.shape.n];
        offered.into_iter().filter(move |&packet| is_new.get_mut(packet).is_some_and(mem::take))
    }
}
