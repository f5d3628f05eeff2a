//! Index sets.

use crate::control::checkpoint;

/// The subsets of 0..count with `size` members, in lexicographic order.
pub fn subsets(count: usize, size: usize) -> impl Iterator<Item = Vec<usize>> {
    let first = (size <= count).then(|| (0..size).collect());
    std::iter::successors(first, move |set: &Vec<usize>| {
        checkpoint();
        let place = (0..size).rfind(|&place| set[place] + size - place < count)?;
        let kept = set[..place].iter().copied();
        let raised = set[place] + 1..;
        Some(kept.chain(raised).take(size).collect())
    })
}
