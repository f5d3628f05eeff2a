//! Lexemes to tokens. Everything that depends on context is settled here, so that the grammar stays
//! LR(1): which new lines end a statement, whether `{` opens a record, whether `<` opens
//! derivations, and strings with holes.

use std::rc::Rc;

use logos::Logos;
use num_rational::BigRational;

use crate::lexeme::{Lexeme, number_value, plain_superscript, plain_word};
use crate::syntax::{Name, too_deep};
use crate::{Diagnostic, MAX_DIGITS, MAX_NESTING, Span};

pub const KEYWORDS: &[&str] = &[
    "QQ", "and", "assert", "break", "continue", "else", "false", "fn", "for", "if", "in",
    "infinity", "none", "not", "or", "return", "ring", "true", "use", "while",
];

#[derive(Clone, Debug, PartialEq)]
pub enum Token {
    Sign(Lexeme),
    Keyword(&'static str),
    /// `fn`, with the help above it.
    Function(Option<Rc<str>>),
    Name(Name),
    Number(Rc<BigRational>),
    Text(Rc<str>),
    OpenString,
    CloseString,
    OpenRecord,
}

/// The tokens up to the end of the text or the first fault.
pub struct Tokens {
    pub tokens: Vec<(Token, Span)>,
    pub fault: Option<Diagnostic>,
    /// The innermost bracket that is still open at the end.
    pub unclosed: Option<Span>,
    /// Whether the text ends in help that has no function yet.
    pub ends_in_help: bool,
    comments: Vec<Span>,
}

#[derive(Clone, Copy, PartialEq)]
enum Context {
    Block,
    /// New lines mean nothing inside.
    Brackets,
    /// The variables of `QQ(…)` or `QQ[…]`.
    RingVariables,
    Derivations,
    /// A hole in the string that opens at this quote.
    Hole(Span),
}

struct Scanner<'a> {
    lexer: logos::Lexer<'a, Lexeme>,
    tokens: Vec<(Token, Span)>,
    comments: Vec<Span>,
    open: Vec<(Context, Span)>,
    help: Vec<&'a str>,
    line_is_blank: bool,
    /// Whether the last token was `QQ` or closed its variables.
    in_ring: bool,
}

pub fn tokenize(text: &str) -> Tokens {
    let mut scanner = Scanner {
        lexer: Lexeme::lexer(text),
        tokens: Vec::new(),
        comments: Vec::new(),
        open: Vec::new(),
        help: Vec::new(),
        line_is_blank: true,
        in_ring: false,
    };
    let fault = scanner.scan().err();
    let unclosed = scanner.open.last().map(|(_, span)| *span);
    let ends_in_help = !scanner.help.is_empty();
    Tokens {
        tokens: scanner.tokens,
        fault,
        unclosed,
        ends_in_help,
        comments: scanner.comments,
    }
}

impl Token {
    /// Whether a statement can end with it.
    pub fn ends_operand(&self) -> bool {
        use Lexeme::{CloseAngle, CloseBrace, CloseBracket, CloseParenthesis};
        match self {
            Token::Sign(sign) => matches!(
                sign,
                CloseParenthesis | CloseBracket | CloseBrace | CloseAngle
            ),
            Token::Keyword(word) => {
                matches!(
                    *word,
                    "QQ" | "true" | "false" | "none" | "infinity" | "break" | "continue" | "return"
                )
            }
            Token::Name(_) | Token::Number(_) | Token::CloseString => true,
            Token::Function(_) | Token::Text(_) | Token::OpenString | Token::OpenRecord => false,
        }
    }
}

impl<'a> Scanner<'a> {
    fn scan(&mut self) -> Result<(), Diagnostic> {
        while let Some(lexeme) = self.lexer.next() {
            let span = Span::new(self.lexer.span().start, self.lexer.span().end);
            let lexeme = lexeme.map_err(|()| stray_character(self.lexer.source(), span.start))?;
            let in_ring = std::mem::take(&mut self.in_ring);
            self.take(lexeme, span, in_ring)?;
            self.line_is_blank = lexeme == Lexeme::NewLine;
            if !matches!(lexeme, Lexeme::NewLine | Lexeme::Comment) {
                self.help.clear();
            }
        }

        for &(context, _) in &self.open {
            if let Context::Hole(quote) = context {
                let help = "write \\{ for a brace that opens no expression";
                return Err(unclosed_string(quote).with_help(help));
            }
        }
        Ok(())
    }

    fn take(&mut self, lexeme: Lexeme, span: Span, in_ring: bool) -> Result<(), Diagnostic> {
        use Lexeme::*;

        let text = self.lexer.slice();
        let context = self.open.last().map_or(Context::Block, |open| open.0);
        let token = match lexeme {
            Comment => {
                self.comments.push(span);
                if let Some(line) = text.strip_prefix("##").filter(|_| self.line_is_blank) {
                    let line = line.strip_prefix(' ').unwrap_or(line);
                    self.help.push(line.trim_end());
                }
                return Ok(());
            }
            NewLine => {
                if self.line_is_blank {
                    self.help.clear();
                }
                match context {
                    Context::Hole(quote) => return Err(unclosed_string(quote)),
                    Context::Block if self.after_operand() => Token::Sign(NewLine),
                    _ => return Ok(()),
                }
            }
            Word => self.word(text),
            Number => number(text, span)?,
            Superscript => {
                let (negative, digits) = plain_superscript(text);
                self.tokens.push((Token::Sign(Caret), span));
                if negative {
                    self.tokens.push((Token::Sign(Minus), span));
                }
                number(&digits, span)?
            }
            Quote => {
                self.tokens.push((Token::OpenString, span));
                return self.string(span);
            }
            In => Token::Keyword("in"),
            NotIn => {
                self.tokens.push((Token::Keyword("not"), span));
                Token::Keyword("in")
            }
            Infinity => Token::Keyword("infinity"),
            OpenParenthesis | OpenBracket if in_ring => {
                self.enter(Context::RingVariables, span)?;
                Token::Sign(lexeme)
            }
            OpenParenthesis | OpenBracket => {
                self.enter(Context::Brackets, span)?;
                Token::Sign(lexeme)
            }
            Less | OpenAngle if in_ring => {
                self.enter(Context::Derivations, span)?;
                Token::Sign(OpenAngle)
            }
            Greater | CloseAngle if context == Context::Derivations => {
                self.open.pop();
                Token::Sign(CloseAngle)
            }
            OpenBrace if self.opens_record() => {
                self.enter(Context::Brackets, span)?;
                Token::OpenRecord
            }
            OpenBrace => {
                self.enter(Context::Block, span)?;
                Token::Sign(OpenBrace)
            }
            CloseParenthesis | CloseBracket | CloseBrace => {
                self.open.pop();
                self.in_ring = context == Context::RingVariables;
                self.tokens.push((Token::Sign(lexeme), span));
                return match context {
                    Context::Hole(quote) if lexeme == CloseBrace => self.string(quote),
                    _ => Ok(()),
                };
            }
            sign => Token::Sign(sign),
        };
        self.tokens.push((token, span));
        Ok(())
    }

    fn last(&self) -> Option<&Token> {
        self.tokens.last().map(|(token, _)| token)
    }

    fn after_operand(&self) -> bool {
        self.last().is_some_and(Token::ends_operand)
    }

    fn enter(&mut self, context: Context, span: Span) -> Result<(), Diagnostic> {
        self.open.push((context, span));
        if self.open.len() > MAX_NESTING {
            Err(too_deep(span))
        } else {
            Ok(())
        }
    }

    fn word(&mut self, text: &str) -> Token {
        let word = plain_word(text);
        // Any word can name a field or an option.
        let is_label = || {
            self.last() == Some(&Token::Sign(Lexeme::Dot))
                || self.lexer.remainder().starts_with(':')
        };
        let keyword = KEYWORDS.iter().find(|keyword| **keyword == word);
        match keyword.filter(|_| !is_label()) {
            None => Token::Name(word.into()),
            Some(&"fn") => {
                Token::Function((!self.help.is_empty()).then(|| self.help.join("\n").into()))
            }
            Some(keyword) => {
                if *keyword == "else" && self.last() == Some(&Token::Sign(Lexeme::NewLine)) {
                    self.tokens.pop();
                }
                self.in_ring = *keyword == "QQ";
                Token::Keyword(keyword)
            }
        }
    }

    /// A record starts with `name:`, or is empty and stands where a value must.
    fn opens_record(&self) -> bool {
        let is_blank = |next: &_| matches!(next, Ok(Lexeme::NewLine | Lexeme::Comment));
        let mut ahead = self.lexer.clone().filter(|next| !is_blank(next));
        match ahead.next() {
            Some(Ok(Lexeme::Word)) => ahead.next() == Some(Ok(Lexeme::Colon)),
            Some(Ok(Lexeme::CloseBrace)) => match self.last() {
                Some(Token::Keyword("else")) => false,
                Some(Token::Keyword("return")) => true,
                _ => !self.after_operand(),
            },
            _ => false,
        }
    }

    /// Reads on in the string that opens at `quote`, to its end or its next hole.
    fn string(&mut self, quote: Span) -> Result<(), Diagnostic> {
        let is_curly = &self.lexer.source()[quote.range()] != "\"";
        let ends_text = |c: char| matches!(c, '{' | '"') || (is_curly && matches!(c, '”' | '“'));
        let start = self.lexer.span().end;

        let mut text = String::new();
        let mut characters = self.lexer.remainder().char_indices();
        while let Some((offset, character)) = characters.next()
            && character != '\n'
        {
            let span = Span::new(start + offset, start + offset + character.len_utf8());
            if character == '\\' {
                let escaped = characters.next().map(|(_, escaped)| escaped);
                text.push(unescape(escaped, span)?);
            } else if ends_text(character) {
                self.lexer.bump(span.end - start);
                if !text.is_empty() {
                    let whole = Span::new(start, span.start);
                    self.tokens.push((Token::Text(text.into()), whole));
                }
                if character != '{' {
                    self.tokens.push((Token::CloseString, span));
                    return Ok(());
                }
                self.tokens.push((Token::Sign(Lexeme::OpenBrace), span));
                return self.enter(Context::Hole(quote), span);
            } else {
                text.push(character);
            }
        }
        Err(unclosed_string(quote))
    }
}

fn unescape(escaped: Option<char>, backslash: Span) -> Result<char, Diagnostic> {
    match escaped {
        Some('n') => Ok('\n'),
        Some('r') => Ok('\r'),
        Some('t') => Ok('\t'),
        Some(plain @ ('"' | '\\' | '{' | '}')) => Ok(plain),
        _ => {
            let help = r#"write \\ for a backslash; the other escapes are \", \n, \r, \t and \{"#;
            Err(Diagnostic::new("this backslash starts no escape", backslash).with_help(help))
        }
    }
}

fn number(text: &str, span: Span) -> Result<Token, Diagnostic> {
    let Some(value) = number_value(text) else {
        let message = format!("this number passes the limit of {MAX_DIGITS} digits");
        return Err(Diagnostic::new(message, span));
    };
    Ok(Token::Number(Rc::new(value)))
}

fn unclosed_string(quote: Span) -> Diagnostic {
    Diagnostic::new("this string is not closed on its line", quote)
        .with_label("it starts here")
        .with_help(r#"end it with "; write \n for a new line and \{ for a brace"#)
}

fn stray_character(text: &str, start: usize) -> Diagnostic {
    let character = text[start..].chars().next().unwrap_or(' ');
    let help = match character {
        '\'' | '‘' | '’' | '`' => "strings take double quotes, and a derivative is diff(f, x)",
        '&' => "write `and`",
        '!' => "write `not c` for a negation and factorial(n) for a factorial",
        '?' => "?name works at the prompt; in a script, write help(name)",
        '\\' => "a statement goes on by itself inside brackets and after an operator or a comma",
        '\0' | '�' => "this does not look like text: save the script as UTF-8",
        _ => "remove it, or put it in a string or after #",
    };
    let message = format!(
        "the character {character:?} (U+{:04X}) means nothing in dmod",
        u32::from(character)
    );
    Diagnostic::new(message, Span::new(start, start + character.len_utf8())).with_help(help)
}

/// Whether the text is a name, in its one plain spelling.
pub fn is_name(text: &str) -> bool {
    matches!(&tokenize(text).tokens[..], [(Token::Name(name), _)] if **name == *text)
}

/// What a piece of text is, for highlighting.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Keyword,
    Name,
    Number,
    Text,
    Comment,
}

/// The pieces worth a colour, in order and without overlap. The text may be unfinished or faulty.
pub fn classify(text: &str) -> Vec<(Span, Class)> {
    let Tokens {
        tokens, comments, ..
    } = tokenize(text);
    let class = |token: &Token| match token {
        Token::Keyword(_) | Token::Function(_) => Some(Class::Keyword),
        Token::Name(_) => Some(Class::Name),
        Token::Number(_) => Some(Class::Number),
        Token::Text(_) | Token::OpenString | Token::CloseString => Some(Class::Text),
        Token::Sign(_) | Token::OpenRecord => None,
    };

    let classified = |(token, span): (Token, Span)| Some((span, class(&token)?));
    let mut pieces: Vec<_> = tokens.into_iter().filter_map(classified).collect();
    pieces.extend(comments.into_iter().map(|span| (span, Class::Comment)));
    pieces.sort_by_key(|(span, _)| span.start);
    pieces.dedup_by_key(|(span, _)| span.start);
    pieces
}
