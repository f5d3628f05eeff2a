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
        let coefficients = element.terms().iter().map(|(_, c)| c.to_function(count));
        let fractions: Vec<RationalFunction> = coefficients.collect();
        let mut common = Polynomial::one(count);
        for fraction in &fractions {
            common = common.lcm(fraction.denominator());
        }

        let mut terms = Vec::new();
        for (monomial, fraction) in element.monomials().zip(&fractions) {
            let coefficient = &common.divide_exactly(fraction.denominator()) * fraction.numerator();
            for (tail, c) in coefficient.terms() {
                terms.push(([&monomial.exponents[..], tail].concat(), c.clone()));
            }
        }

        let polynomial = Polynomial::from_terms(self.variable_count + count, terms);
        (polynomial, RationalFunction::from(common).into())
    }

    /// The element with these terms, where the last variables are the field variables.
    pub fn gather_parameters(&self, polynomial: &Polynomial) -> Operator<Exact> {
        if self.field_variable_count == 0 {
            return Operator::from_polynomial(polynomial);
        }

        let mut coefficients: BTreeMap<&[u32], Vec<_>> = BTreeMap::new();
        for (exponents, coefficient) in polynomial.terms() {
            let (head, tail) = exponents.split_at(self.variable_count);
            let terms = coefficients.entry(head).or_default();
            terms.push((tail.to_vec(), coefficient.clone()));
        }

        let terms = coefficients.into_iter().map(|(head, terms)| {
            let monomial = Monomial {
                component: 0,
                exponents: head.into(),
            };
            let coefficient = Polynomial::from_terms(self.field_variable_count, terms);
            (monomial, RationalFunction::from(coefficient).into())
        });
        Operator::from_terms(&Exact, terms)
    }

    /// The monic irreducible factors, in a canonical order, with their multiplicities. By Gauss's
    /// lemma they are the factors over Q that involve a variable.
    pub fn factor(&self, element: &Operator<Exact>) -> Vec<(Operator<Exact>, usize)> {
        let (polynomial, _) = self.clear_denominators(element);
        let mut factors = Vec::new();
        for (factor, power) in polynomial.factor() {
            let factor = self.monic(&self.gather_parameters(&factor));
            if factor.as_constant().is_none() {
                factors.push((factor, power));
            }
        }
        factors
    }

    /// The monic product of the distinct irreducible factors.
    pub fn squarefree_part(&self, element: &Operator<Exact>) -> Operator<Exact> {
        let (polynomial, _) = self.clear_denominators(element);
        self.monic(&self.gather_parameters(&polynomial.squarefree_part()))
    }

    /// `None` if the divisor, which is not zero, leaves a remainder.
    pub fn exact_quotient(
        &self,
        a: &Operator<Exact>,
        divisor: &Operator<Exact>,
    ) -> Option<Operator<Exact>> {
        let (lead, leading_coefficient) = divisor.terms().first()?;
        let scale = Exact.inverse(leading_coefficient);

        let mut rest = a.clone();
        let mut terms = Vec::new();
        while let Some((monomial, coefficient)) = rest.terms().first() {
            if !lead.divides(monomial) {
                return None;
            }
            let monomial = monomial.over(lead);
            let coefficient = Exact.multiply(coefficient, &scale);
            let term = self.term(monomial.clone(), coefficient.clone());
            rest = self.subtract(&rest, &self.multiply(&term, divisor));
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
        let (a, a_scale) = self.clear_denominators(a);
        let (b, b_scale) = self.clear_denominators(b);
        let scale = Exact.multiply(
            &Exact.power(&a_scale, b.degree(variable)),
            &Exact.power(&b_scale, a.degree(variable)),
        );

        let resultant = self.gather_parameters(&a.resultant(&b, variable));
        self.scale(&Exact.inverse(&scale), &resultant)
    }
}
