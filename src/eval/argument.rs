//! A call of a builtin, and the typed ways to its arguments. Each error points at the argument.

use std::ops::Index;
use std::rc::Rc;

use dmod_kernel::arith::Rational;
use dmod_kernel::weyl::{Operator, Submodule};
use dmod_lang::Span;
use num_bigint::BigInt;

use super::{Frame, Interpreter};
use crate::value::{
    Element, Error, Function, List, Name, Presentation, Result, Ring, Value, text, try_map,
};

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
        let (_, given) = self.options.iter().find(|(option, _)| **option == *name)?;
        (!matches!(given.value, Value::None)).then_some(given)
    }

    /// All arguments, with each list among them replaced by its items: `max(1, 2)` is
    /// `max([1, 2])`.
    pub fn spread(&self) -> Vec<Argument> {
        let arguments = self.arguments.iter();
        arguments.flat_map(Argument::one_or_many).collect()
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
        let callee = function.function()?;
        self.interpreter
            .invoke(callee, values, function.span, self.frame)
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
        match self.value {
            Value::Boolean(truth) => Ok(truth),
            _ => Err(self.wrong("true or false")),
        }
    }

    pub fn number(&self) -> Result<Rational> {
        self.value.as_number().ok_or_else(|| self.wrong("a number"))
    }

    pub fn integer(&self) -> Result<BigInt> {
        match self.value.as_number() {
            Some(number) if number.is_integer() => Ok(number.numerator()),
            _ => Err(self.wrong("an integer")),
        }
    }

    /// An integer from 0 to 2^31 - 1.
    pub fn count(&self) -> Result<usize> {
        match i32::try_from(self.integer()?) {
            Ok(count @ 0..) => Ok(count as usize),
            _ => Err(self.wrong("an integer from 0 to the limit of 2^31 - 1")),
        }
    }

    pub fn string(&self) -> Result<&str> {
        match &self.value {
            Value::String(text) => Ok(text),
            _ => Err(self.wrong("a string")),
        }
    }

    pub fn function(&self) -> Result<&Function> {
        match &self.value {
            Value::Function(function) => Ok(function),
            _ => Err(self.wrong("a function")),
        }
    }

    pub fn list(&self) -> Result<&List> {
        match &self.value {
            Value::List(list) => Ok(list),
            _ => Err(self.wrong("a list")),
        }
    }

    /// Reads every item of a list, as in `call[0].each(Argument::number)`.
    pub fn each<T>(&self, read: impl Fn(&Argument) -> Result<T>) -> Result<Vec<T>> {
        let items = self.list()?.iter();
        try_map(items, |item| read(&self.holding(item.clone())))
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
        let element = self.value.as_element();
        element.ok_or_else(|| self.wrong("a polynomial or an operator"))
    }

    /// An element, in a ring in which its own has met others.
    pub fn operator_in(&self, ring: &Ring) -> Result<Operator> {
        self.element()?.in_ring(ring)
    }

    /// An element without derivations.
    pub fn rational_function(&self) -> Result<Rc<Element>> {
        match self.value.as_element() {
            Some(element) if !element.has_derivations() => Ok(element),
            _ => Err(self.wrong("a polynomial or a rational function")),
        }
    }

    /// An element without derivations that divides by parameters at most.
    pub fn polynomial(&self) -> Result<Rc<Element>> {
        match self.value.as_element() {
            Some(element) if !element.has_derivations() && !element.is_fraction() => Ok(element),
            _ => Err(self.wrong("a polynomial")),
        }
    }

    /// The name that a variable or a derivation has in `ring`, which must have it.
    pub fn variable_in(&self, ring: &Ring) -> Result<Name> {
        let moved = match self.value.as_element() {
            Some(element) if element.as_variable().is_some() => element.in_ring(ring).ok(),
            _ => return Err(self.wrong("a variable")),
        };
        let name = moved.and_then(|operator| Element::new(ring, operator).as_variable());
        name.ok_or_else(|| self.wrong(&format!("a variable of {}", text::ring(ring))))
    }

    /// One variable of `ring`, or a list of different ones.
    pub fn variables_in(&self, ring: &Ring) -> Result<Vec<Name>> {
        let mut names = Vec::new();
        for item in self.one_or_many() {
            let name = item.variable_in(ring)?;
            if names.contains(&name) {
                let label = format!("{name} comes twice");
                return Err(item.wrong("each variable once").with_label(label));
            }
            names.push(name);
        }
        Ok(names)
    }

    pub fn ideal(&self) -> Result<&Presentation> {
        match &self.value {
            Value::Ideal(ideal) => Ok(ideal),
            _ => Err(self.wants_rows("an ideal")),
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
        let ring = self.blame(module.ring.weyl_algebra())?;
        self.blame(module.in_ring(&ring))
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
