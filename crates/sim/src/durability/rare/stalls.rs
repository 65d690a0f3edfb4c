//! How many samples it takes to meet the outages that stall a repair.
//!
//! Outages are injected only where they wipe a node. One that only stalls a repair is left to
//! chance, yet if it lasts far longer than the repair, it can matter however rare it is.

use std::f64::consts::LN_10;

use itertools::Itertools;

use super::diagnostics::FEWEST_EFFECTIVE_SAMPLES;
use crate::durability::study::Study;
use crate::model::{Distribution, GroupId, Outage};

/// Stalls that carry less than this share of the risk need not be met.
const NEGLIGIBLE: f64 = 0.02;

/// Some number of outages of some length, open together.
struct Stall {
    /// How often a sample meets it.
    chance: f64,
    /// What it adds to the risk, as a part of the risk without outages.
    gain: f64,
}

/// The samples that an estimate needs, where a lone repair takes `repair` seconds.
pub(super) fn samples_needed(study: &Study<'_>, repair: f64) -> f64 {
    let model = &*study.model;
    let members = model.layout.members(GroupId::from_index(0));
    let racks = members.iter().map(|it| model.topology.rack_of[it.index()]);
    let in_one_rack = racks.counts().into_values().max().unwrap_or(1) as i32;
    let mut needed = 0.0_f64;
    for (outage, nodes) in [(model.faults.outage, 1), (model.faults.rack_outage, in_one_rack)] {
        let stalls = outage.map_or_else(Vec::new, |outage| stalls(study, repair, outage, nodes));
        let whole = 1.0 + stalls.iter().map(|stall| stall.gain).sum::<f64>();
        for Stall { chance, gain } in stalls {
            let share = gain / whole;
            if share > NEGLIGIBLE {
                needed = needed.max(FEWEST_EFFECTIVE_SAMPLES * share / chance);
            }
        }
    }
    needed
}

/// The stalls by outages that each take so many `nodes` of a group out of reach.
fn stalls(study: &Study<'_>, repair: f64, outage: Outage, nodes: i32) -> Vec<Stall> {
    let later_failures = study.model.code.fewest_fatal() as i32 - 1;
    let longest = study.wiping_timeout().unwrap_or(study.horizon).seconds();
    let stall = |((part, length), outages): ((f64, f64), i32)| {
        let length = length.min(longest);
        let open = outage.per_second() * part * length;
        // Each node that is away has the length of the outage to fail in, and not a repair's.
        let stretch = (length / repair).powi(later_failures.min(outages * nodes));
        let chance = (f64::from(later_failures) * open).powi(outages);
        Stall { chance, gain: open.powi(outages) * stretch }
    };
    lengths(outage.lasts).cartesian_product(1..=later_failures).map(stall).collect()
}

/// Parts of the outages, each with a length in seconds. A heavy tail puts the risk in a few very
/// long ones, so beside the mean these are the longest tenth, the longest hundredth, and so on.
fn lengths(lasts: Distribution) -> impl Iterator<Item = (f64, f64)> {
    let tail = lasts.random().into_iter().cartesian_product(1..=12).map(|(weibull, power)| {
        let hazard = f64::from(power) * LN_10;
        (libm::exp(-hazard), weibull.age_at(hazard))
    });
    tail.chain([(1.0, lasts.mean_seconds())])
}
