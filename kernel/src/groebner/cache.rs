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
    if let Some(contents) = recall(hash)
        && let Some((known, known_order, known_goal, basis)) =
            contents.downcast_ref::<(Submodule<K>, Order, Goal, Basis<K>)>()
        && (known, known_order, *known_goal) == (input, order, goal)
    {
        return basis.clone();
    }

    let basis = compute();
    let input_terms: usize = input.generators.iter().map(|row| row.terms().len()).sum();
    let terms = basis.stored_terms() + input_terms;
    if terms <= MOST_TERMS {
        let contents = Arc::new((input.clone(), order.clone(), goal, basis.clone()));
        store(Entry {
            hash,
            terms,
            contents,
        });
    }
    basis
}

fn recall(hash: u64) -> Option<Arc<dyn Any + Send + Sync>> {
    let recent = lock(&RECENT);
    let entry = recent.iter().find(|entry| entry.hash == hash)?;
    Some(entry.contents.clone())
}

/// The oldest entries make room.
fn store(entry: Entry) {
    let terms = |entries: &VecDeque<Entry>| entries.iter().map(|entry| entry.terms).sum::<usize>();
    let mut recent = lock(&RECENT);
    recent.push_back(entry);
    while recent.len() > MOST_ENTRIES || terms(&recent) > MOST_TERMS {
        recent.pop_front();
    }
}

/// Gives the memory back.
pub fn forget_bases() {
    lock(&RECENT).clear();
}
