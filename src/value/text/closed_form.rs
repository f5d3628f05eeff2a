//! The shape in which expressions and holonomic functions are shown, and their notation in the
//! language.

use dmod_kernel::Scalar;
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
    let expression = form.expression.without_derivatives();
    let terms = expression.terms().iter();
    terms.map(|(p, c)| summand(form, p, c)).collect()
}

fn summand(form: &ClosedForm, product: &Product, coefficient: &Scalar) -> Summand {
    let (powers, rest) = split_exponent(&product.exponent);
    let power = |(base, exponent)| Factor {
        head: Head::Base(form.with(base)),
        exponent: form.with(exponent),
    };
    let mut above: Vec<Factor> = powers.into_iter().map(power).collect();

    let mut below = Vec::new();
    for (atom, power) in merge_radicals(&product.factors) {
        let factor = Factor {
            head: head(form, &atom),
            exponent: power.abs().into(),
        };
        match power.is_negative() {
            true => below.push(factor),
            false => above.push(factor),
        }
    }

    let call = |name, argument| Factor {
        head: Head::Call(name, vec![form.with(argument)]),
        exponent: 1_i64.into(),
    };
    if !rest.is_empty() {
        above.push(call("exp", Expression::sum(rest)));
    }
    if let Some((wave, angle)) = product.wave.clone() {
        above.push(call(if wave == Wave::Sine { "sin" } else { "cos" }, angle));
    }

    let ring = form.ring.fractions();
    let coefficient = Element::new(&ring, ring.algebra().constant(coefficient.clone()));
    Summand {
        coefficient,
        above,
        below,
    }
}

/// An exponent Σ a*log(b) + rest, as the pairs (b, a) and the terms of the rest.
fn split_exponent(exponent: &Expression) -> (Vec<(Expression, Expression)>, Vec<Expression>) {
    let mut powers: Vec<(Expression, Expression)> = Vec::new();
    let mut rest = Vec::new();
    for (product, coefficient) in exponent.terms().iter().cloned() {
        let Some((base, cofactor)) = split_log(&product) else {
            rest.push(Expression::term(product, coefficient));
            continue;
        };

        let term = Expression::term(cofactor, coefficient);
        match powers.iter_mut().find(|(known, _)| *known == base) {
            Some((_, sum)) => *sum = &*sum + &term,
            None => powers.push((base, term)),
        }
    }
    (powers, rest)
}

/// The b and the a of a product a*log(b).
fn split_log(product: &Product) -> Option<(Expression, Product)> {
    let is_log = |(atom, power): &(Atom, Rational)| matches!(atom, Atom::Log(_)) && power.is_one();
    let place = product.factors.iter().rposition(is_log)?;
    let mut rest = product.clone();
    if let (Atom::Log(base), _) = rest.factors.remove(place) {
        Some((base, rest))
    } else {
        None
    }
}

/// sqrt(2)*sqrt(3) as sqrt(6), and sqrt(-1)*sqrt(3) as sqrt(-3).
fn merge_radicals(factors: &[(Atom, Rational)]) -> Vec<(Atom, Rational)> {
    let number = |atom: &Atom| match atom {
        Atom::Base(base) => base.as_number(),
        _ => None,
    };

    let mut merged: Vec<(Atom, Rational)> = Vec::new();
    for (atom, power) in factors {
        let is_alike = |(known, same): &(Atom, Rational)| same == power && number(known).is_some();
        if let Some(place) = merged.iter().position(is_alike)
            && let (Some(a), Some(b)) = (number(&merged[place].0), number(atom))
        {
            merged[place].0 = Atom::Base((&a * &b).into());
        } else {
            merged.push((atom.clone(), power.clone()));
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
            if *function == Special::Heaviside && *derivative > 1 {
                arguments.push(i64::from(derivative - 1).into());
            }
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
    let rational = ring.with_roles(|_, _| Role::Field);
    let equations = Presentation::of(&rational, function.equations()).into_ideal();
    let constant = |c: &Scalar| Value::constant(ring, c.clone());
    let point = function.point.iter().map(constant).collect();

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
        Some(Start::Values(values)) => {
            let values = text(&values, limit);
            format!("holonomic({equations}, at: {point}, values: {values})")
        }
        Some(Start::Taylor(jet)) => {
            let jet = text(&jet, limit);
            format!(
                "<the solution of {equations} that begins with {jet} at the singular point {point}>"
            )
        }
    });
}

pub fn write(out: &mut String, form: &ClosedForm, limit: usize) {
    let start = out.len();
    for summand in summands(form) {
        if out.len() > limit {
            return;
        }
        let term = summand_text(summand, limit);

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

fn summand_text(summand: Summand, limit: usize) -> String {
    let Summand {
        coefficient,
        above,
        below,
    } = summand;
    let is_sum = formula::element(&coefficient).nth(1).is_some();
    let is_unit = coefficient.as_number().is_some_and(|c| c.abs().is_one());

    let mut term = text(&coefficient.into(), limit);
    if is_sum && !(above.is_empty() && below.is_empty()) {
        term = format!("({term})");
    }

    let mut factors = above.iter().map(|factor| factor_text(factor, limit));
    if is_unit && let Some(first) = factors.next() {
        term = term.replace('1', &first);
    }
    for factor in factors {
        term.extend(["*", &factor]);
    }
    for factor in &below {
        term.extend(["/", &factor_text(factor, limit)]);
    }
    term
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
            let texts: Vec<_> = arguments.iter().map(|value| text(value, limit)).collect();
            format!("{name}({})", texts.join(", "))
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
