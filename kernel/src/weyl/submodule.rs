//! Left submodules of free modules.

use super::{Algebra, Operator};
use crate::field::{Exact, Field, Scalar};
use crate::modular::{Lift, Residue, Residues};

/// The left submodule of algebra^rank that some rows generate. It also stands for the matrix with
/// those rows, and for the quotient module of which they are the relations. A left ideal has rank
/// 1.
///
/// `==` compares the generators; `groebner::are_equal` compares the submodules.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Submodule<K: Field = Exact> {
    pub algebra: Algebra<K>,
    pub rank: usize,
    pub generators: Vec<Operator<K>>,
}

impl<K: Field> Submodule<K> {
    pub fn new(
        algebra: &Algebra<K>,
        rank: usize,
        generators: impl IntoIterator<Item = Operator<K>>,
    ) -> Self {
        Submodule {
            algebra: algebra.clone(),
            rank,
            generators: generators.into_iter().collect(),
        }
    }

    pub fn ideal(algebra: &Algebra<K>, generators: impl IntoIterator<Item = Operator<K>>) -> Self {
        Self::new(algebra, 1, generators)
    }

    /// Another submodule of the same free module.
    pub fn with_generators(&self, generators: impl IntoIterator<Item = Operator<K>>) -> Self {
        Self::new(&self.algebra, self.rank, generators)
    }

    /// The sum of this submodule and the one that `more` generates.
    pub fn plus(&self, more: impl IntoIterator<Item = Operator<K>>) -> Self {
        self.with_generators(self.generators.iter().cloned().chain(more))
    }

    /// Adds each of these elements of the algebra in every component.
    pub fn plus_scalars(&self, elements: &[Operator<K>]) -> Self {
        let in_component = |k| elements.iter().map(move |element| element.shifted(k));
        self.plus((0..self.rank).flat_map(in_component))
    }

    /// The rows under the homomorphism that sends variable k to `images[k]`.
    pub fn substituted(&self, target: &Algebra<K>, images: &[Operator<K>]) -> Self {
        let image = |row: &Operator<K>| target.evaluate(row.terms(), images);
        Self::new(target, self.rank, self.generators.iter().map(image))
    }

    /// The rows with a constant in place of a central variable.
    pub fn specialized(&self, variable: usize, value: &K::Element) -> Self {
        let mut images = self.algebra.variables();
        images[variable] = self.algebra.constant(value.clone());
        self.substituted(&self.algebra, &images)
    }

    /// Whether the rows are just the derivations, in any order.
    pub fn is_polynomial_module(&self) -> bool {
        let derivations = self.algebra.polynomial_module().generators;
        self.rank == 1
            && self.generators.len() == derivations.len()
            && derivations.iter().all(|d| self.generators.contains(d))
    }

    /// The same rows in an algebra whose variables begin alike; see [`Algebra::adopt`].
    pub fn adopted_by(&self, algebra: &Algebra<K>) -> Self {
        let rows = self.generators.iter().map(|row| algebra.adopt(row));
        Self::new(algebra, self.rank, rows)
    }
}

impl<K: Field> Algebra<K> {
    /// The polynomials as a module: the ideal of the derivations.
    pub fn polynomial_module(&self) -> Submodule<K> {
        let derivations = self.derivations.iter().map(|d| self.variable(d.variable));
        Submodule::ideal(self, derivations)
    }
}

impl Submodule<Exact> {
    pub(crate) fn over<K: Field>(&self, field: &K) -> Submodule<K> {
        let rows = self.generators.iter().map(|row| row.over(field));
        Submodule::new(&self.algebra.over(field), self.rank, rows)
    }
}

impl Lift for Submodule<Residues> {
    type Exact = Submodule<Exact>;
    fn lift(&self, map: &mut dyn FnMut(&Residue) -> Scalar) -> Submodule<Exact> {
        let algebra = self.algebra.with_field(&Exact);
        Submodule::new(&algebra, self.rank, self.generators.lift(map))
    }
}
