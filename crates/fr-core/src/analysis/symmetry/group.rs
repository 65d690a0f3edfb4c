//! Permutation groups, with only what the search needs: orbits and stabilizers.

use crate::Budget;
use crate::draws::Draws;

/// A random element lies outside any one proper subgroup with probability 1/2 or more, so a few of
/// them most likely generate the whole group.
const RANDOM_GENERATORS: usize = 8;

/// A group of permutations of the nodes, given by generators.
#[derive(Clone, Default)]
pub(crate) struct Group {
    generators: Vec<Vec<u32>>,
}

impl Group {
    pub(super) fn new(generators: impl IntoIterator<Item = Vec<u32>>) -> Self {
        let moves = |images: &Vec<u32>| (0..).zip(images).any(|(node, &image)| node != image);
        let mut generators: Vec<_> = generators.into_iter().filter(moves).collect();
        generators.sort_unstable();
        generators.dedup();
        Self { generators }
    }

    pub(crate) fn is_trivial(&self) -> bool {
        self.generators.is_empty()
    }

    /// Where each generator takes `node`.
    pub(crate) fn images(&self, node: u32) -> impl ExactSizeIterator<Item = u32> {
        self.generators.iter().map(move |images| images[node as usize])
    }

    /// A group of permutations that fix `node`: most likely all of them, and at worst a subgroup.
    pub(crate) fn stabilizer(&self, node: u32, draws: &mut Draws, budget: &mut Budget<'_>) -> Self {
        let n = self.generators.first().map_or(0, Vec::len);
        budget.spend((50 + n * self.generators.len()) as u64);
        if self.images(node).all(|image| image == node) {
            return self.clone();
        }
        let mut element: Vec<u32> = (0..n as u32).collect();
        let mut random = Vec::new();
        for _ in 0..RANDOM_GENERATORS {
            self.multiply_at_random(&mut element, draws, budget);
            random.push(element.clone());
        }
        // `way_back` is a Schreier tree of the orbit of `node`. The random elements keep it
        // shallow, and the generators make sure that it spans the orbit.
        let moves: Vec<&Vec<u32>> = random.iter().chain(&self.generators).collect();
        let inverses: Vec<Vec<u32>> = moves.iter().map(|images| inverse(images)).collect();
        let mut way_back = vec![None; n];
        let mut orbit = vec![node];
        let mut head = 0;
        while let Some(&from) = orbit.get(head) {
            head += 1;
            for (images, inverse) in moves.iter().zip(&inverses) {
                let to = images[from as usize];
                if to != node && way_back[to as usize].is_none() {
                    way_back[to as usize] = Some(inverse);
                    orbit.push(to);
                }
            }
        }
        budget.spend(((n + 2 * orbit.len() + 40) * moves.len()) as u64);
        let fix = |_| {
            self.multiply_at_random(&mut element, draws, budget);
            let mut fixing = element.clone();
            while let Some(back) = way_back[fixing[node as usize] as usize] {
                budget.spend(n as u64).then_some(())?;
                compose(&mut fixing, back);
            }
            Some(fixing)
        };
        Self::new((0..RANDOM_GENERATORS).filter_map(fix))
    }

    /// The orbit of a random node under a random cyclic subgroup. Arcs, ovals and subplanes, which
    /// make the worst sets of nodes and elude local search, are often such orbits.
    pub(crate) fn random_cycle(&self, draws: &mut Draws, budget: &mut Budget<'_>) -> Vec<u32> {
        let n = self.generators.first().map_or(0, Vec::len);
        let mut element: Vec<u32> = (0..n as u32).collect();
        (0..RANDOM_GENERATORS).for_each(|_| self.multiply_at_random(&mut element, draws, budget));
        let first = draws.below(n) as u32;
        let next = |&node: &u32| element.get(node as usize).copied().filter(|&to| to != first);
        let cycle: Vec<u32> = std::iter::successors(Some(first), next).collect();
        let powers: Vec<usize> =
            (1..=cycle.len()).filter(|&d| cycle.len().is_multiple_of(d)).collect();
        cycle.into_iter().step_by(powers[draws.below(powers.len())]).collect()
    }

    /// Multiplies by a random half of the generators.
    fn multiply_at_random(&self, element: &mut [u32], draws: &mut Draws, budget: &mut Budget<'_>) {
        for generator in self.generators.iter().filter(|_| draws.below(2) == 0) {
            budget.spend(10 + element.len() as u64);
            compose(element, generator);
        }
    }
}

fn compose(first: &mut [u32], then: &[u32]) {
    first.iter_mut().for_each(|image| *image = then[*image as usize]);
}

fn inverse(images: &[u32]) -> Vec<u32> {
    let mut inverse = vec![0; images.len()];
    (0..).zip(images).for_each(|(node, &image)| inverse[image as usize] = node);
    inverse
}
