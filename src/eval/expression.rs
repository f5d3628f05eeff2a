//! Evaluates expressions.

use std::rc::Rc;

use dmod_lang::Span;
use dmod_lang::syntax::{
    self, Clause, Expression, ExpressionKind as Kind, Multiplication, RingLiteral,
};

use super::statement::{Exit, Flow};
use super::*;
use crate::value::text;

/// Room for the kernel and for walks over nested values, however deep the script has recursed.
const STACK_RESERVE: usize = 4 << 20;
const STACK_SEGMENT: usize = 32 << 20;

impl Interpreter {
    pub(super) fn evaluate(&self, expression: &Expression, frame: &mut Frame) -> Flow<Value> {
        let value = stacker::maybe_grow(STACK_RESERVE, STACK_SEGMENT, || {
            self.evaluate_here(expression, frame)
        })?;
        if let (Value::Expression(form), false) = (&value, frame.in_library) {
            guarded(expression.span, || {
                form.note_origin(expression.span, &frame.source);
                Ok(())
            })?;
        }
        Ok(value)
    }

    fn evaluate_here(&self, expression: &Expression, frame: &mut Frame) -> Flow<Value> {
        let span = expression.span;
        Ok(match &expression.kind {
            Kind::None => Value::None,
            Kind::Infinity => Value::Infinity,
            Kind::Boolean(truth) => Value::Boolean(*truth),
            Kind::Number(number) => Value::Number((**number).clone().into()),
            Kind::Text(text) => Value::String(text.clone()),
            Kind::Interpolation(parts) => {
                let values = self.evaluate_all(parts, frame)?;
                guarded(span, || Ok(text::joined(&values, "").into()))?
            }
            Kind::Name(name) => match self.look_up(name, frame) {
                Some(Value::Function(constant @ Function::Builtin(builtin)))
                    if builtin.signature.is_constant() =>
                {
                    self.invoke(&constant, Vec::new(), span, frame)?
                }
                Some(value) => value,
                None => return Err(self.unknown_name(name, false, frame).at(span).into()),
            },
            Kind::Ring(literal) => declare(literal)?.into(),
            Kind::List(items) => {
                let values = self.evaluate_all(items, frame)?;
                guarded(span, || Ok(values.into_iter().collect()))?
            }
            Kind::Comprehension(item, clauses) => {
                let mut list = List::default();
                self.comprehend(item, clauses, &mut list, frame)?;
                list.into()
            }
            Kind::Record(fields) => {
                let values = self.evaluate_all(fields.iter().map(|(_, value)| value), frame)?;
                let names = fields.iter().map(|(field, _)| field.name.clone());
                guarded(span, || Ok(Record::new(names.zip(values)).into()))?
            }
            Kind::Function(definition) => guarded(span, || Ok(close_over(definition, frame)))?,
            Kind::Negate(operand) => {
                let value = self.evaluate(operand, frame)?;
                guarded(span, || arithmetic::negate(&value))?
            }
            Kind::Not(operand) => (!self.condition(operand, frame)?).into(),
            Kind::And(parts) => (!self.any_is(false, parts, frame)?).into(),
            Kind::Or(parts) => self.any_is(true, parts, frame)?.into(),
            Kind::Sum(terms) => self.sum(terms, span, frame)?,
            Kind::Product(first, rest) => self.product(first, rest, frame)?,
            Kind::Power(base, exponent) => self.binary(base, exponent, frame, arithmetic::power)?,
            Kind::Range(first, last) => self.binary(first, last, frame, arithmetic::range)?,
            Kind::Compare(sign, left, right) => self.binary(left, right, frame, |a, b| {
                Ok(compare::holds(*sign, a, b)?.into())
            })?,
            Kind::Call(callee, arguments) => self.evaluate_call(callee, arguments, span, frame)?,
            Kind::Index(target, indices) => {
                let mut value = self.evaluate(target, frame)?;
                for index in indices {
                    let key = self.evaluate(index, frame)?;
                    value =
                        item(&value, target.span, &key).map_err(|error| error.at(index.span))?;
                }
                value
            }
            Kind::Field(target, name) => {
                let record = self.evaluate(target, frame)?;
                field(&record, &name.name).map_err(|error| error.at(name.span))?
            }
            Kind::If(branches, otherwise) => {
                for (condition, block) in branches {
                    if self.condition(condition, frame)? {
                        return self.run_block(block, frame);
                    }
                }
                self.run_block(otherwise.as_deref().unwrap_or_default(), frame)?
            }
        })
    }

    fn evaluate_all<'a>(
        &self,
        parts: impl IntoIterator<Item = &'a Expression>,
        frame: &mut Frame,
    ) -> Flow<Vec<Value>> {
        let value = |part| self.evaluate(part, frame);
        parts.into_iter().map(value).collect()
    }

    pub(super) fn condition(&self, expression: &Expression, frame: &mut Frame) -> Flow<bool> {
        match self.evaluate(expression, frame)? {
            Value::Boolean(truth) => Ok(truth),
            other => Err(Error::new("a condition must be true or false")
                .with_label(format!("this is {}", text::describe(&other)))
                .with_help("write a comparison, such as n != 0")
                .at(expression.span)
                .into()),
        }
    }

    fn any_is(&self, wanted: bool, conditions: &[Expression], frame: &mut Frame) -> Flow<bool> {
        for condition in conditions {
            if self.condition(condition, frame)? == wanted {
                return Ok(true);
            }
        }
        Ok(false)
    }

    fn binary(
        &self,
        left: &Expression,
        right: &Expression,
        frame: &mut Frame,
        operation: impl FnOnce(&Value, &Value) -> Result<Value>,
    ) -> Flow<Value> {
        let (a, b) = (self.evaluate(left, frame)?, self.evaluate(right, frame)?);
        Ok(guarded(left.span.to(right.span), || operation(&a, &b))?)
    }

    fn sum(&self, terms: &[(bool, Expression)], span: Span, frame: &mut Frame) -> Flow<Value> {
        let mut values = Vec::with_capacity(terms.len());
        for (is_subtracted, term) in terms {
            let value = self.evaluate(term, frame)?;
            values.push(if *is_subtracted {
                guarded(term.span, || arithmetic::negate(&value))?
            } else {
                value
            });
        }
        Ok(guarded(span, || arithmetic::sum(&values))?)
    }

    fn product(
        &self,
        first: &Expression,
        rest: &[(Multiplication, Expression)],
        frame: &mut Frame,
    ) -> Flow<Value> {
        let mut product = self.evaluate(first, frame)?;
        for (sign, factor) in rest {
            let value = self.evaluate(factor, frame)?;
            product = match sign {
                Multiplication::Times => guarded(first.span.to(factor.span), || {
                    arithmetic::multiply(&product, &value)
                })?,
                Multiplication::Divide => {
                    guarded(factor.span, || arithmetic::divide(&product, &value))?
                }
                Multiplication::Remainder => {
                    guarded(factor.span, || arithmetic::remainder(&product, &value))?
                }
            };
        }
        Ok(product)
    }

    fn comprehend(
        &self,
        item: &Expression,
        clauses: &[Clause],
        list: &mut List,
        frame: &mut Frame,
    ) -> Flow<()> {
        match clauses.split_first() {
            None => {
                let value = self.evaluate(item, frame)?;
                guarded(item.span, || {
                    list.push(value);
                    Ok(())
                })
                .map_err(Exit::from)
            }
            Some((Clause::If(condition), _)) if !self.condition(condition, frame)? => Ok(()),
            Some((Clause::If(_), rest)) => self.comprehend(item, rest, list, frame),
            Some((Clause::For(pattern, items), rest)) => {
                self.for_each(pattern, items, frame, |frame| {
                    self.comprehend(item, rest, list, frame).map(|()| true)
                })
            }
        }
    }

    pub(super) fn unknown_name(&self, name: &str, is_called: bool, frame: &Frame) -> Error {
        let globals = self.globals.borrow();
        let locals = frame.locals.iter().map(|(name, _)| name);
        unknown::unknown_name(name, is_called, globals.keys().chain(locals), self.provided)
    }
}

fn close_over(definition: &Rc<syntax::Function>, frame: &Frame) -> Value {
    let local = |name: &Name| Some((name.clone(), frame.local(name)?.clone()));
    let values = definition.mentions.iter().filter_map(local);
    let captured = (!frame.is_top_level || !frame.locals.is_empty()).then(|| Record::new(values));
    let closure = Closure {
        definition: definition.clone(),
        source: frame.source.clone(),
        in_library: frame.in_library,
        captured,
    };
    Value::Function(Function::Closure(Rc::new(closure)))
}

pub(super) fn declare(literal: &RingLiteral) -> Result<Ring> {
    let parts = [&literal.field, &literal.polynomial, &literal.derivations];
    let [field, polynomial, derivations]: [Vec<Name>; 3] =
        parts.map(|part| part.iter().map(|x| x.name.clone()).collect());

    Ring::declare(&field, &polynomial, &derivations).map_err(|(name, error)| {
        let mut identifiers = parts.into_iter().flatten();
        match identifiers.rfind(|identifier| identifier.name == name) {
            Some(culprit) => error.at(culprit.span),
            None => error,
        }
    })
}

fn item(target: &Value, target_span: Span, index: &Value) -> Result<Value> {
    let position = |length: usize| {
        if let Some(k @ 1..) = index.as_number().and_then(|number| number.to_i64())
            && k <= length as i64
        {
            return Ok(k as usize - 1);
        }
        let message = format!("this is no index into {} of length {length}", target.kind());
        Err(Error::new(message)
            .with_label(format!("this is {}", text::describe(index)))
            .with_help("indices run from 1 to the length"))
    };

    match (target, index) {
        (Value::List(_), Value::List(indices)) => {
            let pick = |index| item(target, target_span, index);
            indices.iter().map(pick).collect()
        }
        (Value::List(items), _) => Ok(items[position(items.len())?].clone()),
        (Value::Matrix(matrix), _) => {
            let row = &matrix.rows[position(matrix.rows.len())?];
            Ok(row.iter().cloned().collect())
        }
        (Value::String(text), _) => {
            let character = text.chars().nth(position(text.chars().count())?);
            Ok(character.map(String::from).into())
        }
        (Value::Record(_), Value::String(name)) => field(target, name),
        (Value::Ideal(_), _) => Err(Error::new("an ideal has no items")
            .with_help("gens(I) is the list of its generators")
            .at(target_span)),
        _ => Err(Error::new(format!("{} has no items", target.kind())).at(target_span)),
    }
}

fn field(target: &Value, name: &str) -> Result<Value> {
    let Value::Record(record) = target else {
        let help = format!("only records have fields; a function is called as {name}(value)");
        return Err(Error::new(format!("{} has no fields", target.kind())).with_help(help));
    };
    record.get(name).cloned().ok_or_else(|| {
        let (known, deferred) = record.known_fields();
        let names = known.iter().map(|(name, _)| name).chain(deferred);
        let names: Vec<&str> = names.map(|name| &**name).collect();
        Error::new(format!("this record has no field {name}"))
            .with_help(suggest::choices(name, "fields", &names))
    })
}
