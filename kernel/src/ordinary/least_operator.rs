//! The ordinary differential operator of least order that kills a vector of a differential module.
//!
//! A module of dimension r comes as a list of (r + 1)*r entries: the vector, then the derivative of
//! each basis vector.

use num_bigint::BigInt;

use super::interpolation::rounds_with_roots;
use super::relation::{Module, Relation};
use super::univariate::check_degree;
use crate::control::{catch, parallel_map, settings, stage, thread_count, throw};
use crate::field::linear::{Dependence, SparseRow};
use crate::field::univariate::{Dense, Univariate};
use crate::field::{Exact, Field, Scalar, over_common_denominator};
use crate::modular::{Proportion, Residue, Residues, Unlucky};
use crate::poly::{Polynomial, RationalFunction};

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
    if dimension > 2 && !settings().certify && entries.iter().all(|c| variable.is_alone_in(c)) {
        let (mut polynomials, denominator) = over_common_denominator(entries, variable.count);
        polynomials.push(denominator);
        let integers: Vec<_> = polynomials.iter().map(|p| variable.to_dense(p)).collect();
        let module = |field: &Residues| embed(field, dimension, &integers);
        return monic(least_operator_of_images(variable, module, false));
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

/// The coefficients over the last of them.
pub fn monic(coefficients: Vec<Polynomial>) -> Vec<Scalar> {
    let lead = coefficients[coefficients.len() - 1].clone();
    parallel_map(coefficients, |coefficient| {
        RationalFunction::new(coefficient, lead.clone()).into()
    })
}

/// The least operator over Q(t), with coprime polynomials for coefficients, from the images of the
/// module modulo primes.
///
/// The operator often needs many more primes than the module. So if the images are costly, the
/// module is lifted too, and they are no longer asked for once it is known. They must then have a
/// monic denominator.
pub fn least_operator_of_images(
    variable: Variable,
    image: impl Fn(&Residues) -> Module<Residues> + Sync,
    is_costly: bool,
) -> Vec<Polynomial> {
    let _stage = stage("least differential operator");
    let relation = Relation::default();
    let mut rounds = rounds_with_roots(settings().seed);
    let (mut operators, mut modules) = (Lifting::default(), Lifting::default());
    let mut lifted: Option<(usize, Vec<Integers>)> = None;

    let mut done = 0;
    loop {
        let attempt = |(field, root): (Residues, Residue)| {
            let module = match &lifted {
                Some((dimension, integers)) => embed(&field, *dimension, integers),
                None => image(&field),
            };
            let operator = relation.find(&field, &root, &module, field.generator());
            (field, module, operator)
        };
        let batch = rounds.by_ref().take(thread_count().min(done).max(1));
        let outcomes = parallel_map(batch.collect(), |round| {
            catch::<_, Unlucky>(|| attempt(round)).ok()
        });

        for (field, module, operator) in outcomes.into_iter().flatten() {
            done += 1;
            if let Some(operator) = operators.add_round(&field, &operator) {
                return parallel_map(operator, |dense| variable.polynomial(dense));
            }
            if is_costly && lifted.is_none() {
                let integers = modules.add_round(&field, &module.polynomials);
                lifted = integers.map(|integers| (module.dimension, integers));
            }
        }
    }
}

/// The ascending coefficients of a polynomial over Z.
pub type Integers = Vec<BigInt>;

impl Variable {
    /// Whether no other variable occurs.
    pub fn is_alone_in(self, scalar: &Scalar) -> bool {
        let function = scalar.to_function(self.count);
        let (top, bottom) = (function.numerator(), function.denominator());
        (0..self.count).all(|v| v == self.index || top.degree(v) == 0 && bottom.degree(v) == 0)
    }

    /// No other variable may occur.
    pub fn to_dense(self, polynomial: &Polynomial) -> Integers {
        check_degree(polynomial.degree(self.index));
        let mut dense = Vec::new();
        for (exponents, coefficient) in polynomial.terms().rev() {
            dense.resize(exponents[self.index] as usize, BigInt::ZERO);
            dense.push(coefficient.clone());
        }
        dense
    }

    pub fn polynomial(self, dense: Integers) -> Polynomial {
        let terms = dense.into_iter().zip(0..).map(|(coefficient, power)| {
            let mut exponents = vec![0; self.count];
            exponents[self.index] = power;
            (exponents, coefficient)
        });
        Polynomial::from_terms(self.count, terms)
    }
}

fn embed(field: &Residues, dimension: usize, polynomials: &[Integers]) -> Module<Residues> {
    let image = |integers: &Integers| {
        let image = integers.iter().map(|c| field.big_integer(c)).collect();
        let image = Univariate(field).trimmed(image);
        if image.len() < integers.len() {
            throw(Unlucky);
        }
        image
    };
    Module {
        dimension,
        polynomials: polynomials.iter().map(image).collect(),
    }
}

/// Lists of polynomials whose last is monic. An unlucky round that goes unnoticed has other
/// lengths, and so does not spoil the others.
#[derive(Default)]
struct Lifting(Vec<(Vec<usize>, Proportion)>);

impl Lifting {
    /// The list over Z, as soon as it is known.
    fn add_round(&mut self, field: &Residues, list: &[Dense<Residues>]) -> Option<Vec<Integers>> {
        let lengths: Vec<usize> = list.iter().map(Vec::len).collect();
        let known = self.0.iter().position(|(known, _)| *known == lengths);
        let place = known.unwrap_or(self.0.len());
        if known.is_none() {
            self.0.push((lengths, Proportion::default()));
        }

        let (lengths, proportion) = &mut self.0[place];
        proportion.add_round(field, list.iter().flatten().rev());
        let mut integers = proportion.integers()?.into_iter().rev();
        let polynomial = |&length: &usize| integers.by_ref().take(length).collect();
        Some(lengths.iter().map(polynomial).collect())
    }
}
