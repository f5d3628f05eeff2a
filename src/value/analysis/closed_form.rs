//! Expressions, each with its ring.

use std::cell::RefCell;
use std::rc::Rc;
use std::sync::Arc;

use dmod_kernel::holonomic::expression::{Expression, Obstruction};
use dmod_kernel::numeric::independence::are_independent;
use dmod_lang::{Source, Span};

use crate::value::{Element, Error, Name, Result, Ring, Role, Value, text};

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
        self.variables()
            .iter()
            .position(|(variable, _)| **variable == *name)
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
        let scalar = element
            .in_ring(&element.ring().fractions())
            .ok()?
            .as_constant()?;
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
        let numbered = self.ring.variables().iter().enumerate();
        numbered
            .filter(|(k, _)| self.expression.involves_any(&[*k]))
            .map(|(_, (name, _))| name.clone())
            .collect()
    }

    /// Its form in a ring that has those variables.
    pub fn in_ring(&self, ring: &Ring) -> Result<ClosedForm> {
        let (old, new) = (self.ring.variables(), ring.variables());
        let mut expression = self.expression.clone();
        if !old
            .iter()
            .map(|pair| &pair.0)
            .eq(new.iter().map(|pair| &pair.0))
        {
            if self.names().iter().any(|name| ring.role(name).is_none()) {
                let (text, ring) = (text::brief(&self.clone().into()), text::ring(ring));
                return Err(Error::new(format!(
                    "{text} is no function of the variables of {ring}"
                )));
            }
            let numbers: Vec<usize> = old
                .iter()
                .map(|(name, _)| ring.variable_number(name).unwrap_or(0))
                .collect();
            expression = expression.rename(new.len(), &numbers)?;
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
        let (rows, all) = (
            [vec![difference.expression.clone()]],
            (0..difference.ring.variables().len()).collect::<Vec<_>>(),
        );
        let verdict = difference
            .expression
            .is_zero()
            .or_else(|| are_independent(&rows, &all).then_some(false));
        verdict.ok_or_else(|| {
            Error::new("cannot decide whether these expressions are equal")
                .with_label(format!("their difference is {}", text::brief(&difference.into())))
                .with_help("it depends on the branch of a root or a logarithm, or on an identity that dmod lacks")
        })
    }

    pub fn acted_on_by(&self, operator: &Element) -> Result<Value> {
        let ring = self.ring.meet(operator.ring())?.fractions();
        let form = self.in_ring(&ring)?;
        Ok(form.with(
            form.expression
                .acted_on_by(ring.algebra(), &operator.in_ring(&ring)?)?,
        ))
    }

    /// Replaces all the variables at once. Parameters and central variables that are gone leave the
    /// ring.
    pub fn substitute(&self, pairs: &[(Name, ClosedForm)]) -> Result<Value> {
        let ring = pairs
            .iter()
            .try_fold(self.ring.clone(), |ring, (_, image)| ring.meet(&image.ring))?;
        let image = |(name, _): &(Name, Role)| {
            let given = pairs
                .iter()
                .find(|(variable, _)| variable == name)
                .map(|(_, image)| image.clone());
            let image =
                given.or_else(|| ClosedForm::of(&Element::variable(&self.ring, name).into()));
            image.map_or(Ok(Expression::default()), |image| {
                Ok(image.in_ring(&ring)?.expression)
            })
        };
        let images = self
            .ring
            .variables()
            .iter()
            .map(image)
            .collect::<Result<Vec<_>>>()?;
        let result = ClosedForm::new(&ring, self.expression.substitute(&images)?);
        let needed = result.names();
        let gone = pairs
            .iter()
            .map(|pair| pair.0.clone())
            .filter(|name| !ring.is_coordinate(name) && !needed.contains(name));
        Ok(result
            .in_ring(&ring.without(&gone.collect::<Vec<_>>()))?
            .into())
    }

    fn part_text(&self, obstruction: &Obstruction) -> String {
        let (Obstruction::Quotient(part)
        | Obstruction::Composition(part)
        | Obstruction::Constant(part)) = obstruction;
        text::brief(&self.with(part.clone()))
    }

    /// Remembers this place for the first part that is not holonomic, unless that has one.
    pub fn note_origin(&self, span: Span, source: &Arc<Source>) {
        if let Some(obstruction) = self.expression.obstruction(&self.ring.coordinate_numbers()) {
            let part = self.part_text(&obstruction);
            if !self
                .origins
                .borrow()
                .iter()
                .any(|origin| origin.part == part)
            {
                self.origins.borrow_mut().push(Rc::new(Origin {
                    part,
                    span,
                    source: source.clone(),
                }));
            }
        }
    }

    /// The error for a part that is not holonomic, at the place where that was written.
    pub fn refusal(&self, obstruction: &Obstruction) -> Error {
        let part = self.part_text(obstruction);
        let closure = "sums and products keep functions holonomic, and so do algebraic functions as arguments or divisors";
        let error = match obstruction {
            Obstruction::Quotient(_) => Error::new(format!(
                "{part} is not holonomic by any closure property"
            ))
            .with_label(
                "this divides by a function that is not algebraic, or that vanishes on a branch",
            )
            .with_help(closure),
            Obstruction::Composition(_) => {
                Error::new(format!("{part} is not holonomic by any closure property"))
                    .with_label("this is a function of one that is not algebraic")
                    .with_help(closure)
            }
            Obstruction::Constant(_) => Error::new(format!(
                "{part} is not holonomic over the coefficient field"
            ))
            .with_label("its equations need a constant that is not known to be algebraic")
            .with_help("put a parameter in place of the constant, as in QQ(a)[x]"),
        };
        match self
            .origins
            .borrow()
            .iter()
            .find(|origin| origin.part == part)
        {
            Some(origin) => error.at(origin.span).in_source(&origin.source),
            None => error,
        }
    }
}
