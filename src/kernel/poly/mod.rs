//! Commutative polynomials over Z: arithmetic, gcd, factoring, resultants, rational functions.

mod dense;
mod division;
mod factoring;
mod gcd;
mod hensel;
mod interpolation;
mod lattice;
mod modular;
mod modular_factoring;
mod packing;
mod polynomial;
mod product;
mod rational_function;
mod resultant;
mod roots;
#[cfg(test)]
mod tests;
mod univariate_factoring;
mod wide_sum;

pub use modular_factoring::roots_modulo;
pub use polynomial::Polynomial;
pub use rational_function::RationalFunction;
