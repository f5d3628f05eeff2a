//! Syzygies and cofactors. A row that carries a unit vector in further components keeps a record of
//! its own history.

use super::Basis;
use super::f4::Goal;
use crate::field::Field;
use crate::weyl::{Criterion, Operator, Order, Submodule, Weight};

impl Order {
    /// This order on the free module whose basis vectors stand for these rows, and weigh as much.
    pub fn induced<K: Field>(&self, rows: &[Operator<K>]) -> Order {
        self.map_weights(|weight| {
            rows.iter()
                .map(|row| row.weight(weight).unwrap_or(0))
                .collect()
        })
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
        let tagged = rows
            .iter()
            .zip(self.rank..)
            .map(|(row, k)| algebra.add(row, &algebra.basis_vector(k)));
        let graph = Submodule::new(
            algebra,
            self.rank + rows.len(),
            self.generators.iter().cloned().chain(tagged),
        );
        let mut both = order.map_weights(|weight| {
            let own = (0..self.rank).map(|component| weight.of_component(component));
            own.chain(rows.iter().map(|row| row.weight(weight).unwrap_or(0)))
                .collect()
        });
        both.criteria.insert(
            criteria,
            Criterion::Weight(Weight::default().with_shifts(vec![1; self.rank])),
        );
        graph.complete(&both, goal)
    }

    fn records(&self, count: usize, rows: Vec<Operator<K>>) -> Self {
        Submodule::new(
            &self.algebra,
            count,
            rows.iter()
                .map(|row| row.slice(self.rank..self.rank + count)),
        )
    }

    /// Generators of all v with Σ v_i * rows_i in this submodule.
    pub(crate) fn preimage_generators(&self, rows: &[Operator<K>], order: &Order) -> Self {
        let graph = self.graph(rows, order, Goal::BasisBefore(self.rank));
        self.records(
            rows.len(),
            graph.unreduced_where(|lead| lead.component >= self.rank),
        )
    }

    /// All v with Σ v_i * rows_i in this submodule, as a reduced basis for some order.
    pub(crate) fn preimage(&self, rows: &[Operator<K>]) -> Self {
        let mut graph = self.graph(rows, &self.algebra.quick_order(), Goal::Basis);
        self.records(
            rows.len(),
            graph.elements_where(|lead| lead.component >= self.rank),
        )
    }

    /// Syzygies whose initial forms are minimal generators of all initial forms of syzygies, for
    /// the weight with which the order begins. The generators are homogeneous, and their initial
    /// forms generate those of the submodule.
    ///
    /// With the weight compared first, a row leads in its record just when its initial form is a
    /// syzygy of the initial forms. What it leaves in lower weights then reduces to zero, so the
    /// syzygies need no Gröbner basis of their own.
    pub(crate) fn strict_syzygies(&self, order: &Order, weight: &Weight) -> Self {
        let (rows, free) = (&self.generators, self.with_generators([]));
        let mut graph = free.graph_after(1, rows, order, Goal::BasisBefore(self.rank));
        let mut found = graph.unreduced_where(|lead| lead.component >= self.rank);
        found.sort_by_key(|row| row.terms().len());
        let records = self.records(rows.len(), found.clone());
        let weight = weight
            .clone()
            .with_shifts(rows.iter().filter_map(|row| row.weight(weight)).collect());
        let forms = records.with_generators(
            records
                .generators
                .iter()
                .map(|row| row.initial_form(&weight)),
        );
        let needed = forms.needed_generators(&order.induced(rows));
        let left_over: Vec<_> = needed
            .iter()
            .map(|&k| found[k].slice(0..self.rank))
            .collect();
        let corrections = self
            .records(rows.len(), graph.reduce_all(&left_over))
            .generators;
        records.with_generators(
            needed
                .iter()
                .zip(&corrections)
                .map(|(&k, rest)| self.algebra.add(&records.generators[k], rest)),
        )
    }

    /// A few generators of the left syzygies of the generators.
    pub(crate) fn syzygies(&self) -> Self {
        self.with_generators([])
            .preimage(&self.generators)
            .trimmed()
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
        let is_spent = remainders.iter().all(|row| {
            row.monomials()
                .all(|monomial| monomial.component >= self.rank)
        });
        let cofactors = self.records(rows.len(), remainders).generators;
        is_spent.then(|| {
            cofactors
                .iter()
                .map(|row| self.algebra.negate(row))
                .collect()
        })
    }
}
