//! The annihilator of f1^s1 ⋯ fk^sk, after Briançon and Maisonobe (2002).

use crate::kernel::arith::Field;
use crate::kernel::control::stage;
use crate::kernel::weyl::{Action, Algebra, Operator, Order, Submodule, Weight};

/// The annihilator in `algebra`, a Weyl algebra that holds the non-zero polynomials and the central variables `s`.
pub fn annihilator_of_powers<K: Field>(algebra: &Algebra<K>, factors: &[Operator<K>], s: &[usize]) -> Submodule<K> {
    let _stage = stage("annihilator of f^s");
    let mut large = algebra.clone();
    let dt: Vec<usize> = s.iter().map(|&s| large.push_derivation(Action::Shift(s))).collect();
    let times_dt = |f: &Operator<K>, k: usize| large.multiply(&large.adopt(f), &large.variable(dt[k]));
    let mut generators: Vec<_> =
        (0..s.len()).map(|k| large.add(&large.variable(s[k]), &times_dt(&factors[k], k))).collect();
    for (x, d) in algebra.weyl_pairs() {
        let chain = factors.iter().enumerate().map(|(k, f)| times_dt(&algebra.differentiate(f, x), k));
        generators.push(chain.fold(large.variable(d), |sum, term| large.add(&sum, &term)));
    }

    // Degrees for which the generators are homogeneous if the factors are.
    let degree = |f: &Operator<K>| f.monomials().next().map_or(0, |lead| lead.degree() as i64);
    let top = factors.iter().map(degree).fold(1, i64::max);
    let mut degrees = vec![1; large.variable_count];
    algebra.weyl_pairs().into_iter().for_each(|(_, d)| degrees[d] = top);
    for (k, f) in factors.iter().enumerate() {
        (degrees[s[k]], degrees[dt[k]]) = (top + 1, top + 1 - degree(f));
    }
    // Only dt must go, but the basis is smaller by orders of magnitude when s comes next.
    let order = Order::graded(Weight::new(degrees)).after(Weight::counting(s)).after(Weight::counting(&dt));
    let ideal = Submodule::ideal(&large, generators);
    let rows = ideal.groebner(&order).elements_where(|lead| !lead.involves_any(&dt));
    ideal.with_generators(rows).adopted_by(algebra)
}
