//! The `fewest` policy: each replacement gets a smallest set of helpers. Where it has several such
//! sets, those of all the replacements are chosen together, so that the load is even.

use std::collections::BTreeMap;

use itertools::Itertools;

use super::balance::{Balance, Helper};
use super::set_cover;
use crate::Budget;

/// The most helper sets weighed for one replacement at a time.
const MAX_HELPER_SETS: usize = 256;
/// The work spent on improving the first choice of helper sets.
const IMPROVING_STEPS: u64 = 2_000_000;

/// The helpers that repair one node: for each of its requests, those of them that can serve it.
type HelperSet = Vec<Vec<Helper>>;

/// Narrows each request's sources to its replacement's helper set. The requests of one replacement
/// are adjacent, and `replacement_sizes` counts them.
pub(super) fn restrict(
    sources: &mut [Vec<Helper>],
    replacement_sizes: impl Iterator<Item = usize>,
    loads: &[usize],
) {
    let mut settled = Vec::new();
    let mut open = Vec::new();
    let mut rest = sources;
    let mut seen_by = vec![usize::MAX; loads.len()];
    for (replacement, size) in replacement_sizes.enumerate() {
        let (requests, later) = rest.split_at_mut(size);
        rest = later;
        // Where no helper has two of the packets, every choice needs one helper per packet.
        let mut helpers = requests.iter().flatten();
        if helpers
            .any(|&helper| std::mem::replace(&mut seen_by[helper], replacement) == replacement)
        {
            open.push(requests);
        } else {
            settled.push(&*requests);
        }
    }
    if open.is_empty() {
        return;
    }
    let options = open.iter().map(|requests| Options::new(requests, loads)).collect_vec();
    let helper_sets = choose_helper_sets(&options, settled.concat(), loads);
    for (requests, helper_set) in open.into_iter().zip(helper_sets) {
        requests.clone_from_slice(&helper_set);
    }
}

/// The smallest helper sets of one replacement.
struct Options {
    requests: usize,
    /// The distinct sets of requests that a helper can serve, and the helpers with each.
    offers: Vec<Vec<usize>>,
    offered_by: Vec<Vec<Helper>>,
    covers: Vec<Vec<usize>>,
    /// What the best helper set adds to the sum of squares when no other replacement competes.
    least_cost: usize,
}

impl Options {
    fn new(sources: &[Vec<Helper>], loads: &[usize]) -> Self {
        let mut served = vec![Vec::new(); loads.len()];
        for (request, helpers) in sources.iter().enumerate() {
            helpers.iter().for_each(|&helper| served[helper].push(request));
        }
        let mut alike: BTreeMap<Vec<usize>, Vec<Helper>> = BTreeMap::new();
        for (helper, offer) in served.into_iter().enumerate().filter(|(_, offer)| !offer.is_empty())
        {
            alike.entry(offer).or_default().push(helper);
        }
        let (offers, offered_by): (Vec<_>, Vec<_>) = alike.into_iter().unzip();
        let covers = set_cover::smallest(&offers, sources.len());
        let mut options =
            Self { requests: sources.len(), offers, offered_by, covers, least_cost: 0 };
        options.least_cost = options
            .helper_sets(loads)
            .iter()
            .map(|helper_set| Balance::of(helper_set, loads).cost)
            .min()
            .unwrap_or(0);
        options
    }

    /// The helper sets, those of lightly loaded helpers first where there are too many to list.
    fn helper_sets(&self, loads: &[usize]) -> Vec<HelperSet> {
        let per_cover = MAX_HELPER_SETS.div_ceil(self.covers.len());
        let helper_sets_of = |cover: &Vec<usize>| {
            let choices = cover.iter().map(|&offer| self.choices(offer, loads));
            choices
                .multi_cartesian_product()
                .take(per_cover)
                .map(|members| self.helper_set(cover, &members))
                .collect_vec()
        };
        self.covers.iter().flat_map(helper_sets_of).collect()
    }

    /// The ways to pick the helper for an offer. An offer of one packet keeps all its helpers,
    /// since [`Balance`] will pick the best of them.
    fn choices(&self, offer: usize, loads: &[usize]) -> Vec<&[Helper]> {
        let helpers = &self.offered_by[offer];
        if self.offers[offer].len() == 1 {
            return vec![helpers];
        }
        helpers.chunks(1).sorted_by_key(|helper| loads[helper[0]]).collect()
    }

    fn helper_set(&self, cover: &[usize], members: &[&[Helper]]) -> HelperSet {
        let mut helper_set = vec![Vec::new(); self.requests];
        for (&offer, helpers) in cover.iter().zip(members) {
            self.offers[offer]
                .iter()
                .for_each(|&request| helper_set[request].extend_from_slice(helpers));
        }
        helper_set
    }
}

/// One helper set per replacement: greedily, then by branch and bound while the work allows.
fn choose_helper_sets(
    options: &[Options],
    settled: Vec<Vec<Helper>>,
    loads: &[usize],
) -> Vec<HelperSet> {
    let mut running_loads = Balance::of(&settled, loads).loads;
    let mut best = Vec::new();
    for replacement in options {
        let weighed = replacement
            .helper_sets(&running_loads)
            .into_iter()
            .map(|helper_set| (Balance::of(&helper_set, &running_loads), helper_set));
        let (balance, helper_set) =
            weighed.min_by_key(|(balance, _)| balance.cost).expect("a cover has a helper set");
        running_loads = balance.loads;
        best.push(helper_set);
    }
    let best_cost = Balance::of(&[settled.clone(), best.concat()].concat(), loads).cost;
    let budget = Budget::steps(IMPROVING_STEPS);
    let mut search = Search { loads, sources: settled, taken: Vec::new(), best, best_cost, budget };
    search.extend(options);
    search.best
}

struct Search<'a> {
    loads: &'a [usize],
    sources: Vec<Vec<Helper>>,
    taken: Vec<HelperSet>,
    best: Vec<HelperSet>,
    best_cost: usize,
    budget: Budget<'static>,
}

impl Search<'_> {
    fn extend(&mut self, undecided: &[Options]) {
        if !self.budget.spend((8 * self.sources.len() + self.loads.len() + undecided.len()) as u64)
        {
            return;
        }
        let balance = Balance::of(&self.sources, self.loads);
        // (a + b)² is at least a² + b², so a replacement never costs less than it would alone.
        let bound =
            balance.cost + undecided.iter().map(|options| options.least_cost).sum::<usize>();
        if bound >= self.best_cost {
            return;
        }
        let Some((next, later)) = undecided.split_first() else {
            (self.best, self.best_cost) = (self.taken.clone(), balance.cost);
            return;
        };
        for helper_set in next.helper_sets(&balance.loads) {
            let decided = self.sources.len();
            self.sources.extend_from_slice(&helper_set);
            self.taken.push(helper_set);
            self.extend(later);
            self.taken.pop();
            self.sources.truncate(decided);
        }
    }
}
