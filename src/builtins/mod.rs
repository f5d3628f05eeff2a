//! The functions that dmod provides: builtins in folders by topic, and the standard library.
//!
//! To add a function, declare it in a topic's `builtins!`. Its first line of help is its signature:
//! `b?` may be left out, `rest...` takes any number, and `name:` is an option. Indented lines are
//! the example, which a test runs after [`help::EXAMPLE_RING`]; a `# value` comment there must be
//! what the line prints. A name that starts with `_` is a primitive that only the standard library
//! sees.

/// Declares the functions of a topic, each with its help.
macro_rules! builtins {
    ($(
        $(#[doc = $line:literal])+
        fn $name:ident($call:ident: &Call) -> Result<Value> $body:block
    )+) => {
        $(fn $name($call: &Call) -> Result<Value> $body)+

        pub const DECLARED: &[$crate::builtins::Declaration] = &[$((&[$($line),+], $name)),+];
    };
}

mod algebra;
mod arguments;
mod dmodules;
mod functions;
pub mod help;
mod library;
mod numerics;
mod programs;
#[cfg(test)]
mod tests;
mod topics;

use std::sync::LazyLock;

use rustc_hash::FxHashMap;
use topics::{TOPICS, Topic};

use crate::eval::{Call, Provided};
use crate::value::{Builtin, Function, Result, Signature, Value};

/// What every topic needs.
mod prelude {
    pub use dmod_kernel::arith::Rational;

    pub use crate::eval::{Argument, Call};
    pub use crate::value::{
        Element, Error, Name, Presentation, Result, Ring, Value, text, try_map,
    };
}

type Body = fn(&Call) -> Result<Value>;
/// The lines of the help, the signature first, and the body.
type Declaration = (&'static [&'static str], Body);

#[derive(Default)]
struct Builtins {
    by_name: FxHashMap<&'static str, Builtin>,
    bodies: Vec<Body>,
}

static BUILTINS: LazyLock<Builtins> = LazyLock::new(|| {
    let mut builtins = Builtins::default();
    for (place, (lines, body)) in TOPICS.iter().flat_map(|topic| topic.1).enumerate() {
        let (name, signature) = Signature::parse(lines[0].trim());
        let help = &lines[1..];
        let builtin = Builtin {
            name,
            signature,
            help,
            place,
        };
        builtins.by_name.insert(name, builtin);
        builtins.bodies.push(*body);
    }
    builtins
});

/// The builtins and the standard library, as the evaluator gets them.
pub struct Table;

impl Provided for Table {
    fn find(&self, name: &str, from_library: bool) -> Option<Function> {
        if is_private(name) && !from_library {
            return None;
        }
        match BUILTINS.by_name.get(name) {
            Some(builtin) => Some(Function::Builtin(builtin)),
            None => library::find(name),
        }
    }

    fn names(&self) -> Vec<String> {
        let names = TOPICS.iter().flat_map(Topic::names);
        let public = names.filter(|name| !is_private(name));
        public.map(str::to_owned).collect()
    }

    fn run(&self, builtin: &Builtin, call: &Call) -> Result<Value> {
        BUILTINS.bodies[builtin.place](call)
    }
}

fn is_private(name: &str) -> bool {
    name.starts_with('_')
}

impl Topic {
    /// In the order of the reference, private ones included.
    fn names(&self) -> impl Iterator<Item = &'static str> {
        let Topic(_, declarations, files) = *self;
        let name = |(lines, _): &Declaration| Signature::parse(lines[0].trim()).0;
        let in_library = files.iter().flat_map(library::File::names);
        declarations.iter().map(name).chain(in_library)
    }
}

/// Each topic's title and public functions, in the order of the reference.
fn by_topic() -> Vec<(&'static str, Vec<Function>)> {
    let section = |topic: &Topic| {
        let functions = topic.names().filter_map(|name| Table.find(name, false));
        (topic.0, functions.collect())
    };
    TOPICS.iter().map(section).collect()
}
