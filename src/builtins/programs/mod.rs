//! Printing, lists, numbers and files.

pub mod exchange;
pub mod general;
pub mod lists;
pub mod numbers;
pub mod tables;
