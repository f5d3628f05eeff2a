//! Algebras of operators, their elements, free modules over them, and orders. Variables have
//! numbers, not names.

mod algebra;
mod calculus;
mod monomial;
mod operator;
mod order;
mod product;
mod span;
mod submodule;
#[cfg(test)]
pub mod testing;
mod transfer;

pub use algebra::{Action, Algebra, Derivation, Homogenization};
pub(crate) use monomial::monomials_of_degree;
pub use monomial::{Exponents, Monomial};
pub use operator::Operator;
pub(crate) use operator::rows_over;
pub use order::{Criterion, Order, Weight};
pub use submodule::Submodule;
pub use transfer::{Place, Transfer};
