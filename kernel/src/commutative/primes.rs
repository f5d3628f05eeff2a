//! Minimal primes: split wherever a polynomial of the ideal factors, and take generic fibres where
//! none does.

use rustc_hash::FxHashMap;

use super::fibre::Fibre;
use super::ideal::{Element, Ideal, Ring};
use crate::control::{checkpoint, stage};
use crate::field::Exact;
use crate::poly::Polynomial;
use crate::weyl::{Operator, Submodule};

impl Submodule<Exact> {
    /// The minimal primes over the coefficient field, by ascending codimension and in a canonical
    /// order.
    pub fn minimal_primes(&self) -> Vec<Self> {
        let ring = Ring::new(&self.algebra);
        minimal_primes(&ring, &ring.import(self))
            .iter()
            .map(Ideal::export)
            .collect()
    }

    pub fn radical(&self) -> Self {
        let mut generators = self
            .generators
            .iter()
            .filter(|generator| !generator.is_zero());
        if let (Some(only), None) = (generators.next(), generators.next()) {
            return self.with_generators([self.algebra.squarefree_part(only)]);
        }
        let ring = Ring::new(&self.algebra);
        let primes = minimal_primes(&ring, &ring.import(self));
        ring.intersection(&primes.iter().collect::<Vec<_>>())
            .export()
    }
}

/// The search for the primes that contain an ideal and none of some polynomials.
struct Branch<'a> {
    ideal: Ideal<'a>,
    /// Monic and irreducible.
    excluded: Vec<Element>,
}

/// Each minimal prime is among `primes`, or is sought by a pending branch.
struct Search<'a> {
    ring: &'a Ring,
    pending: Vec<Branch<'a>>,
    primes: Vec<Ideal<'a>>,
    /// The factors of each given generator that has several. A Gröbner basis may hide them.
    given_products: Vec<Vec<Element>>,
    /// The distinct monic factors of the polynomials met so far.
    factors: FxHashMap<Element, Vec<Element>>,
}

/// In the canonical order.
pub(super) fn minimal_primes<'a>(ring: &'a Ring, generators: &[Polynomial]) -> Vec<Ideal<'a>> {
    let _stage = stage("minimal primes");
    let mut search = Search {
        ring,
        pending: Vec::new(),
        primes: Vec::new(),
        given_products: Vec::new(),
        factors: FxHashMap::default(),
    };
    let mut reduced = Vec::new();
    for generator in generators.iter().filter(|generator| !generator.is_zero()) {
        let factors = search.factors_of(&Operator::from_polynomial(generator));
        reduced.push(search.product(&factors));
        search
            .given_products
            .extend(Some(factors).filter(|factors| factors.len() > 1));
    }
    search.pending.push(Branch {
        ideal: ring.ideal(reduced),
        excluded: Vec::new(),
    });
    while let Some(branch) = search.pending.pop() {
        checkpoint();
        search.explore(branch);
    }
    search.primes.sort_by_cached_key(Ideal::canonical_key);
    let mut minimal: Vec<Ideal> = Vec::new();
    for prime in search.primes {
        if !prime.contains_any(&minimal) {
            minimal.push(prime);
        }
    }
    minimal
}

impl<'a> Search<'a> {
    fn factors_of(&mut self, element: &Element) -> Vec<Element> {
        let ring = self.ring;
        let factors = self.factors.entry(element.clone()).or_insert_with(|| {
            let factors = ring.factor(&ring.polynomial(element));
            factors
                .iter()
                .map(|(factor, _)| ring.algebra.monic(&Operator::from_polynomial(factor)))
                .collect()
        });
        factors.clone()
    }

    fn product(&self, factors: &[Element]) -> Element {
        let algebra = &self.ring.algebra;
        factors.iter().fold(algebra.one(), |product, factor| {
            algebra.multiply(&product, factor)
        })
    }

    /// One of the factors lies in each prime sought. Branch k takes the primes in which factor k is
    /// the first.
    fn divide(
        &mut self,
        Branch {
            ideal,
            mut excluded,
        }: Branch<'a>,
        factors: Vec<Element>,
    ) {
        let start = self.pending.len();
        for factor in factors {
            if !excluded.contains(&factor) {
                self.pending.insert(
                    start,
                    Branch {
                        ideal: ideal.plus([factor.clone()]),
                        excluded: excluded.clone(),
                    },
                );
                excluded.push(factor);
            }
        }
    }

    fn explore(&mut self, Branch { ideal, excluded }: Branch<'a>) {
        if ideal.is_unit() || ideal.contains_any(&self.primes) {
            return;
        }
        let questions: Vec<&Element> = excluded
            .iter()
            .chain(self.given_products.iter().flatten())
            .collect();
        let mut memberships = ideal.memberships(&questions).into_iter();
        let mut holds_none = |elements: &[Element]| {
            memberships
                .by_ref()
                .take(elements.len())
                .filter(|&m| m)
                .count()
                == 0
        };
        if !holds_none(&excluded) {
            return;
        }
        let mut products: Vec<Vec<Element>> = self
            .given_products
            .iter()
            .filter(|f| holds_none(f))
            .cloned()
            .collect();
        for (element, lead) in ideal.elements().iter().zip(&ideal.leads) {
            // The factors of an element of a reduced basis are not in the ideal.
            if lead.degree() > 1 {
                let factors = self.factors_of(element);
                if !matches!(&factors[..], [only] if only.terms()[0].0 == element.terms()[0].0) {
                    products.push(factors);
                }
            }
        }
        products
            .iter_mut()
            .for_each(|factors| factors.retain(|factor| !excluded.contains(factor)));
        let forced: Vec<Element> = products
            .iter()
            .filter(|factors| factors.len() == 1)
            .flatten()
            .cloned()
            .collect();
        match products.into_iter().min_by_key(Vec::len) {
            Some(factors) if factors.len() == 1 => self.pending.push(Branch {
                ideal: ideal.plus(forced),
                excluded,
            }),
            Some(factors) => self.divide(Branch { ideal, excluded }, factors),
            // A graph over an irreducible hypersurface.
            None if ideal.leads.iter().filter(|lead| lead.degree() > 1).count() <= 1 => {
                self.primes.push(ideal)
            }
            None => self.take_generic_fibre(Branch { ideal, excluded }),
        }
    }

    fn take_generic_fibre(&mut self, Branch { ideal, excluded }: Branch<'a>) {
        let saturation = ideal.saturate(&excluded);
        if saturation != ideal {
            return self.pending.push(Branch {
                ideal: saturation,
                excluded,
            });
        }
        let fibre = Fibre::new(&ideal, &ideal.dependent_variables());
        if fibre.contraction != ideal {
            // The quotient keeps the other components, and on each of them a denominator vanishes.
            let factors = fibre
                .denominators
                .iter()
                .map(|factor| self.ring.algebra.monic(factor));
            let factors = factors
                .filter(|factor| factor.involves_any(&self.ring.unknowns))
                .collect();
            self.divide(
                Branch {
                    ideal: ideal.quotient(&fibre.contraction),
                    excluded,
                },
                factors,
            );
        }
        self.primes.extend(fibre.into_primes());
    }
}
