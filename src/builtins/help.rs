//! Help texts: for one function, as an index, and as the reference.

use super::by_topic;
use crate::value::{Function, Value, text};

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
        let (signature, lines, is_provided): (_, Vec<&str>, _) = match function {
            Function::Builtin(builtin) => (
                builtin.signature.text,
                builtin
                    .help
                    .iter()
                    .map(|line| line.strip_prefix(' ').unwrap_or(line))
                    .collect(),
                true,
            ),
            Function::Closure(closure) => {
                let lines = closure
                    .definition
                    .help
                    .as_deref()
                    .unwrap_or_default()
                    .lines()
                    .collect();
                (
                    closure.source.slice(closure.definition.signature),
                    lines,
                    closure.in_library,
                )
            }
        };
        let mut help = Help {
            signature: signature.to_owned(),
            is_provided,
            ..Help::default()
        };
        for line in lines.into_iter().filter(|line| !line.is_empty()) {
            match line.strip_prefix("    ") {
                Some(code) => help.example.push(code.to_owned()),
                None if line.starts_with("Literature:") => help.literature.push(line.to_owned()),
                None => help.description.push(line.to_owned()),
            }
        }
        help
    }

    fn needs_ring(&self) -> bool {
        let words = self
            .example
            .iter()
            .flat_map(|line| line.split(|c: char| !c.is_alphanumeric() && c != '_'));
        let uses_ring = words
            .into_iter()
            .any(|word| ["D", "x", "y", "dx", "dy"].contains(&word));
        self.is_provided && uses_ring && !self.example[0].starts_with("ring ")
    }

    pub fn text(&self) -> String {
        let example = self
            .needs_ring()
            .then_some(EXAMPLE_RING)
            .into_iter()
            .chain(self.example.iter().map(String::as_str));
        let example: Vec<String> = example.map(|line| format!("    {line}")).collect();
        let parts = [
            self.signature.clone(),
            self.description.join("\n"),
            example.join("\n"),
            self.literature.join("\n"),
        ];
        parts
            .into_iter()
            .filter(|part| !part.is_empty())
            .collect::<Vec<_>>()
            .join("\n\n")
    }

    fn markdown(&self) -> String {
        let escaped = |lines: &[String]| {
            let text = lines.join("\n");
            let pieces = text
                .split('`')
                .enumerate()
                .map(|(index, piece)| match index % 2 {
                    0 => piece.replace('*', "\\*").replace('<', "\\<"),
                    _ => piece.to_owned(),
                });
            pieces.collect::<Vec<_>>().join("`")
        };
        let literature = if self.literature.is_empty() {
            String::new()
        } else {
            format!("\n{}\n", escaped(&self.literature))
        };
        format!(
            "`{}`\n\n{}\n\n```\n{}\n```\n{literature}",
            self.signature,
            escaped(&self.description),
            self.example.join("\n")
        )
    }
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
    let help = closure
        .definition
        .help
        .iter()
        .flat_map(|help| help.lines())
        .map(|line| format!("## {line}\n"));
    Some(help.collect::<String>() + closure.source.slice(closure.definition.span))
}

pub fn index() -> String {
    let mut lines = Vec::new();
    for (title, functions) in by_topic() {
        lines.extend([title.to_owned(), " ".to_owned()]);
        for name in functions.iter().filter_map(Function::name) {
            match lines
                .last_mut()
                .filter(|line| line.len() + name.len() < INDEX_WIDTH)
            {
                Some(line) => line.extend([" ", name]),
                None => lines.push(format!("  {name}")),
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
        "`dmod doc NAME` shows the same help. In a signature, `b?` may be left out, `rest...` stands for any \
         number\nof arguments, and `name:` is an option. The examples run after `{EXAMPLE_RING}`.\n\n\
         | topic | functions |\n| --- | --- |\n"
    );
    for (title, functions) in by_topic() {
        let link = |name| format!("[{name}]({}#{name})", page_of(title));
        let links: Vec<_> = functions
            .iter()
            .filter_map(Function::name)
            .map(link)
            .collect();
        table += &format!("| {title} | {} |\n", links.join(", "));
    }
    table
}

pub(super) fn entries(functions: &[Function]) -> String {
    let entry = |function: &Function| {
        format!(
            "\n### {}\n\n{}",
            function.name().unwrap_or_default(),
            Help::of(function).markdown()
        )
    };
    functions.iter().map(entry).collect()
}
