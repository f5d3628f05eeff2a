//! The connection modulo primes, from a single elimination.
//!
//! The relations are polynomials in t, and are eliminated at one random point. Each further term of
//! the Taylor series of the connection there costs only a substitution into that echelon form
//! (Dixon 1982). Padé approximation then gives the rational functions.

use std::collections::VecDeque;

use super::elimination::{Elimination, Pivot, Trace};
use crate::control::{checkpoint, parallel_map, throw};
use crate::field::Field;
use crate::field::dense::dot_product;
use crate::field::univariate::{Dense, Univariate};
use crate::modular::Unlucky;
use crate::ordinary::interpolation::fraction;
use crate::ordinary::relation::Module;
use crate::ordinary::vectors::{Row, Vector, random_row};

/// The coefficients of the relations are polynomials in t. The integrand is yet to be divided by
/// the divisor. The denominator comes out monic.
pub fn connection<K: Field>(
    field: &K,
    trace: &Trace,
    coefficients: &[Dense<K>],
    divisor: &Dense<K>,
    random: &mut fastrand::Rng,
) -> Module<K> {
    let ring = Univariate(field);
    let centre = field.random(random).unwrap_or_default();
    let coefficients = Vector::from_entries(&Vec::from_iter(coefficients));
    let taylor = coefficients.translated(field, &centre).rows;
    let Elimination {
        pivots, numbers, ..
    } = trace.eliminate(field, &taylor[0]);
    let echelon = Echelon {
        field,
        trace,
        taylor: &taylor,
        pivots,
        numbers,
    };

    let (length, denominator) = echelon.denominator(random);
    let step_back = field.negate(&centre);
    let numerators = |target: usize| {
        let mut series = Series::new(&echelon, vec![(target, denominator.clone())]);
        let rows = (0..=length).map(|_| series.next_term()).collect();
        let numerators = Vector::new(field, trace.basis.len(), rows);
        if numerators.rows.len() > length {
            throw(Unlucky);
        }
        numerators.translated(field, &step_back).entries(field)
    };
    let mut polynomials = parallel_map((0..trace.targets.len()).collect(), numerators).concat();
    let denominator = Vector::from_entries(&[&denominator]).translated(field, &step_back);
    polynomials.extend(denominator.entries(field));

    // A constant factor of the integrand changes no equation.
    let dimension = trace.basis.len();
    let divisor = ring.monic(divisor);
    for polynomial in &mut polynomials[dimension..] {
        *polynomial = ring.multiply(polynomial, &divisor);
    }
    Module {
        dimension,
        polynomials,
    }
}

struct Echelon<'a, K: Field> {
    field: &'a K,
    trace: &'a Trace,
    /// For each power of t less the centre, its part in every coefficient.
    taylor: &'a [Row<K>],
    pivots: Vec<Pivot<K>>,
    /// For each column, the number of its pivot.
    numbers: Vec<Option<u32>>,
}

impl<K: Field> Echelon<'_, K> {
    /// The greatest length of a numerator, and the common denominator. A random combination of all
    /// entries shows both.
    fn denominator(&self, random: &mut fastrand::Rng) -> (usize, Dense<K>) {
        let field = self.field;
        let factors = random_row(field, random, self.trace.targets.len());
        let weights = random_row(field, random, self.trace.basis.len());
        let mixture = factors.into_iter().map(|c| vec![c]).enumerate();
        let mut series = Series::new(self, mixture.collect());

        let mut terms = Vec::new();
        loop {
            for _ in 0..4 + terms.len() / 4 {
                terms.push(dot_product(field, &series.next_term(), &weights));
            }
            let mut modulus = vec![field.zero(); terms.len()];
            modulus.push(field.one());

            let truncation = Univariate(field).trimmed(terms.clone());
            if let Some((top, bottom)) = fraction(field, modulus, truncation, |_, _| true) {
                return (top.len(), bottom);
            }
        }
    }
}

/// The coordinates of a combination of the targets with polynomial factors, term by term.
struct Series<'a, K: Field> {
    echelon: &'a Echelon<'a, K>,
    targets: Vec<(usize, Dense<K>)>,
    order: usize,
    /// What is left to reduce at this order, and at the next ones.
    pending: VecDeque<Vec<K::Accumulator>>,
    /// For each pivot, how much of it was taken off directly, and what later relations change in
    /// that.
    amounts: Row<K>,
    corrections: Vec<K::Accumulator>,
}

impl<'a, K: Field> Series<'a, K> {
    fn new(echelon: &'a Echelon<'a, K>, targets: Vec<(usize, Dense<K>)>) -> Self {
        let zeros = |count| vec![K::Accumulator::default(); count];
        let pivot_count = echelon.trace.relations.len();
        Series {
            echelon,
            targets,
            order: 0,
            pending: vec![zeros(echelon.trace.width); echelon.taylor.len()].into(),
            amounts: vec![echelon.field.zero(); pivot_count],
            corrections: zeros(pivot_count),
        }
    }

    fn next_term(&mut self) -> Row<K> {
        checkpoint();
        let Echelon { field, trace, .. } = self.echelon;
        for (target, factor) in &self.targets {
            let Some(factor) = factor.get(self.order) else {
                continue;
            };
            for (pending, values) in self.pending.iter_mut().zip(self.echelon.taylor) {
                field.accumulate(pending, factor, trace.targets[*target].view(values));
            }
        }

        let coordinates = self.reduce();
        self.carry();
        self.pending.rotate_left(1);
        self.order += 1;
        coordinates
    }

    /// Writes the term of this order in the pivots and the basis.
    fn reduce(&mut self) -> Row<K> {
        let Echelon { field, trace, .. } = self.echelon;
        let dense = &mut self.pending[0];

        let mut coordinates = vec![field.zero(); trace.basis.len()];
        for (column, number) in self.echelon.numbers.iter().enumerate().rev() {
            let Some(entry) = field.take(&mut dense[column]) else {
                continue;
            };
            let Some(number) = number else {
                coordinates[trace.place_in_basis(column)] = entry;
                continue;
            };
            let pivot = &self.echelon.pivots[*number as usize];
            field.accumulate(dense, &entry, pivot.tail.view());
            self.amounts[*number as usize] = entry;
        }
        coordinates
    }

    /// Goes back from the pivots to the relations, and takes off their terms of higher order too.
    fn carry(&mut self) {
        let Echelon { field, trace, .. } = self.echelon;
        let pivots = &self.echelon.pivots;
        for (number, pivot) in pivots.iter().enumerate().rev() {
            let mut amount = std::mem::take(&mut self.amounts[number]);
            if let Some(correction) = field.take(&mut self.corrections[number]) {
                amount = field.add(&amount, &correction);
            }
            if field.is_zero(&amount) {
                continue;
            }

            let factor = field.multiply(&amount, &pivot.minus_scale);
            field.accumulate(&mut self.corrections, &factor, pivot.reducers.view());
            let (relation, _) = &trace.relations[number];
            for (pending, values) in self.pending.iter_mut().zip(self.echelon.taylor).skip(1) {
                field.accumulate(pending, &factor, relation.view(values));
            }
        }
    }
}
