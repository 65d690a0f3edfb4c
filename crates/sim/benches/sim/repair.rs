//! One large repair, timed transfer by transfer, as the code grows.

use sim::result::Report;

use crate::{peer, scenario, timed};

/// A peer whose time grows with the square of the transfers would take minutes past this size.
const LARGEST_FOR_THE_PEER: usize = 80;

pub(crate) fn half_of_a_complete_graph() {
    for n in [40, 80, 200] {
        let text = format!(
            "code = {{ placement = 'complete:n={n}', k = {half} }}
             data = {{ size = '1 KiB', represents = '1 PB' }}
             step = [{{ fail = {failed:?} }}, {{ repair = 'all' }}]",
            half = n / 2,
            failed = Vec::from_iter(1..=n / 2),
        );
        let (result, seconds) = timed(|| scenario(&text).run().unwrap());
        let Report::Repair(report) = &result.steps[1].report else {
            unreachable!("it is a repair")
        };
        let transfers = report.downloaded;
        let each = 1e6 * seconds / transfers as f64;
        print!("  complete:n={n}: {transfers} transfers in {seconds:.3} s, {each:.2} µs each");
        match (n <= LARGEST_FOR_THE_PEER).then(|| peer::run("run", &text)).flatten() {
            Some((_, its)) => println!("; the peer takes {:.1} times as long", its / seconds),
            None => println!(),
        }
    }
}
