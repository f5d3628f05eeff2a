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
use crate::weyl::{Algebra, Monomial, Operator, Submodule, rows_over};

pub fn weyl_closure(ideal: &Submodule<Exact>) -> Result<Submodule<Exact>> {
    let _stage = stage("Weyl closure");
    let algebra = &ideal.algebra;
    if algebra.derivations.len() == 1 {
        return closure_in_one_coordinate(ideal);
    }
    if solve!(|field| ideal.over(field).holonomic_rank()) == Some(0.into()) {
        return Ok(Submodule::ideal(algebra, [algebra.one()]));
    }

    // Off the zeros of these, D/I is free over the functions.
    let leads =
        solve!(|field| leading_coefficients(&ideal.over(field))).ok_or_else(infinite_rank)?;
    closure_along(ideal, irreducible_factors(algebra, leads))
}

fn closure_in_one_coordinate(ideal: &Submodule<Exact>) -> Result<Submodule<Exact>> {
    let algebra = &ideal.algebra;
    let mut basis = RationalForm::new(algebra).cleared_basis(ideal);
    let operator = basis.pop().ok_or_else(infinite_rank)?;
    let lead = match algebra.by_derivatives(&operator).pop() {
        Some((_, lead)) => lead,
        None => Operator::zero(),
    };
    explain!(
        "over the rational functions {} generates; torsion lies on the zeros of {}",
        algebra.shown(&operator),
        algebra.shown(&lead)
    );

    let mut factors = irreducible_factors(algebra, [lead]);
    let mut multiples = Vec::new();
    if factors.iter().any(|factor| !is_graph(algebra, factor)) {
        let (multiple, lead) = desingularized(algebra, &operator);
        let stays_singular = |factor: &Operator<Exact>| {
            let prime = algebra.clear_denominators(factor).0.primitive_part();
            lead.divide(&prime).is_some()
        };

        let count = factors.len();
        factors.retain(|factor| is_graph(algebra, factor) || stays_singular(factor));
        if factors.len() < count {
            multiples.push(multiple);
        }
    }
    Ok(ordinary_closure(algebra, &operator, &factors).plus(multiples))
}

/// D/I must be holonomic where f, which is not zero, does not vanish.
pub fn weyl_closure_along(
    ideal: &Submodule<Exact>,
    f: &Operator<Exact>,
) -> Result<Submodule<Exact>> {
    let _stage = stage("Weyl closure");
    let algebra = &ideal.algebra;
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
        let weyl = closed.algebra.over(field);
        let mut algebra = weyl.clone();
        let s: Vec<usize> = steps.iter().map(|_| algebra.push_variable()).collect();
        let factors: Vec<_> = steps
            .iter()
            .map(|f| algebra.adopt(&f.over(field)))
            .collect();

        let section = closed.over(field).adopted_by(&algebra);
        let mut relations = annihilator_of_section(&section, &factors, &s);
        for &exponent in &s {
            relations = relations.specialized(exponent, &field.zero());
        }
        relations.adopted_by(&weyl).trimmed()
    })
}

/// The simplest first.
fn irreducible_factors(
    algebra: &Algebra<Exact>,
    polynomials: impl IntoIterator<Item = Operator<Exact>>,
) -> Vec<Operator<Exact>> {
    let mut factors = Vec::new();
    for polynomial in polynomials {
        for (factor, _) in algebra.factor(&polynomial) {
            if !factors.contains(&factor) {
                factors.push(factor);
            }
        }
    }
    factors.sort_by_key(|factor| (factor.terms()[0].0.degree(), factor.terms().len()));
    factors
}

/// For each corner of the staircase over the rational functions, the least coefficient with which
/// it leads in a Gröbner basis. `None` if the rank is infinite.
fn leading_coefficients<K: Field>(ideal: &Submodule<K>) -> Option<Vec<Operator<K>>> {
    let algebra = &ideal.algebra;
    let derivations = algebra.derivation_variables();
    let mut basis = ideal.groebner(&algebra.derivations_first(1));
    count_standard_monomials(&basis.leads(), 1, &derivations)?;

    let mut corners: Vec<(Vec<u32>, Monomial)> = Vec::new();
    for lead in basis.leads() {
        let orders: Vec<u32> = derivations.iter().map(|&d| lead.exponents[d]).collect();
        let is_below = |corner: &[u32]| corner.iter().zip(&orders).all(|(a, b)| a <= b);
        if !corners.iter().any(|(corner, _)| is_below(corner)) {
            corners.push((orders, lead));
        }
    }

    let elements = basis.elements_where(|lead| corners.iter().any(|(_, corner)| corner == lead));
    let mut coefficients = Vec::new();
    for (element, (orders, _)) in elements.iter().zip(&corners) {
        let terms = algebra.by_derivatives(element);
        let (_, coefficient) = terms.into_iter().find(|(own, _)| own == orders)?;
        coefficients.push(coefficient);
    }
    Some(coefficients)
}

/// Some of the factors that are enough. The torsion that they leave has a characteristic variety of
/// dimension n or more (Bernstein), so there is none along a factor that holds no such part of what
/// they leave of the module's.
fn needed_factors<K: Field>(ideal: &Submodule<K>, factors: &[Operator<K>]) -> Vec<usize> {
    let algebra = &ideal.algebra;
    let n = algebra.derivations.len() as i64;
    let graded = ideal.initial_with(&algebra.order_weight(), &algebra.derivations_first(1));
    let saturate = |ideal: Submodule<K>, k: usize| ideal.saturate(&factors[k..=k]);
    let holds_a_part =
        |k: usize, variety: &Submodule<K>| variety.plus([factors[k].clone()]).dimension() >= n;

    let mut needed: Vec<usize> = Vec::new();
    let mut saturation = graded.clone();
    for k in 0..factors.len() {
        if needed.last().is_some_and(|last| last + 1 == k) {
            saturation = saturate(saturation, k - 1);
        }
        if holds_a_part(k, &saturation) {
            needed.push(k);
        }
    }

    // An early factor may only pass through a component that a later one takes care of.
    for place in (0..needed.len().saturating_sub(1)).rev() {
        let others = [&needed[..place], &needed[place + 1..]].concat();
        let left_by_others = others.iter().copied().fold(graded.clone(), saturate);
        if !holds_a_part(needed[place], &left_by_others) {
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
    let algebra = &ideal.algebra;
    let weight = algebra.order_weight();
    let orders = ideal.generators.iter().filter_map(|g| g.weight(&weight));
    let top = orders.max().unwrap_or(0);

    let is_derivative = |monomial: &Monomial| {
        let order = weight.of(monomial);
        order == monomial.degree() as i64 && order <= top
    };
    let staircase = Monomial::staircase(algebra.variable_count, 1, MOST_DERIVATIVES, is_derivative);
    let Some(mut derivatives) = staircase else {
        return ideal.clone();
    };
    derivatives.sort_by(|a, b| b.cmp(a));

    let mut module = members_up_to_order(ideal, top, &derivatives);
    for factor in factors {
        module = saturated_by(module, factor);
    }

    let derivatives: Vec<_> = derivatives
        .into_iter()
        .map(|d| algebra.monomial(d))
        .collect();
    let operators = algebra.multiply_matrices(&module.trimmed().generators, &derivatives);
    ideal.plus(operators).trimmed()
}

/// The members of order at most `top`, as a module over the polynomials. Its components are the
/// `derivatives`, which descend.
fn members_up_to_order<K: Field>(
    ideal: &Submodule<K>,
    top: i64,
    derivatives: &[Monomial],
) -> Submodule<K> {
    let algebra = &ideal.algebra;
    let weight = algebra.order_weight();
    let variables = algebra.derivation_variables();
    let in_its_component = |monomial: &Monomial| {
        let mut function = monomial.clone();
        for &d in &variables {
            function = function.with_exponent(d, 0);
        }
        let derivative = monomial.over(&function);
        function.in_component(derivatives.partition_point(|other| *other > derivative))
    };

    let members = ideal
        .groebner(&algebra.derivations_first(1))
        .elements_where(|lead| weight.of(lead) <= top);
    let mut rows = Vec::new();
    for member in members {
        let order = member.weight(&weight).unwrap_or(0);
        for derivative in derivatives {
            if weight.of(derivative) + order <= top {
                let multiple = algebra.multiply(&algebra.monomial(derivative.clone()), &member);
                rows.push(multiple.map_monomials(&algebra.field, in_its_component));
            }
        }
    }

    let ring = algebra.polynomial_ring(algebra.variable_count);
    Submodule::new(&ring, derivatives.len(), rows)
}

fn saturated_by<K: Field>(mut module: Submodule<K>, factor: &Operator<K>) -> Submodule<K> {
    let multiples: Vec<_> = (0..module.rank).map(|k| factor.shifted(k)).collect();
    loop {
        let quotient = module.preimage(&multiples);
        if module.contains_all(&quotient.generators) {
            return module;
        }
        module = quotient;
    }
}

/// The generator without those factors that divide it as a whole.
fn without_factors(
    algebra: &Algebra<Exact>,
    generator: &Operator<Exact>,
    factors: &[Operator<Exact>],
) -> Operator<Exact> {
    let mut rest = algebra.clear_denominators(generator).0;
    for factor in factors {
        let prime = algebra.clear_denominators(factor).0.primitive_part();
        rest = valuation(&rest, &prime).1;
    }

    let quotient = algebra.gather_parameters(&rest);
    if quotient.monomials().eq(generator.monomials()) {
        generator.clone()
    } else {
        quotient
    }
}

/// The factors that are needed, and whether the module is holonomic.
fn survey(ideal: &Submodule<Exact>, factors: &[Operator<Exact>]) -> (Vec<Operator<Exact>>, bool) {
    let (places, is_holonomic): (Vec<usize>, bool) = solve!(|field| {
        let ideal = ideal.over(field);
        let places = needed_factors(&ideal, &rows_over(factors, field));
        (places, ideal.is_holonomic())
    });
    let needed = places.into_iter().map(|k| factors[k].clone()).collect();
    (needed, is_holonomic)
}

fn closure_along(
    ideal: &Submodule<Exact>,
    factors: Vec<Operator<Exact>>,
) -> Result<Submodule<Exact>> {
    let algebra = &ideal.algebra;

    // A factor that divides a whole generator can go at once, which often makes the module
    // holonomic.
    let nonzero = ideal.generators.iter().filter(|g| !g.is_zero());
    let divided = nonzero.map(|generator| without_factors(algebra, generator, &factors));
    let mut ideal = ideal.with_generators(divided);

    let (mut needed, mut is_holonomic) = survey(&ideal, &factors);
    let is_costly = |f: &Operator<Exact>| !is_holonomic || !is_graph(algebra, f);
    if needed.iter().any(is_costly) {
        ideal = solve!(|field| {
            let ideal = ideal.over(field);
            saturated_in_low_order(&ideal, &rows_over(&needed, field))
        });
        (needed, is_holonomic) = survey(&ideal, &needed);
    }
    explain!(
        "remove the torsion, which can lie only on the zeros of {}",
        ideal.shown(&needed)
    );

    if is_holonomic {
        for factor in &needed {
            ideal = without_torsion(&ideal, factor);
        }
        return Ok(ideal);
    }

    // The module is holonomic only off all the factors together.
    let product = needed.into_iter().reduce(|a, b| algebra.multiply(&a, &b));
    let Some(product) = product else {
        return Ok(ideal);
    };
    let closure = Localization::new(&ideal, &product, 0)?.torsion_free_quotient();
    Ok(solve!(|field| closure.over(field).trimmed()))
}
