//! Balls, analytic continuation, statistics and pictures.

pub mod balls;
pub mod continuation;
pub mod pictures;
pub mod statistics;
