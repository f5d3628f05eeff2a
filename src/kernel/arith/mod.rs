//! Coefficients: the fields, and the way from residues back to Q.

pub mod dense;
mod field;
pub mod integer;
pub mod lift;
pub mod linear;
mod multiply_add;
mod rational;
mod residues;
mod scalar;
mod vector;

pub use field::Field;
pub use lift::Lift;
pub(crate) use lift::{lift_unchanged, solve};
pub use rational::Rational;
pub use residues::{Residues, Unlucky};
pub use scalar::{Exact, Scalar};
pub use vector::Residue;
