//! The standard library: dmod files of function definitions, embedded in the binary and parsed when first needed.
//! A function is private to the library if it has no help, or its name starts with `_`.

use std::rc::Rc;
use std::sync::Arc;

use dmod_lang::Source;
use dmod_lang::syntax::{Expression, ExpressionKind, StatementKind};
use rustc_hash::FxHashMap;

use super::TOPICS;
use crate::interp::{Closure, Function, Name};

pub struct File {
    pub name: &'static str,
    pub text: &'static str,
}

#[derive(Default)]
struct Library {
    in_order: Vec<Rc<Closure>>,
    by_name: FxHashMap<Name, Rc<Closure>>,
}

thread_local! {
    static LIBRARY: Library = load();
}

fn load() -> Library {
    let mut library = Library::default();
    for file in TOPICS.iter().flat_map(|topic| topic.2) {
        let source = Source::new(file.name, file.text);
        for statement in dmod_lang::parse(&source).unwrap_or_else(|fault| panic!("{}", fault.report(false))) {
            let StatementKind::Function(name, Expression { kind: ExpressionKind::Function(definition), .. }) =
                statement.kind
            else {
                panic!("{} holds more than functions", file.name);
            };
            let closure = Rc::new(Closure::of_library(definition, source.clone()));
            library.in_order.push(closure.clone());
            assert!(library.by_name.insert(name.name.clone(), closure).is_none(), "{} is defined twice", name.name);
        }
    }
    library
}

fn is_public(closure: &Closure) -> bool {
    closure.definition.help.is_some() && closure.definition.name.as_ref().is_some_and(|name| !name.starts_with('_'))
}

pub fn find(name: &str, with_private: bool) -> Option<Function> {
    let closure = LIBRARY.with(|library| library.by_name.get(name).cloned())?;
    (with_private || is_public(&closure)).then_some(Function::Closure(closure))
}

pub fn public_functions(file: &File) -> Vec<Function> {
    LIBRARY.with(|library| {
        let public = library.in_order.iter().filter(|closure| closure.source.name == file.name && is_public(closure));
        public.cloned().map(Function::Closure).collect()
    })
}

pub fn is_library_source(source: &Arc<Source>) -> bool {
    LIBRARY.with(|library| library.in_order.iter().any(|closure| Arc::ptr_eq(&closure.source, source)))
}
