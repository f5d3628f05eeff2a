//! The one Gröbner engine, for left submodules of free modules over every algebra of [`super::weyl`].
//! Its entry points are methods of `Submodule`.

mod basis;
mod cache;
mod cofactors;
mod f4;
mod grading;
mod layout;
mod matrix;
mod members;
mod operations;
mod pairs;
mod preprocessing;
mod table;
#[cfg(test)]
mod tests;
mod trace;
mod weighted;

pub use basis::Basis;
pub use cache::forget_bases;
