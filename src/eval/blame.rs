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
    let definition = &*closure.definition;
    let diagnostic = error.diagnostic_mut();
    let (Some(source), Some(culprit)) = (&diagnostic.source, diagnostic.span) else {
        return error;
    };
    if !Arc::ptr_eq(source, &closure.source) || !encloses(definition.span, culprit) {
        return error;
    }
    // A function inside another leaves the matter to that one, whose parameters it may read.
    if closure.captured.is_some() {
        return error;
    }

    let origins = Origins::of(definition);
    let place_of = |parameter: &Name| {
        let mut declared = definition.parameters.iter();
        match declared.position(|other| other.name == *parameter) {
            Some(position) => Some(call[position].span),
            None => Some(call.option(parameter)?.span),
        }
    };
    let behind = origins.parameters_behind(culprit);
    let suspects: Vec<Span> = behind.iter().filter_map(place_of).collect();
    let holds_culprit = |hypothesis: &Span| encloses(*hypothesis, culprit);
    let is_hypothesis = origins.hypotheses.iter().any(holds_culprit);

    diagnostic.source = None;
    diagnostic.span = Some(match suspects[..] {
        [only] => only,
        // A hypothesis names its subject first.
        [subject, ..] if is_hypothesis => subject,
        _ => call.span,
    });

    let name = definition.name.as_deref().unwrap_or_default();
    let culprit_text = Name::from(closure.source.slice(culprit));
    if origins.parameters.contains(&culprit_text) || diagnostic.message.starts_with('_') {
        // What a private function needs, or any function of an argument that was only handed on,
        // this one needs.
        if let Some((who, wanted)) = diagnostic.message.split_once(" needs ")
            && dmod_lang::is_name(who)
        {
            diagnostic.message = format!("{name} needs {wanted}");
        }
    } else if !call.frame.in_library && !is_hypothesis {
        diagnostic.label = Some(match &diagnostic.label {
            Some(label) => format!("inside {name}: {label}"),
            None => format!("inside {name}"),
        });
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
        let declared = definition.parameters.iter().chain(options);
        let mut origins = Origins {
            parameters: declared.map(|parameter| parameter.name.clone()).collect(),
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
        for local in pattern.names() {
            self.bindings.push((local.name.clone(), value.span));
        }
    }

    /// The parameters on which a piece of the text depends, the nearest first.
    fn parameters_behind(&self, piece: Span) -> Vec<Name> {
        let mut pieces = vec![piece];
        let mut names = Vec::new();
        while let Some(piece) = pieces.pop() {
            let mut earlier = Vec::new();
            for (name, span) in &self.readings {
                if !encloses(piece, *span) || names.contains(name) {
                    continue;
                }
                names.push(name.clone());
                if !self.parameters.contains(name) {
                    let bindings = self.bindings.iter().filter(|(local, _)| local == name);
                    earlier.extend(bindings.map(|(_, value)| *value));
                }
            }
            pieces.extend(earlier.into_iter().rev());
        }
        names.retain(|name| self.parameters.contains(name));
        names
    }
}
