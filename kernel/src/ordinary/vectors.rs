//! Polynomials whose coefficients are vectors. Every operation on them combines whole rows, and so
//! runs in the field's vector kernel.

use crate::control::checkpoint;
use crate::field::Field;
use crate::field::dense::dot_product;
use crate::field::linear::SparseView;
use crate::field::univariate::{Dense, Univariate};

pub type Row<K> = Vec<<K as Field>::Element>;

/// A linear combination of rows, under construction.
pub struct Combination<'a, K: Field> {
    field: &'a K,
    columns: Vec<u32>,
    sums: Vec<K::Accumulator>,
}

impl<'a, K: Field> Combination<'a, K> {
    pub fn new(field: &'a K, width: usize) -> Self {
        Combination {
            field,
            columns: (0..width as u32).collect(),
            sums: vec![K::Accumulator::default(); width],
        }
    }

    /// The row may be short, and then stands in the last columns.
    #[inline]
    pub fn add(&mut self, factor: &K::Element, row: &[K::Element]) {
        let row = SparseView {
            columns: &self.columns[self.columns.len() - row.len()..],
            coefficients: row,
        };
        self.field.accumulate(&mut self.sums, factor, row);
    }

    #[inline]
    pub fn add_sparse(&mut self, factor: &K::Element, row: SparseView<K>) {
        self.field.accumulate(&mut self.sums, factor, row);
    }

    /// Leaves zero in that column.
    #[inline]
    pub fn take_entry(&mut self, column: usize) -> K::Element {
        self.field.take(&mut self.sums[column]).unwrap_or_default()
    }

    /// Leaves the empty combination.
    pub fn take(&mut self) -> Row<K> {
        checkpoint();
        (0..self.sums.len()).map(|j| self.take_entry(j)).collect()
    }
}

/// 1, x, x^2 and so on.
pub fn powers<K: Field>(field: &K, x: &K::Element, count: usize) -> Row<K> {
    let all = std::iter::successors(Some(field.one()), |power| Some(field.multiply(power, x)));
    all.take(count).collect()
}

/// The field must be one with random elements.
pub fn random_row<K: Field>(field: &K, random: &mut fastrand::Rng, width: usize) -> Row<K> {
    (0..width)
        .map(|_| field.random(random).unwrap_or_default())
        .collect()
}

/// A vector of polynomials.
#[derive(Clone)]
pub struct Vector<K: Field> {
    pub width: usize,
    /// The coefficients of the powers, ascending.
    pub rows: Vec<Row<K>>,
}

impl<K: Field> Vector<K> {
    pub fn new(field: &K, width: usize, mut rows: Vec<Row<K>>) -> Self {
        let is_zero = |row: &mut Row<K>| row.iter().all(|c| field.is_zero(c));
        while rows.pop_if(is_zero).is_some() {}
        Vector { width, rows }
    }

    pub fn from_entries(entries: &[&Dense<K>]) -> Self {
        let length = entries.iter().map(|entry| entry.len()).max().unwrap_or(0);
        let row = |power: usize| {
            let coefficients = entries.iter().map(|entry| entry.get(power).cloned());
            coefficients.map(Option::unwrap_or_default).collect()
        };
        Vector {
            width: entries.len(),
            rows: (0..length).map(row).collect(),
        }
    }

    pub fn entries(&self, field: &K) -> Vec<Dense<K>> {
        let entry = |j: usize| self.rows.iter().map(|row| row[j].clone()).collect();
        (0..self.width)
            .map(|j| Univariate(field).trimmed(entry(j)))
            .collect()
    }

    /// The vector of some of the entries.
    pub fn select(&self, columns: &[usize]) -> Self {
        let select = |row: &Row<K>| columns.iter().map(|&j| row[j].clone()).collect();
        Vector {
            width: columns.len(),
            rows: self.rows.iter().map(select).collect(),
        }
    }

    /// The sum of the entries, each times its weight.
    pub fn weighted_sum(&self, field: &K, weights: &[K::Element]) -> Dense<K> {
        let sums = self.rows.iter().map(|row| dot_product(field, row, weights));
        Univariate(field).trimmed(sums.collect())
    }

    pub fn at(&self, field: &K, point: &K::Element) -> Row<K> {
        let mut sum = Combination::new(field, self.width);
        for (power, row) in powers(field, point, self.rows.len()).iter().zip(&self.rows) {
            sum.add(power, row);
        }
        sum.take()
    }

    pub fn derivative(&self, field: &K) -> Self {
        let row = |(row, power): (&Row<K>, i64)| {
            let power = field.integer(power);
            row.iter().map(|c| field.multiply(c, &power)).collect()
        };
        Vector {
            width: self.width,
            rows: self.rows.iter().zip(0..).skip(1).map(row).collect(),
        }
    }

    /// With x + step in the place of x.
    pub fn translated(&self, field: &K, step: &K::Element) -> Self {
        let mut sum = Combination::new(field, self.width);
        let mut rows = Vec::new();

        // For the coefficient of x^i, factors[j] is binomial(i + j, i) * step^j.
        let mut factors = powers(field, step, self.rows.len());
        for i in 0..self.rows.len() {
            for (factor, row) in factors.iter().zip(&self.rows[i..]) {
                sum.add(factor, row);
            }
            rows.push(sum.take());

            factors.pop();
            for j in 1..factors.len() {
                factors[j] = field.add(&factors[j], &field.multiply(step, &factors[j - 1]));
            }
        }
        Vector {
            width: self.width,
            rows,
        }
    }

    /// The quotient by a monic polynomial, whatever the remainder.
    pub fn quotient(&self, field: &K, divisor: &[K::Element]) -> Self {
        let lower_terms = divisor.iter().rev().skip(1);
        let factors: Row<K> = lower_terms.map(|c| field.negate(c)).collect();

        let one = field.one();
        let mut sum = Combination::new(field, self.width);
        let mut rows: Vec<Row<K>> = Vec::new();
        for row in self.rows.iter().skip(factors.len()).rev() {
            sum.add(&one, row);
            for (factor, higher) in factors.iter().zip(rows.iter().rev()) {
                sum.add(factor, higher);
            }
            rows.push(sum.take());
        }
        rows.reverse();
        Vector {
            width: self.width,
            rows,
        }
    }
}
