//! Polynomials over Q(parameters) as polynomials over Z in which the parameters are the last
//! variables.

use std::collections::BTreeMap;

use crate::field::{Exact, Field, Scalar};
use crate::poly::{Polynomial, RationalFunction};
use crate::weyl::{Algebra, Monomial, Operator};

impl Algebra<Exact> {
    /// A polynomial in the variables and then the field variables, and the scalar that it must be
    /// divided by.
    pub fn clear_denominators(&self, element: &Operator<Exact>) -> (Polynomial, Scalar) {
        let count = self.field_variable_count;
        let fractions: Vec<RationalFunction> = element
            .terms()
            .iter()
            .map(|(_, c)| c.to_function(count))
            .collect();
        let common = fractions
            .iter()
            .fold(Polynomial::one(count), |common, fraction| {
                common.lcm(fraction.denominator())
            });
        let mut terms = Vec::new();
        for (monomial, fraction) in element.monomials().zip(&fractions) {
            let coefficient = &common.divide_exactly(fraction.denominator()) * fraction.numerator();
            terms.extend(
                coefficient
                    .terms()
                    .map(|(tail, c)| ([&monomial.exponents[..], tail].concat(), c.clone())),
            );
        }
        (
            Polynomial::from_terms(self.variable_count + count, terms),
            RationalFunction::from(common).into(),
        )
    }

    /// The element with these terms, where the last variables are the field variables.
    pub fn gather_parameters(&self, polynomial: &Polynomial) -> Operator<Exact> {
        if self.field_variable_count == 0 {
            return Operator::from_polynomial(polynomial);
        }
        let mut coefficients: BTreeMap<&[u32], Vec<_>> = BTreeMap::new();
        for (exponents, coefficient) in polynomial.terms() {
            let (head, tail) = exponents.split_at(self.variable_count);
            coefficients
                .entry(head)
                .or_default()
                .push((tail.to_vec(), coefficient.clone()));
        }
        let terms = coefficients.into_iter().map(|(head, terms)| {
            let coefficient =
                RationalFunction::from(Polynomial::from_terms(self.field_variable_count, terms));
            (
                Monomial {
                    component: 0,
                    exponents: head.into(),
                },
                coefficient.into(),
            )
        });
        Operator::from_terms(&Exact, terms)
    }

    /// The monic irreducible factors, in a canonical order, with their multiplicities. By Gauss's
    /// lemma they are the factors over Q that involve a variable.
    pub fn factor(&self, element: &Operator<Exact>) -> Vec<(Operator<Exact>, usize)> {
        let factors = self.clear_denominators(element).0.factor().into_iter();
        let factors =
            factors.map(|(factor, power)| (self.monic(&self.gather_parameters(&factor)), power));
        factors
            .filter(|(factor, _)| factor.as_constant().is_none())
            .collect()
    }

    /// The monic product of the distinct irreducible factors.
    pub fn squarefree_part(&self, element: &Operator<Exact>) -> Operator<Exact> {
        self.monic(&self.gather_parameters(&self.clear_denominators(element).0.squarefree_part()))
    }

    /// `None` if the divisor, which is not zero, leaves a remainder.
    pub fn exact_quotient(
        &self,
        a: &Operator<Exact>,
        divisor: &Operator<Exact>,
    ) -> Option<Operator<Exact>> {
        let (lead, scale) = divisor
            .terms()
            .first()
            .map(|(lead, c)| (lead, Exact.inverse(c)))?;
        let (mut rest, mut terms) = (a.clone(), Vec::new());
        while let Some((monomial, coefficient)) = rest.terms().first() {
            let (monomial, coefficient) = (
                lead.divides(monomial).then(|| monomial.over(lead))?,
                Exact.multiply(coefficient, &scale),
            );
            rest = self.subtract(
                &rest,
                &self.multiply(&self.term(monomial.clone(), coefficient.clone()), divisor),
            );
            terms.push((monomial, coefficient));
        }
        Some(Operator::from_terms(&Exact, terms))
    }

    /// The determinant of the Sylvester matrix in one variable.
    pub fn resultant(
        &self,
        a: &Operator<Exact>,
        b: &Operator<Exact>,
        variable: usize,
    ) -> Operator<Exact> {
        let ((a, a_scale), (b, b_scale)) = (self.clear_denominators(a), self.clear_denominators(b));
        let scale = Exact.multiply(
            &Exact.power(&a_scale, b.degree(variable)),
            &Exact.power(&b_scale, a.degree(variable)),
        );
        self.scale(
            &Exact.inverse(&scale),
            &self.gather_parameters(&a.resultant(&b, variable)),
        )
    }
}
