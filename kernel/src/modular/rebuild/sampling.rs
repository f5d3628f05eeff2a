//! Asks a black box for its values at lists of points.

use crate::control::{catch, checkpoint, parallel_map, throw};
use crate::modular::{Batch, POINTS, Residue, Unlucky, Values};

/// From a value for each field variable to a list of values, always of one length. It throws
/// [`Unlucky`] at a point where it would divide by zero.
pub type Sampler<'a> = Box<dyn Fn(&[Values]) -> Vec<Values> + Send + Sync + 'a>;

/// Makes the sampler of a round.
pub type BlackBox<'a> = dyn Fn(&Batch) -> Sampler<'a> + Sync + 'a;

pub type Point = Vec<Residue>;

/// The values at each point; `None` at an unlucky one.
pub fn sample(sampler: &Sampler, points: &[Point]) -> Vec<Option<Vec<Residue>>> {
    let attempt = |points: &[Point]| -> Option<Vec<Vec<Residue>>> {
        checkpoint();
        let coordinate = |v: usize| Values::gather(points, |point| point[v]);
        let point: Vec<Values> = (0..points[0].len()).map(coordinate).collect();
        let values = catch::<_, Unlucky>(|| sampler(&point)).ok()?;

        let row = |k: usize| values.iter().map(|values| values.0[k]).collect();
        Some((0..points.len()).map(row).collect())
    };

    // One unlucky point spoils its batch, so then each is tried alone.
    let batch = |points: &[Point]| -> Vec<_> {
        match attempt(points) {
            Some(rows) => rows.into_iter().map(Some).collect(),
            None => points
                .chunks(1)
                .map(|point| attempt(point)?.pop())
                .collect(),
        }
    };
    let batches = parallel_map(points.chunks(POINTS).collect(), batch);
    batches.into_iter().flatten().collect()
}

/// All values at each point. One unlucky point is the end of the round.
pub fn values_at(sampler: &Sampler, points: &[Point]) -> Vec<Vec<Residue>> {
    let rows: Option<_> = sample(sampler, points).into_iter().collect();
    rows.unwrap_or_else(|| throw(Unlucky))
}
