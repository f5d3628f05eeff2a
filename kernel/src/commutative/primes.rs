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
        let primes = minimal_primes(&ring, &ring.import(self));
        primes.iter().map(Ideal::export).collect()
    }

    pub fn radical(&self) -> Self {
        let mut generators = self.generators.iter().filter(|g| !g.is_zero());
        if let (Some(only), None) = (generators.next(), generators.next()) {
            return self.with_generators([self.algebra.squarefree_part(only)]);
        }
        let ring = Ring::new(&self.algebra);
        let primes = minimal_primes(&ring, &ring.import(self));
        let primes: Vec<&Ideal> = primes.iter().collect();
        ring.intersection(&primes).export()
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
        reduced.push(ring.algebra.product(&factors));
        if factors.len() > 1 {
            search.given_products.push(factors);
        }
    }

    search.postpone(ring.ideal(reduced), Vec::new());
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
    fn postpone(&mut self, ideal: Ideal<'a>, excluded: Vec<Element>) {
        self.pending.push(Branch { ideal, excluded });
    }

    fn factors_of(&mut self, element: &Element) -> Vec<Element> {
        let ring = self.ring;
        let factors = self.factors.entry(element.clone()).or_insert_with(|| {
            let factors = ring.factor(&ring.polynomial(element));
            let monic = |factor| ring.algebra.monic(&Operator::from_polynomial(factor));
            factors.iter().map(|(factor, _)| monic(factor)).collect()
        });
        factors.clone()
    }

    /// One of the factors lies in each prime sought. Branch k takes the primes in which factor k is
    /// the first.
    fn divide(&mut self, ideal: Ideal<'a>, mut excluded: Vec<Element>, factors: Vec<Element>) {
        let start = self.pending.len();
        for factor in factors {
            if !excluded.contains(&factor) {
                let branch = Branch {
                    ideal: ideal.plus([factor.clone()]),
                    excluded: excluded.clone(),
                };
                self.pending.insert(start, branch);
                excluded.push(factor);
            }
        }
    }

    fn explore(&mut self, Branch { ideal, excluded }: Branch<'a>) {
        if ideal.is_unit() || ideal.contains_any(&self.primes) {
            return;
        }

        let given_factors = self.given_products.iter().flatten();
        let questions: Vec<&Element> = excluded.iter().chain(given_factors).collect();
        let mut memberships = ideal.memberships(&questions).into_iter();
        let mut holds_none = |elements: &[Element]| {
            let own = memberships.by_ref().take(elements.len());
            own.filter(|&is_member| is_member).count() == 0
        };
        if !holds_none(&excluded) {
            return;
        }

        let unsettled = self.given_products.iter().filter(|f| holds_none(f));
        let mut products: Vec<Vec<Element>> = unsettled.cloned().collect();
        for (element, lead) in ideal.elements().iter().zip(&ideal.leads) {
            // The factors of an element of a reduced basis are not in the ideal.
            if lead.degree() > 1 {
                let factors = self.factors_of(element);
                if !matches!(&factors[..], [only] if only.terms()[0].0 == element.terms()[0].0) {
                    products.push(factors);
                }
            }
        }
        for factors in &mut products {
            factors.retain(|factor| !excluded.contains(factor));
        }

        let single = products.iter().filter(|factors| factors.len() == 1);
        let forced: Vec<Element> = single.flatten().cloned().collect();
        let nonlinear = ideal.leads.iter().filter(|lead| lead.degree() > 1).count();
        match products.into_iter().min_by_key(Vec::len) {
            Some(factors) if factors.len() == 1 => self.postpone(ideal.plus(forced), excluded),
            Some(factors) => self.divide(ideal, excluded, factors),
            // A graph over an irreducible hypersurface.
            None if nonlinear <= 1 => self.primes.push(ideal),
            None => self.take_generic_fibre(ideal, excluded),
        }
    }

    fn take_generic_fibre(&mut self, ideal: Ideal<'a>, excluded: Vec<Element>) {
        let saturation = ideal.saturate(&excluded);
        if saturation != ideal {
            return self.postpone(saturation, excluded);
        }

        let fibre = Fibre::new(&ideal, &ideal.dependent_variables());
        if fibre.contraction != ideal {
            // The quotient keeps the other components, and on each of them a denominator vanishes.
            let ring = self.ring;
            let monic = fibre.denominators.iter().map(|f| ring.algebra.monic(f));
            let factors = monic.filter(|f| f.involves_any(&ring.unknowns)).collect();
            self.divide(ideal.quotient(&fibre.contraction), excluded, factors);
        }
        self.primes.extend(fibre.into_primes());
    }
}
