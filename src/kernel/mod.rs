//! The mathematics. Nothing here knows of syntax trees, values, terminals or files.

pub mod arith;
pub mod control;
mod error;

pub use error::{Error, Result};
