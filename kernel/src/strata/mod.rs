//! Case splits: for which values of the parameters a Gröbner basis, a rank or a b-function changes.
//!
//! Each algorithm answers one question: given an irreducible variety of parameters, what is the
//! answer at its generic point, and on which smaller varieties may it fail? `cover` asks that again
//! for each of those, and assembles the strata.

mod bases;
mod bfunction;
mod brieskorn;
mod cover;
mod family;
mod fibre;
mod jets;
mod rank;
mod roots;
#[cfg(test)]
mod tests;
mod variety;

pub use bases::groebner_strata;
pub use bfunction::bfunction_family;
pub use cover::Stratum;
pub use rank::rank_strata;
