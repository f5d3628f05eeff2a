//! Rational functions over Q, from their values at points modulo primes (Peraro 2016).
//!
//! ```text
//! let entries = Evaluation::new(matrix.iter().flatten(), count);
//! let determinant = rebuild(&entries.variables(), count, rival, &|batch| {
//!     let (entries, batch) = (entries.over(batch), batch.clone());
//!     Box::new(move |point| vec![determinant(&batch, rows_of(entries(point)))])
//! });
//! ```
//!
//! 1. A random line shows the degree of each numerator, and each denominator on that line.
//! 2. The factors of the denominators are rebuilt one by one, each as a smaller problem of this
//!    kind. The line tells which of them divide which denominator.
//! 3. What is left are polynomials. Their values on a grid give their coefficients, and the grid
//!    grows only where they have terms.
//! 4. A function is accepted when it has the right value at a random point modulo fresh primes.

mod coefficients;
mod denominators;
mod graded;
mod grid;
mod limit;
mod line;
mod numerators;
mod sampling;
#[cfg(test)]
mod tests;

use denominators::Denominators;
pub use graded::{Grading, Homogeneity, rebuild_graded};
pub use limit::{Pole, Subspace, limits};
use line::Line;
use rustc_hash::FxHashMap;
pub use sampling::{BlackBox, Sampler};

use super::{Batch, Residue, Residues, Unlucky};
use crate::control::{Rival, catch, parallel_map, report_points, settings, stage};
use crate::field::Scalar;

/// Unlucky rounds are rare. So many in a row mean that the values are not those of functions.
const MOST_UNLUCKY_ROUNDS: usize = 12;

/// The functions whose values the black box gives. They may depend on some `variables` out of
/// `count` field variables; the others are zero in every point. `None` if the black box keeps
/// failing.
pub fn rebuild(
    variables: &[usize],
    count: usize,
    rival: &Rival,
    black_box: &BlackBox,
) -> Option<Vec<Scalar>> {
    struct Done;
    impl Drop for Done {
        fn drop(&mut self) {
            report_points(None);
        }
    }
    let _guards = (stage("interpolation"), Done);

    Problem {
        variables,
        count,
        rival,
        black_box,
    }
    .solve()
}

#[derive(Clone, Copy)]
struct Problem<'a, 'b> {
    variables: &'a [usize],
    count: usize,
    rival: &'a Rival<'a>,
    black_box: &'a BlackBox<'b>,
}

/// The rounds of a run, as batches.
fn batches() -> impl Iterator<Item = Batch> {
    Residues::rounds(settings().seed).map(Batch)
}

/// Runs `work` in the next round that is not unlucky.
fn in_lucky_round<T>(
    rounds: &mut impl Iterator<Item = Batch>,
    mut work: impl FnMut(&Batch) -> T,
) -> Option<T> {
    let mut rounds = rounds.take(MOST_UNLUCKY_ROUNDS);
    rounds.find_map(|batch| catch::<_, Unlucky>(|| work(&batch)).ok())
}

/// As [`in_lucky_round`], from the first round of the run.
pub fn in_some_round<T>(work: impl FnMut(&Batch) -> T) -> Option<T> {
    in_lucky_round(&mut batches(), work)
}

impl Problem<'_, '_> {
    fn solve(self) -> Option<Vec<Scalar>> {
        let mut places = Vec::new();
        let mut entries = Vec::new();
        let denominators = in_some_round(|batch| {
            let sampler = (self.black_box)(batch);
            let line = Line::random(&batch.0, self.variables, self.count);
            let samples = line.samples(&sampler, self.rival);

            (places, entries) = distinct(&samples.rows);
            let restrictions = samples.restrictions(&entries);
            Denominators::find(self, &sampler, &line, &entries, restrictions)
        })??;

        let numerators = numerators::find(self, &denominators.cleared(&entries))?;
        let functions = denominators.divide(numerators);
        let function = |place: Option<usize>| match place {
            Some(place) => functions[place].clone(),
            None => Scalar::default(),
        };
        Some(places.into_iter().map(function).collect())
    }
}

/// For each entry that is not zero its place among the distinct ones, and one entry for each place.
fn distinct(rows: &[Vec<Residue>]) -> (Vec<Option<usize>>, Vec<usize>) {
    let mut known = FxHashMap::default();
    let mut entries = Vec::new();
    let mut places = Vec::new();
    for (entry, (&first, &last)) in rows[0].iter().zip(&rows[rows.len() - 1]).enumerate() {
        let values = [first, last];
        places.push((values != [Residue::default(); 2]).then(|| {
            *known.entry(values).or_insert_with(|| {
                entries.push(entry);
                entries.len() - 1
            })
        }));
    }
    (places, entries)
}

/// Maps on all threads, in few tasks.
fn map_in_chunks<T: Sync, U: Send>(items: &[T], function: impl Fn(&T) -> U + Sync) -> Vec<U> {
    let length = items.len().div_ceil(64).max(4);
    let chunks = parallel_map(items.chunks(length).collect(), |chunk: &[T]| {
        chunk.iter().map(&function).collect::<Vec<U>>()
    });
    chunks.into_iter().flatten().collect()
}
