//! b-functions of every kind, and the annihilator of f^s.

mod annihilator;
mod global;
mod minimal_polynomial;
#[cfg(test)]
mod tests;

pub use annihilator::annihilator_of_powers;
pub use global::bernstein_sato_roots;
