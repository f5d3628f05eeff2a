//! What the leads of a basis tell of the quotient: its dimension and its standard monomials.

use num_bigint::BigInt;

use crate::control::{checkpoint, exceed_limit};
use crate::weyl::{Monomial, Order};

const MOST_STANDARD_MONOMIALS: usize = 1_000_000;

/// The monomials that no lead divides, ascending in the default order; `None` if there are
/// infinitely many.
pub fn standard_monomials(
    leads: &[Monomial],
    rank: usize,
    variable_count: usize,
) -> Option<Vec<Monomial>> {
    let variables: Vec<usize> = (0..variable_count).collect();
    if count_standard_monomials(leads, rank, &variables)? > MOST_STANDARD_MONOMIALS.into() {
        exceed_limit(format!(
            "a basis passes the limit of {MOST_STANDARD_MONOMIALS} standard monomials"
        ));
    }

    let is_standard = |monomial: &Monomial| !leads.iter().any(|lead| lead.divides(monomial));
    let mut found =
        Monomial::staircase(variable_count, rank, MOST_STANDARD_MONOMIALS, is_standard)?;

    let order = Order::degrevlex(variable_count);
    found.sort_by(|a, b| {
        // The components trade places, so that the earlier one wins a tie.
        let left = a.clone().in_component(b.component);
        let right = b.clone().in_component(a.component);
        order.compare(&left, &right)
    });
    Some(found)
}

/// The dimension of a free module modulo monomials; -1 if the quotient is zero.
pub fn dimension_of_leads(leads: &[Monomial], rank: usize, variable_count: usize) -> i64 {
    let support = |lead: &Monomial| {
        let occurs = |&v: &usize| lead.exponents[v] > 0;
        (0..variable_count).filter(occurs).collect()
    };
    let dimension = |component| {
        let supports = in_component(leads, component).map(support).collect();
        variable_count as i64 - least_cover(supports, variable_count + 1) as i64
    };
    (0..rank).map(dimension).max().unwrap_or(-1)
}

fn in_component(leads: &[Monomial], component: usize) -> impl Iterator<Item = &Monomial> {
    leads.iter().filter(move |lead| lead.component == component)
}

/// The least number of variables that meet every support, or `bound` if that is not less.
fn least_cover(mut supports: Vec<Vec<usize>>, mut bound: usize) -> usize {
    checkpoint();
    let Some(shortest) = supports.iter().min_by_key(|support| support.len()).cloned() else {
        return 0;
    };
    for variable in shortest {
        if bound <= 1 {
            break;
        }
        let unmet = supports.iter().filter(|s| !s.contains(&variable));
        bound = 1 + least_cover(unmet.cloned().collect(), bound - 1);
        for support in &mut supports {
            support.retain(|&other| other != variable);
        }
    }
    bound
}

/// The number of monomials in `variables` that no lead divides, once its other variables are set to
/// 1.
pub fn count_standard_monomials(
    leads: &[Monomial],
    rank: usize,
    variables: &[usize],
) -> Option<BigInt> {
    let count = |component| count_below(in_component(leads, component).collect(), variables);
    (0..rank).map(count).sum()
}

/// Cuts the staircase into slabs along its first variable.
fn count_below(mut leads: Vec<&Monomial>, variables: &[usize]) -> Option<BigInt> {
    checkpoint();
    if leads.iter().any(|lead| !lead.involves_any(variables)) {
        return Some(BigInt::ZERO);
    }
    let Some((&first, rest)) = variables.split_first() else {
        return Some(1.into());
    };

    let pure_powers = leads.iter().filter(|lead| !lead.involves_any(rest));
    let end = pure_powers.map(|lead| lead.exponents[first]).min()?;
    leads.sort_by_key(|lead| lead.exponents[first]);

    let mut total = BigInt::ZERO;
    let mut start = 0;
    while start < end {
        let active = leads.partition_point(|lead| lead.exponents[first] <= start);
        let next = leads[active].exponents[first];
        total += count_below(leads[..active].to_vec(), rest)? * (next - start);
        start = next;
    }
    Some(total)
}
