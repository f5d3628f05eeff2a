//! The rings that elements have lately entered. The kernel numbers its variables, and `explain`
//! finds their names here.

use std::cell::RefCell;

use super::ring::Ring;

thread_local! {
    /// The latest last. `None` while nobody keeps track.
    static RECENT: RefCell<Option<Vec<Ring>>> = const { RefCell::new(None) };
}

/// Goes on from this list, or stops keeping track, and gives the list so far.
pub fn replace(rings: Option<Vec<Ring>>) -> Option<Vec<Ring>> {
    RECENT.replace(rings)
}

pub(super) fn note(ring: &Ring) {
    RECENT.with_borrow_mut(|recent| {
        if let Some(rings) = recent {
            rings.retain(|known| !known.is_identical(ring));
            rings.push(ring.clone());
        }
    });
}
