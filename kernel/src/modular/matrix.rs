//! Matrices of exact scalars, as lists of rows.

use std::time::Duration;

use super::{Batch, Evaluation, Sampler, Unlucky, Values, in_some_round, rebuild};
use crate::control::{Rival, race, throw};
use crate::field::linear::first_dependent;
use crate::field::{Exact, Scalar, dense};

pub type Matrix = Vec<Vec<Scalar>>;

const HEAD_START: Duration = Duration::from_millis(10);

/// Of a square matrix.
pub fn determinant(rows: Matrix) -> Scalar {
    let exact = || dense::determinant(&Exact, rows.clone());
    race(HEAD_START, exact, |rival| {
        let formula = |batch: &Batch, rows| vec![dense::determinant(batch, rows)];
        Entries::of(&rows).rebuild(rival, &formula)?.pop()
    })
}

/// Of a square matrix, or else the place of its first row that depends on those before it.
pub fn inverse(rows: &Matrix) -> Result<Matrix, usize> {
    let exact =
        || dense::inverse(&Exact, rows).ok_or_else(|| first_dependent(&Exact, rows).unwrap_or(0));
    race(HEAD_START, exact, |rival| {
        let entries = Entries::of(rows);
        let dependent = in_some_round(|batch| {
            let values = entries.evaluation.over(batch)(&batch.random_point(entries.count));
            first_dependent(batch, &entries.rows(values))
        })?;
        if let Some(place) = dependent {
            return Some(Err(place));
        }

        let formula = |batch: &Batch, rows| match dense::inverse(batch, &rows) {
            Some(inverse) => inverse.concat(),
            None => throw(Unlucky),
        };
        Some(Ok(entries.rows(entries.rebuild(rival, &formula)?)))
    })
}

/// The right one has a row, as many as the left one has columns.
pub fn product(left: &Matrix, right: &Matrix) -> Matrix {
    race(
        HEAD_START,
        || dense::multiply(&Exact, left, right),
        |rival| {
            let formula = |batch: &Batch, mut rows: dense::Matrix<Batch>| {
                let right = rows.split_off(left.len());
                dense::multiply(batch, &rows, &right).concat()
            };
            let entries = Entries::of(&[&left[..], right].concat()).rebuild(rival, &formula)?;
            Some(cut(entries, &vec![right[0].len(); left.len()]))
        },
    )
}

/// The number of field variables of the ring of some scalars; 0 if all are numbers.
pub(crate) fn variable_count<'a>(scalars: impl IntoIterator<Item = &'a Scalar>) -> usize {
    let count = |scalar: &Scalar| match scalar {
        Scalar::Function(function) => Some(function.variable_count()),
        Scalar::Number(_) => None,
    };
    scalars.into_iter().find_map(count).unwrap_or(0)
}

/// Into rows of these lengths.
pub(crate) fn cut<T>(entries: Vec<T>, lengths: &[usize]) -> Vec<Vec<T>> {
    let mut entries = entries.into_iter();
    lengths
        .iter()
        .map(|&length| entries.by_ref().take(length).collect())
        .collect()
}

type Formula<'a> = dyn Fn(&Batch, dense::Matrix<Batch>) -> Vec<Values> + Sync + 'a;

/// Some rows, ready for evaluation.
struct Entries {
    evaluation: Evaluation,
    lengths: Vec<usize>,
    count: usize,
}

impl Entries {
    fn of(rows: &Matrix) -> Self {
        let count = variable_count(rows.iter().flatten());
        Entries {
            evaluation: Evaluation::new(rows.iter().flatten(), count),
            lengths: rows.iter().map(Vec::len).collect(),
            count,
        }
    }

    fn rows<T>(&self, entries: Vec<T>) -> Vec<Vec<T>> {
        cut(entries, &self.lengths)
    }

    fn rebuild(&self, rival: &Rival, formula: &Formula) -> Option<Vec<Scalar>> {
        let black_box = |batch: &Batch| -> Sampler {
            let entries = self.evaluation.over(batch);
            let batch = batch.clone();
            Box::new(move |point| formula(&batch, self.rows(entries(point))))
        };
        rebuild(&self.evaluation.variables(), self.count, rival, &black_box)
    }
}
