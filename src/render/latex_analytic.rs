//! Expressions, holonomic functions and balls as LaTeX formulas.

use dmod_kernel::arith::Rational;

use super::latex::{Notation, fenced, joined, latex};
use crate::value::ball::Enclosure;
use crate::value::text::closed_form::{Factor, Head, Start, Summand, initial_data, summands};
use crate::value::text::formula;
use crate::value::{ClosedForm, Holonomic, Value};

pub fn expression(form: &ClosedForm) -> String {
    let terms = summands(form)
        .into_iter()
        .map(summand)
        .enumerate()
        .map(|(index, term)| match term.strip_prefix('-') {
            _ if index == 0 => term,
            Some(rest) => format!(" - {rest}"),
            None => format!(" + {term}"),
        });
    joined(terms, "")
}

fn summand(
    Summand {
        coefficient,
        above,
        below,
    }: Summand,
) -> String {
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
            format!(
                "{{}}_{{{}}}F_{{{}}}{}",
                upper.len(),
                lower.len(),
                fenced("(", ")", &inside)
            )
        }
        _ => applied(
            &format!("\\operatorname{{{}}}", name.replace('_', "\\,")),
            arguments,
        ),
    }
}

pub fn holonomic(function: &Holonomic) -> String {
    let (equations, point, start) = initial_data(function);
    let start = match start {
        None => "\\text{ near the singular point }".to_owned(),
        Some(Start::Values(values)) => format!(
            "\\text{{ with the values }} {} \\text{{ at }}",
            latex(&values)
        ),
        Some(Start::Taylor(jet)) => {
            format!(
                "\\text{{ that begins with }} {} \\text{{ at the singular point }}",
                latex(&jet)
            )
        }
    };
    format!(
        "\\text{{a solution of }} {} {start} {}",
        latex(&equations),
        latex(&point)
    )
}

/// From its text, whose words are signs, and numbers such as `1.5e-7` and `2*i`.
pub fn ball(enclosure: &Enclosure) -> String {
    let word = |word: &str| {
        let (size, unit) = word
            .strip_suffix("*i")
            .map_or((word, ""), |size| (size, "\\, i"));
        match size.split_once('e') {
            Some((digits, exponent)) => format!("{digits} \\cdot 10^{{{exponent}}}{unit}"),
            None => format!("{}{unit}", size.replace('±', "\\pm")),
        }
    };
    joined(enclosure.ball.to_string().split(' ').map(word), " ")
        + if enclosure.is_proven {
            ""
        } else {
            " \\text{ (unproven)}"
        }
}
