//! The echelon form of the rows at one point, which remembers how each pivot came about.

use super::rows::{Part, Rows};
use super::trace::{Reduction, Trace};
use crate::control::{Rival, checkpoint};
use crate::field::Field;
use crate::field::linear::{SparseRow, SparseView};
use crate::modular::{Residue, Residues};
use crate::weyl::{Monomial, Operator};

pub struct Pivot {
    pub column: u32,
    /// What the monomial of the column equals. It has no column of an earlier pivot.
    pub tail: SparseRow<Residues>,
    pub parts: Vec<Part>,
    /// The earlier pivots that reduced the row.
    pub used: Vec<u32>,
}

pub struct Elimination {
    pub field: Residues,
    pub point: Vec<Residue>,
    /// If the leads are known, any of their multiples may be a pivot. Else only the lead of a row.
    leads: Option<Vec<Monomial>>,
    pub orders_done: u64,
    /// The values of [`Rows::coefficients`].
    values: Vec<Residue>,
    pivots: Vec<Pivot>,
    /// Their columns once more, for a quick pass.
    pivot_columns: Vec<u32>,
    /// For each generator, the a whose rows depend on earlier ones. Then so do those of a + b.
    dependent: Vec<Vec<Monomial>>,
    dense: Vec<<Residues as Field>::Accumulator>,
}

fn is_multiple(monomial: &Monomial, of: &[Monomial]) -> bool {
    of.iter().any(|divisor| divisor.divides(monomial))
}

impl Elimination {
    pub fn new(field: &Residues, point: Vec<Residue>, leads: Option<Vec<Monomial>>) -> Self {
        Elimination {
            field: field.at(&point),
            point,
            leads,
            orders_done: 0,
            values: Vec::new(),
            pivots: Vec::new(),
            pivot_columns: Vec::new(),
            dependent: Vec::new(),
            dense: Vec::new(),
        }
    }

    /// Adds the rows of the next order, and gives the new pivot columns.
    pub fn add_order(&mut self, rows: &mut Rows, rival: &Rival) -> Option<Vec<u32>> {
        let order = self.orders_done;
        self.dense.resize(rows.reach(order)?, Default::default());
        self.dependent.resize(rows.orders.len(), Vec::new());
        let before = self.pivots.len();

        for generator in 0..rows.orders.len() {
            let Some(rest) = order.checked_sub(rows.orders[generator]) else {
                continue;
            };
            for a in rows.multipliers(rest) {
                rival.offer_blindly();
                if !is_multiple(&a, &self.dependent[generator]) {
                    let parts = rows.row(generator, &a);
                    if !self.insert(rows, parts) {
                        self.dependent[generator].push(a);
                    }
                }
            }
        }
        self.orders_done += 1;
        Some(self.pivot_columns[before..].to_vec())
    }

    /// Whether the row is independent of the pivots.
    fn insert(&mut self, rows: &Rows, parts: Vec<Part>) -> bool {
        for coefficient in &rows.coefficients[self.values.len()..] {
            checkpoint();
            self.values.push(self.field.evaluate(coefficient));
        }
        for part in &parts {
            let row = SparseView {
                columns: &part.columns,
                coefficients: &self.values[part.coefficients.clone()],
            };
            let binomial = self.field.big_integer(&part.binomial);
            self.field.accumulate(&mut self.dense, &binomial, row);
        }

        let (mut tail, used) = self.reduce();
        let Some(last) = tail.columns.len().checked_sub(1) else {
            return false;
        };
        let chosen = match &self.leads {
            None => Some(last),
            Some(leads) => (0..=last).rfind(|&k| {
                let is_unit = !tail.coefficients[k].0.contains(&0);
                is_unit && is_multiple(&rows.monomials[tail.columns[k] as usize], leads)
            }),
        };

        if let Some(k) = chosen {
            let field = &self.field;
            let column = tail.columns.remove(k);
            let scale = field.negate(&field.inverse(&tail.coefficients.remove(k)));
            for entry in &mut tail.coefficients {
                *entry = field.multiply(entry, &scale);
            }
            self.pivot_columns.push(column);
            self.pivots.push(Pivot {
                column,
                tail,
                parts,
                used,
            });
        }
        true
    }

    /// Empties the dense row, and gives its remainder and the pivots that led there.
    fn reduce(&mut self) -> (SparseRow<Residues>, Vec<u32>) {
        let field = &self.field;
        let mut used = Vec::new();
        for (number, &column) in self.pivot_columns.iter().enumerate() {
            if let Some(entry) = field.take(&mut self.dense[column as usize]) {
                checkpoint();
                field.accumulate(&mut self.dense, &entry, self.pivots[number].tail.view());
                used.push(number as u32);
            }
        }

        let entries = self.dense.iter_mut().zip(0..);
        let remainder = entries.filter_map(|(sum, column)| Some((column, field.take(sum)?)));
        (remainder.collect(), used)
    }

    /// `None` unless the rows so far reduce the targets to standard monomials.
    pub fn trace(
        &mut self,
        rows: &Rows,
        targets: &[Operator],
        leads: &[Monomial],
    ) -> Option<Trace> {
        let mut monomials = targets.iter().flat_map(Operator::monomials);
        if monomials.any(|monomial| monomial.degree() >= self.orders_done) {
            return None;
        }

        let mut reductions = Vec::new();
        for target in targets {
            let mut row = SparseRow::<Residues>::default();
            for (monomial, coefficient) in target.terms() {
                row.push(
                    rows.column(monomial)?,
                    self.field.embed_anywhere(coefficient)?,
                );
            }
            self.field
                .accumulate(&mut self.dense, &self.field.one(), row.view());

            let (remainder, used) = self.reduce();
            let mut left = remainder
                .columns
                .iter()
                .map(|&c| &rows.monomials[c as usize]);
            if left.any(|monomial| is_multiple(monomial, leads)) {
                return None;
            }
            reductions.push(Reduction {
                start: row.columns,
                used,
                end: remainder.columns,
            });
        }
        Some(Trace::new(rows, &self.pivots, targets, reductions))
    }
}
