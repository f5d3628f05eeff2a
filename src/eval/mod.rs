//! Scopes, statements and calls. The provided functions are handed in, as a [`Provided`].

mod argument;
mod blame;
mod call;
mod check;
mod expression;
pub mod narrator;
mod statement;
pub mod unknown;

use std::cell::RefCell;
use std::collections::HashSet;
use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Instant;

pub use argument::{Argument, Call};
use dmod_lang::Source;
use rustc_hash::FxHashMap;

use crate::render::{Output, Screen};
use crate::value::{
    Builtin, Closure, Element, Error, Function, List, Name, Record, Result, Ring, Value,
    arithmetic, compare, guarded, limits, suggest,
};

/// The functions that every script has: builtins, and the standard library.
pub trait Provided {
    /// Only the library sees those that are private to it.
    fn find(&self, name: &str, from_library: bool) -> Option<Function>;
    /// Those of the public functions.
    fn names(&self) -> Vec<String>;
    fn run(&self, builtin: &Builtin, call: &Call) -> Result<Value>;
}

/// The top-level names of a session, and the place where it prints.
pub struct Interpreter {
    globals: RefCell<FxHashMap<Name, Value>>,
    used_files: RefCell<HashSet<PathBuf>>,
    screen: Rc<RefCell<Box<dyn Screen>>>,
    pub provided: &'static dyn Provided,
    pub started: Instant,
}

/// One running function, or the top level of one source.
#[derive(Clone)]
pub struct Frame {
    /// Later ones shadow earlier ones.
    locals: Vec<(Name, Value)>,
    source: Arc<Source>,
    /// Whether a new name becomes a top-level one.
    is_top_level: bool,
    /// The standard library sees its own names, and none of the user's.
    in_library: bool,
    /// The number of frames below this one.
    depth: usize,
}

impl Frame {
    fn top_level(source: Arc<Source>, depth: usize) -> Frame {
        Frame {
            locals: Vec::new(),
            source,
            is_top_level: true,
            in_library: false,
            depth,
        }
    }

    pub fn source(&self) -> &Arc<Source> {
        &self.source
    }

    fn local(&self, name: &str) -> Option<&Value> {
        let found = self.locals.iter().rfind(|(local, _)| **local == *name);
        found.map(|(_, value)| value)
    }

    fn local_mut(&mut self, name: &str) -> Option<&mut Value> {
        let found = self.locals.iter_mut().rfind(|(local, _)| **local == *name);
        found.map(|(_, value)| value)
    }
}

impl Interpreter {
    pub fn new(provided: &'static dyn Provided, screen: Box<dyn Screen>) -> Self {
        let screen = Rc::new(RefCell::new(screen));
        Interpreter {
            globals: RefCell::default(),
            used_files: RefCell::default(),
            screen,
            provided,
            started: Instant::now(),
        }
    }

    pub fn set_global(&self, name: Name, value: Value) {
        self.globals.borrow_mut().insert(name, value);
    }

    /// In the order of their names.
    pub fn globals(&self) -> Vec<(Name, Value)> {
        let mut globals: Vec<_> = self.globals.borrow().clone().into_iter().collect();
        globals.sort_by(|a, b| a.0.cmp(&b.0));
        globals
    }

    /// What a name means at the top level.
    fn global_or_provided(&self, name: &str) -> Option<Value> {
        let global = self.globals.borrow().get(name).cloned();
        global.or_else(|| self.provided.find(name, false).map(Value::Function))
    }

    /// As [`Interpreter::global_or_provided`], for a name that is asked about.
    pub fn meaning(&self, name: &str) -> Result<Value> {
        let unknown =
            || unknown::unknown_name(name, true, self.globals.borrow().keys(), self.provided);
        self.global_or_provided(name).ok_or_else(unknown)
    }

    pub fn print_line(&self, text: &str) -> Result<()> {
        self.show(&Output::line(text))
    }

    fn show(&self, output: &Output) -> Result<()> {
        let shown = self.screen.borrow_mut().show(output);
        shown.map_err(Error::from_output)
    }

    /// Tells the user something about a result.
    pub fn remark(&self, text: &str) {
        let line = format!("remark: {text}\n");
        self.screen.borrow_mut().remark(&line);
    }

    fn look_up(&self, name: &str, frame: &Frame) -> Option<Value> {
        match frame.local(name) {
            Some(value) => Some(value.clone()),
            None if frame.in_library => self.provided.find(name, true).map(Value::Function),
            None => self.global_or_provided(name),
        }
    }

    fn assign(&self, name: &Name, value: Value, frame: &mut Frame) {
        if let Some(local) = frame.local_mut(name) {
            *local = value;
        } else if frame.is_top_level {
            self.set_global(name.clone(), value);
        } else {
            frame.locals.push((name.clone(), value));
        }
    }
}
