//! A session tied to the process: its streams, colours, Ctrl-C, limits and exit status.

mod format;
mod memory;
mod progress;
mod watch;

use std::io::{self, IsTerminal, Write};
use std::process::ExitCode;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::time::Duration;

use clap::ColorChoice;
use dmod::{Error, ErrorKind, Screen, Session, Settings, Stop};
pub use format::Format;
use watch::Watch;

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

/// What the options say of every run.
pub struct Setup {
    pub settings: Settings,
    pub limits: Limits,
    pub color: ColorChoice,
    pub explains: bool,
}

pub struct Terminal {
    pub session: Session,
    limits: Limits,
    colors_reports: bool,
    shows_progress: bool,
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
    pub fn new(setup: Setup, screen: impl Screen + 'static) -> Terminal {
        let Setup { limits, color, .. } = setup;
        let is_welcome = std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
        let colors = |capable| {
            color == ColorChoice::Always || (color == ColorChoice::Auto && is_welcome && capable)
        };
        // An older console shows colours only when it is asked to.
        #[cfg(windows)]
        let _ = colored::control::set_virtual_terminal(true);
        colored::control::set_override(colors(is_capable(&io::stdout())));

        if limits.bytes.is_some() {
            memory::start_counting();
        }

        let mut session = Session::new(setup.settings, screen);
        session.set_explaining(setup.explains);
        let has_terminal = is_capable(&io::stderr());
        Terminal {
            session,
            limits,
            colors_reports: colors(has_terminal),
            shows_progress: has_terminal,
        }
    }

    pub fn without_progress(self) -> Terminal {
        Terminal {
            shows_progress: false,
            ..self
        }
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
        match self.watched(true, |session| session.run(name, text)) {
            Ok(()) => Status::Done,
            Err(error) => self.report(&error),
        }
    }

    /// Runs one input of many, and reports its error.
    pub fn run_input(&self, name: &str, text: &str) {
        if let Err(error) = self.attempt(|session| session.run(name, text)) {
            self.report(&error);
        }
    }

    /// Does work within the limits. The process outlives it.
    pub fn attempt<T>(&self, work: impl FnOnce(&Session) -> T) -> T {
        INTERRUPTS.store(0, Ordering::Relaxed);
        self.session.control().resume();
        let outcome = self.watched(false, work);
        self.session.control().resume();
        outcome
    }

    fn watched<T>(&self, may_exit: bool, work: impl FnOnce(&Session) -> T) -> T {
        let Terminal {
            limits,
            shows_progress,
            ..
        } = *self;
        let watch = Watch {
            control: self.session.control(),
            limits,
            shows_progress,
            may_exit,
        };
        std::thread::scope(|scope| {
            let (_running, finished) = mpsc::channel();
            if shows_progress || limits.time.is_some() || limits.bytes.is_some() {
                scope.spawn(|| watch.run(finished));
            }
            work(&self.session)
        })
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
