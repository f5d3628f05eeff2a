//! Recent bases. A run draws the same primes for every computation, so asking twice about one ideal
//! computes once.

use std::any::Any;
use std::collections::VecDeque;
use std::hash::BuildHasher;
use std::sync::{Arc, Mutex};

use rustc_hash::FxBuildHasher;

use super::Basis;
use super::f4::Goal;
use crate::control::lock;
use crate::field::Field;
use crate::weyl::{Order, Submodule};

const MOST_TERMS: usize = 2 << 20;
const MOST_ENTRIES: usize = 128;

struct Entry {
    hash: u64,
    terms: usize,
    /// The input, the order, the goal and the basis, over either field.
    contents: Arc<dyn Any + Send + Sync>,
}

static RECENT: Mutex<VecDeque<Entry>> = Mutex::new(VecDeque::new());

pub fn remembered<K: Field>(
    input: &Submodule<K>,
    order: &Order,
    goal: Goal,
    compute: impl FnOnce() -> Basis<K>,
) -> Basis<K> {
    let hash = FxBuildHasher.hash_one((input, order, goal));
    let found = lock(&RECENT)
        .iter()
        .find(|entry| entry.hash == hash)
        .map(|entry| entry.contents.clone());
    if let Some((known, known_order, known_goal, basis)) = found
        .as_ref()
        .and_then(|any| any.downcast_ref::<(Submodule<K>, Order, Goal, Basis<K>)>())
        && (known, known_order, *known_goal) == (input, order, goal)
    {
        return basis.clone();
    }
    let basis = compute();
    let terms = basis.stored_terms()
        + input
            .generators
            .iter()
            .map(|row| row.terms().len())
            .sum::<usize>();
    if terms <= MOST_TERMS {
        let entry = Entry {
            hash,
            terms,
            contents: Arc::new((input.clone(), order.clone(), goal, basis.clone())),
        };
        let mut recent = lock(&RECENT);
        recent.push_back(entry);
        while recent.len() > MOST_ENTRIES
            || recent.iter().map(|entry| entry.terms).sum::<usize>() > MOST_TERMS
        {
            recent.pop_front();
        }
    }
    basis
}

/// Gives the memory back.
pub fn forget_bases() {
    lock(&RECENT).clear();
}
