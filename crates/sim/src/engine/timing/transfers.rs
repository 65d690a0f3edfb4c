//! One group on the network, timed transfer by transfer.

use fr_core::repair::Transfer;
use fr_core::{Node, Packet};
use smallvec::SmallVec;

use crate::engine::network::{Flow, Load, Network};
use crate::engine::planner::{Note, Planner};
use crate::engine::{CopyState, Engine, Sink};
use crate::model::{GroupId, Portion};
use crate::units::Time;

const ONLY: GroupId = GroupId::from_index(0);

/// The repairs under way, if there are any.
#[derive(Clone, Debug, Default)]
pub(in crate::engine) struct Transfers<'a>(Option<Box<UnderWay<'a>>>);

#[derive(Clone, Debug)]
struct UnderWay<'a> {
    planner: Planner<'a>,
    network: Network<Bundle>,
    /// Whether a new plan is to be made now, and not only when the next transfer arrives.
    is_prompted: bool,
    started: u64,
}

/// Transfers between the same two nodes that started together, and so are one flow.
#[derive(Clone, Debug)]
struct Bundle {
    bytes: f64,
    /// Each with its place in the order of starting.
    transfers: SmallVec<[(u64, Transfer); 1]>,
}

/// A transfer that has yet to be put on the network.
type Start = (u64, Transfer, Portion, f64);

impl Transfers<'_> {
    #[inline]
    pub(in crate::engine) fn next_moment(&self, now: Time) -> Option<Time> {
        let under_way = self.0.as_ref()?;
        if under_way.is_prompted { Some(now) } else { under_way.network.next_end() }
    }

    pub(in crate::engine) fn has_fetched(&self, packet: Packet) -> bool {
        self.0.as_ref().is_some_and(|it| it.planner.has_fetched(packet))
    }
}

impl<'a, S: Sink> Engine<'a, S> {
    pub(in crate::engine) fn run_transfers(&mut self) {
        self.deliver_arrivals();
        let due = self.due_orders();
        due.iter().for_each(|&node| self.begin(node));
        self.plan_transfers(&due);
    }

    /// Ends the transfers to and from a node that leaves.
    #[inline]
    pub(in crate::engine) fn stop_transfers_of(&mut self, node: Node) {
        if let Some((under_way, position)) = self.under_way(node) {
            under_way.planner.set_reach(position, false);
            self.enter_notes();
        }
    }

    /// Tells the planner of the node's new status and copies.
    #[inline]
    pub(in crate::engine) fn tell_planner(&mut self, node: Node) {
        let Some((_, position)) = self.under_way(node) else { return };
        let Some(under_way) = &mut self.transfers.0 else { return };
        for &packet in self.model.code.placement().stored(position) {
            under_way.planner.observe(position, packet, self.holdings.copy(ONLY, node, packet));
        }
        if self.holdings.status(node).in_reach() {
            under_way.planner.set_reach(position, true);
        }
        under_way.is_prompted = true;
    }

    pub(in crate::engine) fn tell_planner_of_copy(
        &mut self,
        node: Node,
        packet: Packet,
        state: CopyState,
    ) {
        if let Some((under_way, position)) = self.under_way(node) {
            under_way.planner.observe(position, packet, state);
            // Nobody acts on damage that nobody has seen.
            under_way.is_prompted |= state != CopyState::Damaged;
        }
    }

    #[inline]
    fn under_way(&mut self, node: Node) -> Option<(&mut UnderWay<'a>, Node)> {
        let Some(under_way) = &mut self.transfers.0 else { return None };
        Some((under_way, self.model.layout.shares(node).first()?.position))
    }

    fn deliver_arrivals(&mut self) {
        let Some(under_way) = &mut self.transfers.0 else { return };
        let mut arrivals: SmallVec<[(u64, Transfer); 16]> = SmallVec::new();
        under_way.network.progress(self.now);
        under_way.network.thin_out(|flow| {
            if flow.surely_left(flow.payload.bytes) <= 0.0 {
                arrivals.append(&mut flow.payload.transfers);
                flow.count = 0;
            }
        });
        arrivals.sort_unstable_by_key(|&(order, _)| order);
        arrivals.into_iter().for_each(|(_, transfer)| under_way.planner.deliver(transfer));
        self.enter_notes();
    }

    /// Adds the repairs that have just begun, and starts whatever can start.
    fn plan_transfers(&mut self, begun: &[Node]) {
        if self.transfers.0.is_none() {
            let (planner, network) =
                (Planner::of(self.model, &self.pattern(ONLY)), Network::default());
            self.transfers.0 =
                Some(Box::new(UnderWay { planner, network, is_prompted: false, started: 0 }));
            self.counts.work += 500 + self.model.code.placement().copies() as u64;
        }
        for &node in begun {
            let postponed: SmallVec<[Packet; 4]> = self.postponed(ONLY, node).collect();
            match self.under_way(node) {
                Some((under_way, position)) => {
                    under_way.planner.set_reach(position, true);
                    under_way.planner.begin(position, |packet| postponed.contains(&packet));
                }
                None => self.conclude(node),
            }
        }
        let Some(under_way) = &mut self.transfers.0 else { return };
        under_way.is_prompted = false;
        under_way.planner.plan();
        self.is_stuck |= under_way.planner.is_stuck();
        self.enter_notes();
        match &mut self.transfers.0 {
            Some(it) if !it.planner.is_idle() => {
                let uses =
                    it.network.share(&self.model.topology, &mut self.workspace.solver.borrow_mut());
                self.counts.work += 300 + 20 * uses as u64;
            }
            _ => self.transfers.0 = None,
        }
    }

    /// Carries out what the planner has noted, on the network and in the holdings.
    fn enter_notes(&mut self) {
        let Some(under_way) = &mut self.transfers.0 else { return };
        under_way.network.progress(self.now);
        if under_way.planner.notes.is_empty() {
            return;
        }
        let mut notes = std::mem::take(&mut under_way.planner.notes);
        let (mut starts, mut cuts) = (SmallVec::<[Start; 16]>::new(), Vec::new());
        for note in &notes {
            match *note {
                Note::Started { transfer, portion, written } => {
                    under_way.started += 1;
                    starts.push((under_way.started, transfer, portion, written));
                }
                Note::CutShort { transfer, .. } => {
                    match starts.iter().position(|it| it.1 == transfer) {
                        Some(index) => drop(starts.remove(index)),
                        None => cuts.push((transfer.to, transfer.packet)),
                    }
                }
                _ => {}
            }
        }
        if !cuts.is_empty() {
            cuts.sort_unstable();
            under_way.network.thin_out(|flow| {
                flow.payload
                    .transfers
                    .retain(|(_, it)| cuts.binary_search(&(it.to, it.packet)).is_err());
                flow.count = flow.payload.transfers.len();
            });
        }
        self.start_flows(&mut starts);

        notes.drain(..).for_each(|note| self.enter(ONLY, &note));
        if let Some(under_way) = &mut self.transfers.0 {
            under_way.planner.notes = notes;
        }
        self.reassess(ONLY);
    }

    fn start_flows(&mut self, starts: &mut [Start]) {
        let Some(under_way) = &mut self.transfers.0 else { return };
        let (members, mut ledger) =
            (self.model.layout.members(ONLY), self.workspace.ledger.borrow_mut());
        let kind =
            |&(_, it, portion, written): &Start| (it.to, it.from, portion, written.to_bits());
        starts.sort_unstable_by_key(kind);
        for alike in starts.chunk_by(|a, b| kind(a) == kind(b)) {
            let (_, Transfer { from, to, .. }, portion, written) = alike[0];
            let load = Load::of(&self.model.code, portion, written);
            ledger.charge(members[from.index()], members[to.index()], load);
            let bytes = load.sent * self.model.scale.bytes_each();
            let bundle = Bundle { bytes, transfers: alike.iter().map(|it| (it.0, it.1)).collect() };
            let flow = Flow::new(bundle, ledger.take_transfer(), bytes, alike.len(), 0);
            under_way.network.insert(under_way.network.flows().len(), flow);
        }
    }
}
