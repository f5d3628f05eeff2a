//! What a front end holds: the names of one user, and the ways to run and to ask.

use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::builtins::{Table, help};
use crate::eval::{Interpreter, Provided};
use crate::render::Screen;
use crate::value::{Error, ErrorKind, Result, Value, text};
use dmod_kernel::control::{Control, Settings};
use dmod_kernel::groebner::forget_bases;
use dmod_lang::Source;

/// Names last from one run to the next, whatever ends a run.
pub struct Session {
    interpreter: Interpreter,
    control: Control,
    is_explaining: bool,
}

impl Session {
    /// Results and printed lines go to `screen`, which may be any writer.
    pub fn new(settings: Settings, screen: impl Screen + 'static) -> Session {
        let interpreter = Interpreter::new(&Table, Box::new(screen));
        let session = Session {
            interpreter,
            control: Control::new(settings),
            is_explaining: false,
        };
        session.set_arguments(&[]);
        session
    }

    /// Sets the script's `args`.
    pub fn set_arguments(&self, arguments: &[String]) {
        self.interpreter.set_global(
            "args".into(),
            arguments.iter().map(String::as_str).collect(),
        );
    }

    /// Whether runs show the steps of their algorithms, as inside `explain`.
    pub fn set_explaining(&mut self, is_explaining: bool) {
        self.is_explaining = is_explaining;
    }

    /// The handle by which another thread watches or stops a run. After a stop, resume it before
    /// the next run.
    pub fn control(&self) -> &Control {
        &self.control
    }

    /// Runs a text, and prints the value of each expression. `name` is the text's path, or else
    /// what reports call it.
    pub fn run(&self, name: &str, text: &str) -> Result<()> {
        let run = || self.interpreter.run(Source::new(name, text));
        self.protected(|| {
            if self.is_explaining {
                self.interpreter.explaining(run)
            } else {
                run()
            }
        })
    }

    /// Evaluates an expression, and runs the script `check` with its value as `answer`. The check
    /// has a session of its own, so no name of this one can change its meaning. The inner result is
    /// the check's.
    pub fn judge(&self, expression: &str, check: &str) -> Result<Result<()>> {
        let examiner = Interpreter::new(&Table, Box::new(std::io::sink()));
        self.protected(|| {
            examiner.set_global(
                "answer".into(),
                self.interpreter.evaluate_at_top_level(expression)?,
            );
            Ok(examiner.run(Source::new("<check>", check)))
        })
    }

    fn protected<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        let outcome = match catch_unwind(AssertUnwindSafe(|| self.control.run(work))) {
            Ok(finished) => finished.unwrap_or_else(|stop| Err(stop.into())),
            Err(panic) => {
                let text = panic
                    .downcast_ref::<String>()
                    .map(String::as_str)
                    .or(panic.downcast_ref::<&str>().copied());
                Err(Error::of_kind(
                    ErrorKind::Internal,
                    format!("internal fault: {}", text.unwrap_or("no message")),
                )
                .with_help("this is a bug in dmod; please report it with the input that caused it"))
            }
        };
        if outcome
            .as_ref()
            .is_err_and(|error| error.kind() == ErrorKind::Exhausted)
        {
            forget_bases();
        }
        outcome
    }

    /// The faults that show without computing.
    pub fn check(&self, name: &str, text: &str) -> Vec<Error> {
        self.interpreter.check(Source::new(name, text), false)
    }

    /// The signature, meaning, example and literature of a function; for another name, what it is.
    pub fn help(&self, name: &str) -> Result<String> {
        Ok(help::of_value(name, &self.interpreter.meaning(name)?))
    }

    /// The definition of a function that is written in dmod, the library's private ones included.
    pub fn source(&self, name: &str) -> Result<String> {
        match self
            .interpreter
            .meaning(name)
            .or_else(|error| Table.find(name, true).map(Value::Function).ok_or(error))?
        {
            Value::Function(function) => help::source(&function).ok_or_else(|| {
                Error::new(format!("{name} is written in Rust"))
                    .with_help(format!("?{name} shows its help"))
            }),
            other => Err(Error::new(format!(
                "{name} is {}, and no function",
                other.kind()
            ))),
        }
    }

    /// The user's names, each with the start of its value.
    pub fn variables(&self) -> Vec<(String, String)> {
        self.interpreter
            .globals()
            .iter()
            .map(|(name, value)| (name.to_string(), text::brief(value)))
            .collect()
    }

    /// Every name that has a meaning, in order.
    pub fn names(&self) -> Vec<String> {
        let mut names = Table.names();
        names.extend(
            self.interpreter
                .globals()
                .iter()
                .map(|(name, _)| name.to_string()),
        );
        names.sort();
        names.dedup();
        names
    }
}
