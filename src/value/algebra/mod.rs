//! Rings, and the values that lie over one.

pub mod element;
pub mod matrix;
pub mod morphism;
pub mod presentation;
pub mod recent_rings;
pub mod ring;
pub mod substitution;
mod summands;
