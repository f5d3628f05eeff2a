//! The rational Weyl algebra: standard monomials and Pfaffian systems.

use dmod_kernel::weyl::Monomial;

use crate::builtins::prelude::*;
use crate::value::{Matrix, Record, Role};

builtins!(
    /// rational_ideal(I)
    /// The ideal, or the module, that the same generators give over the rational Weyl algebra.
    ///     groebner(rational_ideal(ideal(x*dx^2, x*dy^3)))    # [dx^2, dy^3]
    fn rational_ideal(call: &Call) -> Result<Value> {
        let module = call[0].d_module()?;
        let ring = module.ring.with_roles(|_, _| Role::Field);
        Ok(module.in_ring(&ring)?.like(&call[0].value))
    }

    /// standard_monomials(I)
    /// The monomials in the derivations that are no leads over the rational Weyl algebra, ascending
    /// from 1. They are a basis of the quotient over the rational functions. For a module they are
    /// rows. In a commutative ring they are the monomials that are no leads of the ideal itself.
    ///     standard_monomials(ideal(x*dx + 2*y*dy - 5, dx^2 - dy))    # [1, dy]
    fn standard_monomials(call: &Call) -> Result<Value> {
        let given = call[0].module()?;
        let module = if given.ring.is_commutative() {
            given.clone()
        } else {
            call[0].rational_module()?
        };
        let basis = module.rows.standard_monomials();
        let basis = basis.ok_or_else(|| infinite_rank(&call[0]))?;
        Ok(monomial_values(&module, &basis))
    }

    /// pfaffian(I, basis:)
    /// `{basis, matrices}`: the vector F of the basis applied to any solution has d_i
    /// F = matrices[i] * F. `basis:` gives other operators than the standard monomials.
    ///     pfaffian(ideal(x*dx - 2, dy - 1))    # {basis: [1], matrices: [matrix([[2/x]]), matrix([[1]])]}
    /// Literature: Sattelberger and Sturmfels, D-modules and holonomic functions, section 3.
    fn pfaffian(call: &Call) -> Result<Value> {
        let module = call[0].rational_module()?;
        let infinite = || infinite_rank(&call[0]);

        let (basis, matrices) = match call.option("basis") {
            None => {
                let connection = module.rows.connection().ok_or_else(infinite)?;
                let basis = monomial_values(&module, &connection.basis);
                (basis, connection.matrices)
            }
            Some(basis) => {
                let standard = module.rows.standard_monomials().ok_or_else(infinite)?;
                let rows = basis.each(|item| item.row(&module.ring, module.rows.rank))?;
                let Some(matrices) = module.rows.pfaffian_for(&standard, &rows) else {
                    let rank = standard.len();
                    let wanted = "a basis of the quotient over the rational functions";
                    let help = format!("the rank is {rank}, and standard_monomials(I) is a basis");
                    return Err(basis.wrong(wanted).with_help(help));
                };
                (basis.value.clone(), matrices)
            }
        };

        // Constant matrices remember the coordinates too.
        let matrix = |rows| {
            Ok(Matrix {
                ring: module.ring.clone(),
                ..Matrix::from_fractions(&module.ring, rows)?
            })
        };
        let matrices = Value::from_iter(try_map(&matrices, matrix)?);
        Ok(Record::new([("basis", basis), ("matrices", matrices)]).into())
    }
);

pub fn infinite_rank(argument: &Argument) -> Error {
    argument
        .wrong("a system of finite rank")
        .with_label("this has infinite rank")
        .with_help("more equations are needed")
}

fn monomial_values(module: &Presentation, monomials: &[Monomial]) -> Value {
    let row = |monomial: &Monomial| module.ring.algebra().monomial(monomial.clone());
    let rows: Vec<_> = monomials.iter().map(row).collect();
    module.members(&rows)
}
