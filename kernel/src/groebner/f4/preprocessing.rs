//! Symbolic preprocessing: finds a reducer for every monomial that the rows of a matrix can reach.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::layout::{Packed, Words};
use super::members::{Members, Multiple};
use super::table::MonomialTable;
use crate::control::{self, checkpoint, parallel_map};
use crate::field::Field;
use crate::field::linear::SparseView;
use crate::weyl::Monomial;

/// With fewer monomials than this in its table, a matrix is built on one thread.
const PARALLEL_MONOMIALS: usize = 1500;
/// How many rows a thread takes at once, and how many such tasks lie between two updates of the
/// table.
const TASK_ROWS: usize = 24;
const TASKS_PER_THREAD: usize = 8;

/// Monomials for which the reducer is a given member.
pub type Reducers = FxHashMap<Monomial, usize>;

/// Multiples that differ by a commutative factor share their coefficients.
pub struct Row<K: Field> {
    source: Arc<Packed<K>>,
    pub columns: Vec<u32>,
}

impl<K: Field> Row<K> {
    pub fn view(&self) -> SparseView<'_, K> {
        SparseView {
            columns: &self.columns,
            coefficients: &self.source.coefficients,
        }
    }
}

pub fn unmoved<K: Field>(members: &Members<K>, packed: Packed<K>) -> Multiple<K> {
    Multiple {
        source: Arc::new(packed),
        displacement: Words::from_elem(0, members.layout.width),
    }
}

/// The given rows and then the halves; and their reducers. Their columns are numbers in the table.
pub fn preprocess<K: Field>(
    members: &Members<K>,
    table: &mut MonomialTable,
    given: Vec<Multiple<K>>,
    halves: &[(usize, Monomial)],
    chosen: &Reducers,
) -> [Vec<Row<K>>; 2] {
    let mut rows: Vec<_> = given.into_iter().map(|row| insert(table, row)).collect();
    let mut next = 0;
    while next < halves.len() {
        next = place(table, next..halves.len(), &mut rows, |_, k| {
            Some(members.multiple(halves[k].0, &halves[k].1))
        });
    }

    let mut reducers = Vec::new();
    let mut next = 0;
    while next < table.len() {
        next = place(table, next..table.len(), &mut reducers, |table, number| {
            let monomial = members.layout.unpack_monomial(table.monomial(number));
            let preferred = chosen.get(&monomial).copied();
            let index = preferred.or_else(|| members.divisor(&monomial))?;
            Some(members.multiple(index, &monomial))
        });
    }
    [rows, reducers]
}

fn insert<K: Field>(table: &mut MonomialTable, multiple: Multiple<K>) -> Row<K> {
    checkpoint();
    let source = multiple.source;
    let columns = table.insert_all(&source.words, &multiple.displacement);
    Row { source, columns }
}

/// Makes the rows for the start of a range, and tells how far it came. Most monomials of a new row
/// are in the table already, so all threads can look them up, and one adds the others afterwards.
fn place<K: Field>(
    table: &mut MonomialTable,
    range: std::ops::Range<usize>,
    rows: &mut Vec<Row<K>>,
    multiple: impl Fn(&MonomialTable, usize) -> Option<Multiple<K>> + Sync,
) -> usize {
    if table.len() < PARALLEL_MONOMIALS
        || range.len() < 2 * TASK_ROWS
        || control::thread_count() == 1
    {
        checkpoint();
        rows.extend(multiple(table, range.start).map(|multiple| insert(table, multiple)));
        return range.start + 1;
    }

    let batch = TASK_ROWS * TASKS_PER_THREAD * control::thread_count();
    let end = range.end.min(range.start + batch);
    let look_up = |multiple: Multiple<K>| {
        checkpoint();
        let source = multiple.source;
        let (columns, missing) = table.find_all(&source.words, &multiple.displacement);
        (Row { source, columns }, multiple.displacement, missing)
    };
    let tasks = parallel_map((range.start..end).step_by(TASK_ROWS).collect(), |start| {
        let task = start..end.min(start + TASK_ROWS);
        let multiples = task.filter_map(|k| multiple(table, k));
        multiples.map(look_up).collect::<Vec<_>>()
    });

    for (mut row, displacement, missing) in tasks.into_iter().flatten() {
        table.insert_at(&row.source.words, &displacement, &missing, &mut row.columns);
        rows.push(row);
    }
    end
}
