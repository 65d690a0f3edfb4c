//! Made-up events that break the rules which no bug planted in the engine breaks.

use std::collections::BTreeSet;

use fr_core::Packet;
use fr_core::repair::Transfer;
use itertools::Itertools;

use super::*;
use crate::EventKind;
use crate::model::Portion::{self, Fragment, Whole};
use crate::scenario::Choice;

enum Line {
    Step(Action),
    /// An event in this group, if there are several.
    Event(Option<usize>, EventKind, Portion),
    /// Time passes until this hour.
    Until(f64),
    Finish,
}

/// The checker must accept every line but the last, and give this cause for that.
#[track_caller]
fn assert_breach(model: &str, script: Vec<Vec<Line>>, cause: &str) {
    let scenario = Scenario::parse(model).unwrap();
    let code = CodeFacts::of(&scenario.model.code);
    let (mut checker, mut steps, mut time) = (Checker::new(&scenario, &code), 0, Time::ZERO);
    let follow = |line| match line {
        Line::Step(action) => {
            steps += 1;
            checker.begin_step(&action);
            Ok(())
        }
        Line::Event(group, kind, portion) => {
            checker.check(&Event { time, step: steps - 1, group, kind, portion })
        }
        Line::Until(hour) => {
            time = Time::from_seconds(3600.0 * hour);
            checker.pass_time(time)
        }
        Line::Finish => checker.finish(),
    };
    let mut verdicts = script.into_iter().flatten().map(follow).collect_vec();
    let last = verdicts.pop().unwrap();
    verdicts.into_iter().for_each(Result::unwrap);
    let found = last.expect_err(cause).cause;
    assert!(found.contains(cause), "{found}");
}

fn event(kind: EventKind) -> Line {
    Line::Event(None, kind, Whole)
}

fn fail(number: usize) -> Vec<Line> {
    let node = Node::new(number);
    vec![Line::Step(Action::fail(vec![node])), event(EventKind::Failed { node })]
}

fn offline(number: usize) -> Vec<Line> {
    let node = Node::new(number);
    let step = Action::Offline(Choice::Listed(vec![node]));
    vec![Line::Step(step), event(EventKind::Offline { node })]
}

fn repair() -> Action {
    Action::Repair(Choice::All)
}

fn simulate() -> Action {
    Action::Simulate(Time::from_seconds(1e6))
}

/// Node 1 is replaced in a step with this action.
fn replace(action: Action) -> Vec<Line> {
    vec![Line::Step(action), event(EventKind::Replaced { node: Node::new(1) })]
}

/// Each helper sends node 1 the packet of its own number.
fn send(kind: fn(Transfer) -> EventKind, helpers: &[usize], portion: Portion) -> Vec<Line> {
    let transfer = |it| Transfer { packet: Packet::new(it), from: Node::new(it), to: Node::new(1) };
    helpers.iter().map(|&it| Line::Event(None, kind(transfer(it)), portion)).collect()
}

#[test]
fn more_traffic_than_the_code_needs_is_a_breach() {
    let cases: [(_, &[usize], _); 2] = [
        ("rs:n=4,k=2", &[2, 3, 4], "with enough to decode from"),
        ("lrc:data=4,local=2,global=1", &[2, 5, 3], "cheap repair"),
    ];
    for (code, helpers, cause) in cases {
        let script = vec![fail(1), replace(repair()), send(EventKind::Started, helpers, Whole)];
        assert_breach(&format!("code.placement = '{code}'"), script, cause);
    }
}

#[test]
fn decoding_from_the_wrong_helpers_is_a_breach() {
    let cases: [(_, &[usize], _); 3] = [
        // Packet 6 is the XOR of packets 3 and 4.
        ("lrc:data=4,local=2,global=1", &[3, 4, 6, 7], Whole),
        // Node 2 stands in the same section as node 1.
        ("clay:n=6,k=3,d=4", &[3, 4, 5, 6], Fragment),
        ("mbr:n=6,k=3,d=4", &[2, 3, 4], Fragment),
    ];
    for (code, helpers, portion) in cases {
        let sources = helpers.iter().map(|&it| Packet::new(it)).collect();
        let decoded =
            EventKind::Decoded { node: Node::new(1), sources, packets: vec![Packet::new(1)] };
        let script = vec![
            fail(1),
            replace(repair()),
            send(EventKind::Fetched, helpers, portion),
            vec![Line::Event(None, decoded, portion)],
        ];
        assert_breach(&format!("code.placement = '{code}'"), script, "without enough");
    }
}

#[test]
fn acting_too_soon_too_late_or_never_is_a_breach() {
    let model = "code.placement = 'rs:n=4,k=2'\nrepair = { delay = '1h', timeout = '2h' }";
    assert_breach(model, vec![fail(1), replace(repair())], "no failure of it had been noticed");

    let waiting = |hour| vec![Line::Step(simulate()), Line::Until(hour), Line::Until(hour + 0.01)];
    assert_breach(model, vec![offline(1), waiting(2.0)], "past the timeout");
    assert_breach(model, vec![fail(1), waiting(1.0)], "did not begin");

    let idle = vec![Line::Step(repair()), Line::Finish];
    assert_breach(model, vec![fail(1), idle], "left incomplete");
}

#[test]
fn a_repair_in_a_step_that_makes_none_is_a_breach() {
    let script =
        vec![fail(1), replace(repair()), offline(4), send(EventKind::Started, &[2], Whole)];
    assert_breach("code.placement = 'rs:n=4,k=2'", script, "counted in the step `offline`");
}

#[test]
fn repairing_a_group_below_its_threshold_is_a_breach() {
    let model = "code.placement = 'replication:n=3'
        cluster.layout = [[1, 2, 3], [1, 4, 5]]
        repair.threshold = 2";
    let copy = |group, from| {
        let transfer = Transfer { packet: Packet::new(1), from: Node::new(from), to: Node::new(1) };
        Line::Event(Some(group), EventKind::Started(transfer), Whole)
    };
    let script = vec![fail(1), fail(2), replace(simulate()), vec![copy(1, 3), copy(2, 4)]];
    assert_breach(model, script, "in group 2, node 1 was repaired before the threshold");
}

/// The two were written apart, so each is a check on the other.
#[test]
fn the_checker_and_the_codes_agree_on_every_set_of_packets() {
    let names = [
        "lrc:data=4,local=2,global=2",
        "lrc:data=3,local=3,global=3",
        "lrc:data=4,local=2,global=3",
        "clay:n=7,k=4,d=5",
        "clay:n=8,k=4,d=6",
        "mbr:n=6,k=3,d=4",
    ];
    for name in names {
        let scenario = Scenario::parse(&format!("code.placement = '{name}'")).unwrap();
        let (facts, peer) =
            (CodeFacts::of(&scenario.model.code), scenario.model.code.peer().unwrap());
        for set in (0..peer.n()).powerset() {
            let packets: BTreeSet<Packet> = set.iter().copied().map(Packet::from_index).collect();
            assert_eq!(facts.decodes_from(&packets), peer.rebuilds(|it| set.contains(&it)));
            for lost in (0..peer.n()).filter(|it| !set.contains(it)) {
                let repair = facts.cheap_repair(Packet::from_index(lost));
                assert_eq!(
                    repair.is_some_and(|it| it.works_with(&packets)),
                    peer.helpers(lost, set.iter().copied()).is_some(),
                    "{name}: packet {lost} from {set:?}"
                );
            }
        }
    }
}
