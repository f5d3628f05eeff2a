//! The generic fibre of an ideal: the zero-dimensional ideal that it generates over the field of a
//! maximal set of independent variables (Gianni–Trager–Zacharias 1988).

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::ideal::{Element, Ideal, integer_multiple};
use crate::control::{checkpoint, settings};
use crate::field::linear::Dependence;
use crate::field::{Exact, Field, Scalar};
use crate::groebner::count_standard_monomials;
use crate::modular::solve;
use crate::poly::Polynomial;
use crate::weyl::{Monomial, Operator, Order, Submodule};

pub(super) struct Fibre<'a> {
    /// The polynomials that lie in the fibre's ideal: the primary components that dominate the
    /// independent variables.
    pub contraction: Ideal<'a>,
    /// The irreducible factors of the leading coefficients. Where none vanishes, the quotient ring
    /// is free.
    pub denominators: Vec<Element>,
    dependent: Vec<usize>,
    /// Compares the dependent variables first.
    order: Order,
    /// A minimal Gröbner basis over the field of the independent variables.
    basis: Vec<Element>,
    leads: Vec<Monomial>,
}

impl<'a> Fibre<'a> {
    /// The other variables must be a maximal independent set for the ideal.
    pub fn new(ideal: &Ideal<'a>, dependent: &[usize]) -> Self {
        let ring = ideal.ring;
        let count = ring.algebra.variable_count;
        let order = Order::degrevlex(count).after_block(dependent, 1);
        let project = |monomial: &Monomial, keep_dependent: bool| {
            let mut part = monomial.clone();
            for v in (0..count).filter(|v| dependent.contains(v) != keep_dependent) {
                part.exponents[v] = 0;
            }
            part
        };

        // The leads ascend, so each minimal lead of the fibre comes first with its lowest
        // coefficient.
        let minimal = |leads: Vec<Monomial>| {
            let mut kept: Vec<Monomial> = Vec::new();
            for lead in leads {
                let divides = |earlier: &Monomial| project(earlier, true).divides(&lead);
                if !kept.iter().any(divides) {
                    kept.push(lead);
                }
            }
            kept
        };
        let (leads, basis) = if dependent.len() == count {
            (ideal.leads.clone(), ideal.elements().to_vec())
        } else {
            solve!(|field| {
                let mut basis = ideal.basis.over(field).groebner(&order);
                let leads = minimal(basis.leads());
                let elements = basis.elements_where(|lead| leads.contains(lead));
                (leads, elements)
            })
        };
        let leads: Vec<Monomial> = leads.iter().map(|lead| project(lead, true)).collect();

        let mut factors = BTreeSet::new();
        for (element, lead) in basis.iter().zip(&leads) {
            let leading_terms = element.filter(|m| project(m, true) == *lead);
            let coefficient = leading_terms.map_monomials(&Exact, |m| project(m, false));
            for (factor, _) in ring.polynomial(&coefficient).factor() {
                factors.insert(factor);
            }
        }
        let denominators: Vec<Element> = factors.iter().map(Operator::from_polynomial).collect();

        let contraction = ideal.saturate(&denominators);
        Fibre {
            contraction,
            denominators,
            dependent: dependent.to_vec(),
            order,
            basis,
            leads,
        }
    }

    /// The minimal primes of the contraction.
    pub fn into_primes(self) -> Vec<Ideal<'a>> {
        let random = &mut fastrand::Rng::with_seed(settings().seed);
        let mut pending = vec![self];
        let mut primes = Vec::new();
        while let Some(fibre) = pending.pop() {
            match fibre.split(random) {
                Some(parts) => {
                    pending.extend(parts.iter().map(|part| Fibre::new(part, &fibre.dependent)))
                }
                None => primes.push(fibre.contraction),
            }
        }
        primes
    }

    /// Larger ideals that share the fibre's points among them, or nothing if the fibre is proved to
    /// be a field.
    ///
    /// The proof is a linear form whose minimal polynomial is irreducible and has the fibre's
    /// degree. It may be found at a point where no denominator vanishes, because the characteristic
    /// polynomial specialises there.
    fn split(&self, random: &mut fastrand::Rng) -> Option<Vec<Ideal<'a>>> {
        let degree =
            count_standard_monomials(&self.leads, 1, &self.dependent).expect("the fibre is finite");
        if degree == 1.into() {
            return None;
        }

        let algebra = &self.contraction.ring.algebra;
        let variables = self.standard_variables();
        let is_irreducible = |factors: &[(Polynomial, usize)]| matches!(factors, [(_, 1)]);
        let mut attempt = 0;
        loop {
            checkpoint();
            let form = self.linear_form(&variables, attempt, random);
            attempt += 1;

            let special = self.special_minimal_polynomial(&form, 100 * attempt as i64, random);
            let mut factors = special.factor();
            if !is_irreducible(&factors) && self.dependent.len() < algebra.variable_count {
                factors = self.minimal_polynomial(&form).factor();
            }

            if !is_irreducible(&factors) {
                let parts = factors.iter().map(|(p, _)| self.plus_value(p, &form));
                return Some(parts.collect());
            }
            if degree == factors[0].0.degree(algebra.variable_count).into() {
                return None;
            }
        }
    }

    /// The dependent variables that are no leads, from the last.
    fn standard_variables(&self) -> Vec<Element> {
        let algebra = &self.contraction.ring.algebra;
        let is_variable = |m: &Monomial, v: usize| m.degree() == 1 && m.exponents[v] == 1;
        let is_standard = |&&v: &&usize| !self.leads.iter().any(|lead| is_variable(lead, v));
        let standard = self.dependent.iter().rev().filter(is_standard);
        standard.map(|&v| algebra.variable(v)).collect()
    }

    /// First each variable alone, and then random combinations with growing coefficients.
    fn linear_form(
        &self,
        variables: &[Element],
        attempt: usize,
        random: &mut fastrand::Rng,
    ) -> Element {
        if let Some(variable) = variables.get(attempt) {
            return variable.clone();
        }

        let algebra = &self.contraction.ring.algebra;
        let range = 2 + (attempt - variables.len()).pow(2) as i64;
        let scaled = |variable| algebra.scale(&Exact.integer(random.i64(-range..=range)), variable);
        algebra.sum(&variables.iter().map(scaled).collect::<Vec<_>>())
    }

    /// Integers for the independent variables, at which no denominator vanishes.
    fn regular_point(&self, mut range: i64, random: &mut fastrand::Rng) -> Vec<(usize, Scalar)> {
        let count = self.contraction.ring.algebra.variable_count;
        loop {
            let independent = (0..count).filter(|variable| !self.dependent.contains(variable));
            let coordinate = |v| (v, Exact.integer(random.i64(-range..=range)));
            let point: Vec<_> = independent.map(coordinate).collect();

            let vanishes = |denominator| specialize(denominator, &point).is_zero();
            if !self.denominators.iter().any(vanishes) {
                return point;
            }
            range = range.saturating_mul(2);
        }
    }

    /// The minimal polynomial, in a new last variable, over a random integer point of the
    /// independent variables.
    fn special_minimal_polynomial(
        &self,
        form: &Element,
        range: i64,
        random: &mut fastrand::Rng,
    ) -> Polynomial {
        let algebra = &self.contraction.ring.algebra;
        let count = algebra.variable_count;
        let point = self.regular_point(range, random);
        let special_basis = self.basis.iter().map(|element| specialize(element, &point));
        let special = Submodule::ideal(algebra, special_basis);

        let coefficients =
            solve!(|field| first_relation(&special.over(field), &self.order, &form.over(field)));
        let power = |exponent| Monomial::one(count + 1).with_exponent(count, exponent);
        let relation = Operator::from_terms(&Exact, (0..).map(power).zip(coefficients));
        integer_multiple(&relation, &algebra.polynomial_ring(count + 1))
    }

    /// The minimal polynomial, in the independent variables and a new last one.
    fn minimal_polynomial(&self, form: &Element) -> Polynomial {
        let (larger, value) = self.contraction.ring.algebra.with_central_variable();
        let equation = larger.subtract(&larger.variable(value), &larger.adopt(form));
        let graph = self.contraction.basis.adopted_by(&larger).plus([equation]);

        // The image of a contraction is a hypersurface, so there is one generator.
        let image = solve!(|field| graph.over(field).eliminate(&self.dependent));
        integer_multiple(&image.generators[0], &larger)
    }

    /// The contraction plus a polynomial in which the form stands for the last variable.
    fn plus_value(&self, polynomial: &Polynomial, form: &Element) -> Ideal<'a> {
        let ring = self.contraction.ring;
        let last = ring.algebra.variable_count;
        let coefficients = polynomial.coefficients_in(last);
        let coefficient = |power| match coefficients.get(&power) {
            Some(c) => ring.algebra.adopt(&Operator::from_polynomial(c)),
            None => Operator::zero(),
        };
        let ascending: Vec<Element> = (0..=polynomial.degree(last)).map(coefficient).collect();

        ring.with_basis(solve!(|field| {
            let ideal = self.contraction.basis.over(field);
            let form = form.over(field);
            let mut basis = self.contraction.groebner(field);

            let mut value = Operator::zero();
            for coefficient in ascending.iter().rev() {
                let product = ideal.algebra.multiply(&value, &form);
                value = basis.reduce(&ideal.algebra.add(&product, &coefficient.over(field)));
            }
            ideal.plus([value]).groebner(&ring.order).elements()
        }))
    }
}

fn specialize(element: &Element, point: &[(usize, Scalar)]) -> Element {
    let mut terms = element.terms().to_vec();
    for (monomial, coefficient) in &mut terms {
        for (variable, value) in point {
            let exponent = std::mem::take(&mut monomial.exponents[*variable]);
            *coefficient = Exact.multiply(coefficient, &Exact.power(value, exponent));
        }
    }
    Operator::from_terms(&Exact, terms)
}

/// The ascending coefficients of the first linear relation among the powers of an algebraic
/// element.
fn first_relation<K: Field>(
    ideal: &Submodule<K>,
    order: &Order,
    element: &Operator<K>,
) -> Vec<K::Element> {
    let algebra = &ideal.algebra;
    let mut basis = ideal.groebner(order);
    let mut dependence = Dependence::new(&algebra.field);
    let mut columns = FxHashMap::default();

    let mut power = algebra.one();
    loop {
        let entries = power.terms().iter().map(|(monomial, coefficient)| {
            let fresh = columns.len() as u32;
            let column = *columns.entry(monomial.clone()).or_insert(fresh);
            (column, coefficient.clone())
        });
        if let Some(relation) = dependence.push(entries.collect()) {
            return relation;
        }
        power = basis.reduce(&algebra.multiply(element, &power));
    }
}
