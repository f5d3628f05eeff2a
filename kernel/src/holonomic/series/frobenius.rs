//! Torus-fixed ideals, distractions and indicial ideals (Sattelberger–Sturmfels, 1.17 to 1.24).
//!
//! The algebra is a Weyl algebra without central variables. Variable k of a ring of thetas is
//! x_k*d_k.

use std::collections::BTreeMap;

use num_bigint::BigInt;

use super::extension::Orbit;
use super::logarithms::Shifted;
use crate::arith::{Rational, integer};
use crate::control::{checkpoint, exceed_limit, stage};
use crate::explain::{Object, explain};
use crate::field::{Exact, Field, Scalar};
use crate::groebner::count_standard_monomials;
use crate::holonomic::closure::system::infinite_rank;
use crate::holonomic::expression::Expression;
use crate::modular::solve;
use crate::ordinary::univariate::check_degree;
use crate::weyl::{Algebra, Operator, Order, Submodule};
use crate::{Error, Result};

/// For each a - b, the terms x^a d^b of an operator.
pub(crate) fn torus_components<K: Field>(
    algebra: &Algebra<K>,
    operator: &Operator<K>,
) -> BTreeMap<Vec<i64>, Operator<K>> {
    let pairs = algebra.weyl_pairs();
    let mut components = BTreeMap::<_, Vec<_>>::new();
    for term @ (monomial, _) in operator.terms() {
        let exponent = |variable: usize| i64::from(monomial.exponents[variable]);
        let shift = pairs.iter().map(|&(x, d)| exponent(x) - exponent(d));
        let component = components.entry(shift.collect()).or_default();
        component.push(term.clone());
    }

    components
        .into_iter()
        .map(|(shift, terms)| (shift, Operator::from_terms(&algebra.field, terms)))
        .collect()
}

pub(crate) fn is_homogeneous<K: Field>(algebra: &Algebra<K>, operator: &Operator<K>) -> bool {
    torus_components(algebra, operator).len() == 1
}

fn all_components<K: Field>(ideal: &Submodule<K>) -> Vec<Operator<K>> {
    ideal
        .generators
        .iter()
        .flat_map(|operator| torus_components(&ideal.algebra, operator).into_values())
        .collect()
}

pub(crate) fn holds_its_components<K: Field>(ideal: &Submodule<K>) -> bool {
    ideal.contains_all(&all_components(ideal))
}

pub fn is_torus_fixed(ideal: &Submodule) -> bool {
    solve!(|field| holds_its_components(&ideal.over(field)))
}

/// The p with operator = x^(a - b) p(θ), for one torus component. x^b d^b is a falling factorial.
pub(crate) fn in_thetas<K: Field>(algebra: &Algebra<K>, operator: &Operator<K>) -> Operator<K> {
    let ring = algebra.polynomial_ring(algebra.derivations.len());
    let mut terms = Vec::new();
    for (monomial, coefficient) in operator.terms() {
        let mut term = ring.constant(coefficient.clone());
        for (k, derivation) in algebra.derivations.iter().enumerate() {
            let order = monomial.exponents[derivation.variable];
            check_degree(order);
            for j in 0..order {
                let factor = ring.subtract(&ring.variable(k), &ring.integer(j.into()));
                term = ring.multiply(&term, &factor);
            }
        }
        terms.push(term);
    }
    ring.sum(&terms)
}

/// The distraction of the least torus-fixed ideal that holds this one (Theorem 1.20).
pub(crate) fn distract<K: Field>(ideal: &Submodule<K>) -> Submodule<K> {
    let algebra = &ideal.algebra;
    let ring = algebra.polynomial_ring(algebra.derivations.len());
    let components = all_components(ideal);
    Submodule::ideal(&ring, components.iter().map(|p| in_thetas(algebra, p)))
}

/// The number of zeros of a commutative ideal, with multiplicity.
pub(crate) fn zero_count<K: Field>(ideal: &Submodule<K>) -> Option<BigInt> {
    let variables: Vec<usize> = (0..ideal.algebra.variable_count).collect();
    count_standard_monomials(&ideal.default_groebner().leads(), 1, &variables)
}

/// The distraction of a torus-fixed ideal: the polynomials in θ of its components.
pub fn theta_polynomials(ideal: &Submodule) -> Submodule {
    distract(ideal)
}

/// The greatest torus-fixed ideal in this one.
pub fn torus_fixed_part(ideal: &Submodule) -> Submodule {
    solve!(|field| greatest_torus_fixed(ideal.over(field)))
}

/// The intersection of all translates under the torus, one coordinate at a time: scale it by t, and
/// eliminate t and 1/t.
fn greatest_torus_fixed<K: Field>(mut ideal: Submodule<K>) -> Submodule<K> {
    let algebra = ideal.algebra.clone();
    let mut large = algebra.clone();
    let t = large.push_variable();
    let u = large.push_variable();
    let product = large.multiply(&large.variable(t), &large.variable(u));
    let inversion = large.subtract(&product, &large.one());

    for (x, d) in algebra.weyl_pairs() {
        let mut images = large.variables();
        images[x] = large.multiply(&images[x], &images[t]);
        images[d] = large.multiply(&images[d], &images[u]);

        let translates = ideal.substituted(&large, &images).plus([inversion.clone()]);
        ideal = translates.eliminate(&[t, u]).adopted_by(&algebra);
    }
    ideal
}

/// A weight w as integers, and the factor by which it was scaled.
pub(crate) fn integer_weights(weights: &[Rational]) -> (Vec<i64>, Rational) {
    let mut common = BigInt::from(1);
    for weight in weights {
        common = integer::lcm(&common, &weight.denominator());
    }

    let scale = Rational::from(common);
    let whole = |weight: &Rational| match (weight * &scale).to_i64() {
        Some(whole) if whole.abs() < 1 << 31 => whole,
        _ => exceed_limit("the weights, over a common denominator, pass the limit of 2^31"),
    };
    (weights.iter().map(whole).collect(), scale)
}

fn initial_ideal<K: Field>(ideal: &Submodule<K>, weights: &[i64]) -> Submodule<K> {
    let weight = ideal.algebra.v_weight(weights);
    match &ideal.generators[..] {
        [only] => ideal.with_generators([only.initial_form(&weight)]),
        _ => ideal.initial_with(&weight, &Order::degrevlex(ideal.algebra.variable_count)),
    }
}

/// The rank of an ideal, and its indicial ideal. The weight counts as generic if the initial ideal
/// is torus-fixed over the rational functions.
pub fn indicial_ideal(
    ideal: &Submodule<Exact>,
    weights: &[Rational],
) -> Result<(BigInt, Option<Submodule<Exact>>)> {
    let _stage = stage("indicial ideal");
    let (weights, _) = integer_weights(weights);
    solve!(|field| {
        let ideal = ideal.over(field);
        let rank = ideal.holonomic_rank().ok_or_else(infinite_rank)?;

        let initial = initial_ideal(&ideal, &weights);
        explain!(
            "for the weight (-w, w) with w = ({}), the initial forms generate {}",
            Object::list(&weights),
            &initial
        );
        explain!(
            "written in the operators x*dx, they give the indicial ideal, whose zeros are the \
             exponents"
        );

        let indicial = distract(&initial);
        let is_one_component = |form| is_homogeneous(&ideal.algebra, form);
        let is_generic = initial.generators.iter().all(is_one_component)
            || zero_count(&indicial) == initial.holonomic_rank();
        Ok::<_, Error>((rank, is_generic.then(|| indicial.reduced())))
    })
}

/// The error for a weight that is not generic. It names one nearby that is.
pub fn not_generic(ideal: &Submodule<Exact>, weights: &[Rational]) -> Error {
    let text = |weights: &[Rational]| {
        let entries: Vec<String> = weights.iter().map(Rational::to_string).collect();
        entries.join(", ")
    };
    let nearby = text(&generic_weight_near(ideal, weights));
    let given = text(weights);

    let message =
        format!("the weight [{given}] is not generic: its initial ideal is not torus-fixed");
    Error::new(message).with_help(format!("the nearby weight [{nearby}] is generic"))
}

/// There is one, as the Gröbner fan is finite.
fn generic_weight_near(ideal: &Submodule<Exact>, weights: &[Rational]) -> Vec<Rational> {
    let random = &mut fastrand::Rng::with_seed(0);
    let mut attempt = 0;
    loop {
        checkpoint();
        let spread = weights.len() as i64 * attempt;
        let mut nearby = Vec::new();
        for (weight, k) in weights.iter().zip(0i64..) {
            let step = if attempt == 0 {
                Rational::new(k, 10)
            } else {
                Rational::new(random.i64(0..=spread), 10 * spread)
            };
            nearby.push(weight + &step);
        }

        let is_generic: bool = solve!(|field| {
            let initial = initial_ideal(&ideal.over(field), &integer_weights(&nearby).0);
            holds_its_components(&initial)
        });
        if is_generic {
            return nearby;
        }
        attempt += 1;
    }
}

/// The zeros of a commutative ideal that has finitely many, with their multiplicities.
pub fn zeros(ideal: &Submodule<Exact>) -> Vec<(Vec<Expression>, usize)> {
    let mut zeros = Vec::new();
    for orbit in Orbit::all(ideal) {
        let over = ideal.over(&orbit.field);
        let shifted = Shifted {
            ring: &over.algebra,
            point: &orbit.point,
        };
        let multiplicity = shifted.inverse_system(&over.generators).len();

        for (_, point) in orbit.conjugates() {
            zeros.push((point, multiplicity));
        }
    }
    zeros
}

/// A basis of the polynomials g with f(point + ∂) g = 0 for all f in a commutative ideal (Theorem
/// 1.22).
pub fn inverse_system(ideal: &Submodule<Exact>, point: &[Scalar]) -> Result<Vec<Operator<Exact>>> {
    solve!(|field| {
        let ring = ideal.algebra.over(field);
        let ideal = ideal.over(field);
        let point: Vec<_> = point.iter().map(|c| field.embed(c)).collect();

        let maximal: Vec<_> = ring
            .variables()
            .iter()
            .zip(&point)
            .map(|(x, u)| ring.subtract(x, &ring.constant(Clone::clone(u))))
            .collect();
        if ideal.dimension() > 0 && !ideal.saturate(&maximal).plus(maximal).is_everything() {
            return Err(Error::new(
                "the inverse system has infinite dimension: the point lies on a curve of zeros of \
                 the ideal",
            ));
        }

        let shifted = Shifted {
            ring: &ring,
            point: &point,
        };
        Ok(shifted.inverse_system(&ideal.generators))
    })
}
