//! The ordinary differential operator of least order that kills a vector of a differential module.
//!
//! A module of dimension r comes as a list of (r + 1)*r entries: the vector, then the derivative of
//! each basis vector.

use super::interpolation::{Fractions, FunctionsOfOne, Interpolator};
use super::univariate::{Dense, Univariate, from_coefficients};
use crate::control::{checkpoint, settings, stage, throw};
use crate::field::linear::{Dependence, SparseRow};
use crate::field::{Exact, Field, Scalar};
use crate::modular::{Residue, Residues, Unlucky, lift_from};

/// A field variable, and the number of all.
#[derive(Clone, Copy)]
pub struct Variable {
    pub index: usize,
    pub count: usize,
}

/// The derivative of Σ vector_k * e_k, where `rows` are the derivatives of the e_k.
pub fn differentiate<'a>(
    vector: &[Scalar],
    rows: impl IntoIterator<Item = &'a [Scalar]>,
    variable: usize,
) -> Vec<Scalar> {
    let mut result: Vec<Scalar> = vector
        .iter()
        .map(|entry| Exact.derivative(entry, variable))
        .collect();
    for (entry, row) in vector
        .iter()
        .zip(rows)
        .filter(|(entry, _)| !Exact.is_zero(entry))
    {
        Exact.accumulate(
            &mut result,
            entry,
            SparseRow::from_dense(&Exact, row).view(),
        );
    }
    result
}

/// The ascending coefficients of the monic operator.
pub fn least_operator(entries: &[Scalar], dimension: usize, variable: Variable) -> Vec<Scalar> {
    if let Some(functions) = FunctionsOfOne::new(entries, variable.index)
        .filter(|_| dimension > 2 && !settings().certify)
    {
        return least_operator_of_samples(dimension, variable, |field| {
            let (functions, field) = (functions.over(field), field.clone());
            move |point: &Residue| functions.at(&field, point)
        });
    }
    let (mut vector, mut dependence) = (entries[..dimension].to_vec(), Dependence::new(&Exact));
    loop {
        if let Some(relation) = dependence.push(SparseRow::from_dense(&Exact, &vector)) {
            return relation;
        }
        vector = differentiate(&vector, entries.chunks(dimension).skip(1), variable.index);
    }
}

/// The same over Q, from the values of the entries modulo primes.
pub fn least_operator_of_samples<Sample: Fn(&Residue) -> Vec<Residue> + Sync>(
    dimension: usize,
    variable: Variable,
    sampler: impl Fn(&Residues) -> Sample + Sync,
) -> Vec<Scalar> {
    let _stage = stage("least differential operator");
    let interpolators: [Interpolator; 2] = Default::default();
    let modular = |field: &Residues| {
        let module = interpolators[0].reconstruct(field, sampler(field));
        let derivatives = Derivatives::up_to_dependence(field, &module, dimension);
        let operator = interpolators[1].reconstruct(field, |point| {
            derivatives
                .relation_at(point)
                .filter(|c| c.len() == derivatives.count)
                .unwrap_or_else(|| throw(Unlucky))
        });
        operator.numerators
    };
    let numerators =
        lift_from(Residues::rounds(settings().seed), &modular).expect("no parameter is embedded");
    let polynomials: Vec<Scalar> = numerators
        .iter()
        .map(|c| from_coefficients(c, variable.count, variable.index))
        .collect();
    let scale = Exact.inverse(&polynomials[polynomials.len() - 1]);
    polynomials
        .iter()
        .map(|c| Exact.multiply(c, &scale))
        .collect()
}

/// The first derivatives of the vector. The k-th is a vector of polynomials over the power k + 1 of
/// the denominator.
struct Derivatives<'a> {
    field: &'a Residues,
    denominator: &'a [Residue],
    dimension: usize,
    count: usize,
    /// For each power of the variable, its coefficient in every entry of every derivative.
    by_power: Vec<SparseRow<Residues>>,
}

impl<'a> Derivatives<'a> {
    fn up_to_dependence(field: &'a Residues, module: &'a Fractions, dimension: usize) -> Self {
        let (ring, denominator) = (Univariate(field), &module.denominator[..]);
        let (vector, matrix) = module.numerators.split_at(dimension);
        let mut vector: Vec<Dense<Residues>> = vector.to_vec();
        let point = field
            .random(&mut fastrand::Rng::with_seed(field.primes()[1].into()))
            .unwrap_or_default();
        let mut known = Derivatives {
            field,
            denominator,
            dimension,
            count: 0,
            by_power: Vec::new(),
        };
        loop {
            for (polynomial, column) in vector.iter().zip((known.count * dimension) as u32..) {
                known.by_power.resize_with(
                    known.by_power.len().max(polynomial.len()),
                    SparseRow::default,
                );
                known
                    .by_power
                    .iter_mut()
                    .zip(polynomial)
                    .for_each(|(row, c)| row.push(column, *c));
            }
            known.count += 1;
            if known.relation_at(&point).is_some() {
                return known;
            }
            let slope = ring.scale(
                &field.integer(-(known.count as i64)),
                &ring.derivative(denominator),
            );
            let entry = |j: usize| {
                let own = ring.derivative(&vector[j]);
                let mixed =
                    (0..dimension).map(|i| (&vector[i][..], &matrix[i * dimension + j][..]));
                ring.sum_of_products(
                    mixed.chain([(denominator, &own[..]), (&slope[..], &vector[j][..])]),
                )
            };
            vector = (0..dimension).map(entry).collect();
        }
    }

    fn relation_at(&self, point: &Residue) -> Option<Vec<Residue>> {
        checkpoint();
        let (field, mut power) = (self.field, self.field.one());
        let mut sums = vec![Default::default(); self.count * self.dimension];
        for row in &self.by_power {
            field.accumulate(&mut sums, &power, row.view());
            power = field.multiply(&power, point);
        }
        let inverse = field.inverse(&Univariate(field).evaluate(self.denominator, point));
        let (mut dependence, mut scale) = (Dependence::new(field), field.one());
        (0..self.count).find_map(|k| {
            scale = field.multiply(&scale, &inverse);
            let entries = sums[k * self.dimension..][..self.dimension]
                .iter_mut()
                .zip(0..);
            dependence.push(
                entries
                    .filter_map(|(sum, j)| Some((j, field.multiply(&field.take(sum)?, &scale))))
                    .collect(),
            )
        })
    }
}
