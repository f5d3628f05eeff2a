//! Expressions, holonomic functions and balls as LaTeX formulas.

use dmod_kernel::arith::Rational;

use super::latex::{Notation, fenced, joined, latex};
use crate::value::ball::Enclosure;
use crate::value::text::closed_form::{Factor, Head, Start, Summand, initial_data, summands};
use crate::value::text::formula;
use crate::value::{ClosedForm, Holonomic, Value};

pub fn expression(form: &ClosedForm) -> String {
    let signed = |(index, term): (usize, String)| match term.strip_prefix('-') {
        _ if index == 0 => term,
        Some(rest) => format!(" - {rest}"),
        None => format!(" + {term}"),
    };
    let terms = summands(form).into_iter().map(summand);
    joined(terms.enumerate().map(signed), "")
}

fn summand(summand: Summand) -> String {
    let Summand {
        coefficient,
        above,
        below,
    } = summand;
    let terms: Vec<_> = formula::element(&coefficient).collect();
    let scale = Notation(coefficient.ring()).sum(&terms);
    let product = |factors: &[Factor]| joined(factors.iter().map(factor), " ");
    let rest = match (&above[..], &below[..]) {
        ([], []) => return scale,
        (_, []) => product(&above),
        ([], _) => format!("\\frac{{1}}{{{}}}", product(&below)),
        _ => format!("\\frac{{{}}}{{{}}}", product(&above), product(&below)),
    };
    match scale.as_str() {
        "1" => rest,
        "-1" => format!("-{rest}"),
        _ if terms.len() > 1 => format!("{} {rest}", fenced("(", ")", &scale)),
        // A number before a number or a fraction would read as one number.
        _ if rest.starts_with(|c: char| c.is_ascii_digit()) || rest.starts_with("\\frac") => {
            format!("{scale} \\cdot {rest}")
        }
        _ => format!("{scale} {rest}"),
    }
}

fn factor(Factor { head, exponent }: &Factor) -> String {
    let number = exponent.as_number();
    let base = match head {
        Head::Base(base) if number == Some(Rational::new(1, 2)) => {
            return format!("\\sqrt{{{}}}", latex(base));
        }
        Head::Base(Value::Element(base)) if base.as_variable().is_some() => {
            latex(&Value::Element(base.clone()))
        }
        // Even an integer gets brackets, since another number may stand before it.
        Head::Base(base) => fenced("(", ")", &latex(base)),
        Head::Call(name, arguments) => call(name, arguments),
    };
    if number.is_some_and(|number| number.is_one()) {
        base
    } else {
        format!("{base}^{{{}}}", latex(exponent))
    }
}

/// An exponential never has a power, which would be a second superscript.
fn call(name: &str, arguments: &[Value]) -> String {
    let listed = |values: &[Value]| joined(values.iter().map(latex), ", ");
    let applied = |function: &str, values: &[Value]| {
        format!("{function}{}", fenced("(", ")", &listed(values)))
    };
    match (name, arguments) {
        ("pi", []) => "\\pi".to_owned(),
        ("exp", [exponent]) => format!("e^{{{}}}", latex(exponent)),
        ("log" | "sin" | "cos", _) => applied(&format!("\\{name}"), arguments),
        ("erf", _) => applied("\\operatorname{erf}", arguments),
        ("airy_ai", _) => applied("\\operatorname{Ai}", arguments),
        ("airy_ai_prime", _) => applied("\\operatorname{Ai}'", arguments),
        ("bessel_j", [index, rest @ ..]) => applied(&format!("J_{{{}}}", latex(index)), rest),
        ("heaviside", _) => applied("H", arguments),
        ("dirac_delta", [_]) => applied("\\delta", arguments),
        ("dirac_delta", [_, order]) => {
            applied(&format!("\\delta^{{({})}}", latex(order)), &arguments[..1])
        }
        ("hypergeometric", [Value::List(upper), Value::List(lower), argument]) => {
            let inside = format!("{}; {}; {}", listed(upper), listed(lower), latex(argument));
            let (p, q) = (upper.len(), lower.len());
            format!("{{}}_{{{p}}}F_{{{q}}}{}", fenced("(", ")", &inside))
        }
        _ => {
            let spaced = name.replace('_', "\\,");
            applied(&format!("\\operatorname{{{spaced}}}"), arguments)
        }
    }
}

pub fn holonomic(function: &Holonomic) -> String {
    let (equations, point, start) = initial_data(function);
    let start = match start {
        None => "\\text{ near the singular point }".to_owned(),
        Some(Start::Values(values)) => {
            let values = latex(&values);
            format!("\\text{{ with the values }} {values} \\text{{ at }}")
        }
        Some(Start::Taylor(jet)) => {
            let jet = latex(&jet);
            format!("\\text{{ that begins with }} {jet} \\text{{ at the singular point }}")
        }
    };
    let (equations, point) = (latex(&equations), latex(&point));
    format!("\\text{{a solution of }} {equations} {start} {point}")
}

/// From its text, whose words are signs, and numbers such as `1.5e-7` and `2*i`.
pub fn ball(enclosure: &Enclosure) -> String {
    let word = |word: &str| {
        let (size, unit) = match word.strip_suffix("*i") {
            Some(size) => (size, "\\, i"),
            None => (word, ""),
        };
        match size.split_once('e') {
            Some((digits, exponent)) => format!("{digits} \\cdot 10^{{{exponent}}}{unit}"),
            None => format!("{}{unit}", size.replace('±', "\\pm")),
        }
    };

    let mut formula = joined(enclosure.ball.to_string().split(' ').map(word), " ");
    if !enclosure.is_proven {
        formula += " \\text{ (unproven)}";
    }
    formula
}
