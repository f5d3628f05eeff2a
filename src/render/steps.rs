//! The steps of an algorithm as text. The kernel numbers its variables, and here they get their
//! names back.

use dmod_kernel::explain::Object;
use dmod_kernel::weyl::{Action, Algebra, Operator, Submodule};

use crate::value::text::{count, formula, plain};
use crate::value::{Element, Name, Ring, Role};

/// A longer element, or a longer list of them, is summarised.
const LONGEST_ELEMENT: usize = 110;
const MOST_ROWS: usize = 6;
const LONGEST_IN_LINE: usize = 70;

/// The lines of a sentence. `rings` are those that the running function has used, the latest last.
pub fn lines(sentence: &str, objects: &[Object], rings: &[Ring]) -> Vec<String> {
    let mut below = Vec::new();
    let mut parts = sentence.split("{}");
    let mut line = parts.next().unwrap_or_default().to_owned();
    for (object, part) in objects.iter().zip(parts) {
        line += &match object {
            Object::Text(text) => text.clone(),
            Object::Generators(rows) => span(rows, &named(&rows.algebra, rings, false), &mut below),
            Object::Symbols(rows) => span(rows, &named(&rows.algebra, rings, true), &mut below),
            Object::Elements(rows) if rows.generators.is_empty() => "none".to_owned(),
            Object::Elements(rows) => {
                texts(rows, &named(&rows.algebra, rings, false), 2 * MOST_ROWS).join(", ")
            }
            Object::BFunction(algebra, b) => {
                let ring = named(algebra, rings, false).renamed_line();
                let element = Element::new(&ring, b.clone()).factored();
                let text = plain::terms(formula::element(&element));
                shortened(text, 4 * LONGEST_ELEMENT, b.terms().len())
            }
        };
        line += part;
    }

    let mut lines = vec![line];
    lines.extend(below.into_iter().map(|text| format!("    {text}")));
    lines
}

/// In the line if it is short, and otherwise below it.
fn span(rows: &Submodule, names: &Names, below: &mut Vec<String>) -> String {
    let texts = texts(rows, names, MOST_ROWS);
    let number = rows.generators.len();
    let whole = match (rows.rank, number) {
        (0, _) => "0".to_owned(),
        (1, 0) => "ideal(0)".to_owned(),
        (1, _) => format!("ideal({})", texts.join(", ")),
        (rank, _) => format!("[{}] on {}", texts.join(", "), count(rank, "generator")),
    };
    if number <= MOST_ROWS && whole.len() <= LONGEST_IN_LINE {
        return whole;
    }
    below.extend(texts);
    match rows.rank {
        1 => format!("an ideal with {}", count(number, "generator")),
        rank => format!("{} on {}", count(number, "row"), count(rank, "generator")),
    }
}

fn texts(rows: &Submodule, names: &Names, most: usize) -> Vec<String> {
    let ring = names.ring();
    let element =
        |element: &Operator| plain::terms(formula::expanded(&ring, element).take(LONGEST_ELEMENT));
    let row = |row: &Operator| {
        let shown = 0..rows.rank.min(LONGEST_ELEMENT);
        let entries: Vec<String> = shown.map(|k| element(&row.entry(k))).collect();
        let text = if rows.rank == 1 {
            entries.concat()
        } else {
            format!("[{}]", entries.join(", "))
        };
        shortened(text, LONGEST_ELEMENT, row.terms().len())
    };

    let mut texts: Vec<String> = rows.generators.iter().take(most).map(row).collect();
    if rows.generators.len() > most {
        texts.push(format!("and {} more", rows.generators.len() - most));
    }
    texts
}

fn shortened(text: String, length: usize, term_count: usize) -> String {
    let Some((end, _)) = text.char_indices().nth(length) else {
        return text;
    };
    let end = text[..end].rfind(' ').unwrap_or(end);
    format!("{} … ({})", &text[..end], count(term_count, "term"))
}

/// For the field variables and the variables of an algebra.
struct Names {
    field: Vec<Name>,
    generators: Vec<Name>,
}

impl Names {
    /// Only for printing, so it needs no derivations.
    fn ring(&self) -> Ring {
        let mut variables: Vec<(Name, Role)> = Vec::new();
        let field = self.field.iter().map(|name| (name, Role::Field));
        let generators = self.generators.iter().map(|name| (name, Role::Polynomial));
        for (name, role) in field.chain(generators) {
            let mut name = name.clone();
            while variables.iter().any(|(taken, _)| *taken == name) {
                name = format!("{name}'").into();
            }
            variables.push((name, role));
        }
        Ring::assemble(variables, Vec::new())
    }

    fn renamed_line(mut self) -> Ring {
        self.generators = vec!["s".into()];
        self.ring()
    }
}

/// The kernel puts its own variables after those that it is given, so the longest ring that fits is
/// the one.
fn named(algebra: &Algebra, rings: &[Ring], as_symbols: bool) -> Names {
    let candidates = candidates(algebra, rings);
    let begins_like = |ring: &&Ring| {
        let own = ring.algebra();
        let is_inside = |variable: usize| variable < own.variable_count;
        let inside = algebra.derivations.iter().filter(|derivation| {
            is_inside(derivation.variable)
                || matches!(derivation.action, Action::Differentiate(x) if is_inside(x))
        });
        own.variable_count <= algebra.variable_count && inside.eq(&own.derivations)
    };

    let fitting = candidates.iter().filter(begins_like);
    let ring = fitting.max_by_key(|ring| ring.generator_names().len());
    let numbered = |k| format!("c{k}").into();
    let field = match ring.or(candidates.last()) {
        Some(ring) => ring.field_names().to_vec(),
        None => (1..=algebra.field_variable_count).map(numbered).collect(),
    };

    let mut generators = ring.map_or(Vec::new(), |ring| ring.generator_names().to_vec());
    let is_known = !generators.is_empty();
    let stems = if is_known { ["s", "t"] } else { ["w", "z"] };
    add_names(algebra, &field, &mut generators, stems);
    if as_symbols {
        name_derivations(algebra, &field, &mut generators, "xi_", 0);
    }
    Names { field, generators }
}

/// These rings and their relatives, as far as they have the field variables of the algebra.
fn candidates(algebra: &Algebra, rings: &[Ring]) -> Vec<Ring> {
    let mut candidates = Vec::new();
    for ring in rings {
        let space = ring.polynomial_ring(ring.coordinates()).ok();
        candidates.extend(space.filter(|space| space.algebra() == algebra));
    }
    for ring in rings {
        candidates.extend(ring.weyl_algebra());
        candidates.push(ring.clone());
    }
    candidates.retain(|ring| ring.field_names().len() == algebra.field_variable_count);
    candidates
}

/// Names the variables past the given ones, from a stem for the central ones and a stem for the
/// coordinates.
fn add_names(
    algebra: &Algebra,
    field: &[Name],
    names: &mut Vec<Name>,
    [central, coordinate]: [&str; 2],
) {
    let given = names.len();
    let mut coordinates: Vec<usize> = algebra.weyl_pairs().iter().map(|&(x, _)| x).collect();
    coordinates.retain(|&x| x >= given);
    let derivations = algebra.derivation_variables();
    let is_other = |v: &usize| !coordinates.contains(v) && !derivations.contains(v);
    let others: Vec<usize> = (given..algebra.variable_count).filter(is_other).collect();
    let mut shifts = Vec::new();
    for derivation in &algebra.derivations {
        if matches!(derivation.action, Action::Shift(_)) {
            shifts.push(derivation.variable);
        }
    }

    names.resize(algebra.variable_count, "".into());
    for (stem, variables) in [
        (coordinate, &coordinates),
        (central, &others),
        ("dt", &shifts),
    ] {
        for (index, &variable) in variables.iter().enumerate() {
            names[variable] = if variables.len() == 1 {
                stem.into()
            } else {
                format!("{stem}{}", index + 1).into()
            };
        }
    }
    name_derivations(algebra, field, names, "d", given);
}

/// Names each derivation, from the variable `first` on, by a prefix and its coordinate.
fn name_derivations(
    algebra: &Algebra,
    field: &[Name],
    names: &mut [Name],
    prefix: &str,
    first: usize,
) {
    for derivation in &algebra.derivations {
        let coordinate = match derivation.action {
            _ if derivation.variable < first => continue,
            Action::Differentiate(x) => &names[x],
            Action::DifferentiateCoefficients(x) => &field[x],
            Action::Shift(_) => continue,
        };
        names[derivation.variable] = format!("{prefix}{coordinate}").into();
    }
}
