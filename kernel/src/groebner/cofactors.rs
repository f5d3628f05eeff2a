//! Syzygies and cofactors. A row that carries a unit vector in further components keeps a record of
//! its own history.

use super::Basis;
use super::f4::Goal;
use crate::field::Field;
use crate::weyl::{Criterion, Operator, Order, Submodule, Weight};

/// Zero weighs nothing.
fn weights_of<K: Field>(rows: &[Operator<K>], weight: &Weight) -> impl Iterator<Item = i64> {
    rows.iter().map(|row| row.weight(weight).unwrap_or(0))
}

impl Order {
    /// This order on the free module whose basis vectors stand for these rows, and weigh as much.
    pub fn induced<K: Field>(&self, rows: &[Operator<K>]) -> Order {
        self.map_weights(|weight| weights_of(rows, weight).collect())
    }

    fn map_weights(&self, shifts: impl Fn(&Weight) -> Vec<i64>) -> Order {
        let map = |weight: &Weight| weight.clone().with_shifts(shifts(weight));
        let criteria = self.criteria.iter().map(|criterion| match criterion {
            Criterion::Weight(weight) => Criterion::Weight(map(weight)),
            other => other.clone(),
        });
        Order {
            criteria: criteria.collect(),
            degree: map(&self.degree),
        }
    }
}

impl<K: Field> Submodule<K> {
    /// A basis of this submodule and the (rows_i, e_i), for an order that eliminates the
    /// submodule's components.
    fn graph(&self, rows: &[Operator<K>], order: &Order, goal: Goal) -> Basis<K> {
        self.graph_after(0, rows, order, goal)
    }

    /// Likewise, where so many of the order's criteria come before the elimination.
    fn graph_after(
        &self,
        criteria: usize,
        rows: &[Operator<K>],
        order: &Order,
        goal: Goal,
    ) -> Basis<K> {
        let algebra = &self.algebra;
        let tag = |(row, k)| algebra.add(row, &algebra.basis_vector(k));
        let tagged = rows.iter().zip(self.rank..).map(tag);
        let generators = self.generators.iter().cloned().chain(tagged);
        let graph = Submodule::new(algebra, self.rank + rows.len(), generators);

        let mut both = order.map_weights(|weight| {
            let own = (0..self.rank).map(|component| weight.of_component(component));
            own.chain(weights_of(rows, weight)).collect()
        });
        let own_first = Weight::default().with_shifts(vec![1; self.rank]);
        both.criteria.insert(criteria, Criterion::Weight(own_first));

        graph.complete(&both, goal)
    }

    fn records(&self, count: usize, rows: Vec<Operator<K>>) -> Self {
        let record = |row: &Operator<K>| row.slice(self.rank..self.rank + count);
        Submodule::new(&self.algebra, count, rows.iter().map(record))
    }

    /// Generators of all v with Σ v_i * rows_i in this submodule.
    pub(crate) fn preimage_generators(&self, rows: &[Operator<K>], order: &Order) -> Self {
        let graph = self.graph(rows, order, Goal::BasisBefore(self.rank));
        let found = graph.unreduced_where(|lead| lead.component >= self.rank);
        self.records(rows.len(), found)
    }

    /// All v with Σ v_i * rows_i in this submodule, as a reduced basis for some order.
    pub(crate) fn preimage(&self, rows: &[Operator<K>]) -> Self {
        let mut graph = self.graph(rows, &self.algebra.quick_order(), Goal::Basis);
        let found = graph.elements_where(|lead| lead.component >= self.rank);
        self.records(rows.len(), found)
    }

    /// Syzygies whose initial forms are minimal generators of all initial forms of syzygies, for
    /// the weight with which the order begins. The generators are homogeneous, and their initial
    /// forms generate those of the submodule.
    ///
    /// With the weight compared first, a row leads in its record just when its initial form is a
    /// syzygy of the initial forms. What it leaves in lower weights then reduces to zero, so the
    /// syzygies need no Gröbner basis of their own.
    pub(crate) fn strict_syzygies(&self, order: &Order, weight: &Weight) -> Self {
        let rows = &self.generators;
        let free = self.with_generators([]);
        let mut graph = free.graph_after(1, rows, order, Goal::BasisBefore(self.rank));
        let mut found = graph.unreduced_where(|lead| lead.component >= self.rank);
        found.sort_by_key(|row| row.terms().len());
        let records = self.records(rows.len(), found.clone());

        let shifts = rows.iter().filter_map(|row| row.weight(weight)).collect();
        let weight = weight.clone().with_shifts(shifts);
        let initial_form = |row: &Operator<K>| row.initial_form(&weight);
        let forms = records.with_generators(records.generators.iter().map(initial_form));
        let needed = forms.needed_generators(&order.induced(rows));

        let own_part = |&k: &usize| found[k].slice(0..self.rank);
        let left_over: Vec<_> = needed.iter().map(own_part).collect();
        let corrections = self.records(rows.len(), graph.reduce_all(&left_over));

        let corrected = |(&k, rest): (&usize, _)| self.algebra.add(&records.generators[k], rest);
        records.with_generators(needed.iter().zip(&corrections.generators).map(corrected))
    }

    /// A few generators of the left syzygies of the generators.
    pub(crate) fn syzygies(&self) -> Self {
        let zero = self.with_generators([]);
        zero.preimage(&self.generators).trimmed()
    }

    /// For each target, a v with Σ v_i * rows_i = target modulo this submodule; `None` if one has
    /// none.
    pub(crate) fn express(
        &self,
        rows: &[Operator<K>],
        targets: &[Operator<K>],
    ) -> Option<Vec<Operator<K>>> {
        self.express_with(rows, targets, &self.algebra.quick_order())
    }

    pub(crate) fn express_with(
        &self,
        rows: &[Operator<K>],
        targets: &[Operator<K>],
        order: &Order,
    ) -> Option<Vec<Operator<K>>> {
        if targets.iter().all(Operator::is_zero) {
            return Some(targets.to_vec());
        }

        let remainders = self
            .graph(rows, order, Goal::BasisBefore(self.rank))
            .reduce_all(targets);
        let is_spent = |row: &Operator<K>| row.monomials().all(|m| m.component >= self.rank);
        if !remainders.iter().all(is_spent) {
            return None;
        }

        let records = self.records(rows.len(), remainders).generators;
        Some(records.iter().map(|row| self.algebra.negate(row)).collect())
    }
}
