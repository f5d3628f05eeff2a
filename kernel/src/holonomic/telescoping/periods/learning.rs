//! One elimination at a random point, which finds a basis and the relations that it needs.
//!
//! All relations up to some level are eliminated together, so those that cancel at their own level
//! serve the levels below. These are the reductions of higher order of Lairez 2016.

use std::cmp::Ordering;

use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use super::elimination::{Elimination, Row, Trace};
use super::form::Form;
use super::monomials::Monomials;
use super::relations::{Relations, Stencil, VectorField};
use crate::control::{checkpoint, throw};
use crate::field::Field;
use crate::modular::{Residue, Residues, Unlucky};
use crate::weyl::Exponents;

/// With more columns, no level is added only to see whether it gains anything.
const MOST_COLUMNS_TO_GO_ON: usize = 200_000;

/// Adds levels until the derivatives of the basis stay in its span, which they do in the end, as
/// the cohomology has finite dimension.
///
/// The levels up to n span the cohomology (Deligne–Dimca 1990). For a smooth pole no relation
/// cancels at its own level (Griffiths 1969). For isolated singularities, Euler characteristics
/// show that no relation among the first n levels is missing just when the Milnor number counts the
/// free columns above them. For other poles it goes on past level n + 1, and for as long as one
/// more level gives a relation in the levels of the basis.
pub fn learn(form: &Form, relations: &Relations, field: &Residues) -> Trace {
    let monomials = Monomials::new(form);
    let embed = |c| field.embed(c);
    let values: Vec<Residue> = relations.coefficients.iter().map(embed).collect();
    let mut matrix = Matrix::new(&monomials, relations, Elimination::new(field, &values));

    // The end of the levels of the last basis, and the number of free columns there.
    let mut earlier: Option<(usize, usize)> = None;
    loop {
        matrix.add_level();
        let level = matrix.starts.len() - 1;
        if (level as u64) < form.pole_order {
            continue;
        }
        let Some(closure) = matrix.close() else {
            continue;
        };
        let Some(&highest) = closure.basis.iter().max() else {
            return matrix.trace(closure);
        };

        let (highest, width) = (highest as usize, matrix.columns.len());
        let free = |columns| matrix.elimination.count_free(columns);
        let is_done = match (&form.milnor_number, matrix.starts.get(form.variable_count)) {
            (Some(milnor_number), _) if *milnor_number == BigInt::ZERO => true,
            (Some(_), None) => false,
            (Some(milnor_number), Some(&spanning)) => {
                match BigInt::from(free(spanning..width)).cmp(milnor_number) {
                    Ordering::Greater => throw(Unlucky),
                    Ordering::Equal => highest < spanning,
                    Ordering::Less => false,
                }
            }
            (None, _) => {
                let is_stable = earlier.is_some_and(|(end, count)| free(0..end) == count);
                let end = matrix.starts[matrix.starts.partition_point(|&s| s <= highest)];
                earlier = Some((end, free(0..end)));
                is_stable && level > form.variable_count || width > MOST_COLUMNS_TO_GO_ON
            }
        };
        if is_done {
            return matrix.trace(closure);
        }
    }
}

/// A set of free columns that holds the integrand and its own derivatives.
struct Closure {
    basis: Vec<u32>,
    targets: Vec<Row>,
    /// For each pivot, whether it reduced a target.
    is_used: Vec<bool>,
}

struct Matrix<'a> {
    monomials: &'a Monomials,
    relations: &'a Relations,
    elimination: Elimination<'a, Residues>,
    /// The relation behind each pivot, and its column.
    history: Vec<(Row, u32)>,
    /// The monomials that have all variables, ascending.
    columns: Vec<Exponents>,
    places: FxHashMap<Exponents, u32>,
    /// The first column of each level, from level 0.
    starts: Vec<usize>,
    /// The monomials of the top level that lack one variable, with that variable.
    boundary: Vec<(Exponents, usize)>,
    /// For each column, the interior vector field that gave it a pivot in its own level.
    signatures: Vec<usize>,
}

impl<'a> Matrix<'a> {
    fn new(
        monomials: &'a Monomials,
        relations: &'a Relations,
        elimination: Elimination<'a, Residues>,
    ) -> Self {
        Matrix {
            monomials,
            relations,
            elimination,
            history: Vec::new(),
            columns: Vec::new(),
            places: FxHashMap::default(),
            starts: vec![0],
            boundary: Vec::new(),
            signatures: Vec::new(),
        }
    }

    fn top(&self) -> usize {
        self.starts[self.starts.len() - 1]
    }

    /// Adds the monomials of the next level, and the relations that reach up to it.
    fn add_level(&mut self) {
        let level = self.starts.len() as u64;
        let below = self.top()..self.columns.len();
        let boundary = std::mem::take(&mut self.boundary);
        self.add_columns(level);

        // The vector fields commute, so one need not act on a monomial that leads in the image of
        // the earlier ones (Faugère's criterion). A group mixes them, and that is lost.
        let relations = self.relations;
        let is_symmetric = self.monomials.is_symmetric();
        for (number, field) in relations.interior.iter().enumerate() {
            for column in below.clone() {
                let monomial = &self.columns[column];
                let is_repeated = |i| self.monomials.is_repeated(monomial, i);
                let is_spare = if is_symmetric {
                    field.variable.is_some_and(is_repeated)
                } else {
                    self.signatures[column] < number
                };
                if !is_spare
                    && let Some(lead) = self.insert(self.relation(field, monomial, level - 1))
                    && lead >= self.top()
                {
                    self.signatures[lead] = number;
                }
            }
        }

        for (monomial, variable) in boundary {
            self.insert(self.relation(&relations.boundary[variable], &monomial, level - 1));
        }
    }

    fn add_columns(&mut self, level: u64) {
        self.starts.push(self.columns.len());
        for monomial in self.monomials.of_level(level) {
            checkpoint();
            if let Some(variable) = monomial.iter().position(|&exponent| exponent == 0) {
                self.boundary.push((monomial, variable));
            } else {
                let place = self.columns.len() as u32;
                self.places.insert(monomial.clone(), place);
                self.columns.push(monomial);
            }
        }
        self.signatures.resize(self.columns.len(), usize::MAX);
        self.elimination.widen(self.columns.len());
    }

    fn insert(&mut self, row: Row) -> Option<usize> {
        let column = self.elimination.insert(&row)?;
        self.history.push((row, column));
        Some(column as usize)
    }

    fn multiple(&self, stencil: &Stencil, factor: &[u32]) -> Row {
        let column = |monomial: &Exponents| {
            let mut product = monomial.clone();
            product.iter_mut().zip(factor).for_each(|(a, b)| *a += b);
            self.monomials.normalize(&mut product);
            self.places[&product]
        };
        Row {
            columns: stencil.monomials.iter().map(column).collect(),
            coefficients: stencil.coefficients.clone(),
            last: None,
        }
    }

    fn relation(&self, field: &VectorField, monomial: &Exponents, level: u64) -> Row {
        let mut row = self.multiple(&field.image, monomial);
        let weight = field.weight(monomial, level);
        if weight != 0 {
            row.columns.push(self.places[monomial]);
            row.last = Some(weight);
        }
        row
    }

    /// `None` if the basis reaches the top level.
    fn close(&mut self) -> Option<Closure> {
        let mut closure = Closure {
            basis: Vec::new(),
            targets: vec![self.multiple(&self.relations.integrand, &[])],
            is_used: vec![false; self.history.len()],
        };
        let mut done = 0;
        while let Some(target) = closure.targets.get(done) {
            let (remainder, reducers) = self.elimination.reduce(target);
            for number in reducers.columns {
                closure.is_used[number as usize] = true;
            }

            for column in remainder.columns {
                if column as usize >= self.top() {
                    return None;
                }
                if !closure.basis.contains(&column) {
                    let monomial = &self.columns[column as usize];
                    let derivative = self.multiple(&self.relations.derivative, monomial);
                    closure.basis.push(column);
                    closure.targets.push(derivative);
                }
            }
            done += 1;
        }
        Some(closure)
    }

    /// Keeps the relations on which the used pivots rest, and the columns that those touch.
    fn trace(self, mut closure: Closure) -> Trace {
        let mut relations = Vec::new();
        for (number, relation) in self.history.into_iter().enumerate().rev() {
            if closure.is_used[number] {
                for &reducer in &self.elimination.pivots[number].reducers.columns {
                    closure.is_used[reducer as usize] = true;
                }
                relations.push(relation);
            }
        }
        relations.reverse();

        let rows = relations.iter().map(|(row, _)| row).chain(&closure.targets);
        let mut touched: Vec<u32> = rows.flat_map(|row| row.columns.clone()).collect();
        touched.sort_unstable();
        touched.dedup();

        let renumber = |column: &mut u32| *column = touched.partition_point(|c| c < column) as u32;
        for (row, column) in &mut relations {
            row.columns.iter_mut().chain([column]).for_each(renumber);
        }
        let columns = closure.targets.iter_mut().flat_map(|row| &mut row.columns);
        columns.chain(&mut closure.basis).for_each(renumber);
        Trace {
            width: touched.len(),
            relations,
            targets: closure.targets,
            basis: closure.basis,
        }
    }
}
