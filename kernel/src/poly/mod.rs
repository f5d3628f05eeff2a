//! Commutative polynomials over Z: arithmetic, gcd, factoring, resultants, rational functions.

mod dense;
mod division;
mod factoring;
mod gcd;
mod interpolation;
mod modular;
mod packing;
mod polynomial;
mod product;
mod rational_function;
mod resultant;
#[cfg(test)]
mod tests;
mod wide_sum;

pub(crate) use factoring::modular::roots_modulo;
pub use polynomial::Polynomial;
pub use rational_function::RationalFunction;
