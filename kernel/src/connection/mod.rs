//! Characteristic varieties, the holonomic rank, and Pfaffian systems.

mod characteristic;
mod integrability;
mod invariants;
mod jets;
mod pfaffian;
mod quotient;

pub use integrability::{Curvature, curvature};
pub use invariants::{characteristic_ideal, holonomic_rank};
pub use pfaffian::{Choice, Connection, Refusal};
