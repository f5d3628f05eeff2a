//! Dense linear algebra, with delayed reduction.

use crate::control::checkpoint;
use crate::field::Field;
use crate::field::dense::{self, Matrix};
use crate::field::linear::{Echelon, SparseRow, SparseView};

/// A sum of multiples of dense rows, whose reduction is delayed.
pub struct Sum<'a, K: Field> {
    field: &'a K,
    columns: Vec<u32>,
    entries: Vec<K::Accumulator>,
}

impl<'a, K: Field> Sum<'a, K> {
    pub fn new(field: &'a K, width: usize) -> Self {
        let columns = (0..width as u32).collect();
        Sum {
            field,
            columns,
            entries: vec![Default::default(); width],
        }
    }

    pub fn add(&mut self, factor: &K::Element, row: &[K::Element]) {
        if !self.field.is_zero(factor) {
            let row = SparseView {
                columns: &self.columns,
                coefficients: row,
            };
            self.field.accumulate(&mut self.entries, factor, row);
        }
    }

    pub fn take(&mut self) -> Vec<K::Element> {
        checkpoint();
        let entries = self.entries.iter_mut();
        entries
            .map(|entry| self.field.take(entry).unwrap_or_default())
            .collect()
    }
}

pub fn transpose<T: Clone>(rows: &[Vec<T>]) -> Vec<Vec<T>> {
    let column = |k: usize| rows.iter().map(|row| row[k].clone()).collect();
    (0..rows[0].len()).map(column).collect()
}

pub fn product<K: Field>(field: &K, left: &Matrix<K>, right: &Matrix<K>) -> Matrix<K> {
    let mut sum = Sum::new(field, right[0].len());
    let row = |row: &Vec<K::Element>| {
        row.iter()
            .zip(right)
            .for_each(|(factor, row)| sum.add(factor, row));
        sum.take()
    };
    left.iter().map(row).collect()
}

/// The vectors that some forms kill, in reduced echelon form: each is 1 in a column where the
/// others are zero, and is zero before that column.
pub fn kernel<K: Field>(field: &K, forms: &Matrix<K>, width: usize) -> Matrix<K> {
    let reversed = forms
        .iter()
        .map(|form| form.iter().rev().cloned().collect());
    let echelon = echelon(field, &reversed.collect(), width);

    let mut vectors: Vec<_> = dense::identity(field, width)
        .into_iter()
        .map(Some)
        .collect();
    for row in echelon.into_reduced_rows() {
        let pivot = width - 1 - row.columns[0] as usize;
        vectors[pivot] = None;
        for (column, entry) in row.view().tail().entries() {
            if let Some(vector) = &mut vectors[width - 1 - column] {
                vector[pivot] = field.negate(entry);
            }
        }
    }
    vectors.into_iter().flatten().collect()
}

/// The span of some rows.
pub fn echelon<K: Field>(field: &K, rows: &Matrix<K>, width: usize) -> Echelon<K> {
    let mut echelon = Echelon::new(field, width);
    for row in rows {
        echelon.insert(SparseRow::from_dense(field, row).view());
    }
    echelon
}
