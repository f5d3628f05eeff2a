//! Ideals and modules: rows over a named ring.

use std::rc::Rc;

use dmod_kernel::groebner;
use dmod_kernel::weyl::{Operator, Submodule};

use crate::value::{Element, Error, Result, Ring, Value, text};

/// The generators of an ideal, or the relations of a module.
#[derive(Clone)]
pub struct Presentation {
    pub ring: Ring,
    pub rows: Submodule,
}

impl Presentation {
    /// Rows that are zero are left out.
    pub fn new(ring: &Ring, rank: usize, rows: impl IntoIterator<Item = Operator>) -> Presentation {
        let nonzero = rows.into_iter().filter(|row| !row.is_zero());
        Presentation {
            ring: ring.clone(),
            rows: Submodule::new(ring.algebra(), rank, nonzero),
        }
    }

    /// The rows must lie in the ring's algebra.
    pub fn of(ring: &Ring, rows: Submodule) -> Presentation {
        Presentation::new(ring, rows.rank, rows.generators)
    }

    pub fn with_rows(&self, rows: impl IntoIterator<Item = Operator>) -> Presentation {
        Presentation::new(&self.ring, self.rows.rank, rows)
    }

    /// What the same rows generate over another ring.
    pub fn in_ring(&self, ring: &Ring) -> Result<Presentation> {
        let images = self.rows.generators.iter().map(ring.importer(&self.ring));
        let Some(rows) = images.collect::<Option<Vec<_>>>() else {
            let message = format!("these generators do not lie in {}", text::ring(ring));
            return Err(Error::new(message));
        };
        Ok(Presentation::new(ring, self.rows.rank, rows))
    }

    /// Both, over the ring in which theirs meet.
    pub fn meet(&self, other: &Presentation) -> Result<(Presentation, Presentation)> {
        let ring = self.ring.meet(&other.ring)?;
        Ok((self.in_ring(&ring)?, other.in_ring(&ring)?))
    }

    /// The rows of both, which must have the same rank.
    pub fn plus(&self, other: &Presentation) -> Result<Presentation> {
        let (first, second) = self.meet(other)?;
        let own = first.rows.generators.iter().cloned();
        Ok(first.with_rows(own.chain(second.rows.generators)))
    }

    /// Whether the rows generate the same submodule.
    pub fn same_as(&self, other: &Presentation) -> Result<bool> {
        let (first, second) = self.meet(other)?;
        Ok(groebner::are_equal(&first.rows, &second.rows))
    }

    /// Membership in an ideal.
    pub fn contains(&self, element: &Element) -> Result<bool> {
        let ring = self.ring.meet(element.ring())?;
        let ideal = self.in_ring(&ring)?.rows;
        Ok(groebner::contains(&ideal, &element.in_ring(&ring)?))
    }

    /// A row of this free module as a value: an element for an ideal, and otherwise a list.
    pub fn row_value(&self, row: &Operator, as_element: bool) -> Value {
        let entry = |component| Value::from(Element::new(&self.ring, row.entry(component)));
        if as_element {
            entry(0)
        } else {
            (0..self.rows.rank).map(entry).collect()
        }
    }

    /// A row as the user writes it: an element if there is one generator, and otherwise a list.
    pub fn member(&self, row: &Operator) -> Value {
        self.row_value(row, self.rows.rank == 1)
    }

    /// The list of these rows, each as a [`Presentation::member`].
    pub fn members<'a>(&self, rows: impl IntoIterator<Item = &'a Operator>) -> Value {
        rows.into_iter().map(|row| self.member(row)).collect()
    }

    pub fn into_ideal(self) -> Value {
        Value::Ideal(Rc::new(self))
    }

    pub fn into_module(self) -> Value {
        Value::Module(Rc::new(self))
    }

    /// An ideal if `model` is one, and otherwise a module.
    pub fn like(self, model: &Value) -> Value {
        if matches!(model, Value::Ideal(_)) {
            self.into_ideal()
        } else {
            self.into_module()
        }
    }
}
