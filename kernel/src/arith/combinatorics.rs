//! Index sets.

use crate::control::checkpoint;

/// The subsets of 0..count with `size` members, in lexicographic order.
pub fn subsets(count: usize, size: usize) -> impl Iterator<Item = Vec<usize>> {
    std::iter::successors(
        (size <= count).then(|| (0..size).collect()),
        move |set: &Vec<usize>| {
            checkpoint();
            let place = (0..size).rfind(|&place| set[place] + size - place < count)?;
            Some(
                set[..place]
                    .iter()
                    .copied()
                    .chain(set[place] + 1..)
                    .take(size)
                    .collect(),
            )
        },
    )
}
