//! b-functions of every kind, and the annihilator of f^s.

mod annihilator;
mod fractions;
mod functional_equation;
mod functions;
mod global;
mod indicial;
mod local;
mod minimal_polynomial;
mod split;
mod structure;
#[cfg(test)]
mod tests;

pub use annihilator::{annihilator_of_powers, annihilator_of_section, twisted_relations};
pub use fractions::PowerProduct;
pub use functional_equation::{bernstein_operator, bernstein_sato_ideal};
pub use functions::{annihilator_of_fraction, annihilator_of_multiple, annihilator_of_power};
pub use global::bernstein_sato_roots;
pub use indicial::{BFunction, Indicial};
pub use minimal_polynomial::minimal_polynomial;
pub use split::{Split, with_roots};
