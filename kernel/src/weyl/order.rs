//! Weights, and orders on the monomials of a free module.

use std::cmp::Ordering;

use super::Monomial;
use crate::control::exceed_limit;

/// A weight for each variable and a shift for each component. Entries past the end are zero.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Weight {
    pub weights: Vec<i64>,
    pub shifts: Vec<i64>,
}

impl Weight {
    pub fn new(weights: Vec<i64>) -> Self {
        Weight {
            weights,
            shifts: Vec::new(),
        }
    }

    /// The degree in these variables.
    pub fn counting(variables: &[usize]) -> Self {
        let count = variables.iter().max().map_or(0, |last| last + 1);
        let weights = (0..count).map(|variable| variables.contains(&variable).into());
        Weight::new(weights.collect())
    }

    pub fn with_shifts(self, shifts: Vec<i64>) -> Self {
        Weight { shifts, ..self }
    }

    pub fn of_variable(&self, variable: usize) -> i64 {
        self.weights.get(variable).copied().unwrap_or(0)
    }

    pub fn of_component(&self, component: usize) -> i64 {
        self.shifts.get(component).copied().unwrap_or(0)
    }

    pub fn of(&self, monomial: &Monomial) -> i64 {
        let factors = self.weights.iter().zip(&monomial.exponents);
        let products = factors.map(|(&w, &e)| i128::from(w) * i128::from(e));
        let total = products.sum::<i128>() + i128::from(self.of_component(monomial.component));
        if total.unsigned_abs() >= 1 << 61 {
            exceed_limit("the weight of a monomial passes the limit of 2^61");
        }
        total as i64
    }
}

/// One test of an order. The first that tells two monomials apart decides.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Criterion {
    Weight(Weight),
    /// The higher power of this variable is greater.
    More(usize),
    /// The lower power of this variable is greater.
    Less(usize),
}

/// Monomials that no criterion tells apart differ in their component, and the earlier one is
/// greater.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Order {
    /// Every variable has one `More` or `Less` among them.
    pub criteria: Vec<Criterion>,
    /// Positive on every variable. The engine works through these degrees from low to high: it
    /// decides the time that a Gröbner basis takes, and not the basis.
    pub degree: Weight,
}

impl Order {
    pub fn degrevlex(variable_count: usize) -> Self {
        Order::graded(Weight::new(vec![1; variable_count]))
    }

    /// By a positive degree, then reverse lexicographic.
    pub fn graded(degree: Weight) -> Self {
        let first = Criterion::Weight(degree.clone());
        let ties = (0..degree.weights.len()).rev().map(Criterion::Less);
        let criteria = std::iter::once(first).chain(ties).collect();
        Order { criteria, degree }
    }

    pub fn lex(variable_count: usize) -> Self {
        Order {
            criteria: (0..variable_count).map(Criterion::More).collect(),
            ..Order::degrevlex(variable_count)
        }
    }

    pub fn deglex(variable_count: usize) -> Self {
        Order::lex(variable_count).after(Weight::new(vec![1; variable_count]))
    }

    /// The order that compares by `weight`, and leaves ties to this one.
    pub fn after(mut self, weight: Weight) -> Self {
        self.criteria.insert(0, Criterion::Weight(weight));
        self
    }

    /// The order that compares the powers of a block of variables in degrevlex, and leaves ties to
    /// this one. Components count as part of the block if `with_components` gives their number.
    pub fn after_block(self, block: &[usize], with_components: usize) -> Self {
        let mut criteria = vec![Criterion::Weight(Weight::counting(block))];
        criteria.extend(block.iter().rev().copied().map(Criterion::Less));
        if with_components > 1 {
            let shifts = (0..with_components as i64).rev().collect();
            criteria.push(Criterion::Weight(Weight::default().with_shifts(shifts)));
        }

        let outside = |criterion: &Criterion| match criterion {
            Criterion::More(v) | Criterion::Less(v) => !block.contains(v),
            Criterion::Weight(_) => true,
        };
        criteria.extend(self.criteria.into_iter().filter(outside));
        Order { criteria, ..self }
    }

    /// Whether every variable is greater than 1.
    pub fn is_well_order(&self) -> bool {
        let count = self.degree.weights.len();
        let one = Monomial::one(count);
        let variable = |k| Monomial::one(count).with_exponent(k, 1);
        (0..count).all(|k| self.compare(&variable(k), &one).is_gt())
    }

    pub fn compare(&self, a: &Monomial, b: &Monomial) -> Ordering {
        let mut verdicts = self.criteria.iter().map(|criterion| match *criterion {
            Criterion::Weight(ref weight) => weight.of(a).cmp(&weight.of(b)),
            Criterion::More(variable) => a.exponents[variable].cmp(&b.exponents[variable]),
            Criterion::Less(variable) => b.exponents[variable].cmp(&a.exponents[variable]),
        });
        verdicts
            .find(|verdict| verdict.is_ne())
            .unwrap_or(b.component.cmp(&a.component))
    }
}
