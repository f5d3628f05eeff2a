//! Values as text. What prints for a number, an element, a ring, an ideal or a module can be typed
//! back in.

mod braille;
pub mod closed_form;
mod diagram;
pub mod formula;
pub mod plain;

use dmod_kernel::control::{Stop, catch};
pub use plain::ring;

use super::{Value, limits};

/// How many characters of a value a message shows.
const BRIEF_LENGTH: usize = 100;

pub fn whole(value: &Value) -> String {
    let mut out = String::new();
    plain::write(&mut out, value, usize::MAX);
    out
}

/// The values as `print` shows them: a string is its own text, without quotes.
pub fn joined(values: &[Value], separator: &str) -> String {
    let mut out = String::new();
    for (index, value) in values.iter().enumerate() {
        out.push_str(if index == 0 { "" } else { separator });
        match value {
            Value::String(text) => out.push_str(text),
            _ => plain::write(&mut out, value, usize::MAX),
        }
        limits::check_string_length(out.len());
    }
    out
}

/// The start of the text, at a cost that does not grow with the number of items or terms.
pub fn brief(value: &Value) -> String {
    let mut out = String::new();
    // A message must get out even when a stop is pending.
    let stopped = catch::<_, Stop>(|| plain::write(&mut out, value, 4 * BRIEF_LENGTH)).is_err();
    match out.char_indices().nth(BRIEF_LENGTH) {
        Some((end, _)) => format!("{}…", &out[..end]),
        None if stopped => format!("{out}…"),
        None => out,
    }
}

/// For a message: "the list [1, 2]".
pub fn describe(value: &Value) -> String {
    match value.kind().split_once(' ') {
        Some((_, noun)) if !matches!(value, Value::Function(_)) => {
            format!("the {noun} {}", brief(value))
        }
        _ => value.kind(),
    }
}

/// "1 item", "2 items".
pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
