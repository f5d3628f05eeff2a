//! Linear algebra with balls. A matrix is the list of its columns.

use super::Ball;
use crate::control::checkpoint;

pub type Columns = Vec<Vec<Ball>>;

pub fn identity(size: usize) -> Columns {
    (0..size)
        .map(|column| {
            (0..size)
                .map(|row| Ball::integer(u8::from(row == column)))
                .collect()
        })
        .collect()
}

/// The square matrix times the vector.
pub fn apply(matrix: &[Vec<Ball>], vector: &[Ball]) -> Vec<Ball> {
    checkpoint();
    (0..vector.len())
        .map(|row| {
            matrix
                .iter()
                .zip(vector)
                .map(|(column, entry)| &column[row] * entry)
                .sum()
        })
        .collect()
}

/// The X with matrix*X = right, by Gauss–Jordan elimination. `None` if the matrix may be singular.
pub fn solve(matrix: Columns, right: Columns) -> Option<Columns> {
    let size = matrix.len();
    // Pivots are compared within their rows, whose scales may be far apart.
    let mut scales: Vec<i64> = (0..size)
        .map(|row| {
            matrix
                .iter()
                .map(|column| column[row].upper().exponent())
                .max()
                .unwrap_or(0)
        })
        .collect();
    let mut columns = [matrix, right].concat();
    for step in 0..size {
        let candidates = (step..size).filter(|&row| !columns[step][row].may_be_zero());
        let best =
            candidates.max_by_key(|&row| columns[step][row].lower().exponent() - scales[row])?;
        scales.swap(step, best);
        columns
            .iter_mut()
            .for_each(|column| column.swap(step, best));
        let pivots = columns[step].clone();
        for column in &mut columns[step + 1..] {
            checkpoint();
            let factor = column[step].divide(&pivots[step])?;
            column
                .iter_mut()
                .zip(&pivots)
                .for_each(|(entry, pivot)| *entry = &*entry - &(&factor * pivot));
            column[step] = factor;
        }
    }
    Some(columns.split_off(size))
}
