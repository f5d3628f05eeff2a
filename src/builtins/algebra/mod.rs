//! Rings, elements, ideals, matrices, modules, maps and complexes.

pub mod commutative;
pub mod complexes;
pub mod elements;
pub mod ideals;
pub mod maps;
pub mod matrices;
pub mod modules;
pub mod operators;
pub mod polynomials;
pub mod rings;
pub mod span;
