//! The syntax tree.

use std::iter::once;
use std::rc::Rc;

use num_rational::BigRational;

use crate::{Diagnostic, MAX_NESTING, Span};

pub type Name = Rc<str>;
pub type Block = Vec<Statement>;

#[derive(Clone, Debug)]
pub struct Identifier {
    pub name: Name,
    pub span: Span,
}

#[derive(Debug)]
pub struct Statement {
    pub kind: StatementKind,
    pub span: Span,
}

#[derive(Debug)]
pub enum StatementKind {
    Expression(Expression),
    Assign(Pattern, Expression),
    Ring(Identifier, Expression),
    /// The expression is the function that the name is bound to.
    Function(Identifier, Expression),
    For(Pattern, Expression, Block),
    While(Expression, Block),
    Assert(Expression, Option<Expression>),
    Use(Expression),
    Return(Option<Expression>),
    Break,
    Continue,
}

#[derive(Debug)]
pub enum Pattern {
    Name(Identifier),
    List(Vec<Pattern>, Span),
}

#[derive(Debug)]
pub struct Expression {
    pub kind: ExpressionKind,
    pub span: Span,
    /// At most [`MAX_NESTING`], so that every walk over a tree may recurse.
    height: usize,
}

#[derive(Debug)]
pub enum ExpressionKind {
    None,
    Infinity,
    Boolean(bool),
    Number(Rc<BigRational>),
    Text(Rc<str>),
    /// A string with holes: the printed values of the parts, joined.
    Interpolation(Vec<Expression>),
    Name(Name),
    Ring(Box<RingLiteral>),
    List(Vec<Expression>),
    Comprehension(Box<Expression>, Vec<Clause>),
    Record(Vec<(Identifier, Expression)>),
    Function(Rc<Function>),
    Negate(Box<Expression>),
    Not(Box<Expression>),
    And(Vec<Expression>),
    Or(Vec<Expression>),
    /// Terms, each with whether it is subtracted. Flat, since sums can be very long.
    Sum(Vec<(bool, Expression)>),
    /// Factors, taken from left to right.
    Product(Box<Expression>, Vec<(Multiplication, Expression)>),
    Power(Box<Expression>, Box<Expression>),
    Range(Box<Expression>, Box<Expression>),
    Compare(Comparison, Box<Expression>, Box<Expression>),
    Call(Box<Expression>, Vec<Argument>),
    Index(Box<Expression>, Vec<Expression>),
    Field(Box<Expression>, Identifier),
    /// Conditions with their blocks, then the block after the last `else`.
    If(Vec<(Expression, Block)>, Option<Block>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Multiplication {
    Times,
    Divide,
    Remainder,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Comparison {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    In,
    NotIn,
}

/// `QQ(field)[polynomial]<derivations>`, with ranges written out.
#[derive(Debug)]
pub struct RingLiteral {
    pub field: Vec<Identifier>,
    pub polynomial: Vec<Identifier>,
    pub derivations: Vec<Identifier>,
}

#[derive(Debug)]
pub enum Clause {
    For(Pattern, Expression),
    If(Expression),
}

#[derive(Debug)]
pub struct Argument {
    /// The name, if this is an option.
    pub option: Option<Identifier>,
    pub value: Expression,
}

#[derive(Debug)]
pub struct Function {
    /// A closure has none.
    pub name: Option<Name>,
    pub parameters: Vec<Identifier>,
    pub options: Vec<(Identifier, Expression)>,
    pub body: Block,
    /// The `##` lines above it, without their marks.
    pub help: Option<Rc<str>>,
    /// Every name that it reads, which is all that it needs of the scope around it.
    pub mentions: Vec<Name>,
    /// From its name to the end of its parameters.
    pub signature: Span,
    pub span: Span,
}

/// A direct part of a statement or an expression.
#[derive(Clone, Copy)]
pub enum Node<'a> {
    Statement(&'a Statement),
    Expression(&'a Expression),
}

impl Expression {
    pub(crate) fn new(kind: ExpressionKind, span: Span) -> Result<Expression, Diagnostic> {
        let mut expression = Expression {
            kind,
            span,
            height: 0,
        };
        expression.height = Node::Expression(&expression).height_from_children();
        if expression.height > MAX_NESTING {
            return Err(too_deep(span));
        }
        Ok(expression)
    }
}

pub(crate) fn too_deep(span: Span) -> Diagnostic {
    let message = format!("this passes the limit of {MAX_NESTING} levels of nesting");
    Diagnostic::new(message, span).with_help("give the inner parts names of their own")
}

impl Pattern {
    pub fn names(&self) -> Vec<&Identifier> {
        match self {
            Pattern::Name(name) => vec![name],
            Pattern::List(parts, _) => parts.iter().flat_map(Pattern::names).collect(),
        }
    }
}

impl Function {
    pub fn children(&self) -> Vec<Node<'_>> {
        let mut nodes = expressions(self.options.iter().map(|(_, default)| default));
        nodes.extend(statements(&self.body));
        nodes
    }
}

fn statements(block: &Block) -> impl Iterator<Item = Node<'_>> {
    block.iter().map(Node::Statement)
}

fn expressions<'a>(parts: impl IntoIterator<Item = &'a Expression>) -> Vec<Node<'a>> {
    parts.into_iter().map(Node::Expression).collect()
}

/// An expression, and then the block that it governs.
fn headed<'a>(head: &'a Expression, body: &'a Block) -> impl Iterator<Item = Node<'a>> {
    once(Node::Expression(head)).chain(statements(body))
}

impl<'a> Node<'a> {
    /// The direct parts, in the order in which they run.
    pub fn children(self) -> Vec<Node<'a>> {
        use {ExpressionKind as E, StatementKind as S};
        match self {
            Node::Statement(statement) => match &statement.kind {
                S::Expression(value)
                | S::Assign(_, value)
                | S::Ring(_, value)
                | S::Function(_, value)
                | S::Use(value) => expressions([value]),
                S::For(_, head, body) | S::While(head, body) => headed(head, body).collect(),
                S::Assert(condition, reason) => expressions(once(condition).chain(reason)),
                S::Return(value) => expressions(value),
                S::Break | S::Continue => Vec::new(),
            },
            Node::Expression(expression) => match &expression.kind {
                E::None
                | E::Infinity
                | E::Boolean(_)
                | E::Number(_)
                | E::Text(_)
                | E::Name(_)
                | E::Ring(_) => Vec::new(),
                E::Interpolation(parts) | E::List(parts) | E::And(parts) | E::Or(parts) => {
                    expressions(parts)
                }
                E::Comprehension(item, clauses) => {
                    let part = |(Clause::For(_, part) | Clause::If(part)): &'a Clause| part;
                    expressions(clauses.iter().map(part).chain([&**item]))
                }
                E::Record(fields) => expressions(fields.iter().map(|(_, value)| value)),
                E::Function(function) => function.children(),
                E::Negate(operand) | E::Not(operand) | E::Field(operand, _) => {
                    expressions([&**operand])
                }
                E::Sum(terms) => expressions(terms.iter().map(|(_, term)| term)),
                E::Product(first, rest) => {
                    let factors = rest.iter().map(|(_, factor)| factor);
                    expressions(once(&**first).chain(factors))
                }
                E::Power(left, right) | E::Range(left, right) | E::Compare(_, left, right) => {
                    expressions([&**left, &**right])
                }
                E::Call(callee, arguments) => {
                    let values = arguments.iter().map(|argument| &argument.value);
                    expressions(once(&**callee).chain(values))
                }
                E::Index(target, indices) => expressions(once(&**target).chain(indices)),
                E::If(branches, otherwise) => {
                    let branches = branches.iter().flat_map(|(test, body)| headed(test, body));
                    let last = otherwise.iter().flat_map(statements);
                    branches.chain(last).collect()
                }
            },
        }
    }

    fn height_from_children(self) -> usize {
        let height = |child: Node| match child {
            Node::Expression(expression) => expression.height + 1,
            Node::Statement(_) => child.height_from_children(),
        };
        self.children().into_iter().map(height).max().unwrap_or(0)
    }
}
