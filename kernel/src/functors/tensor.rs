//! External products.

use crate::field::Field;
use crate::weyl::{Monomial, Operator, Submodule};

impl<K: Field> Submodule<K> {
    /// For modules over one algebra whose relations lie in subalgebras that commute.
    /// The generator e_i ⊠ e_j is component i * other.rank + j.
    pub fn external_product(&self, other: &Self) -> Self {
        let field = &self.algebra.field;
        let second = (0..self.rank).flat_map(|i| {
            other
                .generators
                .iter()
                .map(move |row| row.shifted(i * other.rank))
        });
        let relations = spread(field, &self.generators, other.rank)
            .into_iter()
            .chain(second);
        Submodule::new(&self.algebra, self.rank * other.rank, relations)
    }
}

/// The Kronecker product of a matrix with the identity of this rank.
pub fn spread<K: Field>(field: &K, rows: &[Operator<K>], rank: usize) -> Vec<Operator<K>> {
    let moved = |m: &Monomial, j: usize| m.clone().in_component(m.component * rank + j);
    rows.iter()
        .flat_map(|row| (0..rank).map(move |j| row.map_monomials(field, |m| moved(m, j))))
        .collect()
}
