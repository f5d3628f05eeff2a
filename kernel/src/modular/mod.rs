//! The one driver: it runs an algorithm modulo primes and at points, and lifts the result.

mod batch;
mod evaluation;
pub mod lift;
pub mod matrix;
mod multiply_add;
mod proportion;
mod rebuild;
mod residues;
mod vector;
mod wide;

pub use batch::Batch;
pub use evaluation::{Evaluation, invert_all};
pub use lift::{Lift, NeedsExactField, lift_from};
pub(crate) use lift::{lift_unchanged, solve};
pub use proportion::Proportion;
pub use rebuild::{
    Grading, Homogeneity, Pole, Sampler, Subspace, in_some_round, limits, rebuild, rebuild_graded,
};
pub use residues::{Residues, Unlucky};
pub use vector::Residue;
pub use wide::{POINTS, Values};
