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
use crate::weyl::{Algebra, Monomial, Operator, Order, Submodule};
use crate::{Error, Result};

/// For each a - b, the terms x^a d^b of an operator.
pub(crate) fn torus_components<K: Field>(
    algebra: &Algebra<K>,
    operator: &Operator<K>,
) -> BTreeMap<Vec<i64>, Operator<K>> {
    let (pairs, mut components) = (algebra.weyl_pairs(), BTreeMap::<_, Vec<_>>::new());
    for term @ (monomial, _) in operator.terms() {
        let shift = pairs
            .iter()
            .map(|&(x, d)| i64::from(monomial.exponents[x]) - i64::from(monomial.exponents[d]));
        components
            .entry(shift.collect())
            .or_default()
            .push(term.clone());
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
    let term = |(monomial, coefficient): &(Monomial, K::Element)| {
        let orders = algebra
            .derivations
            .iter()
            .map(|d| monomial.exponents[d.variable])
            .inspect(|&order| check_degree(order));
        let factors = orders
            .enumerate()
            .flat_map(|(k, order)| (0..order).map(move |j| (k, j)));
        factors.fold(ring.constant(coefficient.clone()), |product, (k, j)| {
            ring.multiply(
                &product,
                &ring.subtract(&ring.variable(k), &ring.integer(j.into())),
            )
        })
    };
    ring.sum(&operator.terms().iter().map(term).collect::<Vec<_>>())
}

/// The distraction of the least torus-fixed ideal that holds this one (Theorem 1.20).
pub(crate) fn distract<K: Field>(ideal: &Submodule<K>) -> Submodule<K> {
    let ring = ideal
        .algebra
        .polynomial_ring(ideal.algebra.derivations.len());
    Submodule::ideal(
        &ring,
        all_components(ideal)
            .iter()
            .map(|operator| in_thetas(&ideal.algebra, operator)),
    )
}

/// The number of zeros of a commutative ideal, with multiplicity.
pub(crate) fn zero_count<K: Field>(ideal: &Submodule<K>) -> Option<BigInt> {
    count_standard_monomials(
        &ideal.default_groebner().leads(),
        1,
        &(0..ideal.algebra.variable_count).collect::<Vec<_>>(),
    )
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
fn greatest_torus_fixed<K: Field>(ideal: Submodule<K>) -> Submodule<K> {
    let (algebra, mut large) = (ideal.algebra.clone(), ideal.algebra.clone());
    let (t, u) = (large.push_variable(), large.push_variable());
    let inverse = large.subtract(
        &large.multiply(&large.variable(t), &large.variable(u)),
        &large.one(),
    );
    algebra
        .weyl_pairs()
        .into_iter()
        .fold(ideal, |ideal, (x, d)| {
            let mut images = large.variables();
            (images[x], images[d]) = (
                large.multiply(&images[x], &images[t]),
                large.multiply(&images[d], &images[u]),
            );
            ideal
                .substituted(&large, &images)
                .plus([inverse.clone()])
                .eliminate(&[t, u])
                .adopted_by(&algebra)
        })
}

/// A weight w as integers, and the factor by which it was scaled.
pub(crate) fn integer_weights(weights: &[Rational]) -> (Vec<i64>, Rational) {
    let scale = Rational::from(weights.iter().fold(BigInt::from(1), |common, w| {
        integer::lcm(&common, &w.denominator())
    }));
    let whole = |w: &Rational| {
        let whole = (w * &scale).to_i64().filter(|whole| whole.abs() < 1 << 31);
        whole.unwrap_or_else(|| {
            exceed_limit("the weights, over a common denominator, pass the limit of 2^31")
        })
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
    let (_stage, (weights, _)) = (stage("indicial ideal"), integer_weights(weights));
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
            "written in the operators x*dx, they give the indicial ideal, whose zeros are the exponents"
        );
        let indicial = distract(&initial);
        let is_generic = initial
            .generators
            .iter()
            .all(|form| is_homogeneous(&ideal.algebra, form))
            || zero_count(&indicial) == initial.holonomic_rank();
        Ok::<_, Error>((rank, is_generic.then(|| indicial.reduced())))
    })
}

/// The error for a weight that is not generic. It names one nearby that is, which exists as the
/// Gröbner fan is finite.
pub fn not_generic(ideal: &Submodule<Exact>, weights: &[Rational]) -> Error {
    let (random, mut attempt) = (&mut fastrand::Rng::with_seed(0), 0);
    let nearby = loop {
        checkpoint();
        let spread = weights.len() as i64 * attempt;
        let step = |k| {
            if attempt == 0 {
                Rational::new(k, 10)
            } else {
                Rational::new(random.i64(0..=spread), 10 * spread)
            }
        };
        let nearby: Vec<Rational> = weights
            .iter()
            .zip((0..).map(step))
            .map(|(w, step)| w + &step)
            .collect();
        if solve!(|field| holds_its_components(&initial_ideal(
            &ideal.over(field),
            &integer_weights(&nearby).0
        ))) {
            break nearby;
        }
        attempt += 1;
    };
    let text = |weights: &[Rational]| {
        weights
            .iter()
            .map(Rational::to_string)
            .collect::<Vec<_>>()
            .join(", ")
    };
    Error::new(format!(
        "the weight [{}] is not generic: its initial ideal is not torus-fixed",
        text(weights)
    ))
    .with_help(format!("the nearby weight [{}] is generic", text(&nearby)))
}

/// The zeros of a commutative ideal that has finitely many, with their multiplicities.
pub fn zeros(ideal: &Submodule<Exact>) -> Vec<(Vec<Expression>, usize)> {
    let mut zeros = Vec::new();
    for orbit in Orbit::all(ideal) {
        let over = ideal.over(&orbit.field);
        let multiplicity = Shifted {
            ring: &over.algebra,
            point: &orbit.point,
        }
        .inverse_system(&over.generators)
        .len();
        zeros.extend(
            orbit
                .conjugates()
                .into_iter()
                .map(|(_, point)| (point, multiplicity)),
        );
    }
    zeros
}

/// A basis of the polynomials g with f(point + ∂) g = 0 for all f in a commutative ideal (Theorem
/// 1.22).
pub fn inverse_system(ideal: &Submodule<Exact>, point: &[Scalar]) -> Result<Vec<Operator<Exact>>> {
    let ring = &ideal.algebra;
    solve!(|field| {
        let (ring, ideal) = (ring.over(field), ideal.over(field));
        let point: Vec<_> = point.iter().map(|c| field.embed(c)).collect();
        let maximal: Vec<_> = ring
            .variables()
            .iter()
            .zip(&point)
            .map(|(x, u)| ring.subtract(x, &ring.constant(Clone::clone(u))))
            .collect();
        if ideal.dimension() > 0 && !ideal.saturate(&maximal).plus(maximal).is_everything() {
            return Err(Error::new(
                "the inverse system has infinite dimension: the point lies on a curve of zeros of the ideal",
            ));
        }
        Ok(Shifted {
            ring: &ring,
            point: &point,
        }
        .inverse_system(&ideal.generators))
    })
}
