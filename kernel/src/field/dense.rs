//! Small dense matrices over a field, as lists of rows.

use super::Field;
use crate::control::checkpoint;

pub type Matrix<K> = Vec<Vec<<K as Field>::Element>>;

pub fn identity<K: Field>(field: &K, size: usize) -> Matrix<K> {
    (0..size)
        .map(|i| (0..size).map(|j| field.integer((i == j).into())).collect())
        .collect()
}

pub fn dot_product<K: Field>(field: &K, left: &[K::Element], right: &[K::Element]) -> K::Element {
    let mut sum = field.zero();
    for (a, b) in left.iter().zip(right) {
        sum = field.add(&sum, &field.multiply(a, b));
    }
    sum
}

/// sum += factor * row.
pub fn add_multiple<K: Field>(
    field: &K,
    sum: &mut [K::Element],
    factor: &K::Element,
    row: &[K::Element],
) {
    if field.is_zero(factor) {
        return;
    }
    for (sum, entry) in sum.iter_mut().zip(row) {
        if field.is_zero(entry) {
            continue;
        }
        checkpoint();
        *sum = field.add(sum, &field.multiply(factor, entry));
    }
}

/// The row times the matrix, which has a row unless the product has no entries.
pub fn combine<K: Field>(
    field: &K,
    row: &[K::Element],
    matrix: &[Vec<K::Element>],
) -> Vec<K::Element> {
    let mut sum = vec![field.zero(); matrix.first().map_or(0, Vec::len)];
    for (factor, row) in row.iter().zip(matrix) {
        add_multiple(field, &mut sum, factor, row);
    }
    sum
}

pub fn multiply<K: Field>(field: &K, left: &Matrix<K>, right: &Matrix<K>) -> Matrix<K> {
    left.iter().map(|row| combine(field, row, right)).collect()
}

/// Makes the first columns, one for each row, those of a triangular matrix with 1 on its diagonal,
/// and gives their determinant. It stops with zero if they are singular.
fn triangulate<K: Field>(field: &K, rows: &mut Matrix<K>) -> K::Element {
    let mut determinant = field.one();
    for column in 0..rows.len() {
        let candidates = (column..rows.len()).filter(|&i| !field.is_zero(&rows[i][column]));
        let Some(chosen) = candidates.min_by_key(|&i| !field.is_number(&rows[i][column])) else {
            return field.zero();
        };
        if chosen != column {
            rows.swap(chosen, column);
            determinant = field.negate(&determinant);
        }

        let (done, rest) = rows.split_at_mut(column + 1);
        let pivot = &mut done[column];
        determinant = field.multiply(&determinant, &pivot[column]);
        let scale = field.inverse(&pivot[column]);
        for entry in pivot.iter_mut() {
            *entry = field.multiply(entry, &scale);
        }

        for row in rest {
            let factor = field.negate(&row[column]);
            add_multiple(field, row, &factor, pivot);
        }
    }
    determinant
}

pub fn determinant<K: Field>(field: &K, mut rows: Matrix<K>) -> K::Element {
    triangulate(field, &mut rows)
}

/// `None` for a singular matrix.
pub fn inverse<K: Field>(field: &K, rows: &Matrix<K>) -> Option<Matrix<K>> {
    let size = rows.len();
    let augment = |(row, unit): (&Vec<_>, Vec<_>)| [&row[..], &unit].concat();
    let mut rows: Matrix<K> = rows
        .iter()
        .zip(identity(field, size))
        .map(augment)
        .collect();
    if field.is_zero(&triangulate(field, &mut rows)) {
        return None;
    }

    for column in (1..size).rev() {
        let (above, rest) = rows.split_at_mut(column);
        for row in above {
            let factor = field.negate(&row[column]);
            add_multiple(field, row, &factor, &rest[0]);
        }
    }
    Some(rows.into_iter().map(|row| row[size..].to_vec()).collect())
}
