//! The typed ways to arguments that several topics share. Each error points at the argument.

pub mod finite_length;
pub mod modules;
pub mod numbers;
pub mod setting;
