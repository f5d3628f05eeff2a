//! A finished Gröbner basis: its leads, its reduced elements, and normal forms.

use super::cache;
use super::f4::grading::Grading;
use super::f4::layout::Packed;
use super::f4::matrix::Matrix;
use super::f4::members::Members;
use super::f4::trace::Recollection;
use super::f4::{self, Goal};
use crate::control::{parallel_map, stage};
use crate::field::Field;
use crate::weyl::{Monomial, Operator, Order, Submodule};

#[derive(Clone)]
pub struct Basis<K: Field> {
    /// Minimal, by ascending lead.
    members: Members<K>,
    grading: Grading,
}

impl<K: Field> Submodule<K> {
    /// The order must be a well-order, or else the algebra homogenised and the generators
    /// homogeneous.
    pub(crate) fn groebner(&self, order: &Order) -> Basis<K> {
        self.complete(order, Goal::Basis)
    }

    /// The part of a basis that the work up to some degree finds. What it reduces to zero lies in
    /// the submodule.
    pub(crate) fn groebner_up_to(&self, order: &Order, degree: i64) -> Basis<K> {
        self.complete(order, Goal::UpTo(degree))
    }

    pub(super) fn complete(&self, order: &Order, goal: Goal) -> Basis<K> {
        let recollection = Recollection::of(self, order, goal);
        cache::remembered(self, order, goal, || {
            let _stage = stage("Gröbner basis");
            let grading = Grading::of(self);

            let known = recollection.trace();
            let replayed = known.and_then(|trace| f4::replay(self, order, &trace));
            let (members, trace) =
                replayed.unwrap_or_else(|| f4::complete(self, order, &grading, goal));
            recollection.record(trace);

            let kept_from = match goal {
                Goal::BasisBefore(end) => end,
                _ => self.rank,
            };
            Basis {
                members: members.into_minimal(kept_from),
                grading,
            }
        })
    }

    /// The places of some generators that are enough. If all are homogeneous for the order's
    /// degree, none of those can be left out. Of equal candidates the earlier wins.
    pub(crate) fn needed_generators(&self, order: &Order) -> Vec<usize> {
        let goal = Goal::NeededGenerators;
        let recollection = Recollection::of(self, order, goal);
        if let Some(trace) = recollection.trace() {
            return trace.needed.clone();
        }

        let (_, trace) = f4::complete(self, order, &Grading::of(self), goal);
        let needed = trace.needed.clone();
        recollection.record(trace);
        needed
    }

    /// As [`Submodule::default_groebner`], where the dimension of the quotient over the
    /// coefficients may be known.
    pub(crate) fn groebner_of_colength(&self, colength: Option<usize>) -> Basis<K> {
        let order = Order::degrevlex(self.algebra.variable_count);
        let goal = colength.map_or(Goal::Basis, Goal::BasisOfColength);
        self.complete(&order, goal)
    }

    /// For questions that any order answers.
    pub(crate) fn quick_groebner(&self) -> Basis<K> {
        self.groebner(&self.algebra.quick_order())
    }

    /// For degrevlex, with terms before components.
    pub(crate) fn default_groebner(&self) -> Basis<K> {
        self.groebner(&Order::degrevlex(self.algebra.variable_count))
    }
}

impl<K: Field> Basis<K> {
    /// The leading monomials, ascending.
    pub fn leads(&self) -> Vec<Monomial> {
        let members = self.members.all.iter();
        members.map(|member| member.lead.clone()).collect()
    }

    pub(super) fn stored_terms(&self) -> usize {
        let members = self.members.all.iter();
        members.map(|member| member.packed.len()).sum()
    }

    /// The reduced basis, by ascending lead, each with 1 as the coefficient of its lead.
    pub fn elements(&mut self) -> Vec<Operator<K>> {
        self.elements_where(|_| true)
    }

    /// The part of the reduced basis whose leads pass a test.
    pub fn elements_where(&mut self, keep: impl Fn(&Monomial) -> bool) -> Vec<Operator<K>> {
        let all = &self.members.all;
        let chosen: Vec<usize> = (0..all.len()).filter(|&k| keep(&all[k].lead)).collect();
        let degree = |&k: &usize| self.grading.degree(&all[k].lead);
        let degrees: Vec<u64> = chosen.iter().map(degree).collect();

        let tails = self.remainders(&degrees, |members, place| {
            members.all[chosen[place]].packed.tail(members.layout.width)
        });

        let algebra = &self.members.algebra;
        let lead = |k: usize| algebra.monomial(self.members.all[k].lead.clone());
        let element = |(k, tail)| algebra.add(&lead(k), &tail);
        chosen.into_iter().zip(tails).map(element).collect()
    }

    /// The members whose leads pass a test, with their tails as the engine left them.
    pub(super) fn unreduced_where(&self, keep: impl Fn(&Monomial) -> bool) -> Vec<Operator<K>> {
        let members = &self.members;
        let chosen = members.all.iter().filter(|member| keep(&member.lead));
        chosen
            .map(|member| members.unpack(&member.packed))
            .collect()
    }

    /// The normal forms. One call for many rows is much faster than many calls.
    pub fn reduce_all(&mut self, rows: &[Operator<K>]) -> Vec<Operator<K>> {
        let degree = |row: &Operator<K>| match row.monomials().next() {
            Some(monomial) => self.grading.degree(monomial),
            None => 0,
        };
        let degrees: Vec<u64> = rows.iter().map(degree).collect();
        self.remainders(&degrees, |members, place| members.layout.pack(&rows[place]))
    }

    pub fn reduce(&mut self, row: &Operator<K>) -> Operator<K> {
        self.reduce_all(std::slice::from_ref(row)).swap_remove(0)
    }

    /// Reduces a row, and then whichever `next` makes of the last normal form, until that gives
    /// none. One matrix serves for as long as the rows bring no new monomial.
    pub fn reduce_in_turn(
        &mut self,
        mut row: Operator<K>,
        mut next: impl FnMut(&Operator<K>) -> Option<Operator<K>>,
    ) {
        self.members.with_room(|members| {
            let mut matrix = Matrix::of_operators(members, std::iter::empty());
            loop {
                let packed = members.layout.pack(&row);
                let remainder = matrix.remainder_of(&packed).unwrap_or_else(|| {
                    matrix = Matrix::of_operators(members, [packed].into_iter());
                    matrix.remainders().swap_remove(0)
                });
                let Some(following) = next(&members.unpack(&remainder)) else {
                    return;
                };
                row = following;
            }
        })
    }

    pub fn contains_all(&mut self, rows: &[Operator<K>]) -> bool {
        self.reduce_all(rows).iter().all(Operator::is_zero)
    }

    /// Rows of one degree share a matrix.
    fn remainders(
        &mut self,
        degrees: &[u64],
        row: impl Fn(&Members<K>, usize) -> Packed<K> + Sync,
    ) -> Vec<Operator<K>> {
        let mut places: Vec<usize> = (0..degrees.len()).collect();
        places.sort_by_key(|&place| degrees[place]);

        let reduce_block = |members: &Members<K>, block: &[usize]| -> Vec<Operator<K>> {
            let rows = block.iter().map(|&place| row(members, place));
            let remainders = Matrix::of_operators(members, rows).remainders();
            remainders.iter().map(|row| members.unpack(row)).collect()
        };
        let reduced = self.members.with_room(|members| {
            let blocks = places.chunk_by(|&a, &b| degrees[a] == degrees[b]);
            parallel_map(blocks.collect(), |block| reduce_block(members, block))
        });

        let mut remainders = vec![Operator::zero(); degrees.len()];
        for (place, remainder) in places.into_iter().zip(reduced.into_iter().flatten()) {
            remainders[place] = remainder;
        }
        remainders
    }
}
