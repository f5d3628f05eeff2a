//! The characteristic cycle of a module over a Weyl algebra.
//!
//! Results lie in the polynomial ring in which each derivation's number stands for its symbol.

use num_bigint::BigInt;

use crate::control::stage;
use crate::field::{Exact, Field};
use crate::groebner::count_standard_monomials;
use crate::modular::solve;
use crate::weyl::{Operator, Order, Submodule};

impl Submodule<Exact> {
    /// The components of the characteristic variety, each with the length of the graded module
    /// along it.
    pub fn characteristic_cycle(&self) -> Vec<(Submodule<Exact>, BigInt)> {
        let _stage = stage("characteristic cycle");
        let (graded, ideal): (Submodule<Exact>, Submodule<Exact>) = solve!(|field| {
            let module = self.over(field);
            (
                module.initial(&module.algebra.order_weight()),
                module.characteristic_ideal(),
            )
        });
        let primes = ideal.minimal_primes();
        let length =
            |prime: &Submodule<Exact>| solve!(|field| length_along(&graded, prime, &primes, field));
        primes
            .iter()
            .map(|prime| (prime.clone(), length(prime)))
            .collect()
    }
}

/// Over the rational functions in a transcendence basis, the prime is a point. Inverting an element
/// of each other minimal prime leaves only that point, and the length is a quotient of two
/// dimensions.
fn length_along<K: Field>(
    module: &Submodule<Exact>,
    prime: &Submodule<Exact>,
    all: &[Submodule<Exact>],
    field: &K,
) -> BigInt {
    let (mut algebra, mut basis) = (
        module.algebra.over(field),
        prime.over(field).default_groebner(),
    );
    // The initial ideal of a prime has components of one dimension, so a cover that cannot shrink
    // is a least one.
    let (leads, mut dependent) = (
        basis.leads(),
        (0..algebra.variable_count).collect::<Vec<_>>(),
    );
    for variable in 0..algebra.variable_count {
        let others: Vec<usize> = dependent
            .iter()
            .copied()
            .filter(|&other| other != variable)
            .collect();
        if leads.iter().all(|lead| lead.involves_any(&others)) {
            dependent = others;
        }
    }
    let mut separators: Vec<Operator<K>> = Vec::new();
    for other in all
        .iter()
        .filter(|other| *other != prime)
        .map(|other| other.over(field))
    {
        if !separators
            .iter()
            .any(|separator| other.contains_all(std::slice::from_ref(separator)))
        {
            let outside = other
                .generators
                .into_iter()
                .filter(|element| !basis.reduce(element).is_zero());
            separators.extend(outside.min_by_key(|element| element.terms().len()));
        }
    }
    let dimension = |module: &Submodule<K>, dependent: &[usize]| {
        let order =
            Order::degrevlex(module.algebra.variable_count).after_block(dependent, module.rank);
        count_standard_monomials(&module.groebner(&order).leads(), module.rank, dependent)
            .expect("the support is finite over a transcendence basis")
    };
    let degree = dimension(&prime.over(field), &dependent);
    let inverses: Vec<usize> = separators.iter().map(|_| algebra.push_variable()).collect();
    let inverting = separators.iter().zip(&inverses).map(|(separator, &t)| {
        algebra.subtract(
            &algebra.multiply(&algebra.variable(t), &algebra.adopt(separator)),
            &algebra.one(),
        )
    });
    let local = module
        .over(field)
        .adopted_by(&algebra)
        .plus_scalars(&inverting.collect::<Vec<_>>());
    dimension(&local, &[dependent, inverses].concat()) / degree
}
