//! Calls functions.

use std::rc::Rc;

use dmod_kernel::control::checkpoint;
use dmod_lang::Span;
use dmod_lang::syntax::{self, Expression, ExpressionKind};

use super::statement::{Flow, finish};
use super::{Argument, Call, *};
use crate::value::{Signature, text};

impl Interpreter {
    pub(super) fn evaluate_call(
        &self,
        callee: &Expression,
        written: &[syntax::Argument],
        span: Span,
        frame: &mut Frame,
    ) -> Flow<Value> {
        let function = self.function(callee, frame)?;
        let name = function.name().unwrap_or("this function");
        with_signature(&function, |signature| signature.check(name, written))
            .map_err(|error| error.at(span))?;

        let mut arguments = Vec::with_capacity(written.len());
        let mut options = Vec::new();
        for argument in written {
            let value = self.evaluate(&argument.value, frame)?;
            let value = Argument::new(value, argument.value.span, owner(&function));

            match &argument.option {
                Some(option) => options.push((option.name.clone(), value)),
                None => arguments.push(value),
            }
        }

        let call = Call {
            interpreter: self,
            frame,
            arguments,
            options,
            span,
        };
        Ok(self.dispatch(&function, call)?)
    }

    fn function(&self, callee: &Expression, frame: &mut Frame) -> Flow<Function> {
        let name = match &callee.kind {
            ExpressionKind::Name(name) => Some(name),
            _ => None,
        };
        let value = match name {
            Some(name) => self
                .look_up(name, frame)
                .ok_or_else(|| self.unknown_name(name, true, frame).at(callee.span))?,
            None => self.evaluate(callee, frame)?,
        };
        // After `roots = roots(b)`, or with an option `order`, a call can still only mean the
        // function.
        if !matches!(value, Value::Function(_) | Value::Element(_))
            && let Some(provided) = name.and_then(|name| self.provided.find(name, frame.in_library))
        {
            return Ok(provided);
        }

        let help = match (&value, name) {
            (Value::Function(function), _) => return Ok(function.clone()),
            (_, Some(name)) if self.provided.find(name, false).is_some() => {
                "your name hides the function: choose another"
            }
            (Value::List(_), _) => "an item of a list is written xs[i]",
            (Value::Number(_) | Value::Element(_), _) => {
                "a product needs *; subs evaluates a polynomial, and apply lets an operator act"
            }
            _ => "only a function can stand before (",
        };
        let error = Error::new(format!("{} cannot be called", value.kind()))
            .with_label(format!("this is {}", text::describe(&value)))
            .with_help(help);
        Err(error.at(callee.span).into())
    }

    /// Calls a function for a builtin, which got it at `span`.
    pub fn invoke(
        &self,
        function: &Function,
        values: Vec<Value>,
        span: Span,
        frame: &Frame,
    ) -> Result<Value> {
        let name = function.name().unwrap_or("this function");
        let check = |signature: &Signature| signature.check_count(name, values.len());
        with_signature(function, check).map_err(|error| error.at(span))?;

        let argument = |value| Argument::new(value, span, owner(function));
        let call = Call {
            interpreter: self,
            frame,
            arguments: values.into_iter().map(argument).collect(),
            options: Vec::new(),
            span,
        };
        self.dispatch(function, call)
    }

    fn dispatch(&self, function: &Function, call: Call) -> Result<Value> {
        guarded(call.span, || {
            checkpoint();
            narrator::note_call(function, &call);
            match function {
                Function::Builtin(builtin) => self.provided.run(builtin, &call),
                Function::Closure(closure) => self.call_closure(closure, &call),
            }
        })
    }

    fn call_closure(&self, closure: &Rc<Closure>, call: &Call) -> Result<Value> {
        let definition = &closure.definition;
        let depth = call.frame.depth + 1;
        limits::check_call_depth(depth);

        let mut locals = Vec::new();
        if let Some(captured) = &closure.captured {
            locals.extend_from_slice(captured.fields());
            if let Some(name) = &definition.name {
                let itself = Value::Function(Function::Closure(closure.clone()));
                locals.push((name.clone(), itself));
            }
        }
        for (parameter, argument) in definition.parameters.iter().zip(&call.arguments) {
            locals.push((parameter.name.clone(), argument.value.clone()));
        }
        let in_library = closure.in_library;
        let mut frame = Frame {
            locals,
            source: closure.source.clone(),
            is_top_level: false,
            in_library,
            depth,
        };

        let outcome = finish(self.run_body(definition, call, &mut frame), &closure.source);
        if in_library {
            outcome.map_err(|error| blame::move_to_caller(error, closure, call))
        } else {
            outcome
        }
    }

    fn run_body(
        &self,
        definition: &syntax::Function,
        call: &Call,
        frame: &mut Frame,
    ) -> Flow<Value> {
        for (option, default) in &definition.options {
            let value = match call.options.iter().find(|(name, _)| *name == option.name) {
                Some((_, given)) => given.value.clone(),
                None => self.evaluate(default, frame)?,
            };
            frame.locals.push((option.name.clone(), value));
        }
        self.run_block(&definition.body, frame)
    }
}

/// The name that the errors of an argument give. Only builtins raise those.
fn owner(function: &Function) -> &'static str {
    match function {
        Function::Builtin(builtin) => builtin.name,
        Function::Closure(_) => "",
    }
}

pub(super) fn with_signature<T>(function: &Function, work: impl FnOnce(&Signature) -> T) -> T {
    match function {
        Function::Builtin(builtin) => work(&builtin.signature),
        Function::Closure(closure) => {
            let signature = Signature::of_definition(&closure.definition, &closure.source);
            work(&signature)
        }
    }
}
