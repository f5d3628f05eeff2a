//! Primary decomposition without redundant components.
//!
//! Let Q be the intersection of the components so far. The minimal primes of I : Q are associated
//! to I, and they are where Q is still too large (Noro 2010). Each gets a component or a smaller
//! one, until there are none.

use super::fibre::Fibre;
use super::ideal::{Element, Ideal, Ring};
use super::primes::minimal_primes;
use crate::control::stage;
use crate::field::Exact;
use crate::poly::Polynomial;
use crate::weyl::{Operator, Submodule};

impl Submodule<Exact> {
    /// The components of an irredundant primary decomposition, in the order of their primes.
    /// An embedded component is not unique; the choice depends on the ideal and the order of the
    /// variables alone.
    pub fn primary_decomposition(&self) -> Vec<Self> {
        let ring = Ring::new(&self.algebra);
        decompose(&ring, &ring.import(self))
            .iter()
            .map(|component| component.primary.export())
            .collect()
    }

    /// By ascending codimension, and in a canonical order.
    pub fn associated_primes(&self) -> Vec<Self> {
        let ring = Ring::new(&self.algebra);
        decompose(&ring, &ring.import(self))
            .iter()
            .map(|component| component.prime.export())
            .collect()
    }
}

struct Component<'a> {
    prime: Ideal<'a>,
    primary: Ideal<'a>,
    /// An embedded component holds this power of each generator of its prime.
    power: u32,
}

fn decompose<'a>(ring: &'a Ring, generators: &[Polynomial]) -> Vec<Component<'a>> {
    let _stage = stage("primary decomposition");
    let ideal = ring.ideal(generators.iter().map(Operator::from_polynomial));
    let isolated = minimal_primes(ring, generators);
    let mut components: Vec<Component> = isolated
        .iter()
        .map(|prime| Component {
            prime: prime.clone(),
            primary: prime.clone(),
            power: 1,
        })
        .collect();
    if let [only] = ideal.elements() {
        let factors = ring.factor(&ring.polynomial(only));
        for component in &mut components {
            let factor = ring
                .polynomial(&component.prime.elements()[0])
                .primitive_part();
            let multiplicity = factors
                .iter()
                .find(|(other, _)| *other == factor)
                .map_or(1, |(_, k)| *k as u32);
            component.primary = ring.ideal([Operator::from_polynomial(&factor.pow(multiplicity))]);
        }
        return components;
    }
    let mut intersection = ring.intersection(&isolated.iter().collect::<Vec<_>>());
    while intersection != ideal {
        let defect: Vec<Polynomial> = ideal
            .quotient(&intersection)
            .elements()
            .iter()
            .map(|e| ring.polynomial(e))
            .collect();
        let mut changed = Vec::new();
        for prime in minimal_primes(ring, &defect) {
            let index = components
                .iter()
                .position(|component| component.prime == prime)
                .unwrap_or_else(|| {
                    components.push(Component {
                        prime: prime.clone(),
                        primary: prime.clone(),
                        power: 1,
                    });
                    components.len() - 1
                });
            let component = &mut components[index];
            let pseudo_primary = if index < isolated.len() {
                ideal.saturate(&separators(&prime, &isolated))
            } else {
                component.power = component.power.saturating_add(component.power.div_ceil(2));
                ideal.plus(
                    prime
                        .elements()
                        .iter()
                        .map(|element| ring.algebra.power(element, component.power)),
                )
            };
            component.primary =
                Fibre::new(&pseudo_primary, &prime.dependent_variables()).contraction;
            changed.push(index);
        }
        if changed.is_empty() {
            break;
        }
        let smaller = ring.intersection(
            &changed
                .iter()
                .map(|&index| &components[index].primary)
                .collect::<Vec<_>>(),
        );
        intersection = ring.intersection(&[&intersection, &smaller]);
    }
    components.sort_by_cached_key(|component| component.prime.canonical_key());
    components
}

/// Polynomials outside one minimal prime, of which each other minimal prime holds one
/// (Shimoyama–Yokoyama 1996).
fn separators(prime: &Ideal, isolated: &[Ideal]) -> Vec<Element> {
    let candidates: Vec<&Element> = isolated.iter().flat_map(Ideal::elements).collect();
    let mut memberships = prime.memberships(&candidates).into_iter();
    let mut separators: Vec<Element> = Vec::new();
    for other in isolated {
        let outside = other
            .elements()
            .iter()
            .zip(memberships.by_ref())
            .filter(|(_, is_member)| !is_member);
        let outside: Vec<&Element> = outside.map(|(element, _)| element).collect();
        if !outside.iter().any(|element| separators.contains(element)) {
            separators.extend(
                outside
                    .into_iter()
                    .min_by_key(|element| element.terms().len())
                    .cloned(),
            );
        }
    }
    separators
}
