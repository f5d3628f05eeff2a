//! The grammar's actions that check or rearrange what it has read.

use std::collections::{BTreeSet, HashSet};
use std::rc::Rc;

use crate::syntax::*;
use crate::{Diagnostic, MAX_NESTING, MAX_VARIABLES, Span};

type Result<T> = std::result::Result<T, Diagnostic>;

pub fn prepend<T>(first: T, mut rest: Vec<T>) -> Vec<T> {
    rest.insert(0, first);
    rest
}

pub fn block(value: Expression) -> Block {
    vec![Statement {
        span: value.span,
        kind: StatementKind::Expression(value),
    }]
}

pub fn string(pieces: Vec<Expression>) -> ExpressionKind {
    if let [only] = &pieces[..]
        && let ExpressionKind::Text(text) = &only.kind
    {
        return ExpressionKind::Text(text.clone());
    }
    ExpressionKind::Interpolation(pieces)
}

/// The left side of `=` is read as an expression, since one token of look-ahead cannot tell the two
/// apart.
pub fn pattern(target: Expression) -> Result<Pattern> {
    let span = target.span;
    let help = match target.kind {
        ExpressionKind::Name(name) => return Ok(Pattern::Name(Identifier { name, span })),
        ExpressionKind::List(parts) => {
            let parts = parts.into_iter().map(pattern).collect::<Result<_>>()?;
            return Ok(Pattern::List(parts, span));
        }
        ExpressionKind::Call(..) => "a function is defined as in fn f(a) = a^2",
        ExpressionKind::Index(..) | ExpressionKind::Field(..) => {
            "values never change in place: make a new one, \
             as in [if i == 1 { a } else { xs[i] } for i in 1..len(xs)]"
        }
        _ => "write == to compare",
    };
    let message = "only a name or a list of names can stand before =";
    Err(Diagnostic::new(message, span).with_help(help))
}

pub fn function(
    name: Option<Name>,
    declared: Vec<(Identifier, Option<Expression>)>,
    body: Block,
    help: Option<Rc<str>>,
    signature: Span,
    span: Span,
) -> Result<ExpressionKind> {
    distinct("parameter", declared.iter().map(|(name, _)| name))?;

    let mut parameters = Vec::new();
    let mut options = Vec::new();
    for (name, default) in declared {
        match default {
            Some(default) => options.push((name, default)),
            None => parameters.push(name),
        }
    }

    let mut function = Function {
        name,
        parameters,
        options,
        body,
        help,
        mentions: Vec::new(),
        signature,
        span,
    };
    function.mentions = mentions(&function);
    Ok(ExpressionKind::Function(Rc::new(function)))
}

fn mentions(function: &Function) -> Vec<Name> {
    let mut names = BTreeSet::new();
    let mut pending = function.children();
    while let Some(node) = pending.pop() {
        let kind = match node {
            Node::Expression(expression) => Some(&expression.kind),
            Node::Statement(_) => None,
        };
        match kind {
            Some(ExpressionKind::Name(name)) => names.extend([name]),
            Some(ExpressionKind::Function(inner)) => names.extend(&inner.mentions),
            _ => pending.extend(node.children()),
        }
    }

    for parameter in &function.parameters {
        names.remove(&parameter.name);
    }
    names.into_iter().cloned().collect()
}

pub fn call(callee: Expression, arguments: Vec<Argument>) -> Result<ExpressionKind> {
    let options = arguments.iter().filter_map(|given| given.option.as_ref());
    distinct("option", options)?;
    Ok(ExpressionKind::Call(Box::new(callee), arguments))
}

pub fn record(fields: Vec<(Identifier, Expression)>) -> Result<ExpressionKind> {
    distinct("field", fields.iter().map(|(name, _)| name))?;
    Ok(ExpressionKind::Record(fields))
}

/// Each clause runs inside the one before it.
pub fn comprehension(item: Expression, clauses: Vec<Clause>) -> Result<ExpressionKind> {
    match clauses.get(MAX_NESTING) {
        Some(Clause::For(_, part) | Clause::If(part)) => Err(too_deep(part.span)),
        None => Ok(ExpressionKind::Comprehension(Box::new(item), clauses)),
    }
}

fn distinct<'a>(role: &str, mut names: impl Iterator<Item = &'a Identifier>) -> Result<()> {
    let mut seen = HashSet::new();
    let Some(again) = names.find(|name| !seen.insert(&name.name)) else {
        return Ok(());
    };
    let message = format!("the {role} {} appears twice", again.name);
    Err(Diagnostic::new(message, again.span).with_label("this is the second time"))
}

/// Writes out ranges such as `x1..x4`.
pub fn variables(ranges: Vec<(Identifier, Option<Identifier>)>) -> Result<Vec<Identifier>> {
    let mut names = Vec::new();
    for (first, last) in ranges {
        let span = first.span.to(last.as_ref().unwrap_or(&first).span);
        match last.map(|last| (numbered(&first.name), numbered(&last.name))) {
            None => names.push(first),
            Some((Some((stem, from)), Some((other_stem, to))))
                if stem == other_stem && from <= to =>
            {
                let name = |index| Identifier {
                    name: format!("{stem}{index}").into(),
                    span,
                };
                names.extend((from..=to).take(MAX_VARIABLES + 1).map(name));
            }
            Some(_) => {
                let help = "the two names differ only in their rising last numbers, as in x1..x4";
                return Err(Diagnostic::new("this is no range of variables", span).with_help(help));
            }
        }
        if names.len() > MAX_VARIABLES {
            let message = format!("this passes the limit of {MAX_VARIABLES} variables in a ring");
            return Err(Diagnostic::new(message, span));
        }
    }
    Ok(names)
}

fn numbered(name: &str) -> Option<(String, u64)> {
    let stem = name.trim_end_matches(|character: char| character.is_ascii_digit());
    let number: u64 = name[stem.len()..].parse().ok()?;
    (format!("{stem}{number}") == name).then(|| (stem.to_owned(), number))
}
