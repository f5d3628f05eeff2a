//! A family of ideals over the function field of its variety.
//!
//! A basis there is far smaller than one with the parameters as variables. Where its coefficients
//! have no pole, it specialises to a basis of an ideal that holds the member. Whether that is the
//! member itself, the caller must know.

use super::family::{Family, Generic};
use super::variety::Variety;
use crate::arith::Rational;
use crate::bernstein::{Split, minimal_polynomial};
use crate::modular::solve;
use crate::weyl::{Algebra, Monomial, Operator, Order, Place, Submodule, Transfer};

pub(super) struct Fibre<'a> {
    family: Family<'a>,
    /// The rows and the prime of the family, with a transcendence basis in the coefficients.
    ideal: Submodule,
    order: Order,
}

impl<'a> Fibre<'a> {
    /// Every field variable must be a parameter.
    pub fn new(variety: &'a Variety, ideal: &Submodule, order: &Order) -> Self {
        let family = Family::new(variety, ideal);
        let algebra = Algebra {
            field_variable_count: variety.parameters.len(),
            ..family.rows.algebra.clone()
        };
        let mut places: Vec<_> = (0..algebra.variable_count).map(Place::Generator).collect();
        for free in variety.free_parameters() {
            places[family.parameters[free]] = Place::Field(free);
        }
        let transfer = Transfer {
            target: &algebra,
            field: Vec::new(),
            generators: places.into_iter().map(Some).collect(),
        };

        let rows = family.rows.plus(family.equations()).generators;
        let moved = |row| transfer.apply(row).expect("each variable has a place");
        Fibre {
            ideal: Submodule::ideal(&algebra, rows.iter().map(moved)),
            order: family.block_order(order),
            family,
        }
    }

    /// The multiple with polynomial coefficients, in the original algebra, and the poles.
    fn gather(&self, element: &Operator) -> Generic<Operator> {
        let (target, variety) = (&self.family.original, self.family.variety);
        let (element, denominator) = variety.clear_denominators(element);
        let field = (0..target.field_variable_count).map(Place::Field);
        let variables = (0..target.variable_count).map(Place::Generator);
        let transfer = Transfer {
            target,
            field: field.clone().map(Some).collect(),
            generators: variables.chain(field).map(Some).collect(),
        };
        let element = transfer.apply(&element).expect("each variable has a place");
        Generic::new(element, [variety.zeros_of([&denominator])])
    }

    /// The part of the basis whose leads pass a test, outside its poles. The ideal must not be the
    /// whole algebra.
    pub fn basis_where(&self, keep: impl Fn(&Monomial) -> bool + Sync) -> Generic<Vec<Operator>> {
        let is_wanted = |lead: &Monomial| !self.family.main_part(lead).is_constant() && keep(lead);
        let members: Vec<Operator> = solve!(|field| {
            let mut basis = self.ideal.over(field).groebner(&self.order);
            basis.elements_where(is_wanted)
        });

        let mut poles = Vec::new();
        let members = members.iter().map(|g| self.gather(g).noting(&mut poles));
        Generic::new(members.collect(), poles)
    }

    /// A multiple of the normal form of an element that is free of parameters.
    pub fn remainder(&self, element: &Operator) -> Generic<Operator> {
        let element = self.ideal.algebra.adopt(element);
        self.gather(&solve!(|field| {
            let mut basis = self.ideal.over(field).groebner(&self.order);
            basis.reduce(&element.over(field))
        }))
    }

    /// The rational roots of the least polynomial in a central variable that lies in the ideal. One
    /// must exist.
    pub fn roots_in(&self, variable: usize) -> Vec<Rational> {
        let polynomial = solve!(|field| {
            let ideal = self.ideal.over(field);
            let (algebra, mut basis) = (&ideal.algebra, ideal.groebner(&self.order));
            let (s, one) = (algebra.variable(variable), algebra.one());
            Split::new(field, minimal_polynomial(algebra, &mut basis, &s, &one))
        });
        polynomial.rational_roots(&self.ideal.algebra)
    }
}
