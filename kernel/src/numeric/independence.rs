//! Linear independence of expressions, proved by their values.

use super::Ball;
use super::constant::enclose;
use crate::arith::Rational;
use crate::control::checkpoint;
use crate::holonomic::expression::{Expression, have_one_branch};

/// Whether the rows are independent over the functions that are free of `variables`; `false` means
/// that there is no proof. One cluster of points would do. Asking it of several leaves open what
/// holds on one side of a branch point.
pub fn are_independent(rows: &[Vec<Expression>], variables: &[usize]) -> bool {
    if !have_one_branch(rows.iter().flatten()) {
        return false;
    }

    let random = &mut fastrand::Rng::with_seed(0);
    let mut is_proven = false;
    for (numerator, denominator) in [(1, 101), (1, 3), (11, 7)] {
        let scale = Rational::new(numerator, denominator);
        let Some(matrix) = values_on_cluster(rows, variables, &scale, random) else {
            continue;
        };
        if !has_full_rank(matrix) {
            return false;
        }
        is_proven = true;
    }
    is_proven
}

/// Each row at as many points as there are rows. The points are of about the size `scale`, and
/// differ only a little, and only in `variables`.
fn values_on_cluster(
    rows: &[Vec<Expression>],
    variables: &[usize],
    scale: &Rational,
    random: &mut fastrand::Rng,
) -> Option<Vec<Vec<Ball>>> {
    let counts = rows.iter().flatten().map(Expression::variable_count);
    let count = counts.max().unwrap_or(0);
    let precision = 128 + 32 * rows.len() as u64;
    let centre: Vec<i64> = (0..count).map(|_| random.i64(1 << 20..1 << 21)).collect();

    let mut matrix = vec![Vec::new(); rows.len()];
    for _ in rows {
        let coordinate = |v: usize| {
            let mut numerator = centre[v];
            if variables.contains(&v) {
                numerator += random.i64(0..1 << 12);
            }
            Ball::rational(&(scale * &Rational::new(numerator, 1 << 20)), precision)
        };
        let point: Vec<Ball> = (0..count).map(coordinate).collect();

        for (values, row) in matrix.iter_mut().zip(rows) {
            for entry in row {
                values.push(enclose(entry, &point, precision).ok()??);
            }
        }
    }
    Some(matrix)
}

fn has_full_rank(mut rows: Vec<Vec<Ball>>) -> bool {
    while let Some(pivot) = rows.pop() {
        let Some(column) = pivot.iter().position(|entry| !entry.may_be_zero()) else {
            return false;
        };
        for row in &mut rows {
            checkpoint();
            let Some(factor) = row[column].divide(&pivot[column]) else {
                return false;
            };
            for (entry, other) in row.iter_mut().zip(&pivot) {
                *entry = &*entry - &(&factor * other);
            }
        }
    }
    true
}
