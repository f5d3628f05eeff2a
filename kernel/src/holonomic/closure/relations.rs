//! The first linear relations among the derivatives of a vector.
//!
//! At a point, the derivatives up to order q need the Taylor series of the matrices up to that
//! order. The relations there are the values of the coefficients of the equations.

use std::cell::Cell;
use std::collections::BTreeMap;

use super::System;
use super::jets::{Expansions, Jets, Sums};
use crate::control::{Rival, checkpoint, throw};
use crate::field::linear::{Dependence, SparseRow};
use crate::field::{Exact, Scalar};
use crate::modular::matrix::cut;
use crate::modular::{Batch, Sampler, Unlucky, Values, in_some_round, rebuild};
use crate::weyl::{Algebra, Monomial, Operator};

pub struct Walk<Entry> {
    /// Ascending, each with its vector.
    pub standard: Vec<(Monomial, Vec<Entry>)>,
    /// Each lead, with the coefficients of the standard monomials before it and then its own.
    pub relations: Vec<(Monomial, Vec<Entry>)>,
}

/// Goes through the monomials in the derivations of some coordinates in ascending order, as
/// Faugère, Gianni, Lazard and Mora do. `differentiate` takes a place among these coordinates.
/// `relation` tells if a vector depends on the standard ones so far, by coefficients that end in 1.
pub fn walk<Entry>(
    algebra: &Algebra,
    coordinates: &[usize],
    start: Vec<Entry>,
    differentiate: impl Fn(&[Entry], usize) -> Vec<Entry>,
    mut relation: impl FnMut(&Vec<(Monomial, Vec<Entry>)>, &[Entry]) -> Option<Vec<Entry>>,
) -> Walk<Entry> {
    let mut walk = Walk {
        standard: Vec::new(),
        relations: Vec::new(),
    };
    let mut start = Some(start);
    let mut waiting = BTreeMap::from([(Monomial::one(algebra.variable_count), (0, 0))]);

    while let Some((monomial, (parent, k))) = waiting.pop_first() {
        checkpoint();
        if walk
            .relations
            .iter()
            .any(|(lead, _)| lead.divides(&monomial))
        {
            continue;
        }

        let vector = start
            .take()
            .unwrap_or_else(|| differentiate(&walk.standard[parent].1, k));
        if let Some(coefficients) = relation(&walk.standard, &vector) {
            walk.relations.push((monomial, coefficients));
            continue;
        }

        for (k, &coordinate) in coordinates.iter().enumerate() {
            let d = algebra.derivations[coordinate].variable;
            let next = monomial.clone().with_exponent(d, monomial.exponents[d] + 1);
            waiting.entry(next).or_insert((walk.standard.len(), k));
        }
        walk.standard.push((monomial, vector));
    }
    walk
}

impl System {
    /// The reduced basis of the equations in the derivations of some coordinates.
    pub(super) fn relations_at_points(
        &self,
        coordinates: &[usize],
        rival: &Rival,
    ) -> Option<Vec<Operator>> {
        let count = self.algebra.field_variable_count;
        let variables = self.algebra.rational_coordinates();
        let variables: Vec<usize> = coordinates.iter().map(|&k| variables[k]).collect();
        let scalars = || {
            let matrices = coordinates
                .iter()
                .flat_map(|&k| self.matrices[k].iter().flatten());
            self.vector.iter().chain(matrices)
        };

        let mut order = 2;
        loop {
            rival.offer_blindly();
            let jets = Jets::new(variables.clone(), order)?;
            let expansions = Expansions::new(&jets, scalars(), count);
            let local = Local {
                system: self,
                coordinates,
                jets: &jets,
                expansions,
            };

            let example = in_some_round(|batch| {
                let entries = local.expansions.over(batch)(&batch.random_point(count));
                local.walk(batch, &entries)
            })?;
            let Some(example) = example else {
                // In one coordinate the jets grow slowly with their order.
                order += if coordinates.len() == 1 {
                    order
                } else {
                    1 + order / 8
                };
                continue;
            };

            let orders = example
                .relations
                .iter()
                .map(|(lead, _)| lead.degree() as usize);
            let needed = orders.max().unwrap_or(0).max(1);
            if needed == order {
                return local.rebuild(&example, rival);
            }
            order = needed;
        }
    }
}

/// A system as series at points.
struct Local<'a> {
    system: &'a System,
    coordinates: &'a [usize],
    jets: &'a Jets,
    /// Those of the vector, and then of the matrices of the coordinates.
    expansions: Expansions<'a>,
}

impl Local<'_> {
    /// A vector is the jets of its entries, one after another. `None` if they are too short.
    fn walk(&self, batch: &Batch, entries: &[Vec<Values>]) -> Option<Walk<Values>> {
        let jets = self.jets;
        let dimension = self.system.dimension();
        let entry = |place: usize| self.expansions.places[place].map(|k| &entries[k][..]);

        let mut start = vec![Values::default(); dimension * jets.len()];
        for (k, jet) in start.chunks_mut(jets.len()).enumerate() {
            let known = entry(k).unwrap_or_default();
            jet[..known.len()].copy_from_slice(known);
        }

        let is_too_short = Cell::new(false);
        let differentiate = |vector: &[Values], k: usize| {
            let length = vector.len() / dimension;
            let mut sums: Sums = vec![Default::default(); jets.shorter(length)];
            is_too_short.set(is_too_short.get() || sums.is_empty());

            let mut derivative = Vec::with_capacity(dimension * sums.len());
            for (column, own) in vector.chunks(length).enumerate() {
                checkpoint();
                jets.add_derivative(batch, &mut sums, own, k);
                for (row, jet) in vector.chunks(length).enumerate() {
                    if let Some(factor) = entry((1 + k * dimension + row) * dimension + column) {
                        jets.add_product(batch, &mut sums, factor, jet);
                    }
                }
                derivative.extend(sums.iter_mut().map(|sum| batch.take_value(sum)));
            }
            derivative
        };

        let mut dependence = Dependence::new(batch);
        let relation = |_: &Vec<_>, vector: &[Values]| {
            let length = vector.len().checked_div(dimension).unwrap_or(0).max(1);
            let values: Vec<Values> = vector.iter().step_by(length).copied().collect();
            dependence.push(SparseRow::from_dense(batch, &values))
        };
        let found = walk(
            &self.system.algebra,
            self.coordinates,
            start,
            differentiate,
            relation,
        );
        (!is_too_short.get()).then_some(found)
    }

    fn rebuild(&self, example: &Walk<Values>, rival: &Rival) -> Option<Vec<Operator>> {
        let leads = |walk: &Walk<Values>| -> Vec<Monomial> {
            walk.relations
                .iter()
                .map(|(lead, _)| lead.clone())
                .collect()
        };
        let black_box = |batch: &Batch| -> Sampler {
            let entries = self.expansions.over(batch);
            let batch = batch.clone();
            Box::new(move |point| match self.walk(&batch, &entries(point)) {
                Some(found) if leads(&found) == leads(example) => found
                    .relations
                    .into_iter()
                    .flat_map(|(_, relation)| relation)
                    .collect(),
                _ => throw(Unlucky),
            })
        };
        let count = self.system.algebra.field_variable_count;
        let coefficients = rebuild(&self.expansions.variables(), count, rival, &black_box)?;

        let lengths: Vec<usize> = example.relations.iter().map(|(_, c)| c.len()).collect();
        let relations = leads(example).into_iter().zip(cut(coefficients, &lengths));
        Some(
            relations
                .map(|relation| operator(&example.standard, relation))
                .collect(),
        )
    }
}

/// One of the relations of a walk.
pub fn operator<Vector>(
    standard: &[(Monomial, Vector)],
    (lead, coefficients): (Monomial, Vec<Scalar>),
) -> Operator {
    let earlier = standard[..coefficients.len() - 1]
        .iter()
        .map(|(monomial, _)| monomial.clone());
    Operator::from_terms(&Exact, earlier.chain([lead]).zip(coefficients))
}
