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
    let (mut parts, mut below) = (sentence.split("{}"), Vec::new());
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
                let line = Element::new(&named(algebra, rings, false).renamed_line(), b.clone())
                    .factored();
                shortened(
                    plain::terms(formula::element(&line)),
                    4 * LONGEST_ELEMENT,
                    b.terms().len(),
                )
            }
        };
        line += part;
    }
    [line]
        .into_iter()
        .chain(below.into_iter().map(|text| format!("    {text}")))
        .collect()
}

/// In the line if it is short, and otherwise below it.
fn span(rows: &Submodule, names: &Names, below: &mut Vec<String>) -> String {
    let (texts, number) = (texts(rows, names, MOST_ROWS), rows.generators.len());
    let whole = match (rows.rank, number) {
        (0, _) => "0".to_owned(),
        (1, 0) => "ideal(0)".to_owned(),
        (1, _) => format!("ideal({})", texts.join(", ")),
        _ => format!(
            "[{}] on {}",
            texts.join(", "),
            count(rows.rank, "generator")
        ),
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
        let entries: Vec<String> = (0..rows.rank.min(LONGEST_ELEMENT))
            .map(|k| element(&row.entry(k)))
            .collect();
        let text = if rows.rank == 1 {
            entries.concat()
        } else {
            format!("[{}]", entries.join(", "))
        };
        shortened(text, LONGEST_ELEMENT, row.terms().len())
    };
    let left_out = rows
        .generators
        .len()
        .checked_sub(most)
        .filter(|number| *number > 0);
    rows.generators
        .iter()
        .take(most)
        .map(row)
        .chain(left_out.map(|number| format!("and {number} more")))
        .collect()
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
        for (name, role) in field.chain(self.generators.iter().map(|name| (name, Role::Polynomial)))
        {
            let mut name = name.clone();
            while variables.iter().any(|(taken, _)| *taken == name) {
                name = format!("{name}'").into();
            }
            variables.push((name, role));
        }
        Ring::assemble(variables, Vec::new())
    }

    fn renamed_line(self) -> Ring {
        Names {
            generators: vec!["s".into()],
            ..self
        }
        .ring()
    }
}

/// The kernel puts its own variables after those that it is given, so the longest ring that fits is
/// the one.
fn named(algebra: &Algebra, rings: &[Ring], as_symbols: bool) -> Names {
    let coordinate_rings = rings
        .iter()
        .filter_map(|ring| ring.polynomial_ring(ring.coordinates()).ok());
    let candidates = coordinate_rings
        .filter(|ring| ring.algebra() == algebra)
        .chain(
            rings
                .iter()
                .flat_map(|ring| ring.weyl_algebra().into_iter().chain([ring.clone()])),
        );
    let candidates: Vec<Ring> = candidates
        .filter(|ring| ring.field_names().len() == algebra.field_variable_count)
        .collect();
    let begins_like = |ring: &&Ring| {
        let own = ring.algebra();
        let is_inside = |variable: usize| variable < own.variable_count;
        let inside = algebra.derivations.iter().filter(|derivation| {
            is_inside(derivation.variable)
                || matches!(derivation.action, Action::Differentiate(x) if is_inside(x))
        });
        own.variable_count <= algebra.variable_count && inside.eq(&own.derivations)
    };
    let ring = candidates
        .iter()
        .filter(begins_like)
        .max_by_key(|ring| ring.generator_names().len());
    let field = match ring.or(candidates.last()) {
        Some(ring) => ring.field_names().to_vec(),
        None => (1..=algebra.field_variable_count)
            .map(|k| format!("c{k}").into())
            .collect(),
    };
    let mut generators = ring.map_or(Vec::new(), |ring| ring.generator_names().to_vec());
    let is_known = !generators.is_empty();
    add_names(
        algebra,
        &field,
        &mut generators,
        if is_known { ["s", "t"] } else { ["w", "z"] },
    );
    for derivation in algebra.derivations.iter().filter(|_| as_symbols) {
        match derivation.action {
            Action::Differentiate(x) => {
                generators[derivation.variable] = format!("xi_{}", generators[x]).into()
            }
            Action::DifferentiateCoefficients(x) => {
                generators[derivation.variable] = format!("xi_{}", field[x]).into()
            }
            Action::Shift(_) => {}
        }
    }
    Names { field, generators }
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
    let coordinates: Vec<usize> = algebra
        .weyl_pairs()
        .into_iter()
        .map(|(x, _)| x)
        .filter(|x| *x >= given)
        .collect();
    let derivations = algebra.derivation_variables();
    let others: Vec<usize> = (given..algebra.variable_count)
        .filter(|v| !coordinates.contains(v) && !derivations.contains(v))
        .collect();
    let shifts = algebra
        .derivations
        .iter()
        .filter(|derivation| matches!(derivation.action, Action::Shift(_)));
    let shifts: Vec<usize> = shifts.map(|derivation| derivation.variable).collect();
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
    for derivation in algebra
        .derivations
        .iter()
        .filter(|derivation| derivation.variable >= given)
    {
        match derivation.action {
            Action::Differentiate(x) => {
                names[derivation.variable] = format!("d{}", names[x]).into()
            }
            Action::DifferentiateCoefficients(x) => {
                names[derivation.variable] = format!("d{}", field[x]).into()
            }
            Action::Shift(_) => {}
        }
    }
}
