//! Rings with named variables, and what one can ask of them.

mod declare;
mod meet;
mod related;

use std::rc::Rc;

use dmod_kernel::Scalar;
use dmod_kernel::weyl::{Algebra, Operator, Place};
use rustc_hash::FxHashMap;

use crate::value::Name;

/// What a ring allows of a variable that is no derivation. Each role allows more than those before
/// it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Role {
    Polynomial,
    /// Declared in square brackets, and in the coefficients only while something divides by it.
    Inverted,
    /// Declared in round brackets.
    Field,
}

#[derive(Clone)]
pub struct Ring(Rc<Layout>);

struct Layout {
    variables: Vec<(Name, Role)>,
    /// Each with its coordinate, in the declared order.
    derivations: Vec<(Name, Name)>,
    field: Vec<Name>,
    generators: Vec<Name>,
    places: FxHashMap<Name, Place>,
    algebra: Algebra,
}

thread_local! {
    static RATIONALS: Ring = Ring::assemble(Vec::new(), Vec::new());
}

impl Ring {
    /// QQ, the ring of a bare number.
    pub fn rationals() -> Ring {
        RATIONALS.with(Ring::clone)
    }

    pub fn algebra(&self) -> &Algebra {
        &self.0.algebra
    }

    /// All but the derivations, in the declared order.
    pub fn variables(&self) -> &[(Name, Role)] {
        &self.0.variables
    }

    /// The names of [`Ring::variables`].
    pub fn variable_names(&self) -> impl Iterator<Item = &Name> + Clone {
        self.0.variables.iter().map(|(name, _)| name)
    }

    /// Each with its coordinate, in the declared order.
    pub fn derivations(&self) -> &[(Name, Name)] {
        &self.0.derivations
    }

    /// The names of the algebra's field variables.
    pub fn field_names(&self) -> &[Name] {
        &self.0.field
    }

    /// The names of the algebra's variables: the polynomial ones, then the derivations.
    pub fn generator_names(&self) -> &[Name] {
        &self.0.generators
    }

    /// The field variables, then the generators.
    pub fn names(&self) -> impl Iterator<Item = &Name> {
        self.0.field.iter().chain(&self.0.generators)
    }

    pub fn place(&self, name: &str) -> Option<Place> {
        self.0.places.get(name).copied()
    }

    pub fn role(&self, name: &str) -> Option<Role> {
        let found = self.0.variables.iter().find(|(x, _)| **x == *name);
        found.map(|(_, role)| *role)
    }

    pub fn derivation_of(&self, coordinate: &str) -> Option<&Name> {
        let pair = self.0.derivations.iter().find(|(_, x)| **x == *coordinate);
        pair.map(|(name, _)| name)
    }

    /// The name that the derivation of a variable has, or would get.
    pub fn derivation_name(&self, variable: &str) -> Name {
        match self.derivation_of(variable) {
            Some(name) => name.clone(),
            None => format!("d{variable}").into(),
        }
    }

    pub fn coordinate_of(&self, derivation: &str) -> Option<&Name> {
        let pair = self.0.derivations.iter().find(|(d, _)| **d == *derivation);
        pair.map(|(_, coordinate)| coordinate)
    }

    pub fn is_commutative(&self) -> bool {
        self.0.derivations.is_empty()
    }

    pub fn is_coordinate(&self, name: &str) -> bool {
        if self.is_commutative() {
            self.role(name).is_some_and(|role| role != Role::Field)
        } else {
            self.derivation_of(name).is_some()
        }
    }

    /// The variables that have a derivation; in a commutative ring, those in square brackets.
    pub fn coordinates(&self) -> Vec<Name> {
        let is_coordinate = |name: &&Name| self.is_coordinate(name);
        let names = self.variable_names();
        names.filter(is_coordinate).cloned().collect()
    }

    /// The variables in round brackets that have no derivation.
    pub fn parameters(&self) -> Vec<Name> {
        let is_parameter = |name: &&Name| !self.is_coordinate(name);
        self.0.field.iter().filter(is_parameter).cloned().collect()
    }

    /// The name, with `_` after it as often as this ring has it already.
    pub fn unused_name(&self, mut name: String) -> Name {
        while self.place(&name).is_some() {
            name.push('_');
        }
        name.into()
    }

    pub fn has_inverted(&self) -> bool {
        let is_inverted = |(_, role): &(Name, Role)| *role == Role::Inverted;
        self.0.variables.iter().any(is_inverted)
    }

    /// The names on which an element or a row depends, in the order of [`Ring::names`].
    pub fn names_in<'a>(&self, operators: impl IntoIterator<Item = &'a Operator>) -> Vec<Name> {
        let mut used = vec![false; self.0.places.len()];
        let (field, generators) = used.split_at_mut(self.0.field.len());
        let mark = |marks: &mut [bool], exponents: &[u32]| {
            for (mark, &exponent) in marks.iter_mut().zip(exponents) {
                *mark |= exponent > 0;
            }
        };
        for (monomial, coefficient) in operators.into_iter().flat_map(Operator::terms) {
            mark(generators, &monomial.exponents);
            if let Scalar::Function(function) = coefficient {
                mark(field, &function.numerator().degrees());
                mark(field, &function.denominator().degrees());
            }
        }

        let if_used = |(name, is_used): (&Name, bool)| is_used.then(|| name.clone());
        self.names().zip(used).filter_map(if_used).collect()
    }
}
