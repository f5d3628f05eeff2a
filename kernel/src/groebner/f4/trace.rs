//! Carries the trace of a Gröbner basis from one round of a computation to the next.
//!
//! A basis is recognised by the monomials of its input. Two inputs of one round that differ only in
//! their coefficients cannot be told apart, and get no trace. A trace comes from a whole round, so
//! four primes vouch for each row it drops.

use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::{Arc, Mutex};

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::{Goal, Trace};
use crate::control::{self, lock};
use crate::field::{Exact, Field};
use crate::weyl::{Order, Submodule};

#[derive(Default)]
struct Notes {
    /// The hash of the input in each round.
    inputs: FxHashMap<usize, u64>,
    is_ambiguous: bool,
    trace: Option<Arc<Trace>>,
}

/// What the other rounds know of one basis.
pub struct Recollection(Arc<Mutex<Notes>>);

impl Recollection {
    pub fn of<K: Field>(input: &Submodule<K>, order: &Order, goal: Goal) -> Recollection {
        let Some(round) = control::round() else {
            return Recollection(Arc::default());
        };

        let mut shape = FxBuildHasher.build_hasher();
        (input.algebra.with_field(&Exact), input.rank, order, goal).hash(&mut shape);
        for row in &input.generators {
            row.terms().len().hash(&mut shape);
            for monomial in row.monomials() {
                monomial.hash(&mut shape);
            }
        }
        let shared = round.notes::<Mutex<Notes>>(shape.finish());

        let hash = FxBuildHasher.hash_one(input);
        let mut notes = lock(&shared);
        let earlier = notes.inputs.insert(round.number, hash);
        notes.is_ambiguous |= earlier.is_some_and(|earlier| earlier != hash);
        drop(notes);
        Recollection(shared)
    }

    pub fn trace(&self) -> Option<Arc<Trace>> {
        let notes = lock(&self.0);
        notes.trace.clone().filter(|_| !notes.is_ambiguous)
    }

    pub fn record(&self, trace: Trace) {
        lock(&self.0).trace = Some(Arc::new(trace));
    }
}
