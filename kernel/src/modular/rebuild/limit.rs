//! Functions on a subspace on which their black box divides by zero. Each value is then a limit
//! along a line, which costs as many points as the functions have degrees.

use super::in_some_round;
use super::line::{Line, random_point, random_weights};
use super::rebuild;
use super::sampling::{BlackBox, Sampler};
use crate::control::{Rival, throw};
use crate::field::dense::dot_product;
use crate::field::progression::{Progression, SPARE_POINTS, extrapolation_weights};
use crate::field::univariate::Univariate;
use crate::field::{Field, Scalar, dense};
use crate::modular::{Batch, Evaluation, Unlucky, Values};

/// The denominator of this entry vanishes on the whole subspace.
pub struct Pole(pub usize);

/// Where some variables are functions of the others.
pub struct Subspace {
    variables: Vec<usize>,
    values: Evaluation,
}

impl Subspace {
    pub fn new(fixed: &[(usize, Scalar)], count: usize) -> Self {
        Subspace {
            variables: fixed.iter().map(|(variable, _)| *variable).collect(),
            values: Evaluation::new(fixed.iter().map(|(_, value)| value), count),
        }
    }

    /// Some variables, and those on which the subspace depends, ascending.
    pub fn with_its_variables(&self, mut variables: Vec<usize>) -> Vec<usize> {
        variables.extend(self.values.variables());
        variables.extend(&self.variables);
        variables.sort_unstable();
        variables.dedup();
        variables
    }

    /// Those of some variables that are its coordinates.
    pub fn free(&self, variables: &[usize]) -> Vec<usize> {
        let is_free = |variable: &usize| !self.variables.contains(variable);
        variables.iter().copied().filter(is_free).collect()
    }

    /// Gives a point its values for the fixed variables.
    pub fn over<'a>(&'a self, batch: &Batch) -> impl Fn(&[Values]) -> Vec<Values> + use<'a> {
        let values = self.values.over(batch);
        move |point| {
            let mut projected = point.to_vec();
            for (&variable, value) in self.variables.iter().zip(values(point)) {
                projected[variable] = value;
            }
            projected
        }
    }
}

/// As [`rebuild`], with functions of the other variables in the place of some.
pub fn limits(
    variables: &[usize],
    count: usize,
    fixed: &[(usize, Scalar)],
    rival: &Rival,
    black_box: &BlackBox,
) -> Option<Result<Vec<Scalar>, Pole>> {
    let shape = in_some_round(|batch| {
        let field = &batch.0;
        let sampler = black_box(batch);
        let mut line = Line::random(field, variables, count);
        let general = line.samples(&sampler, rival);
        for (variable, value) in fixed {
            line.origin[*variable] = field.at(&line.origin).embed(value);
        }
        let special = line.samples(&sampler, rival);

        // Where a numerator vanishes too, the line shows a denominator of lower degree.
        let entries: Vec<usize> = (0..general.rows[0].len()).collect();
        let pairs = general
            .restrictions(&entries)
            .into_iter()
            .zip(special.restrictions(&entries));
        for (entry, (general, special)) in pairs.enumerate() {
            let is_shorter = special.denominator.len() < general.denominator.len();
            if is_shorter || field.is_zero(&special.denominator[0]) {
                return Err(Pole(entry));
            }
        }
        Ok((
            general.length,
            general.length + general.denominator.len() + SPARE_POINTS - 1,
        ))
    })?;
    let (length, point_count) = match shape {
        Ok(shape) => shape,
        Err(pole) => return Some(Err(pole)),
    };

    let subspace = Subspace::new(fixed, count);
    let on_subspace = |batch: &Batch| -> Sampler {
        let sampler = black_box(batch);
        let project = subspace.over(batch);
        let batch = batch.clone();
        let direction = random_point(
            &batch.0,
            variables,
            count,
            &mut batch.0.generator_for("limit"),
        );
        let progression = Progression::new(&batch, &batch.one(), point_count);
        let weights = extrapolation_weights(&batch, length);

        Box::new(move |point| {
            let mut point = project(point);
            let step = |_| {
                for (x, &v) in point.iter_mut().zip(&direction) {
                    *x = batch.add(x, &Values::constant(v));
                }
                sampler(&point)
            };
            let rows: Vec<_> = (0..point_count).map(step).collect();
            values_at_zero(&batch, &progression, &weights, &rows)
        })
    };

    rebuild(&subspace.free(variables), count, rival, &on_subspace).map(Ok)
}

/// From the values of rational functions at t = 1, 2, …. The weights extrapolate their numerators.
fn values_at_zero(
    batch: &Batch,
    progression: &Progression<Batch>,
    weights: &[Values],
    rows: &[Vec<Values>],
) -> Vec<Values> {
    let width = rows[0].len();
    let mixture: Vec<_> = random_weights(&batch.0, width)
        .into_iter()
        .map(Values::constant)
        .collect();
    let combination = rows
        .iter()
        .map(|row| dot_product(batch, row, &mixture))
        .collect();
    let Some((_, denominator)) = progression.fraction(combination) else {
        throw(Unlucky)
    };

    let scale = batch.inverse(&denominator[0]);
    let mut values = vec![batch.zero(); width];
    for ((row, t), weight) in rows.iter().zip(&progression.points).zip(weights) {
        let ratio = batch.multiply(&Univariate(batch).evaluate(&denominator, t), &scale);
        dense::add_multiple(batch, &mut values, &batch.multiply(weight, &ratio), row);
    }
    values
}
