//! A call of a builtin, and the typed ways to its arguments. Each error points at the argument.

use std::ops::Index;
use std::rc::Rc;

use dmod_kernel::arith::Rational;
use dmod_kernel::weyl::{Operator, Submodule};
use dmod_lang::Span;
use num_bigint::BigInt;

use super::{Frame, Interpreter};
use crate::value::{Element, Error, Function, List, Name, Presentation, Result, Ring, Value, text};

/// The number of arguments and the names of the options fit the signature, so `call[0]` is safe.
pub struct Call<'a> {
    pub interpreter: &'a Interpreter,
    pub frame: &'a Frame,
    pub arguments: Vec<Argument>,
    pub options: Vec<(Name, Argument)>,
    pub span: Span,
}

#[derive(Clone)]
pub struct Argument {
    pub value: Value,
    pub span: Span,
    /// The builtin that gets it.
    function: &'static str,
    /// Whether the value lies inside the list at `span`.
    is_item: bool,
}

impl Index<usize> for Call<'_> {
    type Output = Argument;
    fn index(&self, position: usize) -> &Argument {
        &self.arguments[position]
    }
}

impl Call<'_> {
    /// An argument that may be left out.
    pub fn get(&self, position: usize) -> Option<&Argument> {
        self.arguments.get(position)
    }

    /// An option, unless it is left out or `none`.
    pub fn option(&self, name: &str) -> Option<&Argument> {
        let given = self
            .options
            .iter()
            .find(|(option, _)| **option == *name)
            .map(|(_, argument)| argument);
        given.filter(|argument| !matches!(argument.value, Value::None))
    }

    /// All arguments, with each list among them replaced by its items: `max(1, 2)` is
    /// `max([1, 2])`.
    pub fn spread(&self) -> Vec<Argument> {
        self.arguments
            .iter()
            .flat_map(Argument::one_or_many)
            .collect()
    }

    /// The arguments, and then the options.
    pub fn given(&self) -> impl Iterator<Item = &Argument> {
        let options = self.options.iter().map(|(_, option)| option);
        self.arguments.iter().chain(options)
    }

    /// The ring in which all arguments and options meet. `in_ring` takes each of them there.
    pub fn common_ring(&self) -> Result<Ring> {
        Value::common_ring(self.given().map(|given| &given.value))
    }

    /// Calls a function that was given as an argument.
    pub fn invoke(&self, function: &Argument, values: Vec<Value>) -> Result<Value> {
        self.interpreter
            .invoke(function.function()?, values, function.span, self.frame)
    }
}

impl Argument {
    pub fn new(value: Value, span: Span, function: &'static str) -> Argument {
        Argument {
            value,
            span,
            function,
            is_item: false,
        }
    }

    /// "f needs `wanted`", with what the argument is instead.
    pub fn wrong(&self, wanted: &str) -> Error {
        self.error(format!("{} needs {wanted}", self.function))
    }

    pub fn error(&self, message: impl Into<String>) -> Error {
        let verb = if self.is_item { "holds" } else { "is" };
        Error::new(message)
            .with_label(format!("this {verb} {}", text::describe(&self.value)))
            .at(self.span)
    }

    /// Lays an error, such as one of the kernel, at this argument.
    pub fn blame<T>(&self, result: std::result::Result<T, impl Into<Error>>) -> Result<T> {
        result.map_err(|error| error.into().at(self.span))
    }

    /// The same place with another value, such as one computed from this one.
    pub fn holding(&self, value: Value) -> Argument {
        Argument {
            value,
            span: self.span,
            function: self.function,
            is_item: true,
        }
    }

    pub fn boolean(&self) -> Result<bool> {
        if let Value::Boolean(truth) = self.value {
            Ok(truth)
        } else {
            Err(self.wrong("true or false"))
        }
    }

    pub fn number(&self) -> Result<Rational> {
        self.value.as_number().ok_or_else(|| self.wrong("a number"))
    }

    pub fn integer(&self) -> Result<BigInt> {
        Ok(self
            .value
            .as_number()
            .filter(Rational::is_integer)
            .ok_or_else(|| self.wrong("an integer"))?
            .numerator())
    }

    /// An integer from 0 to 2^31 - 1.
    pub fn count(&self) -> Result<usize> {
        let small = i32::try_from(self.integer()?)
            .ok()
            .and_then(|integer| usize::try_from(integer).ok());
        small.ok_or_else(|| self.wrong("an integer from 0 to the limit of 2^31 - 1"))
    }

    pub fn string(&self) -> Result<&str> {
        if let Value::String(text) = &self.value {
            Ok(text)
        } else {
            Err(self.wrong("a string"))
        }
    }

    pub fn function(&self) -> Result<&Function> {
        if let Value::Function(function) = &self.value {
            Ok(function)
        } else {
            Err(self.wrong("a function"))
        }
    }

    pub fn list(&self) -> Result<&List> {
        if let Value::List(list) = &self.value {
            Ok(list)
        } else {
            Err(self.wrong("a list"))
        }
    }

    /// Reads every item of a list, as in `call[0].each(Argument::number)`.
    pub fn each<T>(&self, read: impl Fn(&Argument) -> Result<T>) -> Result<Vec<T>> {
        self.list()?
            .iter()
            .map(|item| read(&self.holding(item.clone())))
            .collect()
    }

    /// The items of a list; any other value stands for the list of itself.
    pub fn one_or_many(&self) -> Vec<Argument> {
        self.each(|item| Ok(item.clone()))
            .unwrap_or_else(|_| vec![self.clone()])
    }

    /// A ring, or the ring of an element, an ideal or a module.
    pub fn ring(&self) -> Result<&Ring> {
        self.value.ring().ok_or_else(|| self.wrong("a ring"))
    }

    /// A number counts as an element of QQ.
    pub fn element(&self) -> Result<Rc<Element>> {
        self.value
            .as_element()
            .ok_or_else(|| self.wrong("a polynomial or an operator"))
    }

    /// An element, in a ring in which its own has met others.
    pub fn operator_in(&self, ring: &Ring) -> Result<Operator> {
        self.element()?.in_ring(ring)
    }

    /// An element without derivations.
    pub fn rational_function(&self) -> Result<Rc<Element>> {
        let function = self
            .value
            .as_element()
            .filter(|element| !element.has_derivations());
        function.ok_or_else(|| self.wrong("a polynomial or a rational function"))
    }

    /// An element without derivations that divides by parameters at most.
    pub fn polynomial(&self) -> Result<Rc<Element>> {
        let polynomial = self
            .value
            .as_element()
            .filter(|element| !element.has_derivations() && !element.is_fraction());
        polynomial.ok_or_else(|| self.wrong("a polynomial"))
    }

    /// The name that a variable or a derivation has in `ring`, which must have it.
    pub fn variable_in(&self, ring: &Ring) -> Result<Name> {
        let variable = self
            .value
            .as_element()
            .filter(|element| element.as_variable().is_some());
        let moved = variable
            .ok_or_else(|| self.wrong("a variable"))?
            .in_ring(ring)
            .ok();
        let name = moved.and_then(|operator| Element::new(ring, operator).as_variable());
        name.ok_or_else(|| self.wrong(&format!("a variable of {}", text::ring(ring))))
    }

    /// One variable of `ring`, or a list of different ones.
    pub fn variables_in(&self, ring: &Ring) -> Result<Vec<Name>> {
        let mut names = Vec::new();
        for item in self.one_or_many() {
            let name = item.variable_in(ring)?;
            if names.contains(&name) {
                return Err(item
                    .wrong("each variable once")
                    .with_label(format!("{name} comes twice")));
            }
            names.push(name);
        }
        Ok(names)
    }

    pub fn ideal(&self) -> Result<&Presentation> {
        if let Value::Ideal(ideal) = &self.value {
            Ok(ideal)
        } else {
            Err(self.wants_rows("an ideal"))
        }
    }

    /// A module, or an ideal I, which stands for D/I.
    pub fn module(&self) -> Result<&Presentation> {
        match &self.value {
            Value::Ideal(presentation) | Value::Module(presentation) => Ok(presentation),
            _ => Err(self.wants_rows("an ideal or a module")),
        }
    }

    /// The relations of [`Argument::module`], in a ring in which its own has met others.
    pub fn relations_in(&self, ring: &Ring) -> Result<Submodule> {
        Ok(self.module()?.in_ring(ring)?.rows)
    }

    /// As [`Argument::module`]; a commutative ring gives way to its Weyl algebra.
    pub fn d_module(&self) -> Result<Presentation> {
        let module = self.module()?;
        self.blame(
            module
                .ring
                .weyl_algebra()
                .and_then(|ring| module.in_ring(&ring)),
        )
    }

    fn wants_rows(&self, wanted: &str) -> Error {
        match self.value {
            Value::Element(_) | Value::List(_) => self
                .wrong(wanted)
                .with_help("ideal(…) makes an ideal from generators"),
            _ => self.wrong(wanted),
        }
    }
}
