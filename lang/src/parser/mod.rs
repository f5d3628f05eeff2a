//! Tokens to a syntax tree, and the parser's complaints in words that help.

pub mod build;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use lalrpop_util::ParseError;

use crate::grammar::ProgramParser;
use crate::lexeme::Lexeme;
use crate::lexer::{Token, Tokens, tokenize};
use crate::syntax::{Block, Expression, ExpressionKind, Node, StatementKind};
use crate::{Diagnostic, Source, Span};

type Failure = ParseError<usize, Token, Diagnostic>;

pub fn parse(source: &Arc<Source>) -> Result<Block, Diagnostic> {
    let in_source = |diagnostic| Diagnostic {
        source: Some(source.clone()),
        ..diagnostic
    };

    let tokens = tokenize(&source.text);
    let parsed = parse_tokens(&tokens).map_err(|failure| explain(failure, &tokens, source));
    let program = parsed.map_err(in_source)?;
    for statement in &program {
        check_jumps(Node::Statement(statement), false, false).map_err(in_source)?;
    }
    Ok(program)
}

/// Whether the text is right so far and needs another line.
pub fn is_incomplete(text: &str) -> bool {
    let text = format!("{text}\n");
    let tokens = tokenize(&text);
    match parse_tokens(&tokens) {
        Ok(_) => tokens.ends_in_help,
        Err(failure) => matches!(failure, ParseError::UnrecognizedEof { .. }),
    }
}

fn parse_tokens(tokens: &Tokens) -> Result<Block, Failure> {
    let spanned = |(token, span): &(Token, Span)| Ok((span.start, token.clone(), span.end));
    let good = tokens.tokens.iter().map(spanned);
    ProgramParser::new().parse(good.chain(tokens.fault.clone().map(Err)))
}

fn check_jumps(node: Node, mut in_loop: bool, mut in_function: bool) -> Result<(), Diagnostic> {
    let mut children = node.children().into_iter();
    match node {
        Node::Statement(statement) => match statement.kind {
            StatementKind::Break | StatementKind::Continue if !in_loop => {
                let message = "break and continue belong inside a for or while loop";
                return Err(Diagnostic::new(message, statement.span));
            }
            StatementKind::Return(_) if !in_function => {
                let message = "return belongs inside a function";
                return Err(Diagnostic::new(message, statement.span));
            }
            StatementKind::Use(_) if in_function => {
                let message = "use belongs outside functions";
                return Err(Diagnostic::new(message, statement.span));
            }
            StatementKind::For(..) | StatementKind::While(..) => {
                if let Some(head) = children.next() {
                    check_jumps(head, in_loop, in_function)?;
                }
                in_loop = true;
            }
            _ => {}
        },
        Node::Expression(Expression {
            kind: ExpressionKind::Function(_),
            ..
        }) => (in_loop, in_function) = (false, true),
        Node::Expression(_) => {}
    }
    children.try_for_each(|child| check_jumps(child, in_loop, in_function))
}

fn explain(failure: Failure, tokens: &Tokens, source: &Source) -> Diagnostic {
    let never_closed =
        |span| Diagnostic::new(format!("this {} is never closed", source.slice(span)), span);
    let ((start, token, end), expected) = match failure {
        ParseError::User { error } => return error,
        ParseError::UnrecognizedToken { token, expected } => (token, expected),
        ParseError::ExtraToken { token } => (token, Vec::new()),
        ParseError::UnrecognizedEof { location, .. } | ParseError::InvalidToken { location } => {
            if let Some(open) = tokens.unclosed {
                return never_closed(open);
            }
            let last = tokens.tokens.last().map(|(_, span)| *span);
            let span = last.unwrap_or(Span::new(location, location));
            let diagnostic = Diagnostic::new("the statement is not finished", span);
            return diagnostic.with_label("more must follow this");
        }
    };

    let span = Span::new(start, end);
    // A forgotten bracket swallows the end of its line, and the fault shows only at the start of a
    // later one.
    let text_before = source.text[..start].trim_end_matches([' ', '\t']);
    let starts_line = text_before.ends_with('\n');
    if let Some(open) = tokens.unclosed
        && tokens.fault.is_none()
        && open.start < start
        && starts_line
    {
        return never_closed(open);
    }

    let is_earlier = |(_, other): &&(Token, Span)| other.start < start;
    let previous = tokens.tokens.iter().take_while(is_earlier).last();
    let terminals: Vec<&str> = expected.iter().map(|name| name.trim_matches('"')).collect();
    let expects = |terminal: &str| terminals.contains(&terminal);
    let starts_operand = matches!(token, Token::Name(_) | Token::Number(_));
    if let Some((left, before)) = previous
        && let Token::Number(_) | Token::Name(_) | Token::Sign(Lexeme::CloseParenthesis) = left
        && starts_operand
        && expects("*")
        && !starts_line
    {
        let help = advice_between(source.slice(*before), source.slice(span));
        return Diagnostic::new("an operator is missing between these", before.to(span))
            .with_help(help);
    }

    let found = match token {
        Token::Sign(Lexeme::NewLine) => "end of the line".to_owned(),
        _ => format!("`{}`", source.slice(span)),
    };
    let help = advice(&token, previous.map(|(token, _)| token), expects("name")).map(str::to_owned);
    Diagnostic {
        help,
        label: expectation(expects),
        ..Diagnostic::new(format!("unexpected {found}"), span)
    }
}

/// For two operands with no operator between them.
fn advice_between(left: &str, right: &str) -> String {
    match left {
        "def" | "function" | "proc" => "a function is defined as in fn f(a) = a^2".to_owned(),
        "let" | "var" | "poly" | "int" => format!("a name needs no declaration: write {right} = …"),
        "print" | "ideal" => format!("a call needs brackets: {left}(…)"),
        _ => format!("there is no implicit product: write {left}*{right}"),
    }
}

fn expectation(expects: impl Fn(&str) -> bool) -> Option<String> {
    if expects("number") {
        return Some("a value should come here".to_owned());
    }

    let mut wanted = vec![
        ("name", "a name"),
        ("*", "an operator"),
        (",", "a comma"),
        (")", "`)`"),
        ("]", "`]`"),
        ("⟩", "`>`"),
        ("{", "`{`"),
        ("}", "`}`"),
        ("new line", "the end of the statement"),
    ];
    if !expects("*") {
        wanted.extend([("(", "`(`"), ("=", "`=`"), ("in", "`in`")]);
    }

    wanted.retain(|(terminal, _)| expects(terminal));
    let words: Vec<&str> = wanted.into_iter().map(|(_, words)| words).collect();
    (!words.is_empty()).then(|| format!("{} should come here", words.join(" or ")))
}

fn advice(token: &Token, previous: Option<&Token>, wants_name: bool) -> Option<&'static str> {
    use Lexeme::*;
    Some(match (previous, token) {
        (Some(Token::Sign(Slash)), Token::Sign(Slash | Star)) => "a comment starts with #",
        (Some(Token::Sign(Caret)), Token::Sign(OpenBrace)) => {
            "an exponent takes round brackets, as in x^(n + 1)"
        }
        (Some(Token::Sign(Plus | Minus | Star | Slash)), Token::Sign(Assign)) => {
            "write it out, as in n = n + 1"
        }
        (Some(Token::Sign(Minus)), Token::Sign(Greater)) => "a closure is written |a| a^2",
        (Some(Token::Sign(OpenBrace)), Token::Sign(CloseBrace)) => {
            "write \\{ for a brace in a string"
        }
        (Some(Token::Keyword(_)), Token::Sign(Assign)) => {
            "the word before = is reserved: choose another name"
        }
        (None | Some(Token::Sign(NewLine)), Token::Sign(Slash)) => "a comment starts with #",
        (Some(Token::Sign(NewLine)), Token::Sign(Plus | Star)) => {
            "to go on with a line, end it with the operator"
        }
        (_, Token::Sign(Assign)) => "write == to compare, and name: value for an option",
        (_, Token::Sign(Bar)) => {
            "`|` starts a closure; write `or` for a choice and abs(a) for an absolute value"
        }
        (_, Token::Sign(Less | LessOrEqual | Greater | GreaterOrEqual | Equal | NotEqual))
            if !wants_name =>
        {
            "comparisons do not chain: write a < b and b < c"
        }
        (_, Token::Sign(OpenBrace)) => "a list is written [a, b], and a record {name: value}",
        (_, Token::Sign(Dot)) => {
            "a decimal has digits on both sides of its point, and a range has two points: 1..n"
        }
        (_, Token::Sign(Colon)) => "a block stands in braces, and a range is written 1..n",
        (_, Token::Keyword(_) | Token::Function(_)) if wants_name => {
            "this word is reserved and cannot be a name"
        }
        _ => return None,
    })
}
