//! Modules, maps, complexes and resolutions.
//!
//! A module is a `Submodule` read as its relations. Rows are relations, and a matrix takes the row
//! v to v*A.

mod complex;
mod exact;
mod map;
mod module;
mod resolution;
#[cfg(test)]
mod tests;

pub use complex::Complex;
pub use exact::*;
pub use map::Map;
pub(crate) use module::Subquotient;
