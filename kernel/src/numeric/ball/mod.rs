//! Numbers with proven error bounds. Each operation returns a ball that holds the result for all
//! values in its operands.

mod accuracy;
mod complex;
mod decimal;
mod elementary;
pub mod linear;
mod magnitude;
mod real;
mod special;
#[cfg(test)]
mod tests;

pub use accuracy::Accuracy;
pub use complex::Ball;
pub use magnitude::Magnitude;
pub use real::Real;
pub(super) use special::shifted_product;
