//! The rational Weyl algebra: standard monomials and Pfaffian systems.

use super::prelude::*;
use crate::interp::{Matrix, Record, Role};
use crate::kernel::connection;
use crate::kernel::weyl::Monomial;

builtins!(
    /// rational_ideal(I)
    /// The ideal, or the module, that the same generators give over the rational Weyl algebra.
    ///     groebner(rational_ideal(ideal(x*dx^2, x*dy^3)))    # [dx^2, dy^3]
    fn rational_ideal(call: &Call) -> Result<Value> {
        let module = call[0].d_module()?;
        Ok(module.in_ring(&module.ring.with_roles(|_, _| Role::Field))?.like(&call[0].value))
    }

    /// standard_monomials(I)
    /// The monomials in the derivations that are no leads over the rational Weyl algebra, ascending from 1. They are a
    /// basis of the quotient over the rational functions. For a module they are rows. In a commutative ring they are
    /// the monomials that are no leads of the ideal itself.
    ///     standard_monomials(ideal(x*dx + 2*y*dy - 5, dx^2 - dy))    # [1, dy]
    fn standard_monomials(call: &Call) -> Result<Value> {
        let given = call[0].module()?;
        let module = if given.ring.is_commutative() { given.clone() } else { call[0].rational_module()? };
        let basis = module.rows.standard_monomials().ok_or_else(|| infinite_rank(&call[0]))?;
        Ok(monomial_values(&module, &basis))
    }

    /// pfaffian(I, basis:)
    /// `{basis, matrices}`: the vector F of the basis applied to any solution has d_i F = matrices[i] * F.
    /// `basis:` gives other operators than the standard monomials.
    ///     pfaffian(ideal(x*dx - 2, dy - 1))    # {basis: [1], matrices: [matrix([[2/x]]), matrix([[1]])]}
    /// Literature: Sattelberger and Sturmfels, D-modules and holonomic functions, section 3.
    fn pfaffian(call: &Call) -> Result<Value> {
        let module = call[0].rational_module()?;
        let (basis, matrices) = match call.option("basis") {
            None => {
                let connection = module.rows.connection().ok_or_else(|| infinite_rank(&call[0]))?;
                (monomial_values(&module, &connection.basis), connection.matrices)
            }
            Some(basis) => {
                let standard = module.rows.standard_monomials().ok_or_else(|| infinite_rank(&call[0]))?;
                let rows = basis.each(|item| item.row(&module.ring, module.rows.rank))?;
                let matrices = module.rows.pfaffian_for(&standard, &rows).ok_or_else(|| {
                    let help = format!("the rank is {}, and standard_monomials(I) is a basis", standard.len());
                    basis.wrong("a basis of the quotient over the rational functions").with_help(help)
                })?;
                (basis.value.clone(), matrices)
            }
        };
        // Constant matrices remember the coordinates too.
        let matrix = |rows| Ok(Matrix { ring: module.ring.clone(), ..Matrix::from_fractions(&module.ring, rows)? });
        Ok(Record::new([("basis", basis), ("matrices", matrices.iter().map(matrix).collect::<Result<Value>>()?)])
            .into())
    }

    /// is_integrable(matrices)
    /// Whether the system d_i F = matrices[i] * F, with one matrix for each coordinate, has a full set of solutions.
    ///     is_integrable([matrix([[y]]), matrix([[x]])])    # true
    fn is_integrable(call: &Call) -> Result<Value> {
        let ring = call[0].blame(call.common_ring()?.weyl_algebra())?;
        let given = call[0].each(Argument::matrix)?;
        let mut coordinates = ring.fractions().algebra().rational_coordinates();
        let mut matrices = Vec::new();
        for matrix in &given {
            if call[0].blame(matrix.require_square())? != given[0].column_count {
                return Err(call[0].wrong("matrices of one size"));
            }
            let functions = Matrix { ring: ring.clone(), ..(**matrix).clone() }.over_fractions();
            matrices.push(functions.ok_or_else(|| call[0].wrong("matrices of rational functions"))?.1);
        }
        // Matrices of numbers have no ring, and every derivative of theirs is zero.
        if ring.variables().is_empty() {
            coordinates = vec![0; matrices.len()];
        }
        if coordinates.len() != matrices.len() {
            return Err(call[0].wrong(&format!("one matrix for each of [{}]", ring.coordinates().join(", "))));
        }
        Ok(connection::is_integrable(&matrices, &coordinates).into())
    }
);

pub(super) fn infinite_rank(argument: &Argument) -> Error {
    argument
        .wrong("a system of finite rank")
        .with_label("this has infinite rank")
        .with_help("more equations are needed")
}

fn monomial_values(module: &Presentation, monomials: &[Monomial]) -> Value {
    let row = |monomial: &Monomial| module.ring.algebra().monomial(monomial.clone());
    monomials.iter().map(|monomial| module.row_value(&row(monomial), module.rows.rank == 1)).collect()
}
