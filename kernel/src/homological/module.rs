//! Presentations: sums, subquotients, and making them smaller.

use crate::control::{checkpoint, stage};
use crate::field::Field;
use crate::weyl::{Algebra, Monomial, Operator, Submodule};
use crate::{Error, Result};

/// A module whose generators are the classes of some rows of a free module.
pub struct Subquotient<K: Field> {
    pub module: Submodule<K>,
    pub representatives: Vec<Operator<K>>,
}

/// An isomorphic presentation on some of the old generators.
pub struct Pruned<K: Field> {
    pub module: Submodule<K>,
    pub kept: Vec<usize>,
    /// Each old generator in terms of the new.
    pub images: Vec<Operator<K>>,
}

/// The new place of each of `count` things, of which only those in the ascending list stay.
pub(super) fn places(count: usize, kept: &[usize]) -> Vec<Option<usize>> {
    (0..count)
        .map(|old| kept.binary_search(&old).ok())
        .collect()
}

/// The place and the column of the shortest row that has a column. It causes the least fill.
fn shortest_pivot<K: Field>(
    rows: &[Operator<K>],
    columns: &[Option<usize>],
) -> Option<(usize, usize)> {
    let pivots = (0..rows.len()).filter_map(|place| Some((place, columns[place]?)));
    pivots.min_by_key(|&(place, _)| rows[place].terms().len())
}

impl<K: Field> Algebra<K> {
    /// Uses a row whose entry in some column is an allowed constant to clear that column in all
    /// other rows, and in the passengers, for as long as there is one. Those rows become zero.
    /// Gives their places and columns.
    pub(super) fn cancel_units(
        &self,
        rows: &mut [Operator<K>],
        passengers: &mut [Operator<K>],
        allowed: impl Fn(usize, usize) -> bool,
    ) -> Vec<(usize, usize)> {
        let unit_column = |place: usize, row: &Operator<K>| {
            let entries = row.terms().chunk_by(|a, b| a.0.component == b.0.component);
            let leads = entries.rev().map(|entry| &entry[0].0);
            let mut constants = leads.filter(|m| m.is_constant()).map(|m| m.component);
            constants.find(|&column| allowed(place, column))
        };
        let mut columns: Vec<_> = (0..rows.len()).map(|k| unit_column(k, &rows[k])).collect();

        let mut cancelled = Vec::new();
        while let Some((place, column)) = shortest_pivot(rows, &columns) {
            let pivot = std::mem::replace(&mut rows[place], Operator::zero());
            let unit = pivot.coefficient(&Monomial::one(self.variable_count).in_component(column));
            let pivot = self.scale(&self.field.negate(&self.field.inverse(&unit)), &pivot);
            columns[place] = None;

            for (other, row) in rows.iter_mut().chain(passengers.iter_mut()).enumerate() {
                checkpoint();
                let entry = row.entry(column);
                if !entry.is_zero() {
                    *row = self.add(row, &self.multiply(&entry, &pivot));
                    if other < columns.len() {
                        columns[other] = unit_column(other, row);
                    }
                }
            }
            cancelled.push((place, column));
        }
        cancelled
    }
}

impl<K: Field> Pruned<K> {
    fn unchanged(module: &Submodule<K>) -> Self {
        Pruned {
            module: module.clone(),
            kept: (0..module.rank).collect(),
            images: module.algebra.identity_matrix(module.rank),
        }
    }

    /// Drops generators that occur in no relation and no image any more.
    fn drop_generators(&mut self, gone: &[usize]) {
        let module = &mut self.module;
        let staying: Vec<usize> = (0..module.rank).filter(|k| !gone.contains(k)).collect();
        let places = places(module.rank, &staying);

        module.generators.retain(|row| !row.is_zero());
        for row in module.generators.iter_mut().chain(&mut self.images) {
            *row = row.rearranged(&module.algebra.field, &places);
        }
        module.rank = staying.len();
        self.kept = staying.iter().map(|&k| self.kept[k]).collect();
    }

    /// Drops the generators that are leads of the Gröbner basis.
    fn reduce(&mut self) {
        let mut basis = self.module.quick_groebner();
        let constants = basis.leads().into_iter().filter(Monomial::is_constant);
        let gone: Vec<usize> = constants.map(|lead| lead.component).collect();

        self.module.generators = basis.elements_where(|lead| !lead.is_constant());
        self.images = basis.reduce_all(&self.images);
        self.drop_generators(&gone);
    }

    /// Drops generators that a relation gives in terms of the others. Tells whether there were any.
    fn substitute(&mut self) -> bool {
        let Submodule {
            algebra,
            generators,
            ..
        } = &mut self.module;
        let cancelled = algebra.cancel_units(generators, &mut self.images, |_, _| true);
        let gone: Vec<usize> = cancelled.into_iter().map(|(_, column)| column).collect();
        self.drop_generators(&gone);
        !gone.is_empty()
    }
}

impl<K: Field> Submodule<K> {
    pub fn free(algebra: &Algebra<K>, rank: usize) -> Self {
        Submodule::new(algebra, rank, [])
    }

    pub fn direct_sum(&self, other: &Self) -> Self {
        let shifted = other.generators.iter().map(|row| row.shifted(self.rank));
        let relations = self.generators.iter().cloned().chain(shifted);
        Submodule::new(&self.algebra, self.rank + other.rank, relations)
    }

    /// The submodule of this module that the classes of some rows generate, on few of them.
    pub(crate) fn subquotient(&self, rows: &[Operator<K>]) -> Subquotient<K> {
        let mut rows = self.quick_groebner().reduce_all(rows);
        rows.retain(|row| !row.is_zero());
        rows.sort_by_key(|row| row.terms().len());

        let all = self.plus(rows.clone());
        let mut needed = all.needed_generators(&self.algebra.quick_order());
        needed.retain(|&k| k >= self.generators.len());
        let rows: Vec<_> = needed.iter().map(|&k| all.generators[k].clone()).collect();

        let Pruned { module, kept, .. } = self.preimage(&rows).pruned();
        Subquotient {
            module,
            representatives: kept.into_iter().map(|k| rows[k].clone()).collect(),
        }
    }

    /// The presentation without the generators that a Gröbner basis has as leads. The relations are
    /// that basis.
    pub(crate) fn without_leading_generators(&self) -> Pruned<K> {
        let mut pruned = Pruned::unchanged(self);
        pruned.reduce();
        pruned
    }

    /// A presentation in whose relations, and their Gröbner basis, no entry is a constant.
    pub(crate) fn pruned(&self) -> Pruned<K> {
        let _stage = stage("pruning");
        let mut pruned = Pruned::unchanged(self);
        pruned.substitute();
        loop {
            pruned.reduce();
            if !pruned.substitute() {
                pruned.module = pruned.module.trimmed();
                return pruned;
            }
        }
    }

    /// A presentation in which no generator is a combination of the others.
    pub(crate) fn irredundant(&self) -> Submodule<K> {
        let mut module = self.pruned().module;
        for component in (0..module.rank).rev().take_while(|_| self.rank > 1) {
            let mut others = self.algebra.identity_matrix(module.rank);
            others.remove(component);
            if module.plus(others.clone()).is_everything() {
                module = module.preimage(&others).trimmed();
            }
        }
        module
    }

    /// Refuses a module that is not holonomic.
    pub(crate) fn require_holonomic(&self) -> Result<()> {
        let dimension = self.dimension();
        let n = self.algebra.weyl_pairs().len();
        if dimension <= n as i64 {
            return Ok(());
        }

        let error = Error::new(format!(
            "the module is not holonomic: it has dimension {dimension}, \
             and a holonomic one has dimension {n}"
        ));
        Err(error.with_help("characteristic_ideal(M) shows where equations are missing"))
    }

    /// One row that generates a module of finite length over a Weyl algebra with at least one
    /// coordinate, which is always cyclic (Stafford 1978).
    ///
    /// It merges the generators one by one. The rows u + P*v that generate Du + Dv are an open set
    /// that is not empty, so operators P of growing degree with generic coefficients reach it.
    /// Monomials go first, as they read better.
    pub(crate) fn cyclic_generator(&self) -> Operator<K> {
        let _stage = stage("cyclic generator");
        let random = &mut fastrand::Rng::with_seed(0);
        let mut generator = Operator::zero();
        for next in self.algebra.identity_matrix(self.rank) {
            generator = self.merge_generators(&generator, &next, random);
        }
        generator
    }

    /// A row u + P*v that generates Du + Dv.
    fn merge_generators(
        &self,
        u: &Operator<K>,
        v: &Operator<K>,
        random: &mut fastrand::Rng,
    ) -> Operator<K> {
        let algebra = &self.algebra;
        let merge = |factor: Operator<K>| {
            let merged = algebra.add(u, &algebra.multiply(&factor, v));
            let generated = self.plus([merged.clone()]);
            let reaches_v = generated.contains_all(std::slice::from_ref(v));
            reaches_v.then_some(merged)
        };
        if let Some(merged) = merge(Operator::zero()) {
            return merged;
        }

        let mut all = Vec::new();
        let mut newest = vec![Monomial::one(algebra.variable_count)];
        loop {
            all.extend(newest.iter().cloned());
            let mut coefficient = || algebra.field.integer(random.i64(1..=all.len() as i64));
            let terms = all.iter().map(|m| (m.clone(), coefficient()));
            let generic = Operator::from_terms(&algebra.field, terms);

            let monomials = newest.iter().map(|m| algebra.monomial(m.clone()));
            if let Some(merged) = monomials.chain([generic]).find_map(merge) {
                return merged;
            }
            newest = next_degree(&newest);
        }
    }
}

/// The products of these monomials with the variables, descending.
fn next_degree(monomials: &[Monomial]) -> Vec<Monomial> {
    let mut products = Vec::new();
    for monomial in monomials {
        for (variable, &exponent) in monomial.exponents.iter().enumerate() {
            products.push(monomial.clone().with_exponent(variable, exponent + 1));
        }
    }
    products.sort_by(|a, b| b.cmp(a));
    products.dedup();
    products
}
