//! Invariants, b-functions, functors, solutions and cohomology.

pub mod annihilators;
pub mod bernstein;
pub mod cohomology;
pub mod hom;
pub mod invariants;
pub mod localization;
pub mod pfaffian;
pub mod restriction;
pub mod solutions;
pub mod strata;
