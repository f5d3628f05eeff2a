//! From the Tor of a restriction, as a resolution gives it, to the Koszul complex of the module.

use std::collections::BTreeMap;

use super::Subspace;
use crate::field::Field;
use crate::homological::Complex;
use crate::weyl::{Monomial, Operator};

/// An element of F ⊗ Λ, by ascending sets of places among the subspace's coordinates.
pub(super) type Chain<K> = BTreeMap<Vec<usize>, Operator<K>>;

impl Subspace {
    /// Walks through the double complex of the resolution and the Koszul complex of x, down to F_0.
    /// Left division by the first coordinate that a term has contracts the Koszul complex of a free
    /// module.
    pub(super) fn to_koszul_cycle<K: Field>(
        &self,
        resolution: &Complex<K>,
        degree: usize,
        cycle: Operator<K>,
    ) -> Chain<K> {
        let algebra = resolution.algebra();
        let mut chain = Chain::from([(Vec::new(), cycle)]);
        for degree in (1..=degree).rev() {
            for (set, row) in std::mem::take(&mut chain) {
                // Each step to come puts a smaller place in front of the set.
                if set.first().is_some_and(|&first| first < degree) {
                    continue;
                }
                let end = set.first().copied().unwrap_or(self.pairs.len());

                let mut boundary = algebra.combine(&row, &resolution.differentials[degree - 1]);
                for (place, &(x, _)) in self.pairs[..end].iter().enumerate() {
                    let divisible = boundary.filter(|monomial| monomial.exponents[x] > 0);
                    boundary = boundary.filter(|monomial| monomial.exponents[x] == 0);

                    let over_x = |m: &Monomial| m.clone().with_exponent(x, m.exponents[x] - 1);
                    let quotient = divisible.map_monomials(&algebra.field, over_x);
                    chain.insert([&[place], &set[..]].concat(), quotient);
                }
            }
        }
        chain
    }
}
