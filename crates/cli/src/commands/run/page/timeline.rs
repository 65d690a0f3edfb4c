//! When each node was down, offline or under repair.

use std::collections::BTreeMap;

use fr_core::Node;
use maud::{Markup, html};
use sim::units::Time;
use sim::{Event, EventKind};

use crate::render::html::Axis;
use crate::render::html::chart::{Chart, Key, LINE, Series, Spot, text};

const UNITS: [(f64, &str); 7] = [
    (31_557_600.0, "years"),
    (86_400.0, "days"),
    (3600.0, "hours"),
    (60.0, "minutes"),
    (1.0, "seconds"),
    (1e-3, "milliseconds"),
    (1e-6, "microseconds"),
];

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Spell {
    Down,
    Offline,
    Repair,
    Damage,
}

impl Spell {
    const ALL: [(Self, &'static str); 4] = [
        (Self::Down, "failed"),
        (Self::Offline, "offline"),
        (Self::Repair, "being repaired"),
        (Self::Damage, "a copy is damaged"),
    ];

    fn draw(self, (left, y): Spot, right: f64) -> Markup {
        match self {
            Self::Down => Series(1).block((left, y - 6.0), (right, y + 6.0), true),
            Self::Offline => Series(5).block((left, y - 5.0), (right, y + 5.0), false),
            Self::Repair => Series(0).block((left, y - 1.5), (right, y + 1.5), true),
            Self::Damage => Series(3).marker((left, y)),
        }
    }
}

/// A spell, with its start and its end if it has one.
type Stretch = (Spell, Time, Option<Time>);

/// Nothing, if no node was ever in trouble.
pub(super) fn timeline(events: &[Event], end: Time) -> Option<Markup> {
    let rows = stretches(events);
    let (unit, name) =
        UNITS.into_iter().find(|(unit, _)| end.seconds() >= 2.0 * unit).unwrap_or(UNITS[4]);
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
            (text((left - 8.0, y), "end", format!("node {node}")))
            @for &(spell, from, to) in stretches { (spell.draw(spot(from, row), spot(to.unwrap_or(end), row).0)) }
        }
    };
    let is_used = |spell: Spell| rows.values().flatten().any(|stretch| stretch.0 == spell);
    let sample =
        |spell: Spell| spell.draw((if spell == Spell::Damage { 0.0 } else { -10.0 }, 0.0), 10.0);
    let legend: Vec<Key> = Spell::ALL
        .into_iter()
        .filter(|&(spell, _)| is_used(spell))
        .map(|(spell, name)| (sample(spell), name.into()))
        .collect();
    (!rows.is_empty()).then(|| chart.figure(marks, &legend))
}

fn stretches(events: &[Event]) -> BTreeMap<Node, Vec<Stretch>> {
    let mut rows: BTreeMap<Node, Vec<Stretch>> = BTreeMap::new();
    for event in events {
        let (node, ends, begins): (_, &[Spell], _) = match event.kind {
            EventKind::Failed { node } => (node, &[Spell::Offline], Some(Spell::Down)),
            EventKind::Offline { node } => (node, &[], Some(Spell::Offline)),
            EventKind::Online { node } => (node, &[Spell::Offline], None),
            EventKind::Replaced { node } => (node, &[Spell::Down], Some(Spell::Repair)),
            EventKind::Started(transfer) => (transfer.to, &[], Some(Spell::Repair)),
            EventKind::RepairEnded { node, .. } => (node, &[Spell::Repair], None),
            EventKind::Corrupted { node, .. } => (node, &[], Some(Spell::Damage)),
            _ => continue,
        };
        let row = rows.entry(node).or_default();
        for (_, _, end) in row.iter_mut().filter(|(spell, ..)| ends.contains(spell)) {
            end.get_or_insert(event.time);
        }
        if let Some(spell) =
            begins.filter(|&spell| !row.iter().any(|open| open.0 == spell && open.2.is_none()))
        {
            row.push((spell, event.time, (spell == Spell::Damage).then_some(event.time)));
        }
    }
    rows
}
