//! Runs statements.

use std::path::{Path, PathBuf};

use dmod_kernel::control::checkpoint;
use dmod_lang::Span;
use dmod_lang::syntax::{
    Expression, ExpressionKind, Identifier, Pattern, Statement, StatementKind as Kind,
};

use super::*;
use crate::value::text;

/// Why a block ends before its last statement.
pub(super) enum Exit {
    Break,
    Continue,
    Return(Value),
    Error(Error),
}

pub(super) type Flow<T> = std::result::Result<T, Exit>;

impl From<Error> for Exit {
    fn from(error: Error) -> Exit {
        Exit::Error(error)
    }
}

/// The outcome of a whole function or source, which the parser lets no `break` or `continue` leave.
pub(super) fn finish(flow: Flow<Value>, source: &Arc<Source>) -> Result<Value> {
    match flow {
        Ok(value) | Err(Exit::Return(value)) => Ok(value),
        Err(Exit::Break | Exit::Continue) => Ok(Value::None),
        Err(Exit::Error(error)) => Err(error.in_source(source)),
    }
}

impl Interpreter {
    /// Runs a source at the top level, and prints the value of each expression.
    pub fn run(&self, source: Arc<Source>) -> Result<()> {
        if let Ok(path) = Path::new(&source.name).canonicalize() {
            self.used_files.borrow_mut().insert(path);
        }
        self.run_top_level(&mut Frame::top_level(source, 0))
    }

    fn run_top_level(&self, frame: &mut Frame) -> Result<()> {
        let source = frame.source.clone();
        for statement in &dmod_lang::parse(&source)? {
            guarded(statement.span, || {
                let value = finish(self.execute(statement, frame), &source)?;
                if matches!(value, Value::None) {
                    return Ok(());
                }
                self.set_global("ans".into(), value.clone());
                self.show(&Output::value(&value))
            })
            .map_err(|error| error.in_source(&source))?;
        }
        Ok(())
    }

    /// The value of a text's last statement. It sees the names of `frame`, and what it binds stays
    /// inside it.
    pub fn evaluate_text(&self, text: &str, frame: &Frame) -> Result<Value> {
        limits::check_call_depth(frame.depth + 1);
        let source = Source::new("<eval>", text);
        let mut inner = Frame {
            source: source.clone(),
            is_top_level: false,
            depth: frame.depth + 1,
            ..frame.clone()
        };
        let block = dmod_lang::parse(&source)?;
        finish(self.run_block(&block, &mut inner), &source)
    }

    pub fn evaluate_at_top_level(&self, text: &str) -> Result<Value> {
        self.evaluate_text(text, &Frame::top_level(Source::new("", ""), 0))
    }

    pub(super) fn run_block(&self, block: &[Statement], frame: &mut Frame) -> Flow<Value> {
        let mut value = Value::None;
        for statement in block {
            value = self.execute(statement, frame)?;
        }
        Ok(value)
    }

    fn execute(&self, statement: &Statement, frame: &mut Frame) -> Flow<Value> {
        match &statement.kind {
            Kind::Expression(expression) => return self.evaluate(expression, frame),
            Kind::Assign(Pattern::Name(name), value)
                if self.grow_in_place(name, value, frame)? => {}
            Kind::Assign(pattern, value) => {
                let mut bindings = Vec::new();
                take_apart(pattern, self.evaluate(value, frame)?, &mut bindings)?;
                for (name, value) in bindings {
                    narrator::note_binding(&name, &value, statement.span, frame);
                    self.assign(&name, value, frame);
                }
            }
            Kind::Ring(name, value) => self.bind_ring(name, value, frame)?,
            Kind::Function(name, function) => {
                self.assign(&name.name, self.evaluate(function, frame)?, frame)
            }
            Kind::For(pattern, items, body) => {
                self.for_each(pattern, items, frame, |frame| self.run_round(body, frame))?
            }
            Kind::While(condition, body) => {
                while self.condition(condition, frame)? && self.run_round(body, frame)? {}
            }
            Kind::Assert(condition, reason) => self.assert(condition, reason.as_ref(), frame)?,
            Kind::Use(path) => self.use_file(path, frame)?,
            Kind::Return(None) => return Err(Exit::Return(Value::None)),
            Kind::Return(Some(value)) => return Err(Exit::Return(self.evaluate(value, frame)?)),
            Kind::Break => return Err(Exit::Break),
            Kind::Continue => return Err(Exit::Continue),
        }
        Ok(Value::None)
    }

    /// Whether the loop goes on.
    fn run_round(&self, body: &[Statement], frame: &mut Frame) -> Flow<bool> {
        checkpoint();
        match self.run_block(body, frame) {
            Ok(_) | Err(Exit::Continue) => Ok(true),
            Err(Exit::Break) => Ok(false),
            Err(exit) => Err(exit),
        }
    }

    /// Runs `round` for each item while it gives true. The pattern's names hide others only inside
    /// the loop.
    pub(super) fn for_each(
        &self,
        pattern: &Pattern,
        items: &Expression,
        frame: &mut Frame,
        mut round: impl FnMut(&mut Frame) -> Flow<bool>,
    ) -> Flow<()> {
        let list = match self.evaluate(items, frame)? {
            Value::List(list) => list,
            other => {
                let error = Error::new("for needs a list")
                    .with_label(format!("this is {}", text::describe(&other)))
                    .with_help("1..n lists numbers, and gens(I) the generators of an ideal");
                return Err(error.at(items.span).into());
            }
        };
        for item in list.iter() {
            checkpoint();
            let start = frame.locals.len();
            take_apart(pattern, item.clone(), &mut frame.locals)?;
            let bound = start..frame.locals.len();
            let goes_on = round(frame);
            frame.locals.drain(bound);
            if !goes_on? {
                break;
            }
        }
        Ok(())
    }

    /// Runs `xs = append(xs, item)` and `xs = concat(xs, ys)` without a copy of xs, so that
    /// building a list in a loop takes linear time. Gives false, with nothing run, for any other
    /// assignment.
    fn grow_in_place(
        &self,
        target: &Identifier,
        value: &Expression,
        frame: &mut Frame,
    ) -> Flow<bool> {
        let ExpressionKind::Call(callee, arguments) = &value.kind else {
            return Ok(false);
        };
        let (ExpressionKind::Name(callee), [first, second]) = (&callee.kind, &arguments[..]) else {
            return Ok(false);
        };
        if !matches!(&first.value.kind, ExpressionKind::Name(name) if *name == target.name)
            || arguments.iter().any(|argument| argument.option.is_some())
        {
            return Ok(false);
        }

        let builtin = match self.look_up(callee, frame) {
            Some(Value::Function(Function::Builtin(builtin)))
                if matches!(builtin.name, "append" | "concat") =>
            {
                builtin
            }
            _ => return Ok(false),
        };
        let Some(Value::List(mut list)) = self.look_up(&target.name, frame) else {
            return Ok(false);
        };

        let more = self.evaluate(&second.value, frame)?;
        let more = match more {
            Value::List(items) if builtin.name == "concat" => items,
            other if builtin.name == "concat" => {
                let argument = Argument::new(other, second.value.span, "concat");
                return Err(argument.wrong("a list").into());
            }
            item => guarded(value.span, || {
                let mut single = List::default();
                single.push(item);
                Ok(single)
            })?,
        };

        // Nothing may fail while the name has let go of its list.
        guarded(value.span, || {
            limits::check_list_length(list.len() + more.len());
            Ok(())
        })?;
        self.assign(&target.name, Value::None, frame);
        list.extend(&more);
        self.assign(&target.name, list.into(), frame);
        Ok(true)
    }

    fn bind_ring(&self, name: &Identifier, expression: &Expression, frame: &mut Frame) -> Flow<()> {
        let value = self.evaluate(expression, frame)?;
        let Value::Ring(ring) = &value else {
            return Err(Error::new("ring needs a ring after =")
                .with_label(format!("this is {}", text::describe(&value)))
                .with_help("for example: ring D = QQ[x, y]<dx, dy>")
                .at(expression.span)
                .into());
        };

        if ring.place(&name.name).is_some() {
            let error = Error::new(format!("{} is a variable of this ring", name.name));
            let error = error.with_help("give the ring another name");
            return Err(error.at(name.span).into());
        }

        let element = |variable: &Name| Element::variable(ring, variable);
        let elements: Vec<Element> = ring.names().map(element).collect();
        for (variable, element) in ring.names().zip(elements) {
            self.assign(variable, element.into(), frame);
        }
        self.assign(&name.name, value, frame);
        Ok(())
    }

    fn assert(
        &self,
        condition: &Expression,
        reason: Option<&Expression>,
        frame: &mut Frame,
    ) -> Flow<()> {
        let Some((span, label)) = self.refute(condition, frame)? else {
            return Ok(());
        };
        let reason = match reason {
            Some(reason) => Some(text::joined(&[self.evaluate(reason, frame)?], "")),
            None => None,
        };
        let error = match reason {
            // The library states its hypotheses this way.
            Some(reason) if frame.in_library => Error::new(reason),
            Some(reason) => Error::new(format!("assertion failed: {reason}")).with_label(label),
            None => Error::new("assertion failed").with_label(label),
        };
        Err(error.at(span).into())
    }

    /// The part of a condition that makes it false, and what to say of that part.
    fn refute(&self, condition: &Expression, frame: &mut Frame) -> Flow<Option<(Span, String)>> {
        let label = match &condition.kind {
            ExpressionKind::And(parts) => {
                for part in parts {
                    if let Some(refutation) = self.refute(part, frame)? {
                        return Ok(Some(refutation));
                    }
                }
                None
            }
            ExpressionKind::Compare(sign, left, right) => {
                let (left, right) = (self.evaluate(left, frame)?, self.evaluate(right, frame)?);
                let holds = guarded(condition.span, || compare::holds(*sign, &left, &right))?;
                (!holds).then(|| {
                    let (left, right) = (text::brief(&left), text::brief(&right));
                    format!("the left side is {left}, and the right side is {right}")
                })
            }
            _ => (!self.condition(condition, frame)?).then(|| "this is false".to_owned()),
        };
        Ok(label.map(|label| (condition.span, label)))
    }

    fn use_file(&self, path: &Expression, frame: &mut Frame) -> Flow<()> {
        let Value::String(name) = self.evaluate(path, frame)? else {
            return Err(Error::new("use needs the name of a file")
                .with_help("for example: use \"other.dmod\"")
                .at(path.span)
                .into());
        };
        let (identity, source) =
            read_used_file(&name, &frame.source).map_err(|error| error.at(path.span))?;
        if self.used_files.borrow_mut().insert(identity.clone()) {
            let outcome = guarded(path.span, || {
                self.run_top_level(&mut Frame::top_level(source, frame.depth + 1))
            });
            // A file that failed may be mended and used again.
            outcome.inspect_err(|_| _ = self.used_files.borrow_mut().remove(&identity))?;
        }
        Ok(())
    }
}

/// The file that `use` names in `user`: its one true path, and its text.
pub(super) fn read_used_file(name: &str, user: &Source) -> Result<(PathBuf, Arc<Source>)> {
    let folder = Path::new(&user.name).parent().unwrap_or(Path::new(""));
    let path = folder.join(name);
    let unreadable = |error| {
        Error::new(format!("cannot read {}: {error}", path.display()))
            .with_help("the path starts at the file that names it")
    };

    let text = dmod_lang::decode(&std::fs::read(&path).map_err(unreadable)?);
    let identity = path.canonicalize().map_err(unreadable)?;
    Ok((identity, Source::new(path.display().to_string(), &text)))
}

fn take_apart(pattern: &Pattern, value: Value, bindings: &mut Vec<(Name, Value)>) -> Result<()> {
    match (pattern, value) {
        (Pattern::Name(name), value) => bindings.push((name.name.clone(), value)),
        (Pattern::List(parts, _), Value::List(items)) if parts.len() == items.len() => {
            for (part, item) in parts.iter().zip(items.iter()) {
                take_apart(part, item.clone(), bindings)?;
            }
        }
        (Pattern::List(parts, span), value) => {
            let count = text::count(parts.len(), "item");
            let error = Error::new(format!("this takes apart a list of {count}"));
            let label = format!("the value is {}", text::describe(&value));
            return Err(error.with_label(label).at(*span));
        }
    }
    Ok(())
}
