//! Modules of finite length: holonomic ones, and those of finite rank over a rational Weyl algebra.

use dmod_kernel::weyl::Submodule;

use super::setting::{holonomic_pair, lacks_derivation, same_coordinates};
use crate::builtins::dmodules::pfaffian::infinite_rank;
use crate::builtins::prelude::*;
use crate::value::Role;

impl Argument {
    pub fn module_of_finite_length(&self) -> Result<Presentation> {
        if self.has_rational_coordinates()? {
            self.module_of_finite_rank()
        } else {
            self.holonomic_module()
        }
    }

    /// Whether the module has coordinates, and all of them lie in the coefficients.
    fn has_rational_coordinates(&self) -> Result<bool> {
        let ring = self.d_module()?.ring;
        Ok(ring.algebra().is_rational() && ring.algebra().weyl_pairs().is_empty())
    }

    /// Over the rational Weyl algebra, without the central variables that its relations lack.
    fn module_of_finite_rank(&self) -> Result<Presentation> {
        let module = self.d_module()?;
        let used = module.ring.names_in(&module.rows.generators);

        let mut idle = Vec::new();
        for (name, role) in module.ring.variables() {
            if *role == Role::Field || module.ring.is_coordinate(name) {
                continue;
            }
            if used.contains(name) {
                return Err(lacks_derivation(
                    self.wrong("a module of finite rank"),
                    name,
                ));
            }
            idle.push(name.clone());
        }

        let module = module.in_ring(&module.ring.without(&idle).fractions())?;
        match module.rows.standard_monomials() {
            Some(_) => Ok(module),
            None => Err(infinite_rank(self)),
        }
    }
}

/// Two modules over one algebra, which is the rational one if either lies over that.
pub fn pair_of_finite_length(
    first: &Argument,
    second: &Argument,
) -> Result<(Ring, Submodule, Submodule)> {
    if !first.has_rational_coordinates()? && !second.has_rational_coordinates()? {
        return holonomic_pair(first, second);
    }
    same_coordinates(first, second)?;
    let (first, second) = first
        .module_of_finite_rank()?
        .meet(&second.module_of_finite_rank()?)?;
    Ok((first.ring, first.rows, second.rows))
}
