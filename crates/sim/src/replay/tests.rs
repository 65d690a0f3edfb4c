//! The machinery, broken on purpose: the bytes must show it.

use fr_core::repair::Transfer;
use fr_core::{Node, Packet};
use itertools::{Itertools, iproduct};

use super::*;
use crate::model::GroupId;
use crate::{ErrorKind, Scenario};

const REGENERATING: [&str; 2] = ["clay:n=6,k=4", "mbr:n=6,k=4"];

/// Several windows, so that damage in one has to outweigh the good bytes in the others.
const LARGE: u64 = 1_500_001;

struct Findings {
    wrong: Vec<bool>,
    /// Bytes read and sent, in packets.
    moved: (f64, f64),
}

/// Replays each piece of work on its group. On the Fano plane, node 1 holds packets 1, 2 and 3.
fn replay(name: &str, size: u64, work: Vec<(usize, Work)>) -> Result<Findings, Error> {
    let groups = work.iter().map(|(group, _)| group + 1).max().unwrap();
    let k = if name == "fano" { ", k = 3" } else { "" };
    let text = format!(
        "code = {{ placement = '{name}'{k} }}\ndata.size = {size}\ncluster.groups = {groups}"
    );
    let scenario = Scenario::parse(&text)?;
    let entry = |(step, (group, work))| Entry::new(step, GroupId::from_index(group), work);
    let mut entries = work.into_iter().enumerate().map(entry).collect_vec();
    let replay = Replay::new(&scenario.model, scenario.data.clone())?;
    let mut total = Moved::default();
    replay.run(&mut entries, None, &())?.into_iter().for_each(|moved| total += moved);
    entries.sort_by_key(Entry::step);
    let packets = |bytes| bytes as f64 / replay.geometry.packet_bytes as f64;
    let wrong = entries.iter().map(|entry| entry.wrong.get()).collect();
    Ok(Findings { wrong, moved: (packets(total.read), packets(total.sent)) })
}

fn on(name: &str, size: u64, work: Vec<Work>) -> Result<Findings, Error> {
    replay(name, size, work.into_iter().map(|work| (0, work)).collect())
}

fn wrong(work: Vec<Work>) -> Vec<bool> {
    on("fano", LARGE, work).unwrap().wrong
}

fn change(op: fn(Node) -> Op, node: usize) -> Work {
    Work::Change(op(Node::new(node)))
}

fn send(packet: usize, from: usize, to: usize, lost: Option<usize>, arrival: Arrival) -> Work {
    let transfer =
        Transfer { packet: Packet::new(packet), from: Node::new(from), to: Node::new(to) };
    Work::Change(Op::Send { transfer, fragment_for: lost.map(Packet::new), arrival })
}

fn damage(node: usize, packet: usize, mode: Corruption) -> Work {
    let (node, packet) = (Node::new(node), Packet::new(packet));
    Work::Change(Op::Damage { node, packet, mode, salt: 987_654, changed: Seen::default() })
}

fn verify(node: usize, packet: usize, intact: bool) -> Work {
    Work::Change(Op::verify(Node::new(node), Packet::new(packet), false, intact))
}

fn read_from(nodes: &[usize], salvages: bool) -> Work {
    let nodes = nodes.iter().map(|&node| Node::new(node)).collect();
    Work::Read(Read { nodes, salvages, exports: false })
}

fn read(nodes: &[usize]) -> Work {
    read_from(nodes, false)
}

fn restore_first(op: fn(Box<Decode>) -> Op, sources: &[usize]) -> Work {
    let sources = sources.iter().map(|&packet| Packet::new(packet)).collect();
    Work::Change(op(Box::new(Decode {
        node: Node::new(1),
        sources,
        packets: vec![Packet::new(1)],
    })))
}

/// Node 1 of a peer code fails, and is sent a fragment or a whole packet by each helper.
fn repair_first(helpers: &[usize], by_fragments: bool) -> Vec<Work> {
    let sends = helpers.iter().map(|&it| send(it, it, 1, by_fragments.then_some(1), Arrival::Held));
    let restore = restore_first(if by_fragments { Op::Regenerate } else { Op::Decode }, helpers);
    [change(Op::Wipe, 1)].into_iter().chain(sends).chain([restore]).collect()
}

#[test]
fn a_copy_from_the_wrong_source_is_wrong() {
    let copy_from =
        |from| wrong(vec![change(Op::Wipe, 1), send(1, from, 1, None, Arrival::Stored)]);
    assert_eq!(copy_from(3), [false, false]);
    assert_eq!(copy_from(2), [false, true]);
}

#[test]
fn one_flipped_bit_makes_only_the_reads_that_use_it_wrong() {
    let work =
        vec![read(&[1, 2, 3]), damage(1, 2, Corruption::Flip), read(&[1, 2, 3]), read(&[2, 3, 5])];
    assert_eq!(wrong(work), [false, false, true, false]);
}

#[test]
fn a_read_sees_only_the_nodes_that_it_names() {
    let work = vec![read(&[1, 2]), change(Op::Wipe, 3), read(&[1, 2, 3])];
    assert_eq!(wrong(work), [true, false, true]);
}

#[test]
fn decoding_from_a_damaged_download_is_wrong() {
    let decode_after = |first: Work| {
        let fetches = [(2, 5), (3, 2), (4, 2), (5, 2), (6, 3), (7, 4)]
            .map(|(packet, from)| send(packet, from, 1, None, Arrival::Held));
        let decode = restore_first(Op::Decode, &[2, 3, 4, 5, 6, 7]);
        let work = [first, change(Op::Wipe, 1)].into_iter().chain(fetches).chain([decode]);
        wrong(work.collect()).pop().unwrap()
    };
    assert!(!decode_after(change(Op::Wipe, 7)));
    assert!(decode_after(damage(4, 7, Corruption::Flip)));
}

#[test]
fn every_mode_of_damage_fails_the_checksum_and_spoils_a_read() {
    let codes = REGENERATING.into_iter().chain(["fano", "lrc:data=4,local=2,global=1"]);
    for (name, mode, size) in iproduct!(codes, Corruption::ALL, [1, 999, LARGE]) {
        let work = vec![damage(1, 1, mode), read(&[1, 2, 3, 4]), verify(1, 1, false)];
        // A file of one byte lies in the first sub-packet, so the half that is cut off is padding.
        let spoils = !(mode == Corruption::Truncate && size == 1 && REGENERATING.contains(&name));
        assert_eq!(on(name, size, work).unwrap().wrong, [false, spoils, false], "{name} {mode}");
    }
}

#[test]
fn a_verdict_that_the_bytes_do_not_confirm_is_a_bug() {
    let bug = |work| on("fano", LARGE, work).is_err_and(|error| error.kind() == ErrorKind::Bug);
    assert!(bug(vec![verify(1, 2, false)]));
    assert!(bug(vec![damage(1, 2, Corruption::Flip), verify(1, 2, true)]));
    assert!(bug(vec![change(Op::Wipe, 1), verify(1, 2, true)]));
    assert!(bug(vec![damage(1, 2, Corruption::Flip), Work::Scrub([Node::new(1)].into())]));
    assert!(!bug(vec![damage(1, 2, Corruption::Flip), verify(5, 2, true)]));
}

#[test]
fn each_repair_of_a_peer_code_moves_what_theory_says() {
    let repairs: [(_, &[usize], _, _); 6] = [
        ("clay:n=6,k=4", &[2, 3, 4, 5, 6], true, (2.5, 2.5)),
        ("clay:n=6,k=4", &[2, 3, 5, 6], false, (4.0, 4.0)),
        ("mbr:n=6,k=4", &[2, 3, 4, 5, 6], true, (5.0, 1.0)),
        ("mbr:n=6,k=4", &[2, 3, 5, 6], false, (4.0, 4.0)),
        ("lrc:data=4,local=2,global=1", &[2, 5], false, (2.0, 2.0)),
        ("lrc:data=4,local=2,global=1", &[2, 3, 4, 7], false, (4.0, 4.0)),
    ];
    for ((name, helpers, by_fragments, moved), size) in iproduct!(repairs, [0, 1, 999, LARGE]) {
        let found = on(name, size, repair_first(helpers, by_fragments)).unwrap();
        assert!(!found.wrong.contains(&true), "{name}, {size} bytes");
        assert!(size == 0 || found.moved == moved, "{name}: {:?}", found.moved);
    }
}

#[test]
fn a_packet_is_regenerated_only_from_what_was_sent() {
    for name in REGENERATING {
        let is_wrong = |edit: fn(&mut Vec<Work>)| {
            let mut work = repair_first(&[2, 3, 4, 5, 6], true);
            edit(&mut work);
            on(name, LARGE, work).unwrap().wrong.pop().unwrap()
        };
        assert!(is_wrong(|work| work[1] = send(2, 2, 1, Some(1), Arrival::Discarded)));
        assert!(is_wrong(|work| work[1] = send(2, 2, 1, Some(3), Arrival::Held)));
        assert!(is_wrong(|work| work.insert(0, damage(3, 3, Corruption::Zero))));
        assert!(!is_wrong(|work| work.insert(6, damage(3, 3, Corruption::Zero))));
    }
}

#[test]
fn only_a_salvaging_read_sees_set_aside_copies_and_fetched_packets() {
    let reads = || [read(&[1, 2, 3]), read_from(&[1, 2, 3], true)];
    let after = |changes: Vec<Work>| {
        let found = wrong(changes.into_iter().chain(reads()).collect());
        (found[found.len() - 2], found[found.len() - 1])
    };
    let aside = || change(Op::SetAside, 1);
    assert_eq!(after(vec![aside()]), (true, false));
    assert_eq!(after(vec![aside(), change(Op::TakeBack, 1)]), (false, false));
    assert_eq!(after(vec![aside(), change(Op::DropSetAside, 1)]), (true, true));
    let fetch = || send(7, 4, 1, None, Arrival::Held);
    assert_eq!(after(vec![change(Op::Wipe, 1), fetch()]), (true, false));
    assert_eq!(
        after(vec![change(Op::Wipe, 1), fetch(), change(Op::DropDownloads, 1)]),
        (true, true)
    );
}

#[test]
fn a_returning_copy_does_not_replace_the_replacements() {
    let work = vec![
        damage(1, 1, Corruption::Flip),
        damage(1, 2, Corruption::Flip),
        change(Op::SetAside, 1),
        send(1, 3, 1, None, Arrival::Stored),
        change(Op::TakeBack, 1),
        verify(1, 1, true),
        verify(1, 2, false),
        verify(1, 3, true),
    ];
    assert!(!wrong(work).contains(&true));
}

#[test]
fn groups_have_stores_of_their_own() {
    for size in [0, 2, 999, 2 * LARGE] {
        let reads = (0..3).rev().map(|group| (group, read(&[1, 2, 3])));
        let work = [(1, change(Op::Wipe, 1))].into_iter().chain(reads).collect();
        assert_eq!(replay("fano", size, work).unwrap().wrong, [false, false, true, false]);
    }
}
