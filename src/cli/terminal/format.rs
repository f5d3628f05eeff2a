//! The notations of `--format`.

use std::io::{self, Write};

use dmod::{Output, Screen};

use super::progress::Results;

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Format {
    /// As it would be typed
    Text,
    /// One displayed formula for each result
    Latex,
    /// One line of JSON for each result
    Json,
}

impl Screen for Format {
    fn show(&mut self, output: &Output) -> io::Result<()> {
        let text = match self {
            Format::Text => output.text(),
            Format::Latex => format!("\\[ {} \\]", output.latex()),
            Format::Json => output.json(),
        };
        Results.write_all((text + "\n").as_bytes())?;
        Results.flush()
    }
}
