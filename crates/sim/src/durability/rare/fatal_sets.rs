//! The minimal fatal sets of a group's sources: all of them where they are few, and otherwise a
//! weighted sample.
//!
//! Sets grow by one source at a time. Each has a *closeness*, which is the expected number of its
//! erased packets if every other copy were lost with a fixed probability. A set is reached only from
//! the subsets that keep the most closeness, so a fatal set's ancestors stand out at every size.
//! When a size has more sets than are kept, each order of rarity in closeness keeps an equal number,
//! and they stand in for the rest. That is stochastic enumeration (Rubinstein), and is unbiased.

use foldhash::HashMap;
use itertools::Itertools;
use rand::RngCore;
use smallvec::SmallVec;

use super::sources::{Scope, Source, SourceId};
use crate::durability::meter::{Abandoned, Meter};
use crate::model::Code;
use crate::random::{self, Stream};

/// Larger sets are left out once all of them together could add no more than this part.
const NEGLIGIBLE: f64 = 1e-4;

/// Each copy that a packet has left divides its closeness by 2 to this power.
const BITS_PER_COPY: u32 = 2;

pub(super) type Members = SmallVec<[u32; 12]>;

#[derive(Clone, Debug)]
pub(super) struct Set {
    pub(super) members: Members,
    /// How many sets it stands for.
    pub(super) count: f64,
    /// The product of its members' odds.
    odds: f64,
    closeness: u64,
    /// Equal sets have equal digests, in whatever order they grew.
    digest: u64,
}

/// A set that is one source larger than one of the last size.
struct Child {
    parent: usize,
    source: SourceId,
    count: f64,
    closeness: u64,
    is_fatal: bool,
}

/// The copies that each packet has left, as sources are struck and restored.
pub(super) struct CopiesLeft<'a> {
    code: &'a Code,
    left: Vec<u32>,
    erased: usize,
}

impl<'a> CopiesLeft<'a> {
    pub(super) fn none(code: &'a Code) -> Self {
        let placement = code.placement();
        Self {
            code,
            left: placement.packets().map(|it| placement.holders(it).len() as u32).collect(),
            erased: 0,
        }
    }

    /// Strikes a source that overlaps none that is down, and returns the closeness that it adds.
    fn strike(&mut self, source: &Source) -> u64 {
        let mut gain = 0;
        for packet in &source.packets {
            let left = &mut self.left[packet.index()];
            gain += closeness(*left - 1) - closeness(*left);
            *left -= 1;
            self.erased += usize::from(*left == 0);
        }
        gain
    }

    /// Undoes a strike, and returns the closeness that goes.
    fn restore(&mut self, source: &Source) -> u64 {
        let mut loss = 0;
        for packet in &source.packets {
            let left = &mut self.left[packet.index()];
            self.erased -= usize::from(*left == 0);
            loss += closeness(*left) - closeness(*left + 1);
            *left += 1;
        }
        loss
    }

    fn is_fatal(&self) -> bool {
        !self.code.rebuilds(self.left.len() - self.erased, |packet| self.left[packet.index()] > 0)
    }

    /// The closeness that one source of those down accounts for, and whether the rest are fatal.
    fn without(&mut self, source: &Source) -> (u64, bool) {
        let found = (self.restore(source), self.is_fatal());
        self.strike(source);
        found
    }
}

/// A whole number, so that ties are exact.
fn closeness(copies_left: u32) -> u64 {
    (1_u64 << 36).checked_shr(BITS_PER_COPY * copies_left).unwrap_or(0)
}

/// The minimal fatal sets of the sources with any odds, keeping at most `width` sets of each size.
pub(super) fn find(
    code: &Code,
    sources: &[Source],
    width: usize,
    stream: &mut Stream,
    meter: &mut Meter<'_>,
) -> Result<Vec<Set>, Abandoned> {
    let digests = sources.iter().map(|_| stream.next_u64()).collect_vec();
    let growth = libm::expm1(sources.iter().map(|source| source.odds).sum());
    let mass = |sets: &[Set]| sets.iter().map(|set| set.count * set.odds).sum::<f64>();
    let mut level =
        vec![Set { members: Members::new(), count: 1.0, odds: 1.0, closeness: 0, digest: 0 }];
    let (mut damage, mut fatal) = (CopiesLeft::none(code), Vec::new());
    while mass(&level) * growth > NEGLIGIBLE * mass(&fatal) {
        let (mut children, mut places) = (Vec::<Child>::new(), HashMap::default());
        for (index, parent) in level.iter().enumerate() {
            let work = grow(&mut damage, sources, index, parent, |child| {
                let place =
                    *places.entry(parent.digest ^ digests[child.source]).or_insert(children.len());
                match children.get_mut(place) {
                    Some(known) => known.count += child.count,
                    None => children.push(child),
                }
            });
            meter.spend(work)?;
        }
        meter.spend(100 * children.len() as u64)?;
        let odds = |child: &Child| level[child.parent].odds * sources[child.source].odds;
        let grown = |child: &Child| {
            let Set { members, digest, .. } = &level[child.parent];
            let members = members.iter().copied().chain([child.source as u32]).collect();
            let digest = digest ^ digests[child.source];
            Set {
                members,
                count: child.count,
                odds: odds(child),
                closeness: child.closeness,
                digest,
            }
        };
        let (mut ended, mut open): (Vec<_>, Vec<_>) =
            children.into_iter().partition(|it| it.is_fatal);
        thin(&mut ended, 4 * width, odds, stream);
        thin(&mut open, width, odds, stream);
        fatal.extend(ended.iter().map(grown));
        level = open.iter().map(grown).collect();
    }
    Ok(fatal)
}

/// Passes on each child of the parent, but for those that are fatal and not minimal.
fn grow(
    damage: &mut CopiesLeft<'_>,
    sources: &[Source],
    index: usize,
    parent: &Set,
    mut found: impl FnMut(Child),
) -> u64 {
    let members = || parent.members.iter().map(|&member| &sources[member as usize]);
    members().for_each(|member| _ = damage.strike(member));
    let shares =
        members().map(|it| (damage.without(it).0, it)).sorted_by_key(|it| it.0).collect_vec();
    let mut struck = vec![None; damage.code.placement().n()];
    members().for_each(|it| it.nodes.iter().for_each(|node| struck[node.index()] = Some(it.scope)));

    let mut work = 0;
    for (id, source) in sources.iter().enumerate().filter(|(_, source)| source.odds > 0.0) {
        // Of two sources that overlap, one holds the other, so no minimal set has both.
        let overlaps = source.nodes.iter().any(|node| match (struck[node.index()], source.scope) {
            (Some(Scope::Copy), Scope::Copy) => parent.members.contains(&(id as u32)),
            (other, _) => other.is_some(),
        });
        if overlaps {
            continue;
        }
        let gain = damage.strike(source);
        // A member's share can only have grown, so only those that had a small one can undercut.
        let (mut ties, mut is_child) = (1.0, true);
        for &(_, member) in shares.iter().take_while(|(share, _)| *share <= gain) {
            let share = damage.restore(member);
            damage.strike(member);
            work += 2 * member.packets.len();
            (ties, is_child) = (ties + f64::from(share == gain), share >= gain);
            if !is_child {
                break;
            }
        }
        let is_fatal = is_child && damage.is_fatal();
        if is_child && !(is_fatal && members().any(|member| damage.without(member).1)) {
            let (count, closeness) = (parent.count / ties, parent.closeness + gain);
            found(Child { parent: index, source: id, count, closeness, is_fatal });
        }
        damage.restore(source);
        work += 4 + 2 * source.packets.len();
    }
    members().for_each(|member| _ = damage.restore(member));
    3 * work as u64
}

/// Keeps about `width` children, each with a count that makes up for its chance to be dropped.
fn thin(
    children: &mut Vec<Child>,
    width: usize,
    odds: impl Fn(&Child) -> f64,
    stream: &mut Stream,
) {
    if children.len() <= width {
        return;
    }
    // A child's claim is its share of the mass that is at least as close.
    children.sort_by_key(|child| std::cmp::Reverse(child.closeness));
    let (mut claims, mut closer) = (Vec::with_capacity(children.len()), f64::MIN_POSITIVE);
    for equals in children.chunk_by(|a, b| a.closeness == b.closeness) {
        closer += equals.iter().map(|child| child.count * odds(child)).sum::<f64>();
        claims.extend(equals.iter().map(|child| child.count * odds(child) / closer));
    }
    // Claims above the bar are kept for certain, which leaves more places for the rest.
    let mut bar = claims.iter().sum::<f64>() / width as f64;
    for _ in 0..4 {
        let (certain, rest): (usize, f64) =
            claims.iter().fold((0, 0.0), |(certain, rest), &claim| {
                if claim >= bar { (certain + 1, rest) } else { (certain, rest + claim) }
            });
        bar = bar.min(rest / width.saturating_sub(certain).max(1) as f64);
    }
    let (mut claims, mut ahead) = (claims.into_iter(), random::uniform(stream));
    children.retain_mut(|child| {
        let chance =
            claims.next().filter(|&claim| claim > 0.0).map_or(0.0, |claim| (claim / bar).min(1.0));
        ahead -= chance;
        child.count /= chance;
        let is_kept = ahead < 0.0;
        ahead += f64::from(is_kept);
        is_kept
    });
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use super::*;

    fn nodes_of(code: &Code, odds: f64) -> Vec<Source> {
        let source = |node| {
            let packets = code.placement().stored(node).to_vec();
            Source {
                scope: Scope::Node,
                nodes: [node][..].into(),
                packets,
                threats: SmallVec::new(),
                odds,
            }
        };
        code.placement().nodes().map(source).collect()
    }

    /// The mean number of minimal fatal sets of each size, over some searches.
    fn counts(code: &Code, odds: f64, width: usize, searches: u64) -> Vec<f64> {
        let mut counts = vec![0.0; code.placement().n() + 1];
        for seed in 0..searches {
            let (stream, meter) =
                (&mut random::stream(seed, "test", 0), &mut Meter::new(u64::MAX, None, &()));
            for set in find(code, &nodes_of(code, odds), width, stream, meter).unwrap() {
                counts[set.members.len()] += set.count / searches as f64;
            }
        }
        counts
    }

    fn code(name: &str, m: usize) -> Code {
        Code::outer(Arc::new(fr_core::families::build(name).unwrap()), m)
    }

    #[test]
    fn the_sets_are_those_that_brute_force_finds() {
        for seed in 1..=12 {
            let code =
                code(&format!("random:n=9,alpha={},rho=3,seed={seed}", 2 + seed % 3), 2 + seed % 4);
            let mut expected = vec![0.0; 10];
            for set in
                code.placement().nodes().powerset().filter(|set| !code.survives_failure_of(set))
            {
                let mut subsets = set.iter().copied().combinations(set.len() - 1);
                expected[set.len()] +=
                    f64::from(subsets.all(|subset| code.survives_failure_of(&subset)));
            }
            let total: f64 = expected.iter().sum();
            let error = |found: Vec<f64>| {
                found.iter().zip(&expected).map(|(a, b)| (a - b).abs()).sum::<f64>() / total
            };
            assert!(error(counts(&code, 1.0, 1000, 1)) < 1e-9, "seed {seed}");
            assert!(error(counts(&code, 1.0, 8, 300)) < 0.12, "seed {seed}, sampled");
        }
    }

    #[test]
    fn the_few_smallest_sets_of_a_large_code_are_met() {
        // Eleven packets of a ring go with one of 100 runs of 12 nodes, among 10¹⁵ sets of that
        // size, or with two runs of 13 nodes in all, in 100 · 10 · 86 / 2 ways.
        let found = counts(&code("ring:n=100,theta=100", 90), 1e-4, 128, 4);
        assert!(
            (found[12] / 100.0 - 1.0).abs() < 0.15 && (found[13] / 43_000.0 - 1.0).abs() < 0.3,
            "{:?}",
            &found[..15]
        );
    }
}
