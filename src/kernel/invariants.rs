//! The characteristic ideal, the dimension and the holonomic rank of a quotient of a free module.

use num_bigint::BigInt;

use super::arith::Field;
use super::control::{checkpoint, stage};
use super::weyl::{Algebra, Monomial, Order, Submodule, Weight};
use crate::kernel::explain::explain;

impl<K: Field> Algebra<K> {
    /// The weight (0, 1) of the order filtration.
    pub fn order_weight(&self) -> Weight {
        Weight::counting(&self.derivation_variables())
    }

    /// Compares the derivations first. A Gröbner basis for it is one over the rational functions too.
    pub fn derivations_first(&self, rank: usize) -> Order {
        Order::degrevlex(self.variable_count).after_block(&self.derivation_variables(), rank)
    }
}

impl<K: Field> Submodule<K> {
    /// The annihilator of the graded quotient for the order filtration, in the polynomial ring in which each
    /// derivation's number stands for its symbol.
    pub fn characteristic_ideal(&self) -> Submodule<K> {
        let _stage = stage("characteristic ideal");
        let graded = self.initial(&self.algebra.order_weight());
        explain!("the symbols of a Gröbner basis for the weight (0, 1) generate {}", self.shown_symbols(&graded));
        if self.rank == 1 {
            return graded;
        }
        let everything = Submodule::ideal(&graded.algebra, [graded.algebra.one()]);
        let annihilators = (0..self.rank).map(|k| graded.preimage(&[graded.algebra.basis_vector(k)]));
        annihilators.fold(everything, |common, annihilator| common.intersect(&annihilator))
    }

    /// The Gelfand–Kirillov dimension of the quotient; -1 if that is zero. It is the dimension of the characteristic
    /// variety, and the Krull dimension in the commutative case.
    pub fn dimension(&self) -> i64 {
        dimension_of_leads(&self.quick_groebner().leads(), self.rank, self.algebra.variable_count)
    }

    /// Whether the dimension is at most the number of coordinates. Central variables do not count as coordinates.
    pub fn is_holonomic(&self) -> bool {
        self.dimension() <= self.algebra.weyl_pairs().len() as i64
    }

    /// The dimension of the quotient over the rational functions in all variables but the derivations;
    /// `None` if it is infinite.
    pub fn holonomic_rank(&self) -> Option<BigInt> {
        let _stage = stage("holonomic rank");
        if let Some(rank) = self.rank_from_jets() {
            return Some(rank.into());
        }
        let leads = self.groebner(&self.algebra.derivations_first(self.rank)).leads();
        explain!("with the derivations compared first, a Gröbner basis has the leads {}", self.shown_monomials(&leads));
        explain!(
            "the rank counts the monomials in the derivations that no lead divides, once the coordinates are inverted"
        );
        count_standard_monomials(&leads, self.rank, &self.algebra.derivation_variables())
    }
}

/// The dimension of a free module modulo monomials; -1 if the quotient is zero.
pub fn dimension_of_leads(leads: &[Monomial], rank: usize, variable_count: usize) -> i64 {
    let dimension = |component| {
        let support = |lead: &Monomial| (0..variable_count).filter(|&v| lead.exponents[v] > 0).collect();
        let supports: Vec<Vec<usize>> = leads.iter().filter(|lead| lead.component == component).map(support).collect();
        variable_count as i64 - least_cover(supports, variable_count + 1) as i64
    };
    (0..rank).map(dimension).max().unwrap_or(-1)
}

/// The least number of variables that meet every support, or `bound` if that is not less.
fn least_cover(mut supports: Vec<Vec<usize>>, mut bound: usize) -> usize {
    checkpoint();
    let Some(shortest) = supports.iter().min_by_key(|support| support.len()).cloned() else { return 0 };
    for variable in shortest {
        if bound <= 1 {
            break;
        }
        let unmet = supports.iter().filter(|support| !support.contains(&variable)).cloned().collect();
        bound = 1 + least_cover(unmet, bound - 1);
        supports.iter_mut().for_each(|support| support.retain(|&other| other != variable));
    }
    bound
}

/// The number of monomials in `variables` that no lead divides, once its other variables are set to 1.
pub fn count_standard_monomials(leads: &[Monomial], rank: usize, variables: &[usize]) -> Option<BigInt> {
    let in_component = |component| leads.iter().filter(|lead| lead.component == component).collect();
    (0..rank).map(|component| count_below(in_component(component), variables)).sum()
}

/// Cuts the staircase into slabs along its first variable.
fn count_below(mut leads: Vec<&Monomial>, variables: &[usize]) -> Option<BigInt> {
    checkpoint();
    if leads.iter().any(|lead| !lead.involves_any(variables)) {
        return Some(BigInt::ZERO);
    }
    let Some((&first, rest)) = variables.split_first() else { return Some(1.into()) };
    let end = leads.iter().filter(|lead| !lead.involves_any(rest)).map(|lead| lead.exponents[first]).min()?;
    leads.sort_by_key(|lead| lead.exponents[first]);
    let (mut total, mut start) = (BigInt::ZERO, 0);
    while start < end {
        let active = leads.partition_point(|lead| lead.exponents[first] <= start);
        let next = leads[active].exponents[first];
        total += count_below(leads[..active].to_vec(), rest)? * (next - start);
        start = next;
    }
    Some(total)
}
