//! The Weyl closure RI ∩ D, and the closure D[1/f]I ∩ D along a hypersurface (Tsai 2000). Both remove torsion from D/I.
//! The algebra is a Weyl algebra without central variables.

use super::ordinary::{Ordinary, valuation};
use super::rational_form::RationalForm;
use super::system::infinite_rank;
use super::torsion::without_torsion;
use super::univariate::{Dense, Univariate, check_degree};
use crate::kernel::Result;
use crate::kernel::arith::linear::Dependence;
use crate::kernel::arith::{Exact, Field, solve};
use crate::kernel::bernstein::annihilator_of_section;
use crate::kernel::control::stage;
use crate::kernel::explain::explain;
use crate::kernel::functors::Localization;
use crate::kernel::invariants::count_standard_monomials;
use crate::kernel::poly::Polynomial;
use crate::kernel::weyl::{Algebra, Monomial, Operator, Submodule};

pub fn weyl_closure(ideal: &Submodule<Exact>) -> Result<Submodule<Exact>> {
    let (_stage, algebra) = (stage("Weyl closure"), &ideal.algebra);
    if algebra.derivations.len() == 1 {
        let operator = RationalForm::new(algebra).cleared_basis(ideal).pop().ok_or_else(infinite_rank)?;
        let lead = algebra.by_derivatives(&operator).pop().map_or_else(Operator::zero, |(_, lead)| lead);
        explain!(
            "over the rational functions {} generates; torsion lies on the zeros of {}",
            algebra.shown(&operator),
            algebra.shown(&lead)
        );
        return Ok(ordinary_closure(algebra, &operator, &irreducible_factors(algebra, [lead])));
    }
    if solve!(|field| ideal.over(field).holonomic_rank()) == Some(0.into()) {
        return Ok(Submodule::ideal(algebra, [algebra.one()]));
    }
    // Off the zeros of these, D/I is free over the functions.
    let leads = solve!(|field| leading_coefficients(&ideal.over(field))).ok_or_else(infinite_rank)?;
    closure_along(ideal, irreducible_factors(algebra, leads))
}

/// D/I must be holonomic where f, which is not zero, does not vanish.
pub fn weyl_closure_along(ideal: &Submodule<Exact>, f: &Operator<Exact>) -> Result<Submodule<Exact>> {
    let (_stage, algebra) = (stage("Weyl closure"), &ideal.algebra);
    let factors = irreducible_factors(algebra, [f.clone()]);
    match &ideal.generators[..] {
        [only] if algebra.derivations.len() == 1 => Ok(ordinary_closure(algebra, only, &factors)),
        _ => closure_along(ideal, factors),
    }
}

/// An ideal that kills u times the steps at some polynomials, as a distribution, where the closed ideal kills u. It is
/// the value at s = 0 of the equations of u * Π f_+^s (Oaku 2013).
pub fn annihilator_with_steps(closed: &Submodule<Exact>, steps: &[Operator<Exact>]) -> Submodule<Exact> {
    solve!(|field| {
        let (weyl, mut algebra) = (closed.algebra.over(field), closed.algebra.over(field));
        let s: Vec<usize> = steps.iter().map(|_| algebra.push_variable()).collect();
        let factors: Vec<_> = steps.iter().map(|f| algebra.adopt(&f.over(field))).collect();
        let relations = annihilator_of_section(&closed.over(field).adopted_by(&algebra), &factors, &s);
        s.iter().fold(relations, |relations, &s| relations.specialized(s, &field.zero())).adopted_by(&weyl).trimmed()
    })
}

/// The simplest first.
fn irreducible_factors(
    algebra: &Algebra<Exact>,
    polynomials: impl IntoIterator<Item = Operator<Exact>>,
) -> Vec<Operator<Exact>> {
    let mut factors = Vec::new();
    for (factor, _) in polynomials.into_iter().flat_map(|polynomial| algebra.factor(&polynomial)) {
        if !factors.contains(&factor) {
            factors.push(factor);
        }
    }
    factors.sort_by_key(|factor| (factor.terms()[0].0.degree(), factor.terms().len()));
    factors
}

/// For each corner of the staircase over the rational functions, the least coefficient with which it leads in a Gröbner
/// basis. `None` if the rank is infinite.
fn leading_coefficients<K: Field>(ideal: &Submodule<K>) -> Option<Vec<Operator<K>>> {
    let (algebra, derivations) = (&ideal.algebra, ideal.algebra.derivation_variables());
    let mut basis = ideal.groebner(&algebra.derivations_first(1));
    count_standard_monomials(&basis.leads(), 1, &derivations)?;
    let mut corners: Vec<(Vec<u32>, Monomial)> = Vec::new();
    for lead in basis.leads() {
        let orders: Vec<u32> = derivations.iter().map(|&d| lead.exponents[d]).collect();
        if !corners.iter().any(|(corner, _)| corner.iter().zip(&orders).all(|(a, b)| a <= b)) {
            corners.push((orders, lead));
        }
    }
    let elements = basis.elements_where(|lead| corners.iter().any(|(_, corner)| corner == lead));
    let coefficient = |(element, (orders, _)): (&Operator<K>, &(Vec<u32>, Monomial))| {
        algebra.by_derivatives(element).into_iter().find(|(own, _)| own == orders).map(|(_, coefficient)| coefficient)
    };
    elements.iter().zip(&corners).map(coefficient).collect()
}

/// Some of the factors that are enough: what they leave of the graded module has no torsion along the others. Then what
/// they leave of the module has none either, as the graded module of that torsion would lie in their zeros.
fn needed_factors<K: Field>(ideal: &Submodule<K>, factors: &[Operator<K>]) -> Vec<usize> {
    let graded = ideal.initial_with(&ideal.algebra.order_weight(), &ideal.algebra.derivations_first(1));
    let saturate = |ideal: Submodule<K>, k: &usize| ideal.saturate(&factors[*k..=*k]);
    let (mut needed, mut saturation) = (Vec::new(), graded.clone());
    for k in 0..factors.len() {
        let larger = saturate(saturation.clone(), &k);
        if !saturation.contains_all(&larger.generators) {
            needed.push(k);
            saturation = larger;
        }
    }
    // An early factor may only pass through a component that a later one takes care of.
    for place in (0..needed.len().saturating_sub(1)).rev() {
        let others = [&needed[..place], &needed[place + 1..]].concat();
        if others.iter().fold(graded.clone(), saturate).contains_all(&saturation.generators) {
            needed = others;
        }
    }
    needed
}

fn closure_along(ideal: &Submodule<Exact>, factors: Vec<Operator<Exact>>) -> Result<Submodule<Exact>> {
    let algebra = &ideal.algebra;
    // A factor that divides a whole generator can go at once, which often makes the module holonomic.
    let divided = |generator: &Operator<Exact>| {
        let flat = |operator| algebra.clear_denominators(operator).0;
        let rest =
            factors.iter().fold(flat(generator), |rest, factor| valuation(&rest, &flat(factor).primitive_part()).1);
        let quotient = algebra.gather_parameters(&rest);
        if quotient.monomials().eq(generator.monomials()) { generator.clone() } else { quotient }
    };
    let ideal = ideal.with_generators(ideal.generators.iter().filter(|generator| !generator.is_zero()).map(divided));
    let (needed, is_holonomic): (Vec<usize>, bool) = solve!(|field| {
        let (ideal, factors) = (ideal.over(field), factors.iter().map(|f| f.over(field)).collect::<Vec<_>>());
        (needed_factors(&ideal, &factors), ideal.is_holonomic())
    });
    let mut needed = needed.into_iter().map(|k| factors[k].clone());
    explain!(
        "remove the torsion, which can lie only on the zeros of {}",
        ideal.shown(&needed.clone().collect::<Vec<_>>())
    );
    if is_holonomic {
        return needed.try_fold(ideal, |closure, f| without_torsion(&closure, &f));
    }
    // The module is holonomic only off all the factors together.
    let Some(product) = needed.reduce(|product, f| algebra.multiply(&product, &f)) else { return Ok(ideal) };
    let closure = Localization::new(&ideal, &product, 0)?.torsion_free_quotient();
    Ok(solve!(|field| closure.over(field).trimmed()))
}

/// The coefficient of each power of the derivation, in one coordinate.
fn dense_coefficients<K: Field>(algebra: &Algebra<K>, operator: &Operator<K>) -> Vec<Dense<K>> {
    let ((x, d), mut coefficients) = (algebra.weyl_pairs()[0], Vec::<Dense<K>>::new());
    for (monomial, coefficient) in operator.terms() {
        let (power, order) = (monomial.exponents[x] as usize, monomial.exponents[d] as usize);
        coefficients.resize(coefficients.len().max(order + 1), Vec::new());
        let dense = &mut coefficients[order];
        dense.resize(dense.len().max(power + 1), algebra.field.zero());
        dense[power] = coefficient.clone();
    }
    coefficients
}

/// The closure of D*L along some irreducible polynomials p. By Kashiwara's equivalence the torsion at p is generated by
/// what p kills: the P*L/p that have no denominator. The order of P is bounded by the integer exponents of L at p.
fn ordinary_closure(
    algebra: &Algebra<Exact>,
    operator: &Operator<Exact>,
    factors: &[Operator<Exact>],
) -> Submodule<Exact> {
    let (x, d) = algebra.weyl_pairs()[0];
    let flat = algebra.clear_denominators(operator).0;
    flat.degrees().into_iter().for_each(check_degree);
    let mut coefficients = vec![Polynomial::zero(flat.variable_count()); flat.degree(d) as usize + 1];
    flat.coefficients_in(d).into_iter().for_each(|(order, coefficient)| coefficients[order as usize] = coefficient);
    let ordinary = Ordinary { coefficients, variable: x };
    let quotients = factors.iter().flat_map(|factor| {
        let exponents = ordinary.exponents_at(&algebra.clear_denominators(factor).0.primitive_part());
        let count = (exponents.range.map_or(0, |(_, greatest)| greatest + 1).max(0) + exponents.shift).max(0) as usize;
        solve!(|field| divisible_multiples(&algebra.over(field), &operator.over(field), &factor.over(field), count))
    });
    Submodule::ideal(algebra, [operator.clone()].into_iter().chain(quotients))
}

/// The P*L/p for a basis, over the residue field of p, of the P of order below `count` for which p divides P*L.
fn divisible_multiples<K: Field>(
    algebra: &Algebra<K>,
    operator: &Operator<K>,
    factor: &Operator<K>,
    count: usize,
) -> Vec<Operator<K>> {
    let ((x, d), ring) = (algebra.weyl_pairs()[0], Univariate(&algebra.field));
    let modulus = dense_coefficients(algebra, factor).swap_remove(0);
    let (degree, top) = (modulus.len() - 1, dense_coefficients(algebra, operator).len() + count);
    let (mut dependence, mut multiples, mut found) = (Dependence::new(&algebra.field), Vec::new(), Vec::new());
    let mut derivative = operator.clone();
    for _ in 0..count {
        let mut multiple = derivative.clone();
        for _ in 0..degree {
            let residues = dense_coefficients(algebra, &multiple).into_iter().map(|c| ring.remainder(&c, &modulus));
            let entries =
                residues.enumerate().flat_map(|(order, residue)| (((top - order) * degree) as u32..).zip(residue));
            if let Some(relation) =
                dependence.push(entries.filter(|(_, entry)| !algebra.field.is_zero(entry)).collect())
            {
                let terms: Vec<_> = relation
                    .iter()
                    .zip(multiples.iter().chain([&multiple]))
                    .map(|(c, m)| algebra.scale(c, m))
                    .collect();
                let quotients =
                    dense_coefficients(algebra, &algebra.sum(&terms)).into_iter().map(|c| ring.divide(&c, &modulus).0);
                let monomial = |power, order| Monomial::one(2).with_exponent(x, power).with_exponent(d, order);
                let terms = quotients
                    .zip(0..)
                    .flat_map(|(dense, order)| (0..).map(move |power| monomial(power, order)).zip(dense));
                found.push(algebra.monic(&Operator::from_terms(&algebra.field, terms)));
                break;
            }
            let next = algebra.multiply(&algebra.variable(x), &multiple);
            multiples.push(std::mem::replace(&mut multiple, next));
        }
        derivative = algebra.multiply(&algebra.variable(d), &derivative);
    }
    found
}
