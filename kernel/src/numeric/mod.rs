//! Numerics: balls, algebraic numbers, analytic continuation, volumes, and the holonomic gradient
//! method.

pub mod algebraic;
pub mod ball;
pub mod constant;
pub mod function;
pub mod gradient;
pub mod independence;
pub mod ode;
pub mod outline;
pub mod volume;

pub use algebraic::{GaussianRational, Point};
pub use ball::{Accuracy, Ball, Magnitude, Real};
