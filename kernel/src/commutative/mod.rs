//! Ideals of polynomial rings: quotients, saturation, radicals, primes and primary decomposition.
//! An ideal is a `Submodule` of rank 1 over a commutative algebra.

mod fibre;
mod ideal;
mod likelihood;
mod logarithmic;
mod milnor;
mod parameters;
mod primary;
mod primes;
mod quotient;
#[cfg(test)]
mod tests;

pub use likelihood::likelihood_ideal;
pub use logarithmic::logarithmic_derivations;
pub(crate) use milnor::total_milnor_number;
pub use quotient::{projective_elimination, quotient, saturate};
