//! Exponents, and solutions as series and in closed form.

mod canonical;
mod closed_form;
mod extension;
mod frobenius;
mod logarithms;
pub(super) mod neighbourhood;

pub use canonical::{SeriesBasis, series_solutions};
pub use closed_form::closed_form_solutions;
pub use frobenius::{
    indicial_ideal, inverse_system, is_torus_fixed, not_generic, theta_polynomials,
    torus_fixed_part, zeros,
};
