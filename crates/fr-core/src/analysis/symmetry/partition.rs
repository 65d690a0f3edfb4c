//! Colour refinement of the incidence graph.

use std::collections::VecDeque;

use crate::Budget;
use crate::analysis::incidence::View;

/// The vertices in order, cut into cells. A cell is known by the position where it starts.
///
/// Cells are split and ordered without a look at the vertices' numbers, so an automorphism takes
/// the partition reached by one series of choices to the one reached by their images.
#[derive(Clone)]
pub(super) struct Partition {
    order: Vec<u32>,
    position: Vec<u32>,
    /// For each vertex, its cell.
    cell: Vec<u32>,
    /// For each cell, the position past its last vertex.
    end: Vec<u32>,
}

/// One split: where the new cell starts, and how many neighbours its vertices had in the splitter.
pub(super) type Split = (u32, u32);

impl Partition {
    /// The nodes and the packets, refined.
    pub(super) fn new(view: View<'_>, budget: &mut Budget<'_>) -> Self {
        let (n, all) = (view.n() as u32, (view.n() + view.theta()) as u32);
        let mut partition = Self {
            order: (0..all).collect(),
            position: (0..all).collect(),
            cell: (0..all).map(|vertex| if vertex < n { 0 } else { n }).collect(),
            end: (0..all).map(|start| if start < n { n } else { all }).collect(),
        };
        partition.refine(view, [0, n].into(), budget, |_| true);
        partition
    }

    pub(super) fn order(&self) -> &[u32] {
        &self.order
    }

    pub(super) fn vertices(&self, cell: u32) -> &[u32] {
        &self.order[cell as usize..self.end[cell as usize] as usize]
    }

    /// The cell to choose from next: the largest with nodes that differ. Small cells would be
    /// quicker to go through, but in a projective plane they split next to nothing.
    pub(super) fn target(&self, view: View<'_>) -> Option<u32> {
        let next = |&cell: &u32| Some(self.end[cell as usize]).filter(|&end| end < view.n() as u32);
        let differs = |&cell: &u32| {
            let row = |node: u32| view.stored.row(node as usize);
            self.vertices(cell).windows(2).any(|pair| row(pair[0]) != row(pair[1]))
        };
        std::iter::successors(Some(0), next).filter(differs).max_by_key(|&c| self.vertices(c).len())
    }

    /// A copy with `vertex` in a cell of its own, refined. `None` if `observe` rejects a split.
    pub(super) fn individualize(
        &self,
        view: View<'_>,
        vertex: u32,
        budget: &mut Budget<'_>,
        observe: impl FnMut(Split) -> bool,
    ) -> Option<Self> {
        let mut refined = self.clone();
        let cell = self.cell[vertex as usize];
        let last = self.end[cell as usize] - 1;
        refined.move_to(vertex, last);
        refined.cell[vertex as usize] = last;
        refined.end[cell as usize] = last;
        refined.end[last as usize] = last + 1;
        refined.refine(view, [last].into(), budget, observe).then_some(refined)
    }

    fn move_to(&mut self, vertex: u32, to: u32) {
        let (from, displaced) = (self.position[vertex as usize], self.order[to as usize]);
        self.order.swap(from as usize, to as usize);
        self.position.swap(vertex as usize, displaced as usize);
    }

    /// Splits cells until the vertices of each have equally many neighbours in every other.
    fn refine(
        &mut self,
        view: View<'_>,
        mut splitters: VecDeque<u32>,
        budget: &mut Budget<'_>,
        mut observe: impl FnMut(Split) -> bool,
    ) -> bool {
        let mut is_waiting = vec![false; self.order.len()];
        splitters.iter().for_each(|&cell| is_waiting[cell as usize] = true);
        let mut hits = vec![0_u32; self.order.len()];
        let mut touched: Vec<(u32, u32, u32)> = Vec::new();
        let mut pieces = Vec::new();
        let mut steps = 200 + 2 * self.order.len();
        while let Some(splitter) = splitters.pop_front() {
            is_waiting[splitter as usize] = false;
            touched.clear();
            for next in self.vertices(splitter).iter().flat_map(|&v| view.neighbours(v as usize)) {
                if hits[next] == 0 {
                    touched.push((self.cell[next], 0, next as u32));
                }
                hits[next] += 1;
                steps += 2;
            }
            for (_, count, vertex) in &mut touched {
                *count = std::mem::take(&mut hits[*vertex as usize]);
            }
            touched.retain(|&(cell, ..)| self.vertices(cell).len() > 1);
            touched.sort_unstable();
            if !budget.spend((std::mem::take(&mut steps) + 20 + 25 * touched.len()) as u64) {
                return false;
            }
            for members in touched.chunk_by(|a, b| a.0 == b.0) {
                let cell = members[0].0;
                if !self.split(members, &mut pieces, &mut observe) {
                    return false;
                }
                // Hopcroft's rule: the largest piece tells nothing that the others do not.
                let size = |&piece: &u32| self.vertices(piece).len();
                let largest = pieces.iter().copied().max_by_key(size);
                let spared = if is_waiting[cell as usize] { Some(cell) } else { largest };
                for &piece in pieces.iter().filter(|&&piece| Some(piece) != spared) {
                    is_waiting[piece as usize] = true;
                    splitters.push_back(piece);
                }
            }
        }
        true
    }

    /// Cuts one cell by the sorted (cell, hits, vertex) of its touched members, which go last.
    fn split(
        &mut self,
        members: &[(u32, u32, u32)],
        pieces: &mut Vec<u32>,
        observe: &mut impl FnMut(Split) -> bool,
    ) -> bool {
        let cell = members[0].0;
        let mut next = self.end[cell as usize] - members.len() as u32;
        pieces.clear();
        pieces.extend((next > cell).then_some(cell));
        self.end[cell as usize] = next;
        members.chunk_by(|a, b| a.1 == b.1).all(|alike| {
            let piece = next;
            for &(.., vertex) in alike {
                self.move_to(vertex, next);
                self.cell[vertex as usize] = piece;
                next += 1;
            }
            self.end[piece as usize] = next;
            pieces.push(piece);
            observe((piece, alike[0].1))
        })
    }
}
