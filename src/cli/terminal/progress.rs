//! The progress line, which shows once a run has been silent for a second.

use std::io::{self, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use dmod::Control;
use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

const QUIET_TIME: Duration = Duration::from_secs(1);
const REDRAWS_PER_SECOND: u8 = 10;

struct Screen {
    line: Option<ProgressBar>,
    last_result: Option<Instant>,
}

static SCREEN: Mutex<Screen> = Mutex::new(Screen {
    line: None,
    last_result: None,
});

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

fn cleared_screen() -> MutexGuard<'static, Screen> {
    let mut screen = SCREEN.lock().unwrap_or_else(PoisonError::into_inner);
    if let Some(line) = screen.line.take() {
        line.finish_and_clear();
    }
    screen
}

pub fn clear() {
    drop(cleared_screen());
}

pub fn draw(control: &Control, start: Instant) {
    // A result that waits for its reader holds the screen, and must not hold up the limits.
    let Ok(mut screen) = SCREEN.try_lock() else {
        return;
    };
    if screen.last_result.unwrap_or(start).max(start).elapsed() < QUIET_TIME {
        return;
    }

    let progress = control.progress();
    let stage = if progress.stages.is_empty() {
        "running".to_owned()
    } else {
        progress.stages.join(" › ")
    };
    let size = match (control.points(), progress.basis_size) {
        (Some((done, expected)), _) => format!("{done} of about {expected} points  "),
        (None, Some(size)) => format!("basis of {size}  "),
        (None, None) => String::new(),
    };
    let message = format!("{:.1} s  {size}{stage}", start.elapsed().as_secs_f64());
    let line = screen.line.get_or_insert_with(new_line);
    line.set_message(message);

    // The line fills the width. The echo of Ctrl-C at its end would wrap, and leave it behind.
    let _ = io::stderr().write_all(b"\r");
}

fn new_line() -> ProgressBar {
    let style = ProgressStyle::with_template("{wide_msg}").expect("the template is well formed");
    let target = ProgressDrawTarget::stderr_with_hz(REDRAWS_PER_SECOND);
    ProgressBar::with_draw_target(None, target).with_style(style)
}
