//! Sparse elimination whose rows only point to their coefficients, so that it can be replayed with
//! other values.

use std::collections::BinaryHeap;
use std::ops::Range;

use crate::control::{checkpoint, throw};
use crate::field::Field;
use crate::field::linear::{SparseRow, SparseView};
use crate::modular::Unlucky;

/// A monomial times one of the polynomials, and perhaps one more term with an integer coefficient.
/// The columns come in any order, and may repeat.
#[derive(Clone)]
pub struct Row {
    pub columns: Vec<u32>,
    pub coefficients: Range<usize>,
    pub last: Option<i64>,
}

impl Row {
    /// Without the last term.
    pub fn view<'a, K: Field>(&'a self, values: &'a [K::Element]) -> SparseView<'a, K> {
        SparseView {
            columns: &self.columns[..self.coefficients.len()],
            coefficients: &values[self.coefficients.clone()],
        }
    }
}

/// What it takes to write the integrand, and the derivative of each basis monomial, in that basis.
pub struct Trace {
    pub width: usize,
    /// Each with the column of its pivot.
    pub relations: Vec<(Row, u32)>,
    pub targets: Vec<Row>,
    pub basis: Vec<u32>,
}

impl Trace {
    pub fn eliminate<'a, K: Field>(
        &self,
        field: &'a K,
        values: &'a [K::Element],
    ) -> Elimination<'a, K> {
        let mut elimination = Elimination::new(field, values);
        elimination.widen(self.width);
        for (row, column) in &self.relations {
            if elimination.insert(row) != Some(*column) {
                throw(Unlucky);
            }
        }
        elimination
    }

    pub fn place_in_basis(&self, column: usize) -> usize {
        let place = self.basis.iter().position(|&b| b as usize == column);
        place.unwrap_or_else(|| throw(Unlucky))
    }

    /// The coordinates of the targets, one after the other.
    pub fn replay<K: Field>(&self, field: &K, values: &[K::Element]) -> Vec<K::Element> {
        let mut elimination = self.eliminate(field, values);
        let mut entries = vec![field.zero(); self.targets.len() * self.basis.len()];
        for (k, target) in self.targets.iter().enumerate() {
            for (column, entry) in elimination.reduce(target).0.view().entries() {
                entries[k * self.basis.len() + self.place_in_basis(column)] = entry.clone();
            }
        }
        entries
    }
}

/// The equation column = tail, which is a relation less some earlier pivots, times a scale.
pub struct Pivot<K: Field> {
    pub tail: SparseRow<K>,
    /// By the numbers of those pivots.
    pub reducers: SparseRow<K>,
    /// The negative of the scale.
    pub minus_scale: K::Element,
}

/// Gaussian elimination from the last column to the first.
pub struct Elimination<'a, K: Field> {
    field: &'a K,
    values: &'a [K::Element],
    pub pivots: Vec<Pivot<K>>,
    /// For each column, the number of its pivot.
    pub numbers: Vec<Option<u32>>,
    dense: Vec<K::Accumulator>,
    /// The columns where `dense` may not be zero, and a mark on each.
    waiting: BinaryHeap<u32>,
    is_waiting: Vec<bool>,
}

impl<'a, K: Field> Elimination<'a, K> {
    pub fn new(field: &'a K, values: &'a [K::Element]) -> Self {
        Elimination {
            field,
            values,
            pivots: Vec::new(),
            numbers: Vec::new(),
            dense: Vec::new(),
            waiting: BinaryHeap::new(),
            is_waiting: Vec::new(),
        }
    }

    pub fn widen(&mut self, width: usize) {
        self.numbers.resize(width, None);
        self.dense.resize(width, K::Accumulator::default());
        self.is_waiting.resize(width, false);
    }

    pub fn count_free(&self, columns: Range<usize>) -> usize {
        self.numbers[columns].iter().filter(|n| n.is_none()).count()
    }

    /// The remainder in the free columns, and the multiples of the pivots that were taken off.
    pub fn reduce(&mut self, row: &Row) -> (SparseRow<K>, SparseRow<K>) {
        self.reduce_while(row, |_| true)
    }

    /// The column of the new pivot, if there is one. Its tail is not reduced, and so stays sparse.
    pub fn insert(&mut self, row: &Row) -> Option<u32> {
        let field = self.field;
        let (remainder, reducers) = self.reduce_while(row, SparseRow::is_empty);
        let minus_scale = field.negate(&field.inverse(remainder.coefficients.first()?));

        let tail = remainder.view().tail().entries();
        let tail = tail.map(|(column, c)| (column as u32, field.multiply(c, &minus_scale)));
        self.numbers[remainder.columns[0] as usize] = Some(self.pivots.len() as u32);
        self.pivots.push(Pivot {
            tail: tail.collect(),
            reducers,
            minus_scale,
        });
        Some(remainder.columns[0])
    }

    /// Uses pivots for as long as the remainder so far passes the test.
    fn reduce_while(
        &mut self,
        row: &Row,
        goes_on: impl Fn(&SparseRow<K>) -> bool,
    ) -> (SparseRow<K>, SparseRow<K>) {
        checkpoint();
        let (field, one) = (self.field, self.field.one());
        field.accumulate(&mut self.dense, &one, row.view(self.values));
        if let Some(integer) = row.last {
            let last = SparseView {
                columns: &row.columns[row.coefficients.len()..],
                coefficients: &[field.integer(integer)],
            };
            field.accumulate(&mut self.dense, &one, last);
        }
        wait_for(&row.columns, &mut self.waiting, &mut self.is_waiting);

        let (mut remainder, mut reducers) = (SparseRow::default(), SparseRow::default());
        while let Some(column) = self.waiting.pop() {
            self.is_waiting[column as usize] = false;
            let Some(entry) = field.take(&mut self.dense[column as usize]) else {
                continue;
            };
            match self.numbers[column as usize] {
                Some(number) if goes_on(&remainder) => {
                    let tail = &self.pivots[number as usize].tail;
                    field.accumulate(&mut self.dense, &entry, tail.view());
                    wait_for(&tail.columns, &mut self.waiting, &mut self.is_waiting);
                    reducers.push(number, entry);
                }
                _ => remainder.push(column, entry),
            }
        }
        (remainder, reducers)
    }
}

fn wait_for(columns: &[u32], waiting: &mut BinaryHeap<u32>, is_waiting: &mut [bool]) {
    for &column in columns {
        if !is_waiting[column as usize] {
            is_waiting[column as usize] = true;
            waiting.push(column);
        }
    }
}
