//! Sparse elimination whose rows only point to their coefficients, so that it can be replayed with
//! other values.

use std::ops::Range;

use crate::control::{checkpoint, throw};
use crate::field::Field;
use crate::field::linear::SparseRow;
use crate::modular::Unlucky;

/// A monomial times one of the polynomials, and perhaps one more term. The columns descend.
#[derive(Clone)]
pub struct Row {
    pub columns: Vec<u32>,
    pub coefficients: Range<usize>,
    pub last: Option<u32>,
}

/// What it takes to write the integrand, and the derivative of each basis monomial, in that basis.
pub struct Trace {
    pub width: usize,
    pub relations: Vec<Row>,
    pub targets: Vec<Row>,
    pub basis: Vec<u32>,
}

impl Trace {
    /// The coordinates of the targets, one after the other.
    pub fn replay<K: Field>(&self, field: &K, values: &[K::Element]) -> Vec<K::Element> {
        let mut elimination = Elimination::new(field, values);
        elimination.widen(self.width);

        let mut used = Vec::new();
        for row in &self.relations {
            elimination.insert(row, &mut used);
            used.clear();
        }

        let mut entries = vec![field.zero(); self.targets.len() * self.basis.len()];
        for (k, target) in self.targets.iter().enumerate() {
            let remainder = elimination.reduce(target, &mut used);
            for (column, entry) in remainder.view().entries() {
                let Some(place) = self.basis.iter().position(|&b| b as usize == column) else {
                    throw(Unlucky)
                };
                entries[k * self.basis.len() + place] = entry.clone();
            }
        }
        entries
    }
}

/// Gaussian elimination from the last column to the first.
pub struct Elimination<'a, K: Field> {
    field: &'a K,
    values: &'a [K::Element],
    /// What each column equals, in terms of earlier ones.
    pivots: Vec<Option<SparseRow<K>>>,
    dense: Vec<K::Accumulator>,
}

impl<'a, K: Field> Elimination<'a, K> {
    pub fn new(field: &'a K, values: &'a [K::Element]) -> Self {
        Elimination {
            field,
            values,
            pivots: Vec::new(),
            dense: Vec::new(),
        }
    }

    pub fn widen(&mut self, width: usize) {
        self.pivots.resize(width, None);
        self.dense.resize(width, K::Accumulator::default());
    }

    pub fn is_free(&self, column: usize) -> bool {
        self.pivots[column].is_none()
    }

    fn evaluate(&self, row: &Row) -> SparseRow<K> {
        let values = &self.values[row.coefficients.clone()];
        let last = row.last.map(|integer| self.field.integer(integer.into()));
        SparseRow {
            columns: row.columns.clone(),
            coefficients: values.iter().cloned().chain(last).collect(),
        }
    }

    pub fn reduce(&mut self, row: &Row, used: &mut Vec<u32>) -> SparseRow<K> {
        checkpoint();
        let field = self.field;
        let row = self.evaluate(row);
        field.accumulate(&mut self.dense, &field.one(), row.view());

        let mut remainder = SparseRow::default();
        let end = row.columns.first().map_or(0, |lead| lead + 1);
        for column in (0..end).rev() {
            let Some(entry) = field.take(&mut self.dense[column as usize]) else {
                continue;
            };
            match &self.pivots[column as usize] {
                Some(pivot) => {
                    field.accumulate(&mut self.dense, &entry, pivot.view());
                    used.push(column);
                }
                None => remainder.push(column, entry),
            }
        }
        remainder
    }

    /// The column of the new pivot, if there is one.
    pub fn insert(&mut self, row: &Row, used: &mut Vec<u32>) -> Option<u32> {
        let field = self.field;
        let row = if self.is_free(row.columns[0] as usize) {
            self.evaluate(row)
        } else {
            self.reduce(row, used)
        };

        let scale = field.negate(&field.inverse(row.coefficients.first()?));
        let tail = row.view().tail().entries();
        let pivot = tail.map(|(column, entry)| (column as u32, field.multiply(entry, &scale)));
        self.pivots[row.columns[0] as usize] = Some(pivot.collect());
        Some(row.columns[0])
    }
}
