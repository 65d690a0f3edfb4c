//! `mds-outer` beside other Reed–Solomon codecs, on one thread. See docs/kernels.md.
//!
//! ```sh
//! cargo bench -p mds-outer --features isa-l --bench peers
//! cargo bench -p mds-outer --bench peers -- encode 57,35 --gap=1
//! ```

mod codecs;
#[cfg(feature = "isa-l")]
mod isal;
mod options;
mod stripe;
mod timing;

use std::{error::Error, process::ExitCode};

use mds_outer::Backend;

use crate::codecs::{CODECS, Codec};
use crate::options::{Options, Size};
use crate::stripe::{Operation, Shape, Stripe};
use crate::timing::best_of;

/// Pairs of θ and M. (20, 10) is one of the few that `tape-reed-solomon` encodes by a fast Fourier
/// transform, with fewer multiplications than a matrix has.
const SHAPES: [(usize, usize); 10] = [
    (7, 6),
    (10, 9),
    (9, 7),
    (14, 10),
    (16, 11),
    (20, 10),
    (26, 18),
    (57, 35),
    (155, 65),
    (256, 200),
];
const OPERATIONS: [(&str, Operation); 2] =
    [("encode", Operation::Encode), ("decode", Operation::Decode)];

/// Two, because ISA-L is called in two ways.
const CHECKED_TURNS: usize = 2;

/// One shape, as each of [`CODECS`] holds it.
type Contest = (Shape, Vec<Box<dyn Codec>>);

fn main() -> ExitCode {
    run().map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::from(2)
        },
        |()| ExitCode::SUCCESS,
    )
}

fn run() -> Result<(), Box<dyn Error>> {
    let options = Options::from_arguments()?;
    println!("back end {}; in brackets, how many times as fast we are", Backend::preferred()?);
    let contests = SHAPES.map(|(theta, m)| Shape { theta, m }).map(|shape| -> Contest {
        (shape, CODECS.iter().map(|(_, codec)| codec(shape)).collect())
    });

    compare_set_up(&contests, &options);
    options.sizes.iter().for_each(|&size| compare_speeds(&contests, size, &options));
    Ok(())
}

fn compare_set_up(contests: &[Contest], options: &Options) {
    let rows = contests.iter().map(|(shape, codecs)| (format!("set-up {shape}"), codecs));
    for (row, (name, codecs)) in rows.filter(|(name, _)| options.selects(name)).enumerate() {
        if row == 0 {
            print_heading("µs for a new pattern");
        }
        let times = best_of(codecs.len(), options.budget, |at| codecs[at].set_up());
        print_row(&name, &times, |seconds| seconds * 1e6);
    }
}

fn compare_speeds(contests: &[Contest], size: Size, options: &Options) {
    let mut rows = Vec::new();
    for contest @ (shape, _) in contests {
        for (verb, operation) in OPERATIONS {
            let name = format!("{verb} {shape} {}", size.name());
            if !options.selects(&name) {
                continue;
            }
            if rows.is_empty() {
                print_heading("GB/s of data");
            }
            let packet_bytes = size.packet_bytes(shape.theta);
            let times = measure(contest, operation, packet_bytes, options);
            print_row(&name, &times, |seconds| (shape.m * packet_bytes) as f64 / seconds / 1e9);
            rows.push(times);
        }
    }
    for (at, (name, _)) in CODECS.iter().enumerate().skip(1) {
        let ratios = || rows.iter().map(|times| times[at] / times[0]);
        if let Some(worst) = ratios().reduce(f64::min) {
            let mean = (ratios().map(f64::ln).sum::<f64>() / rows.len() as f64).exp();
            println!("against {name}: geometric mean {mean:.2}, worst {worst:.2}");
        }
    }
}

/// Each codec's seconds for one call.
///
/// # Panics
///
/// If a codec does not restore the stripe.
fn measure(
    (shape, codecs): &Contest,
    operation: Operation,
    packet_bytes: usize,
    options: &Options,
) -> Vec<f64> {
    let mut stripe = Stripe::new(*shape, packet_bytes, options.gap_bytes);
    let packets = &mut stripe.packets();
    let expected: Vec<_> = shape.split(operation, packets).1.iter().map(|it| it.to_vec()).collect();
    let mut turns = vec![0; codecs.len()];
    best_of(codecs.len(), options.budget, |at| {
        turns[at] += 1;
        if turns[at] > CHECKED_TURNS {
            return codecs[at].run(operation, packets);
        }
        shape.split(operation, packets).1.iter_mut().for_each(|output| output.fill(0));
        let seconds = codecs[at].run(operation, packets);
        assert!(*shape.split(operation, packets).1 == *expected, "{} differs", CODECS[at].0);
        seconds
    })
}

fn print_heading(unit: &str) {
    let names: String = CODECS.iter().map(|(name, _)| format!("{name:>22}")).collect();
    println!("\n{unit:<26}{names}");
}

fn print_row(name: &str, times: &[f64], figure: impl Fn(f64) -> f64) {
    print!("{name:<26}{:>22.2}", figure(times[0]));
    for &seconds in &times[1..] {
        print!("{:>22}", format!("{:.2} ({:.2})", figure(seconds), seconds / times[0]));
    }
    println!();
}
