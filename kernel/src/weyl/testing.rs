//! Operators for the kernel's tests: from text, and at random.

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
            match names
                .iter()
                .position(|other| name.strip_prefix('d') == Some(other))
            {
                Some(x) => algebra.push_derivation(Action::Differentiate(x)),
                None => algebra.push_variable(),
            };
        }
        Named { algebra, names }
    }

    pub fn parse(&self, text: &str) -> Operator<Exact> {
        let (algebra, text) = (&self.algebra, text.trim());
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
        Submodule::ideal(
            &self.algebra,
            text.split(',').map(|generator| self.parse(generator)),
        )
    }
}

fn last_outside_brackets(text: &str, symbols: &str) -> Option<usize> {
    let mut depth = 0;
    text.rfind(|c| {
        depth += i32::from(c == ')') - i32::from(c == '(');
        depth == 0 && symbols.contains(c)
    })
}

/// A row with at most `terms` terms of degree at most `degree`.
pub fn random_row(
    random: &mut fastrand::Rng,
    algebra: &Algebra<Exact>,
    rank: usize,
    terms: usize,
    degree: usize,
) -> Operator<Exact> {
    let terms = (0..terms).map(|_| {
        let mut monomial = Monomial::one(algebra.variable_count).in_component(random.usize(..rank));
        (0..random.usize(..=degree))
            .for_each(|_| monomial.exponents[random.usize(..algebra.variable_count)] += 1);
        (monomial, Exact.integer(random.i64(-5..=5)))
    });
    Operator::from_terms(&Exact, terms)
}
