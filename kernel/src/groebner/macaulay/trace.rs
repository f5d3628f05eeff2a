//! The part of an elimination that some normal forms need, replayed at other points.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::elimination::Pivot;
use super::rows::{Part, Rows};
use crate::control::{checkpoint, throw};
use crate::field::linear::SparseView;
use crate::field::{Field, Scalar};
use crate::modular::{Batch, Evaluation, Unlucky, Values};
use crate::poly::RationalFunction;
use crate::weyl::{Monomial, Operator};

/// How a target came to its normal form.
pub struct Reduction {
    /// The columns of its terms.
    pub start: Vec<u32>,
    pub used: Vec<u32>,
    pub end: Vec<u32>,
}

/// Forms a row, reduces it, and reads the entries that are left.
struct Step {
    parts: Vec<Part>,
    /// Earlier steps.
    used: Vec<u32>,
    /// None for a target.
    pivot: Option<u32>,
    /// The other columns, among [`Trace::columns`].
    tail: Range<usize>,
}

pub struct Trace {
    coefficients: Evaluation,
    /// The pivots, and then the targets.
    steps: Vec<Step>,
    columns: Vec<u32>,
    width: usize,
    /// The monomials of each normal form.
    pub supports: Vec<Vec<Monomial>>,
}

impl Trace {
    pub(super) fn new(
        rows: &Rows,
        pivots: &[Pivot],
        targets: &[Operator],
        reductions: Vec<Reduction>,
    ) -> Self {
        let mut is_needed = vec![false; pivots.len()];
        for &number in reductions.iter().flat_map(|reduction| &reduction.used) {
            is_needed[number as usize] = true;
        }
        for (number, pivot) in pivots.iter().enumerate().rev() {
            if is_needed[number] {
                for &earlier in &pivot.used {
                    is_needed[earlier as usize] = true;
                }
            }
        }

        let mut builder = Builder::default();
        for (number, pivot) in pivots.iter().enumerate().filter(|(k, _)| is_needed[*k]) {
            checkpoint();
            let parts = pivot
                .parts
                .iter()
                .map(|part| builder.adopt(rows, part))
                .collect();
            builder
                .step_of_pivot
                .insert(number as u32, builder.steps.len() as u32);
            builder.push(parts, &pivot.used, Some(pivot.column), &pivot.tail.columns);
        }

        let mut supports = Vec::new();
        for (target, Reduction { start, used, end }) in targets.iter().zip(reductions) {
            let part = Part {
                binomial: 1.into(),
                columns: builder.renumber(&start),
                coefficients: builder.store(target.terms().iter().map(|(_, c)| c.clone())),
            };
            builder.push(vec![part], &used, None, &end);
            supports.push(
                end.iter()
                    .map(|&c| rows.monomials[c as usize].clone())
                    .collect(),
            );
        }

        Trace {
            coefficients: Evaluation::new(&builder.coefficients, rows.field_variable_count),
            steps: builder.steps,
            columns: builder.columns,
            width: builder.new_columns.len(),
            supports,
        }
    }

    /// The field variables on which the normal forms may depend.
    pub fn variables(&self) -> Vec<usize> {
        self.coefficients.variables()
    }

    /// From a point to the coefficients of each normal form.
    pub fn over<'a>(&'a self, batch: &Batch) -> impl Fn(&[Values]) -> Vec<Vec<Values>> + use<'a> {
        let batch = batch.clone();
        let coefficients = self.coefficients.over(&batch);
        let parts = self.steps.iter().flat_map(|step| &step.parts);
        let binomials: Vec<_> = parts
            .map(|part| batch.0.big_integer(&part.binomial))
            .collect();

        move |point| {
            let coefficients = coefficients(point);
            let mut binomials = binomials.iter().copied().map(Values::constant);
            let mut dense = vec![Default::default(); self.width];
            let mut tails = Vec::with_capacity(self.columns.len());
            let mut normal_forms = Vec::new();

            for step in &self.steps {
                checkpoint();
                for (part, binomial) in step.parts.iter().zip(&mut binomials) {
                    let coefficients = &coefficients[part.coefficients.clone()];
                    let row = SparseView {
                        columns: &part.columns,
                        coefficients,
                    };
                    batch.accumulate(&mut dense, &binomial, row);
                }
                for earlier in step.used.iter().map(|&number| &self.steps[number as usize]) {
                    let column = earlier.pivot.unwrap_or_default() as usize;
                    let row = SparseView {
                        columns: &self.columns[earlier.tail.clone()],
                        coefficients: &tails[earlier.tail.clone()],
                    };
                    let entry = batch.take_value(&mut dense[column]);
                    batch.accumulate(&mut dense, &entry, row);
                }

                let scale =
                    step.pivot
                        .map(|column| match batch.take(&mut dense[column as usize]) {
                            Some(lead) => batch.negate(&batch.inverse(&lead)),
                            None => throw(Unlucky),
                        });
                let columns = self.columns[step.tail.clone()].iter();
                let entries = columns.map(|&column| batch.take_value(&mut dense[column as usize]));
                match scale {
                    Some(scale) => {
                        tails.extend(entries.map(|entry| batch.multiply(&entry, &scale)))
                    }
                    None => normal_forms.push(entries.collect()),
                }
            }
            normal_forms
        }
    }
}

/// Numbers anew the steps, the columns and the coefficients that are needed.
#[derive(Default)]
struct Builder {
    steps: Vec<Step>,
    columns: Vec<u32>,
    coefficients: Vec<Scalar>,
    step_of_pivot: FxHashMap<u32, u32>,
    new_columns: FxHashMap<u32, u32>,
    new_coefficients: FxHashMap<usize, Range<usize>>,
}

impl Builder {
    fn renumber(&mut self, columns: &[u32]) -> Vec<u32> {
        let mut renumbered = Vec::with_capacity(columns.len());
        for &column in columns {
            let next = self.new_columns.len() as u32;
            renumbered.push(*self.new_columns.entry(column).or_insert(next));
        }
        renumbered
    }

    fn store(&mut self, coefficients: impl Iterator<Item = Scalar>) -> Range<usize> {
        let start = self.coefficients.len();
        self.coefficients.extend(coefficients);
        start..self.coefficients.len()
    }

    fn adopt(&mut self, rows: &Rows, part: &Part) -> Part {
        let key = part.coefficients.start;
        if !self.new_coefficients.contains_key(&key) {
            let polynomials = rows.coefficients[part.coefficients.clone()].iter().cloned();
            let range = self.store(polynomials.map(|c| RationalFunction::from(c).into()));
            self.new_coefficients.insert(key, range);
        }
        Part {
            binomial: part.binomial.clone(),
            columns: self.renumber(&part.columns),
            coefficients: self.new_coefficients[&key].clone(),
        }
    }

    fn push(&mut self, parts: Vec<Part>, used: &[u32], pivot: Option<u32>, tail: &[u32]) {
        let start = self.columns.len();
        let tail = self.renumber(tail);
        self.columns.extend(tail);

        let step = Step {
            parts,
            used: used.iter().map(|pivot| self.step_of_pivot[pivot]).collect(),
            pivot: pivot.map(|column| self.renumber(&[column])[0]),
            tail: start..self.columns.len(),
        };
        self.steps.push(step);
    }
}
