//! Help texts: for one function, as an index, and as the reference.

use super::by_topic;
use crate::value::{Builtin, Function, Value, text};

/// The declaration that every example may rely on.
pub const EXAMPLE_RING: &str = "ring D = QQ[x, y]<dx, dy>";
const INDEX_WIDTH: usize = 100;

#[derive(Default)]
pub struct Help {
    pub signature: String,
    pub description: Vec<String>,
    pub example: Vec<String>,
    pub literature: Vec<String>,
    is_provided: bool,
}

impl Help {
    pub fn of(function: &Function) -> Help {
        let (signature, text, is_provided) = match function {
            Function::Builtin(builtin) => (builtin.signature.text, text_of(builtin), true),
            Function::Closure(closure) => {
                let signature = closure.source.slice(closure.definition.signature);
                let text = closure.definition.help.as_deref().unwrap_or_default();
                (signature, text.to_owned(), closure.in_library)
            }
        };

        let mut help = Help {
            signature: signature.to_owned(),
            is_provided,
            ..Help::default()
        };

        for line in text.lines().filter(|line| !line.is_empty()) {
            match line.strip_prefix("    ") {
                Some(code) => help.example.push(code.to_owned()),
                None if line.starts_with("Literature:") => help.literature.push(line.to_owned()),
                None => help.description.push(line.to_owned()),
            }
        }
        help
    }

    fn needs_ring(&self) -> bool {
        let is_gap = |c: char| !c.is_alphanumeric() && c != '_';
        let mut words = self.example.iter().flat_map(|line| line.split(is_gap));
        let uses_ring = words.any(|word| ["D", "x", "y", "dx", "dy"].contains(&word));
        self.is_provided && uses_ring && !self.example[0].starts_with("ring ")
    }

    pub fn text(&self) -> String {
        let mut example = Vec::new();
        if self.needs_ring() {
            example.push(format!("    {EXAMPLE_RING}"));
        }
        example.extend(self.example.iter().map(|line| format!("    {line}")));

        let mut parts = vec![
            self.signature.clone(),
            self.description.join("\n"),
            example.join("\n"),
            self.literature.join("\n"),
        ];
        parts.retain(|part| !part.is_empty());
        parts.join("\n\n")
    }

    fn markdown(&self) -> String {
        let signature = &self.signature;
        let description = escaped(&self.description);
        let example = self.example.join("\n");

        let mut entry = format!("`{signature}`\n\n{description}\n\n```\n{example}\n```\n");
        if !self.literature.is_empty() {
            entry += &format!("\n{}\n", escaped(&self.literature));
        }
        entry
    }
}

/// The help after the signature. The literature comes last, and is one line however it is wrapped.
fn text_of(builtin: &Builtin) -> String {
    let mut text = String::new();
    let mut separator = '\n';
    for line in builtin.help {
        let line = line.strip_prefix(' ').unwrap_or(line);
        text.push(separator);
        text.push_str(line);
        if line.starts_with("Literature:") {
            separator = ' ';
        }
    }
    text
}

/// Markdown for the lines, in which only backticks are markup.
fn escaped(lines: &[String]) -> String {
    let mut pieces: Vec<String> = lines.join("\n").split('`').map(str::to_owned).collect();
    for prose in pieces.iter_mut().step_by(2) {
        *prose = prose.replace('*', "\\*").replace('<', "\\<");
    }
    pieces.join("`")
}

/// The help of a function; of any other value, what it is.
pub fn of_value(name: &str, value: &Value) -> String {
    match value {
        Value::Function(function) => Help::of(function).text(),
        _ => format!("{name} is {}", text::describe(value)),
    }
}

/// The definition, if the function is written in dmod.
pub fn source(function: &Function) -> Option<String> {
    let Function::Closure(closure) = function else {
        return None;
    };
    let help = closure.definition.help.as_deref().unwrap_or_default();
    let comment: String = help.lines().map(|line| format!("## {line}\n")).collect();
    Some(comment + closure.source.slice(closure.definition.span))
}

pub fn index() -> String {
    let mut lines = Vec::new();
    for (title, functions) in by_topic() {
        lines.extend([title.to_owned(), " ".to_owned()]);
        for name in functions.iter().filter_map(Function::name) {
            match lines.last_mut() {
                Some(line) if line.len() + name.len() < INDEX_WIDTH => line.extend([" ", name]),
                _ => lines.push(format!("  {name}")),
            }
        }
    }
    lines.join("\n")
}

/// The whole reference as one page of Markdown.
pub fn reference() -> String {
    let mut page = format!("# Reference\n\n{}", overview(|_| String::new()));
    for (title, functions) in by_topic() {
        page += &format!("\n## {title}\n{}", entries(&functions));
    }
    page
}

/// The conventions, and a link to each function on the page of its topic.
pub(super) fn overview(page_of: fn(&str) -> String) -> String {
    let mut table = format!(
        "`dmod doc NAME` shows the same help. In a signature, `b?` may be left out, \
         `rest...` stands for any number\n\
         of arguments, and `name:` is an option. The examples run after `{EXAMPLE_RING}`.\n\n\
         | topic | functions |\n| --- | --- |\n"
    );
    for (title, functions) in by_topic() {
        let link = |name| format!("[{name}]({}#{name})", page_of(title));
        let names = functions.iter().filter_map(Function::name);
        let links: Vec<_> = names.map(link).collect();
        table += &format!("| {title} | {} |\n", links.join(", "));
    }
    table
}

pub(super) fn entries(functions: &[Function]) -> String {
    let entry = |function: &Function| {
        let name = function.name().unwrap_or_default();
        format!("\n### {name}\n\n{}", Help::of(function).markdown())
    };
    functions.iter().map(entry).collect()
}
