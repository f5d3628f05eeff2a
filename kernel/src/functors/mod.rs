//! Restriction, integration, localization, tensor products and duality, over Weyl algebras.
//!
//! Most take exact modules and work in two stages: the integer roots of a b-function must be known
//! exactly before the rest can be done modulo primes. The Gröbner bases of the first stage are
//! remembered for the second.

mod de_rham;
mod duality;
mod koszul;
mod local_cohomology;
mod localization;
mod restriction;
mod strict_complex;
mod tensor;
#[cfg(test)]
mod tests;
mod torsion;
mod truncation;

pub use de_rham::{Complement, de_rham_classes, de_rham_dimensions};
pub use duality::dual;
pub use local_cohomology::local_cohomology;
pub use localization::{Localization, Twist};
pub use restriction::Subspace;
pub(crate) use tensor::spread;
pub(crate) use torsion::{is_graph, torsion_sections, without_torsion};
pub(crate) use truncation::Truncation;
