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
    let count = rows
        .iter()
        .flatten()
        .map(Expression::variable_count)
        .max()
        .unwrap_or(0);
    let (precision, random) = (
        128 + 32 * rows.len() as u64,
        &mut fastrand::Rng::with_seed(0),
    );
    let mut verdict = |scale: Rational| {
        let centre: Vec<i64> = (0..count).map(|_| random.i64(1 << 20..1 << 21)).collect();
        let mut matrix = vec![Vec::new(); rows.len()];
        for _ in rows {
            let mut coordinate = |v: usize| {
                centre[v]
                    + if variables.contains(&v) {
                        random.i64(0..1 << 12)
                    } else {
                        0
                    }
            };
            let point: Vec<Ball> = (0..count)
                .map(|v| {
                    Ball::rational(
                        &(&scale * &Rational::new(coordinate(v), 1 << 20)),
                        precision,
                    )
                })
                .collect();
            for (values, row) in matrix.iter_mut().zip(rows) {
                values.extend(
                    row.iter()
                        .map(|entry| enclose(entry, &point, precision).ok()?)
                        .collect::<Option<Vec<_>>>()?,
                );
            }
        }
        Some(has_full_rank(matrix))
    };
    have_one_branch(rows.iter().flatten()) && {
        let verdicts: Vec<bool> = [(1, 101), (1, 3), (11, 7)]
            .into_iter()
            .filter_map(|(n, d)| verdict(Rational::new(n, d)))
            .collect();
        !verdicts.is_empty() && verdicts.into_iter().all(|is_proven| is_proven)
    }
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
            row.iter_mut()
                .zip(&pivot)
                .for_each(|(entry, other)| *entry = &*entry - &(&factor * other));
        }
    }
    true
}
