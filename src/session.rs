//! What a front end holds: the names of one user, and the ways to run and to ask.

use std::io::Write;
use std::panic::{AssertUnwindSafe, catch_unwind};

use dmod_lang::Source;

use crate::builtins::{self, help};
use crate::interp::{Error, ErrorKind, Interpreter, Result, Value, suggest};
use crate::kernel::control::{Control, Settings};
use crate::kernel::groebner::forget_bases;
use crate::render;

/// Names last from one run to the next, whatever ends a run.
pub struct Session {
    interpreter: Interpreter,
    control: Control,
}

impl Session {
    /// Results are written to `output`, a line at a time.
    pub fn new(settings: Settings, output: impl Write + 'static) -> Session {
        let session = Session { interpreter: Interpreter::new(Box::new(output)), control: Control::new(settings) };
        session.set_arguments(&[]);
        session
    }

    /// Sets the script's `args`.
    pub fn set_arguments(&self, arguments: &[String]) {
        self.interpreter.set_global("args".into(), arguments.iter().map(String::as_str).collect());
    }

    /// The handle by which another thread watches or stops a run. After a stop, resume it before the next run.
    pub fn control(&self) -> &Control {
        &self.control
    }

    /// Runs a text, and prints the value of each expression. `name` is the text's path, or else what reports call it.
    pub fn run(&self, name: &str, text: &str) -> Result<()> {
        let run = || self.control.run(|| self.interpreter.run(Source::new(name, text)));
        let outcome = match catch_unwind(AssertUnwindSafe(run)) {
            Ok(finished) => finished.unwrap_or_else(|stop| Err(stop.into())),
            Err(panic) => {
                let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
                Err(Error::of_kind(ErrorKind::Internal, format!("internal fault: {}", text.unwrap_or("no message")))
                    .with_help("this is a bug in dmod; please report it with the input that caused it"))
            }
        };
        if outcome.as_ref().is_err_and(|error| error.kind() == ErrorKind::Exhausted) {
            forget_bases();
        }
        outcome
    }

    /// The faults that show without computing.
    pub fn check(&self, name: &str, text: &str) -> Vec<Error> {
        self.interpreter.check(Source::new(name, text))
    }

    /// The signature, meaning, example and literature of a function; for another name, what it is.
    pub fn help(&self, name: &str) -> Result<String> {
        Ok(help::of_value(name, &self.find(name)?))
    }

    /// The definition of a function that is written in dmod, the library's private ones included.
    pub fn source(&self, name: &str) -> Result<String> {
        match self.find(name).or_else(|error| builtins::find(name, true).map(Value::Function).ok_or(error))? {
            Value::Function(function) => help::source(&function).ok_or_else(|| {
                Error::new(format!("{name} is written in Rust")).with_help(format!("?{name} shows its help"))
            }),
            other => Err(Error::new(format!("{name} is {}, and no function", other.kind()))),
        }
    }

    fn find(&self, name: &str) -> Result<Value> {
        let unknown = || suggest::unknown_name(name, true, self.interpreter.globals().iter().map(|(name, _)| name));
        self.interpreter.global_or_provided(name).ok_or_else(unknown)
    }

    /// The user's names, each with the start of its value.
    pub fn variables(&self) -> Vec<(String, String)> {
        self.interpreter.globals().iter().map(|(name, value)| (name.to_string(), render::brief(value))).collect()
    }

    /// Every name that has a meaning, in order.
    pub fn names(&self) -> Vec<String> {
        let mut names = builtins::names();
        names.extend(self.interpreter.globals().iter().map(|(name, _)| name.to_string()));
        names.sort();
        names.dedup();
        names
    }
}
