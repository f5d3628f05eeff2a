//! Polynomial and rational solutions.

use dmod_kernel::hom;
use dmod_kernel::weyl::Operator;

use crate::builtins::algebra::polynomials::common_denominator;
use crate::builtins::arguments::setting::Setting;
use crate::builtins::prelude::*;

builtins!(
    /// polynomial_solutions(M)
    /// A basis of the polynomial solutions of a holonomic system: elements for a module with one
    /// generator, and otherwise lists with one polynomial for each generator.
    ///     polynomial_solutions(ideal(x*dx + 2*y*dy - 5, dx^2 - dy))    # [x^5 + 20*x^3*y + 60*x*y^2]
    /// Literature: Oaku, Takayama and Tsai, Polynomial and rational solutions of holonomic systems.
    fn polynomial_solutions(call: &Call) -> Result<Value> {
        let module = system(&call[0])?;
        let solutions = hom::polynomial_solutions(&module.rows);
        Ok(module.members(solutions.iter().rev()))
    }

    /// rational_solutions(M, poles:)
    /// A basis of the rational solutions of a holonomic system, as for `polynomial_solutions`. With
    /// `poles: f`, of those that have poles only where f is zero.
    ///     rational_solutions(ideal(x*dx + 2, y*dy - 1))    # [y/x^2]
    /// Literature: Tsai and Walther, Computing homomorphisms between holonomic D-modules, section
    /// 4.
    fn rational_solutions(call: &Call) -> Result<Value> {
        let module = system(&call[0])?;
        let parameters = call.ring_of_modules()?.polynomial_ring([])?;
        let parameters = parameters.without(&module.ring.coordinates());
        let ring = module.ring.meet(&parameters)?;
        let module = module.in_ring(&ring)?;
        let setting = Setting { ring };

        let poles = match call.option("poles") {
            None => hom::possible_poles(&module.rows),
            Some(f) => {
                let factors = module.rows.algebra.factor(&setting.nonzero_polynomial(f)?);
                factors.into_iter().map(|(factor, _)| factor).collect()
            }
        };

        let (numerators, denominator) =
            call[0].blame(hom::rational_solutions(&module.rows, &poles))?;

        let inverse = setting.element(denominator).inverse()?;
        let solution = |row: &Operator| {
            let entry = |k| {
                let numerator = setting.element(row.entry(k));
                numerator.multiply(&inverse).map(Value::from)
            };
            if module.rows.rank == 1 {
                entry(0)
            } else {
                (0..module.rows.rank).map(entry).collect()
            }
        };
        numerators.iter().rev().map(solution).collect()
    }
);

/// A holonomic module. Equations with rational coefficients lose their denominators, which keeps
/// their solutions.
fn system(argument: &Argument) -> Result<Presentation> {
    let given = argument.d_module()?;
    if !given.rows.algebra.is_rational() {
        return argument.holonomic_module();
    }

    let ring = given.ring.over_parameters();
    let cleared = try_map(&given.rows.generators, |row| {
        let row = Element::new(&given.ring, row.clone());
        argument.blame(common_denominator(&row).multiply(&row)?.in_ring(&ring))
    })?;
    let module = Presentation::new(&ring, given.rows.rank, cleared);

    let help = "the equations without their denominators must be holonomic; \
                weyl_closure(I) is, if the rank is finite";
    let checked = argument.holding(module.into_module()).holonomic_module();
    checked.map_err(|error| error.with_help(help))
}
