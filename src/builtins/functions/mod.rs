//! Expressions, holonomic functions, series and integrals.

pub mod closure;
pub mod expressions;
pub mod periods;
pub mod series;
