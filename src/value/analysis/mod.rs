//! Expressions, holonomic functions and balls.

pub mod analytic;
pub mod ball;
pub mod closed_form;
