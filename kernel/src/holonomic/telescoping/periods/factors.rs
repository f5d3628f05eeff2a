//! A bound on the degree of the right factors of a Fuchsian operator, by Fuchs's relation (as in
//! Bostan–Rivoal–Salvy 2024).
//!
//! A right factor of order k has k of the operator's exponents at each point. That bounds the order
//! of its Wronskian from below at the singular points, and from above at infinity. What is left
//! counts the further zeros of the Wronskian, which are the apparent singular points of the factor.

use crate::arith::Rational;
use crate::field::univariate::{Dense, Univariate};
use crate::field::{Exact, Field};
use crate::modular::solve;
use crate::ordinary::exponents::{Ordinary, rational_roots};
use crate::ordinary::univariate::{coefficients_in, from_coefficients};
use crate::poly::Polynomial;

/// More are not worth the time that it takes to factor their polynomial.
const MOST_SINGULAR_POINTS: u32 = 400;

/// The roots of one irreducible polynomial.
struct Place {
    degree: i64,
    /// Whether they are simple roots of the leading coefficient.
    is_simple: bool,
    /// Ascending.
    exponents: Vec<Rational>,
}

/// The greatest degree that a right factor of lower order can have, when it is written in t and
/// t*dt. It is negative if there can be none but 1.
///
/// The operator is in one variable. `None` unless it is Fuchsian with rational exponents.
pub fn degree_bound(operator: &Ordinary) -> Option<i64> {
    let order = operator.coefficients.len() - 1;
    let exponents =
        |indicial: Polynomial| Some(rational_roots(&indicial)).filter(|roots| roots.len() == order);

    let at_infinity = exponents(operator.indicial_at_infinity().1)?;
    let singular = singular_part(operator);
    if singular.degree(0) > MOST_SINGULAR_POINTS {
        return None;
    }

    let mut places = Vec::new();
    for (factor, multiplicity) in singular.factor() {
        places.push(Place {
            degree: factor.degree(0).into(),
            is_simple: multiplicity == 1,
            exponents: exponents(indicial(operator, &factor, multiplicity)?)?,
        });
    }

    let mut bound = -1;
    for k in 1..order {
        let mut spare = wronskian_order(&at_infinity[order - k..]);
        for place in &places {
            let least = wronskian_order(&place.exponents[..k]);
            spare = &spare - &(&least * &place.degree.into());
        }

        // At a simple root all solutions but one are holomorphic, so the factor has a simple pole.
        let poles = |place: &Place| place.degree * if place.is_simple { 1 } else { k as i64 };
        if !spare.is_negative() {
            let apparent = spare.floor().to_i64()?;
            bound = bound.max(apparent.checked_add(places.iter().map(poles).sum())?);
        }
    }
    Some(bound)
}

/// At the roots of a factor of the leading coefficient. `None` if they are irregular, or if the
/// polynomial is not over Q. The remainders on the way to it are huge, so it goes modulo primes.
fn indicial(operator: &Ordinary, factor: &Polynomial, multiplicity: usize) -> Option<Polynomial> {
    let highest = operator.coefficients.iter().rev().take(multiplicity + 1);
    let highest: Vec<_> = highest.map(|c| coefficients_in(c, 0)).collect();
    let factor = coefficients_in(factor, 0);
    let ratios = solve!(|field| indicial_ratios(field, &highest, &factor, multiplicity))?;

    // Horner's rule on the falling factorials s(s - 1)…(s - k + 1).
    let ring = Univariate(&Exact);
    let mut sum = Vec::new();
    for (place, k) in (0..operator.coefficients.len() as i64).rev().enumerate() {
        let ratio = ratios.get(place).cloned().unwrap_or_default();
        let product = ring.multiply(&sum, &[Exact.integer(-k), Exact.one()]);
        sum = ring.add(&product, &[ratio]);
    }
    let function = from_coefficients(&sum, 1, 0).to_function(1);
    Some(function.numerator().clone())
}

/// From the highest coefficients of the operator, those of the falling factorials. Both descend.
fn indicial_ratios<K: Field>(
    field: &K,
    highest: &[Dense<Exact>],
    factor: &Dense<Exact>,
    multiplicity: usize,
) -> Option<Vec<K::Element>> {
    let ring = Univariate(field);
    let factor = ring.embed(factor);
    let slope = ring.derivative(&factor);

    let mut leading_terms = Vec::new();
    for (lost, coefficient) in highest.iter().enumerate() {
        let mut unit = ring.embed(coefficient);
        for _ in lost..multiplicity {
            let (quotient, rest) = ring.divide(&unit, &factor);
            unit = rest.is_empty().then_some(quotient)?;
        }
        let mut term = ring.remainder(&unit, &factor);
        for _ in lost..multiplicity {
            term = ring.remainder(&ring.multiply(&term, &slope), &factor);
        }
        leading_terms.push(term);
    }

    let first = &leading_terms[0];
    let scale = field.inverse(first.last()?);
    let ratio = |term: &Dense<K>| {
        let ratio = field.multiply(&term.last().cloned().unwrap_or_default(), &scale);
        (ring.scale(&ratio, first) == *term).then_some(ratio)
    };
    leading_terms.iter().map(ratio).collect()
}

/// That of solutions with these exponents.
fn wronskian_order(exponents: &[Rational]) -> Rational {
    let mut sum = Rational::ZERO;
    for (exponent, derivative) in exponents.iter().zip(0i64..) {
        sum = &sum + &(exponent - &derivative.into());
    }
    sum
}

/// The leading coefficient, less its simple roots with the exponents 0, …, r - 2 and r. Those are
/// most of it, and count among the further zeros.
fn singular_part(operator: &Ordinary) -> Polynomial {
    let [.., next, lead] = &operator.coefficients[..] else {
        return Polynomial::one(1);
    };
    let slope = lead.derivative(0);
    let mut apparent = lead.gcd(&(next + &slope));
    loop {
        let (multiple, rest, _) = apparent.gcd_and_cofactors(&slope);
        if multiple.is_constant() {
            return lead.divide_exactly(&apparent);
        }
        apparent = rest;
    }
}
