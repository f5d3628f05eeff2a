//! The notation of the language itself. Each writer may stop once `out` is longer than `limit`
//! bytes.

use dmod_kernel::arith::Rational;
use dmod_kernel::control::checkpoint;

use super::diagram;
use super::formula::{self, Base, Power, Term};
use crate::value::{Name, Presentation, Ring, Value, limits};

pub fn write(out: &mut String, value: &Value, limit: usize) {
    match value {
        Value::None | Value::Infinity => out.push_str(value.type_name()),
        Value::Boolean(truth) => out.push_str(if *truth { "true" } else { "false" }),
        Value::Number(value) => number(out, value, limit),
        Value::String(text) => string(out, text),
        Value::List(items) => values(out, ["[", "]"], items, limit),
        Value::Record(record) => {
            let field = |out: &mut String, (name, value): &(Name, Value)| {
                out.extend([name, ": "]);
                write(out, value, limit);
            };
            // A text that may be cut short is not worth a computation.
            match record.known_fields() {
                (known, Some(deferred)) if limit < usize::MAX => sequence(
                    out,
                    ["{", &format!(", {deferred}: …}}")],
                    known,
                    limit,
                    field,
                ),
                _ => sequence(out, ["{", "}"], record.fields(), limit, field),
            }
        }
        Value::Function(function) => match function.name() {
            Some(name) => out.extend(["<function ", name, ">"]),
            None => out.push_str("<function>"),
        },
        Value::Ring(value) => out.push_str(&ring(value)),
        Value::Element(element) => sum(out, formula::element(element), limit),
        Value::Ball(enclosure) => {
            out.push_str(&enclosure.ball.to_string());
            if !enclosure.is_proven {
                out.push_str(" (unproven)");
            }
        }
        Value::Picture(picture) if out.is_empty() && limit == usize::MAX => {
            out.push_str(&super::braille::text(picture))
        }
        Value::Picture(picture) => out.extend(["<picture: ", &picture.title, ">"]),
        Value::Expression(form) => super::closed_form::write(out, form, limit),
        Value::Holonomic(function) => super::closed_form::write_holonomic(out, function, limit),
        Value::Ideal(generators) => ideal(out, generators, limit),
        Value::Module(relations) => module(out, relations, limit),
        Value::Matrix(matrix) if matrix.rows.is_empty() => {
            out.push_str(&format!("matrix([], columns: {})", matrix.column_count));
        }
        Value::Matrix(matrix) => values(out, ["matrix(", ")"], &[matrix.to_lists()], limit),
        Value::Map(map) => {
            let parts = [
                map.source().into_module(),
                map.target().into_module(),
                map.matrix().to_lists(),
            ];
            values(out, ["morphism(", ")"], &parts, limit);
        }
        Value::Complex(complex) if out.is_empty() && limit == usize::MAX => {
            out.push_str(&diagram::table(complex))
        }
        Value::Complex(complex) => out.push_str(&diagram::line(complex)),
    }
}

fn values(out: &mut String, brackets: [&str; 2], items: &[Value], limit: usize) {
    let write_item = |out: &mut String, item| write(out, item, limit);
    sequence(out, brackets, items, limit, write_item);
}

fn sequence<T>(
    out: &mut String,
    [open, close]: [&str; 2],
    items: impl IntoIterator<Item = T>,
    limit: usize,
    mut write_item: impl FnMut(&mut String, T),
) {
    out.push_str(open);
    for (index, item) in items.into_iter().enumerate() {
        if !has_room(out, limit) {
            break;
        }
        out.push_str(if index == 0 { "" } else { ", " });
        write_item(out, item);
    }
    out.push_str(close);
}

fn has_room(out: &str, limit: usize) -> bool {
    checkpoint();
    limits::check_string_length(out.len());
    out.len() <= limit
}

fn number(out: &mut String, value: &Rational, limit: usize) {
    // Even the first digits of a huge number take as long as all of them.
    if value.bits() / 100 > limit as u64 {
        let digits = value.bits() * 30103 / 100_000;
        out.push_str(&format!("<about {digits} digits>"));
    } else {
        out.push_str(&value.to_string());
    }
}

fn string(out: &mut String, text: &str) {
    out.push('"');
    for character in text.chars() {
        match character {
            '"' | '\\' | '{' => out.extend(['\\', character]),
            '\n' => out.push_str("\\n"),
            '\r' => out.push_str("\\r"),
            '\t' => out.push_str("\\t"),
            _ => out.push(character),
        }
    }
    out.push('"');
}

pub fn ring(ring: &Ring) -> String {
    let generators = ring.generator_names();
    let (polynomial, derivations) =
        generators.split_at(generators.len() - ring.derivations().len());

    // Where rings have met, `d1` may no longer single out its coordinate.
    let spell_out = |(_, x): &(Name, Name)| format!("d{x}").into();
    let spelled_out: Vec<Name> = ring.derivations().iter().map(spell_out).collect();
    let derivations = match Ring::declare(ring.field_names(), polynomial, derivations) {
        Ok(same) if same.derivations() == ring.derivations() => derivations,
        _ => &spelled_out,
    };

    let group = |open: &str, names: &[Name], close: &str| match names {
        [] => String::new(),
        _ => format!("{open}{}{close}", names.join(", ")),
    };
    let field = group("(", ring.field_names(), ")");
    let polynomial = group("[", polynomial, "]");
    let derivations = group("<", derivations, ">");
    format!("QQ{field}{polynomial}{derivations}")
}

fn ideal(out: &mut String, ideal: &Presentation, limit: usize) {
    if ideal.rows.generators.is_empty() {
        return out.push_str("ideal(0)");
    }
    let generators = &ideal.rows.generators;
    sequence(out, ["ideal(", ")"], generators, limit, |out, row| {
        sum(out, formula::expanded(&ideal.ring, row), limit)
    });
}

fn module(out: &mut String, module: &Presentation, limit: usize) {
    let (rank, rows) = (module.rows.rank, &module.rows.generators);
    out.push_str(&ring(&module.ring));
    if rank == 1 && !rows.is_empty() {
        out.push_str(" / ");
        return ideal(out, module, limit);
    }
    out.push_str(&format!("^{rank}"));
    if !rows.is_empty() {
        sequence(out, [" / [", "]"], rows, limit, |out, row| {
            sequence(out, ["[", "]"], 0..rank, limit, |out, k| {
                sum(out, formula::expanded(&module.ring, &row.entry(k)), limit)
            });
        });
    }
}

fn sum(
    out: &mut String,
    terms: impl IntoIterator<Item = impl std::borrow::Borrow<Term>>,
    limit: usize,
) {
    let start = out.len();
    for next in terms {
        if !has_room(out, limit) {
            return;
        }
        let next = next.borrow();
        let signs = if out.len() == start {
            ["", "-"]
        } else {
            [" + ", " - "]
        };
        out.push_str(signs[usize::from(next.number.is_negative())]);
        unsigned_term(out, next, limit);
    }
    if out.len() == start {
        out.push('0');
    }
}

/// A whole sum.
pub fn terms(terms: impl IntoIterator<Item = Term>) -> String {
    let mut out = String::new();
    sum(&mut out, terms, usize::MAX);
    out
}

fn unsigned_term(out: &mut String, term: &Term, limit: usize) {
    let size = term.number.abs();
    if term.below.is_empty() {
        return product(out, &size, term.above.iter().chain(&term.after), limit);
    }

    product(out, &size.numerator().into(), &term.above, limit);
    let [open, close] = if term.below.len() > 1 || !size.is_integer() {
        ["/(", ")"]
    } else {
        ["/", ""]
    };
    out.push_str(open);
    product(out, &size.denominator().into(), &term.below, limit);
    out.push_str(close);
    if !term.after.is_empty() {
        out.push('*');
        product(out, &Rational::ONE, &term.after, limit);
    }
}

fn product<'a>(
    out: &mut String,
    coefficient: &Rational,
    powers: impl IntoIterator<Item = &'a Power>,
    limit: usize,
) {
    let start = out.len();
    let mut powers = powers.into_iter().peekable();
    if !coefficient.is_one() || powers.peek().is_none() {
        number(out, coefficient, limit);
    }
    for Power { base, exponent } in powers {
        out.push_str(if out.len() == start { "" } else { "*" });
        match base {
            Base::Variable(name) => out.push_str(name),
            Base::Sum(terms) => {
                out.push('(');
                sum(out, terms, limit);
                out.push(')');
            }
        }
        if *exponent != 1 {
            out.push_str(&format!("^{exponent}"));
        }
    }
}
