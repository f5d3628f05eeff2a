//! One handle for interrupts, limits, progress and the settings of a computation.
//!
//! A front end calls [`Control::run`], which makes the handle current on the thread. Long loops
//! call [`checkpoint`]. A stop unwinds to `run`, so arithmetic needs no `Result`; values are
//! immutable, so unwinding loses nothing. Use [`parallel_map`] and not rayon itself: it carries the
//! handle to the other threads.

mod error;
mod race;
#[cfg(test)]
pub mod testing;

use std::any::Any;
use std::cell::{Cell, RefCell};
use std::collections::HashMap;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Instant;

pub use error::{Error, Result};
pub(crate) use race::{Rival, race, within};
use rayon::prelude::*;

/// Why a computation ended early.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    Interrupted,
    OutOfTime,
    OutOfMemory,
    /// The input passes one of the stated size limits, which the text names.
    Limit(String),
}

/// Start from the default, and change fields.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Settings {
    /// Prove every result over Q, where the default is to confirm it modulo a fresh prime.
    pub certify: bool,
    /// Decides the primes and the random points. Results do not depend on it.
    pub seed: u64,
    /// Use the theorems that answer special inputs at once. Results do not depend on it.
    pub shortcuts: bool,
}

impl Default for Settings {
    fn default() -> Self {
        Settings {
            certify: false,
            seed: fastrand::u64(..),
            shortcuts: true,
        }
    }
}

/// What a progress line shows.
#[derive(Clone, Debug, Default)]
pub struct Progress {
    /// The running algorithms, outermost first.
    pub stages: Vec<&'static str>,
    /// The size of the Gröbner basis under construction.
    pub basis_size: Option<usize>,
}

/// Clones share their state, so a signal handler or a timer can hold one.
#[derive(Clone, Default)]
pub struct Control {
    state: Arc<State>,
    round: Option<Round>,
    deadline: Option<Instant>,
}

/// One of the runs that an algorithm makes on one input, each with other primes. They can leave
/// notes for each other.
#[derive(Clone, Default)]
pub struct Round {
    pub number: usize,
    notes: Arc<Mutex<HashMap<u64, Arc<dyn Any + Send + Sync>>>>,
}

impl Round {
    /// Another round of the same algorithm.
    pub fn numbered(&self, number: usize) -> Round {
        Round {
            number,
            notes: self.notes.clone(),
        }
    }

    pub fn run<T>(&self, work: impl FnOnce() -> T) -> T {
        let mut control = Control::current();
        control.round = Some(self.clone());
        control.enter(work)
    }

    pub fn notes<T: Any + Default + Send + Sync>(&self, key: u64) -> Arc<T> {
        let notes = lock(&self.notes)
            .entry(key)
            .or_insert_with(|| Arc::new(T::default()))
            .clone();
        notes.downcast().unwrap_or_default()
    }
}

pub fn round() -> Option<Round> {
    CURRENT.with_borrow(|control| control.round.clone())
}

#[derive(Default)]
struct State {
    settings: Settings,
    stopping: AtomicBool,
    reason: Mutex<Option<Stop>>,
    progress: Mutex<Progress>,
    points: Mutex<Option<(usize, usize)>>,
}

thread_local! {
    static CURRENT: RefCell<Control> = RefCell::default();
    static IS_CERTIFYING: Cell<bool> = const { Cell::new(false) };
}

/// Locks a mutex whose data stays valid when a stop unwinds through its holder.
pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Control {
    pub fn new(settings: Settings) -> Self {
        let state = State {
            settings,
            ..State::default()
        };
        Control {
            state: Arc::new(state),
            round: None,
            deadline: None,
        }
    }

    /// Runs `work` under this handle. Calls may nest. A panic that is no stop passes through.
    pub fn run<T>(&self, work: impl FnOnce() -> T) -> std::result::Result<T, Stop> {
        catch(|| self.enter(work))
    }

    /// Makes the next checkpoint stop, until [`Control::resume`].
    pub fn stop(&self, reason: Stop) {
        lock(&self.state.reason).get_or_insert(reason);
        self.state.stopping.store(true, Ordering::Release);
    }

    pub fn resume(&self) {
        self.state.stopping.store(false, Ordering::Release);
        *lock(&self.state.reason) = None;
    }

    pub fn progress(&self) -> Progress {
        lock(&self.state.progress).clone()
    }

    /// During an interpolation, the number of points done and the number expected.
    pub fn points(&self) -> Option<(usize, usize)> {
        *lock(&self.state.points)
    }

    fn current() -> Control {
        CURRENT.with_borrow(Control::clone)
    }

    fn enter<T>(&self, work: impl FnOnce() -> T) -> T {
        struct Restore(Control);
        impl Drop for Restore {
            fn drop(&mut self) {
                CURRENT.set(self.0.clone());
            }
        }
        let _outer = Restore(CURRENT.replace(self.clone()));
        work()
    }
}

/// Leaves the computation for the nearest [`catch`] of the same type, without the panic hook's
/// message.
pub fn throw<Signal: Send + 'static>(signal: Signal) -> ! {
    resume_unwind(Box::new(signal))
}

pub fn catch<T, Signal: 'static>(work: impl FnOnce() -> T) -> std::result::Result<T, Signal> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|payload| match payload.downcast() {
        Ok(signal) => *signal,
        Err(other) => resume_unwind(other),
    })
}

/// Stops here if a stop was asked for. It costs a nanosecond or two.
#[inline]
pub fn checkpoint() {
    let (is_stopping, deadline) = CURRENT.with_borrow(|control| {
        (
            control.state.stopping.load(Ordering::Acquire),
            control.deadline,
        )
    });
    if is_stopping {
        throw_reason();
    }
    if let Some(deadline) = deadline {
        race::check(deadline);
    }
}

#[cold]
fn throw_reason() {
    let reason = lock(&Control::current().state.reason).clone();
    if let Some(reason) = reason {
        throw(reason);
    }
}

/// Refuses a computation that passes a size limit. The text names the limit.
pub fn exceed_limit(text: impl Into<String>) -> ! {
    throw(Stop::Limit(text.into()))
}

pub fn settings() -> Settings {
    let settings = CURRENT.with_borrow(|control| control.state.settings);
    Settings {
        certify: settings.certify || IS_CERTIFYING.get(),
        ..settings
    }
}

/// Runs `work` as under `certify`, as far as it runs on this thread.
pub(crate) fn certifying<T>(work: impl FnOnce() -> T) -> T {
    struct Restore(bool);
    impl Drop for Restore {
        fn drop(&mut self) {
            IS_CERTIFYING.set(self.0);
        }
    }
    let _outer = Restore(IS_CERTIFYING.replace(true));
    work()
}

/// The running algorithms, outermost first.
pub fn stages() -> Vec<&'static str> {
    Control::current().progress().stages
}

/// Names the running algorithm on the progress line while the guard lives.
#[must_use]
pub fn stage(name: &'static str) -> Stage {
    let control = Control::current();
    lock(&control.state.progress).stages.push(name);
    Stage { control, name }
}

pub struct Stage {
    control: Control,
    name: &'static str,
}

impl Drop for Stage {
    fn drop(&mut self) {
        let mut progress = lock(&self.control.state.progress);
        if let Some(position) = progress.stages.iter().rposition(|name| *name == self.name) {
            progress.stages.remove(position);
        }
        progress.basis_size = None;
    }
}

pub fn report_basis_size(size: usize) {
    lock(&Control::current().state.progress).basis_size = Some(size);
}

pub(crate) fn report_points(points: Option<(usize, usize)>) {
    *lock(&Control::current().state.points) = points;
}

pub fn thread_count() -> usize {
    rayon::current_num_threads()
}

/// Maps on all threads, and keeps the order of the items.
pub fn parallel_map<T: Send, U: Send>(items: Vec<T>, function: impl Fn(T) -> U + Sync) -> Vec<U> {
    if items.len() < 2 || thread_count() == 1 {
        return items.into_iter().map(function).collect();
    }

    let slots: Vec<Mutex<(Option<T>, Option<U>)>> = items
        .into_iter()
        .map(|item| Mutex::new((Some(item), None)))
        .collect();
    for_each_in_parallel(slots.len(), &|index| {
        let (item, result) = &mut *lock(&slots[index]);
        *result = item.take().map(&function);
    });

    let results = slots.iter().filter_map(|slot| lock(slot).1.take());
    results.collect()
}

/// Not generic, so that rayon's machinery is compiled once and not for each caller.
fn for_each_in_parallel(count: usize, work: &(dyn Fn(usize) + Sync)) {
    let control = Control::current();
    (0..count)
        .into_par_iter()
        .with_max_len(1)
        .for_each(|index| control.enter(|| work(index)));
}
