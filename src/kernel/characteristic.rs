//! The singular locus and the characteristic cycle of a module over a Weyl algebra.
//!
//! Results lie in the polynomial ring in which each derivation's number stands for its symbol.

use num_bigint::BigInt;

use super::arith::{Exact, Field, solve};
use super::control::stage;
use super::invariants::count_standard_monomials;
use super::weyl::{Operator, Order, Submodule};
use crate::kernel::explain::explain;

impl Submodule<Exact> {
    /// The radical ideal of the image of the characteristic variety without the zero section
    /// (Sattelberger–Sturmfels, 1.12). The variety is a cone, so each point there has a multiple with some symbol 1.
    pub fn singular_locus(&self) -> Submodule<Exact> {
        let _stage = stage("singular locus");
        let symbols = self.algebra.derivation_variables();
        let image: Submodule<Exact> = solve!(|field| {
            let ideal = self.over(field).characteristic_ideal();
            let chart = |k: usize| {
                let earlier =
                    symbols[..k].iter().fold(ideal.clone(), |ideal, &xi| ideal.specialized(xi, &field.zero()));
                earlier.specialized(symbols[k], &field.one()).eliminate(&symbols)
            };
            let everything = ideal.with_generators([ideal.algebra.one()]);
            (0..symbols.len()).fold(everything, |common, k| common.intersect(&chart(k)))
        });
        explain!(
            "without the zero section, eliminating the symbols leaves {}; take its radical",
            self.shown_symbols(&image)
        );
        image.radical()
    }

    /// The components of the characteristic variety, each with the length of the graded module along it.
    pub fn characteristic_cycle(&self) -> Vec<(Submodule<Exact>, BigInt)> {
        let _stage = stage("characteristic cycle");
        let (graded, ideal): (Submodule<Exact>, Submodule<Exact>) = solve!(|field| {
            let module = self.over(field);
            (module.initial(&module.algebra.order_weight()), module.characteristic_ideal())
        });
        let primes = ideal.minimal_primes();
        let length = |prime: &Submodule<Exact>| solve!(|field| length_along(&graded, prime, &primes, field));
        primes.iter().map(|prime| (prime.clone(), length(prime))).collect()
    }
}

/// Over the rational functions in a transcendence basis, the prime is a point. Inverting an element of each other
/// minimal prime leaves only that point, and the length is a quotient of two dimensions.
fn length_along<K: Field>(
    module: &Submodule<Exact>,
    prime: &Submodule<Exact>,
    all: &[Submodule<Exact>],
    field: &K,
) -> BigInt {
    let (mut algebra, mut basis) = (module.algebra.over(field), prime.over(field).default_groebner());
    // The initial ideal of a prime has components of one dimension, so a cover that cannot shrink is a least one.
    let (leads, mut dependent) = (basis.leads(), (0..algebra.variable_count).collect::<Vec<_>>());
    for variable in 0..algebra.variable_count {
        let others: Vec<usize> = dependent.iter().copied().filter(|&other| other != variable).collect();
        if leads.iter().all(|lead| lead.involves_any(&others)) {
            dependent = others;
        }
    }
    let mut separators: Vec<Operator<K>> = Vec::new();
    for other in all.iter().filter(|other| *other != prime).map(|other| other.over(field)) {
        if !separators.iter().any(|separator| other.contains_all(std::slice::from_ref(separator))) {
            let outside = other.generators.into_iter().filter(|element| !basis.reduce(element).is_zero());
            separators.extend(outside.min_by_key(|element| element.terms().len()));
        }
    }
    let dimension = |module: &Submodule<K>, dependent: &[usize]| {
        let order = Order::degrevlex(module.algebra.variable_count).after_block(dependent, module.rank);
        count_standard_monomials(&module.groebner(&order).leads(), module.rank, dependent)
            .expect("the support is finite over a transcendence basis")
    };
    let degree = dimension(&prime.over(field), &dependent);
    let inverses: Vec<usize> = separators.iter().map(|_| algebra.push_variable()).collect();
    let inverting = separators.iter().zip(&inverses).map(|(separator, &t)| {
        algebra.subtract(&algebra.multiply(&algebra.variable(t), &algebra.adopt(separator)), &algebra.one())
    });
    let local = module.over(field).adopted_by(&algebra).plus_scalars(&inverting.collect::<Vec<_>>());
    dimension(&local, &[dependent, inverses].concat()) / degree
}
