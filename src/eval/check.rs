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
        let own_path = std::path::Path::new(&source.name).canonicalize();
        checker.seen.extend(own_path);

        let mut top = Scope::default();
        top.names.extend(self.globals.borrow().keys().cloned());
        top.names.insert("ans".into());
        checker.load(source, &mut top);
        checker.scopes.push(top);

        for (source, program) in std::mem::take(&mut checker.files) {
            for statement in &program {
                checker.visit(Node::Statement(statement), &source);
            }
        }
        checker.errors
    }
}

impl Checker {
    fn load(&mut self, source: Arc<Source>, top: &mut Scope) {
        match dmod_lang::parse(&source) {
            Ok(program) => {
                for statement in &program {
                    self.gather(Node::Statement(statement), &source, top);
                }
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
                        for part in [&ring.field, &ring.polynomial, &ring.derivations] {
                            scope.names.extend(part.iter().map(|x| x.name.clone()));
                        }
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
        for child in node.children() {
            self.gather(child, source, scope);
        }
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
                    let error = error.at(expression.span).in_source(source);
                    self.errors.push(error);
                }
            }
        }

        self.scopes.push(scope);
        for child in children {
            self.visit(child, source);
        }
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
                    let resolved = self.resolve(name, true);
                    if let Some(function) = resolved.map_err(|error| error.at(callee.span))? {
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
                let options = function.options.iter().map(|(name, _)| name);
                for parameter in function.parameters.iter().chain(options) {
                    scope.names.insert(parameter.name.clone());
                }
                for &child in children.iter() {
                    self.gather(child, source, scope);
                }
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
        if let Some(function) = self.provided.find(name, self.in_library) {
            return Ok(Some(function));
        }
        let known = self.scopes.iter().flat_map(|scope| &scope.names);
        Err(unknown::unknown_name(name, is_called, known, self.provided))
    }
}

fn names_of(pattern: &Pattern) -> impl Iterator<Item = Name> {
    let identifiers = pattern.names().into_iter();
    identifiers.map(|identifier| identifier.name.clone())
}
