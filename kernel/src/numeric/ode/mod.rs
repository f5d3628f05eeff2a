//! Analytic continuation of the solutions of linear differential equations, with proven bounds.
//!
//! A [`Route`] is planned once: it covers a path with discs, and bounds for each how errors can
//! grow. It then carries vectors at any precision, by summing one series in each disc.

mod apparent;
mod bound;
mod equation;
mod expansion;
mod exponents;
mod line;
mod path;
mod pfaffian;
mod recurrence;
mod route;
mod splitting;
mod summation;
#[cfg(test)]
mod tests;
mod words;

pub use equation::Ode;
pub use exponents::Site;
pub use pfaffian::{PfaffianSystem, Segment};
pub use route::{Neighborhood, Route};
