//! The one driver: it runs an algorithm modulo primes, and lifts the result.

pub mod lift;
mod multiply_add;
mod residues;
mod vector;

pub use lift::{Lift, NeedsExactField, lift_from};
pub(crate) use lift::{lift_unchanged, solve};
pub use residues::{Residues, Unlucky};
pub use vector::Residue;
