//! Todd–Coxeter coset enumeration, in the form of Haselgrove, Leech and Trotter.
//!
//! The group has two generators: `a` is its own inverse, and `B` is the inverse of `b`.

use std::collections::VecDeque;

const LETTERS: &str = "abB";
const INVERSE: [usize; 3] = [0, 2, 1];

/// Where each letter takes each coset.
pub(super) type Action = Vec<[usize; 3]>;

/// A word as the columns of an [`Action`].
pub(super) fn word(letters: &str) -> Vec<usize> {
    letters.chars().map(|letter| LETTERS.find(letter).expect("words are in a, b and B")).collect()
}

/// How the group with these relators acts on the cosets of a subgroup of finite index. The
/// subgroup is coset 0, and the others are numbered breadth first.
pub(super) fn enumerate(relators: &[Vec<usize>], subgroup: &[Vec<usize>]) -> Action {
    let mut table = Table { images: vec![[None; 3]], equal_to: vec![0] };
    subgroup.iter().for_each(|generator| table.trace(0, generator));
    let mut coset = 0;
    while coset < table.images.len() {
        for relator in relators {
            if table.equal_to[coset] == coset {
                table.trace(coset, relator);
            }
        }
        coset += 1;
    }
    table.renumbered()
}

struct Table {
    images: Vec<[Option<usize>; 3]>,
    /// A coset that turns out to be an earlier one points to it, and the others to themselves.
    equal_to: Vec<usize>,
}

impl Table {
    fn join(&mut self, from: usize, letter: usize, to: usize) {
        self.images[from][letter] = Some(to);
        self.images[to][INVERSE[letter]] = Some(from);
    }

    /// Makes `word` lead from `coset` back to it. It is followed from both ends, and new cosets
    /// fill the gap between them.
    fn trace(&mut self, coset: usize, mut word: &[usize]) {
        let (mut front, mut back) = (coset, coset);
        loop {
            while let [letter, rest @ ..] = word
                && let Some(next) = self.images[front][*letter]
            {
                (front, word) = (next, rest);
            }
            while let [rest @ .., letter] = word
                && let Some(next) = self.images[back][INVERSE[*letter]]
            {
                (back, word) = (next, rest);
            }
            match *word {
                [] => return self.identify(front, back),
                [letter] => return self.join(front, letter, back),
                [letter, ..] => {
                    let new = self.images.len();
                    self.images.push([None; 3]);
                    self.equal_to.push(new);
                    self.join(front, letter, new);
                }
            }
        }
    }

    /// Two cosets are one, and so then are their images.
    fn identify(&mut self, a: usize, b: usize) {
        let mut dead = VecDeque::new();
        self.merge(a, b, &mut dead);
        while let Some(coset) = dead.pop_front() {
            for (letter, inverse) in INVERSE.into_iter().enumerate() {
                let Some(image) = self.images[coset][letter] else { continue };
                self.images[image][inverse] = None;
                let (from, to) = (self.find(coset), self.find(image));
                match (self.images[from][letter], self.images[to][inverse]) {
                    (Some(other), _) => self.merge(to, other, &mut dead),
                    (None, Some(other)) => self.merge(from, other, &mut dead),
                    (None, None) => self.join(from, letter, to),
                }
            }
        }
    }

    fn merge(&mut self, a: usize, b: usize, dead: &mut VecDeque<usize>) {
        let (a, b) = (self.find(a), self.find(b));
        if a != b {
            self.equal_to[a.max(b)] = a.min(b);
            dead.push_back(a.max(b));
        }
    }

    fn find(&mut self, mut coset: usize) -> usize {
        while self.equal_to[coset] != coset {
            self.equal_to[coset] = self.equal_to[self.equal_to[coset]];
            coset = self.equal_to[coset];
        }
        coset
    }

    fn renumbered(&self) -> Action {
        let mut numbers = vec![None; self.images.len()];
        numbers[0] = Some(0);
        let (mut order, mut action) = (vec![0], Action::new());
        while let Some(&coset) = order.get(action.len()) {
            action.push(self.images[coset].map(|image| {
                let image = image.expect("each letter is in a relator, so the table is full");
                *numbers[image].get_or_insert_with(|| {
                    order.push(image);
                    order.len() - 1
                })
            }));
        }
        action
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_rotation_groups_of_the_solids_have_their_orders() {
        for (faces_at_a_vertex, order) in [(3, 12), (4, 24), (5, 60)] {
            let relators = [word("bbb"), word(&"ab".repeat(faces_at_a_vertex))];
            assert_eq!(enumerate(&relators, &[]).len(), order);
            assert_eq!(enumerate(&relators, &[word("b")]).len(), order / 3);
            assert_eq!(enumerate(&relators, &[word("a"), word("ab")]).len(), 1);
        }
    }
}
