//! What a step can show, and the ways from the objects of an algorithm to that.

use std::any::Any;

use crate::arith::Rational;
use crate::field::{Exact, Field};
use crate::weyl::{Algebra, Monomial, Operator, Submodule, Weight};

pub enum Object {
    Text(String),
    /// An ideal, or the relations of a module.
    Generators(Submodule<Exact>),
    /// Likewise, with each derivation standing for its symbol.
    Symbols(Submodule<Exact>),
    /// The generators, as a plain list.
    Elements(Submodule<Exact>),
    /// In the one variable s, over the coefficients of this algebra.
    BFunction(Algebra<Exact>, Operator<Exact>),
}

impl Object {
    fn of<K: Field>(rows: &Submodule<K>, kind: fn(Submodule<Exact>) -> Object) -> Object {
        match (rows as &dyn Any).downcast_ref::<Submodule<Exact>>() {
            Some(exact) => kind(exact.clone()),
            None => Object::Text(format!("{} rows modulo a prime", rows.generators.len())),
        }
    }

    /// The numbers, with commas between them.
    pub fn list<T: ToString>(items: impl IntoIterator<Item = T>) -> Object {
        const MOST_ITEMS: usize = 24;
        let first = items.into_iter().take(MOST_ITEMS + 1);
        let mut texts: Vec<String> = first.map(|item| item.to_string()).collect();
        if texts.is_empty() {
            return "none".into();
        }
        if let Some(excess) = texts.get_mut(MOST_ITEMS) {
            *excess = "…".to_owned();
        }
        Object::Text(texts.join(", "))
    }
}

impl<K: Field> From<&Submodule<K>> for Object {
    fn from(rows: &Submodule<K>) -> Object {
        Object::of(rows, Object::Generators)
    }
}

macro_rules! shown_as_text {
    ($($name:ty),*) => {$(
        impl From<$name> for Object {
            fn from(value: $name) -> Object {
                Object::Text(value.to_string())
            }
        }
    )*};
}

shown_as_text!(&str, String, u32, u64, usize, i64, &Rational);

impl<K: Field> Submodule<K> {
    /// Rows of the same free module.
    pub(crate) fn shown(&self, rows: &[Operator<K>]) -> Object {
        let rows = self.with_generators(rows.iter().cloned());
        Object::of(&rows, Object::Elements)
    }

    pub(crate) fn shown_monomials(&self, monomials: &[Monomial]) -> Object {
        let rows = monomials.iter().map(|m| self.algebra.monomial(m.clone()));
        Object::of(&self.with_generators(rows), Object::Elements)
    }

    /// Rows over the graded algebra of this one.
    pub(crate) fn shown_symbols(&self, graded: &Submodule<K>) -> Object {
        Object::of(&graded.adopted_by(&self.algebra), Object::Symbols)
    }
}

impl<K: Field> Algebra<K> {
    pub(crate) fn shown(&self, element: &Operator<K>) -> Object {
        Object::of(&Submodule::ideal(self, [element.clone()]), Object::Elements)
    }

    /// The polynomial in s with these ascending coefficients.
    pub(crate) fn shown_in_s(&self, coefficients: &[K::Element]) -> Object {
        let line = self.polynomial_ring(1);
        let b = Submodule::ideal(&line, [line.polynomial_in(&line.variable(0), coefficients)]);
        Object::of(&b, |mut b| {
            Object::BFunction(b.algebra, b.generators.remove(0))
        })
    }

    /// The w of a weight (-w, w).
    pub(crate) fn shown_weight(&self, weight: &Weight) -> Object {
        let derivations = self.derivation_variables();
        Object::list(derivations.into_iter().map(|d| weight.of_variable(d)))
    }
}
