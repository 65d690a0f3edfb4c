//! How near LRC and MBR come to our Reed–Solomon, for each multiply-add of their matrices.
//! The target is half.

use crate::schemes::{LOST, Peer, Scheme};
use crate::timing::{best_of, turn};
use crate::{BUDGET, LRC, MBR};

/// With d = k, a Clay code is our Reed–Solomon behind the same interface as the others.
const REED_SOLOMON: &str = "clay:n=14,k=10,d=10";

/// One operation on buffers of its own.
struct Job<'a> {
    name: String,
    multiply_adds: usize,
    work: Box<dyn FnMut() + 'a>,
}

pub(crate) fn compare(file: &[u8]) {
    // The multiply-adds for one column of bytes in encoding, decoding, one helper's work and
    // regenerating. Adding a packet to an XOR counts as one, and a copy as none.
    let (n, k, d) = (14, 10, 13);
    let mbr = [n * (k * d + (d - k) * k), (d - k) * k * k + d * k * (k + 1) / 2, d, d * d];
    let (data, run, global, erased) = (12, 6, 2, [0, 1, 6, 7]);
    let lrc = [data + global * data, erased.len() * data, 0, run];
    let rs = [(n - k) * k, erased.len() * k, 0, k];

    let mut jobs = vec![parity_alone(n, k, file)];
    jobs.extend(peer(REED_SOLOMON, rs, &erased, file));
    jobs.extend(peer(LRC, lrc, &erased, file));
    jobs.extend(peer(MBR, mbr, &erased, file));
    jobs.retain(|job| job.multiply_adds > 0);
    let times = best_of(jobs.len(), BUDGET, |at| turn(&mut jobs[at].work));

    println!("\n{:20}{:>22}{:>18}", "", "10⁹ multiply-adds/s", "of the first");
    let speed = |at: usize| jobs[at].multiply_adds as f64 / times[at] / 1e9;
    for (at, job) in jobs.iter().enumerate() {
        let share = speed(at) / speed(0);
        println!("{:20}{:>22.1}{share:>18.2}", job.name, speed(at));
    }
}

/// Reed–Solomon at its fastest: it computes the parity, and does not copy the data into packets.
fn parity_alone(n: usize, k: usize, file: &[u8]) -> Job<'_> {
    let code = mds_outer::Code::new(n, k).unwrap();
    let data: Vec<_> = file.chunks(file.len() / k).collect();
    let mut parity = vec![vec![0; file.len() / k]; n - k];
    Job {
        name: "rs parity alone".into(),
        multiply_adds: (n - k) * file.len(),
        work: Box::new(move || code.encode(&data, &mut parity).unwrap()),
    }
}

fn peer<'a>(name: &str, counts: [usize; 4], erased: &[usize], file: &'a [u8]) -> [Job<'a>; 4] {
    let scheme = Peer::new(name);
    let code = scheme.code.clone();
    let width = file.len() / code.pieces();
    let mut packets = vec![vec![0; code.sub_packets() * width]; code.n()];
    code.encode(file, &mut packets).unwrap();
    let copies = |list: &[usize]| Vec::from_iter(list.iter().map(|&at| packets[at].clone()));

    let have = code.basis((0..code.n()).filter(|packet| !erased.contains(packet))).unwrap();
    let (decoder, given, mut data) = (code.decoder(&have).unwrap(), copies(&have), file.to_vec());

    let helpers = scheme.helpers().to_vec();
    let (stores, mut restored) = (copies(&helpers), packets[LOST].clone());
    let mut messages = vec![vec![0; code.sent() * width]; helpers.len()];
    let help_all = move |scheme: &Peer, messages: &mut [Vec<u8>]| {
        for ((&helper, store), message) in helpers.iter().zip(&stores).zip(messages) {
            scheme.help(helper, store, message);
        }
    };
    help_all(&scheme, &mut messages);
    let (received, replacement) = (messages.clone(), Peer::new(name));

    let family = if name == REED_SOLOMON { "rs" } else { name.split(':').next().unwrap() };
    let [encode, decode, help, regenerate] = counts;
    let job = |verb, count, work| Job {
        name: format!("{family} {verb}"),
        multiply_adds: count * width,
        work,
    };
    [
        job("encode", encode, Box::new(move || code.encode(file, &mut packets).unwrap())),
        job("decode", decode, Box::new(move || decoder.decode(&given, &mut data).unwrap())),
        job("help", help * received.len(), Box::new(move || help_all(&scheme, &mut messages))),
        job(
            "regenerate",
            regenerate,
            Box::new(move || replacement.regenerate(&received, &mut restored)),
        ),
    ]
}
