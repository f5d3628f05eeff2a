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
    let degree = polynomial.degree(0);
    let (numerator, denominator) = (value.numerator(), value.denominator());
    let terms = polynomial.terms().map(|(exponents, coefficient)| {
        let power = exponents[0];
        let scaled = coefficient * numerator.pow(power) * denominator.pow(degree - power);
        (exponents[1..].to_vec(), scaled)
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
        let factored = polynomials.iter().flat_map(Polynomial::factor);
        let mut factors: Vec<_> = factored.map(|(factor, _)| factor).collect();
        factors.sort();
        factors.dedup();

        let moves = |factor: &Polynomial| factor.degree(variable) > 0;
        let (moving, still): (Vec<_>, Vec<_>) = factors.into_iter().partition(moves);
        polynomials = still;
        for (index, factor) in moving.iter().enumerate() {
            // This resultant is the discriminant times the leading coefficient.
            polynomials.push(factor.resultant(&factor.derivative(variable), variable));
            for other in &moving[..index] {
                polynomials.push(factor.resultant(other, variable));
            }
        }
    }
    polynomials
}

/// A value of the first variable beyond which the slices all look alike, as they do below its
/// negative.
pub fn far_away(polynomial: &Polynomial) -> Rational {
    let bound = projection(polynomial).iter().map(Point::beyond_roots).max();
    bound.unwrap_or(Rational::ONE)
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

    let far = far_away(polynomial);
    let cuts = cuts(polynomial);
    let inner = cuts.windows(2).map(|pair| between(&pair[0], &pair[1]));
    let mut samples = inner.chain([-&far, far]);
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
        let meets = |value: &Rational| takes_negative(&slice(&turned, value));
        meets(&-&far) || meets(&far)
    })
}
