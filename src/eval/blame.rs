//! Moves an error from the text of the standard library to the call, so that it points at an
//! argument as that of a builtin does.

use std::sync::Arc;

use dmod_lang::Span;
use dmod_lang::syntax::{
    Clause, Expression, ExpressionKind, Function as Definition, Node, Pattern, StatementKind,
};

use super::Call;
use crate::value::{Closure, Error, Name};

/// An error of a library function goes to the argument from which its culprit comes, or else to the
/// whole call.
pub(super) fn move_to_caller(mut error: Error, closure: &Closure, call: &Call) -> Error {
    let (definition, diagnostic) = (&*closure.definition, error.diagnostic_mut());
    let is_here = diagnostic
        .source
        .as_ref()
        .is_some_and(|source| Arc::ptr_eq(source, &closure.source));
    let Some(culprit) = diagnostic
        .span
        .filter(|span| is_here && encloses(definition.span, *span))
    else {
        return error;
    };
    // A function inside another leaves the matter to that one, whose parameters it may read.
    if closure.captured.is_some() {
        return error;
    }

    let origins = Origins::of(definition);
    let place_of = |parameter: &Name| {
        let position = definition
            .parameters
            .iter()
            .position(|other| other.name == *parameter);
        position
            .map(|position| &call[position])
            .or_else(|| call.option(parameter))
            .map(|argument| argument.span)
    };
    let suspects: Vec<Span> = origins
        .parameters_behind(culprit)
        .iter()
        .filter_map(place_of)
        .collect();
    let is_hypothesis = origins
        .hypotheses
        .iter()
        .any(|hypothesis| encloses(*hypothesis, culprit));
    diagnostic.source = None;
    diagnostic.span = Some(match suspects[..] {
        [only] => only,
        // A hypothesis names its subject first.
        [subject, ..] if is_hypothesis => subject,
        _ => call.span,
    });

    let name = definition.name.as_deref().unwrap_or_default();
    if origins
        .parameters
        .iter()
        .any(|parameter| **parameter == *closure.source.slice(culprit))
    {
        // The argument was only handed on, so what the inner function needs of it, this one needs.
        if let Some((_, wanted)) = diagnostic
            .message
            .split_once(" needs ")
            .filter(|(who, _)| dmod_lang::is_name(who))
        {
            diagnostic.message = format!("{name} needs {wanted}");
        }
    } else if !call.frame.in_library && !is_hypothesis {
        let place = format!("inside {name}");
        diagnostic.label = Some(
            diagnostic
                .label
                .take()
                .map_or(place.clone(), |label| format!("{place}: {label}")),
        );
    }
    error
}

fn encloses(outer: Span, inner: Span) -> bool {
    outer.start <= inner.start && inner.end <= outer.end
}

/// Where the names of a function get their values, as far as its text shows.
#[derive(Default)]
struct Origins {
    /// With the options.
    parameters: Vec<Name>,
    /// Each name that is read, in the order of the text.
    readings: Vec<(Name, Span)>,
    /// Each local name, with the expression from which it gets a value.
    bindings: Vec<(Name, Span)>,
    /// The conditions of its assertions.
    hypotheses: Vec<Span>,
}

impl Origins {
    fn of(definition: &Definition) -> Origins {
        let options = definition.options.iter().map(|(option, _)| option);
        let parameters = definition
            .parameters
            .iter()
            .chain(options)
            .map(|parameter| parameter.name.clone());
        let mut origins = Origins {
            parameters: parameters.collect(),
            ..Origins::default()
        };
        for node in definition.children() {
            origins.gather(node);
        }
        origins.readings.sort_by_key(|(_, span)| span.start);
        origins
    }

    fn gather(&mut self, node: Node) {
        match node {
            Node::Statement(statement) => match &statement.kind {
                StatementKind::Assign(pattern, value) | StatementKind::For(pattern, value, _) => {
                    self.bind(pattern, value)
                }
                StatementKind::Assert(condition, _) => self.hypotheses.push(condition.span),
                _ => {}
            },
            Node::Expression(expression) => match &expression.kind {
                ExpressionKind::Name(name) => self.readings.push((name.clone(), expression.span)),
                ExpressionKind::Comprehension(_, clauses) => {
                    for clause in clauses {
                        if let Clause::For(pattern, items) = clause {
                            self.bind(pattern, items);
                        }
                    }
                }
                _ => {}
            },
        }
        for child in node.children() {
            self.gather(child);
        }
    }

    fn bind(&mut self, pattern: &Pattern, value: &Expression) {
        self.bindings.extend(
            pattern
                .names()
                .iter()
                .map(|local| (local.name.clone(), value.span)),
        );
    }

    /// The parameters on which a piece of the text depends, the nearest first.
    fn parameters_behind(&self, piece: Span) -> Vec<Name> {
        let (mut pieces, mut names) = (vec![piece], Vec::new());
        while let Some(piece) = pieces.pop() {
            let mut earlier = Vec::new();
            for (name, _) in self
                .readings
                .iter()
                .filter(|(_, span)| encloses(piece, *span))
            {
                if names.contains(name) {
                    continue;
                }
                names.push(name.clone());
                if !self.parameters.contains(name) {
                    earlier.extend(
                        self.bindings
                            .iter()
                            .filter(|(local, _)| local == name)
                            .map(|(_, value)| *value),
                    );
                }
            }
            pieces.extend(earlier.into_iter().rev());
        }
        names.retain(|name| self.parameters.contains(name));
        names
    }
}
