//! Why a run ended early, and where.

use std::sync::Arc;
use std::{fmt, io};

use dmod_kernel::control::{Stop, catch};
use dmod_lang::{Diagnostic, Source, Span};

pub type Result<T> = std::result::Result<T, Error>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    /// A fault in the script, a failed `assert` or a value past a size limit.
    Script,
    Interrupted,
    /// Out of time or memory.
    Exhausted,
    /// Nobody reads the output any more.
    OutputClosed,
    /// A bug in dmod.
    Internal,
}

/// Boxed, so that a `Result` is hardly larger than its value.
#[derive(Clone, Debug)]
pub struct Error(Box<(ErrorKind, Diagnostic)>);

impl Error {
    pub(crate) fn new(message: impl Into<String>) -> Self {
        Error::of_kind(ErrorKind::Script, message)
    }

    pub(crate) fn of_kind(kind: ErrorKind, message: impl Into<String>) -> Self {
        let diagnostic = Diagnostic {
            message: message.into(),
            ..Diagnostic::default()
        };
        Error(Box::new((kind, diagnostic)))
    }

    pub(crate) fn from_output(error: io::Error) -> Self {
        let kind = if error.kind() == io::ErrorKind::BrokenPipe {
            ErrorKind::OutputClosed
        } else {
            ErrorKind::Script
        };
        Error::of_kind(kind, format!("cannot write the output: {error}"))
    }

    pub fn kind(&self) -> ErrorKind {
        self.0.0
    }

    /// The message, the quoted source and the help, ending in a new line.
    pub fn report(&self, color: bool) -> String {
        self.0.1.report(color)
    }

    pub(crate) fn with_label(mut self, label: impl Into<String>) -> Self {
        self.0.1.label = Some(label.into());
        self
    }

    pub(crate) fn with_help(mut self, help: impl Into<String>) -> Self {
        self.0.1.help = Some(help.into());
        self
    }

    /// Gives it a place, unless it has a more exact one.
    pub(crate) fn at(mut self, span: Span) -> Self {
        self.0.1.span.get_or_insert(span);
        self
    }

    /// Says which text its span is in, as it leaves the code that raised it.
    pub(crate) fn in_source(mut self, source: &Arc<Source>) -> Self {
        if self.0.1.span.is_some() {
            self.0.1.source.get_or_insert_with(|| source.clone());
        }
        self
    }

    pub(crate) fn diagnostic_mut(&mut self) -> &mut Diagnostic {
        &mut self.0.1
    }
}

/// The image of each item, or else the first error.
pub fn try_map<T, U>(
    items: impl IntoIterator<Item = T>,
    function: impl FnMut(T) -> Result<U>,
) -> Result<Vec<U>> {
    items.into_iter().map(function).collect()
}

/// Runs work that may be stopped, and gives its errors a place.
pub fn guarded<T>(span: Span, work: impl FnOnce() -> Result<T>) -> Result<T> {
    catch::<_, Stop>(work)
        .unwrap_or_else(|stop| Err(stop.into()))
        .map_err(|error| error.at(span))
}

impl From<Stop> for Error {
    fn from(stop: Stop) -> Self {
        let exhausted =
            |message, help| Error::of_kind(ErrorKind::Exhausted, message).with_help(help);
        let error = match stop {
            Stop::Limit(text) => return Error::new(text),
            Stop::Interrupted => Error::of_kind(ErrorKind::Interrupted, "interrupted"),
            Stop::OutOfTime => exhausted("the time limit is reached", "--timeout sets it"),
            Stop::OutOfMemory => exhausted("the memory limit is reached", "--memory sets it"),
        };
        error.with_label("while this ran")
    }
}

impl From<Diagnostic> for Error {
    fn from(diagnostic: Diagnostic) -> Self {
        Error(Box::new((ErrorKind::Script, diagnostic)))
    }
}

impl From<dmod_kernel::Error> for Error {
    fn from(error: dmod_kernel::Error) -> Self {
        Diagnostic {
            message: error.message,
            help: error.help,
            ..Diagnostic::default()
        }
        .into()
    }
}

impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        out.write_str(&self.0.1.message)
    }
}

impl std::error::Error for Error {}
