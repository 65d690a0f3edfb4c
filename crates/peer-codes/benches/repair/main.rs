//! What the repair of one node costs with each kind of code, on real bytes and on one thread. See
//! docs/other-codes.md.
//!
//! ```sh
//! cargo bench -p peer-codes --bench repair
//! ```

mod arithmetic;
mod cluster;
mod dress;
mod schemes;
#[path = "../../../mds-outer/benches/peers/timing.rs"]
mod timing;

use std::time::Duration;

use mds_outer::Backend;
use rand::{RngCore, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::cluster::{Cluster, Stage};
use crate::dress::Dress;
use crate::schemes::{Peer, ReedSolomon};
use crate::timing::{best_of, turn};

/// Every code below cuts a file of this length into pieces with no padding.
const UNIT_BYTES: usize = 85 * 3 * 1024;
/// The second is too large for the cache, once it is encoded.
const FILE_BYTES: [usize; 2] = [2 * UNIT_BYTES, 255 * UNIT_BYTES];
/// The CPU time for each figure.
const BUDGET: Duration = Duration::from_millis(400);

const LRC: &str = "lrc:data=12,local=2,global=2";
const MBR: &str = "mbr:n=14,k=10,d=13";

fn main() -> Result<(), mds_outer::Error> {
    println!("back end {}", Backend::preferred()?);
    for file_bytes in FILE_BYTES {
        let mut file = vec![0; file_bytes];
        ChaCha8Rng::seed_from_u64(0).fill_bytes(&mut file);
        println!("\nA file of {file_bytes} bytes");
        compare_repairs(&file);
        arithmetic::compare(&file);
    }
    Ok(())
}

fn compare_repairs(file: &[u8]) {
    let mut clusters = [
        Cluster::new("complete:n=14, k = 10", Dress::new("complete:n=14", 10), file),
        Cluster::new(MBR, Peer::new(MBR), file),
        Cluster::new("clay:n=14,k=10,d=13", Peer::new("clay:n=14,k=10,d=13"), file),
        Cluster::new("rs:n=14,k=10", ReedSolomon::new(14, 10), file),
        Cluster::new(LRC, Peer::new(LRC), file),
    ];
    let stages = [Stage::Help, Stage::Regenerate, Stage::Encode];
    let times = best_of(clusters.len() * stages.len(), BUDGET, |at| {
        turn(|| clusters[at / stages.len()].run(stages[at % stages.len()]))
    });

    println!("\n{:30}{:>40}{:>30}{:>10}", "", "in files", "CPU ns for a byte restored", "encoding");
    println!(
        "{:30}{:>8}{:>8}{:>8}{:>8}{:>8}{:>10}{:>12}{:>8}{:>10}",
        "", "helpers", "stored", "node", "sent", "read", "helpers", "replacement", "both", "GB/s"
    );
    for (cluster, &[help, regenerate, encode]) in clusters.iter().zip(times.as_chunks().0) {
        cluster.assert_restored();
        let bytes = cluster.bytes();
        print!("{:30}{:>8}", cluster.name, cluster.helpers());
        for count in [bytes.stored, bytes.restored, bytes.sent, bytes.read] {
            print!("{:>8.3}", count as f64 / file.len() as f64);
        }
        let [help, regenerate] = [help, regenerate].map(|time| time * 1e9 / bytes.restored as f64);
        let (both, speed) = (help + regenerate, file.len() as f64 / encode / 1e9);
        println!("{help:>10.3}{regenerate:>12.3}{both:>8.3}{speed:>10.2}");
    }
}
