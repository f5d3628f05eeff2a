//! Solutions, Hom and Ext of holonomic modules (Tsai–Walther 2001), and Hom over the rational Weyl
//! algebra.

mod contiguity;
mod endomorphisms;
mod ext;
mod finite_algebra;
mod formal;
mod rational;
mod solutions;

pub use contiguity::{Contiguity, contiguity};
pub use endomorphisms::{Hom, decompose, isomorphism};
pub use ext::{ext_basis, yoneda_extension};
pub use formal::formal_ext;
pub use solutions::{polynomial_solutions, possible_poles, rational_solutions};
