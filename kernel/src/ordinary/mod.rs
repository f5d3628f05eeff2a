//! Operators in one derivation, and the polynomials in one variable that are their coefficients.

pub mod closure;
pub mod exponents;
pub mod interpolation;
pub mod least_operator;
pub mod relation;
pub mod univariate;
pub mod vectors;

pub use univariate::coefficients_in;
