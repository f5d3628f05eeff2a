//! Systems of finite rank: their sums, products and compositions, and the Weyl closure of their
//! equations.

mod algebraic;
mod cyclic;
mod jets;
pub(super) mod rational_form;
mod relations;
mod stafford;
pub(super) mod system;
pub(super) mod weyl_closure;

pub use algebraic::AlgebraicFunction;
pub use cyclic::cyclic_vector;
pub use stafford::two_generators;
pub use system::System;
pub use weyl_closure::{weyl_closure, weyl_closure_along};
