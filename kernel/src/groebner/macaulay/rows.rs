//! The rows d^a * g, by the rule of Leibniz: Σ binomial(a, k) * (∂^k g) * d^(a - k), where ∂^k acts
//! on the coefficients of g. All rows of one generator share those derivatives.

use std::ops::Range;

use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use crate::field::over_common_denominator;
use crate::poly::Polynomial;
use crate::weyl::{Action, Monomial, Operator, Order, Submodule, monomials_of_degree};

/// Past this size the exact route is left to itself.
const MOST_COLUMNS: usize = 200_000;

/// A multiple of one derivative of a generator, moved to other columns.
#[derive(Clone)]
pub struct Part {
    pub binomial: BigInt,
    pub columns: Vec<u32>,
    /// Among [`Rows::coefficients`].
    pub coefficients: Range<usize>,
}

/// The terms of some ∂^k g.
struct Derivative {
    monomials: Vec<Monomial>,
    coefficients: Range<usize>,
}

pub struct Rows {
    pub field_variable_count: usize,
    /// The field variable on which each variable acts.
    pub coordinates: Vec<usize>,
    rank: usize,
    /// The order of each generator. Those with few terms come first, as they cause least fill.
    pub orders: Vec<u64>,
    derivatives: FxHashMap<(usize, Monomial), Derivative>,
    pub coefficients: Vec<Polynomial>,
    /// That of each column, ascending in the default order.
    pub monomials: Vec<Monomial>,
    columns: FxHashMap<Monomial, u32>,
    /// For each order, the number of columns up to it.
    ends: Vec<usize>,
}

impl Rows {
    pub fn new(system: &Submodule) -> Self {
        let algebra = &system.algebra;
        let mut coordinates = vec![0; algebra.variable_count];
        for derivation in &algebra.derivations {
            if let Action::DifferentiateCoefficients(x) = derivation.action {
                coordinates[derivation.variable] = x;
            }
        }
        let mut rows = Rows {
            field_variable_count: algebra.field_variable_count,
            coordinates,
            rank: system.rank,
            orders: Vec::new(),
            derivatives: FxHashMap::default(),
            coefficients: Vec::new(),
            monomials: Vec::new(),
            columns: FxHashMap::default(),
            ends: Vec::new(),
        };

        let mut generators: Vec<&Operator> = system.generators.iter().collect();
        generators.sort_by_key(|row| row.terms().len());
        for row in generators {
            let Some(order) = row.monomials().map(Monomial::degree).max() else {
                continue;
            };
            let scalars = row.terms().iter().map(|(_, c)| c);
            let (numerators, _) = over_common_denominator(scalars, algebra.field_variable_count);
            let key = (rows.orders.len(), Monomial::one(algebra.variable_count));
            rows.store(key, row.monomials().cloned().zip(numerators).collect());
            rows.orders.push(order);
        }
        rows
    }

    fn store(&mut self, key: (usize, Monomial), terms: Vec<(Monomial, Polynomial)>) {
        let start = self.coefficients.len();
        let mut monomials = Vec::new();
        for (monomial, coefficient) in terms.into_iter().filter(|(_, c)| !c.is_zero()) {
            monomials.push(monomial);
            self.coefficients.push(coefficient);
        }
        let coefficients = start..self.coefficients.len();
        self.derivatives.insert(
            key,
            Derivative {
                monomials,
                coefficients,
            },
        );
    }

    pub fn highest_order(&self) -> u64 {
        self.orders.iter().copied().max().unwrap_or(0)
    }

    pub fn column(&self, monomial: &Monomial) -> Option<u32> {
        self.columns.get(monomial).copied()
    }

    /// The monomials of an order that has its columns.
    pub fn of_order(&self, order: u64) -> &[Monomial] {
        let order = order as usize;
        let start = order.checked_sub(1).map_or(0, |lower| self.ends[lower]);
        &self.monomials[start..self.ends[order]]
    }

    /// The a of one order, ascending.
    pub fn multipliers(&self, order: u64) -> Vec<Monomial> {
        let first = self
            .of_order(order)
            .iter()
            .filter(|monomial| monomial.component == 0);
        first.cloned().collect()
    }

    /// Makes the columns up to an order, and gives their number; `None` if they are too many.
    pub fn reach(&mut self, order: u64) -> Option<usize> {
        let variable_count = self.coordinates.len();
        while self.ends.len() as u64 <= order {
            let next = self.ends.len() as u64;
            let grown = self.monomials.len() as u64 * (next + variable_count as u64) / next.max(1);
            if grown > MOST_COLUMNS as u64 {
                return None;
            }

            let mut new = Vec::new();
            for monomial in monomials_of_degree(variable_count, next) {
                new.extend((0..self.rank).map(|k| monomial.clone().in_component(k)));
            }
            let default = Order::degrevlex(variable_count);
            new.sort_by(|a, b| default.compare(a, b));
            for monomial in new {
                self.columns
                    .insert(monomial.clone(), self.monomials.len() as u32);
                self.monomials.push(monomial);
            }
            self.ends.push(self.monomials.len());
        }
        Some(self.ends[order as usize])
    }

    /// d^a times a generator.
    pub fn row(&mut self, generator: usize, a: &Monomial) -> Vec<Part> {
        let mut choices = vec![(Monomial::one(self.coordinates.len()), BigInt::from(1))];
        for (variable, &top) in a.exponents.iter().enumerate() {
            for (mut k, mut binomial) in choices.clone() {
                for order in 1..=top {
                    if !self.differentiate(generator, &mut k, variable) {
                        break;
                    }
                    binomial = binomial * (top + 1 - order) / order;
                    choices.push((k.clone(), binomial.clone()));
                }
            }
        }

        let part = |(k, binomial): (Monomial, BigInt)| {
            let shift = a.over(&k);
            let derivative = &self.derivatives[&(generator, k)];
            let column = |monomial| self.columns[&shift.times(monomial)];
            Part {
                binomial,
                columns: derivative.monomials.iter().map(column).collect(),
                coefficients: derivative.coefficients.clone(),
            }
        };
        choices.into_iter().map(part).collect()
    }

    /// Raises k in one variable, and tells whether ∂^k g is still not zero.
    fn differentiate(&mut self, generator: usize, k: &mut Monomial, variable: usize) -> bool {
        let lower = (generator, k.clone());
        k.exponents[variable] += 1;
        let key = (generator, k.clone());

        if !self.derivatives.contains_key(&key) {
            let lower = &self.derivatives[&lower];
            let coefficients = self.coefficients[lower.coefficients.clone()].iter();
            let derivatives = coefficients.map(|c| c.derivative(self.coordinates[variable]));
            let terms = lower.monomials.iter().cloned().zip(derivatives).collect();
            self.store(key.clone(), terms);
        }
        !self.derivatives[&key].monomials.is_empty()
    }
}
