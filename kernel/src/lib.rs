//! The mathematics of [dmod](https://crates.io/crates/dmod).
//!
//! This crate is a part of dmod, and promises nothing by itself: any release may change any item. A
//! program should use `dmod::Session`.
//!
//! Its public functions take and return exact objects. Whether an answer came from primes or from
//! exact arithmetic is its own business, so the fields and the modular driver are private. It knows
//! nothing of syntax trees, values, terminals or files.

// Each folder uses only those above it. The blank lines keep rustfmt from sorting them.
pub mod control;

pub mod arith;

pub mod poly;

mod field;

mod modular;

pub mod weyl;

pub mod explain;

pub mod groebner;

pub mod commutative;

pub mod homological;

pub mod connection;

pub mod bernstein;

pub mod strata;

pub mod functors;

pub mod annihilators;

pub mod hom;

mod ordinary;

pub mod holonomic;

pub mod numeric;

pub use control::{Error, Result};
pub use field::Scalar;
pub use modular::matrix;
