//! The Weyl closure RI ∩ D, and the closure D[1/f]I ∩ D along a hypersurface (Tsai 2000). Both
//! remove torsion from D/I. The algebra is a Weyl algebra without central variables.

use super::rational_form::RationalForm;
use super::system::infinite_rank;
use crate::Result;
use crate::bernstein::annihilator_of_section;
use crate::control::stage;
use crate::explain::explain;
use crate::field::{Exact, Field};
use crate::functors::{Localization, is_graph, without_torsion};
use crate::groebner::count_standard_monomials;
use crate::modular::solve;
use crate::ordinary::closure::{desingularized, ordinary_closure};
use crate::ordinary::exponents::valuation;
use crate::weyl::{Algebra, Monomial, Operator, Submodule};

pub fn weyl_closure(ideal: &Submodule<Exact>) -> Result<Submodule<Exact>> {
    let (_stage, algebra) = (stage("Weyl closure"), &ideal.algebra);
    if algebra.derivations.len() == 1 {
        let operator = RationalForm::new(algebra)
            .cleared_basis(ideal)
            .pop()
            .ok_or_else(infinite_rank)?;
        let lead = algebra
            .by_derivatives(&operator)
            .pop()
            .map_or_else(Operator::zero, |(_, lead)| lead);
        explain!(
            "over the rational functions {} generates; torsion lies on the zeros of {}",
            algebra.shown(&operator),
            algebra.shown(&lead)
        );
        let mut factors = irreducible_factors(algebra, [lead]);
        let (count, mut multiples) = (factors.len(), Vec::new());
        if factors.iter().any(|factor| !is_graph(algebra, factor)) {
            let (multiple, lead) = desingularized(algebra, &operator);
            factors.retain(|p| {
                is_graph(algebra, p)
                    || lead
                        .divide(&algebra.clear_denominators(p).0.primitive_part())
                        .is_some()
            });
            multiples.extend((factors.len() < count).then_some(multiple));
        }
        return Ok(ordinary_closure(algebra, &operator, &factors).plus(multiples));
    }
    if solve!(|field| ideal.over(field).holonomic_rank()) == Some(0.into()) {
        return Ok(Submodule::ideal(algebra, [algebra.one()]));
    }
    // Off the zeros of these, D/I is free over the functions.
    let leads =
        solve!(|field| leading_coefficients(&ideal.over(field))).ok_or_else(infinite_rank)?;
    closure_along(ideal, irreducible_factors(algebra, leads))
}

/// D/I must be holonomic where f, which is not zero, does not vanish.
pub fn weyl_closure_along(
    ideal: &Submodule<Exact>,
    f: &Operator<Exact>,
) -> Result<Submodule<Exact>> {
    let (_stage, algebra) = (stage("Weyl closure"), &ideal.algebra);
    let factors = irreducible_factors(algebra, [f.clone()]);
    match &ideal.generators[..] {
        [only] if algebra.derivations.len() == 1 => Ok(ordinary_closure(algebra, only, &factors)),
        _ => closure_along(ideal, factors),
    }
}

/// An ideal that kills u times the steps at some polynomials, as a distribution, where the closed
/// ideal kills u. It is the value at s = 0 of the equations of u * Π f_+^s (Oaku 2013).
pub fn annihilator_with_steps(
    closed: &Submodule<Exact>,
    steps: &[Operator<Exact>],
) -> Submodule<Exact> {
    solve!(|field| {
        let (weyl, mut algebra) = (closed.algebra.over(field), closed.algebra.over(field));
        let s: Vec<usize> = steps.iter().map(|_| algebra.push_variable()).collect();
        let factors: Vec<_> = steps
            .iter()
            .map(|f| algebra.adopt(&f.over(field)))
            .collect();
        let relations =
            annihilator_of_section(&closed.over(field).adopted_by(&algebra), &factors, &s);
        s.iter()
            .fold(relations, |relations, &s| {
                relations.specialized(s, &field.zero())
            })
            .adopted_by(&weyl)
            .trimmed()
    })
}

/// The simplest first.
fn irreducible_factors(
    algebra: &Algebra<Exact>,
    polynomials: impl IntoIterator<Item = Operator<Exact>>,
) -> Vec<Operator<Exact>> {
    let mut factors = Vec::new();
    for (factor, _) in polynomials
        .into_iter()
        .flat_map(|polynomial| algebra.factor(&polynomial))
    {
        if !factors.contains(&factor) {
            factors.push(factor);
        }
    }
    factors.sort_by_key(|factor| (factor.terms()[0].0.degree(), factor.terms().len()));
    factors
}

/// For each corner of the staircase over the rational functions, the least coefficient with which
/// it leads in a Gröbner basis. `None` if the rank is infinite.
fn leading_coefficients<K: Field>(ideal: &Submodule<K>) -> Option<Vec<Operator<K>>> {
    let (algebra, derivations) = (&ideal.algebra, ideal.algebra.derivation_variables());
    let mut basis = ideal.groebner(&algebra.derivations_first(1));
    count_standard_monomials(&basis.leads(), 1, &derivations)?;
    let mut corners: Vec<(Vec<u32>, Monomial)> = Vec::new();
    for lead in basis.leads() {
        let orders: Vec<u32> = derivations.iter().map(|&d| lead.exponents[d]).collect();
        if !corners
            .iter()
            .any(|(corner, _)| corner.iter().zip(&orders).all(|(a, b)| a <= b))
        {
            corners.push((orders, lead));
        }
    }
    let elements = basis.elements_where(|lead| corners.iter().any(|(_, corner)| corner == lead));
    let coefficient = |(element, (orders, _)): (&Operator<K>, &(Vec<u32>, Monomial))| {
        algebra
            .by_derivatives(element)
            .into_iter()
            .find(|(own, _)| own == orders)
            .map(|(_, coefficient)| coefficient)
    };
    elements.iter().zip(&corners).map(coefficient).collect()
}

/// Some of the factors that are enough. The torsion that they leave has a characteristic variety of
/// dimension n or more (Bernstein), so there is none along a factor that holds no such part of what
/// they leave of the module's.
fn needed_factors<K: Field>(ideal: &Submodule<K>, factors: &[Operator<K>]) -> Vec<usize> {
    let graded = ideal.initial_with(
        &ideal.algebra.order_weight(),
        &ideal.algebra.derivations_first(1),
    );
    let saturate = |ideal: Submodule<K>, k: &usize| ideal.saturate(&factors[*k..=*k]);
    let n = ideal.algebra.derivations.len() as i64;
    let holds_a_part =
        |k: usize, variety: &Submodule<K>| variety.plus([factors[k].clone()]).dimension() >= n;
    let (mut needed, mut saturation) = (Vec::<usize>::new(), graded.clone());
    for k in 0..factors.len() {
        if needed.last().is_some_and(|last| last + 1 == k) {
            saturation = saturate(saturation, &(k - 1));
        }
        needed.extend(holds_a_part(k, &saturation).then_some(k));
    }
    // An early factor may only pass through a component that a later one takes care of.
    for place in (0..needed.len().saturating_sub(1)).rev() {
        let others = [&needed[..place], &needed[place + 1..]].concat();
        if !holds_a_part(needed[place], &others.iter().fold(graded.clone(), saturate)) {
            needed = others;
        }
    }
    needed
}

/// Adds the operators, up to the order of the generators, that a product of the factors multiplies
/// into the ideal. This is commutative algebra, and mostly leaves no torsion along apparent
/// singularities.
fn saturated_in_low_order<K: Field>(ideal: &Submodule<K>, factors: &[Operator<K>]) -> Submodule<K> {
    const MOST_DERIVATIVES: usize = 100;
    let (algebra, weight) = (&ideal.algebra, ideal.algebra.order_weight());
    let top = ideal
        .generators
        .iter()
        .filter_map(|generator| generator.weight(&weight))
        .max()
        .unwrap_or(0);
    let is_derivative = |monomial: &Monomial| {
        weight.of(monomial) == monomial.degree() as i64 && weight.of(monomial) <= top
    };
    let Some(mut derivatives) =
        Monomial::staircase(algebra.variable_count, 1, MOST_DERIVATIVES, is_derivative)
    else {
        return ideal.clone();
    };
    derivatives.sort_by(|a, b| b.cmp(a));
    let (ring, variables) = (
        algebra.polynomial_ring(algebra.variable_count),
        algebra.derivation_variables(),
    );
    let as_row = |operator: Operator<K>| {
        operator.map_monomials(&algebra.field, |monomial| {
            let function = variables.iter().fold(monomial.clone(), |function, &d| {
                function.with_exponent(d, 0)
            });
            let derivative = monomial.over(&function);
            function.in_component(derivatives.partition_point(|other| *other > derivative))
        })
    };
    let mut rows = Vec::new();
    for member in ideal
        .groebner(&algebra.derivations_first(1))
        .elements_where(|lead| weight.of(lead) <= top)
    {
        let fitting = derivatives
            .iter()
            .filter(|d| weight.of(d) + member.weight(&weight).unwrap_or(0) <= top);
        rows.extend(
            fitting.map(|d| as_row(algebra.multiply(&algebra.monomial(d.clone()), &member))),
        );
    }
    let mut module = Submodule::new(&ring, derivatives.len(), rows);
    for factor in factors {
        let multiples: Vec<_> = (0..module.rank).map(|k| factor.shifted(k)).collect();
        loop {
            let quotient = module.preimage(&multiples);
            if module.contains_all(&quotient.generators) {
                break;
            }
            module = quotient;
        }
    }
    let derivatives: Vec<_> = derivatives
        .into_iter()
        .map(|d| algebra.monomial(d))
        .collect();
    ideal
        .plus(algebra.multiply_matrices(&module.trimmed().generators, &derivatives))
        .trimmed()
}

fn closure_along(
    ideal: &Submodule<Exact>,
    factors: Vec<Operator<Exact>>,
) -> Result<Submodule<Exact>> {
    let algebra = &ideal.algebra;
    // A factor that divides a whole generator can go at once, which often makes the module
    // holonomic.
    let divided = |generator: &Operator<Exact>| {
        let flat = |operator| algebra.clear_denominators(operator).0;
        let rest = factors.iter().fold(flat(generator), |rest, factor| {
            valuation(&rest, &flat(factor).primitive_part()).1
        });
        let quotient = algebra.gather_parameters(&rest);
        if quotient.monomials().eq(generator.monomials()) {
            generator.clone()
        } else {
            quotient
        }
    };
    let mut ideal = ideal.with_generators(
        ideal
            .generators
            .iter()
            .filter(|generator| !generator.is_zero())
            .map(divided),
    );
    let survey = |ideal: &Submodule<Exact>, factors: &[Operator<Exact>]| {
        let (needed, is_holonomic): (Vec<usize>, bool) = solve!(|field| {
            let (ideal, factors) = (
                ideal.over(field),
                factors.iter().map(|f| f.over(field)).collect::<Vec<_>>(),
            );
            (needed_factors(&ideal, &factors), ideal.is_holonomic())
        });
        (
            needed
                .into_iter()
                .map(|k| factors[k].clone())
                .collect::<Vec<_>>(),
            is_holonomic,
        )
    };
    let (mut needed, mut is_holonomic) = survey(&ideal, &factors);
    if needed
        .iter()
        .any(|f| !is_holonomic || !is_graph(algebra, f))
    {
        ideal = solve!(|field| saturated_in_low_order(
            &ideal.over(field),
            &needed.iter().map(|f| f.over(field)).collect::<Vec<_>>()
        ));
        (needed, is_holonomic) = survey(&ideal, &needed);
    }
    explain!(
        "remove the torsion, which can lie only on the zeros of {}",
        ideal.shown(&needed)
    );
    if is_holonomic {
        return Ok(needed
            .iter()
            .fold(ideal, |closure, f| without_torsion(&closure, f)));
    }
    // The module is holonomic only off all the factors together.
    let Some(product) = needed
        .into_iter()
        .reduce(|product, f| algebra.multiply(&product, &f))
    else {
        return Ok(ideal);
    };
    let closure = Localization::new(&ideal, &product, 0)?.torsion_free_quotient();
    Ok(solve!(|field| closure.over(field).trimmed()))
}
