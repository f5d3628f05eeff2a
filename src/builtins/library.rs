//! The standard library: dmod files of function definitions, embedded in the binary. A file is
//! parsed when one of its functions is first needed.

use std::cell::RefCell;
use std::rc::Rc;

use dmod_lang::Source;
use dmod_lang::syntax::{ExpressionKind, StatementKind};
use rustc_hash::FxHashMap;

use super::TOPICS;
use crate::value::{Closure, Function, Name};

pub struct File {
    pub name: &'static str,
    pub text: &'static str,
}

thread_local! {
    static PARSED: RefCell<FxHashMap<Name, Function>> = RefCell::default();
}

impl File {
    /// Those of its functions, found without parsing: each definition starts a line.
    pub fn names(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.text
            .lines()
            .filter_map(|line| line.strip_prefix("fn ")?.split('(').next())
    }

    fn parse_into(&self, functions: &mut FxHashMap<Name, Function>) {
        let source = Source::new(self.name, self.text);
        let parsed = dmod_lang::parse(&source);
        for statement in parsed.unwrap_or_else(|fault| panic!("{}", fault.report(false))) {
            if let StatementKind::Function(name, value) = statement.kind
                && let ExpressionKind::Function(definition) = value.kind
            {
                let closure = Closure::of_library(definition, source.clone());
                functions.insert(name.name, Function::Closure(Rc::new(closure)));
            } else {
                panic!("{} holds more than functions", self.name);
            }
        }
    }
}

pub fn find(name: &str) -> Option<Function> {
    PARSED.with_borrow_mut(|parsed| {
        if !parsed.contains_key(name) {
            let mut files = TOPICS.iter().flat_map(|topic| topic.2);
            let file = files.find(|file| file.names().any(|defined| defined == name))?;
            file.parse_into(parsed);
        }
        parsed.get(name).cloned()
    })
}
