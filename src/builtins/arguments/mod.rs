//! The typed ways to arguments that several topics share. Each error points at the argument.

pub mod modules;
pub mod numbers;
pub mod setting;
