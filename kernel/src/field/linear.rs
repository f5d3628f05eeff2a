//! Sparse rows over a field, and their echelon forms.

use super::Field;
use crate::control::checkpoint;

/// Entries that are not zero, by ascending column.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SparseRow<K: Field> {
    pub columns: Vec<u32>,
    pub coefficients: Vec<K::Element>,
}

pub struct SparseView<'a, K: Field> {
    pub columns: &'a [u32],
    pub coefficients: &'a [K::Element],
}

impl<K: Field> Default for SparseRow<K> {
    fn default() -> Self {
        SparseRow {
            columns: Vec::new(),
            coefficients: Vec::new(),
        }
    }
}

impl<K: Field> SparseRow<K> {
    pub fn from_dense(field: &K, vector: &[K::Element]) -> Self {
        (0..)
            .zip(vector.iter().cloned())
            .filter(|(_, entry)| !field.is_zero(entry))
            .collect()
    }

    #[inline]
    pub fn push(&mut self, column: u32, coefficient: K::Element) {
        self.columns.push(column);
        self.coefficients.push(coefficient);
    }

    pub fn is_empty(&self) -> bool {
        self.columns.is_empty()
    }

    pub fn view(&self) -> SparseView<'_, K> {
        SparseView {
            columns: &self.columns,
            coefficients: &self.coefficients,
        }
    }
}

impl<K: Field> Clone for SparseView<'_, K> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<K: Field> Copy for SparseView<'_, K> {}

impl<'a, K: Field> SparseView<'a, K> {
    pub const EMPTY: Self = SparseView {
        columns: &[],
        coefficients: &[],
    };

    #[inline(always)]
    pub fn entries(self) -> impl Iterator<Item = (usize, &'a K::Element)> {
        self.columns
            .iter()
            .map(|&column| column as usize)
            .zip(self.coefficients)
    }

    #[inline(always)]
    pub fn tail(self) -> Self {
        SparseView {
            columns: &self.columns[1..],
            coefficients: &self.coefficients[1..],
        }
    }
}

/// A row space, grown one row at a time.
pub struct Echelon<K: Field> {
    field: K,
    /// Each begins with 1, in a column where all later rows are zero.
    rows: Vec<SparseRow<K>>,
    dense: Vec<K::Accumulator>,
}

impl<K: Field> Echelon<K> {
    pub fn new(field: &K, width: usize) -> Self {
        Echelon {
            field: field.clone(),
            rows: Vec::new(),
            dense: vec![K::Accumulator::default(); width],
        }
    }

    /// The member of the class of `row` that is zero in every pivot column.
    pub fn reduce(&mut self, row: SparseView<K>) -> SparseRow<K> {
        reduce_in_turn(&self.field, &mut self.dense, row, &self.rows)
    }

    /// Whether the row enlarged the space.
    pub fn insert(&mut self, row: SparseView<K>) -> bool {
        let mut remainder = self.reduce(row);
        let Some(lead) = remainder.coefficients.first() else {
            return false;
        };

        let scale = self.field.inverse(lead);
        for entry in &mut remainder.coefficients {
            *entry = self.field.multiply(entry, &scale);
        }
        self.rows.push(remainder);
        true
    }

    /// The reduced row echelon form, by ascending pivot. It depends on the space alone.
    pub fn into_reduced_rows(mut self) -> Vec<SparseRow<K>> {
        for index in (0..self.rows.len().saturating_sub(1)).rev() {
            let (row, later) = (&self.rows[index], &self.rows[index + 1..]);
            self.rows[index] = reduce_in_turn(&self.field, &mut self.dense, row.view(), later);
        }
        self.rows.sort_unstable_by_key(|row| row.columns[0]);
        self.rows
    }
}

/// No pivot row has an entry in the pivot column of one before it, so one pass clears them all.
fn reduce_in_turn<K: Field>(
    field: &K,
    dense: &mut [K::Accumulator],
    row: SparseView<K>,
    pivots: &[SparseRow<K>],
) -> SparseRow<K> {
    let mut remainder = SparseRow::default();
    let (Some(&first), Some(&(mut last))) = (row.columns.first(), row.columns.last()) else {
        return remainder;
    };

    checkpoint();
    field.accumulate(dense, &field.one(), row);
    for pivot in pivots {
        if let Some(entry) = field.take(&mut dense[pivot.columns[0] as usize]) {
            field.accumulate(dense, &field.negate(&entry), pivot.view().tail());
            last = last.max(pivot.columns[pivot.columns.len() - 1]);
        }
    }

    for column in first..=last {
        if let Some(entry) = field.take(&mut dense[column as usize]) {
            remainder.push(column, entry);
        }
    }
    remainder
}

/// Finds the first linear relation in a sequence of vectors.
pub struct Dependence<K: Field> {
    field: K,
    /// Each begins with 1, in a column where all later ones are zero, and comes with its expression
    /// in the vectors.
    rows: Vec<(SparseRow<K>, Vec<K::Element>)>,
    dense: Vec<K::Accumulator>,
}

impl<K: Field> Dependence<K> {
    pub fn new(field: &K) -> Self {
        Dependence {
            field: field.clone(),
            rows: Vec::new(),
            dense: Vec::new(),
        }
    }

    /// If the vector depends on those kept so far, gives c with Σ c_k * vector_k = 0 and 1 as its
    /// last entry. Else keeps it. The entries may come in any order.
    pub fn push(&mut self, vector: SparseRow<K>) -> Option<Vec<K::Element>> {
        let field = &self.field;
        let last = vector.columns.iter().max();
        let width = last.map_or(0, |&last| last as usize + 1);
        if self.dense.len() < width {
            self.dense.resize(width, K::Accumulator::default());
        }
        field.accumulate(&mut self.dense, &field.one(), vector.view());

        let mut relation = vec![field.zero(); self.rows.len()];
        relation.push(field.one());
        for (row, expression) in &self.rows {
            checkpoint();
            let Some(entry) = field.take(&mut self.dense[row.columns[0] as usize]) else {
                continue;
            };
            let multiplier = field.negate(&entry);
            field.accumulate(&mut self.dense, &multiplier, row.view().tail());
            for (c, e) in relation.iter_mut().zip(expression) {
                *c = field.add(c, &field.multiply(&multiplier, e));
            }
        }

        let mut remainder = SparseRow::<K>::default();
        for (sum, column) in self.dense.iter_mut().zip(0..) {
            if let Some(entry) = field.take(sum) {
                remainder.push(column, entry);
            }
        }
        let Some(lead) = remainder.coefficients.first() else {
            return Some(relation);
        };

        let scale = field.inverse(lead);
        for entry in remainder.coefficients.iter_mut().chain(&mut relation) {
            *entry = field.multiply(entry, &scale);
        }
        self.rows.push((remainder, relation));
        None
    }
}

impl<K: Field> FromIterator<(u32, K::Element)> for SparseRow<K> {
    fn from_iter<I: IntoIterator<Item = (u32, K::Element)>>(entries: I) -> Self {
        let (columns, coefficients) = entries.into_iter().unzip();
        SparseRow {
            columns,
            coefficients,
        }
    }
}

/// The place of the first row that is a combination of those before it.
pub fn first_dependent<K: Field>(field: &K, rows: &[Vec<K::Element>]) -> Option<usize> {
    let mut echelon = Echelon::new(field, rows.first().map_or(0, Vec::len));
    rows.iter()
        .position(|row| !echelon.insert(SparseRow::from_dense(field, row).view()))
}
