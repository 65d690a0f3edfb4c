//! From what each failure pattern does to each group, to the counts of `every_failure`.
//!
//! A group's repair depends only on which of its own nodes fail. So each group is tried once for
//! each set of its nodes, and a pattern of the cluster's nodes has the worst verdict of any group.

use std::collections::BTreeSet;

use fr_core::limits::count_sets;
use fr_core::{Node, repair};
use itertools::Itertools;

use crate::model::{GroupId, Layout};
use crate::result::{Outcome, Report};
use crate::{Error, Monitor};

/// From best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Verdict {
    Uncoded,
    Decoded,
    Insufficient,
    Wrong,
}

#[derive(Debug)]
pub(super) struct Verdicts {
    /// The cluster's live nodes, and the most of them in a pattern.
    live: Vec<Node>,
    most: usize,
    /// Groups in one state share a table. For each group, this is the index of its own.
    table_of: Vec<usize>,
    tables: Vec<Table>,
    /// The groups, and the places in their tables, for which the replay found wrong bytes.
    wrong: BTreeSet<(GroupId, u32)>,
    /// For each number of failed nodes in a group, the worst verdict that any group has. It lets
    /// the search for a pattern's worst group stop early.
    ceilings: Vec<Verdict>,
}

/// The engine's verdict on each pattern of a group's live nodes, in [`repair::patterns`]' order.
#[derive(Debug)]
struct Table {
    live: Vec<Node>,
    verdicts: Vec<Verdict>,
    is_exact: bool,
}

impl Verdicts {
    pub(super) fn new(live: Vec<Node>, most: usize, layout: &Layout) -> Self {
        let (table_of, ceilings) = (vec![0; layout.groups()], vec![Verdict::Uncoded; most + 1]);
        Self { live, most, table_of, tables: Vec::new(), wrong: BTreeSet::new(), ceilings }
    }

    /// Starts the table of groups whose nodes at these positions are live.
    pub(super) fn begin_table(&mut self, groups: &[GroupId], live: Vec<Node>) {
        groups.iter().for_each(|group| self.table_of[group.index()] = self.tables.len());
        self.tables.push(Table { live, verdicts: Vec::new(), is_exact: true });
    }

    /// Adds the verdict on the next pattern, of `size` nodes, and returns its place in the table.
    pub(super) fn push(&mut self, size: usize, verdict: Verdict) -> u32 {
        let table = self.tables.last_mut().expect("a table has been begun");
        self.ceilings[size] = self.ceilings[size].max(verdict);
        table.is_exact &= verdict < Verdict::Insufficient;
        table.verdicts.push(verdict);
        table.verdicts.len() as u32 - 1
    }

    pub(super) fn note_wrong(&mut self, group: GroupId, place: u32) {
        self.wrong.insert((group, place));
        self.ceilings.fill(Verdict::Wrong);
    }

    pub(super) fn inexact_groups(&self) -> impl Iterator<Item = GroupId> {
        let short = self.table_of.iter().positions(|&table| !self.tables[table].is_exact);
        short.map(GroupId::from_index).chain(self.wrong.iter().map(|&(group, _)| group))
    }

    pub(super) fn count_into(
        &self,
        report: &mut Report,
        layout: &Layout,
        monitor: &dyn Monitor,
    ) -> Result<(), Error> {
        for pattern in repair::patterns(&self.live, self.most)? {
            if monitor.should_stop() {
                return Err(Error::interrupted());
            }
            let (verdict, group) = self.judge(&pattern, layout);
            let group = group.and_then(|group| layout.number_if_several(group));
            match (verdict, &mut *report) {
                (Verdict::Wrong, _) => report.worsen(Outcome::Wrong, &pattern, group),
                (Verdict::Insufficient, _) => report.worsen(Outcome::Insufficient, &pattern, group),
                (_, Report::EveryFailure(counts)) => {
                    counts.exact += 1;
                    counts.uncoded += usize::from(verdict == Verdict::Uncoded);
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// The worst verdict of any group on these failed nodes, and the first group that has it.
    fn judge(&self, pattern: &[Node], layout: &Layout) -> (Verdict, Option<GroupId>) {
        let ceiling = self.ceilings[..=pattern.len()].iter().copied().max();
        let shares = pattern.iter().map(|&node| layout.shares(node));
        let mut shares = shares.kmerge_by(|a, b| a.group < b.group).peekable();
        let (mut worst, mut failed) = ((Verdict::Uncoded, None), Vec::new());
        while Some(worst.0) < ceiling
            && let Some(group) = shares.peek().map(|share| share.group)
        {
            failed.clear();
            failed.extend(shares.peeking_take_while(|it| it.group == group).map(|it| it.position));
            if self.ceilings[failed.len()] > worst.0 {
                let table = &self.tables[self.table_of[group.index()]];
                failed.sort_unstable();
                let place = place(&failed, &table.live);
                let is_wrong = self.wrong.contains(&(group, place as u32));
                let verdict = if is_wrong { Verdict::Wrong } else { table.verdicts[place] };
                if verdict > worst.0 {
                    worst = (verdict, Some(group));
                }
            }
        }
        worst
    }
}

/// The index of a sorted pattern among [`repair::patterns`] of the `live` nodes, which go by size
/// and then in lexicographic order. It counts back from the last pattern of the same size.
fn place(pattern: &[Node], live: &[Node]) -> usize {
    let sets = |of, size| count_sets(of, size).expect("the patterns are within the limit");
    let later = pattern.iter().enumerate().map(|(taken, node)| {
        sets(live.len() - live.partition_point(|it| it <= node), pattern.len() - taken)
    });
    (1..=pattern.len()).map(|size| sets(live.len(), size)).sum::<usize>() - 1 - later.sum::<usize>()
}
