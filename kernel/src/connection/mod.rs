//! Characteristic varieties, the holonomic rank, and Pfaffian systems.

mod characteristic;
mod invariants;
mod jets;
mod pfaffian;

pub use invariants::{characteristic_ideal, holonomic_rank};
pub use pfaffian::{Connection, is_integrable};
