//! External products.

use crate::field::Field;
use crate::weyl::{Monomial, Operator, Submodule};

impl<K: Field> Submodule<K> {
    /// For modules over one algebra whose relations lie in subalgebras that commute.
    /// The generator e_i ⊠ e_j is component i * other.rank + j.
    pub fn external_product(&self, other: &Self) -> Self {
        let mut relations = spread(&self.algebra.field, &self.generators, other.rank);
        for i in 0..self.rank {
            let offset = i * other.rank;
            relations.extend(other.generators.iter().map(|row| row.shifted(offset)));
        }
        Submodule::new(&self.algebra, self.rank * other.rank, relations)
    }
}

/// The Kronecker product of a matrix with the identity of this rank.
pub fn spread<K: Field>(field: &K, rows: &[Operator<K>], rank: usize) -> Vec<Operator<K>> {
    let moved = |m: &Monomial, j: usize| m.clone().in_component(m.component * rank + j);
    let mut product = Vec::new();
    for row in rows {
        product.extend((0..rank).map(|j| row.map_monomials(field, |m| moved(m, j))));
    }
    product
}
