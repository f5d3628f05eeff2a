//! Elements of an algebra, and rows of them.

use num_bigint::BigInt;
use num_traits::One;

use super::{Algebra, Monomial, Weight};
use crate::arith::{Rational, integer};
use crate::control::checkpoint;
use crate::field::{Exact, Field, Scalar};
use crate::modular::{Lift, Residue, Residues};
use crate::poly::Polynomial;

/// An element of a free left module; of the algebra itself if every term lies in component 0.
/// Its arithmetic is in [`Algebra`].
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Operator<K: Field = Exact> {
    /// Strictly descending, with no zero coefficient. So equal operators have equal terms.
    terms: Vec<(Monomial, K::Element)>,
}

impl<K: Field> Operator<K> {
    pub const fn zero() -> Self {
        Operator { terms: Vec::new() }
    }

    /// The sum of terms that come in any order.
    pub fn from_terms(field: &K, terms: impl IntoIterator<Item = (Monomial, K::Element)>) -> Self {
        Self::from_unsorted(field, terms.into_iter().collect())
    }

    /// Apart from its callers' iterators, so that the sort is compiled once.
    fn from_unsorted(field: &K, mut terms: Vec<(Monomial, K::Element)>) -> Self {
        checkpoint();
        if !terms.is_sorted_by(|a, b| a.0 >= b.0) {
            let keys = terms.iter().map(|(monomial, _)| monomial.descending_key());
            let mut keys: Vec<(u128, usize)> = keys.zip(0..).collect();
            keys.sort_unstable_by(|a, b| {
                a.0.cmp(&b.0).then_with(|| terms[b.1].0.cmp(&terms[a.1].0))
            });

            let take = |(_, index): (u128, usize)| {
                std::mem::replace(&mut terms[index], (Monomial::one(0), field.zero()))
            };
            terms = keys.into_iter().map(take).collect();
        }

        terms.dedup_by(|next, kept| {
            let alike = next.0 == kept.0;
            if alike {
                checkpoint();
                kept.1 = field.add(&kept.1, &next.1);
            }
            alike
        });
        terms.retain(|(_, coefficient)| !field.is_zero(coefficient));
        Operator { terms }
    }

    /// The row with these entries, each an element of the algebra.
    pub fn from_entries<'a>(entries: impl IntoIterator<Item = &'a Self>) -> Self {
        let entries = entries.into_iter().enumerate();
        let terms = entries.flat_map(|(k, entry)| entry.shifted(k).terms);
        Operator {
            terms: terms.collect(),
        }
    }

    /// By ascending component, and within one in descending degrevlex order.
    pub fn terms(&self) -> &[(Monomial, K::Element)] {
        &self.terms
    }

    pub fn monomials(&self) -> impl Iterator<Item = &Monomial> {
        self.terms.iter().map(|(monomial, _)| monomial)
    }

    pub fn is_zero(&self) -> bool {
        self.terms.is_empty()
    }

    /// The coefficient, if this is a constant of the algebra.
    pub fn as_constant(&self) -> Option<K::Element> {
        match &self.terms[..] {
            [] => Some(K::Element::default()),
            [(monomial, coefficient)] if monomial.component == 0 && monomial.is_constant() => {
                Some(coefficient.clone())
            }
            _ => None,
        }
    }

    pub fn coefficient(&self, monomial: &Monomial) -> K::Element {
        match self.terms.binary_search_by(|(m, _)| monomial.cmp(m)) {
            Ok(index) => self.terms[index].1.clone(),
            Err(_) => K::Element::default(),
        }
    }

    pub fn involves_any(&self, variables: &[usize]) -> bool {
        self.monomials()
            .any(|monomial| monomial.involves_any(variables))
    }

    /// The greatest weight of a term; `None` for zero.
    pub fn weight(&self, weight: &Weight) -> Option<i64> {
        self.monomials().map(|monomial| weight.of(monomial)).max()
    }

    /// The terms of greatest weight.
    pub fn initial_form(&self, weight: &Weight) -> Self {
        let top = self.weight(weight);
        self.filter(|monomial| Some(weight.of(monomial)) == top)
    }

    pub fn filter(&self, keep: impl Fn(&Monomial) -> bool) -> Self {
        let kept = self.terms.iter().filter(|(monomial, _)| keep(monomial));
        let terms = kept.cloned().collect();
        Operator { terms }
    }

    /// Replaces each monomial, as if the variables commuted.
    pub fn map_monomials(&self, field: &K, map: impl Fn(&Monomial) -> Monomial) -> Self {
        let terms = self.terms.iter().map(|(m, c)| (map(m), c.clone()));
        Self::from_terms(field, terms)
    }

    /// Terms whose coefficient becomes zero drop out.
    pub fn map_coefficients<L: Field>(
        &self,
        mut map: impl FnMut(&K::Element) -> L::Element,
    ) -> Operator<L> {
        let terms = self.terms.iter().map(|(monomial, coefficient)| {
            checkpoint();
            (monomial.clone(), map(coefficient))
        });
        let terms = terms.filter(|(_, c)| *c != L::Element::default()).collect();
        Operator { terms }
    }

    /// Moves every entry `offset` components to the right.
    pub fn shifted(&self, offset: usize) -> Self {
        let moved = |m: &Monomial| m.clone().in_component(m.component + offset);
        let terms = self.terms.iter().map(|(m, c)| (moved(m), c.clone()));
        Operator {
            terms: terms.collect(),
        }
    }

    /// The entries in a range of components, as a row that starts at component 0.
    pub fn slice(&self, components: std::ops::Range<usize>) -> Self {
        let bound = |k| self.terms.partition_point(|(m, _)| m.component < k);
        let inside = &self.terms[bound(components.start)..bound(components.end)];

        let moved = |m: &Monomial| m.clone().in_component(m.component - components.start);
        let terms = inside.iter().map(|(m, c)| (moved(m), c.clone())).collect();
        Operator { terms }
    }

    /// Moves entry k to component `places[k]`, and drops those with no place.
    pub fn rearranged(&self, field: &K, places: &[Option<usize>]) -> Self {
        let moved = |(m, c): &(Monomial, K::Element)| {
            Some((m.clone().in_component(places[m.component]?), c.clone()))
        };
        Self::from_terms(field, self.terms.iter().filter_map(moved))
    }

    pub fn entry(&self, component: usize) -> Self {
        self.slice(component..component + 1)
    }

    /// The entries that are not zero, each with its component.
    pub fn entries(&self) -> impl Iterator<Item = (usize, Self)> {
        let runs = self.terms.chunk_by(|a, b| a.0.component == b.0.component);
        runs.map(|run| (run[0].0.component, self.entry(run[0].0.component)))
    }
}

impl Operator<Exact> {
    pub(crate) fn over<K: Field>(&self, field: &K) -> Operator<K> {
        self.map_coefficients(|coefficient| field.embed(coefficient))
    }

    /// The sum of terms that come in any order.
    pub fn sum_of_terms(terms: impl IntoIterator<Item = (Monomial, Scalar)>) -> Self {
        Self::from_terms(&Exact, terms)
    }

    /// A polynomial in the algebra's variables, numbered alike.
    pub fn from_polynomial(polynomial: &Polynomial) -> Self {
        let terms = polynomial.terms().map(|(exponents, coefficient)| {
            let monomial = Monomial {
                component: 0,
                exponents: exponents.into(),
            };
            (monomial, Rational::from(coefficient.clone()).into())
        });
        Self::from_terms(&Exact, terms)
    }

    /// An integer polynomial and a positive denominator whose quotient has these terms.
    /// `None` if a coefficient is no number.
    pub fn to_polynomial(&self, algebra: &Algebra<Exact>) -> Option<(Polynomial, BigInt)> {
        let numbers = self.terms.iter().map(|(_, c)| c.as_number());
        let numbers: Vec<&Rational> = numbers.collect::<Option<_>>()?;
        let common = numbers.iter().fold(BigInt::one(), |lcm, number| {
            number.with_parts(|_, d| integer::lcm(&lcm, d))
        });

        let exponents = self.monomials().map(|m| m.exponents.to_vec());
        let cleared = |number: &Rational| number.with_parts(|n, d| n * (&common / d));
        let terms = exponents.zip(numbers.into_iter().map(cleared));
        let polynomial = Polynomial::from_terms(algebra.variable_count, terms);
        Some((polynomial, common))
    }
}

/// The images of exact rows in a field.
pub fn rows_over<K: Field>(rows: &[Operator<Exact>], field: &K) -> Vec<Operator<K>> {
    rows.iter().map(|row| row.over(field)).collect()
}

impl Lift for Operator<Residues> {
    type Exact = Operator<Exact>;
    fn lift(&self, map: &mut dyn FnMut(&Residue) -> Scalar) -> Operator<Exact> {
        self.map_coefficients(map)
    }
}
