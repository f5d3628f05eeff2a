//! Polynomial and rational solutions.

use dmod_kernel::hom;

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
        Ok(hom::polynomial_solutions(&module.rows)
            .iter()
            .rev()
            .map(|row| module.row_value(row, module.rows.rank == 1))
            .collect())
    }

    /// rational_solutions(M, poles:)
    /// A basis of the rational solutions of a holonomic system, as for `polynomial_solutions`. With
    /// `poles: f`, of those that have poles only where f is zero.
    ///     rational_solutions(ideal(x*dx + 2, y*dy - 1))    # [y/x^2]
    /// Literature: Tsai and Walther, Computing homomorphisms between holonomic D-modules, section 4.
    fn rational_solutions(call: &Call) -> Result<Value> {
        let module = system(&call[0])?;
        let ring = module.ring.meet(
            &call
                .ring_of_modules()?
                .polynomial_ring([])?
                .without(&module.ring.coordinates()),
        )?;
        let (module, setting) = (module.in_ring(&ring)?, Setting { ring });
        let poles = match call.option("poles") {
            None => hom::possible_poles(&module.rows),
            Some(f) => module
                .rows
                .algebra
                .factor(&setting.nonzero_polynomial(f)?)
                .into_iter()
                .map(|(f, _)| f)
                .collect(),
        };
        let (numerators, denominator) =
            call[0].blame(hom::rational_solutions(&module.rows, &poles))?;
        let inverse = setting.element(denominator).inverse()?;
        let solution = |row: &dmod_kernel::weyl::Operator<_>| {
            let entry = |k| {
                setting
                    .element(row.entry(k))
                    .multiply(&inverse)
                    .map(Value::from)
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
    let cleared = given.rows.generators.iter().map(|row| {
        let row = Element::new(&given.ring, row.clone());
        argument.blame(common_denominator(&row).multiply(&row)?.in_ring(&ring))
    });
    let module = Presentation::new(&ring, given.rows.rank, cleared.collect::<Result<Vec<_>>>()?);
    let help = "the equations without their denominators must be holonomic; weyl_closure(I) is, if the rank is finite";
    argument
        .holding(module.into_module())
        .holonomic_module()
        .map_err(|error| error.with_help(help))
}
