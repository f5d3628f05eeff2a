//! From the Tor of a restriction, as a resolution gives it, to the Koszul complex of the module.

use std::collections::BTreeMap;

use super::Subspace;
use crate::field::Field;
use crate::homological::Complex;
use crate::weyl::Operator;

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
        let (algebra, pairs) = (resolution.algebra(), &self.pairs);
        (1..=degree)
            .rev()
            .fold(Chain::from([(Vec::new(), cycle)]), |chain, degree| {
                let mut next = Chain::new();
                // Each step to come puts a smaller place in front of the set.
                for (set, row) in chain
                    .into_iter()
                    .filter(|(set, _)| set.first().is_none_or(|&first| first >= degree))
                {
                    let mut boundary = algebra.combine(&row, &resolution.differentials[degree - 1]);
                    for (place, &(x, _)) in pairs
                        .iter()
                        .enumerate()
                        .take(set.first().copied().unwrap_or(pairs.len()))
                    {
                        let divisible = boundary.filter(|monomial| monomial.exponents[x] > 0);
                        boundary = boundary.filter(|monomial| monomial.exponents[x] == 0);
                        let quotient = divisible.map_monomials(&algebra.field, |m| {
                            m.clone().with_exponent(x, m.exponents[x] - 1)
                        });
                        next.insert([&[place], &set[..]].concat(), quotient);
                    }
                }
                next
            })
    }
}
