//! Finds faults without computing: syntax errors, unknown names, and wrong calls of provided
//! functions.

use dmod_lang::syntax::{
    Block, Clause, Expression, ExpressionKind as Kind, Node, Pattern, StatementKind,
};

use super::call::with_signature;
use super::statement::read_used_file;
use super::*;

/// The names that a function, a loop or the top level binds anywhere in it.
#[derive(Default)]
struct Scope {
    names: HashSet<Name>,
    /// Whether a computed ring or file name binds others that cannot be known here.
    is_open: bool,
}

struct Checker {
    provided: &'static dyn Provided,
    /// Whether the text sees the private functions of the library.
    in_library: bool,
    scopes: Vec<Scope>,
    files: Vec<(Arc<Source>, Block)>,
    seen: HashSet<PathBuf>,
    errors: Vec<Error>,
}

impl Interpreter {
    pub fn check(&self, source: Arc<Source>, in_library: bool) -> Vec<Error> {
        let mut checker = Checker {
            provided: self.provided,
            in_library,
            scopes: Vec::new(),
            files: Vec::new(),
            seen: HashSet::new(),
            errors: Vec::new(),
        };
        checker
            .seen
            .extend(std::path::Path::new(&source.name).canonicalize());
        let mut top = Scope {
            names: self
                .globals
                .borrow()
                .keys()
                .cloned()
                .chain(["ans".into()])
                .collect(),
            is_open: false,
        };
        checker.load(source, &mut top);
        checker.scopes.push(top);
        for (source, program) in std::mem::take(&mut checker.files) {
            program
                .iter()
                .for_each(|statement| checker.visit(Node::Statement(statement), &source));
        }
        checker.errors
    }
}

impl Checker {
    fn load(&mut self, source: Arc<Source>, top: &mut Scope) {
        match dmod_lang::parse(&source) {
            Ok(program) => {
                program
                    .iter()
                    .for_each(|statement| self.gather(Node::Statement(statement), &source, top));
                self.files.push((source, program));
            }
            Err(diagnostic) => {
                top.is_open = true;
                self.errors.push(diagnostic.into());
            }
        }
    }

    fn gather(&mut self, node: Node, source: &Arc<Source>, scope: &mut Scope) {
        match node {
            Node::Expression(Expression {
                kind: Kind::Function(_),
                ..
            }) => return,
            Node::Expression(_) => {}
            Node::Statement(statement) => match &statement.kind {
                StatementKind::Assign(pattern, _) => scope.names.extend(names_of(pattern)),
                StatementKind::Function(name, _) => scope.names.extend([name.name.clone()]),
                StatementKind::Ring(name, value) => {
                    scope.names.insert(name.name.clone());
                    if let Kind::Ring(ring) = &value.kind {
                        let variables = ring
                            .field
                            .iter()
                            .chain(&ring.polynomial)
                            .chain(&ring.derivations);
                        scope
                            .names
                            .extend(variables.map(|variable| variable.name.clone()));
                    } else {
                        scope.is_open = true;
                    }
                }
                StatementKind::Use(Expression {
                    kind: Kind::Text(name),
                    span,
                    ..
                }) => match read_used_file(name, source) {
                    Ok((identity, used)) => {
                        if self.seen.insert(identity) {
                            self.load(used, scope);
                        }
                    }
                    Err(error) => self.errors.push(error.at(*span).in_source(source)),
                },
                StatementKind::Use(_) => scope.is_open = true,
                _ => {}
            },
        }
        node.children()
            .into_iter()
            .for_each(|child| self.gather(child, source, scope));
    }

    fn visit(&mut self, node: Node, source: &Arc<Source>) {
        let mut children = node.children();
        let mut scope = Scope::default();
        match node {
            Node::Statement(statement) => {
                if let StatementKind::For(pattern, ..) = &statement.kind {
                    self.visit(children.remove(0), source);
                    scope.names.extend(names_of(pattern));
                }
            }
            Node::Expression(expression) => {
                if let Err(error) = self.inspect(expression, &mut children, &mut scope, source) {
                    self.errors
                        .push(error.at(expression.span).in_source(source));
                }
            }
        }
        self.scopes.push(scope);
        children
            .into_iter()
            .for_each(|child| self.visit(child, source));
        self.scopes.pop();
    }

    /// Checks the expression itself, and fills the scope of its children.
    fn inspect(
        &mut self,
        expression: &Expression,
        children: &mut Vec<Node>,
        scope: &mut Scope,
        source: &Arc<Source>,
    ) -> Result<()> {
        match &expression.kind {
            Kind::Name(name) if !self.scopes.iter().any(|scope| scope.is_open) => {
                drop(self.resolve(name, false)?)
            }
            Kind::Ring(literal) => drop(expression::declare(literal)?),
            Kind::Call(callee, arguments) => {
                if let Kind::Name(name) = &callee.kind {
                    children.remove(0);
                    if let Some(function) = self
                        .resolve(name, true)
                        .map_err(|error| error.at(callee.span))?
                    {
                        with_signature(&function, |signature| signature.check(name, arguments))?;
                    }
                }
            }
            Kind::Comprehension(_, clauses) => {
                for clause in clauses {
                    if let Clause::For(pattern, _) = clause {
                        scope.names.extend(names_of(pattern));
                    }
                }
            }
            Kind::Function(function) => {
                let parameters = function
                    .parameters
                    .iter()
                    .chain(function.options.iter().map(|(name, _)| name));
                scope
                    .names
                    .extend(parameters.map(|parameter| parameter.name.clone()));
                children
                    .iter()
                    .for_each(|child| self.gather(*child, source, scope));
            }
            _ => {}
        }
        Ok(())
    }

    /// The provided function that the name means, or `None` if the script binds it.
    fn resolve(&self, name: &Name, is_called: bool) -> Result<Option<Function>> {
        if self.scopes.iter().any(|scope| scope.names.contains(name)) {
            return Ok(None);
        }
        let unknown = || {
            unknown::unknown_name(
                name,
                is_called,
                self.scopes.iter().flat_map(|scope| &scope.names),
                self.provided,
            )
        };
        self.provided
            .find(name, self.in_library)
            .map(Some)
            .ok_or_else(unknown)
    }
}

fn names_of(pattern: &Pattern) -> impl Iterator<Item = Name> {
    pattern
        .names()
        .into_iter()
        .map(|identifier| identifier.name.clone())
}
