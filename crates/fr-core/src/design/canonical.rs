//! Canonical forms: two placements have the same form exactly when they are isomorphic.
//!
//! The method is individualization and refinement (McKay, "Practical graph isomorphism", 1981).
//! Each way to single out nodes until all have different colours gives a numbering of the nodes,
//! and the form is the least of the renumbered placements. Colours are hashes, but equal forms
//! prove an isomorphism all the same, since a form is the placement itself.

use super::subsets::{self, MOST_NODES, Mask, ones};
use crate::{Budget, Placement};

/// The holders of each packet, renumbered and sorted.
pub(super) type Form = Box<[Mask]>;

/// A colour for each node, which does not depend on how nodes and packets are numbered.
type Colours = [u64; MOST_NODES];

/// For each node, the one that it goes to.
type Numbering = [u8; MOST_NODES];

/// The form of `n` nodes with these holders for each packet. `None` if the budget ran out.
pub(super) fn form(n: usize, packets: &[Mask], budget: &mut Budget<'_>) -> Option<Form> {
    let (graph, mut colours) = (Hypergraph { n, packets }, [0; MOST_NODES]);
    graph.refine(&mut colours, budget);
    let mut tree = Tree { graph, path: Vec::new(), leaves: Vec::new(), found: Vec::new() };
    tree.descend(colours, budget)?;
    tree.leaves.pop().map(|leaf| leaf.form)
}

/// The form of a placement with at most [`MOST_NODES`] nodes, or else of its dual.
pub(super) fn of(placement: &Placement, budget: &mut Budget<'_>) -> Option<Form> {
    let holders = |packet| placement.holders(packet).iter().map(|node| 1 << node.index()).sum();
    let stored = |node| placement.stored(node).iter().map(|packet| 1 << packet.index()).sum();
    if placement.n() <= MOST_NODES {
        form(placement.n(), &placement.packets().map(holders).collect::<Vec<_>>(), budget)
    } else {
        form(placement.theta(), &placement.nodes().map(stored).collect::<Vec<_>>(), budget)
    }
}

#[derive(Clone, Copy)]
struct Hypergraph<'a> {
    n: usize,
    packets: &'a [Mask],
}

impl Hypergraph<'_> {
    /// Recolours each node by the colours that it shares packets with, while that splits a cell.
    fn refine(self, colours: &mut Colours, budget: &mut Budget<'_>) {
        let mut cells = self.cells(colours).count();
        while cells < self.n {
            let mut around = [0_u64; MOST_NODES];
            for &holders in self.packets {
                let sum =
                    ones(holders).fold(0_u64, |sum, node| sum.wrapping_add(mix(colours[node])));
                let colour = mix(sum);
                ones(holders).for_each(|node| around[node] = around[node].wrapping_add(colour));
            }
            for (colour, around) in colours[..self.n].iter_mut().zip(around) {
                *colour = mix(colour.rotate_left(17) ^ around);
            }
            budget.spend((10 * self.n + 8 * self.packets.len()) as u64);
            let before = std::mem::replace(&mut cells, self.cells(colours).count());
            if cells <= before {
                return;
            }
        }
    }

    /// The sets of nodes of one colour.
    fn cells(self, colours: &Colours) -> impl Iterator<Item = Mask> {
        let mut left = subsets::first(self.n);
        std::iter::from_fn(move || {
            let first = ones(left).next()?;
            let alike = |node: usize| Mask::from(colours[node] == colours[first]) << node;
            let cell: Mask = (first..self.n).map(alike).sum();
            left &= !cell;
            Some(cell)
        })
    }
}

/// The tree of the ways to single out nodes.
struct Tree<'a> {
    graph: Hypergraph<'a>,
    /// The nodes singled out on the way to here.
    path: Vec<usize>,
    /// The first leaf, and then the one with the least form if that is another.
    leaves: Vec<Leaf>,
    /// The automorphisms that have turned up.
    found: Vec<Numbering>,
}

struct Leaf {
    form: Form,
    path: Vec<usize>,
    numbering: Numbering,
}

impl Tree<'_> {
    /// Visits the subtree, and returns the depth at which the search goes on.
    fn descend(&mut self, colours: Colours, budget: &mut Budget<'_>) -> Option<usize> {
        budget.spend(100 + 20 * self.graph.packets.len() as u64).then_some(())?;
        let depth = self.path.len();
        let open = self.graph.cells(&colours).filter(|cell| !cell.is_power_of_two());
        let by_size = |cell: &Mask| (cell.count_ones(), colours[cell.trailing_zeros() as usize]);
        let Some(cell) = open.max_by_key(by_size) else { return Some(self.leaf(&colours)) };
        let mut done: Mask = 0;
        for node in ones(cell) {
            if done >> node & 1 == 1 {
                continue;
            }
            let mut refined = colours;
            refined[node] = mix(refined[node]);
            self.graph.refine(&mut refined, budget);
            self.path.push(node);
            let resume = self.descend(refined, budget)?;
            self.path.pop();
            if resume < depth {
                return Some(resume);
            }
            done = self.orbits_of(done | 1 << node);
        }
        Some(depth)
    }

    /// Where the known automorphisms that fix the path can take these nodes.
    fn orbits_of(&self, mut nodes: Mask) -> Mask {
        let fixes = |to: &&Numbering| self.path.iter().all(|&node| usize::from(to[node]) == node);
        loop {
            let before = nodes;
            self.found.iter().filter(fixes).for_each(|to| nodes |= renumbered(nodes, to));
            if nodes == before {
                return nodes;
            }
        }
    }

    fn leaf(&mut self, colours: &Colours) -> usize {
        let n = self.graph.n;
        let mut order: Numbering = std::array::from_fn(|node| node as u8);
        order[..n].sort_unstable_by_key(|&node| colours[usize::from(node)]);
        let mut numbering = [0; MOST_NODES];
        (0..).zip(order).for_each(|(rank, node)| numbering[usize::from(node)] = rank);
        let mut form: Form =
            self.graph.packets.iter().map(|&holders| renumbered(holders, &numbering)).collect();
        form.sort_unstable();

        if let Some(earlier) = self.leaves.iter().find(|leaf| leaf.form == form) {
            let to: Numbering = earlier.numbering.map(|rank| order[usize::from(rank)]);
            self.found.push(to);
            // If the automorphism takes the earlier path to this one, then the rest of the subtree
            // in which they part is an image of one that is finished.
            let steps = earlier.path.iter().zip(&self.path);
            let mut mapped = steps.take_while(|&(&old, &new)| usize::from(to[old]) == new);
            return mapped.position(|(old, new)| old != new).unwrap_or(self.path.len());
        }
        if self.leaves.last().is_none_or(|least| form < least.form) {
            self.leaves.truncate(1);
            self.leaves.push(Leaf { form, path: self.path.clone(), numbering });
        }
        self.path.len()
    }
}

fn renumbered(nodes: Mask, numbering: &Numbering) -> Mask {
    ones(nodes).map(|node| 1 << numbering[node]).sum()
}

fn mix(value: u64) -> u64 {
    let spread = value.wrapping_add(1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    (spread ^ spread >> 29).wrapping_mul(0xbf58_476d_1ce4_e5b9).rotate_left(32)
}
