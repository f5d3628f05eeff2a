//! The generic fibre of an ideal: the zero-dimensional ideal that it generates over the field of a
//! maximal set of independent variables (Gianni–Trager–Zacharias 1988).

use std::collections::BTreeSet;

use rustc_hash::FxHashMap;

use super::ideal::{Element, Ideal};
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
        let (ring, count) = (ideal.ring, ideal.ring.algebra.variable_count);
        let order = Order::degrevlex(count).after_block(dependent, 1);
        let project = |monomial: &Monomial, keep_dependent: bool| {
            let mut part = monomial.clone();
            (0..count)
                .filter(|v| dependent.contains(v) != keep_dependent)
                .for_each(|v| part.exponents[v] = 0);
            part
        };
        // The leads ascend, so each minimal lead of the fibre comes first with its lowest
        // coefficient.
        let minimal = |leads: Vec<Monomial>| {
            let mut kept: Vec<Monomial> = Vec::new();
            for lead in leads {
                if !kept
                    .iter()
                    .any(|earlier| project(earlier, true).divides(&lead))
                {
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
            let coefficient = element
                .filter(|m| project(m, true) == *lead)
                .map_monomials(&Exact, |m| project(m, false));
            factors.extend(
                ring.polynomial(&coefficient)
                    .factor()
                    .into_iter()
                    .map(|(factor, _)| factor),
            );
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
        let (mut pending, mut primes) = (vec![self], Vec::new());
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
        let is_standard = |&&variable: &&usize| {
            !self
                .leads
                .iter()
                .any(|m| m.degree() == 1 && m.exponents[variable] == 1)
        };
        let variables: Vec<Element> = self
            .dependent
            .iter()
            .rev()
            .filter(is_standard)
            .map(|&v| algebra.variable(v))
            .collect();
        let mut attempt = 0;
        loop {
            checkpoint();
            let form = variables.get(attempt).cloned().unwrap_or_else(|| {
                let range = 2 + (attempt - variables.len()).pow(2) as i64;
                let scaled =
                    |variable| algebra.scale(&Exact.integer(random.i64(-range..=range)), variable);
                algebra.sum(&variables.iter().map(scaled).collect::<Vec<_>>())
            });
            attempt += 1;
            let mut factors = self
                .special_minimal_polynomial(&form, 100 * attempt as i64, random)
                .factor();
            let is_irreducible = |factors: &[(Polynomial, usize)]| matches!(factors, [(_, 1)]);
            if !is_irreducible(&factors) && self.dependent.len() < algebra.variable_count {
                factors = self.minimal_polynomial(&form).factor();
            }
            if !is_irreducible(&factors) {
                return Some(
                    factors
                        .iter()
                        .map(|(factor, _)| self.plus_value(factor, &form))
                        .collect(),
                );
            }
            if degree == factors[0].0.degree(algebra.variable_count).into() {
                return None;
            }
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
        let mut range = range;
        let special = loop {
            let independent = (0..count).filter(|variable| !self.dependent.contains(variable));
            let point: Vec<(usize, Scalar)> = independent
                .map(|v| (v, Exact.integer(random.i64(-range..=range))))
                .collect();
            if self
                .denominators
                .iter()
                .all(|denominator| !specialize(denominator, &point).is_zero())
            {
                break Submodule::ideal(
                    algebra,
                    self.basis.iter().map(|element| specialize(element, &point)),
                );
            }
            range = range.saturating_mul(2);
        };
        let coefficients =
            solve!(|field| first_relation(&special.over(field), &self.order, &form.over(field)));
        let power = |exponent| Monomial::one(count + 1).with_exponent(count, exponent);
        let relation = Operator::from_terms(&Exact, (0..).map(power).zip(coefficients));
        relation
            .to_polynomial(&algebra.polynomial_ring(count + 1))
            .expect("the coefficients are numbers")
            .0
    }

    /// The minimal polynomial, in the independent variables and a new last one.
    fn minimal_polynomial(&self, form: &Element) -> Polynomial {
        let mut larger = self.contraction.ring.algebra.clone();
        let value = larger.push_variable();
        let graph = self
            .contraction
            .basis
            .adopted_by(&larger)
            .plus([larger.subtract(&larger.variable(value), &larger.adopt(form))]);
        // The image of a contraction is a hypersurface, so there is one generator.
        let image = solve!(|field| graph.over(field).eliminate(&self.dependent));
        image.generators[0]
            .to_polynomial(&larger)
            .expect("the coefficients are numbers")
            .0
    }

    /// The contraction plus a polynomial in which the form stands for the last variable.
    fn plus_value(&self, polynomial: &Polynomial, form: &Element) -> Ideal<'a> {
        let ring = self.contraction.ring;
        let last = ring.algebra.variable_count;
        let coefficients = polynomial.coefficients_in(last);
        let coefficient = |power| {
            coefficients
                .get(&power)
                .map(|c| ring.algebra.adopt(&Operator::from_polynomial(c)))
        };
        let descending: Vec<Element> = (0..=polynomial.degree(last))
            .rev()
            .map(|power| coefficient(power).unwrap_or_else(Operator::zero))
            .collect();
        ring.with_basis(solve!(|field| {
            let (ideal, form, mut basis) = (
                self.contraction.basis.over(field),
                form.over(field),
                self.contraction.groebner(field),
            );
            let value = descending
                .iter()
                .fold(Operator::zero(), |value, coefficient| {
                    basis.reduce(&ideal.algebra.add(
                        &ideal.algebra.multiply(&value, &form),
                        &coefficient.over(field),
                    ))
                });
            ideal.plus([value]).groebner(&ring.order).elements()
        }))
    }
}

fn specialize(element: &Element, point: &[(usize, Scalar)]) -> Element {
    let terms = element
        .terms()
        .iter()
        .cloned()
        .map(|(mut monomial, mut coefficient)| {
            for (variable, value) in point {
                let exponent = std::mem::take(&mut monomial.exponents[*variable]);
                coefficient = Exact.multiply(&coefficient, &Exact.power(value, exponent));
            }
            (monomial, coefficient)
        });
    Operator::from_terms(&Exact, terms)
}

/// The ascending coefficients of the first linear relation among the powers of an algebraic
/// element.
fn first_relation<K: Field>(
    ideal: &Submodule<K>,
    order: &Order,
    element: &Operator<K>,
) -> Vec<K::Element> {
    let (algebra, mut basis) = (&ideal.algebra, ideal.groebner(order));
    let (mut dependence, mut columns) = (Dependence::new(&algebra.field), FxHashMap::default());
    let mut power = algebra.one();
    loop {
        let entries = power.terms().iter().map(|(monomial, coefficient)| {
            let fresh = columns.len() as u32;
            (
                *columns.entry(monomial.clone()).or_insert(fresh),
                coefficient.clone(),
            )
        });
        if let Some(relation) = dependence.push(entries.collect()) {
            return relation;
        }
        power = basis.reduce(&algebra.multiply(element, &power));
    }
}
