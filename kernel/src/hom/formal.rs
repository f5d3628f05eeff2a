//! Bases of Ext into the formal power series at the origin (Takayama, Algorithm 4.1).
//!
//! A vector of series is a linear form on D/xD ⊗ F, through its derivatives at the origin. So
//! cocycles are the forms that kill the boundaries of the truncated complex, and past the
//! b-function's last root each has a continuation.

use crate::Result;
use crate::control::{checkpoint, stage};
use crate::field::linear::{Echelon, SparseRow};
use crate::field::{Exact, Field};
use crate::functors::{Subspace, Truncation};
use crate::homological::Complex;
use crate::modular::solve;
use crate::weyl::{Monomial, Operator, Submodule, Weight};

/// An adapted resolution, and a basis of Ext^degree as rows of polynomials. They have all terms of
/// weight up to `order`, with and without the shift of their component, and up to the last weight
/// at which one of them starts. The weight is positive on every derivation.
pub fn formal_ext(
    module: &Submodule<Exact>,
    weight: &Weight,
    degree: usize,
    order: i64,
) -> Result<(Complex<Exact>, Vec<Operator<Exact>>)> {
    let _stage = stage("formal solutions");
    let origin = Subspace {
        pairs: module.algebra.weyl_pairs(),
        weight: weight.clone(),
    };
    let resolution: Complex<Exact> =
        solve!(|field| module.over(field).adapted_resolution(weight, usize::MAX));
    let shifts = resolution.shifts.iter().flatten().nth(degree).cloned();
    let (Some((_, last_root)), Some(shifts)) = (origin.window(module)?, shifts) else {
        return Ok((resolution, Vec::new()));
    };

    let top = last_root.max(order + shifts.iter().copied().fold(0, i64::max));
    let shifted = weight.clone().with_shifts(shifts);
    let basis = solve!(|field| {
        let truncation = origin.truncate(&resolution.over(field), (i64::MIN, top));
        let generators = &truncation.generators[degree];
        let forms = cocycles(&truncation, degree);
        let starts = forms.iter().map(|form| &generators[form[0].0]);
        let bound = starts.map(|m| shifted.of(m)).fold(order, i64::max);

        let series = |form: Vec<(usize, _)>| {
            let values = form.into_iter().map(|(k, value)| (&generators[k], value));
            let shown = values.filter(|(m, _)| shifted.of(m) <= bound || weight.of(m) <= order);
            let terms = shown.map(|(m, value)| taylor_term(field, &origin, m, value));
            Operator::from_terms(field, terms)
        };
        forms.into_iter().map(series).collect::<Vec<_>>()
    });
    Ok((resolution, basis))
}

/// The term x^a/a! * value, for the derivative dx^a.
fn taylor_term<K: Field>(
    field: &K,
    origin: &Subspace,
    derivative: &Monomial,
    value: K::Element,
) -> (Monomial, K::Element) {
    let mut monomial = derivative.clone();
    let mut factorial = field.one();
    for &(x, d) in &origin.pairs {
        checkpoint();
        monomial.exponents.swap(x, d);
        for k in 1..=monomial.exponents[x] {
            factorial = field.multiply(&factorial, &field.integer(k.into()));
        }
    }
    (monomial, field.multiply(&value, &field.inverse(&factorial)))
}

/// Linear forms that are a basis of the cohomology, each as its values on the generators, the
/// lowest first.
fn cocycles<K: Field>(truncation: &Truncation<K>, degree: usize) -> Vec<Vec<(usize, K::Element)>> {
    let complex = &truncation.complex;
    let field = &complex.algebra().field;
    let width = complex.term(degree).rank;

    let mut boundaries = Echelon::new(field, width);
    for row in complex.rows(degree + 1).iter().rev() {
        boundaries.insert(row.to_sparse().view());
    }
    let boundaries = boundaries.into_reduced_rows();

    // Generators that lead no boundary are a basis of the quotient; the cycles there start at the
    // dependent ones.
    let lead = |row: &SparseRow<K>| row.columns[0] as usize;
    let is_free = |column: &usize| boundaries.binary_search_by_key(column, lead).is_err();
    let rows = complex.rows(degree);
    let mut images = Echelon::new(field, complex.term(degree.wrapping_sub(1)).rank);
    let is_dependent = |&column: &usize| !images.insert(rows[column].to_sparse().view());
    let starts = (0..width).rev().filter(is_free).filter(is_dependent);

    let form = |start: usize| {
        let mut values = vec![(start, field.one())];
        for row in &boundaries {
            if let Ok(place) = row.columns.binary_search(&(start as u32)) {
                values.push((lead(row), field.negate(&row.coefficients[place])));
            }
        }
        values
    };
    starts.map(form).collect()
}
