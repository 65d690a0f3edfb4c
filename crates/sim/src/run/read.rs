//! Scrubs, and reads of the whole file from one set of nodes.

use std::sync::Arc;

use fr_core::Node;

use super::Runner;
use super::offers::{Offer, Offers};
use crate::Error;
use crate::engine::{CopyState, Status};
use crate::model::GroupId;
use crate::replay::{Op, Read, Work};
use crate::result::{Outcome, ReadReport, Report};
use crate::scenario::Choice;

/// A read that is under way.
#[derive(Clone, Copy)]
pub(super) struct Reading {
    pub(super) step: usize,
    /// Whether it uses set-aside copies and fetched packets too.
    salvages: bool,
    /// Whether what the next set gives is written out.
    pub(super) exports: bool,
}

impl<'a> Runner<'a> {
    /// Whether the node can be read from. With several groups, a replacement serves those that
    /// are back on it, and no node serves a group of which it holds nothing.
    pub(super) fn serves(&self, group: GroupId, node: Node) -> bool {
        let (status, layout) = (self.engine.status(node), &self.model.layout);
        if layout.groups() == 1 {
            return status == Status::Live;
        }
        status.in_reach() && !self.engine.is_empty(group, node)
    }

    /// What the group's nodes offer, if a copy counts only when its state is `of_use`.
    pub(super) fn offers(&self, group: GroupId, of_use: impl Fn(CopyState) -> bool) -> Offers<'a> {
        let mut offers = Offers::new(&self.model.code);
        for member in self.engine.view(group).members() {
            offers.reduce(member.position, |packet| of_use(member.copy(packet)));
        }
        offers
    }

    /// Checks every copy on those of the nodes that can be read from, and counts those that fail.
    pub(super) fn scrub(&mut self, step: usize, nodes: &[Node]) -> Result<usize, Error> {
        let is_several = self.model.layout.groups() > 1;
        let mut checked = nodes.to_vec();
        checked.retain(|&node| match self.engine.status(node) {
            Status::Replacing => is_several,
            status => status == Status::Live,
        });
        let rejected = checked.iter().map(|&node| self.engine.scrub(node)).sum();
        self.confirm_the_rest(step, &checked)?;
        Ok(rejected)
    }

    /// Has the bytes confirm that the copies on these nodes that were not just rejected are intact.
    fn confirm_the_rest(&mut self, step: usize, nodes: &[Node]) -> Result<(), Error> {
        self.drain()?;
        if !self.model.checksums || !self.proof.has_bytes() {
            return Ok(());
        }
        for group in self.model.layout.group_ids() {
            let positions = self.positions(group, |node| nodes.binary_search(&node).is_ok());
            if !positions.is_empty() {
                self.probe(step, group, Work::Scrub(positions.into()))?;
            }
        }
        Ok(())
    }

    /// Opens the tally of a `read` step, which first checks the copies on its nodes.
    pub(super) fn begin_read(
        &mut self,
        nodes: &[Node],
        exhaustive: bool,
    ) -> Result<Reading, Error> {
        let step = self.begin(Report::Read(ReadReport::default()));
        let rejected = self.scrub(step, nodes)?;
        self.tallies[step].report =
            Report::Read(ReadReport { rejected, exhaustive, ..ReadReport::default() });
        Ok(Reading { step, salvages: false, exports: self.proof.begin_read(step) })
    }

    pub(super) fn read(&mut self, choice: &Choice) -> Result<(), Error> {
        let named = self.listed_or_all(choice);
        let reading = self.begin_read(&named, true)?;
        for group in self.groups_to_read() {
            let is_named = |node| named.binary_search(&node).is_ok();
            let serving = self.positions(group, |it| is_named(it) && self.serves(group, it));
            let mut offers = self.offers(group, CopyState::seems_good);
            if matches!(choice, Choice::Listed(_)) && !offers.of_set(&serving).is_enough {
                // Nodes that were named and are down are part of the reason.
                let witness = self.positions(group, is_named);
                self.tallies[reading.step].worsen(Outcome::Insufficient, group, &witness);
            }
            self.read_set(reading, group, &serving, &mut offers)?;
        }
        Ok(())
    }

    /// The read that ends a simulation, which reaches offline nodes too. Unless it `marks` the bad
    /// copies that it finds, the cluster goes on as if there had been no read.
    pub(super) fn read_all_that_is_left(&mut self, step: usize, marks: bool) -> Result<(), Error> {
        let (model, checksums) = (self.model, self.model.checksums);
        let is_left = |&node: &Node| !self.engine.is_down(node);
        let left: Vec<Node> = self.all_nodes().filter(is_left).collect();
        for (&node, set_aside) in itertools::iproduct!(&left, [false, true]).filter(|_| checksums) {
            for (group, packet) in self.engine.bad_copies(node, set_aside) {
                if marks && !set_aside {
                    self.engine.check(group, node, packet);
                } else if let Some(position) = model.layout.position(group, node) {
                    let verify = Op::verify(position, packet, set_aside, false);
                    self.proof.add(step, group, Work::Change(verify));
                }
            }
        }
        self.confirm_the_rest(step, &left)?;

        let reading = Reading { step, salvages: true, exports: self.proof.begin_read(step) };
        let of_use =
            |it: CopyState| if checksums { it == CopyState::Intact } else { it.seems_good() };
        for group in self.groups_to_read() {
            let mut offers = Offers::new(&model.code);
            for member in self.engine.view(group).members() {
                offers.reduce(member.position, |packet| of_use(member.copy_anywhere(packet)));
            }
            offers.give(|packet| self.engine.has_fetched(packet));
            let positions = self.positions(group, |node| !self.engine.is_down(node));
            self.read_set(reading, group, &positions, &mut offers)?;
        }
        Ok(())
    }

    /// Every group, with a report of the progress. A run that only plans reads none, since the
    /// sets that a read tries change nothing that a later step depends on.
    pub(super) fn groups_to_read(&self) -> impl Iterator<Item = GroupId> + use<'a> {
        let (groups, monitor) = (self.model.layout.groups(), self.monitor);
        let read =
            self.model.layout.group_ids().take(if self.proof.has_bytes() { groups } else { 0 });
        read.inspect(move |group| {
            if group.number().is_multiple_of(1024) {
                monitor.progress(group.number() as f64 / groups as f64);
            }
        })
    }

    /// Rebuilds the group's part of the file from the nodes at these positions, if they can.
    pub(super) fn read_set(
        &mut self,
        Reading { step, salvages, exports }: Reading,
        group: GroupId,
        positions: &[Node],
        offers: &mut Offers<'_>,
    ) -> Result<(), Error> {
        let Offer { is_enough, distinct_packets: packets } = offers.of_set(positions);
        let tally = &mut self.tallies[step];
        if let Report::Read(ReadReport { subsets, fewest_packets, .. }) = &mut tally.report {
            *subsets += 1;
            *fewest_packets = Some(fewest_packets.map_or(packets, |fewest| fewest.min(packets)));
        }
        if !is_enough {
            tally.worsen(Outcome::Insufficient, group, positions);
            return self.check_for_stop();
        }
        self.probe(step, group, Work::Read(Read { nodes: Arc::from(positions), salvages, exports }))
    }
}
