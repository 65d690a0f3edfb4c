//! When each node was down, offline or under repair.

use std::collections::BTreeMap;

use fr_core::Node;
use maud::{Markup, html};
use sim::units::Time;
use sim::{Event, EventKind};

use crate::render::html::chart::{Chart, Key, LINE, Series, Spot, label};
use crate::render::html::{Axis, time_unit};

/// With more nodes in trouble, the picture of the cluster says more than a row for each would.
const MOST_ROWS: usize = 200;

/// What is wrong with a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Trouble {
    Down,
    Offline,
    Repair,
    Damage,
}

impl Trouble {
    const ALL: [(Self, &'static str); 4] = [
        (Self::Down, "failed"),
        (Self::Offline, "offline"),
        (Self::Repair, "being repaired"),
        (Self::Damage, "a copy is damaged"),
    ];

    fn draw(self, (left, y): Spot, right: f64) -> Markup {
        match self {
            Self::Down => Series::RED.block((left, y - 6.0), (right, y + 6.0), true),
            Self::Offline => Series::GREY.block((left, y - 5.0), (right, y + 5.0), false),
            Self::Repair => Series(0).block((left, y - 1.5), (right, y + 1.5), true),
            Self::Damage => Series(3).marker((left, y)),
        }
    }
}

/// A kind of trouble, with its start, and its end if it has one.
type Stretch = (Trouble, Time, Option<Time>);

/// There is no timeline if no node was ever in trouble, or if too many were.
pub(super) fn timeline(events: &[Event], end: Time) -> Option<Markup> {
    let rows = stretches(events);
    if !(1..=MOST_ROWS).contains(&rows.len()) {
        return None;
    }
    let (unit, name) = time_unit(end);
    let chart = Chart {
        title: "Timeline",
        x: Some(Axis::linear(name, end.seconds() / unit)),
        y: None,
        height: LINE * rows.len() as f64,
    };
    let spot = |time: Time, row: usize| {
        chart.spot(time.seconds() / unit, 1.0 - (row as f64 + 0.5) / rows.len() as f64)
    };
    let marks = html! {
        @for (row, (node, stretches)) in rows.iter().enumerate() {
            @let (left, y) = spot(Time::ZERO, row);
            (label((left - 8.0, y), "end", name_of(*node)))
            @for &(trouble, from, to) in stretches { (trouble.draw(spot(from, row), spot(to.unwrap_or(end), row).0)) }
        }
    };
    let is_used = |trouble: Trouble| rows.values().flatten().any(|stretch| stretch.0 == trouble);
    let sample = |trouble: Trouble| {
        trouble.draw((if trouble == Trouble::Damage { 0.0 } else { -10.0 }, 0.0), 10.0)
    };
    let legend: Vec<Key> = Trouble::ALL
        .into_iter()
        .filter(|&(trouble, _)| is_used(trouble))
        .map(|(trouble, name)| (sample(trouble), name.into()))
        .collect();
    Some(chart.figure(marks, &legend))
}

/// The margin has no room for the word before a long number.
fn name_of(node: Node) -> String {
    if node.number() < 1000 { format!("node {node}") } else { node.to_string() }
}

fn stretches(events: &[Event]) -> BTreeMap<Node, Vec<Stretch>> {
    let mut rows: BTreeMap<Node, Vec<Stretch>> = BTreeMap::new();
    for event in events {
        let (node, ends, begins): (_, &[Trouble], _) = match event.kind {
            EventKind::Failed { node } => (node, &[Trouble::Offline], Some(Trouble::Down)),
            EventKind::Offline { node } => (node, &[], Some(Trouble::Offline)),
            EventKind::Online { node } => (node, &[Trouble::Offline], None),
            EventKind::Retired { node, .. } => (node, &[Trouble::Offline], None),
            EventKind::Replaced { node } => (node, &[Trouble::Down], Some(Trouble::Repair)),
            EventKind::Started(transfer) => (transfer.to, &[], Some(Trouble::Repair)),
            EventKind::RepairEnded { node, .. } => (node, &[Trouble::Repair], None),
            EventKind::Corrupted { node, .. } => (node, &[], Some(Trouble::Damage)),
            _ => continue,
        };
        let row = rows.entry(node).or_default();
        for (_, _, end) in row.iter_mut().filter(|(trouble, ..)| ends.contains(trouble)) {
            end.get_or_insert(event.time);
        }
        if let Some(trouble) =
            begins.filter(|&trouble| !row.iter().any(|open| open.0 == trouble && open.2.is_none()))
        {
            row.push((trouble, event.time, (trouble == Trouble::Damage).then_some(event.time)));
        }
    }
    rows
}
