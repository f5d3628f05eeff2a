//! Comprehensive Gröbner systems whose bases are reduced.

use super::cover::{Cover, Stratum};
use super::family::{Family, Generic};
use super::variety::{Exceptions, Variety};
use crate::Result;
use crate::control::{checkpoint, stage};
use crate::explain::explain;
use crate::field::Scalar;
use crate::groebner::{self, Homogenized};
use crate::weyl::{Algebra, Monomial, Operator, Order, Submodule};

/// At each point of a stratum, its basis is that of [`groebner::reduced_basis`] up to factors that
/// are not zero. The coefficients are polynomials in the field variables, of which `parameters`
/// take all values.
pub fn groebner_strata(
    rows: &Submodule,
    parameters: &[usize],
    order: &Order,
) -> Result<Vec<Stratum<Vec<Operator>>>> {
    let _stage = stage("strata of the Gröbner basis");
    let whole = Variety::whole(&rows.algebra, parameters);
    let rows = whole.polynomial_rows(rows)?;

    let cover = Cover::new(&whole, |variety| {
        let basis = match order.is_well_order() {
            true => reduced_basis(variety, &rows, order),
            false => standard_basis(variety, &rows, order),
        };
        explain!("there the basis is {}", rows.shown(&basis.value));
        basis
    });
    Ok(cover.disjoint_pieces(&whole, |basis, variety, other| {
        are_proportional(variety, &rows.with_generators(basis.clone()), other, order)
    }))
}

/// `None` unless each row of a basis is a multiple of the other's on the variety. Then the sets on
/// which one of those factors is zero.
fn are_proportional(
    variety: &Variety,
    basis: &Submodule,
    other: &[Operator],
    order: &Order,
) -> Option<Exceptions> {
    if basis.generators.len() != other.len() {
        return None;
    }
    let (algebra, mut differences, mut exceptions) = (&basis.algebra, Vec::new(), Vec::new());
    for (a, b) in basis.generators.iter().zip(other) {
        let ((a_lead, a_scale), (b_lead, b_scale)) = (lead(a, order), lead(b, order));
        if a_lead != b_lead {
            return None;
        }
        differences.push(algebra.subtract(&algebra.scale(b_scale, a), &algebra.scale(a_scale, b)));
        exceptions.push(variety.zeros_of([a_scale]));
    }
    let differences = variety.restrict(&basis.with_generators(differences));
    let mut differences = differences.generators.iter();
    differences.all(Operator::is_zero).then_some(exceptions)
}

/// For an order that is no well-order: the basis of the homogenised submodule, with h = 1.
fn standard_basis(variety: &Variety, rows: &Submodule, order: &Order) -> Generic<Vec<Operator>> {
    let mut exceptions = Vec::new();
    let graded = Order::degrevlex(rows.algebra.variable_count);
    let generators = Family::new(variety, rows).basis_where(&graded, |_| true);
    let generators = generators.noting(&mut exceptions);

    let homogenized = Homogenized::new(&rows.algebra, &graded.degree);
    let generators = generators.iter().map(|row| homogenized.homogenize(row));
    let rows = Submodule::new(&homogenized.algebra, rows.rank, generators);

    // The degree changes no lead of a homogeneous row, and makes a well-order.
    let order = homogenized.order(order);
    let well_order = order.clone().after(homogenized.degree.clone());
    let mut basis = reduced_basis(variety, &rows, &well_order).noting(&mut exceptions);
    basis.sort_by(|a, b| order.compare(&lead(a, &order).0, &lead(b, &order).0));

    let basis = basis.iter().map(|row| homogenized.dehomogenize(row));
    Generic::new(basis.collect(), exceptions)
}

/// The coefficients of the monic reduced basis are regular functions wherever the leads are the
/// generic ones. So any form of it holds there, as long as its leading coefficients are not zero.
fn reduced_basis(variety: &Variety, rows: &Submodule, order: &Order) -> Generic<Vec<Operator>> {
    let (algebra, mut exceptions) = (&rows.algebra, Vec::new());
    let members = Family::new(variety, rows).basis_where(order, |_| true);
    let mut members = members.noting(&mut exceptions);
    members.dedup_by(|a, b| lead(a, order).0 == lead(b, order).0);

    let mut basis: Vec<Operator> = Vec::new();
    for member in members {
        let remainder = remainder(algebra, member, &basis, order);
        let element = simplest_multiple(variety, rows, &remainder, order);
        exceptions.push(variety.zeros_of([&lead(&element, order).1]));
        basis.push(element);
    }
    Generic::new(basis, exceptions)
}

/// The row must not be zero.
fn lead<'a>(row: &'a Operator, order: &Order) -> &'a (Monomial, Scalar) {
    let greatest = row.terms().iter().max_by(|a, b| order.compare(&a.0, &b.0));
    greatest.expect("the row is not zero")
}

/// Division over the field of fractions. Only leading coefficients enter the denominators.
fn remainder(algebra: &Algebra, mut row: Operator, basis: &[Operator], order: &Order) -> Operator {
    let leads: Vec<_> = basis.iter().map(|divisor| lead(divisor, order)).collect();
    loop {
        checkpoint();
        let reducible = row.terms().iter().filter_map(|term| {
            let place = leads.iter().position(|(lead, _)| lead.divides(&term.0))?;
            Some((term, place))
        });
        let greatest = reducible.max_by(|(a, _), (b, _)| order.compare(&a.0, &b.0));
        let Some(((monomial, coefficient), place)) = greatest else {
            return row;
        };

        let (lead, scale) = leads[place];
        let shifted = algebra.multiply(&algebra.monomial(monomial.over(lead)), &basis[place]);
        let monic = algebra.scale(&scale.inverse(), &shifted);
        row = algebra.subtract(&row, &algebra.scale(coefficient, &monic));
    }
}

/// The multiple of a row whose coefficients are coprime polynomials, reduced on the variety. It is
/// monic if its leading coefficient has no zero there.
fn simplest_multiple(
    variety: &Variety,
    rows: &Submodule,
    row: &Operator,
    order: &Order,
) -> Operator {
    let algebra = &rows.algebra;
    let primitive = |row: &Operator| {
        let monic = algebra.scale(&lead(row, order).1.inverse(), row);
        variety.clear_denominators(&monic).0
    };
    let restricted = |row: Operator| {
        let mut restriction = variety.restrict(&rows.with_generators([row]));
        restriction.generators.remove(0)
    };
    let row = primitive(&restricted(primitive(row)));

    match inverse_on(variety, &lead(&row, order).1) {
        Some(inverse) => restricted(algebra.scale(&inverse, &row)),
        None => row,
    }
}

/// The polynomial whose product with this one is 1 on the variety, if there is one and it is no
/// number.
fn inverse_on(variety: &Variety, coefficient: &Scalar) -> Option<Scalar> {
    if coefficient.as_number().is_some() || variety.is_linear() {
        return None;
    }
    let ideal = variety.zeros_of([coefficient]);
    if !matches!(&ideal.generators[..], [only] if variety.scalar(only) == *coefficient) {
        return None;
    }
    let ideal = ideal.plus(variety.prime.generators.iter().cloned());
    let cofactors = groebner::cofactors(&ideal, &variety.ring().one())?;
    Some(variety.scalar(&cofactors.entry(0)))
}
