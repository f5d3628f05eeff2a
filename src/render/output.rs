//! What a run shows, and where: each front end picks its own notation.

use std::io::{self, Write};

use super::{json, latex};
use crate::value::{self, Value};

/// The place where a session shows things. Every writer is one, and gets plain text.
pub trait Screen {
    fn show(&mut self, output: &Output) -> io::Result<()>;

    /// A line about a result, which is no part of it. One that cannot be written must not cost the
    /// result.
    fn remark(&mut self, line: &str) {
        _ = io::stderr().write_all(line.as_bytes());
    }
}

impl<W: Write> Screen for W {
    fn show(&mut self, output: &Output) -> io::Result<()> {
        self.write_all((output.text() + "\n").as_bytes())?;
        self.flush()
    }
}

/// The value of a top-level expression, or a printed line.
pub struct Output<'a>(Content<'a>);

enum Content<'a> {
    Value(&'a Value),
    Line(&'a str),
}

impl<'a> Output<'a> {
    pub(crate) fn value(value: &'a Value) -> Self {
        Output(Content::Value(value))
    }

    pub(crate) fn line(text: &'a str) -> Self {
        Output(Content::Line(text))
    }

    pub fn is_value(&self) -> bool {
        matches!(self.0, Content::Value(_))
    }

    pub fn text(&self) -> String {
        match self.0 {
            Content::Value(value) => value::text::whole(value),
            Content::Line(text) => text.to_owned(),
        }
    }

    /// A formula, without the signs that open and close it.
    pub fn latex(&self) -> String {
        match self.0 {
            Content::Value(value) => latex(value),
            Content::Line(text) => latex(&text.into()),
        }
    }

    /// A document, if the value is a picture.
    pub fn svg(&self) -> Option<String> {
        if let Content::Value(Value::Picture(picture)) = self.0 {
            Some(super::svg(picture))
        } else {
            None
        }
    }

    /// One line.
    pub fn json(&self) -> String {
        match self.0 {
            Content::Value(value) => json::text(value),
            Content::Line(text) => serde_json::json!({"type": "printed", "text": text}).to_string(),
        }
    }
}
