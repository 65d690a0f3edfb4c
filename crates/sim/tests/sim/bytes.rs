//! The file comes back byte for byte, at every awkward size.

use std::fs::{self, File};
use std::sync::atomic::{AtomicBool, Ordering};

use itertools::Itertools;
use reed_solomon_erasure::galois_8::ReedSolomon;
use sim::{ErrorKind, Loader, Monitor, RunOptions, Scenario};
use tempfile::TempDir;

const STEPS: &str = "step = [{ fail = [1] }, { repair = 'all' }, { read = 'any-k', sample = 40 }]";

fn noise(size: usize) -> Vec<u8> {
    (1..=size as u64)
        .map(|index| (index.wrapping_mul(index).wrapping_mul(0x9E37_79B9_7F4A_7C15) >> 56) as u8)
        .collect()
}

fn storing(bytes: &[u8], text: &str) -> (TempDir, Scenario) {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("input");
    fs::write(&path, bytes).unwrap();
    (folder, Loader::new().data(path).unwrap().parse(text).unwrap().remove(0))
}

fn round_trip(code: &str, bytes: &[u8]) -> TempDir {
    round_trip_of(&format!("code = {{ {code} }}\n{STEPS}"), bytes)
}

/// Runs with `--out`, and holds the recovered file against the input. Returns the folder.
fn round_trip_of(text: &str, bytes: &[u8]) -> TempDir {
    let (folder, scenario) = storing(bytes, text);
    let out = folder.path().join("out");
    assert!(
        scenario.run_with(RunOptions::new().out(&out)).unwrap().passed,
        "{text}, {} bytes",
        bytes.len()
    );
    assert!(fs::read(out.join("recovered")).unwrap() == bytes, "{text}, {} bytes", bytes.len());
    folder
}

#[test]
fn every_size_near_a_boundary_is_exact() {
    // Packets of a vector's width, and of each power of two that could be a window's.
    let packets = [1, 2, 16, 32, 64, 128].into_iter().chain((12..=19).map(|power| 1 << power));
    let sizes = packets.flat_map(|packet| [6 * packet - 1, 6 * packet, 6 * packet + 1]);
    for size in (0..5).chain(sizes) {
        round_trip("placement = 'fano', k = 3", &noise(size));
    }
}

#[test]
fn zeros_at_the_end_are_kept_and_padding_is_not() {
    for zeros in [1, 5, 6, 100] {
        round_trip("placement = 'fano', k = 3", &[noise(20), vec![0; zeros]].concat());
        round_trip("placement = 'fano', k = 3", &vec![0; zeros]);
    }
}

#[test]
fn the_narrowest_and_the_widest_codes_are_exact() {
    let codes = [
        "placement = 'replication:n=3', k = 1",
        "placement = 'fano', k = 5",
        "placement = 'rs:n=256', k = 200",
        "placement = 'rs:n=257', k = 200",
        "placement = 'transpose:n=43,rho=3', k = 3",
        "placement = 'affine:q=4,m=5,classes=5', k = 3",
    ];
    for (code, size) in codes.into_iter().cartesian_product([0, 1, 57, 20_001]) {
        round_trip(code, &noise(size));
    }
}

#[test]
fn packets_are_slices_of_the_file_and_the_librarys_parity() {
    let (bytes, packet_bytes) = (noise(700_001), 700_001_usize.div_ceil(9));
    let mut packets = vec![vec![0; packet_bytes]; 16];
    bytes
        .chunks(packet_bytes)
        .zip(&mut packets)
        .for_each(|(slice, packet)| packet[..slice.len()].copy_from_slice(slice));
    ReedSolomon::new(9, 7).unwrap().encode(&mut packets).unwrap();

    let folder = round_trip("placement = 'td:rho=3,alpha=4', k = 3", &bytes);
    let placement = fr_core::families::build("td:rho=3,alpha=4").unwrap();
    for node in placement.nodes() {
        for packet in placement.stored(node) {
            let stored =
                fs::read(folder.path().join(format!("out/node-{node}/packet-{packet}"))).unwrap();
            assert!(stored == packets[packet.index()], "packet {packet} on node {node}");
        }
    }
}

#[test]
fn the_windows_of_a_peer_code_add_up_to_whole_packets() {
    let names = ["lrc:data=4,local=2,global=2", "clay:n=6,k=4", "mbr:n=6,k=4"];
    for (name, size) in names.into_iter().cartesian_product([0, 1, 57, 1_200_001]) {
        let (code, mut bytes) = (peer_codes::Code::from_name(name).unwrap().unwrap(), noise(size));
        let folder = round_trip(&format!("placement = '{name}'"), &bytes);

        let width = size.div_ceil(code.pieces()).next_multiple_of(code.alignment());
        bytes.resize(width * code.pieces(), 0);
        let mut packets = vec![vec![0; width * code.sub_packets()]; code.n()];
        code.encode(&bytes, &mut packets).unwrap();
        for (number, packet) in (1..).zip(packets) {
            let path = folder.path().join(format!("out/node-{number}/packet-{number}"));
            assert!(fs::read(path).unwrap() == packet, "{name}, {size} bytes, packet {number}");
        }
    }
}

#[test]
fn each_group_stores_an_equal_part_of_the_file() {
    let layout = [[4, 2], [1, 3], [3, 4]];
    let text = format!("code.placement = 'replication:n=2'\ncluster.layout = {layout:?}\n{STEPS}");
    for size in [0, 1, 2, 1000, 2_000_002] {
        let mut bytes = noise(size);
        let folder = round_trip_of(&text, &bytes);
        let part = size.div_ceil(3);
        bytes.resize(3 * part, 0);
        for (index, nodes) in layout.iter().enumerate() {
            for node in nodes {
                let name = format!("out/node-{node}/group-{}/packet-1", index + 1);
                let stored = fs::read(folder.path().join(&name)).unwrap();
                assert!(stored == bytes[index * part..][..part], "{name}, {size} bytes");
            }
        }
    }
}

#[test]
fn an_inexact_last_read_yields_no_file() {
    let endings = [
        "step = [{ read = 'survivors' }, { read = [1, 2] }]",
        "cluster.checksums = false\nstep = [{ corrupt = { node = 1, packet = 1 } }, { read = [1, 2, 3] }]",
    ];
    for ending in endings {
        let (folder, scenario) =
            storing(&noise(999), &format!("code = {{ placement = 'fano', k = 3 }}\n{ending}"));
        let out = folder.path().join("out");
        assert!(!scenario.run_with(RunOptions::new().out(&out)).unwrap().passed);
        assert!(out.join("node-7/packet-6").exists() && !out.join("recovered").exists());
    }
}

/// Changes the file once the run is under way.
struct Saboteur<F>(AtomicBool, F);

impl<F: Fn() + Sync> Monitor for Saboteur<F> {
    fn progress(&self, done: f64) {
        if done > 0.0 && !self.0.swap(true, Ordering::Relaxed) {
            self.1();
        }
    }
}

#[test]
fn a_file_that_changes_during_the_run_is_an_error_and_no_verdict() {
    let changes: [fn(&mut File); 3] = [
        |file| file.set_len(1000).unwrap(),
        |file| file.set_len(9 << 20).unwrap(),
        |file| std::io::Write::write_all(file, b"changed").unwrap(),
    ];
    for change in changes {
        let (folder, scenario) =
            storing(&noise(8 << 20), &format!("code = {{ placement = 'fano', k = 3 }}\n{STEPS}"));
        let open = || File::options().write(true).open(folder.path().join("input")).unwrap();
        // Some file systems' clocks are coarse.
        std::thread::sleep(std::time::Duration::from_millis(20));
        let saboteur = Saboteur(AtomicBool::new(false), || change(&mut open()));
        let error = scenario.run_with(RunOptions::new().monitor(&saboteur)).unwrap_err();
        assert!(error.kind() != ErrorKind::Bug && error.cause().contains("changed"), "{error}");
    }
}
