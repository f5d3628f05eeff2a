//! Commutative polynomials over Z: arithmetic, gcd, factoring, resultants, rational functions.

mod division;
mod gcd;
mod packing;
mod polynomial;
mod product;
mod rational_function;

pub use polynomial::Polynomial;
pub use rational_function::RationalFunction;
