//! The matrices of F4, and their reduction.

use std::ops::Range;
use std::sync::Mutex;

use super::layout::Packed;
use super::members::{Members, Multiple};
use super::preprocessing::{Reducers, Row, preprocess, unmoved};
use super::table::MonomialTable;
use crate::control::{self, checkpoint, lock, parallel_map};
use crate::field::Field;
use crate::field::linear::{Echelon, SparseRow, SparseView};
use crate::weyl::Monomial;

/// Below this many entries, threads cost more than they save.
const PARALLEL_ENTRIES: usize = 20_000;

/// Rows to reduce, and a reducer for every monomial that has one and can occur. Columns descend.
pub struct Matrix<'a, K: Field> {
    members: &'a Members<K>,
    table: MonomialTable,
    rows: Vec<Row<K>>,
    reducers: Vec<Row<K>>,
    /// Of all reducers together.
    entries: usize,
    /// The number in the table of each column's monomial.
    numbers: Vec<u32>,
    /// The column of each number.
    columns: Vec<u32>,
    buffers: Mutex<Vec<Vec<K::Accumulator>>>,
}

impl<'a, K: Field> Matrix<'a, K> {
    /// The rows are the given ones, and then the multiples of members that have these leads.
    pub fn new(
        members: &'a Members<K>,
        given: Vec<Multiple<K>>,
        halves: &[(usize, Monomial)],
        chosen: &Reducers,
    ) -> Self {
        let mut table = MonomialTable::new(members.layout.width);
        let [mut rows, mut reducers] = preprocess(members, &mut table, given, halves, chosen);
        let entries = reducers.iter().map(|row| row.columns.len()).sum();

        let numbers = table.descending();
        let columns = places_in(&numbers, numbers.len());
        let chunks = rows.chunks_mut(256).chain(reducers.chunks_mut(256));
        map(entries, chunks.collect(), |chunk: &mut [Row<K>]| {
            checkpoint();
            for row in chunk {
                renumber(&mut row.columns, &columns);
            }
        });

        Matrix {
            members,
            table,
            rows,
            reducers,
            entries,
            numbers,
            columns,
            buffers: Mutex::default(),
        }
    }

    /// The matrix for reducing these operators.
    pub fn of_operators(
        members: &'a Members<K>,
        operators: impl Iterator<Item = Packed<K>>,
    ) -> Self {
        let given = operators.map(|packed| unmoved(members, packed)).collect();
        Matrix::new(members, given, &[], &Reducers::default())
    }

    fn pivots(&self) -> Vec<SparseView<'_, K>> {
        let mut pivots = vec![SparseView::EMPTY; self.numbers.len()];
        for row in &self.reducers {
            pivots[row.columns[0] as usize] = row.view();
        }
        pivots
    }

    /// The remainder of a linear combination of rows.
    fn remainder(
        &self,
        pivots: &[SparseView<K>],
        combination: &[(SparseView<K>, K::Element)],
    ) -> SparseRow<K> {
        let field = &self.members.algebra.field;
        let spare = lock(&self.buffers).pop();
        let mut dense = spare.unwrap_or_else(|| vec![K::Accumulator::default(); pivots.len()]);

        let mut start = pivots.len();
        for (row, multiplier) in combination {
            checkpoint();
            field.accumulate(&mut dense, multiplier, *row);
            if let Some(&first) = row.columns.first() {
                start = start.min(first as usize);
            }
        }

        let remainder = field.eliminate(&mut dense, start, pivots);
        lock(&self.buffers).push(dense);
        remainder
    }

    fn to_packed(&self, row: SparseRow<K>) -> Packed<K> {
        let monomial = |&column: &u32| self.table.monomial(self.numbers[column as usize] as usize);
        Packed {
            words: row.columns.iter().flat_map(monomial).copied().collect(),
            coefficients: row.coefficients,
            degree: 0,
        }
    }

    /// The remainder of each row.
    pub fn remainders(&self) -> Vec<Packed<K>> {
        let pivots = self.pivots();
        let one = self.members.algebra.field.one();
        map(self.entries, self.rows.iter().collect(), |row| {
            self.to_packed(self.remainder(&pivots, &[(row.view(), one.clone())]))
        })
    }

    /// The remainder of another operator, if the matrix has a column for each of its monomials.
    pub fn remainder_of(&self, operator: &Packed<K>) -> Option<Packed<K>> {
        let no_displacement = vec![0; self.members.layout.width];
        let (mut columns, missing) = self.table.find_all(&operator.words, &no_displacement);
        if !missing.is_empty() {
            return None;
        }
        renumber(&mut columns, &self.columns);

        let row = SparseView {
            columns: &columns,
            coefficients: &operator.coefficients,
        };
        let one = self.members.algebra.field.one();
        let remainder = self.remainder(&self.pivots(), &[(row, one)]);
        Some(self.to_packed(remainder))
    }

    /// The reduced echelon basis of the span of the remainders, and the rows that are enough to
    /// span it.
    ///
    /// Most remainders are zero. So modulo primes the rows go in blocks, and a block is spent when
    /// a random combination of its rows brings nothing new: by chance that happens once in 2^120
    /// times.
    pub fn echelon_basis(&self, in_blocks: bool) -> (Vec<Packed<K>>, Vec<usize>) {
        let field = &self.members.algebra.field;
        let pivots = self.pivots();
        let random = &mut fastrand::Rng::with_seed(control::settings().seed);

        let count = self.rows.len();
        let combines = in_blocks && field.random(random).is_some();
        let size = if combines { 2 * count.isqrt() } else { 1 }.max(1);
        let mut multiplier = || {
            let drawn = if size > 1 { field.random(random) } else { None };
            drawn.unwrap_or_else(|| field.one())
        };

        // Each block comes with the number of its combinations so far.
        let block = |start: usize| (start..count.min(start + size), 0);
        let mut blocks = (0..count).step_by(size).map(block);
        let batch_size = if self.entries < PARALLEL_ENTRIES {
            1
        } else {
            4 * control::thread_count()
        };

        let is_free = |&column: &u32| pivots[column as usize].columns.is_empty();
        let free: Vec<u32> = (0..pivots.len() as u32).filter(is_free).collect();
        let places = places_in(&free, pivots.len());

        let mut echelon = Echelon::new(field, free.len());
        let mut useful = Vec::new();
        let mut batch = Vec::new();
        loop {
            batch.extend(blocks.by_ref().take(batch_size - batch.len()));
            if batch.is_empty() {
                break;
            }

            let combination = |(block, _): &(Range<usize>, usize)| -> Vec<_> {
                let rows = self.rows[block.clone()].iter();
                rows.map(|row| (row.view(), multiplier())).collect()
            };
            let combinations = batch.iter().map(combination).collect();
            let remainders = parallel_map(combinations, |terms| self.remainder(&pivots, &terms));

            let mut remainders = remainders.into_iter();
            batch.retain_mut(|(block, found)| {
                let mut remainder = remainders.next().unwrap_or_default();
                renumber(&mut remainder.columns, &places);
                let is_new = echelon.insert(remainder.view());
                if is_new && *found == 0 {
                    useful.extend(block.clone());
                }
                *found += 1;
                is_new && *found < block.len()
            });
        }

        let basis = echelon.into_reduced_rows().into_iter().map(|mut row| {
            renumber(&mut row.columns, &free);
            self.to_packed(row)
        });
        (basis.collect(), useful)
    }
}

/// For each number below `count`, its place in the list, or zero.
fn places_in(list: &[u32], count: usize) -> Vec<u32> {
    let mut places = vec![0; count];
    for (&number, place) in list.iter().zip(0..) {
        places[number as usize] = place;
    }
    places
}

#[inline]
fn renumber(columns: &mut [u32], images: &[u32]) {
    for column in columns {
        *column = images[*column as usize];
    }
}

/// On all threads, if a matrix with so many entries is worth it.
fn map<T: Send, U: Send>(
    entries: usize,
    items: Vec<T>,
    function: impl Fn(T) -> U + Sync,
) -> Vec<U> {
    if entries < PARALLEL_ENTRIES {
        items.into_iter().map(function).collect()
    } else {
        parallel_map(items, function)
    }
}
