//! The rules that a partial placement must keep, and the blocks that they leave open.
//!
//! A block is the set of ρ nodes that hold one packet, as a mask. Every rule has one form: for a
//! set T of nodes, the sum over the blocks B of (|B ∩ T| − free)⁺ stays within an allowance.
//!
//! | Rule | T | free | allowance |
//! |---|---|---|---|
//! | A node has α packets | the node | 0 | α |
//! | j nodes repeat few packets | those nodes | 1 | jα − need(j) |
//! | j nodes miss few packets | all the others | ρ − 1 | θ − need(j) |
//!
//! The last two say the same of a whole placement, but each can fail first in a partial one.

use std::array;

use super::subsets::{self, ones};
use crate::Budget;
use crate::analysis::bounds::Shape;

pub(super) const MOST_NODES: usize = 32;
/// The canonical form keeps a bit for each packet in a `u128`.
const MOST_PACKETS: usize = 128;
const MOST_BLOCKS: usize = 1 << 13;
const MOST_RULES: usize = 1 << 16;
/// The most words in the table of forbidden blocks: 16 MB.
const MOST_WORDS: usize = 1 << 21;

/// Rules are looked at in runs of this many, which the compiler makes vector instructions of.
const RUN: usize = 32;
type Run = [u8; RUN];

#[derive(Clone, Copy)]
struct Rule {
    set: u32,
    free: u8,
    allowance: u8,
}

pub(super) struct Rules {
    shape: Shape,
    /// Every block, in the order tried: those that share the most with the first come first.
    blocks: Vec<u32>,
    /// For each node, 1 for the rules whose set it is in.
    member: Vec<Vec<Run>>,
    free: Vec<Run>,
    allowance: Vec<Run>,
    /// For each rule and each slack below ρ, a bit for each block that would cost more.
    forbidden: Vec<u64>,
}

/// What the blocks placed so far leave of each allowance, and the blocks that may still follow.
#[derive(Clone)]
pub(super) struct State {
    slack: Vec<Run>,
    open: Vec<u64>,
}

impl State {
    /// The packets that `node` still lacks. The first n rules are those of the nodes.
    pub(super) fn lacks(&self, node: usize) -> usize {
        usize::from(self.slack[0][node])
    }
}

impl Rules {
    pub(super) fn suits(shape: Shape) -> bool {
        shape.n <= MOST_NODES
            && shape.theta <= MOST_PACKETS
            && subsets::count(shape.n, shape.rho) <= MOST_BLOCKS
    }

    /// Rules for M(j) ≥ `needs[j]`, for j up to a little past `k`. Sizes that have too many sets
    /// are left out, which lets more placements through and keeps a refutation valid.
    pub(super) fn new(shape: Shape, needs: &[usize], k: usize, budget: &mut Budget<'_>) -> Self {
        let blocks = subsets::masks(shape.n, shape.rho);
        let words = blocks.len().div_ceil(64);
        let rules = list(shape, needs, k, MOST_RULES.min(MOST_WORDS / (shape.rho * words)));
        let runs = |value: &dyn Fn(&Rule) -> u8| -> Vec<Run> {
            rules.chunks(RUN).map(|run| array::from_fn(|i| run.get(i).map_or(0, value))).collect()
        };
        let forbidden = forbidden(shape, &rules, &blocks);
        budget.spend((forbidden.len() * (4 + k) + rules.len() * 2 * shape.n) as u64);
        Self {
            shape,
            blocks,
            member: (0..shape.n).map(|node| runs(&|rule| (rule.set >> node & 1) as u8)).collect(),
            free: runs(&|rule| rule.free),
            allowance: runs(&|rule| rule.allowance),
            forbidden,
        }
    }

    pub(super) fn shape(&self) -> Shape {
        self.shape
    }

    /// The state with no block placed.
    pub(super) fn start(&self) -> State {
        let mut open = vec![0; self.blocks.len().div_ceil(64)];
        (0..self.blocks.len()).for_each(|index| open[index / 64] |= 1 << (index % 64));
        for (rule, &slack) in self.allowance.as_flattened().iter().enumerate() {
            self.forbid(rule, slack, &mut open);
        }
        State { slack: self.allowance.clone(), open }
    }

    /// Places an open block, and returns the steps that it took.
    pub(super) fn place(&self, block: u32, before: &State, after: &mut State) -> u64 {
        after.open.copy_from_slice(&before.open);
        let rho = self.shape.rho as u8;
        let mut steps = 50 + (6 + 2 * self.shape.rho) * before.slack.len();
        let members: Vec<&[Run]> = ones(block).map(|node| &self.member[node][..]).collect();
        for (run, (old, new)) in before.slack.iter().zip(&mut after.slack).enumerate() {
            let mut inside = [0_u8; RUN];
            for member in members.iter().map(|member| &member[run]) {
                inside = array::from_fn(|i| inside[i].wrapping_add(member[i]));
            }
            let free = &self.free[run];
            *new = array::from_fn(|i| old[i].wrapping_sub(inside[i].saturating_sub(free[i])));
            let forbids_more: Run = array::from_fn(|i| {
                u8::from((new[i] != old[i]) & (new[i] < rho.wrapping_sub(free[i])))
            });
            for (part, &bytes) in forbids_more.as_chunks::<8>().0.iter().enumerate() {
                for i in ones(u64::from_le_bytes(bytes)).map(|bit| 8 * part + bit / 8) {
                    self.forbid(RUN * run + i, new[i], &mut after.open);
                    steps += 10 + after.open.len();
                }
            }
        }
        steps as u64
    }

    #[inline]
    fn forbid(&self, rule: usize, slack: u8, open: &mut [u64]) {
        if usize::from(slack) < self.shape.rho {
            let table = (rule * self.shape.rho + usize::from(slack)) * open.len();
            open.iter_mut().zip(&self.forbidden[table..]).for_each(|(open, bad)| *open &= !bad);
        }
    }

    /// The node nearest to being full, or `None` if the open blocks cannot fill some node.
    pub(super) fn neediest_node(&self, state: &State, budget: &mut Budget<'_>) -> Option<usize> {
        let Shape { n, rho, .. } = self.shape;
        let mut options = [0_usize; MOST_NODES];
        let mut partners = [0_u32; MOST_NODES];
        for block in self.open(state) {
            for node in ones(block) {
                options[node] += 1;
                partners[node] |= block;
            }
        }
        budget.spend((n * n + 2 * options.iter().sum::<usize>()) as u64);
        let unfilled = (0..n).filter(|&node| state.lacks(node) > 0);
        let has_room = |node: usize| {
            let lacks = state.lacks(node);
            let room = ones(partners[node]).map(|other| state.lacks(other).min(lacks));
            room.sum::<usize>() >= lacks * rho
        };
        let neediest = unfilled.clone().min_by_key(|&node| (state.lacks(node), options[node]));
        neediest.filter(|_| unfilled.into_iter().all(has_room))
    }

    fn open(&self, state: &State) -> impl Iterator<Item = u32> {
        let words = state.open.iter().zip(self.blocks.chunks(64));
        words.flat_map(|(&bits, blocks)| ones(bits).map(|bit| blocks[bit]))
    }

    pub(super) fn open_through(&self, state: &State, node: usize) -> impl Iterator<Item = u32> {
        self.open(state).filter(move |block| block >> node & 1 == 1)
    }

    pub(super) fn is_open(&self, state: &State, block: u32) -> bool {
        let index = self.index(block);
        state.open[index / 64] >> (index % 64) & 1 == 1
    }

    pub(super) fn close(&self, state: &mut State, block: u32) {
        let index = self.index(block);
        state.open[index / 64] &= !(1 << (index % 64));
    }

    /// In lexicographic order, masks read from the lowest bit fall.
    fn index(&self, block: u32) -> usize {
        self.blocks.partition_point(|other| other.reverse_bits() > block.reverse_bits())
    }
}

/// At most `most` rules, the nodes' own first.
fn list(shape: Shape, needs: &[usize], k: usize, most: usize) -> Vec<Rule> {
    let Shape { n, alpha, rho, theta } = shape;
    let repeats = |j: usize| j * alpha - needs[j];
    // A rule on repeats is implied by one as strict for larger sets, and one on misses by one as
    // strict for smaller sets. Misses beyond k + 2 were measured to prune no more.
    let repeating = (2..=k).filter(|&j| j == k || repeats(j) < repeats(j + 1));
    let missing = (k..=(k + 2).min(n - rho)).filter(|&j| j == k || needs[j] > needs[j - 1]);
    let kinds = std::iter::once((1, 0, alpha))
        .chain(repeating.map(|j| (j, 1, repeats(j))))
        .chain(missing.map(|j| (n - j, rho - 1, theta - needs[j])));
    let mut rules = Vec::new();
    for (size, free, allowance) in kinds {
        if let Ok(allowance) = u8::try_from(allowance)
            && subsets::count(n, size) <= most - rules.len()
        {
            let rule = |set| Rule { set, free: free as u8, allowance };
            rules.extend(subsets::masks(n, size).into_iter().map(rule));
        }
    }
    rules
}

fn forbidden(shape: Shape, rules: &[Rule], blocks: &[u32]) -> Vec<u64> {
    let words = blocks.len().div_ceil(64);
    let mut through = vec![[0_u64; MOST_NODES]; words];
    for (index, &block) in blocks.iter().enumerate() {
        ones(block).for_each(|node| through[index / 64][node] |= 1 << (index % 64));
    }
    let mut forbidden = vec![0; rules.len().next_multiple_of(RUN) * shape.rho * words];
    // Entry i has the blocks with more than i nodes in the rule's set.
    let mut above = vec![0; shape.rho];
    for (rule, table) in rules.iter().zip(forbidden.chunks_mut(shape.rho * words)) {
        for (word, through) in through.iter().enumerate() {
            above.fill(0);
            for node in ones(rule.set) {
                let mut carry = u64::MAX;
                for level in &mut above {
                    carry = std::mem::replace(level, *level | carry & through[node]);
                }
            }
            for (slack, &blocks) in above[usize::from(rule.free)..].iter().enumerate() {
                table[slack * words + word] = blocks;
            }
        }
    }
    forbidden
}
