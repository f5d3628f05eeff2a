//! The mathematics. Nothing here knows of syntax trees, values, terminals or files.

pub mod arith;
pub mod bernstein;
pub mod buchberger;
pub mod characteristic;
pub mod combinatorics;
pub mod commutative;
pub mod connection;
pub mod control;
mod error;
pub mod explain;
pub mod functors;
pub mod groebner;
pub mod holonomic;
pub mod hom;
pub mod homological;
pub mod invariants;
mod jets;
pub mod logarithmic;
pub mod numeric;
pub mod poly;
pub mod weyl;

pub use error::{Error, Result};
