//! Linear algebra with balls. A matrix is the list of its columns.

use super::Ball;
use crate::control::checkpoint;

pub type Columns = Vec<Vec<Ball>>;

pub fn identity(size: usize) -> Columns {
    let entry = |row: usize, column: usize| Ball::integer(u8::from(row == column));
    let unit = |column| (0..size).map(|row| entry(row, column)).collect();
    (0..size).map(unit).collect()
}

/// The square matrix times the vector.
pub fn apply(matrix: &[Vec<Ball>], vector: &[Ball]) -> Vec<Ball> {
    checkpoint();
    let image = |row: usize| {
        let terms = matrix.iter().zip(vector);
        terms.map(|(column, entry)| &column[row] * entry).sum()
    };
    (0..vector.len()).map(image).collect()
}

/// The X with matrix*X = right, by Gauss–Jordan elimination. `None` if the matrix may be
/// singular.
pub fn solve(matrix: Columns, right: Columns) -> Option<Columns> {
    let size = matrix.len();
    // Pivots are compared within their rows, whose scales may be far apart.
    let scale = |row: usize| {
        let exponents = matrix.iter().map(|column| column[row].upper().exponent());
        exponents.max().unwrap_or(0)
    };
    let mut scales: Vec<i64> = (0..size).map(scale).collect();

    let mut columns = [matrix, right].concat();
    for step in 0..size {
        let candidates = (step..size).filter(|&row| !columns[step][row].may_be_zero());
        let relative_size = |&row: &usize| columns[step][row].lower().exponent() - scales[row];
        let best = candidates.max_by_key(relative_size)?;
        scales.swap(step, best);
        for column in &mut columns {
            column.swap(step, best);
        }

        let pivots = columns[step].clone();
        for column in &mut columns[step + 1..] {
            checkpoint();
            let factor = column[step].divide(&pivots[step])?;
            for (entry, pivot) in column.iter_mut().zip(&pivots) {
                *entry = &*entry - &(&factor * pivot);
            }
            column[step] = factor;
        }
    }
    Some(columns.split_off(size))
}
