//! The one Gröbner engine, for left submodules of free modules over every algebra of
//! [`crate::weyl`]. Algorithms over any field reach it through methods of `Submodule`.

mod basis;
mod buchberger;
mod cache;
mod cofactors;
mod exact;
mod f4;
pub(crate) mod macaulay;
mod operations;
mod staircase;
#[cfg(test)]
mod tests;
mod weighted;

pub(crate) use basis::Basis;
pub use cache::forget_bases;
pub use exact::*;
pub(crate) use staircase::{count_standard_monomials, dimension_of_leads, standard_monomials};
pub(crate) use weighted::Homogenized;
