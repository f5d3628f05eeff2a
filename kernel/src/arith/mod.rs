//! Integers, rational numbers and index sets.

pub mod combinatorics;
pub mod integer;
mod rational;

pub use rational::Rational;
