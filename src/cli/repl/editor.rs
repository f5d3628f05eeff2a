//! What the line editor knows of the language: completion, colours, and when an input is finished.

use std::borrow::Cow;

use colored::Colorize;
use dmod_lang::{Class, KEYWORDS};
use rustyline::completion::Completer;
use rustyline::highlight::{CmdKind, Highlighter};
use rustyline::hint::Hinter;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{Context, Helper};

use super::{COMMANDS, Input, course};

#[derive(Default)]
pub struct Language {
    /// In order.
    pub names: Vec<String>,
    pub in_course: bool,
}

pub fn is_word_character(character: char) -> bool {
    character.is_alphanumeric() || character == '_'
}

/// Where the last word of a text starts, and the names and keywords that begin with it.
pub fn completions(names: &[String], text: &str) -> (usize, Vec<String>) {
    let names = names.iter().map(String::as_str);
    starting_like(text, names.chain(KEYWORDS.iter().copied()))
}

fn starting_like<'a>(text: &str, known: impl Iterator<Item = &'a str>) -> (usize, Vec<String>) {
    let start = text.trim_end_matches(is_word_character).len();
    let matches = known.filter(|name| name.starts_with(&text[start..]));
    (start, matches.map(str::to_owned).collect())
}

impl Helper for Language {}

impl Hinter for Language {
    type Hint = String;
}

impl Completer for Language {
    type Candidate = String;

    fn complete(
        &self,
        line: &str,
        cursor: usize,
        _: &Context,
    ) -> rustyline::Result<(usize, Vec<String>)> {
        let text = &line[..cursor];
        let before = text.trim_end_matches(is_word_character);
        let of_course = course::COMMANDS.iter().filter(|_| self.in_course);
        let commands = COMMANDS.iter().chain(of_course);
        Ok(match before.trim_start() {
            ":" => starting_like(text, commands.map(|(name, ..)| *name)),
            // Tab indents where there is nothing to complete.
            _ if before == text && !before.starts_with([':', '?']) => {
                (cursor, vec!["  ".to_owned()])
            }
            _ => completions(&self.names, text),
        })
    }
}

impl Validator for Language {
    fn validate(&self, context: &mut ValidationContext) -> rustyline::Result<ValidationResult> {
        let text = context.input();
        // Two empty lines end any input, so that a forgotten bracket is no trap.
        let goes_on = match Input::read(text) {
            Input::Code(code) | Input::Command("time" | "answer", code) => {
                dmod_lang::is_incomplete(code) && !text.ends_with("\n\n")
            }
            Input::Command(..) => false,
        };
        Ok(if goes_on {
            ValidationResult::Incomplete
        } else {
            ValidationResult::Valid(None)
        })
    }
}

impl Highlighter for Language {
    fn highlight<'l>(&self, line: &'l str, _: usize) -> Cow<'l, str> {
        let mut painted = String::new();
        let mut done = 0;
        for (span, class) in dmod_lang::classify(line) {
            let piece = &line[span.range()];
            let is_known_call =
                || line[span.end..].starts_with('(') && self.names.iter().any(|name| name == piece);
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
