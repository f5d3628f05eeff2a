//! Holonomic functions: closure properties, closed forms, telescoping and series.

// Each folder uses only those above it.
pub mod closure;

pub mod expression;

pub mod telescoping;

pub mod series;

pub mod function;
