//! The machinery, broken on purpose: the bytes must show it.

use fr_core::repair::Transfer;
use fr_core::{Node, Packet, families};

use super::script::{Decode, Seen};
use super::*;
use crate::ErrorKind;

/// Replays on the Fano plane, whose node 1 holds packets 1, 2, 3, and returns which work was wrong.
fn wrong(work: Vec<Work>) -> Result<Vec<bool>, Error> {
    let (fano, code) = (families::build("fano").unwrap(), Code::new(7, 6).unwrap());
    // Several windows, so that damage in one has to outweigh the good bytes in the others.
    let data = Data::Seeded { size: Size::from_bytes(1_500_001), seed: 1 };
    let mut entries: Vec<Entry> = work.into_iter().map(|work| Entry::new(0, work)).collect();
    Replay::new(&fano, &code, &data).run(&mut entries, None, &())?;
    Ok(entries.iter().map(|entry| entry.wrong.get()).collect())
}

fn transfer(packet: usize, from: usize, to: usize) -> Transfer {
    Transfer { packet: Packet::new(packet), from: Node::new(from), to: Node::new(to) }
}

fn wipe(node: usize) -> Work {
    Work::Change(Op::Wipe(Node::new(node)))
}

fn damage(node: usize, packet: usize, mode: Corruption) -> Work {
    let (node, packet) = (Node::new(node), Packet::new(packet));
    Work::Change(Op::Damage { node, packet, mode, salt: 987_654, changed: Seen::default() })
}

fn verify(node: usize, packet: usize, intact: bool) -> Work {
    Work::Change(Op::Verify {
        node: Node::new(node),
        packet: Packet::new(packet),
        intact,
        failed: Seen::default(),
    })
}

fn read(nodes: &[usize]) -> Work {
    Work::Read(nodes.iter().map(|&node| Node::new(node)).collect())
}

#[test]
fn a_copy_from_the_wrong_source_is_wrong() {
    let copy_from =
        |helper| wrong(vec![wipe(1), Work::Change(Op::Copy(transfer(1, helper, 1)))]).unwrap();
    assert_eq!(copy_from(3), [false, false]);
    assert_eq!(copy_from(2), [false, true]);
}

#[test]
fn one_flipped_bit_makes_only_the_reads_that_use_it_wrong() {
    let work =
        vec![read(&[1, 2, 3]), damage(1, 2, Corruption::Flip), read(&[1, 2, 3]), read(&[2, 3, 5])];
    assert_eq!(wrong(work).unwrap(), [false, false, true, false]);
}

#[test]
fn a_read_sees_only_the_nodes_that_it_names() {
    assert_eq!(wrong(vec![read(&[1, 2]), wipe(3), read(&[1, 2, 3])]).unwrap(), [true, false, true]);
}

#[test]
fn decoding_from_a_damaged_download_is_wrong() {
    let decode_after = |first: Work| {
        let fetches = [(2, 5), (3, 2), (4, 2), (5, 2), (6, 3), (7, 4)]
            .map(|(packet, from)| Op::Fetch(transfer(packet, from, 1)));
        let (sources, packets) = ((2..=7).map(Packet::new).collect(), vec![Packet::new(1)]);
        let decode = Op::Decode(Box::new(Decode { node: Node::new(1), sources, packets }));
        let work = [first, wipe(1)]
            .into_iter()
            .chain(fetches.into_iter().chain([decode]).map(Work::Change));
        wrong(work.collect()).unwrap().pop().unwrap()
    };
    assert!(!decode_after(wipe(7)));
    assert!(decode_after(damage(4, 7, Corruption::Flip)));
}

#[test]
fn the_checksum_catches_every_mode_of_damage() {
    for mode in Corruption::ALL {
        assert!(
            wrong(vec![damage(1, 2, mode), verify(1, 2, false), verify(5, 2, true)]).is_ok(),
            "{mode}"
        );
    }
}

#[test]
fn a_verdict_that_the_bytes_do_not_confirm_is_a_bug() {
    let bug = |work| wrong(work).unwrap_err().kind() == ErrorKind::Bug;
    assert!(bug(vec![verify(1, 2, false)]));
    assert!(bug(vec![damage(1, 2, Corruption::Flip), verify(1, 2, true)]));
    assert!(bug(vec![wipe(1), verify(1, 2, true)]));
}
