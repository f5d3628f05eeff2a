//! Two routes to one answer, which take turns on the same threads.
//!
//! Exact arithmetic wins on small or very sparse inputs, and interpolation on all others, each by
//! orders of magnitude. No test of the input tells which will. So the exact route gets a head
//! start, and then ever longer turns, each from its beginning, that stay a small share of the whole
//! time.

use std::cell::Cell;
use std::time::{Duration, Instant};

use super::{Control, catch, checkpoint, settings, throw};

/// The clock is read at one checkpoint in so many.
const CHECKPOINTS_PER_READING: u32 = 16;
/// Each turn is so many times as long as the one before.
const GROWTH: u32 = 3;
/// A turn is due once the other route is expected to take so many times as long.
const SHARE: u32 = 12;

struct Overdue;
struct Beaten;

thread_local! {
    static CHECKPOINTS: Cell<u32> = const { Cell::new(0) };
}

pub(super) fn check(deadline: Instant) {
    let count = CHECKPOINTS.get().wrapping_add(1);
    CHECKPOINTS.set(count);
    if count.is_multiple_of(CHECKPOINTS_PER_READING) && Instant::now() > deadline {
        throw(Overdue);
    }
}

/// Gives up at a checkpoint once the time is over. Calls may nest.
pub fn within<T>(duration: Duration, work: impl FnOnce() -> T) -> Option<T> {
    let mut work = Some(work);
    let mut result = None;
    run_within(duration, &mut || result = work.take().map(|work| work()));
    result
}

/// Not generic, like [`run_race`], so that it is compiled once.
fn run_within(duration: Duration, work: &mut dyn FnMut()) -> bool {
    let own = Instant::now() + duration;
    let mut control = Control::current();
    let deadline = control.deadline.map_or(own, |outer| outer.min(own));
    control.deadline = Some(deadline);

    match catch::<_, Overdue>(|| control.enter(work)) {
        Ok(()) => true,
        Err(signal) if deadline < own => throw(signal),
        Err(_) => false,
    }
}

/// The result of whichever route ends first. The modular one may decline with `None`.
///
/// With `certify` only the exact route runs, and without `shortcuts` it runs only after a refusal.
pub fn race<T>(
    head_start: Duration,
    exact: impl Fn() -> T,
    modular: impl Fn(&Rival) -> Option<T>,
) -> T {
    let result = Cell::new(None);
    run_race(head_start, &|| result.set(Some(exact())), &|rival| {
        modular(rival)
            .map(|found| result.set(Some(found)))
            .is_some()
    });
    result.into_inner().expect("one of the routes has ended")
}

fn run_race(head_start: Duration, exact: &dyn Fn(), modular: &dyn Fn(&Rival) -> bool) {
    let settings = settings();
    if settings.certify {
        return exact();
    }
    let ends_within = |duration| run_within(duration, &mut || exact());
    if settings.shortcuts && ends_within(head_start) {
        return;
    }

    let take_turn = |duration| {
        if ends_within(duration) {
            throw(Beaten);
        }
    };
    let rival = Rival {
        take_turn: settings.shortcuts.then_some(&take_turn),
        start: Cell::new(Instant::now()),
        turn: Cell::new(head_start * GROWTH),
    };
    if let Ok(false) = catch::<_, Beaten>(|| modular(&rival)) {
        exact();
    }
}

/// The exact route, as the modular one sees it. If it ends in a turn, the modular one is unwound.
pub struct Rival<'a> {
    take_turn: Option<&'a dyn Fn(Duration)>,
    /// Moved on by each turn, so that it measures the modular route alone.
    start: Cell<Instant>,
    turn: Cell<Duration>,
}

impl Rival<'_> {
    /// For a modular route that runs alone.
    #[cfg(test)]
    pub fn absent() -> Self {
        Rival {
            take_turn: None,
            start: Cell::new(Instant::now()),
            turn: Cell::default(),
        }
    }

    /// The time that the modular route has had.
    pub fn elapsed(&self) -> Duration {
        self.start.get().elapsed()
    }

    /// Offers a turn, given an estimate of the time that is still needed.
    pub fn offer(&self, remaining: Duration) {
        checkpoint();
        let Some(take_turn) = self.take_turn else {
            return;
        };
        let elapsed = self.elapsed();
        let turn = self.turn.get();
        if turn > elapsed * GROWTH || turn * SHARE > elapsed.saturating_add(remaining) {
            return;
        }

        let before = Instant::now();
        take_turn(turn);
        self.start.set(self.start.get() + before.elapsed());
        self.turn.set(turn * GROWTH);
    }

    /// Offers a turn while no end is in sight.
    pub fn offer_blindly(&self) {
        self.offer(self.elapsed() * GROWTH);
    }
}
