//! The first linear relation among the derivatives of a vector, modulo primes.
//!
//! The derivatives are vectors of polynomials over a denominator. The relation is solved for at
//! points, and interpolated.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::interpolation::{Cosets, SPARE_POINTS, fraction};
use super::vectors::{Combination, Row, Vector, random_row};
use crate::control::parallel_map;
use crate::field::Field;
use crate::field::dense::dot_product;
use crate::field::linear::{Dependence, Echelon, SparseRow, SparseView};
use crate::field::univariate::{Dense, Univariate};
use crate::modular::invert_all;

/// A vector of a differential module, in polynomials.
pub struct Module<K: Field> {
    pub dimension: usize,
    /// The numerators of the vector, then those of the derivative of each basis vector, and last
    /// their common denominator.
    pub polynomials: Vec<Dense<K>>,
}

/// Remembers how many points were needed, so that later runs take just as many.
#[derive(Default)]
pub struct Relation(AtomicUsize);

impl Relation {
    /// The ascending coefficients of the least operator: polynomials without a common factor, the
    /// last of them monic. The order of the root of unity is a power of two.
    pub fn find<K: Field>(
        &self,
        field: &K,
        root: &K::Element,
        module: &Module<K>,
        mut random: fastrand::Rng,
    ) -> Vec<Dense<K>> {
        let mut derivation = Derivation::new(field, root, module, random.fork());
        let point = field.random(&mut random).unwrap_or_default();
        let derivatives = Derivatives::up_to_dependence(&mut derivation, &point);
        let mut cosets = derivation.cosets;

        let width = derivatives.numerators.len();
        if width == 1 {
            return vec![vec![field.one()]];
        }
        let weights = random_row(field, &mut random, width);
        let expected = dot_product(field, &derivatives.relation, &weights);
        let is_right = |top: &Dense<K>, bottom: &Dense<K>| {
            let [top, bottom] = [top, bottom].map(|p| Univariate(field).evaluate(p, &point));
            top == field.multiply(&bottom, &expected)
        };

        // A random combination of the coefficients has their common denominator.
        let mut wanted = match self.0.load(Ordering::Relaxed) {
            0 => derivatives.numerators[width - 1].rows.len(),
            known => known,
        };
        let mut samples = Vec::new();
        let (top, denominator) = loop {
            let count = cosets.reserve(wanted);
            let relations = |coset| derivatives.relations(&cosets, coset);
            samples.extend(parallel_map((samples.len()..count).collect(), relations));

            let combine = |row: &Row<K>| vec![dot_product(field, row, &weights)];
            let combine = |rows: &Vec<Row<K>>| rows.iter().map(combine).collect();
            let values: Vec<_> = samples.iter().map(combine).collect();
            let combination = cosets.interpolate(1, &values).entries(field).concat();
            match fraction(field, cosets.vanishing(count), combination, is_right) {
                Some(fraction) => break fraction,
                None => wanted = count * cosets.size() * 4 / 3 + 1,
            }
        };
        let needed = top.len() + denominator.len() + SPARE_POINTS;
        self.0.store(needed, Ordering::Relaxed);

        samples.truncate(cosets.reserve(top.len()));
        let denominator = Vector::from_entries(&[&denominator]);
        for (coset, rows) in samples.iter_mut().enumerate() {
            for (row, scale) in rows.iter_mut().zip(cosets.evaluate(&denominator, coset)) {
                *row = scaled(field, row, &scale[0]);
            }
        }
        cosets.interpolate(width, &samples).entries(field)
    }
}

fn scaled<K: Field>(field: &K, row: &[K::Element], factor: &K::Element) -> Row<K> {
    row.iter().map(|c| field.multiply(c, factor)).collect()
}

/// The vector P/E, where each factor of E divides the module's denominator D.
struct Derivative<K: Field> {
    numerators: Vector<K>,
    /// E over the denominator of the derivative before.
    growth: Dense<K>,
    /// -D*E'/E.
    slope: Dense<K>,
}

/// The derivation of a module, with the matrix N/D.
struct Derivation<'a, K: Field> {
    field: &'a K,
    module: &'a Module<K>,
    denominator: &'a Dense<K>,
    cosets: Cosets<'a, K>,
    /// The entries of N that are not zero, and then D.
    matrix: Vector<K>,
    /// For each row of N, the columns of those entries.
    columns: Vec<Vec<u32>>,
    /// Those of `matrix`, on the first cosets.
    values: Vec<Vec<Row<K>>>,
    weights: Row<K>,
}

impl<'a, K: Field> Derivation<'a, K> {
    fn new(
        field: &'a K,
        root: &K::Element,
        module: &'a Module<K>,
        mut random: fastrand::Rng,
    ) -> Self {
        let dimension = module.dimension;
        let denominator = &module.polynomials[(dimension + 1) * dimension];
        let row = |i: usize| &module.polynomials[(i + 1) * dimension..][..dimension];
        let occupied = |i| (0..dimension as u32).filter(move |&j| !row(i)[j as usize].is_empty());
        let entries = module.polynomials[dimension..].iter();
        let matrix = Vector::from_entries(&Vec::from_iter(entries.filter(|p| !p.is_empty())));

        let points = 2 * dimension * matrix.rows.len();
        Derivation {
            field,
            module,
            denominator,
            weights: random_row(field, &mut random, dimension),
            cosets: Cosets::new(field, root, points, random),
            matrix,
            columns: (0..dimension).map(|i| occupied(i).collect()).collect(),
            values: Vec::new(),
        }
    }

    fn vector(&self) -> Derivative<K> {
        let entries = Vec::from_iter(&self.module.polynomials[..self.module.dimension]);
        self.cancel(Vector::from_entries(&entries), &[])
    }

    /// The numerators over E*D, in lower terms. The slope is that of E.
    fn cancel(&self, numerators: Vector<K>, slope: &[K::Element]) -> Derivative<K> {
        let (field, ring) = (self.field, Univariate(self.field));
        let combination = numerators.weighted_sum(field, &self.weights);
        let common = ring.gcd(&combination, self.denominator);

        let growth = ring.divide(self.denominator, &common).0;
        Derivative {
            numerators: numerators.quotient(field, &common),
            slope: ring.subtract(slope, &ring.multiply(&common, &ring.derivative(&growth))),
            growth,
        }
    }

    /// The derivative of P/E is (D*P' + slope*P + P*N)/(E*D).
    fn apply(&mut self, vector: &Derivative<K>) -> Derivative<K> {
        let (field, dimension) = (self.field, self.module.dimension);
        let length = vector.numerators.rows.len() + self.matrix.rows.len();
        let count = self.cosets.reserve(length);
        let cosets = &self.cosets;
        let new_cosets = (self.values.len()..count).collect();
        let values = parallel_map(new_cosets, |coset| cosets.evaluate(&self.matrix, coset));
        self.values.extend(values);

        let own_derivative = vector.numerators.derivative(field);
        let slope = Vector::from_entries(&[&vector.slope]);
        let values_on = |coset: usize| {
            let [values, derivatives, slopes] = [&vector.numerators, &own_derivative, &slope]
                .map(|vector| cosets.evaluate(vector, coset));

            let mut sum = Combination::new(field, dimension);
            let value_at = |(point, matrix): (usize, &Row<K>)| {
                let mut rest = &matrix[..];
                for (factor, columns) in values[point].iter().zip(&self.columns) {
                    let (coefficients, later) = rest.split_at(columns.len());
                    let row = SparseView {
                        columns,
                        coefficients,
                    };
                    sum.add_sparse(factor, row);
                    rest = later;
                }
                sum.add(&rest[0], &derivatives[point]);
                sum.add(&slopes[point][0], &values[point]);
                sum.take()
            };
            self.values[coset]
                .iter()
                .enumerate()
                .map(value_at)
                .collect()
        };
        let values = parallel_map((0..count).collect(), values_on);
        self.cancel(cosets.interpolate(dimension, &values), &vector.slope)
    }
}

/// The derivatives up to the first that depends on those before it.
struct Derivatives<'a, K: Field> {
    field: &'a K,
    /// In as many coordinates as the order, chosen so that no leading minor vanishes.
    numerators: Vec<Vector<K>>,
    growths: Vector<K>,
    /// At the point that showed the dependence.
    relation: Row<K>,
}

impl<'a, K: Field> Derivatives<'a, K> {
    fn up_to_dependence(derivation: &mut Derivation<'a, K>, point: &K::Element) -> Self {
        let field = derivation.field;
        let mut dependence = Dependence::new(field);
        let mut echelon = Echelon::new(field, derivation.module.dimension);
        let mut pivots = Vec::new();

        let mut all = vec![derivation.vector()];
        let relation = loop {
            let last = &all[all.len() - 1];
            let value = SparseRow::from_dense(field, &last.numerators.at(field, point));
            let remainder = echelon.reduce(value.view());
            if let Some(relation) = dependence.push(value) {
                break relation;
            }
            pivots.extend(remainder.columns.first().map(|&column| column as usize));
            echelon.insert(remainder.view());
            all.push(derivation.apply(last));
        };

        let growths = Vector::from_entries(&Vec::from_iter(all.iter().map(|d| &d.growth)));
        let mut relations = [relation];
        restore_denominators(field, &mut relations, &[growths.at(field, point)]);
        let [relation] = relations;
        Derivatives {
            field,
            numerators: Vec::from_iter(all.into_iter().map(|d| d.numerators.select(&pivots))),
            growths,
            relation,
        }
    }

    /// The relation at each point of a coset, with 1 for its last coefficient.
    fn relations(&self, cosets: &Cosets<K>, coset: usize) -> Vec<Row<K>> {
        let field = self.field;
        let order = self.numerators.len() - 1;
        let evaluate = |vector| cosets.evaluate(vector, coset);
        let values: Vec<_> = self.numerators.iter().map(evaluate).collect();

        // At each point, the i-th equation comes to give c_i by the later c_k. All points go in
        // step, so that they share their inversions.
        let one = field.one();
        let mut sum = Combination::new(field, order + 1);
        let mut solved: Vec<Vec<Row<K>>> = vec![Vec::new(); cosets.size()];
        for i in 0..order {
            let mut leads = Vec::new();
            for (point, equations) in solved.iter_mut().enumerate() {
                let equation: Row<K> = values.iter().map(|v| v[point][i].clone()).collect();
                sum.add(&one, &equation);
                for (j, earlier) in equations.iter().enumerate() {
                    let entry = sum.take_entry(j);
                    sum.add(&entry, earlier);
                }
                leads.push(field.negate(&sum.take_entry(i)));
                equations.push((i + 1..=order).map(|k| sum.take_entry(k)).collect());
            }

            invert_all(field, &mut leads);
            for (equations, scale) in solved.iter_mut().zip(&leads) {
                equations[i] = scaled(field, &equations[i], scale);
            }
        }

        let substitute = |equations: &Vec<Row<K>>| {
            let mut relation = vec![one.clone(); order + 1];
            for (i, equation) in equations.iter().enumerate().rev() {
                relation[i] = dot_product(field, equation, &relation[i + 1..]);
            }
            relation
        };
        let mut relations: Vec<Row<K>> = solved.iter().map(substitute).collect();
        restore_denominators(field, &mut relations, &evaluate(&self.growths));
        relations
    }
}

/// From relations among the numerators at some points to those among the derivatives.
fn restore_denominators<K: Field>(field: &K, relations: &mut [Row<K>], growths: &[Row<K>]) {
    let mut leads = Vec::new();
    for (relation, growths) in relations.iter_mut().zip(growths) {
        let mut denominator = field.one();
        for (coefficient, growth) in relation.iter_mut().zip(growths) {
            denominator = field.multiply(&denominator, growth);
            *coefficient = field.multiply(coefficient, &denominator);
        }
        leads.push(denominator);
    }

    invert_all(field, &mut leads);
    for (relation, scale) in relations.iter_mut().zip(&leads) {
        *relation = scaled(field, relation, scale);
    }
}
