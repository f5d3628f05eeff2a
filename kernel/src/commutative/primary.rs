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
        let components = decompose(&ring, &ring.import(self));
        components.iter().map(|c| c.primary.export()).collect()
    }

    /// By ascending codimension, and in a canonical order.
    pub fn associated_primes(&self) -> Vec<Self> {
        let ring = Ring::new(&self.algebra);
        let components = decompose(&ring, &ring.import(self));
        components.iter().map(|c| c.prime.export()).collect()
    }
}

struct Component<'a> {
    prime: Ideal<'a>,
    primary: Ideal<'a>,
    /// An embedded component holds this power of each generator of its prime.
    power: u32,
}

impl<'a> Component<'a> {
    /// The first guess, which is the prime itself.
    fn new(prime: &Ideal<'a>) -> Self {
        Component {
            prime: prime.clone(),
            primary: prime.clone(),
            power: 1,
        }
    }
}

fn decompose<'a>(ring: &'a Ring, generators: &[Polynomial]) -> Vec<Component<'a>> {
    let _stage = stage("primary decomposition");
    let ideal = ring.ideal(generators.iter().map(Operator::from_polynomial));
    let isolated = minimal_primes(ring, generators);
    let mut components: Vec<Component> = isolated.iter().map(Component::new).collect();
    if let [only] = ideal.elements() {
        raise_to_multiplicities(ring, only, &mut components);
        return components;
    }

    let mut intersection = ring.intersection(&isolated.iter().collect::<Vec<_>>());
    while intersection != ideal {
        let defect = ideal.quotient(&intersection).polynomials();
        let mut changed = Vec::new();
        for prime in minimal_primes(ring, &defect) {
            let known = components.iter().position(|c| c.prime == prime);
            let index = known.unwrap_or(components.len());
            if known.is_none() {
                components.push(Component::new(&prime));
            }

            let component = &mut components[index];
            let pseudo_primary = if index < isolated.len() {
                ideal.saturate(&separators(&prime, &isolated))
            } else {
                component.power = component.power.saturating_add(component.power.div_ceil(2));
                let raised = |element| ring.algebra.power(element, component.power);
                ideal.plus(prime.elements().iter().map(raised))
            };
            let fibre = Fibre::new(&pseudo_primary, &prime.dependent_variables());
            component.primary = fibre.contraction;
            changed.push(index);
        }
        if changed.is_empty() {
            break;
        }

        let primaries: Vec<_> = changed.iter().map(|&k| &components[k].primary).collect();
        let smaller = ring.intersection(&primaries);
        intersection = ring.intersection(&[&intersection, &smaller]);
    }

    components.sort_by_cached_key(|component| component.prime.canonical_key());
    components
}

/// The components of a principal ideal are the powers of the factors of its generator.
fn raise_to_multiplicities<'a>(ring: &'a Ring, f: &Element, components: &mut [Component<'a>]) {
    let factors = ring.factor(&ring.polynomial(f));
    for component in components {
        let generator = &component.prime.elements()[0];
        let factor = ring.polynomial(generator).primitive_part();
        let found = factors.iter().find(|(other, _)| *other == factor);
        let multiplicity = found.map_or(1, |(_, k)| *k as u32);
        component.primary = ring.ideal([Operator::from_polynomial(&factor.pow(multiplicity))]);
    }
}

/// Polynomials outside one minimal prime, of which each other minimal prime holds one
/// (Shimoyama–Yokoyama 1996).
fn separators(prime: &Ideal, isolated: &[Ideal]) -> Vec<Element> {
    let candidates: Vec<&Element> = isolated.iter().flat_map(Ideal::elements).collect();
    let mut memberships = prime.memberships(&candidates).into_iter();

    let mut separators: Vec<Element> = Vec::new();
    for other in isolated {
        let verdicts = other.elements().iter().zip(memberships.by_ref());
        let outside = verdicts.filter(|(_, is_member)| !is_member);
        let outside: Vec<&Element> = outside.map(|(element, _)| element).collect();
        if !outside.iter().any(|element| separators.contains(element)) {
            let shortest = outside.into_iter().min_by_key(|g| g.terms().len());
            separators.extend(shortest.cloned());
        }
    }
    separators
}
