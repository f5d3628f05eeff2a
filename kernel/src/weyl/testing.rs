//! Operators for the kernel's tests: from text, and at random.

use std::ops::RangeInclusive;

use proptest::collection::vec;
use proptest::prelude::*;

use super::{Action, Algebra, Monomial, Operator, Submodule};
use crate::field::{Exact, Field};

/// An algebra whose variables have names.
pub struct Named {
    pub algebra: Algebra<Exact>,
    names: Vec<String>,
}

impl Named {
    /// From names such as "x y s dx dy", where "dx" is the derivation of "x".
    pub fn new(names: &str) -> Self {
        let names: Vec<String> = names.split_whitespace().map(String::from).collect();
        let mut algebra = Algebra::commutative(&Exact, 0);
        for name in &names {
            let is_coordinate = |other: &String| name.strip_prefix('d') == Some(other);
            match names.iter().position(is_coordinate) {
                Some(x) => algebra.push_derivation(Action::Differentiate(x)),
                None => algebra.push_variable(),
            };
        }
        Named { algebra, names }
    }

    pub fn parse(&self, text: &str) -> Operator<Exact> {
        let algebra = &self.algebra;
        let text = text.trim();
        for symbols in ["+-", "*/", "^"] {
            let Some(at) = last_outside_brackets(text, symbols) else {
                continue;
            };
            let (left, right) = (self.parse(&text[..at]), self.parse(&text[at + 1..]));
            return match &text[at..=at] {
                "+" => algebra.add(&left, &right),
                "-" => algebra.subtract(&left, &right),
                "*" => algebra.multiply(&left, &right),
                "/" => algebra.scale(&Exact.inverse(&right.as_constant().unwrap()), &left),
                _ => algebra.power(&left, text[at + 1..].trim().parse().unwrap()),
            };
        }
        match self.names.iter().position(|name| name == text) {
            Some(variable) => algebra.variable(variable),
            None if text.is_empty() => Operator::zero(),
            None if text.starts_with('(') => self.parse(&text[1..text.len() - 1]),
            None => algebra.integer(text.parse().unwrap()),
        }
    }

    /// From generators with commas between them.
    pub fn ideal(&self, text: &str) -> Submodule<Exact> {
        let generators = text.split(',').map(|generator| self.parse(generator));
        Submodule::ideal(&self.algebra, generators)
    }
}

fn last_outside_brackets(text: &str, symbols: &str) -> Option<usize> {
    let mut depth = 0;
    text.rfind(|c| {
        depth += i32::from(c == ')') - i32::from(c == '(');
        depth == 0 && symbols.contains(c)
    })
}

/// Rows with at most `terms` terms of degree at most `degree`, and small integer coefficients.
/// They shrink towards zero. With rank 1 they are elements of the algebra.
pub fn operators(
    algebra: &Algebra<Exact>,
    rank: usize,
    terms: usize,
    degree: usize,
) -> impl Strategy<Value = Operator<Exact>> + use<> {
    let count = algebra.variable_count;
    let factors = vec(0..count, 0..=degree);
    let term = (0..rank, factors, -5..=5i64).prop_map(move |(component, factors, coefficient)| {
        let mut monomial = Monomial::one(count).in_component(component);
        for variable in factors {
            monomial.exponents[variable] += 1;
        }
        (monomial, Exact.integer(coefficient))
    });
    vec(term, terms).prop_map(Operator::sum_of_terms)
}

/// Submodules with a number of generators in this range, each drawn from [`operators`].
pub fn submodules(
    algebra: &Algebra<Exact>,
    rank: usize,
    generators: RangeInclusive<usize>,
    terms: usize,
    degree: usize,
) -> impl Strategy<Value = Submodule<Exact>> + use<> {
    let rows = vec(operators(algebra, rank, terms, degree), generators);
    let algebra = algebra.clone();
    rows.prop_map(move |rows| Submodule::new(&algebra, rank, rows))
}
