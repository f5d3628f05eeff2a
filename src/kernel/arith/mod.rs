//! Coefficients: the fields, and the way from residues back to Q.

pub mod integer;
mod rational;

pub use rational::Rational;
