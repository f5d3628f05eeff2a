//! The signs that a polynomial takes, from the open cells of a cylindrical decomposition (McCallum
//! 1993).

use num_traits::Signed;

use crate::arith::Rational;
use crate::numeric::algebraic::real_roots;
use crate::numeric::{GaussianRational, Point};
use crate::poly::Polynomial;

/// A positive multiple of the polynomial with a value for its first variable, in the other
/// variables.
pub fn slice(polynomial: &Polynomial, value: &Rational) -> Polynomial {
    let (degree, numerator, denominator) =
        (polynomial.degree(0), value.numerator(), value.denominator());
    let terms = polynomial.terms().map(|(exponents, coefficient)| {
        (
            exponents[1..].to_vec(),
            coefficient * numerator.pow(exponents[0]) * denominator.pow(degree - exponents[0]),
        )
    });
    Polynomial::from_terms(polynomial.variable_count() - 1, terms)
}

/// A short binary fraction between two different real numbers, more than a fifth of their distance
/// from each.
pub fn between(low: &Point, high: &Point) -> Rational {
    let gap = high.minus(low, 16).lower();
    let middle = (&low.within(gap.shifted(-8)) + &high.within(gap.shifted(-8))).shifted(-1);
    GaussianRational::rounded(&middle, gap.exponent() - 1).re
}

/// Polynomials in the first variable. Between their roots, all slices have the same regions of each
/// sign.
fn projection(polynomial: &Polynomial) -> Vec<Polynomial> {
    let mut polynomials = vec![polynomial.clone()];
    for variable in (1..polynomial.variable_count()).rev() {
        let mut factors: Vec<_> = polynomials
            .iter()
            .flat_map(Polynomial::factor)
            .map(|(factor, _)| factor)
            .collect();
        factors.sort();
        factors.dedup();
        let (moving, still): (Vec<_>, Vec<_>) = factors
            .into_iter()
            .partition(|factor| factor.degree(variable) > 0);
        polynomials = still;
        for (index, factor) in moving.iter().enumerate() {
            // This resultant is the discriminant times the leading coefficient.
            polynomials.push(factor.resultant(&factor.derivative(variable), variable));
            polynomials.extend(
                moving[..index]
                    .iter()
                    .map(|other| factor.resultant(other, variable)),
            );
        }
    }
    polynomials
}

/// A value of the first variable beyond which the slices all look alike, as they do below its
/// negative.
pub fn far_away(polynomial: &Polynomial) -> Rational {
    projection(polynomial)
        .iter()
        .map(Point::beyond_roots)
        .max()
        .unwrap_or(Rational::ONE)
}

/// Ascending values of the first variable, between which the slices look alike.
pub fn cuts(polynomial: &Polynomial) -> Vec<Point> {
    let mut cuts: Vec<Point> = projection(polynomial).iter().flat_map(real_roots).collect();
    cuts.sort_by(Point::compare);
    cuts.dedup();
    cuts
}

/// Whether the polynomial is negative somewhere.
pub fn takes_negative(polynomial: &Polynomial) -> bool {
    if polynomial.is_constant() {
        return polynomial.leading_coefficient().is_negative();
    }
    let (far, cuts) = (far_away(polynomial), cuts(polynomial));
    let mut samples = cuts
        .windows(2)
        .map(|pair| between(&pair[0], &pair[1]))
        .chain([-&far, far.clone()]);
    samples.any(|value| takes_negative(&slice(polynomial, &value)))
}

/// The same polynomial with one of its variables exchanged for the first.
pub fn with_first(polynomial: &Polynomial, variable: usize) -> Polynomial {
    let mut places: Vec<usize> = (0..polynomial.variable_count()).collect();
    places.swap(0, variable);
    polynomial.rename(places.len(), &places)
}

/// A variable that is unbounded where the polynomial is negative.
pub(super) fn unbounded_variable(polynomial: &Polynomial) -> Option<usize> {
    (0..polynomial.variable_count()).find(|&variable| {
        let turned = with_first(polynomial, variable);
        let far = far_away(&turned);
        [-&far, far]
            .iter()
            .any(|value| takes_negative(&slice(&turned, value)))
    })
}
