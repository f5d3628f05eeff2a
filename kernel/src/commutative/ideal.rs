//! Ideals over Q with their reduced bases: what the decompositions compute with.
//!
//! Generic parameters are further variables here. The primes over Q(parameters) are the primes of
//! this larger ring that hold no polynomial in the parameters alone, so every Gröbner basis has
//! numbers as coefficients.

use crate::field::{Exact, Field};
use crate::groebner::{Basis, dimension_of_leads};
use crate::modular::solve;
use crate::poly::Polynomial;
use crate::weyl::{Algebra, Monomial, Operator, Order, Submodule};

pub(super) type Element = Operator<Exact>;

pub(super) struct Ring {
    /// The ring over Q(parameters) that this one stands for.
    original: Algebra<Exact>,
    pub algebra: Algebra<Exact>,
    /// The variables that are no parameters.
    pub unknowns: Vec<usize>,
    /// Compares the unknowns first.
    pub order: Order,
}

#[derive(Clone)]
pub(super) struct Ideal<'a> {
    pub ring: &'a Ring,
    /// The reduced basis for the ring's order, by ascending lead.
    pub basis: Submodule<Exact>,
    pub leads: Vec<Monomial>,
}

impl Ring {
    pub fn new(original: &Algebra<Exact>) -> Self {
        let count = original.variable_count + original.field_variable_count;
        let unknowns: Vec<usize> = (0..original.variable_count).collect();
        let order = Order::degrevlex(count);
        let order = if unknowns.len() == count {
            order
        } else {
            order.after_block(&unknowns, 1)
        };
        Ring {
            original: original.clone(),
            algebra: Algebra::commutative(&Exact, count),
            unknowns,
            order,
        }
    }

    fn has_parameters(&self) -> bool {
        self.original.field_variable_count > 0
    }

    pub fn import(&self, ideal: &Submodule<Exact>) -> Vec<Polynomial> {
        let cleared = |generator| self.original.clear_denominators(generator).0;
        ideal.generators.iter().map(cleared).collect()
    }

    /// An integer multiple of the element.
    pub fn polynomial(&self, element: &Element) -> Polynomial {
        integer_multiple(element, &self.algebra)
    }

    /// The irreducible factors that are no units over Q(parameters), with their multiplicities.
    pub fn factor(&self, polynomial: &Polynomial) -> Vec<(Polynomial, usize)> {
        let mut factors = polynomial.factor();
        factors.retain(|(factor, _)| self.unknowns.iter().any(|&v| factor.degree(v) > 0));
        factors
    }

    pub fn ideal(&self, generators: impl IntoIterator<Item = Element>) -> Ideal<'_> {
        let ideal = Submodule::ideal(&self.algebra, generators);
        let basis = solve!(|field| ideal.over(field).groebner(&self.order).elements());
        self.with_basis(basis)
    }

    pub fn with_basis(&self, basis: Vec<Element>) -> Ideal<'_> {
        let leads = basis.iter().map(|g| lead(g, &self.order).clone()).collect();
        Ideal {
            ring: self,
            basis: Submodule::ideal(&self.algebra, basis),
            leads,
        }
    }

    /// The reduced basis for the ring's order, from that for the default order.
    fn reorder<K: Field>(&self, reduced: Submodule<K>) -> Vec<Operator<K>> {
        if self.has_parameters() {
            reduced.groebner(&self.order).elements()
        } else {
            reduced.generators
        }
    }

    /// The unit ideal if there are none.
    pub fn intersection(&self, ideals: &[&Ideal]) -> Ideal<'_> {
        fn by_halves<K: Field>(field: &K, ideals: &[&Ideal]) -> Submodule<K> {
            match ideals.split_at(ideals.len() / 2) {
                ([], only) => only[0].basis.over(field),
                (left, right) => by_halves(field, left).intersect(&by_halves(field, right)),
            }
        }
        self.with_basis(match ideals {
            [] => vec![self.algebra.one()],
            [only] => only.basis.generators.clone(),
            _ => solve!(|field| self.reorder(by_halves(field, ideals))),
        })
    }
}

/// An integer multiple of an element whose coefficients are numbers.
pub(super) fn integer_multiple(element: &Element, algebra: &Algebra<Exact>) -> Polynomial {
    let cleared = element.to_polynomial(algebra);
    cleared.expect("the coefficients are numbers").0
}

/// The element must not be zero.
pub(super) fn lead<'a>(element: &'a Element, order: &Order) -> &'a Monomial {
    let greatest = element.monomials().max_by(|a, b| order.compare(a, b));
    greatest.expect("the element is not zero")
}

impl PartialEq for Ideal<'_> {
    fn eq(&self, other: &Self) -> bool {
        self.elements() == other.elements()
    }
}

impl<'a> Ideal<'a> {
    pub fn elements(&self) -> &[Element] {
        &self.basis.generators
    }

    /// Integer multiples of the elements.
    pub fn polynomials(&self) -> Vec<Polynomial> {
        let polynomial = |element| self.ring.polynomial(element);
        self.elements().iter().map(polynomial).collect()
    }

    pub fn groebner<K: Field>(&self, field: &K) -> Basis<K> {
        self.basis.over(field).groebner(&self.ring.order)
    }

    /// The ideal that this one generates over Q(parameters), by its reduced basis.
    pub fn export(&self) -> Submodule<Exact> {
        let Ring { original, .. } = self.ring;
        if !self.ring.has_parameters() {
            return self.basis.clone();
        }
        let gathered = |element| original.gather_parameters(&self.ring.polynomial(element));
        Submodule::ideal(original, self.elements().iter().map(gathered)).reduced()
    }

    /// Whether it becomes the unit ideal over Q(parameters).
    pub fn is_unit(&self) -> bool {
        let unknowns = &self.ring.unknowns;
        self.leads.iter().any(|lead| !lead.involves_any(unknowns))
    }

    /// For each element, whether the ideal holds it.
    pub fn memberships(&self, elements: &[&Element]) -> Vec<bool> {
        let is_reducible =
            |element: &Element| element.is_zero() || self.has_lead(lead(element, &self.ring.order));
        let mut verdicts: Vec<bool> = elements.iter().copied().map(is_reducible).collect();
        let is_open = |&i: &usize| verdicts[i] && !self.elements().contains(elements[i]);
        let open: Vec<usize> = (0..elements.len()).filter(is_open).collect();
        if open.is_empty() {
            return verdicts;
        }

        let vanishing = solve!(|field| {
            let rows: Vec<_> = open.iter().map(|&i| elements[i].over(field)).collect();
            let remainders = self.groebner(field).reduce_all(&rows);
            remainders.iter().map(Operator::is_zero).collect::<Vec<_>>()
        });
        for (i, verdict) in open.into_iter().zip(vanishing) {
            verdicts[i] = verdict;
        }
        verdicts
    }

    fn has_lead(&self, monomial: &Monomial) -> bool {
        self.leads.iter().any(|lead| lead.divides(monomial))
    }

    pub fn contains_any<'b>(&self, others: impl IntoIterator<Item = &'b Ideal<'b>>) -> bool {
        let is_plausible = |other: &&Ideal| other.leads.iter().all(|m| self.has_lead(m));
        let plausible: Vec<&Ideal> = others.into_iter().filter(is_plausible).collect();
        let elements: Vec<&Element> = plausible
            .iter()
            .copied()
            .flat_map(Ideal::elements)
            .collect();

        let mut verdicts = self.memberships(&elements).into_iter();
        plausible.iter().any(|other| {
            let own = verdicts.by_ref().take(other.leads.len());
            own.filter(|is_member| !is_member).count() == 0
        })
    }

    pub fn plus(&self, more: impl IntoIterator<Item = Element>) -> Self {
        self.ring.ideal(self.elements().iter().cloned().chain(more))
    }

    pub fn quotient(&self, divisor: &Ideal) -> Self {
        self.ring.with_basis(solve!(|field| {
            let ideal = self.basis.over(field);
            let quotient = ideal.quotient(&divisor.basis.over(field).generators);
            self.ring.reorder(quotient)
        }))
    }

    /// Saturates by the product of the factors.
    pub fn saturate(&self, factors: &[Element]) -> Self {
        // A polynomial in variables that the leads lack has a lead that is no zero divisor modulo
        // them.
        let occurs = |&v: &usize| self.leads.iter().any(|lead| lead.exponents[v] > 0);
        let occurring: Vec<usize> = (0..self.ring.algebra.variable_count)
            .filter(occurs)
            .collect();
        let is_suspect =
            |factor: &&Element| lead(factor, &self.ring.order).involves_any(&occurring);
        let suspects: Vec<&Element> = factors.iter().filter(is_suspect).collect();
        if suspects.is_empty() {
            return self.clone();
        }

        self.ring.with_basis(solve!(|field| {
            let mut saturation = self.basis.over(field);
            for factor in &suspects {
                saturation = saturation.saturate(&[factor.over(field)]);
            }
            self.ring.reorder(saturation)
        }))
    }

    /// A least set of unknowns that meets every lead; their number is the codimension. The other
    /// variables are algebraically independent modulo the ideal, which must not be the unit ideal.
    pub fn dependent_variables(&self) -> Vec<usize> {
        let count = self.ring.algebra.variable_count;
        let set_to_one = |leads: &[Monomial], variable: usize| -> Vec<Monomial> {
            let without = |lead: &Monomial| lead.clone().with_exponent(variable, 0);
            leads.iter().map(without).collect()
        };

        let mut leads = self.leads.clone();
        for parameter in self.ring.unknowns.len()..count {
            leads = set_to_one(&leads, parameter);
        }
        let dimension = dimension_of_leads(&leads, 1, count);

        let mut dependent = Vec::new();
        for &variable in self.ring.unknowns.iter().rev() {
            let localized = set_to_one(&leads, variable);
            if dimension_of_leads(&localized, 1, count) == dimension {
                leads = localized;
            } else {
                dependent.insert(0, variable);
            }
        }
        dependent
    }

    /// Sorts lists of primes: by codimension, then by their bases.
    pub fn canonical_key(&self) -> (usize, Vec<Polynomial>) {
        let mut basis = self.polynomials();
        basis.sort();
        (self.dependent_variables().len(), basis)
    }
}
