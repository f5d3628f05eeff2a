//! The mathematics. Nothing here knows of syntax trees, values, terminals or files.

pub mod arith;
pub mod control;
mod error;
pub mod poly;
pub mod weyl;

pub use error::{Error, Result};
