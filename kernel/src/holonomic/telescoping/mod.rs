//! Differential equations for integrals with parameters.

pub(super) mod chyzak;
mod periods;

pub use chyzak::telescope;
pub use periods::picard_fuchs;
