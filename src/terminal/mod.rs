//! A session tied to the process: its streams, colours, Ctrl-C, limits and exit status.

mod memory;
mod watch;

use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::time::Duration;

use clap::ColorChoice;
use dmod::{Error, ErrorKind, Session, Settings, Stop};
use watch::{Output, Watch};

/// The Ctrl-C that ends the process, if a run has not noticed those before it.
const LAST_INTERRUPT: usize = 5;
static INTERRUPTS: AtomicUsize = AtomicUsize::new(0);

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Done = 0,
    Failed = 1,
    WrongCall = 2,
    Exhausted = 3,
    Interrupted = 130,
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> ExitCode {
        ExitCode::from(status as u8)
    }
}

#[derive(Clone, Copy)]
pub struct Limits {
    pub time: Option<Duration>,
    pub bytes: Option<isize>,
}

pub struct Terminal {
    pub session: Session,
    limits: Limits,
    colors_reports: bool,
}

/// Writes to standard error. If that is closed, there is nobody left to tell.
pub fn say(text: &str) {
    let _ = io::stderr().write_all(text.as_bytes());
}

/// Reports a fault of the call itself.
pub fn refuse(message: &str) -> Status {
    say(&format!("Error: {message}\n"));
    Status::WrongCall
}

fn is_capable(stream: &impl IsTerminal) -> bool {
    stream.is_terminal() && std::env::var_os("TERM").is_none_or(|name| name != "dumb")
}

impl Terminal {
    pub fn new(settings: Settings, limits: Limits, color: ColorChoice) -> Terminal {
        let is_welcome = std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
        let colors = |capable| color == ColorChoice::Always || (color == ColorChoice::Auto && is_welcome && capable);
        colored::control::set_override(colors(is_capable(&io::stdout())));
        if limits.bytes.is_some() {
            memory::start_counting();
        }
        Terminal { session: Session::new(settings, Output), limits, colors_reports: colors(is_capable(&io::stderr())) }
    }

    /// From now on Ctrl-C stops the run, and not the process.
    pub fn catch_interrupts(&self) {
        let control = self.session.control().clone();
        // Without a handler, Ctrl-C keeps its usual meaning.
        let _ = ctrlc::set_handler(move || {
            control.stop(Stop::Interrupted);
            if INTERRUPTS.fetch_add(1, Ordering::Relaxed) + 1 >= LAST_INTERRUPT {
                std::process::exit(Status::Interrupted as i32);
            }
        });
    }

    /// Runs the one script of this process.
    pub fn run_script(&self, name: &str, text: &str) -> Status {
        self.catch_interrupts();
        self.run(name, text, true)
    }

    /// Runs one input of many. The process outlives it.
    pub fn run_input(&self, name: &str, text: &str) {
        INTERRUPTS.store(0, Ordering::Relaxed);
        self.session.control().resume();
        self.run(name, text, false);
        self.session.control().resume();
    }

    fn run(&self, name: &str, text: &str, may_exit: bool) -> Status {
        let shows_progress = is_capable(&io::stderr());
        let watch = Watch { control: self.session.control(), limits: self.limits, shows_progress, may_exit };
        let outcome = std::thread::scope(|scope| {
            let (_running, finished) = mpsc::channel();
            if shows_progress || self.limits.time.is_some() || self.limits.bytes.is_some() {
                scope.spawn(|| watch.run(finished));
            }
            self.session.run(name, text)
        });
        outcome.map_or_else(|error| self.report(&error), |()| Status::Done)
    }

    pub fn report(&self, error: &Error) -> Status {
        let status = match error.kind() {
            ErrorKind::OutputClosed => return Status::Done,
            ErrorKind::Script | ErrorKind::Internal => Status::Failed,
            ErrorKind::Exhausted => Status::Exhausted,
            ErrorKind::Interrupted => Status::Interrupted,
        };
        say(&error.report(self.colors_reports));
        status
    }
}
