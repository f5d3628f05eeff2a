//! The thread beside a run: it keeps the limits of time and memory, and draws the progress line.

use std::io::{self, Write};
use std::sync::mpsc::{Receiver, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use dmod::{Control, Stop};

use super::{Limits, Status, memory, say};

const TICK: Duration = Duration::from_millis(10);
const QUIET_TIME: Duration = Duration::from_secs(1);
/// How long a script may take to notice its time limit, say while it waits for a reader, before the process ends.
const GRACE: Duration = Duration::from_secs(2);
/// Short enough that neither the line nor the echo of Ctrl-C after it wraps on 80 columns.
const LINE_WIDTH: usize = 76;
const REDRAW_TIME: Duration = Duration::from_millis(100);

struct Screen {
    /// When the progress line was drawn, if it is there now.
    drawn: Option<Instant>,
    last_result: Option<Instant>,
}

static SCREEN: Mutex<Screen> = Mutex::new(Screen { drawn: None, last_result: None });

fn cleared_screen() -> MutexGuard<'static, Screen> {
    let mut screen = SCREEN.lock().unwrap_or_else(PoisonError::into_inner);
    if screen.drawn.take().is_some() {
        say(&format!("\r{}\r", " ".repeat(LINE_WIDTH + "^C".len())));
    }
    screen
}

/// Standard output, kept apart from the progress line.
pub struct Results;

impl Write for Results {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let mut screen = cleared_screen();
        screen.last_result = Some(Instant::now());
        io::stdout().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        io::stdout().flush()
    }
}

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
        let allowed = self.limits.bytes.map(|limit| limit.max(memory::bytes_in_use() + (limit >> 4)));
        while finished.recv_timeout(TICK) == Err(RecvTimeoutError::Timeout) {
            if let Some(overtime) = self.limits.time.and_then(|limit| start.elapsed().checked_sub(limit)) {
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
                self.draw(start);
            }
        }
        drop(cleared_screen());
    }

    fn draw(&self, start: Instant) {
        let Ok(mut screen) = SCREEN.try_lock() else { return };
        let is_fresh = screen.drawn.is_some_and(|drawn| drawn.elapsed() < REDRAW_TIME);
        if is_fresh || screen.last_result.unwrap_or(start).max(start).elapsed() < QUIET_TIME {
            return;
        }
        let progress = self.control.progress();
        let stage = if progress.stages.is_empty() { "running".to_owned() } else { progress.stages.join(" › ") };
        let basis = progress.basis_size.map(|size| format!("basis of {size}  ")).unwrap_or_default();
        let line = format!("{:.1} s  {basis}{stage}", start.elapsed().as_secs_f64());
        say(&format!("\r{line:LINE_WIDTH$.LINE_WIDTH$}"));
        screen.drawn = Some(Instant::now());
    }
}
