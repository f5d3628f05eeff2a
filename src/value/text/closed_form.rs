//! The shape in which expressions and holonomic functions are shown, and their notation in the
//! language.

use dmod_kernel::arith::Rational;
use dmod_kernel::holonomic::expression::{Atom, Expression, Product, Special, Wave};
use dmod_kernel::holonomic::function::InitialData;

use super::{formula, plain};
use crate::value::{ClosedForm, Element, Holonomic, Presentation, Role, Value};

/// coefficient * above / below, where both lists are products.
pub struct Summand {
    pub coefficient: Element,
    pub above: Vec<Factor>,
    pub below: Vec<Factor>,
}

pub struct Factor {
    pub head: Head,
    pub exponent: Value,
}

pub enum Head {
    /// A function of the language. With no arguments it is a constant.
    Call(&'static str, Vec<Value>),
    Base(Value),
}

pub fn summands(form: &ClosedForm) -> Vec<Summand> {
    let (ring, expression) = (form.ring.fractions(), form.expression.without_derivatives());
    let summand = |(product, coefficient): &(Product, _)| {
        let mut summand = Summand {
            coefficient: Element::new(&ring, ring.algebra().constant(Clone::clone(coefficient))),
            above: Vec::new(),
            below: Vec::new(),
        };
        for (atom, power) in merge_radicals(&product.factors) {
            let side = if power.is_negative() {
                &mut summand.below
            } else {
                &mut summand.above
            };
            side.push(Factor {
                head: head(form, &atom),
                exponent: power.abs().into(),
            });
        }
        let (logs, rest): (Vec<_>, Vec<_>) = product
            .exponent
            .terms()
            .iter()
            .cloned()
            .map(|term| (split_log(&term.0), term))
            .partition(|(log, _)| log.is_some());
        let mut powers: Vec<(Expression, Expression)> = Vec::new();
        for ((base, cofactor), (_, coefficient)) in logs
            .into_iter()
            .filter_map(|(log, term)| Some((log?, term)))
        {
            let exponent = Expression::term(cofactor, coefficient);
            match powers.iter_mut().find(|(known, _)| *known == base) {
                Some((_, sum)) => *sum = &*sum + &exponent,
                None => powers.push((base, exponent)),
            }
        }
        let power = |(base, exponent)| Factor {
            head: Head::Base(form.with(base)),
            exponent: form.with(exponent),
        };
        summand.above.splice(0..0, powers.into_iter().map(power));
        let call = |name, argument| Factor {
            head: Head::Call(name, vec![form.with(argument)]),
            exponent: 1_i64.into(),
        };
        if !rest.is_empty() {
            summand.above.push(call(
                "exp",
                Expression::sum(rest.into_iter().map(|(_, (p, c))| Expression::term(p, c))),
            ));
        }
        let wave = product.wave.clone();
        summand.above.extend(
            wave.map(|(wave, angle)| call(if wave == Wave::Sine { "sin" } else { "cos" }, angle)),
        );
        summand
    };
    expression.terms().iter().map(summand).collect()
}

/// The b and the a of a product a*log(b).
fn split_log(product: &Product) -> Option<(Expression, Product)> {
    let place = product
        .factors
        .iter()
        .rposition(|(atom, power)| matches!(atom, Atom::Log(_)) && power.is_one())?;
    let mut rest = product.clone();
    if let (Atom::Log(base), _) = rest.factors.remove(place) {
        Some((base, rest))
    } else {
        None
    }
}

/// sqrt(2)*sqrt(3) as sqrt(6), and sqrt(-1)*sqrt(3) as sqrt(-3).
fn merge_radicals(factors: &[(Atom, Rational)]) -> Vec<(Atom, Rational)> {
    let number = |atom: &Atom| {
        if let Atom::Base(base) = atom {
            base.as_number()
        } else {
            None
        }
    };
    let mut merged: Vec<(Atom, Rational)> = Vec::new();
    for (atom, power) in factors {
        let alike = merged
            .iter_mut()
            .find(|(known, same)| same == power && number(known).is_some());
        match (
            alike.and_then(|(known, _)| Some((number(known)?, known))),
            number(atom),
        ) {
            (Some((a, known)), Some(b)) => *known = Atom::Base((&a * &b).into()),
            _ => merged.push((atom.clone(), power.clone())),
        }
    }
    merged
}

fn head(form: &ClosedForm, atom: &Atom) -> Head {
    let value = |expression: &Expression| form.with(expression.clone());
    let list = |expressions: &[Expression]| expressions.iter().map(value).collect();
    match atom {
        Atom::Pi => Head::Call("pi", Vec::new()),
        Atom::Root(polynomial, index) => {
            Head::Call("root_of", vec![list(polynomial), (index + 1).into()])
        }
        Atom::Base(base) => Head::Base(value(base)),
        Atom::Log(argument) => Head::Call("log", vec![value(argument)]),
        Atom::Special(function, derivative, argument) => {
            let (name, mut arguments) = match (function, derivative) {
                (Special::Erf, _) => ("erf", Vec::new()),
                (Special::AiryAi, 0) => ("airy_ai", Vec::new()),
                (Special::AiryAi, _) => ("airy_ai_prime", Vec::new()),
                (Special::BesselJ(index), _) => ("bessel_j", vec![value(index)]),
                (Special::Hypergeometric(upper, lower), _) => {
                    ("hypergeometric", vec![list(upper), list(lower)])
                }
                (Special::Heaviside, 0) => ("heaviside", Vec::new()),
                (Special::Heaviside, _) => ("dirac_delta", Vec::new()),
            };
            arguments.push(value(argument));
            arguments.extend(
                (*function == Special::Heaviside && *derivative > 1)
                    .then(|| i64::from(derivative - 1).into()),
            );
            Head::Call(name, arguments)
        }
    }
}

/// What picks a function among the solutions of its equations.
pub enum Start {
    /// Of the standard monomials.
    Values(Value),
    /// Its first terms, where the point is singular for the equations.
    Taylor(Value),
}

/// The equations, the point, and the start there, unless that has only values of a larger system.
pub fn initial_data(holonomic: &Holonomic) -> (Value, Value, Option<Start>) {
    let Holonomic { ring, function } = holonomic;
    let equations =
        Presentation::of(&ring.with_roles(|_, _| Role::Field), function.equations()).into_ideal();
    let point = function
        .point
        .iter()
        .map(|c| Value::constant(ring, c.clone()))
        .collect();
    let form = |expression: &Expression| ClosedForm::new(ring, expression.clone());
    let start = match &function.data {
        InitialData::Jet(jet) => Some(Start::Taylor(form(jet).into())),
        InitialData::Values(_) => function
            .in_standard_monomials()
            .and_then(|least| Some(Start::Values(least.values()?.iter().map(form).collect()))),
    };
    (equations, point, start)
}

pub fn write_holonomic(out: &mut String, holonomic: &Holonomic, limit: usize) {
    let (equations, point, start) = initial_data(holonomic);
    let [equations, point] = [equations, point].map(|part| text(&part, limit));
    out.push_str(&match start {
        None => format!("<a solution of {equations} near the singular point {point}>"),
        Some(Start::Values(values)) => format!(
            "holonomic({equations}, at: {point}, values: {})",
            text(&values, limit)
        ),
        Some(Start::Taylor(jet)) => {
            format!(
                "<the solution of {equations} that begins with {} at the singular point {point}>",
                text(&jet, limit)
            )
        }
    });
}

pub fn write(out: &mut String, form: &ClosedForm, limit: usize) {
    let start = out.len();
    for Summand {
        coefficient,
        above,
        below,
    } in summands(form)
    {
        if out.len() > limit {
            return;
        }
        let (is_sum, is_alone) = (
            formula::element(&coefficient).nth(1).is_some(),
            above.is_empty() && below.is_empty(),
        );
        let is_unit = coefficient
            .operator()
            .as_constant()
            .is_some_and(|c| c.as_number().is_some_and(|c| c.abs().is_one()));
        let mut term = text(&coefficient.into(), limit);
        let mut factors: Vec<String> = above
            .iter()
            .map(|factor| factor_text(factor, limit))
            .collect();
        if is_sum && !is_alone {
            term = format!("({term})");
        }
        if is_unit && !factors.is_empty() {
            term = term.replace('1', &factors.remove(0));
        }
        factors.iter().for_each(|factor| term.extend(["*", factor]));
        below
            .iter()
            .for_each(|factor| term.extend(["/", &factor_text(factor, limit)]));
        match term.strip_prefix('-') {
            _ if out.len() == start => out.push_str(&term),
            Some(rest) => out.extend([" - ", rest]),
            None => out.extend([" + ", &term]),
        }
    }
    if out.len() == start {
        out.push('0');
    }
}

fn text(value: &Value, limit: usize) -> String {
    let mut out = String::new();
    plain::write(&mut out, value, limit);
    out
}

/// In brackets, unless it is one name, number or call.
fn tight(text: String) -> String {
    let mut depth = 0;
    let is_tight = text.chars().all(|character| {
        depth += i32::from(character == '(') - i32::from(character == ')');
        depth > 0 || character == ')' || character == '_' || character.is_alphanumeric()
    });
    if is_tight { text } else { format!("({text})") }
}

fn factor_text(Factor { head, exponent }: &Factor, limit: usize) -> String {
    let base = match head {
        Head::Call(name, arguments) if arguments.is_empty() => (*name).to_owned(),
        Head::Call(name, arguments) => {
            format!(
                "{name}({})",
                arguments
                    .iter()
                    .map(|argument| text(argument, limit))
                    .collect::<Vec<_>>()
                    .join(", ")
            )
        }
        Head::Base(base) if exponent.as_number() == Some(Rational::new(1, 2)) => {
            return format!("sqrt({})", text(base, limit));
        }
        Head::Base(base) => tight(text(base, limit)),
    };
    if exponent.as_number().is_some_and(|number| number.is_one()) {
        base
    } else {
        format!("{base}^{}", tight(text(exponent, limit)))
    }
}
