//! b-functions of every kind, and the annihilator of f^s.

mod annihilator;
mod functional_equation;
mod global;
mod indicial;
mod local;
mod minimal_polynomial;
mod split;
mod structure;
#[cfg(test)]
mod tests;

pub(crate) use annihilator::{
    annihilator_of_powers, annihilator_of_section, graph_relations, twisted_relations,
};
pub use functional_equation::bernstein_operator;
pub use global::bernstein_sato_roots;
pub use indicial::{BFunction, Indicial};
pub(crate) use minimal_polynomial::minimal_polynomial;
pub use split::{Split, with_roots};
