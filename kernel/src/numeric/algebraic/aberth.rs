//! Complex roots, by the iteration of Ehrlich and Aberth from the starting points of Bini (1996).

use std::f64::consts::TAU;

use num_bigint::BigInt;
use num_complex::Complex64;

use super::root::{Isolation, balls, dense};
use crate::control::checkpoint;
use crate::numeric::{Ball, Magnitude};
use crate::poly::Polynomial;

/// Points on the circles whose radii the Newton polygon gives. The constant term must not be zero.
fn starting_points(coefficients: &[BigInt]) -> Vec<Ball> {
    let height = |coefficient| Magnitude::above(coefficient).log2();
    let heights: Vec<f64> = coefficients.iter().map(height).collect();

    let mut points = Vec::new();
    while points.len() + 1 < heights.len() {
        let corner = points.len();
        let slope = |next: usize| (heights[next] - heights[corner]) / (next - corner) as f64;
        let next = (corner + 1..heights.len())
            .max_by(|&a, &b| slope(a).total_cmp(&slope(b)))
            .unwrap_or(corner + 1);
        let log_radius = -slope(next);

        for index in corner..next {
            let angle = TAU * index as f64 / (next - corner) as f64 + 0.7 + corner as f64;
            let unscaled = Complex64::from_polar(log_radius.fract().exp2(), angle);
            points.push(Ball::float(unscaled).shifted(log_radius.trunc() as i64));
        }
    }
    points
}

/// Discs for the roots above the real axis of an irreducible polynomial with no root in Q(i).
pub(super) fn isolate_above(polynomial: &Polynomial) -> Vec<Isolation> {
    let values = balls(polynomial);
    let slopes = balls(&polynomial.derivative(0));
    let degree = Magnitude::count(slopes.len());

    let mut points = starting_points(&dense(polynomial));
    let mut precision = 64;
    loop {
        // For each point that can get no better at this precision, the radius of a disc that holds
        // a root.
        let mut radii: Vec<Option<Option<Magnitude>>> = vec![None; points.len()];
        for _ in 0..precision + 40 {
            for index in 0..points.len() {
                if radii[index].is_some() {
                    continue;
                }

                let point = points[index].clone().with_precision(precision + 32);
                let (value, slope) = (point.plug_into(&values), point.plug_into(&slopes));
                let radius = (!slope.may_be_zero()).then(|| degree * value.upper() / slope.lower());

                let is_progress = |step: &Ball| {
                    value.has_bits(4) && step.upper().shifted(precision as i64) > point.upper()
                };
                match correction(&points, index, &value, &slope) {
                    Some(step) if is_progress(&step) => points[index] = (&point - &step).center(),
                    _ => radii[index] = Some(radius),
                }
            }
        }

        let radii: Option<Vec<Magnitude>> = radii.into_iter().map(Option::flatten).collect();
        if let Some(discs) = radii.and_then(|radii| separate(&points, &radii)) {
            return discs;
        }
        precision *= 2;
    }
}

/// 1/(p'/p - Σ 1/(z - w)), over the other points w.
fn correction(points: &[Ball], index: usize, value: &Ball, slope: &Ball) -> Option<Ball> {
    checkpoint();
    let repulsion_from = |other: usize| {
        let difference = &points[index] - &points[other];
        if difference.is_zero() {
            return None;
        }
        let scale = difference.upper().exponent();
        let inverse = difference.shifted(-scale).to_float().inv();
        Some(Ball::float(inverse).shifted(-scale).with_precision(64))
    };
    let others = (0..points.len()).filter(|&other| other != index);
    let repulsion = others.filter_map(repulsion_from).sum::<Ball>().center();

    let denominator = slope - &(value * &repulsion);
    Some(value.divide(&denominator)?.center())
}

/// If the discs stay apart when they grow by 8 times the degree, each holds exactly one root, and
/// Newton's iteration converges from its center. A disc that meets the axis holds the conjugate of
/// its root too, so that root is real.
fn separate(points: &[Ball], radii: &[Magnitude]) -> Option<Vec<Isolation>> {
    let growth = Magnitude::count(8 * points.len());
    let wide: Vec<Magnitude> = radii.iter().map(|&radius| radius * growth).collect();
    let is_apart = |a: usize| {
        checkpoint();
        (0..a).all(|b| (&points[a] - &points[b]).lower() > wide[a] + wide[b])
    };
    if !(0..points.len()).all(is_apart) {
        return None;
    }

    let is_above = |&a: &usize| points[a].im.is_positive() && points[a].im.lower() > radii[a];
    let disc = |a: usize| Isolation::Disc(points[a].clone(), wide[a]);
    Some((0..points.len()).filter(is_above).map(disc).collect())
}
