//! The steps of an algorithm, told to a listener as they happen.
//!
//! ```text
//! explain!("the initial ideal for {} is {}", weight.describe(algebra), &initial);
//! ```
//!
//! The arguments are evaluated only while somebody listens. Then the computation is exact, so that
//! its objects mean something to a reader. What other threads do is not told.

mod object;

use std::cell::RefCell;
use std::rc::Rc;

pub use object::Object;

use crate::control;

macro_rules! explain {
    ($sentence:literal $(, $object:expr)* $(,)?) => {
        if $crate::explain::is_heard() {
            $crate::explain::tell($sentence, vec![$($object.into()),*]);
        }
    };
}
pub(crate) use explain;

pub struct Step {
    /// The running algorithms, outermost first.
    pub stages: Vec<&'static str>,
    /// With `{}` in the place of each object.
    pub sentence: &'static str,
    pub objects: Vec<Object>,
}

type Listener = Rc<dyn Fn(Step)>;

thread_local! {
    static LISTENER: RefCell<Option<Listener>> = const { RefCell::new(None) };
}

pub fn listening<T>(listener: Listener, work: impl FnOnce() -> T) -> T {
    struct Restore(Option<Listener>);
    impl Drop for Restore {
        fn drop(&mut self) {
            LISTENER.set(self.0.take());
        }
    }
    let _outer = Restore(LISTENER.replace(Some(listener)));
    control::certifying(work)
}

pub fn is_heard() -> bool {
    LISTENER.with_borrow(Option::is_some)
}

pub fn tell(sentence: &'static str, objects: Vec<Object>) {
    if let Some(listener) = LISTENER.with_borrow(Clone::clone) {
        listener(Step {
            stages: control::stages(),
            sentence,
            objects,
        });
    }
}
