//! Ideals of polynomial rings: quotients, saturation, radicals, primes and primary decomposition.
//! Its entry points are methods of `Submodule`, for rank 1 and a commutative algebra.

mod fibre;
mod ideal;
mod milnor;
mod parameters;
mod primary;
mod primes;
mod quotient;
#[cfg(test)]
mod tests;

pub use milnor::total_milnor_number;
