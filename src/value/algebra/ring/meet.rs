//! How two rings compare and meet, and the way from one into another.

use std::rc::Rc;

use dmod_kernel::weyl::{Operator, Transfer};

use super::{Ring, Role};
use crate::value::{Error, Name, Result, recent_rings, text};

impl Ring {
    /// Whether the two have the same variables in the same roles, in any order.
    pub fn same_as(&self, other: &Ring) -> bool {
        let declared = |_: &Name, role| match role {
            Role::Inverted => Role::Field,
            _ => role,
        };
        let (a, b) = (self.with_roles(declared), other.with_roles(declared));
        a.contains(&b) && b.contains(&a)
    }

    pub fn is_identical(&self, other: &Ring) -> bool {
        Rc::ptr_eq(&self.0, &other.0)
            || (self.0.variables == other.0.variables && self.0.derivations == other.0.derivations)
    }

    fn contains(&self, other: &Ring) -> bool {
        let allows = |(name, role): &(Name, Role)| self.role(name) >= Some(*role);
        let differentiates = |(_, x): &(Name, Name)| self.derivation_of(x).is_some();
        other.variables().iter().all(allows) && other.derivations().iter().all(differentiates)
    }

    /// The smallest ring that holds both. The variables keep this ring's order, unless the other
    /// one is larger.
    pub fn meet(&self, other: &Ring) -> Result<Ring> {
        if self.is_identical(other) || other.0.variables.is_empty() {
            return Ok(self.clone());
        }
        if self.0.variables.is_empty() {
            return Ok(other.clone());
        }

        self.check_clash(other)?;
        other.check_clash(self)?;
        if self.contains(other) {
            return Ok(self.clone());
        }
        if other.contains(self) {
            return Ok(other.clone());
        }

        let mut variables = self.0.variables.clone();
        for (name, role) in other.variables() {
            match self.variable_number(name) {
                Some(k) => variables[k].1 = variables[k].1.max(*role),
                None => variables.push((name.clone(), *role)),
            }
        }

        let mut derivations = self.0.derivations.clone();
        let is_new = |(_, x): &&(Name, Name)| self.derivation_of(x).is_none();
        derivations.extend(other.derivations().iter().filter(is_new).cloned());
        Ring::new(variables, derivations)
    }

    fn check_clash(&self, other: &Ring) -> Result<()> {
        for (name, coordinate) in &self.0.derivations {
            let there = match other.coordinate_of(name) {
                Some(different) if different != coordinate => format!("that of {different}"),
                None if other.place(name).is_some() => "a plain variable".to_owned(),
                _ => continue,
            };
            let (first, second) = (text::ring(self), text::ring(other));
            let message = format!(
                "{name} is the derivation of {coordinate} in {first}, but {there} in {second}"
            );
            return Err(Error::new(message)
                .with_label("the two rings meet here")
                .with_help(format!("rename {name} in one of the two rings")));
        }
        Ok(())
    }

    /// The way from another ring into this one, for elements and rows. It gives `None` for one that
    /// does not fit.
    pub fn importer<'a>(
        &'a self,
        source: &Ring,
    ) -> impl Fn(&Operator) -> Option<Operator> + use<'a> {
        recent_rings::note(self);
        let transfer = (!self.is_identical(source)).then(|| self.transfer_from(source));
        move |operator| match &transfer {
            Some(transfer) => transfer.apply(operator),
            None => Some(operator.clone()),
        }
    }

    /// Where the variables of another ring lie in this one.
    pub fn transfer_from<'a>(&'a self, source: &Ring) -> Transfer<'a> {
        recent_rings::note(self);
        let place = |name: &Name| match source.coordinate_of(name) {
            Some(coordinate) => self.place(self.derivation_of(coordinate)?),
            None if self.coordinate_of(name).is_some() => None,
            None => self.place(name),
        };
        Transfer {
            target: self.algebra(),
            field: source.0.field.iter().map(place).collect(),
            generators: source.0.generators.iter().map(place).collect(),
        }
    }
}
