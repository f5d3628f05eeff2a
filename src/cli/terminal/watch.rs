//! The thread beside a run: it keeps the limits of time and memory, and draws the progress line.

use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::time::{Duration, Instant};

use dmod::{Control, Stop};

use super::{Limits, Status, memory, progress};

const TICK: Duration = Duration::from_millis(10);
/// How long a script may take to notice its time limit, say while it waits for a reader, before the
/// process ends.
const GRACE: Duration = Duration::from_secs(2);

pub struct Watch<'a> {
    pub control: &'a Control,
    pub limits: Limits,
    pub shows_progress: bool,
    /// Whether ending the process would lose nothing.
    pub may_exit: bool,
}

impl Watch<'_> {
    /// Watches until the other end of `finished` is dropped.
    pub fn run(&self, finished: Receiver<()>) {
        let start = Instant::now();
        // Variables that are already past the limit must not block the statement that frees them.
        let with_room = |limit: isize| limit.max(memory::bytes_in_use() + (limit >> 4));
        let allowed = self.limits.bytes.map(with_room);

        while finished.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
            if let Some(limit) = self.limits.time
                && let Some(overtime) = start.elapsed().checked_sub(limit)
            {
                self.control.stop(Stop::OutOfTime);
                if self.may_exit && overtime > GRACE {
                    super::refuse("the time limit is reached");
                    std::process::exit(Status::Exhausted as i32);
                }
            }
            if allowed.is_some_and(|allowed| memory::bytes_in_use() > allowed) {
                self.control.stop(Stop::OutOfMemory);
            }
            if self.shows_progress {
                progress::draw(self.control, start);
            }
        }
        progress::clear();
    }
}
