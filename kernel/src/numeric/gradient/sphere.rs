//! The Fisher–Bingham integral, with a proven bound.
//!
//! The Laplace transform of the integral over the sphere of radius r, in r^2, is a Gaussian
//! integral. So in d variables the integral is the area of the sphere times Σ c_k/(d/2)_k, where
//! Σ c_k*u^k is C(u) = det(1 - u*x)^(-1/2) * exp(u*y'(1 - u*x)^-1*y/4). With C/(1 - u*x) and
//! C*y/(1 - u*x)^2, that function solves a system of order one, which gives the recurrence.

use crate::control::{checkpoint, exceed_limit};
use crate::numeric::ball::linear::{self, Columns};
use crate::numeric::{Ball, Magnitude};

const MAX_NORM: usize = 10_000;

fn area_of_sphere(dimension: usize, precision: u64) -> Ball {
    let circle = Ball::pi(precision).shifted(1);
    let first = if dimension % 2 == 1 {
        Ball::integer(2)
    } else {
        circle.clone()
    };
    let lower_dimensions = (1..dimension.saturating_sub(1)).rev().step_by(2);
    lower_dimensions.fold(first, |area, lower| (&area * &circle).over(lower))
}

/// The integral of exp(t'*x*t + y*t) over the unit sphere, for a symmetric matrix x with as many
/// rows as y has entries.
pub fn fisher_bingham(x: &[Vec<Ball>], y: &[Ball], precision: u64) -> Ball {
    let dimension = y.len();
    let total = |row: &[Ball]| row.iter().map(Ball::upper).sum::<Magnitude>();
    let row_sums = x.iter().map(|row| total(row));
    let norm = row_sums.fold(total(y).max(Magnitude::ONE), Magnitude::max);
    if norm > Magnitude::count(MAX_NORM) {
        exceed_limit(format!(
            "the parameters of a Fisher–Bingham integral pass the limit of {MAX_NORM} in size"
        ));
    }

    // On the circle |u| = 1/(2*norm), C is below 2^(d/2)*exp(norm/4). Cauchy's estimate then bounds
    // each term.
    let mut bound = Magnitude::power_of_two((dimension as f64 + norm.to_f64() / 2.0) as i64 + 1);
    // The current coefficients of the three series, each over (d/2)_k.
    let mut matrix: Columns = linear::identity(dimension);
    let mut vector = y.to_vec();
    let mut sum = Ball::one().with_precision(precision);
    for k in 1usize.. {
        checkpoint();
        let twice_rising = dimension + 2 * (k - 1);
        bound = bound * norm.shifted(2) / Magnitude::count(twice_rising);
        if bound.exponent() < -(precision as i64) && norm.shifted(2) < Magnitude::count(k) {
            break;
        }

        let lower = |entry: Ball| {
            let doubled = entry.with_precision(precision).shifted(1);
            doubled.over(twice_rising)
        };
        let carried = |column: &[Ball]| linear::apply(x, column).into_iter().map(lower);
        for column in &mut matrix {
            *column = carried(column).collect();
        }

        let trace: Ball = (0..dimension).map(|i| matrix[i][i].clone()).sum();
        let pairing = lower(y.iter().zip(&vector).map(|(a, b)| a * b).sum());
        let term = (&trace.shifted(-1) + &pairing.shifted(-2)).over(k);

        for (i, column) in matrix.iter_mut().enumerate() {
            column[i] = &column[i] + &term;
        }
        let parts = carried(&vector).zip(linear::apply(&matrix, y));
        vector = parts.map(|(a, b)| &a + &b).collect();
        sum = &sum + &term;
    }

    let is_real = x.iter().flatten().chain(y).all(Ball::is_real);
    &sum.widened(bound.shifted(1), is_real) * &area_of_sphere(dimension, precision)
}
