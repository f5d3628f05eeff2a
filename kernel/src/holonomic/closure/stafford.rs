//! Two generators for a left ideal of a Weyl algebra.
//!
//! For any a, b, c there are λ and μ with Da + Db + Dc = D(a + μc) + D(b + λc) (Stafford 1978). The
//! search tries ever larger ones, and keeps a pair once c reduces to zero by a part of its Gröbner
//! basis. The whole basis of a failed pair could take very long, so the degree of that part grows
//! with the effort too.

use crate::control::stage;
use crate::explain::explain;
use crate::field::{Exact, Field};
use crate::modular::solve;
use crate::weyl::{Algebra, Monomial, Operator, Order, Submodule, monomials_of_degree};

/// At most two. The algebra has a coordinate, and no central variables.
pub fn two_generators(ideal: &Submodule<Exact>) -> Vec<Operator<Exact>> {
    let _stage = stage("two generators");
    if ideal.generators.len() <= 2 {
        return ideal.generators.clone();
    }

    let mut generators: Vec<Operator<Exact>> = solve!(|field| {
        let given = ideal.over(field).trimmed();
        let reduced = ideal.over(field).reduced().trimmed();
        if reduced.generators.len() < given.generators.len() {
            reduced.generators
        } else {
            given.generators
        }
    });
    generators.sort_by_key(|generator| (degree(generator), generator.terms().len()));
    explain!(
        "from {}, seek multipliers that merge one generator after the other into the second",
        &ideal.with_generators(generators.clone())
    );

    let count = generators.len().max(1);
    (1..)
        .flat_map(|effort| (0..count).map(move |first| (effort, first)))
        .find_map(|(effort, first)| merge(&ideal.algebra, generators.clone(), first, effort))
        .unwrap_or_default()
}

fn degree(operator: &Operator<Exact>) -> u64 {
    operator.monomials().next().map_or(0, Monomial::degree)
}

/// Keeps one generator as a, and merges the others into b one by one.
fn merge(
    algebra: &Algebra<Exact>,
    mut generators: Vec<Operator<Exact>>,
    first: usize,
    effort: u32,
) -> Option<Vec<Operator<Exact>>> {
    if generators.len() > 2 {
        generators[..=first].rotate_right(1);
    }
    while generators.len() > 2 {
        let c = generators.remove(2);
        generators = multipliers(algebra, effort)
            .iter()
            .find_map(|pair| absorb(algebra, &generators, &c, pair, effort))?;
    }
    Some(generators)
}

/// The generators with a + μc and b + λc for the first two, if those are seen to give c.
fn absorb(
    algebra: &Algebra<Exact>,
    generators: &[Operator<Exact>],
    c: &Operator<Exact>,
    multipliers: &[Operator<Exact>; 2],
    effort: u32,
) -> Option<Vec<Operator<Exact>>> {
    let mut merged = generators.to_vec();
    for (generator, factor) in merged.iter_mut().zip(multipliers) {
        *generator = algebra.add(generator, &algebra.multiply(factor, c));
    }

    let top_degree = merged.iter().map(degree).fold(degree(c), u64::max);
    let bound = top_degree as i64 + 2 * i64::from(effort);
    let order = Order::degrevlex(algebra.variable_count);
    let ideal = Submodule::ideal(algebra, merged);
    let reduces_to_zero: bool = solve!(|field| {
        let mut partial_basis = ideal.over(field).groebner_up_to(&order, bound);
        partial_basis.reduce(&c.over(field)).is_zero()
    });
    reduces_to_zero.then_some(ideal.generators)
}

/// Pairs (μ, λ), the shortest first. x^k + d^k suits an Euler operator a, whose commutator takes b
/// apart by weight.
fn multipliers(algebra: &Algebra<Exact>, effort: u32) -> Vec<[Operator<Exact>; 2]> {
    let mut short = vec![Operator::zero(), algebra.one()];
    for k in 1..=effort {
        let power = |variable| algebra.power(&algebra.variable(variable), k);
        short.extend((0..algebra.variable_count).map(power));
        for (x, d) in algebra.weyl_pairs() {
            short.push(algebra.add(&power(x), &power(d)));
        }
    }

    let random = &mut fastrand::Rng::with_seed(effort.into());
    let mut generic = || {
        let monomials = (0..effort / 2)
            .flat_map(|degree| monomials_of_degree(algebra.variable_count, degree.into()));
        let mut coefficient = || Exact.integer(random.i64(1..=effort.into()));
        let terms = monomials.map(|monomial| (monomial, coefficient()));
        Operator::from_terms(&Exact, terms)
    };

    short
        .into_iter()
        .map(|factor| [Operator::zero(), factor])
        .chain([[generic(), generic()]])
        .collect()
}
