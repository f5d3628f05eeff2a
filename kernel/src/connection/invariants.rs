//! The characteristic ideal, the dimension and the holonomic rank of a quotient of a free module.

use num_bigint::BigInt;

use crate::control::stage;
use crate::explain::explain;
use crate::field::Field;
use crate::groebner::{count_standard_monomials, macaulay};
use crate::modular::solve;
use crate::weyl::{Algebra, Order, Submodule, Weight};

impl<K: Field> Algebra<K> {
    /// The weight (0, 1) of the order filtration.
    pub fn order_weight(&self) -> Weight {
        Weight::counting(&self.derivation_variables())
    }

    /// Compares the derivations first. A Gröbner basis for it is one over the rational functions
    /// too.
    pub(crate) fn derivations_first(&self, rank: usize) -> Order {
        Order::degrevlex(self.variable_count).after_block(&self.derivation_variables(), rank)
    }
}

impl<K: Field> Submodule<K> {
    /// The annihilator of the graded quotient for the order filtration, in the polynomial ring in
    /// which each derivation's number stands for its symbol.
    pub(crate) fn characteristic_ideal(&self) -> Submodule<K> {
        let _stage = stage("characteristic ideal");
        let graded = self.initial(&self.algebra.order_weight());
        explain!(
            "the symbols of a Gröbner basis for the weight (0, 1) generate {}",
            self.shown_symbols(&graded)
        );
        if self.rank == 1 {
            return graded;
        }
        let everything = Submodule::ideal(&graded.algebra, [graded.algebra.one()]);
        let annihilators =
            (0..self.rank).map(|k| graded.preimage(&[graded.algebra.basis_vector(k)]));
        annihilators.fold(everything, |common, annihilator| {
            common.intersect(&annihilator)
        })
    }

    /// Whether the dimension is at most the number of coordinates. Central variables do not count
    /// as coordinates.
    pub(crate) fn is_holonomic(&self) -> bool {
        self.dimension() <= self.algebra.weyl_pairs().len() as i64
    }

    /// The dimension of the quotient over the rational functions in all variables but the
    /// derivations; `None` if it is infinite.
    pub(crate) fn holonomic_rank(&self) -> Option<BigInt> {
        let _stage = stage("holonomic rank");
        if let Some(rank) = self.rank_from_jets() {
            return Some(rank.into());
        }
        let leads = self
            .groebner(&self.algebra.derivations_first(self.rank))
            .leads();
        explain!(
            "with the derivations compared first, a Gröbner basis has the leads {}",
            self.shown_monomials(&leads)
        );
        explain!(
            "the rank counts the monomials in the derivations that no lead divides, once the \
             coordinates are inverted"
        );
        count_standard_monomials(&leads, self.rank, &self.algebra.derivation_variables())
    }
}

/// The ideal of the characteristic variety, in which each derivation's number stands for its
/// symbol.
pub fn characteristic_ideal(module: &Submodule) -> Submodule {
    solve!(|field| module.over(field).characteristic_ideal())
}

/// `None` if the rank is infinite.
pub fn holonomic_rank(module: &Submodule) -> Option<BigInt> {
    let general = || solve!(|field| module.over(field).holonomic_rank());
    let derivations = module.algebra.derivation_variables();
    macaulay::solve(module, general, |macaulay| {
        Some(count_standard_monomials(
            &macaulay.leads,
            module.rank,
            &derivations,
        ))
    })
}
