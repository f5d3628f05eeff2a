//! What a front end holds: the names of one user, and the ways to run and to ask.

use std::any::Any;
use std::panic::{AssertUnwindSafe, catch_unwind};

use dmod_kernel::control::{Control, Settings};
use dmod_kernel::groebner::forget_bases;
use dmod_lang::Source;

use crate::builtins::{Table, help};
use crate::eval::{Interpreter, Provided};
use crate::render::Screen;
use crate::value::{Error, ErrorKind, Name, Result, Value, text};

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
        let list = arguments.iter().map(String::as_str).collect();
        self.interpreter.set_global("args".into(), list);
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
            let answer = self.interpreter.evaluate_at_top_level(expression)?;
            examiner.set_global("answer".into(), answer);
            Ok(examiner.run(Source::new("<check>", check)))
        })
    }

    fn protected<T>(&self, work: impl FnOnce() -> Result<T>) -> Result<T> {
        let outcome = match catch_unwind(AssertUnwindSafe(|| self.control.run(work))) {
            Ok(finished) => finished.unwrap_or_else(|stop| Err(stop.into())),
            Err(panic) => Err(internal_fault(&*panic)),
        };
        if let Err(error) = &outcome
            && error.kind() == ErrorKind::Exhausted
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
        let private = |error| Table.find(name, true).map(Value::Function).ok_or(error);
        let value = self.interpreter.meaning(name).or_else(private)?;
        let Value::Function(function) = value else {
            let message = format!("{name} is {}, and no function", value.kind());
            return Err(Error::new(message));
        };

        help::source(&function).ok_or_else(|| {
            let help = format!("?{name} shows its help");
            Error::new(format!("{name} is written in Rust")).with_help(help)
        })
    }

    /// The user's names, each with the start of its value.
    pub fn variables(&self) -> Vec<(String, String)> {
        let shown = |(name, value): &(Name, Value)| (name.to_string(), text::brief(value));
        self.interpreter.globals().iter().map(shown).collect()
    }

    /// Every name that has a meaning, in order.
    pub fn names(&self) -> Vec<String> {
        let mut names = Table.names();
        for (name, _) in self.interpreter.globals() {
            names.push(name.to_string());
        }
        names.sort();
        names.dedup();
        names
    }
}

fn internal_fault(panic: &(dyn Any + Send)) -> Error {
    let text = match panic.downcast_ref::<String>() {
        Some(text) => text,
        None => panic.downcast_ref().copied().unwrap_or("no message"),
    };
    let help = "this is a bug in dmod; please report it with the input that caused it";
    Error::of_kind(ErrorKind::Internal, format!("internal fault: {text}")).with_help(help)
}
