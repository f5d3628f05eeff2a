//! The rings that one ring gives: with other roles, with derivations, or with fewer names.

use super::{Ring, Role};
use crate::value::{Name, Result};

impl Ring {
    /// The polynomial ring over this ring's parameters.
    pub fn polynomial_ring(&self, names: impl IntoIterator<Item = Name>) -> Result<Ring> {
        let parameters = self.parameters().into_iter();
        let mut variables: Vec<_> = parameters.map(|name| (name, Role::Field)).collect();
        variables.extend(names.into_iter().map(|name| (name, Role::Polynomial)));
        Ring::new(variables, Vec::new())
    }

    /// This ring, with derivations for the coordinates if it is commutative.
    pub fn weyl_algebra(&self) -> Result<Ring> {
        if !self.is_commutative() {
            return Ok(self.clone());
        }
        let pair = |x: Name| (self.derivation_name(&x), x);
        let derivations = self.coordinates().into_iter().map(pair).collect();
        Ring::new(self.0.variables.clone(), derivations)
    }

    /// The same names in other roles.
    pub fn with_roles(&self, new_role: impl Fn(&Name, Role) -> Role) -> Ring {
        let stays = |(name, role): &(Name, Role)| new_role(name, *role) == *role;
        if self.0.variables.iter().all(stays) {
            return self.clone();
        }

        let mut variables = self.0.variables.clone();
        for (name, role) in &mut variables {
            *role = new_role(name, *role);
        }
        Ring::assemble(variables, self.0.derivations.clone())
    }

    /// The ring as it was declared, extended so that one can divide by these variables. Coordinates
    /// go together.
    pub fn inverting(&self, names: &[Name]) -> Ring {
        let all_coordinates = names
            .iter()
            .any(|name| self.is_coordinate(name) && self.role(name) != Some(Role::Field));
        self.with_roles(|name, role| match role {
            Role::Field => Role::Field,
            _ if names.contains(name) || (all_coordinates && self.is_coordinate(name)) => {
                Role::Inverted
            }
            _ => Role::Polynomial,
        })
    }

    /// The ring in which one can divide by every variable but the derivations.
    pub fn fractions(&self) -> Ring {
        self.with_roles(|_, role| role.max(Role::Inverted))
    }

    /// The ring in which no coordinate is in the coefficients.
    pub fn with_polynomial_coordinates(&self) -> Ring {
        self.with_roles(|name, role| match self.is_coordinate(name) {
            true => Role::Polynomial,
            false => role,
        })
    }

    /// The ring with only its parameters in the coefficients.
    pub fn over_parameters(&self) -> Ring {
        self.with_roles(|name, role| {
            if self.is_coordinate(name) || role == Role::Inverted {
                Role::Polynomial
            } else {
                role
            }
        })
    }

    /// The subring without these names. A coordinate stays as long as its derivation does.
    pub fn without(&self, names: &[Name]) -> Ring {
        let mut derivations = self.0.derivations.clone();
        derivations.retain(|(name, _)| !names.contains(name));
        let mut variables = self.0.variables.clone();
        variables.retain(|(name, _)| {
            !names.contains(name) || derivations.iter().any(|(_, coordinate)| coordinate == name)
        });
        Ring::assemble(variables, derivations)
    }

    /// The subring without a variable and its derivation.
    pub fn without_coordinate(&self, name: &Name) -> Ring {
        let mut names = vec![name.clone()];
        names.extend(self.derivation_of(name).cloned());
        self.without(&names)
    }
}
