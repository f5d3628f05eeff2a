//! Differential equations for integrals with parameters.

pub(super) mod chyzak;
mod elimination;
mod picard_fuchs;

pub use chyzak::telescope;
pub use picard_fuchs::picard_fuchs;
