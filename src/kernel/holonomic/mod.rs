//! Holonomic functions: closed forms, closure properties, telescoping and series.

mod closed_form;
mod euler;
pub mod expression;
mod extension;
mod frobenius;
mod function;
mod integral;
mod interpolation;
mod least_operator;
mod logarithms;
mod neighbourhood;
mod ordinary;
mod ordinary_closure;
mod picard_fuchs;
mod rational_form;
mod series;
mod stafford;
mod system;
mod telescoping;
mod univariate;
mod weyl_closure;

pub use closed_form::closed_form_solutions;
pub use frobenius::{distraction, indicial_ideal, inverse_system, is_torus_fixed, not_generic, zeros};
pub use function::{HolonomicFunction, InitialData};
pub use ordinary::over_common_denominator;
pub use picard_fuchs::picard_fuchs;
pub use series::{SeriesBasis, series_solutions};
pub use stafford::two_generators;
pub use system::System;
pub use telescoping::telescope;
pub use univariate::coefficients_in;
pub use weyl_closure::{annihilator_with_steps, weyl_closure, weyl_closure_along};

use super::control::{checkpoint, exceed_limit};
use super::weyl::Monomial;

const MOST_MONOMIALS: usize = 2_000_000;

/// The monomials of one degree, ascending.
fn monomials_of_degree(variable_count: usize, degree: u64) -> Vec<Monomial> {
    let mut found = vec![(Monomial::one(variable_count), Monomial::exponent(degree))];
    for variable in (0..variable_count).rev() {
        let mut longer = Vec::new();
        for (monomial, left) in found {
            for exponent in (if variable == 0 { left } else { 0 }..=left).rev() {
                checkpoint();
                longer.push((monomial.clone().with_exponent(variable, exponent), left - exponent));
                if longer.len() > MOST_MONOMIALS {
                    exceed_limit(format!("the linear algebra passes the limit of {MOST_MONOMIALS} monomials"));
                }
            }
        }
        found = longer;
    }
    found.into_iter().filter(|(_, left)| *left == 0).map(|(monomial, _)| monomial).collect()
}
