//! The syntax of the dmod language: bytes to text, text to tokens, tokens to a tree, and faults to
//! reports.

mod diagnostic;
mod lexeme;
mod lexer;
mod parser;
mod source;
pub mod syntax;

lalrpop_util::lalrpop_mod!(
    #[allow(clippy::all, unused_imports, unused_qualifications)]
    grammar
);

pub use diagnostic::Diagnostic;
pub use lexer::{Class, KEYWORDS, classify, is_name};
pub use parser::{is_incomplete, parse};
pub use source::{Source, Span, decode};

/// How deep brackets, expressions and values may nest.
pub const MAX_NESTING: usize = 1000;
/// How many decimal digits a numerator or a denominator may have.
pub const MAX_DIGITS: usize = 1_000_000;
/// How many variables a ring may have.
pub const MAX_VARIABLES: usize = 1000;
