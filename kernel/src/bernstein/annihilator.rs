//! The annihilator of f1^s1 ⋯ fk^sk, after Briançon and Maisonobe (2002).

use crate::control::stage;
use crate::explain::explain;
use crate::field::Field;
use crate::weyl::{Action, Algebra, Operator, Order, Submodule, Weight};

/// The annihilator in `algebra`, a Weyl algebra that holds the non-zero polynomials and the central
/// variables `s`.
pub fn annihilator_of_powers<K: Field>(
    algebra: &Algebra<K>,
    factors: &[Operator<K>],
    s: &[usize],
) -> Submodule<K> {
    twisted_relations(&algebra.polynomial_module(), factors, s)
}

/// The relations among the f1^s1 ⋯ fk^sk ⊗ u for the generators u of a module, in its algebra,
/// which has the central variables `s`. Sections on which a power of the product vanishes leave
/// torsion where some s is a natural number.
pub fn twisted_relations<K: Field>(
    module: &Submodule<K>,
    factors: &[Operator<K>],
    s: &[usize],
) -> Submodule<K> {
    let _stage = stage("annihilator of f^s");
    let (relations, order, dt) = graph_relations(module, factors, s);
    let mut basis = relations.groebner(&order);
    let rows = basis.elements_where(|lead| !lead.involves_any(&dt));
    let eliminated = relations.with_generators(rows).adopted_by(&module.algebra);
    explain!("eliminating dt leaves {}", &eliminated);
    eliminated
}

/// The relations with a shift dt for each s, an order that eliminates the dt, and their numbers.
pub fn graph_relations<K: Field>(
    module: &Submodule<K>,
    factors: &[Operator<K>],
    s: &[usize],
) -> (Submodule<K>, Order, Vec<usize>) {
    let algebra = &module.algebra;
    let mut large = algebra.clone();
    let adjoin_shift = |&s: &usize| large.push_derivation(Action::Shift(s));
    let dt: Vec<usize> = s.iter().map(adjoin_shift).collect();
    let times_dt =
        |f: &Operator<K>, k: usize| large.multiply(&large.adopt(f), &large.variable(dt[k]));

    // By the chain rule, dx becomes dx + Σ f_k' * dt_k.
    let mut images = large.variables();
    images.truncate(algebra.variable_count);
    for (x, d) in algebra.weyl_pairs() {
        for (k, f) in factors.iter().enumerate() {
            images[d] = large.add(&images[d], &times_dt(&algebra.differentiate(f, x), k));
        }
    }

    let graph = |k: usize| large.add(&large.variable(s[k]), &times_dt(&factors[k], k));
    let graphs: Vec<_> = (0..s.len()).map(graph).collect();
    let relations = module.substituted(&large, &images).plus_scalars(&graphs);
    explain!("adjoin dt with dt*s = (s - 1)*dt, and form {}", &relations);

    // Degrees for which the generators are homogeneous if the factors are.
    let degree = |f: &Operator<K>| f.monomials().next().map_or(0, |lead| lead.degree() as i64);
    let top = factors.iter().map(degree).fold(1, i64::max);
    let mut degrees = vec![1; large.variable_count];
    for (_, d) in algebra.weyl_pairs() {
        degrees[d] = top;
    }
    for (k, f) in factors.iter().enumerate() {
        degrees[s[k]] = top + 1;
        degrees[dt[k]] = top + 1 - degree(f);
    }

    // Only dt must go, but the basis is smaller by orders of magnitude when s comes next.
    let order = Order::graded(Weight::new(degrees))
        .after(Weight::counting(s))
        .after(Weight::counting(&dt));
    (relations, order, dt)
}

/// All P with P(f^s ⊗ u) = 0 in M[1/f, s] f^s (Oaku, 7.1), with no hypothesis on the module.
pub fn annihilator_of_section<K: Field>(
    module: &Submodule<K>,
    factors: &[Operator<K>],
    s: &[usize],
) -> Submodule<K> {
    let algebra = &module.algebra;
    let mut relations = twisted_relations(module, factors, s);

    // The torsion is a sum of eigenspaces of s = 0, 1, 2, …, and t embeds each in the one before.
    for &s in s {
        for eigenvalue in 0.. {
            let factor = algebra.subtract(&algebra.variable(s), &algebra.integer(eigenvalue));
            let multiples: Vec<_> = (0..module.rank).map(|k| factor.shifted(k)).collect();
            let quotient = relations.preimage(&multiples);
            if relations.contains_all(&quotient.generators) {
                break;
            }
            relations = quotient;
        }
    }
    relations
}
