//! Maps with rational coefficients as vectors over the constants.

use std::collections::BTreeMap;

use super::Images;
use crate::field::{Exact, Field, Scalar, dense, over_common_denominator};
use crate::poly::{Polynomial, RationalFunction};
use crate::weyl::{Algebra, Monomial, Operator};

/// The span of some maps. Over a common denominator they are polynomials in the derivations and the
/// coordinates. The basis is their reduced echelon form, so it depends on the span alone.
pub struct Frame {
    algebra: Algebra,
    denominator: Scalar,
    /// Ascending.
    leads: Vec<Monomial>,
}

impl Frame {
    pub fn new(algebra: &Algebra, maps: &[Images]) -> Self {
        let (mut frame, numerators) = Frame::without_leads(algebra, maps);
        let echelon = frame.ring().span_basis(&numerators);
        frame.leads = echelon
            .iter()
            .rev()
            .map(|row| row.terms()[0].0.clone())
            .collect();
        frame
    }

    /// It comes with the numerators of the maps.
    fn without_leads(algebra: &Algebra, maps: &[Images]) -> (Self, Vec<Operator>) {
        let coefficients = maps
            .iter()
            .flatten()
            .flat_map(Operator::terms)
            .map(|(_, c)| c);
        let (_, common) = over_common_denominator(coefficients, algebra.field_variable_count);
        let constant = constant_factor(algebra, &common);
        let frame = Frame {
            algebra: algebra.clone(),
            denominator: RationalFunction::new(common, constant).into(),
            leads: Vec::new(),
        };
        let numerators = maps.iter().map(|map| frame.numerator(map)).collect();
        (frame, numerators)
    }

    /// That of the numerators. Its variables are the derivations, the coordinates, and one whose
    /// power is the component in the target.
    fn ring(&self) -> Algebra {
        self.algebra
            .polynomial_ring(2 * self.algebra.variable_count + 1)
    }

    pub fn dimension(&self) -> usize {
        self.leads.len()
    }

    /// The basis, from the maps that made the frame. They are independent.
    pub fn basis(&self, maps: &[Images]) -> Vec<Images> {
        let algebra = &self.algebra;
        let coordinates = maps.iter().map(|map| self.coordinates(map)).collect();
        let inverse = dense::inverse(&Exact, &coordinates).expect("the maps are independent");

        let member = |factors: &Vec<Scalar>| {
            let image = |k: usize| {
                let multiples = factors
                    .iter()
                    .zip(maps)
                    .map(|(c, map)| algebra.scale(c, &map[k]));
                algebra.sum(&multiples.collect::<Vec<_>>())
            };
            (0..maps[0].len()).map(image).collect()
        };
        inverse.iter().map(member).collect()
    }

    /// Of a map in the span.
    pub fn coordinates(&self, map: &[Operator]) -> Vec<Scalar> {
        let numerator = self.numerator(map);
        self.leads
            .iter()
            .map(|lead| numerator.coefficient(lead))
            .collect()
    }

    /// Its components are the generators of the source.
    fn numerator(&self, map: &[Operator]) -> Operator {
        let count = self.algebra.field_variable_count;
        let coordinates = self.algebra.rational_coordinates();

        let mut terms = Vec::new();
        for (generator, image) in map.iter().enumerate() {
            for (monomial, c) in image.terms() {
                let function = Exact.multiply(c, &self.denominator).to_function(count);
                for (powers, coefficient) in by_monomials_in(function.numerator(), &coordinates) {
                    let mut place = monomial.clone().in_component(generator);
                    place.exponents.extend(powers);
                    place.exponents.push(monomial.component as u32);
                    let coefficient =
                        RationalFunction::new(coefficient, function.denominator().clone());
                    terms.push((place, coefficient.into()));
                }
            }
        }
        Operator::sum_of_terms(terms)
    }
}

/// A basis of the rows of constants with which the maps add up to zero.
pub fn constant_relations(algebra: &Algebra, maps: &[Images]) -> Vec<Operator> {
    let (frame, numerators) = Frame::without_leads(algebra, maps);
    frame.ring().linear_relations(&numerators)
}

/// The coefficient of each monomial in some variables.
fn by_monomials_in(polynomial: &Polynomial, variables: &[usize]) -> Vec<(Vec<u32>, Polynomial)> {
    let mut groups = BTreeMap::<Vec<u32>, Vec<_>>::new();
    for (exponents, coefficient) in polynomial.terms() {
        let mut rest = exponents.to_vec();
        let powers = variables
            .iter()
            .map(|&x| std::mem::take(&mut rest[x]))
            .collect();
        groups
            .entry(powers)
            .or_default()
            .push((rest, coefficient.clone()));
    }
    let count = polynomial.variable_count();
    let groups = groups.into_iter();
    groups
        .map(|(powers, terms)| (powers, Polynomial::from_terms(count, terms)))
        .collect()
}

/// The greatest divisor that is free of the coordinates.
fn constant_factor(algebra: &Algebra, polynomial: &Polynomial) -> Polynomial {
    let parts = by_monomials_in(polynomial, &algebra.rational_coordinates());
    Polynomial::gcd_of_all(
        algebra.field_variable_count,
        parts.into_iter().map(|(_, part)| part),
    )
}

/// The multiple by a constant in which the coefficients share no constant factor, and no
/// denominator has one. Its first term is positive.
pub fn normalized(algebra: &Algebra, operator: &Operator) -> Operator {
    let count = algebra.field_variable_count;
    let content = |(_, c): &(Monomial, Scalar)| {
        let function = c.to_function(count);
        [function.numerator(), function.denominator()].map(|part| constant_factor(algebra, part))
    };
    let contents: Vec<[Polynomial; 2]> = operator.terms().iter().map(content).collect();
    let above = Polynomial::gcd_of_all(count, contents.iter().map(|[top, _]| top));
    let below = contents
        .iter()
        .fold(Polynomial::one(count), |common, [_, bottom]| {
            common.lcm(bottom)
        });
    let scaled = algebra.scale(&RationalFunction::new(below, above).into(), operator);

    let lead = scaled.terms()[0].1.to_function(count);
    match lead.numerator().leading_coefficient().sign() {
        num_bigint::Sign::Minus => algebra.negate(&scaled),
        _ => scaled,
    }
}
