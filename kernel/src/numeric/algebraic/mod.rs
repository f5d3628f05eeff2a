//! Exact complex numbers: those of Q(i), and the roots of polynomials.

mod aberth;
mod descartes;
mod gaussian;
mod point;
mod root;
#[cfg(test)]
mod tests;

pub use gaussian::{GaussianInteger, GaussianRational};
pub use point::{Point, complex_roots, real_roots};
pub use root::{balls, dense, sparse};
