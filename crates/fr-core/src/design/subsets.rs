//! Listing the k-subsets of the nodes, and sets of nodes as bit masks.

/// A set of nodes: bit i stands for the node with index i.
pub(super) type Mask = u32;

/// The most nodes that a [`Mask`] has room for.
pub(super) const MOST_NODES: usize = Mask::BITS as usize;

/// C(n, k), or `usize::MAX` if that is past 2⁴⁰.
pub(super) fn count(n: usize, k: usize) -> usize {
    let Some(rest) = n.checked_sub(k) else { return 0 };
    let grow = |count: u64, i: usize| {
        Some(count * (n - i) as u64 / (i + 1) as u64).filter(|&count| count <= 1 << 40)
    };
    let count = (0..k.min(rest)).try_fold(1, grow);
    count.and_then(|count| usize::try_from(count).ok()).unwrap_or(usize::MAX)
}

/// Visits the k-subsets of 0…n − 1 in lexicographic order.
pub(super) fn for_each(n: usize, k: usize, mut visit: impl FnMut(&[usize])) {
    let mut subset: Vec<usize> = (0..k).collect();
    loop {
        visit(&subset);
        let Some(last) = (0..k).rfind(|&place| subset[place] + k < n + place) else { return };
        let first = subset[last] + 1;
        subset[last..].iter_mut().zip(first..).for_each(|(slot, node)| *slot = node);
    }
}

/// The set of the first `count` nodes.
pub(super) fn first(count: usize) -> Mask {
    ((1_u64 << count) - 1) as Mask
}

/// The k-subsets of n nodes in rising order, by Gosper's hack. k is at least 1.
pub(super) fn masks(n: usize, k: usize) -> impl Iterator<Item = Mask> {
    let next = |&mask: &u64| {
        let carried = mask + (mask & mask.wrapping_neg());
        Some(carried | (mask ^ carried) >> (mask.trailing_zeros() + 2))
    };
    let all = std::iter::successors(Some(u64::from(first(k))), next);
    all.take_while(move |mask| mask >> n == 0).map(|mask| mask as Mask)
}

/// The positions of the ones in `word`, from the lowest.
pub(super) fn ones(word: impl Into<u64>) -> impl Iterator<Item = usize> + Clone {
    let mut word = word.into();
    std::iter::from_fn(move || {
        let lowest = (word != 0).then(|| word.trailing_zeros() as usize);
        word &= word.wrapping_sub(1);
        lowest
    })
}
