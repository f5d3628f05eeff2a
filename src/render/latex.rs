//! Values as LaTeX formulas, which need the packages amsmath and amssymb.

use std::borrow::Borrow;

use dmod_kernel::arith::Rational;
use dmod_kernel::control::checkpoint;
use dmod_kernel::weyl::{Operator, Submodule};

use super::latex_analytic;
use super::latex_text::{name, text};
use crate::value::text::formula::{self, Base, Power, Term};
use crate::value::{self, ChainComplex, Name, Ring, Value, limits};

pub fn latex(value: &Value) -> String {
    match value {
        Value::None | Value::Boolean(_) => format!("\\mathrm{{{}}}", value::text::whole(value)),
        Value::Infinity => "\\infty".to_owned(),
        Value::Number(value) => number(value),
        Value::String(string) => text(string),
        Value::List(items) => fenced("[", "]", &joined(items.iter().map(latex), ", ")),
        Value::Record(record) => {
            let fields = record
                .fields()
                .iter()
                .map(|(name, value)| format!("{}\\colon {}", text(name), latex(value)));
            fenced("\\{", "\\}", &joined(fields, ",\\; "))
        }
        Value::Ring(ring) => Notation(ring).ring(),
        Value::Element(element) => Notation(element.ring()).sum(formula::element(element)),
        Value::Ideal(ideal) => Notation(&ideal.ring).span(&ideal.rows),
        Value::Module(module) => Notation(&module.ring).module(&module.rows),
        Value::Matrix(matrix) => table(
            matrix.column_count,
            matrix.rows.iter().map(|row| row.iter().map(latex)),
        ),
        Value::Map(morphism) => {
            let (notation, map) = (Notation(&morphism.ring), &morphism.map);
            let matrix = notation.matrix(map.target.rank, &map.rows);
            format!(
                "{} \\xrightarrow{{{matrix}}} {}",
                notation.module(&map.source),
                notation.module(&map.target)
            )
        }
        Value::Complex(complex) => chain(complex),
        Value::Expression(form) => latex_analytic::expression(form),
        Value::Holonomic(function) => latex_analytic::holonomic(function),
        Value::Ball(enclosure) => latex_analytic::ball(enclosure),
        Value::Function(_) | Value::Picture(_) => text(&value::text::brief(value)),
    }
}

pub(super) fn joined(parts: impl IntoIterator<Item = String>, separator: &str) -> String {
    let mut out = String::new();
    for (index, part) in parts.into_iter().enumerate() {
        checkpoint();
        out.extend([if index == 0 { "" } else { separator }, &part]);
        limits::check_string_length(out.len());
    }
    out
}

/// Brackets grow only around tall contents, since TeX breaks no line between `\left` and `\right`.
pub(super) fn fenced(open: &str, close: &str, inside: &str) -> String {
    let gap = if open.ends_with(char::is_alphabetic) {
        " "
    } else {
        ""
    };
    if inside.contains("\\frac") || inside.contains("\\begin") {
        format!("\\left{open}{gap}{inside}\\right{close}")
    } else {
        format!("{open}{gap}{inside}{gap}{close}")
    }
}

/// `array`, because `pmatrix` stops at ten columns.
fn table(column_count: usize, rows: impl Iterator<Item = impl Iterator<Item = String>>) -> String {
    let rows = joined(rows.map(|row| joined(row, " & ")), " \\\\ ");
    format!(
        "\\left(\\begin{{array}}{{{}}} {rows} \\end{{array}}\\right)",
        "c".repeat(column_count.max(1))
    )
}

fn number(value: &Rational) -> String {
    if value.is_integer() {
        return value.to_string();
    }
    let sign = if value.is_negative() { "-" } else { "" };
    format!(
        "{sign}\\frac{{{}}}{{{}}}",
        value.abs().numerator(),
        value.denominator()
    )
}

/// The ring is written out once, after the chain.
fn chain(ChainComplex { ring, complex }: &ChainComplex) -> String {
    let (notation, letter) = (
        Notation(ring),
        if ring.is_commutative() { "R" } else { "D" },
    );
    let terms = complex.terms.iter().enumerate().map(|(degree, term)| {
        let arrow = degree.checked_sub(1).map(|below| {
            format!(
                "\\xleftarrow{{{}}} ",
                notation.matrix(complex.terms[below].rank, &complex.differentials[below])
            )
        });
        arrow.unwrap_or_default() + &notation.quotient(letter, term)
    });
    format!(
        "{}, \\quad {letter} = {}",
        joined(terms, " "),
        notation.ring()
    )
}

/// The ring tells which names are derivations.
pub(super) struct Notation<'a>(pub &'a Ring);

impl Notation<'_> {
    fn variable(&self, variable: &str) -> String {
        self.0
            .coordinate_of(variable)
            .map_or_else(|| name(variable), |x| format!("\\partial_{{{}}}", name(x)))
    }

    fn ring(&self) -> String {
        let generators = self.0.generator_names();
        let (polynomial, derivations) =
            generators.split_at(generators.len() - self.0.derivations().len());
        let group = |open, close, names: &[Name]| match names {
            [] => String::new(),
            _ => fenced(
                open,
                close,
                &joined(names.iter().map(|name| self.variable(name)), ", "),
            ),
        };
        let (field, derivations) = (
            group("(", ")", self.0.field_names()),
            group("\\langle", "\\rangle", derivations),
        );
        format!(
            "\\mathbb{{Q}}{field}{}{derivations}",
            group("[", "]", polynomial)
        )
    }

    fn module(&self, module: &Submodule) -> String {
        self.quotient(&self.ring(), module)
    }

    fn quotient(&self, ring: &str, module: &Submodule) -> String {
        let free = if module.rank == 1 {
            ring.to_owned()
        } else {
            format!("{ring}^{{{}}}", module.rank)
        };
        if module.generators.is_empty() {
            free
        } else {
            format!("{free} \\big/ {}", self.span(module))
        }
    }

    fn span(&self, module: &Submodule) -> String {
        let row = |row: &Operator| {
            let entries = joined(self.entries(module.rank, row), ", ");
            if module.rank == 1 {
                entries
            } else {
                fenced("(", ")", &entries)
            }
        };
        let rows = joined(module.generators.iter().map(row), ",\\; ");
        fenced(
            "\\langle",
            "\\rangle",
            if rows.is_empty() { "0" } else { &rows },
        )
    }

    fn entries(&self, length: usize, row: &Operator) -> impl Iterator<Item = String> {
        (0..length).map(move |k| self.sum(formula::expanded(self.0, &row.entry(k))))
    }

    fn matrix(&self, column_count: usize, rows: &[Operator]) -> String {
        table(
            column_count,
            rows.iter().map(|row| self.entries(column_count, row)),
        )
    }

    pub fn sum(&self, terms: impl IntoIterator<Item = impl Borrow<Term>>) -> String {
        let signed = terms.into_iter().enumerate().map(|(index, term)| {
            let (term, signs) = (
                term.borrow(),
                if index == 0 {
                    ["", "-"]
                } else {
                    [" + ", " - "]
                },
            );
            signs[usize::from(term.number.is_negative())].to_owned() + &self.unsigned_term(term)
        });
        Some(joined(signed, ""))
            .filter(|sum| !sum.is_empty())
            .unwrap_or_else(|| "0".to_owned())
    }

    fn unsigned_term(&self, term: &Term) -> String {
        let size = term.number.abs();
        if term.below.is_empty() {
            return self.product(&size, term.above.iter().chain(&term.after));
        }
        let part = |number: Rational, powers: &[Power]| match powers {
            [
                Power {
                    base: Base::Sum(terms),
                    exponent: 1,
                },
            ] if number.is_one() => self.sum(terms),
            _ => self.product(&number, powers),
        };
        let (above, below) = (
            part(size.numerator().into(), &term.above),
            part(size.denominator().into(), &term.below),
        );
        let after = if term.after.is_empty() {
            String::new()
        } else {
            format!(" {}", self.product(&Rational::ONE, &term.after))
        };
        format!("\\frac{{{above}}}{{{below}}}{after}")
    }

    fn product<'a>(
        &self,
        coefficient: &Rational,
        powers: impl IntoIterator<Item = &'a Power>,
    ) -> String {
        let mut powers = powers.into_iter().peekable();
        let shown = (!coefficient.is_one() || powers.peek().is_none()).then(|| number(coefficient));
        let factors = powers.map(|Power { base, exponent }| {
            let base = match base {
                Base::Variable(variable) => self.variable(variable),
                Base::Sum(terms) => fenced("(", ")", &self.sum(terms)),
            };
            if *exponent == 1 {
                base
            } else {
                format!("{base}^{{{exponent}}}")
            }
        });
        joined(shown.into_iter().chain(factors), " ")
    }
}
