//! The values of the language. They never change, and clones share their data.

mod algebra;
mod analysis;
pub mod arithmetic;
pub mod compare;
mod error;
mod function;
pub mod limits;
mod picture;
mod signature;
pub mod suggest;
pub mod text;

use std::cell::OnceCell;
use std::ops::Deref;
use std::rc::Rc;

pub use algebra::element::Element;
pub use algebra::matrix::Matrix;
pub use algebra::morphism::{ChainComplex, Morphism};
pub use algebra::presentation::Presentation;
pub use algebra::recent_rings;
pub use algebra::ring::{Ring, Role};
pub use algebra::substitution::Substitution;
pub use analysis::analytic::Holonomic;
pub use analysis::ball;
pub use analysis::closed_form::ClosedForm;
pub use arithmetic::{multiply, sum};
use dmod_kernel::Scalar;
use dmod_kernel::arith::Rational;
use dmod_kernel::control::checkpoint;
pub use dmod_lang::syntax::Name;
pub use error::{Error, ErrorKind, Result, guarded, try_map};
pub use function::{Builtin, Closure, Function};
pub use picture::{Axis, Dot, Picture, Spot};
pub use signature::Signature;

#[derive(Clone)]
pub enum Value {
    None,
    Boolean(bool),
    Number(Rational),
    Infinity,
    String(Rc<str>),
    List(List),
    Record(Record),
    Function(Function),
    Ring(Ring),
    Element(Rc<Element>),
    /// A left ideal: the rows have one entry each.
    Ideal(Rc<Presentation>),
    /// A free module modulo the rows.
    Module(Rc<Presentation>),
    Matrix(Rc<Matrix>),
    Map(Rc<Morphism>),
    Complex(Rc<ChainComplex>),
    Expression(Rc<ClosedForm>),
    Holonomic(Rc<Holonomic>),
    Ball(Rc<ball::Enclosure>),
    Picture(Rc<Picture>),
}

#[derive(Clone, Default)]
pub struct List {
    items: Rc<Vec<Value>>,
    depth: usize,
}

#[derive(Clone)]
pub struct Record {
    fields: Rc<[(Name, Value)]>,
    deferred: Option<Rc<Deferred>>,
    depth: usize,
}

/// A last field of a record that is computed when it is first read.
struct Deferred {
    name: Name,
    compute: Box<dyn Fn() -> Value>,
    all_fields: OnceCell<Vec<(Name, Value)>>,
}

impl Value {
    pub fn type_name(&self) -> &'static str {
        match self {
            Value::None => "none",
            Value::Boolean(_) => "boolean",
            Value::Number(_) => "number",
            Value::Infinity => "infinity",
            Value::String(_) => "string",
            Value::List(_) => "list",
            Value::Record(_) => "record",
            Value::Function(_) => "function",
            Value::Ring(_) => "ring",
            Value::Element(_) => "element",
            Value::Ideal(_) => "ideal",
            Value::Module(_) => "module",
            Value::Matrix(_) => "matrix",
            Value::Map(_) => "map",
            Value::Complex(_) => "complex",
            Value::Expression(_) => "expression",
            Value::Holonomic(_) => "holonomic function",
            Value::Ball(_) => "ball",
            Value::Picture(_) => "picture",
        }
    }

    /// What it is, for a message: "a list", "an operator".
    pub fn kind(&self) -> String {
        let noun = match self {
            Value::None | Value::Infinity => return self.type_name().to_owned(),
            Value::Element(element) => element.noun(),
            _ => self.type_name(),
        };
        let has_vowel = noun.starts_with(['a', 'e', 'i', 'o', 'u']);
        let article = if has_vowel { "an" } else { "a" };
        format!("{article} {noun}")
    }

    /// A coefficient of the ring: a number if it is one, and otherwise an element.
    pub fn constant(ring: &Ring, scalar: Scalar) -> Value {
        match scalar {
            Scalar::Number(number) => number.into(),
            Scalar::Function(_) => Element::new(ring, ring.algebra().constant(scalar)).into(),
        }
    }

    /// A number, or an element that is one.
    pub fn as_number(&self) -> Option<Rational> {
        match self {
            Value::Number(number) => Some(number.clone()),
            Value::Element(element) => element.as_number(),
            _ => None,
        }
    }

    /// An element, or a number as an element of QQ.
    pub fn as_element(&self) -> Option<Rc<Element>> {
        match self {
            Value::Number(number) => {
                Some(Rc::new(Element::number(&Ring::rationals(), number.clone())))
            }
            Value::Element(element) => Some(element.clone()),
            _ => None,
        }
    }

    /// The ring that it remembers; for a ring, itself.
    pub fn ring(&self) -> Option<&Ring> {
        match self {
            Value::Ring(ring) => Some(ring),
            Value::Element(element) => Some(element.ring()),
            Value::Ideal(presentation) | Value::Module(presentation) => Some(&presentation.ring),
            Value::Matrix(matrix) => Some(&matrix.ring),
            Value::Map(morphism) => Some(&morphism.ring),
            Value::Complex(complex) => Some(&complex.ring),
            Value::Expression(form) => Some(&form.ring),
            Value::Holonomic(holonomic) => Some(&holonomic.ring),
            _ => None,
        }
    }

    /// The smallest ring that holds all the values and all inside their lists. Ideals and modules
    /// come first, so that their order of the variables is kept where it can be.
    pub fn common_ring<'a>(values: impl IntoIterator<Item = &'a Value>) -> Result<Ring> {
        fn visit(value: &Value, rings: &mut [Ring; 2]) -> Result<()> {
            checkpoint();
            if let Value::List(items) = value {
                items.iter().try_for_each(|item| visit(item, rings))?;
            } else if let Some(ring) = value.ring() {
                let comes_last = matches!(value, Value::Element(_) | Value::Expression(_));
                let slot = &mut rings[usize::from(comes_last)];
                *slot = slot.meet(ring)?;
            }
            Ok(())
        }

        let mut rings = [Ring::rationals(), Ring::rationals()];
        for value in values {
            visit(value, &mut rings)?;
        }
        rings[0].meet(&rings[1])
    }

    /// How deep other values lie inside it. The limit on that lets printing, comparing and dropping
    /// recurse.
    fn depth(&self) -> usize {
        match self {
            Value::List(list) => list.depth + 1,
            Value::Record(record) => record.depth + 1,
            Value::Function(Function::Closure(closure)) => match &closure.captured {
                Some(values) => values.depth + 1,
                None => 0,
            },
            _ => 0,
        }
    }
}

impl List {
    /// Takes constant time if no other list shares the items. A refusal leaves the list as it was.
    pub fn push(&mut self, item: Value) {
        limits::check_list_length(self.items.len() + 1);
        limits::check_nesting(item.depth() + 1);
        self.depth = self.depth.max(item.depth());
        Rc::make_mut(&mut self.items).push(item);
    }

    /// As [`List::push`], for all the items of another list.
    pub fn extend(&mut self, other: &List) {
        limits::check_list_length(self.items.len() + other.len());
        self.depth = self.depth.max(other.depth);
        Rc::make_mut(&mut self.items).extend_from_slice(other);
    }
}

impl Deref for List {
    type Target = [Value];
    fn deref(&self) -> &[Value] {
        &self.items
    }
}

impl Record {
    /// The names must differ.
    pub fn new(fields: impl IntoIterator<Item = (impl Into<Name>, Value)>) -> Record {
        let named = fields.into_iter().map(|(name, value)| (name.into(), value));
        let fields: Rc<[(Name, Value)]> = named.collect();

        let depths = fields.iter().map(|(_, value)| value.depth());
        let depth = depths.max().unwrap_or(0);
        limits::check_nesting(depth + 1);
        Record {
            fields,
            deferred: None,
            depth,
        }
    }

    /// With one more field, which costs nothing until it is read. Its value is a flat list at most.
    pub fn deferring(self, name: &str, compute: impl Fn() -> Value + 'static) -> Record {
        let deferred = Deferred {
            name: name.into(),
            compute: Box::new(compute),
            all_fields: OnceCell::new(),
        };
        Record {
            deferred: Some(Rc::new(deferred)),
            depth: self.depth.max(1),
            ..self
        }
    }

    pub fn fields(&self) -> &[(Name, Value)] {
        let Some(deferred) = &self.deferred else {
            return &self.fields;
        };
        deferred.all_fields.get_or_init(|| {
            let last = (deferred.name.clone(), (deferred.compute)());
            self.fields.iter().cloned().chain([last]).collect()
        })
    }

    /// The fields that are at hand, and the name of one that is not.
    pub fn known_fields(&self) -> (&[(Name, Value)], Option<&Name>) {
        match &self.deferred {
            Some(deferred) if deferred.all_fields.get().is_none() => {
                (&self.fields, Some(&deferred.name))
            }
            _ => (self.fields(), None),
        }
    }

    pub fn get(&self, name: &str) -> Option<&Value> {
        let fields = match self.known_fields() {
            (_, Some(deferred)) if **deferred == *name => self.fields(),
            (known, _) => known,
        };
        let found = fields.iter().find(|(field, _)| **field == *name);
        found.map(|(_, value)| value)
    }
}

/// Collects into a list.
impl<T: Into<Value>> FromIterator<T> for Value {
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Value {
        let mut list = List::default();
        for item in items {
            checkpoint();
            list.push(item.into());
        }
        Value::List(list)
    }
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(option: Option<T>) -> Value {
        option.map_or(Value::None, Into::into)
    }
}

macro_rules! conversions {
    ($($from:ty => $convert:expr;)*) => {$(
        impl From<$from> for Value {
            fn from(value: $from) -> Value {
                $convert(value)
            }
        }
    )*};
}

conversions! {
    bool => Value::Boolean;
    Rational => Value::Number;
    i64 => |integer: i64| Value::Number(integer.into());
    usize => |count: usize| Value::Number((count as i64).into());
    num_bigint::BigInt => |integer: num_bigint::BigInt| Value::Number(integer.into());
    &str => |text: &str| Value::String(text.into());
    String => |text: String| Value::String(text.into());
    List => Value::List;
    Record => Value::Record;
    Ring => Value::Ring;
    Element => |element| Value::Element(Rc::new(element));
}
