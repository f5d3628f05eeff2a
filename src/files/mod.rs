//! Saved values, and tables of numbers.

pub mod saved;
pub mod table;
