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
            let field =
                |(name, value): &(Name, _)| format!("{}\\colon {}", text(name), latex(value));
            let fields = record.fields().iter().map(field);
            fenced("\\{", "\\}", &joined(fields, ",\\; "))
        }
        Value::Ring(ring) => Notation(ring).ring(),
        Value::Element(element) => Notation(element.ring()).sum(formula::element(element)),
        Value::Ideal(ideal) => Notation(&ideal.ring).span(&ideal.rows),
        Value::Module(module) => Notation(&module.ring).module(&module.rows),
        Value::Matrix(matrix) => {
            let rows = matrix.rows.iter().map(|row| row.iter().map(latex));
            table(matrix.column_count, rows)
        }
        Value::Map(morphism) => {
            let notation = Notation(&morphism.ring);
            let map = &morphism.map;
            let matrix = notation.matrix(map.target.rank, &map.rows);
            let (source, target) = (notation.module(&map.source), notation.module(&map.target));
            format!("{source} \\xrightarrow{{{matrix}}} {target}")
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
    let is_command = open.ends_with(char::is_alphabetic);
    let gap = if is_command { " " } else { "" };
    if inside.contains("\\frac") || inside.contains("\\begin") {
        format!("\\left{open}{gap}{inside}\\right{close}")
    } else {
        format!("{open}{gap}{inside}{gap}{close}")
    }
}

/// `array`, because `pmatrix` stops at ten columns.
fn table(column_count: usize, rows: impl Iterator<Item = impl Iterator<Item = String>>) -> String {
    let rows = joined(rows.map(|row| joined(row, " & ")), " \\\\ ");
    let columns = "c".repeat(column_count.max(1));
    format!("\\left(\\begin{{array}}{{{columns}}} {rows} \\end{{array}}\\right)")
}

fn number(value: &Rational) -> String {
    if value.is_integer() {
        return value.to_string();
    }
    let sign = if value.is_negative() { "-" } else { "" };
    let (above, below) = (value.abs().numerator(), value.denominator());
    format!("{sign}\\frac{{{above}}}{{{below}}}")
}

/// The ring is written out once, after the chain.
fn chain(ChainComplex { ring, complex }: &ChainComplex) -> String {
    let notation = Notation(ring);
    let letter = if ring.is_commutative() { "R" } else { "D" };
    let terms = complex.terms.iter().enumerate().map(|(degree, term)| {
        let module = notation.quotient(letter, term);
        let Some(below) = degree.checked_sub(1) else {
            return module;
        };
        let matrix = notation.matrix(complex.terms[below].rank, &complex.differentials[below]);
        format!("\\xleftarrow{{{matrix}}} {module}")
    });

    let chain = joined(terms, " ");
    format!("{chain}, \\quad {letter} = {}", notation.ring())
}

/// The ring tells which names are derivations.
pub(super) struct Notation<'a>(pub &'a Ring);

impl Notation<'_> {
    fn variable(&self, variable: &str) -> String {
        match self.0.coordinate_of(variable) {
            Some(x) => format!("\\partial_{{{}}}", name(x)),
            None => name(variable),
        }
    }

    fn ring(&self) -> String {
        let generators = self.0.generator_names();
        let (polynomial, derivations) =
            generators.split_at(generators.len() - self.0.derivations().len());
        let group = |open, close, names: &[Name]| match names {
            [] => String::new(),
            _ => {
                let variables = names.iter().map(|name| self.variable(name));
                fenced(open, close, &joined(variables, ", "))
            }
        };

        let field = group("(", ")", self.0.field_names());
        let polynomial = group("[", "]", polynomial);
        let derivations = group("\\langle", "\\rangle", derivations);
        format!("\\mathbb{{Q}}{field}{polynomial}{derivations}")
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
        let inside = if rows.is_empty() { "0" } else { &rows };
        fenced("\\langle", "\\rangle", inside)
    }

    fn entries(&self, length: usize, row: &Operator) -> impl Iterator<Item = String> {
        (0..length).map(move |k| self.sum(formula::expanded(self.0, &row.entry(k))))
    }

    fn matrix(&self, column_count: usize, rows: &[Operator]) -> String {
        let rows = rows.iter().map(|row| self.entries(column_count, row));
        table(column_count, rows)
    }

    pub fn sum(&self, terms: impl IntoIterator<Item = impl Borrow<Term>>) -> String {
        let signed = terms.into_iter().enumerate().map(|(index, term)| {
            let term = term.borrow();
            let sign = match (index, term.number.is_negative()) {
                (0, false) => "",
                (0, true) => "-",
                (_, false) => " + ",
                (_, true) => " - ",
            };
            format!("{sign}{}", self.unsigned_term(term))
        });

        let sum = joined(signed, "");
        if sum.is_empty() { "0".to_owned() } else { sum }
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
        let above = part(size.numerator().into(), &term.above);
        let below = part(size.denominator().into(), &term.below);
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
