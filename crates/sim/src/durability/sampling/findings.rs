//! From the sums over the batches to an estimate and its interval.

use super::Sampler;
use crate::Error;
use crate::durability::estimate::Findings;
use crate::durability::plain::PlainTotals;
use crate::durability::totals::Losses;
use crate::durability::{Method, interval, rare};

/// An interval over batches needs so many of them.
const FEWEST_BATCHES: u64 = 8;

impl Sampler<'_> {
    /// Samples until the target or a limit is met.
    pub(in crate::durability) fn estimate(mut self, method: Method) -> Result<Findings, Error> {
        let cut_short = self.sample(|sampler| sampler.part_done() >= 1.0)?;
        let (PlainTotals { lifetimes, failures, unfinished, activity, .. }, doubt) =
            (self.plain_totals, self.doubt());
        let blind_spot = rare::blind_spot(self.study).filter(|_| method == Method::Rare);
        let doubt = doubt.or(blind_spot.map(String::from));
        let (losses, interval) = self.losses();
        let is_weighted = self.rare.is_some() && doubt.is_none();
        let mut notices = Vec::from_iter(doubt.map(|doubt| {
            format!("`rare` cannot vouch for an estimate: {doubt}. The figures are those of its {lifetimes} ordinary lifetimes")
        }));
        let has_all_groups = is_weighted || unfinished == 0;
        if !has_all_groups {
            notices.push("some lifetimes took too long to follow past their first loss, so `lost_share` is not known".into());
        }
        // This is the time at risk for each loss. Near certain loss it is the difference of two
        // nearly equal estimates, which only equal weights keep exact.
        let mttdl = (self.study.horizon.seconds() - losses.seconds) / losses.any;
        let has_times = self.study.model.checksums || self.study.model.faults.corruption.is_none();
        Ok(Findings {
            method,
            losses: Losses { groups: if has_all_groups { losses.groups } else { 0.0 }, ..losses },
            activity: activity.weighted(1.0 / lifetimes.max(1) as f64),
            interval: interval.map(|end| end.clamp(0.0, 1.0)),
            mttdl_seconds: (has_times && (!is_weighted || losses.any < 0.5)).then_some(mttdl),
            lifetimes: self.count(),
            failures,
            cut_short,
            notices,
        })
    }

    /// Why `rare` cannot vouch for an estimate yet, if it cannot.
    fn doubt(&self) -> Option<String> {
        let (rare, known_fatal_size) = self.rare.as_ref()?;
        match self.batches.len() as u64 {
            batches @ ..FEWEST_BATCHES => Some(format!(
                "it finished {batches} batches, and an interval needs {FEWEST_BATCHES}"
            )),
            _ => rare.doubt(&self.weighted, *known_fatal_size),
        }
    }

    /// The means over lifetimes, and the interval of the probability of any loss.
    pub(super) fn losses(&self) -> (Losses, [f64; 2]) {
        let PlainTotals { lifetimes, losses, .. } = self.plain_totals;
        if self.rare.is_some() && self.doubt().is_none() {
            return (
                self.weighted.losses.weighted(1.0 / self.weighted.samples as f64),
                interval::over_batches(&self.batches),
            );
        }
        match (lifetimes, self.study.proof_of_safety()) {
            (_, Some(_)) => (losses, [0.0, 0.0]),
            (0, _) => (losses, [0.0, 1.0]),
            _ => (
                losses.weighted(1.0 / lifetimes as f64),
                interval::binomial(losses.any, lifetimes as f64),
            ),
        }
    }
}
