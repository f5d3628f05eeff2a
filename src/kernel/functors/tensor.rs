//! External products, and tensor products over the polynomial ring.

use super::Subspace;
use crate::kernel::Result;
use crate::kernel::arith::{Exact, Field};
use crate::kernel::weyl::{Monomial, Operator, Submodule};

impl<K: Field> Submodule<K> {
    /// For modules over one algebra whose relations lie in subalgebras that commute.
    /// The generator e_i ⊠ e_j is component i * other.rank + j.
    pub fn external_product(&self, other: &Self) -> Self {
        let field = &self.algebra.field;
        let second = (0..self.rank).flat_map(|i| other.generators.iter().map(move |row| row.shifted(i * other.rank)));
        let relations = spread(field, &self.generators, other.rank).into_iter().chain(second);
        Submodule::new(&self.algebra, self.rank * other.rank, relations)
    }
}

/// The Kronecker product of a matrix with the identity of this rank.
pub fn spread<K: Field>(field: &K, rows: &[Operator<K>], rank: usize) -> Vec<Operator<K>> {
    let moved = |m: &Monomial, j: usize| m.clone().in_component(m.component * rank + j);
    rows.iter().flat_map(|row| (0..rank).map(move |j| row.map_monomials(field, |m| moved(m, j)))).collect()
}

/// The restriction of M(x) ⊠ N(y) to the diagonal, in the coordinates x and u = y - x.
pub fn tensor_product(first: &Submodule<Exact>, second: &Submodule<Exact>) -> Result<Submodule<Exact>> {
    let (algebra, mut large) = (&first.algebra, first.algebra.clone());
    let normal: Vec<(usize, usize)> = algebra.weyl_pairs().iter().map(|_| large.push_pair()).collect();
    let (mut for_first, mut for_second) = (large.variables(), large.variables());
    for ((x, d), &(u, du)) in algebra.weyl_pairs().into_iter().zip(&normal) {
        for_first[d] = large.subtract(&large.variable(d), &large.variable(du));
        (for_second[x], for_second[d]) = (large.add(&large.variable(x), &large.variable(u)), large.variable(du));
    }
    let product = first.substituted(&large, &for_first).external_product(&second.substituted(&large, &for_second));
    Subspace::new(&large, &normal).restriction(&product, 0)
}
