//! Expressions, each with its ring.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use dmod_kernel::holonomic::expression::{Expression, Obstruction};
use dmod_kernel::numeric::independence::are_independent;
use dmod_lang::{Source, Span};

use crate::value::{Element, Error, Name, Result, Ring, Value, text, try_map};

/// As a value it is never a rational function.
#[derive(Clone)]
pub struct ClosedForm {
    /// It inverts no variable.
    pub ring: Ring,
    /// Its variable k is `ring.variables()[k]`.
    pub expression: Expression,
    origins: RefCell<Vec<Rc<Origin>>>,
}

/// Where a part that is not holonomic was written.
struct Origin {
    part: String,
    span: Span,
    source: Arc<Source>,
}

impl Ring {
    /// The number of a variable in an expression of this ring.
    pub fn variable_number(&self, name: &str) -> Option<usize> {
        self.variable_names().position(|other| **other == *name)
    }

    pub fn coordinate_numbers(&self) -> Vec<usize> {
        (0..self.variables().len())
            .filter(|&k| self.is_coordinate(&self.variables()[k].0))
            .collect()
    }
}

impl From<ClosedForm> for Value {
    fn from(form: ClosedForm) -> Value {
        match form.expression.as_scalar() {
            Some(scalar) => Value::constant(&form.ring.fractions(), scalar),
            None => Value::Expression(Rc::new(form)),
        }
    }
}

impl ClosedForm {
    pub fn new(ring: &Ring, expression: Expression) -> ClosedForm {
        ClosedForm {
            ring: ring.inverting(&[]),
            expression,
            origins: RefCell::default(),
        }
    }

    /// An expression, a number or a rational function.
    pub fn of(value: &Value) -> Option<ClosedForm> {
        if let Value::Expression(form) = value {
            return Some((**form).clone());
        }
        let element = value.as_element()?;
        let in_field = element.in_ring(&element.ring().fractions()).ok()?;
        let scalar = in_field.as_constant()?;
        Some(ClosedForm::new(element.ring(), scalar.into()))
    }

    /// Another expression of this ring, as a value. It must be computed from this one.
    pub fn with(&self, expression: Expression) -> Value {
        ClosedForm {
            expression,
            ..self.clone()
        }
        .into()
    }

    /// The variables on which it depends.
    pub fn names(&self) -> Vec<Name> {
        let numbered = self.ring.variable_names().enumerate();
        let present = numbered.filter(|(k, _)| self.expression.involves_any(&[*k]));
        present.map(|(_, name)| name.clone()).collect()
    }

    /// Its form in a ring that has those variables.
    pub fn in_ring(&self, ring: &Ring) -> Result<ClosedForm> {
        let mut expression = self.expression.clone();
        if !self.ring.variable_names().eq(ring.variable_names()) {
            if self.names().iter().any(|name| ring.role(name).is_none()) {
                let form = text::brief(&self.clone().into());
                let ring = text::ring(ring);
                let message = format!("{form} is no function of the variables of {ring}");
                return Err(Error::new(message));
            }

            let number = |name: &Name| ring.variable_number(name).unwrap_or(0);
            let numbers: Vec<usize> = self.ring.variable_names().map(number).collect();
            expression = expression.rename(ring.variables().len(), &numbers)?;
        }
        Ok(ClosedForm {
            origins: self.origins.clone(),
            ..ClosedForm::new(ring, expression)
        })
    }

    /// An operation on two expressions, in the ring in which they meet.
    pub fn combine(
        &self,
        other: &ClosedForm,
        operation: impl FnOnce(&Expression, &Expression) -> dmod_kernel::Result<Expression>,
    ) -> Result<ClosedForm> {
        let ring = self.ring.meet(&other.ring)?;
        let mut result = self.in_ring(&ring)?;
        result.expression = operation(&result.expression, &other.in_ring(&ring)?.expression)?;

        let origins = result.origins.get_mut();
        for origin in other.origins.borrow().iter() {
            if !origins.iter().any(|known| known.part == origin.part) {
                origins.push(origin.clone());
            }
        }
        Ok(result)
    }

    pub fn equals(&self, other: &ClosedForm) -> Result<bool> {
        let difference = self.combine(other, |a, b| Ok(a - b))?;
        if let Some(verdict) = difference.expression.is_zero() {
            return Ok(verdict);
        }

        let variables: Vec<usize> = (0..difference.ring.variables().len()).collect();
        if are_independent(&[vec![difference.expression.clone()]], &variables) {
            return Ok(false);
        }

        let message = "cannot decide whether these expressions are equal";
        let label = format!("their difference is {}", text::brief(&difference.into()));
        let help =
            "it depends on the branch of a root or a logarithm, or on an identity that dmod lacks";
        Err(Error::new(message).with_label(label).with_help(help))
    }

    pub fn acted_on_by(&self, operator: &Element) -> Result<Value> {
        let ring = self.ring.meet(operator.ring())?.fractions();
        let form = self.in_ring(&ring)?;
        let operator = operator.in_ring(&ring)?;
        Ok(form.with(form.expression.acted_on_by(ring.algebra(), &operator)?))
    }

    /// Replaces all the variables at once. Parameters and central variables that are gone leave the
    /// ring.
    pub fn substitute(&self, pairs: &[(Name, ClosedForm)]) -> Result<Value> {
        let mut ring = self.ring.clone();
        for (_, image) in pairs {
            ring = ring.meet(&image.ring)?;
        }

        let images = try_map(self.ring.variable_names(), |name| {
            let image = match pairs.iter().find(|(variable, _)| variable == name) {
                Some((_, given)) => Some(given.clone()),
                None => ClosedForm::of(&Element::variable(&self.ring, name).into()),
            };
            match image {
                Some(image) => Ok(image.in_ring(&ring)?.expression),
                None => Ok(Expression::default()),
            }
        })?;

        let result = ClosedForm::new(&ring, self.expression.substitute(&images)?);

        let needed = result.names();
        let mut gone: Vec<Name> = pairs.iter().map(|(name, _)| name.clone()).collect();
        gone.retain(|name| !ring.is_coordinate(name) && !needed.contains(name));
        Ok(result.in_ring(&ring.without(&gone))?.into())
    }

    fn part_text(&self, obstruction: &Obstruction) -> String {
        let (Obstruction::Quotient(part)
        | Obstruction::Composition(part)
        | Obstruction::Constant(part)) = obstruction;
        text::brief(&self.with(part.clone()))
    }

    /// Remembers this place for the first part that is not holonomic, unless that has one.
    pub fn note_origin(&self, span: Span, source: &Arc<Source>) {
        let Some(obstruction) = self.expression.obstruction(&self.ring.coordinate_numbers()) else {
            return;
        };
        let part = self.part_text(&obstruction);

        let mut origins = self.origins.borrow_mut();
        if !origins.iter().any(|origin| origin.part == part) {
            let source = source.clone();
            origins.push(Rc::new(Origin { part, span, source }));
        }
    }

    /// The error for a part that is not holonomic, at the place where that was written.
    pub fn refusal(&self, obstruction: &Obstruction) -> Error {
        let part = self.part_text(obstruction);
        let closure = "sums and products keep functions holonomic, \
                       and so do algebraic functions as arguments or divisors";
        let (how, label, help) = match obstruction {
            Obstruction::Quotient(_) => (
                "by any closure property",
                "this divides by a function that is not algebraic, or that vanishes on a branch",
                closure,
            ),
            Obstruction::Composition(_) => (
                "by any closure property",
                "this is a function of one that is not algebraic",
                closure,
            ),
            Obstruction::Constant(_) => (
                "over the coefficient field",
                "its equations need a constant that is not known to be algebraic",
                "put a parameter in place of the constant, as in QQ(a)[x]",
            ),
        };
        let message = format!("{part} is not holonomic {how}");
        let error = Error::new(message).with_label(label).with_help(help);

        let origins = self.origins.borrow();
        match origins.iter().find(|origin| origin.part == part) {
            Some(origin) => error.at(origin.span).in_source(&origin.source),
            None => error,
        }
    }
}
