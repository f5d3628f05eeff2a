//! Functions that are homogeneous for some gradings. Each grading lets one variable be 1, and gives
//! its exponents back afterwards.

use std::collections::HashMap;

use num_bigint::BigInt;

use super::line::random_point;
use super::sampling::{BlackBox, Sampler, values_at};
use super::{in_some_round, rebuild};
use crate::arith::{Rational, integer};
use crate::control::{Rival, checkpoint, parallel_map};
use crate::field::linear::{Echelon, SparseRow};
use crate::field::{Exact, Field, Scalar};
use crate::modular::{Batch, Residue, Residues};
use crate::poly::{Polynomial, RationalFunction};

/// Weights and degrees past this are not worth the search.
const MOST_DEGREE: i64 = 1 << 14;

/// Linear conditions on the weights of the field variables, and of further unknowns.
pub struct Homogeneity {
    /// The further unknowns take the first columns, so that they are eliminated first.
    offset: usize,
    count: usize,
    conditions: Echelon<Exact>,
}

/// One of a list, in which the others give its variable the weight zero.
pub struct Grading {
    variable: usize,
    /// Positive for its variable.
    weights: Vec<i64>,
}

impl Homogeneity {
    pub fn new(count: usize, further_unknowns: usize) -> Self {
        let conditions = Echelon::new(&Exact, further_unknowns + count);
        Homogeneity {
            offset: further_unknowns,
            count,
            conditions,
        }
    }

    /// The weight of a scalar that is not zero, as a vector of the further unknowns and then the
    /// field variables. Its numerator and its denominator must be homogeneous.
    pub fn weight_of(&mut self, scalar: &Scalar) -> Vec<i64> {
        let mut weight = vec![0; self.offset + self.count];
        if let Scalar::Function(function) = scalar {
            for (part, sign) in [(function.numerator(), 1), (function.denominator(), -1)] {
                let terms: Vec<_> = part
                    .terms()
                    .map(|(powers, _)| self.vector(powers))
                    .collect();
                // Later terms seldom add a condition, and the degrees are checked at points.
                let sample = terms.iter().step_by(terms.len().div_ceil(64));
                self.require_equal(sample.chain(terms.last()));
                for (sum, exponent) in weight.iter_mut().zip(&terms[0]) {
                    *sum += sign * exponent;
                }
            }
        }
        weight
    }

    fn vector(&self, exponents: &[u32]) -> Vec<i64> {
        let exponents = exponents.iter().map(|&exponent| i64::from(exponent));
        std::iter::repeat_n(0, self.offset)
            .chain(exponents)
            .collect()
    }

    pub fn require_equal<'a>(&mut self, weights: impl IntoIterator<Item = &'a Vec<i64>>) {
        let mut weights = weights.into_iter();
        let Some(first) = weights.next() else { return };
        for other in weights {
            let difference: Vec<_> = first
                .iter()
                .zip(other)
                .map(|(a, b)| Exact.integer(a - b))
                .collect();
            self.conditions
                .insert(SparseRow::from_dense(&Exact, &difference).view());
        }
    }

    /// A basis of the solutions, as far as they can remove one of some variables.
    pub fn gradings(self, variables: &[usize]) -> Vec<Grading> {
        let offset = self.offset;
        let rows = self.conditions.into_reduced_rows();
        let pivot = |row: &SparseRow<Exact>| (row.columns[0] as usize).checked_sub(offset);
        let is_free = |&&v: &&usize| rows.iter().all(|row| pivot(row) != Some(v));

        let grading = |&variable: &usize| {
            let mut weights = vec![Rational::ZERO; self.count];
            weights[variable] = Rational::ONE;
            for row in &rows {
                let entry = row
                    .view()
                    .entries()
                    .find(|(column, _)| *column == offset + variable);
                if let Some((v, (_, entry))) = pivot(row).zip(entry) {
                    weights[v] = (-entry).as_number()?.clone();
                }
            }

            let scale = weights.iter().fold(BigInt::from(1), |lcm, w| {
                integer::lcm(&lcm, &w.denominator())
            });
            let scale = Rational::new(scale, 1);
            let integer = |w: &Rational| (w * &scale).to_i64().filter(|w| w.abs() < MOST_DEGREE);
            let weights = weights.iter().map(integer).collect::<Option<_>>()?;
            Some(Grading { variable, weights })
        };
        variables
            .iter()
            .filter(is_free)
            .filter_map(grading)
            .collect()
    }
}

/// As [`rebuild`]. Gradings for which the values at a random point are not homogeneous are ignored.
pub fn rebuild_graded(
    variables: &[usize],
    count: usize,
    gradings: &[Grading],
    rival: &Rival,
    black_box: &BlackBox,
) -> Option<Vec<Scalar>> {
    let graded: Vec<(&Grading, Vec<i64>)> = match gradings {
        [] => Vec::new(),
        _ => in_some_round(|batch| {
            let sampler = black_box(batch);
            let with_degrees =
                |grading| Some((grading, degrees(&batch.0, &sampler, variables, grading)?));
            gradings.iter().filter_map(with_degrees).collect()
        })?,
    };
    if graded.is_empty() {
        return rebuild(variables, count, rival, black_box);
    }

    let removed: Vec<usize> = graded.iter().map(|(grading, _)| grading.variable).collect();
    let others: Vec<usize> = variables
        .iter()
        .copied()
        .filter(|v| !removed.contains(v))
        .collect();
    let on_slice = |batch: &Batch| -> Sampler {
        let (sampler, one, removed) = (black_box(batch), batch.one(), &removed);
        Box::new(move |point| {
            let mut point = point.to_vec();
            removed.iter().for_each(|&variable| point[variable] = one);
            sampler(&point)
        })
    };

    let functions = rebuild(&others, count, rival, &on_slice)?;
    Some(parallel_map(
        functions.into_iter().enumerate().collect(),
        |(entry, function)| {
            let degrees = graded
                .iter()
                .map(|(grading, degrees)| (*grading, degrees[entry]));
            homogenized(&function, count, &degrees.collect::<Vec<_>>())
        },
    ))
}

/// That of each function: the k for which scaling a point by t multiplies its value by t^k.
fn degrees(
    field: &Residues,
    sampler: &Sampler,
    variables: &[usize],
    grading: &Grading,
) -> Option<Vec<i64>> {
    let random = &mut field.generator_for("degrees");
    let point = random_point(field, variables, grading.weights.len(), random);
    let t = field.draw(random);
    let steps = [t, field.inverse(&t)];

    let scale = |(x, &weight): (&Residue, &i64)| {
        field.multiply(
            x,
            &field.power(
                &steps[usize::from(weight < 0)],
                weight.unsigned_abs() as u32,
            ),
        )
    };
    let scaled = point.iter().zip(&grading.weights).map(scale).collect();
    let rows = values_at(sampler, &[point, scaled]);

    let mut known = HashMap::from([(field.one(), 0)]);
    let mut powers = [field.one(); 2];
    let mut reached = 0;
    let mut degree = |(before, after): (&Residue, &Residue)| {
        if field.is_zero(before) {
            return Some(0);
        }
        let ratio = field.multiply(after, &field.inverse(before));
        while !known.contains_key(&ratio) && reached < MOST_DEGREE {
            checkpoint();
            reached += 1;
            powers = [0, 1].map(|k| field.multiply(&powers[k], &steps[k]));
            known.extend([(powers[0], reached), (powers[1], -reached)]);
        }
        known.get(&ratio).copied()
    };
    rows[0].iter().zip(&rows[1]).map(&mut degree).collect()
}

/// The function of these degrees that is the given one where the variables of the gradings are 1.
fn homogenized(function: &Scalar, count: usize, degrees: &[(&Grading, i64)]) -> Scalar {
    if function.is_zero() {
        return Scalar::default();
    }
    let function = function.to_function(count);
    let parts = [function.numerator(), function.denominator()];
    let mut terms = parts.map(|part| -> Vec<(Vec<u32>, BigInt)> {
        part.terms()
            .map(|(exponents, c)| (exponents.to_vec(), c.clone()))
            .collect()
    });

    for (Grading { variable, weights }, degree) in degrees {
        let weight = |exponents: &[u32]| -> i64 {
            exponents
                .iter()
                .zip(weights)
                .map(|(&e, w)| i64::from(e) * w)
                .sum()
        };
        let [top, bottom] = terms
            .each_ref()
            .map(|terms| terms.iter().map(|(e, _)| weight(e)).max().unwrap_or(0));
        let bottom = bottom.max(top - degree);

        for (terms, target) in terms.iter_mut().zip([bottom + degree, bottom]) {
            for (exponents, _) in terms {
                exponents[*variable] = ((target - weight(exponents)) / weights[*variable]) as u32;
            }
        }
    }
    let [top, bottom] = terms.map(|terms| Polynomial::from_terms(count, terms));
    RationalFunction::from_coprime(top, bottom).into()
}
