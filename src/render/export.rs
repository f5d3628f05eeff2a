//! Values as programs for Macaulay2 and Singular. Each declares one ring, and binds the value to
//! `result`. Both systems keep relations and images in columns, where dmod has rows.

use dmod_kernel::control::checkpoint;
use dmod_kernel::homological::Map;
use dmod_kernel::weyl::{Operator, Submodule};

use super::latex_text::GREEK;
use crate::value::text::{formula, plain};
use crate::value::{self, Error, Name, Result, Ring, Value, limits};

#[derive(Clone, Copy, PartialEq)]
pub enum System {
    Macaulay2,
    Singular,
}

use System::{Macaulay2, Singular};

/// No variable gets this name: it is neither short nor marked.
const RING: &str = "dmodRing";

pub fn export(value: &Value, system: System) -> Result<String> {
    let mut ring = Ring::rationals();
    let mut part_count = 0;
    visit(value, &mut |part| {
        part_count += 1;
        limits::check_list_length(part_count);
        if let Some(own) = part.ring() {
            ring = ring.meet(own)?;
        }
        Ok(())
    })?;
    if ring.algebra().is_rational() {
        ring = without_derivations(value, &ring, system)?;
    }

    let exporter = Exporter {
        system,
        foreign: renamed(&ring, system)?,
        ring,
    };
    let declaration = exporter.declaration();
    let text = exporter.value(value)?;
    Ok(match system {
        Macaulay2 => format!("{declaration}result = {text};"),
        Singular => format!("{declaration}def result = {text};"),
    })
}

fn visit(value: &Value, work: &mut impl FnMut(&Value) -> Result<()>) -> Result<()> {
    checkpoint();
    match value {
        Value::List(items) => items.iter().try_for_each(|item| visit(item, work)),
        Value::Record(record) => {
            let mut fields = record.fields().iter();
            fields.try_for_each(|(_, item)| visit(item, work))
        }
        Value::Matrix(matrix) if matrix.column_count * matrix.rows.len() > 0 => {
            let mut entries = matrix.rows.iter().flatten();
            entries.try_for_each(|entry| visit(entry, work))
        }
        _ => work(value),
    }
}

/// Neither system has the rational Weyl algebra, but both have its rational functions.
fn without_derivations(value: &Value, ring: &Ring, system: System) -> Result<Ring> {
    visit(value, &mut |part| match part {
        Value::Element(element) if !element.has_derivations() => Ok(()),
        _ if part.ring().is_none() => Ok(()),
        _ => Err(
            Error::new(format!("{} has no rational Weyl algebra", system.name()))
                .with_label(format!("this needs {}", value::text::ring(ring)))
                .with_help("multiply by the denominators, or export weyl_closure(I)"),
        ),
    })?;
    Ring::new(ring.variables().to_vec(), Vec::new())
}

/// Short names and most Greek ones are free in both systems.
fn is_free(name: &str) -> bool {
    let stem = name.trim_end_matches(|c: char| c.is_ascii_digit());
    let is_short = match stem.as_bytes() {
        [letter] | [b'd' | b'D', letter] => letter.is_ascii_alphabetic(),
        _ => false,
    };
    let is_stem = |(letter, word): &(char, &str)| *word == stem && letter.is_lowercase();
    let is_greek = GREEK.iter().any(is_stem);
    (is_short || is_greek) && stem != "o" && !["dd", "do", "chi", "pi", "zeta"].contains(&name)
}

/// A name that is not free gets a mark that none of the system's words has.
fn renamed(ring: &Ring, system: System) -> Result<Ring> {
    let mark = if system == Macaulay2 { "'" } else { "_" };
    let spell = |character: char| match GREEK.iter().find(|(letter, _)| *letter == character) {
        Some((_, word)) => (*word).to_owned(),
        None if character == '_' => mark.to_owned(),
        None if character.is_ascii_alphanumeric() => character.to_string(),
        None => format!("u{:x}", u32::from(character)),
    };

    let free = ring.names().filter(|name| is_free(name));
    let mut pairs: Vec<(Name, Name)> = free.map(|name| (name.clone(), name.clone())).collect();
    for name in ring.names().filter(|name| !is_free(name)) {
        let mut new: String = name.chars().map(spell).collect();
        if new.starts_with(mark) {
            new.insert(0, 'v');
        }
        while !(is_free(&new) || new.contains(mark))
            || pairs.iter().any(|(_, taken)| **taken == new)
        {
            new += mark;
        }
        pairs.push((name.clone(), new.into()));
    }

    let new = |name: &Name| match pairs.iter().find(|(old, _)| old == name) {
        Some((_, new)) => new.clone(),
        None => name.clone(),
    };
    let variables = ring.variables().iter().map(|(x, role)| (new(x), *role));
    let derivations = ring.derivations().iter().map(|(d, x)| (new(d), new(x)));
    Ring::new(variables.collect(), derivations.collect())
}

impl System {
    fn name(self) -> &'static str {
        match self {
            Macaulay2 => "Macaulay2",
            Singular => "Singular",
        }
    }
}

struct Exporter {
    system: System,
    ring: Ring,
    /// The same ring under the names of the export.
    foreign: Ring,
}

impl Exporter {
    fn declaration(&self) -> String {
        let (comment, ring) = match self.system {
            Macaulay2 => ("--", self.macaulay2_ring()),
            Singular => ("//", self.singular_ring()),
        };

        let mut notes = String::new();
        for (old, new) in self.ring.names().zip(self.foreign.names()) {
            if old != new {
                notes += &format!("{comment} {new} stands for {old}\n");
            }
        }
        notes + &ring
    }

    fn macaulay2_ring(&self) -> String {
        let field = match self.foreign.field_names() {
            [] => "QQ".to_owned(),
            names => format!("frac(QQ[{}])", names.join(", ")),
        };
        let generators = self.foreign.generator_names().join(", ");
        let pair = |(d, x): &(Name, Name)| format!("{x} => {d}");
        let pairs: Vec<_> = self.foreign.derivations().iter().map(pair).collect();
        let pairs = pairs.join(", ");

        match (generators.is_empty(), pairs.is_empty()) {
            (true, _) => format!("{RING} = {field};\n"),
            (_, true) => format!("{RING} = {field}[{generators}];\n"),
            _ => format!("{RING} = {field}[{generators}, WeylAlgebra => {{{pairs}}}];\n"),
        }
    }

    fn singular_ring(&self) -> String {
        let parameters = self.foreign.field_names().iter();
        let field: String = parameters.map(|name| format!(", {name}")).collect();
        let names = self.foreign.generator_names();
        // Singular's rings need a variable.
        let generators = if names.is_empty() {
            "dmodUnused".to_owned()
        } else {
            names.join(", ")
        };

        let base = format!("= (0{field}), ({generators}), dp;\n");
        if self.foreign.is_commutative() {
            return format!("ring {RING} {base}");
        }

        let pairs = self.foreign.algebra().weyl_pairs().into_iter();
        let rule = |(x, d): (usize, usize)| format!(" dmodRules[{}, {}] = 1;", x + 1, d + 1);
        let rules: String = pairs.map(rule).collect();
        let count = names.len();
        format!(
            "ring dmodBase {base}matrix dmodRules[{count}][{count}];{rules}\n\
             def {RING} = nc_algebra(1, dmodRules); setring {RING};\n"
        )
    }

    fn refuse(&self, what: &str) -> Error {
        Error::new(format!("{} has no form for {what}", self.system.name()))
            .with_help("to_json takes every value")
    }

    fn value(&self, value: &Value) -> Result<String> {
        let is_singular = self.system == Singular;
        Ok(match value {
            Value::None if !is_singular => "null".to_owned(),
            Value::Infinity if !is_singular => "infinity".to_owned(),
            Value::Boolean(truth) if is_singular => u8::from(*truth).to_string(),
            Value::Boolean(truth) => truth.to_string(),
            Value::Number(number) if is_singular && !number.is_integer() => {
                format!("number({number})")
            }
            Value::Number(number) => number.to_string(),
            Value::String(text) => self.string(text)?,
            Value::List(items) => self.list(items.iter().map(|item| self.value(item)))?,
            Value::Record(record) => {
                let fields = record.fields().iter().map(|(name, item)| {
                    let (name, item) = (self.string(name)?, self.value(item)?);
                    Ok(if is_singular {
                        format!("list({name}, {item})")
                    } else {
                        format!("{name} => {item}")
                    })
                });
                let constructor = if is_singular { "" } else { "hashTable " };
                format!("{constructor}{}", self.list(fields)?)
            }
            Value::Ring(ring) if ring.same_as(&self.ring) => RING.to_owned(),
            Value::Ring(_) => return Err(self.refuse("values of several rings in one export")),
            Value::Element(element) => {
                let text = self.operator(&element.in_ring(&self.ring)?);
                if is_singular {
                    format!("poly({text})")
                } else {
                    format!("promote({text}, {RING})")
                }
            }
            Value::Ideal(ideal) => self.ideal(&ideal.in_ring(&self.ring)?.rows.generators),
            Value::Module(module) => self.module(&module.in_ring(&self.ring)?.rows),
            Value::Matrix(matrix)
                if is_singular && matrix.rows.len() * matrix.column_count == 0 =>
            {
                return Err(self.refuse("a matrix without entries"));
            }
            Value::Matrix(matrix) => {
                let rows = matrix.in_ring(&self.ring)?.generators;
                self.matrix(rows.len(), matrix.column_count, |i, j| rows[i].entry(j))
            }
            Value::Map(morphism) => self.map(&morphism.in_ring(&self.ring)?),
            Value::Complex(complex) => {
                let complex = complex.in_ring(&self.ring)?;
                let degrees = 1..complex.terms.len().max(2);
                self.list(degrees.map(|degree| Ok(self.map(&complex.differential(degree)))))?
            }
            _ => return Err(self.refuse(&value.kind())),
        })
    }

    fn list(&self, items: impl Iterator<Item = Result<String>>) -> Result<String> {
        let mut out = String::new();
        for item in items {
            checkpoint();
            out.extend([if out.is_empty() { "" } else { ", " }, &item?]);
            limits::check_string_length(out.len());
        }
        Ok(if self.system == Singular {
            format!("list({out})")
        } else {
            format!("{{{out}}}")
        })
    }

    fn string(&self, text: &str) -> Result<String> {
        if text.contains(|c: char| c.is_ascii_control() && !matches!(c, '\n' | '\t')) {
            return Err(self.refuse("a string with control characters"));
        }
        let escaped = text.replace('\\', "\\\\").replace('"', "\\\"");
        Ok(match self.system {
            Macaulay2 => format!("\"{}\"", escaped.replace('\n', "\\n")),
            // Singular reads a line at a time, and a backslash before its end joins two lines.
            Singular => format!("\"{}\"", escaped.replace('\n', "\" + newline + \"")),
        })
    }

    fn operator(&self, operator: &Operator) -> String {
        plain::terms(formula::expanded(&self.foreign, operator))
    }

    fn ideal(&self, generators: &[Operator]) -> String {
        let texts: Vec<_> = generators.iter().map(|p| self.operator(p)).collect();
        let texts = if texts.is_empty() {
            "0".to_owned()
        } else {
            texts.join(", ")
        };
        if self.system == Singular {
            format!("ideal({texts})")
        } else {
            format!("ideal matrix({RING}, {{{{{texts}}}}})")
        }
    }

    /// In Singular it has at least one row and one column.
    fn matrix(
        &self,
        height: usize,
        width: usize,
        entry: impl Fn(usize, usize) -> Operator,
    ) -> String {
        limits::check_list_length(height.saturating_mul(width));
        let row = |i| {
            let entries: Vec<_> = (0..width).map(|j| self.operator(&entry(i, j))).collect();
            entries.join(", ")
        };
        let rows: Vec<String> = (0..height).map(row).collect();
        match (self.system, height * width) {
            (Macaulay2, 0) => format!("map({RING}^{height}, {RING}^{width}, 0)"),
            (Macaulay2, _) => format!("matrix({RING}, {{{{{}}}}})", rows.join("}, {")),
            (Singular, 0) => format!("matrix(ideal(0), {}, {})", height.max(1), width.max(1)),
            (Singular, _) => format!("matrix(ideal({}), {height}, {width})", rows.join(", ")),
        }
    }

    fn columns(&self, length: usize, rows: &[Operator]) -> String {
        self.matrix(length, rows.len(), |i, j| rows[j].entry(i))
    }

    fn module(&self, module: &Submodule) -> String {
        match self.system {
            Macaulay2 if module.generators.is_empty() => format!("{RING}^{}", module.rank),
            Macaulay2 => format!("cokernel {}", self.columns(module.rank, &module.generators)),
            Singular if module.rank == 0 => "freemodule(1)".to_owned(),
            Singular => format!("module({})", self.columns(module.rank, &module.generators)),
        }
    }

    fn map(&self, map: &Map) -> String {
        let (source, target) = (self.module(&map.source), self.module(&map.target));
        let matrix = self.columns(map.target.rank, &map.rows);
        match self.system {
            Macaulay2 => format!("map({target}, {source}, {matrix})"),
            Singular => format!("list({target}, {source}, {matrix})"),
        }
    }
}
