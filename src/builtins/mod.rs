//! The functions that dmod provides: one file for each topic, and the standard library.
//!
//! To add a function, declare it in a topic's `builtins!`. Its first line of help is its signature: `b?` may be
//! left out, `rest...` takes any number, and `name:` is an option. Indented lines are the example, which a test runs
//! after [`help::EXAMPLE_RING`]; a `# value` comment there must be what the line prints.

/// Declares the functions of a topic, each with its help.
macro_rules! builtins {
    ($($(#[doc = $line:literal])+ fn $name:ident($call:ident: &Call) -> Result<Value> $body:block)+) => {
        $(fn $name($call: &Call) -> Result<Value> $body)+

        pub(super) const DECLARED: &[super::Declaration] = &[$((&[$($line),+], $name)),+];
    };
}

mod annihilators;
mod argument;
mod balls;
mod bernstein;
mod closure;
mod cohomology;
mod commutative;
mod complexes;
mod continuation;
mod elements;
mod exchange;
mod expressions;
mod general;
pub mod help;
mod hom;
mod ideals;
mod invariants;
mod library;
mod lists;
mod localization;
mod maps;
mod matrices;
mod module_argument;
mod modules;
mod numbers;
mod numeric_argument;
mod operators;
mod periods;
mod pfaffian;
mod pictures;
mod polynomials;
mod restriction;
mod rings;
mod saved;
mod series;
mod setting;
mod signature;
mod solutions;
mod span;
mod statistics;
mod table;
#[cfg(test)]
mod tests;

use std::sync::LazyLock;

pub use argument::{Argument, Call};
pub use library::is_library_source;
use rustc_hash::FxHashMap;
pub use signature::Signature;

use crate::interp::{Function, Result, Value};

/// What every topic needs.
mod prelude {
    pub use super::{Argument, Call};
    pub use crate::interp::{Element, Error, Name, Presentation, Result, Ring, Value};
    pub use crate::kernel::arith::Rational;
    pub(crate) use crate::render;
}

/// A section of the reference: its title, its functions in Rust, and its files of the standard library.
struct Topic(&'static str, &'static [Declaration], &'static [library::File]);

macro_rules! stdlib {
    ($name:literal) => {
        library::File { name: concat!("stdlib/", $name), text: include_str!(concat!("../../stdlib/", $name)) }
    };
}

const TOPICS: &[Topic] = &[
    Topic("General", general::DECLARED, &[]),
    Topic("Lists", lists::DECLARED, &[]),
    Topic("Numbers", numbers::DECLARED, &[]),
    Topic("Rings", rings::DECLARED, &[]),
    Topic("Elements", elements::DECLARED, &[]),
    Topic("Polynomials", polynomials::DECLARED, &[]),
    Topic("Operators", operators::DECLARED, &[stdlib!("operators.dmod")]),
    Topic("Ideals and Gröbner bases", ideals::DECLARED, &[]),
    Topic("Commutative algebra", commutative::DECLARED, &[]),
    Topic("Matrices", matrices::DECLARED, &[]),
    Topic("Spans", span::DECLARED, &[]),
    Topic("Modules", modules::DECLARED, &[]),
    Topic("Maps", maps::DECLARED, &[]),
    Topic("Complexes", complexes::DECLARED, &[]),
    Topic("Invariants of a module", invariants::DECLARED, &[]),
    Topic("Pfaffian systems", pfaffian::DECLARED, &[]),
    Topic("b-functions", bernstein::DECLARED, &[stdlib!("bernstein.dmod")]),
    Topic("Annihilators", annihilators::DECLARED, &[]),
    Topic("Restriction and integration", restriction::DECLARED, &[]),
    Topic("Localization and products", localization::DECLARED, &[]),
    Topic("Polynomial and rational solutions", solutions::DECLARED, &[]),
    Topic("Hom and Ext", hom::DECLARED, &[stdlib!("hom.dmod")]),
    Topic("Cohomology", cohomology::DECLARED, &[stdlib!("cohomology.dmod")]),
    Topic("Expressions", expressions::DECLARED, &[]),
    Topic("Holonomic functions", closure::DECLARED, &[]),
    Topic("Weyl closure, exponents and series", series::DECLARED, &[]),
    Topic("Integrals with parameters", periods::DECLARED, &[]),
    Topic("Hypergeometric systems", &[], &[stdlib!("hypergeometric.dmod"), stdlib!("classical.dmod")]),
    Topic("Balls", balls::DECLARED, &[]),
    Topic("Analytic continuation and volumes", continuation::DECLARED, &[]),
    Topic("Statistics", statistics::DECLARED, &[stdlib!("statistics.dmod")]),
    Topic("Tables", table::DECLARED, &[]),
    Topic("Pictures", pictures::DECLARED, &[]),
    Topic("Exchange", exchange::DECLARED, &[]),
];

type Body = fn(&Call) -> Result<Value>;
type Declaration = (&'static [&'static str], Body);

pub struct Builtin {
    name: &'static str,
    signature: Signature<'static>,
    /// The lines after the signature, each with the space that follows `///`.
    help: &'static [&'static str],
    pub run: Body,
}

impl Builtin {
    fn new((lines, run): &Declaration) -> Builtin {
        let (name, signature) = Signature::parse(lines[0].trim());
        Builtin { name, signature, help: &lines[1..], run: *run }
    }

    pub fn name(&self) -> &'static str {
        self.name
    }

    pub fn signature(&self) -> &Signature<'static> {
        &self.signature
    }
}

static BUILTINS: LazyLock<FxHashMap<&str, Builtin>> = LazyLock::new(|| {
    TOPICS.iter().flat_map(|topic| topic.1).map(Builtin::new).map(|builtin| (builtin.name, builtin)).collect()
});

/// The provided function of this name. Only the library itself sees its private helpers.
pub fn find(name: &str, from_library: bool) -> Option<Function> {
    BUILTINS.get(name).map(Function::Builtin).or_else(|| library::find(name, from_library))
}

/// Each topic's title and public functions, in the order of the reference.
fn by_topic() -> Vec<(&'static str, Vec<Function>)> {
    let functions = |topic: &Topic| {
        let native = topic.1.iter().map(|declaration| Function::Builtin(&BUILTINS[Builtin::new(declaration).name]));
        native.chain(topic.2.iter().flat_map(library::public_functions)).collect()
    };
    TOPICS.iter().map(|topic| (topic.0, functions(topic))).collect()
}

pub fn names() -> Vec<String> {
    by_topic()
        .iter()
        .flat_map(|(_, functions)| functions)
        .filter_map(|function| function.name().map(str::to_owned))
        .collect()
}
