//! Functions as values. Running one is the evaluator's work.

use std::rc::Rc;
use std::sync::Arc;

use dmod_lang::{Source, syntax};

use super::{Record, Signature};

#[derive(Clone)]
pub enum Function {
    Builtin(&'static Builtin),
    Closure(Rc<Closure>),
}

/// What the language knows of a function written in Rust.
pub struct Builtin {
    pub name: &'static str,
    pub signature: Signature<'static>,
    /// The lines after the signature, each with the space that follows `///`.
    pub help: &'static [&'static str],
    /// The place of its body in the table of builtins.
    pub place: usize,
}

/// A function written in dmod, with the local values that it reads.
pub struct Closure {
    pub definition: Rc<syntax::Function>,
    pub source: Arc<Source>,
    pub in_library: bool,
    /// `None` for a function of the top level, which needs no name of its own to call itself.
    pub captured: Option<Record>,
}

impl Closure {
    pub fn of_library(definition: Rc<syntax::Function>, source: Arc<Source>) -> Closure {
        Closure {
            definition,
            source,
            in_library: true,
            captured: None,
        }
    }
}

impl Function {
    pub fn name(&self) -> Option<&str> {
        match self {
            Function::Builtin(builtin) => Some(builtin.name),
            Function::Closure(closure) => closure.definition.name.as_deref(),
        }
    }
}
