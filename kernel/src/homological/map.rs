//! Homomorphisms of presented modules.

use super::Subquotient;
use crate::field::{Exact, Field, Scalar};
use crate::modular::{Lift, Residue, Residues};
use crate::weyl::{Operator, Submodule};

/// `==` compares the data; `is_zero` of the difference compares the maps.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Map<K: Field = Exact> {
    pub source: Submodule<K>,
    pub target: Submodule<K>,
    /// The image of each generator of the source.
    pub rows: Vec<Operator<K>>,
}

impl<K: Field> Map<K> {
    pub fn identity(module: &Submodule<K>) -> Self {
        Map {
            source: module.clone(),
            target: module.clone(),
            rows: module.algebra.identity_matrix(module.rank),
        }
    }

    /// The place of the first relation of the source whose image is not zero, if the map is not
    /// well defined.
    pub(crate) fn broken_relation(&self) -> Option<usize> {
        let algebra = &self.target.algebra;
        let images = algebra.multiply_matrices(&self.source.generators, &self.rows);
        let remainders = self.target.quick_groebner().reduce_all(&images);
        remainders.iter().position(|row| !row.is_zero())
    }

    /// This map, and then the next.
    pub fn then(&self, next: &Self) -> Self {
        let algebra = &self.target.algebra;
        let rows = algebra.multiply_matrices(&self.rows, &next.rows);
        Map {
            source: self.source.clone(),
            target: next.target.clone(),
            rows,
        }
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.target.contains_all(&self.rows)
    }

    /// Rows of the source's free module that generate the kernel, relations included.
    pub(crate) fn kernel_rows(&self) -> Vec<Operator<K>> {
        self.target.preimage(&self.rows).generators
    }

    pub(crate) fn kernel(&self) -> Subquotient<K> {
        self.source.subquotient(&self.kernel_rows())
    }

    pub(crate) fn image(&self) -> Subquotient<K> {
        self.target.subquotient(&self.rows)
    }

    /// On the generators of the target.
    pub fn cokernel(&self) -> Submodule<K> {
        self.target.plus(self.rows.iter().cloned())
    }

    pub(crate) fn is_injective(&self) -> bool {
        self.source.contains_all(&self.kernel_rows())
    }

    pub(crate) fn is_surjective(&self) -> bool {
        self.cokernel().is_everything()
    }

    /// `None` unless the map is an isomorphism.
    pub(crate) fn inverse(&self) -> Option<Self> {
        let generators = self.target.algebra.identity_matrix(self.target.rank);
        let rows = self.target.express(&self.rows, &generators)?;
        let rows = self.source.default_groebner().reduce_all(&rows);
        self.is_injective().then(|| Map {
            source: self.target.clone(),
            target: self.source.clone(),
            rows,
        })
    }
}

impl Map<Exact> {
    pub(crate) fn over<K: Field>(&self, field: &K) -> Map<K> {
        let rows = self.rows.iter().map(|row| row.over(field)).collect();
        Map {
            source: self.source.over(field),
            target: self.target.over(field),
            rows,
        }
    }
}

impl Lift for Map<Residues> {
    type Exact = Map<Exact>;
    fn lift(&self, map: &mut dyn FnMut(&Residue) -> Scalar) -> Map<Exact> {
        Map {
            source: self.source.lift(map),
            target: self.target.lift(map),
            rows: self.rows.lift(map),
        }
    }
}
