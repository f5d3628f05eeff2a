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
    for (entry, row) in vector.iter().zip(rows) {
        if !Exact.is_zero(entry) {
            let row = SparseRow::from_dense(&Exact, row);
            Exact.accumulate(&mut result, entry, row.view());
        }
    }
    result
}

/// The ascending coefficients of the monic operator.
pub fn least_operator(entries: &[Scalar], dimension: usize, variable: Variable) -> Vec<Scalar> {
    if let Some(functions) = FunctionsOfOne::new(entries, variable.index)
        && dimension > 2
        && !settings().certify
    {
        return least_operator_of_samples(dimension, variable, |field| {
            let functions = functions.over(field);
            let field = field.clone();
            move |point: &Residue| functions.at(&field, point)
        });
    }

    let mut vector = entries[..dimension].to_vec();
    let mut dependence = Dependence::new(&Exact);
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
        let relation_at = |point: &Residue| match derivatives.relation_at(point) {
            Some(relation) if relation.len() == derivatives.count => relation,
            _ => throw(Unlucky),
        };
        interpolators[1].reconstruct(field, relation_at).numerators
    };
    let rounds = Residues::rounds(settings().seed);
    let numerators = lift_from(rounds, &modular).expect("no parameter is embedded");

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
        let ring = Univariate(field);
        let denominator = &module.denominator[..];
        let (vector, matrix) = module.numerators.split_at(dimension);
        let random = &mut fastrand::Rng::with_seed(field.primes()[1].into());
        let point = field.random(random).unwrap_or_default();

        let mut vector: Vec<Dense<Residues>> = vector.to_vec();
        let mut known = Derivatives {
            field,
            denominator,
            dimension,
            count: 0,
            by_power: Vec::new(),
        };
        loop {
            known.push(&vector);
            if known.relation_at(&point).is_some() {
                return known;
            }

            let exponent = field.integer(-(known.count as i64));
            let slope = ring.scale(&exponent, &ring.derivative(denominator));
            let entry = |j: usize| {
                let own = ring.derivative(&vector[j]);
                let quotient_rule = [(denominator, &own[..]), (&slope[..], &vector[j][..])];
                let mixed =
                    (0..dimension).map(|i| (&vector[i][..], &matrix[i * dimension + j][..]));
                ring.sum_of_products(mixed.chain(quotient_rule))
            };
            vector = (0..dimension).map(entry).collect();
        }
    }

    fn push(&mut self, derivative: &[Dense<Residues>]) {
        let first_column = (self.count * self.dimension) as u32;
        for (polynomial, column) in derivative.iter().zip(first_column..) {
            let length = self.by_power.len().max(polynomial.len());
            self.by_power.resize_with(length, SparseRow::default);
            for (row, coefficient) in self.by_power.iter_mut().zip(polynomial) {
                row.push(column, *coefficient);
            }
        }
        self.count += 1;
    }

    fn relation_at(&self, point: &Residue) -> Option<Vec<Residue>> {
        checkpoint();
        let field = self.field;

        let mut sums = vec![Default::default(); self.count * self.dimension];
        let mut power = field.one();
        for row in &self.by_power {
            field.accumulate(&mut sums, &power, row.view());
            power = field.multiply(&power, point);
        }

        let inverse = field.inverse(&Univariate(field).evaluate(self.denominator, point));
        let mut dependence = Dependence::new(field);
        let mut scale = field.one();
        for k in 0..self.count {
            scale = field.multiply(&scale, &inverse);
            let numerators = &mut sums[k * self.dimension..][..self.dimension];
            let entries = numerators.iter_mut().zip(0..).filter_map(|(sum, j)| {
                let numerator = field.take(sum)?;
                Some((j, field.multiply(&numerator, &scale)))
            });
            if let Some(relation) = dependence.push(entries.collect()) {
                return Some(relation);
            }
        }
        None
    }
}
