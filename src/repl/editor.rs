//! What the line editor knows of the language: completion, colours, and when an input is finished.

use std::borrow::Cow;

use colored::Colorize;
use dmod_lang::{Class, KEYWORDS};
use rustyline::completion::Completer;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::Hinter;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{Context, Helper};

use super::{COMMANDS, Input};

#[derive(Default)]
pub struct Language {
    /// In order.
    pub names: Vec<String>,
}

impl Helper for Language {}

impl Hinter for Language {
    type Hint = String;
}

impl Completer for Language {
    type Candidate = String;

    fn complete(&self, line: &str, cursor: usize, _: &Context) -> rustyline::Result<(usize, Vec<String>)> {
        let start = line[..cursor].trim_end_matches(|c: char| c.is_alphanumeric() || c == '_').len();
        let (before, word) = line[..cursor].split_at(start);
        let known: Vec<&str> = match before.trim_start() {
            ":" => COMMANDS.iter().map(|(name, ..)| *name).collect(),
            // Tab indents where there is nothing to complete.
            _ if word.is_empty() && !before.starts_with([':', '?']) => return Ok((start, vec!["  ".to_owned()])),
            _ => self.names.iter().map(String::as_str).chain(KEYWORDS.iter().copied()).collect(),
        };
        Ok((start, known.into_iter().filter(|name| name.starts_with(word)).map(str::to_owned).collect()))
    }
}

impl Validator for Language {
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        let text = context.input();
        // Two empty lines end any input, so that a forgotten bracket is no trap.
        let goes_on = match Input::read(text) {
            Input::Code(code) | Input::Command("time", code) => {
                dmod_lang::is_incomplete(code) && !text.ends_with("\n\n")
            }
            Input::Command(..) => false,
        };
        Ok(if goes_on { ValidationResult::Incomplete } else { ValidationResult::Valid(None) })
    }
}

impl Highlighter for Language {
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        let (mut painted, mut done) = (String::new(), 0);
        for (span, class) in dmod_lang::classify(line) {
            let piece = &line[span.range()];
            let is_known_call = || line[span.end..].starts_with('(') && self.names.iter().any(|name| name == piece);
            let colored = match class {
                Class::Keyword => piece.magenta(),
                Class::Number => piece.yellow(),
                Class::Text => piece.green(),
                Class::Comment => piece.dimmed(),
                Class::Name if is_known_call() => piece.cyan(),
                Class::Name => piece.normal(),
            };
            painted += &format!("{}{colored}", &line[done..span.start]);
            done = span.end;
        }
        Cow::Owned(painted + &line[done..])
    }

    fn highlight_prompt<'b, 's: 'b, 'p: 'b>(&'s self, prompt: &'p str, _: bool) -> Cow<'b, str> {
        Cow::Owned(prompt.bold().blue().to_string())
    }

    fn highlight_char(&self, _: &str, _: usize, kind: CmdKind) -> bool {
        kind != CmdKind::MoveCursor
    }
}
