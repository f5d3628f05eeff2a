//! Picard–Fuchs operators, by reduction of the pole order (Griffiths–Dwork; Lairez 2016 for
//! singular poles).
//!
//! The integrand becomes a/f^q of degree -n - 1 in n + 1 variables, with f squarefree. Write [a]
//! for (q - 1)! a/f^q, where the degree of a tells the level q. The exact forms are the [∂_i
//! m] - [m ∂_i f], and the derivative of [m] by t is -[m ∂_t f]. All relations up to some level are
//! eliminated together, so those that cancel at their own level serve the levels below. For n = 1
//! this is Hermite's reduction.
//!
//! One elimination at a random point finds the relations that are needed. Only those are replayed,
//! at other points or over the exact field.

use std::cmp::Ordering;
use std::ops::Range;

use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use crate::commutative::total_milnor_number;
use crate::control::{catch, checkpoint, settings, stage, throw};
use crate::explain::explain;
use crate::field::linear::SparseRow;
use crate::field::{Exact, Field, Scalar};
use crate::modular::{Residue, Residues, Unlucky, solve};
use crate::ordinary::interpolation::FunctionsOfOne;
use crate::ordinary::least_operator::{Variable, least_operator, least_operator_of_samples};
use crate::poly::{Polynomial, RationalFunction};
use crate::weyl::{Algebra, Monomial, Operator, monomials_of_degree};

pub struct PicardFuchs {
    /// Ascending, and the last is 1.
    pub coefficients: Vec<Scalar>,
    /// Whether the order is known to be least, as it is unless the pole is singular along a curve.
    pub is_least: bool,
}

/// An operator in `t` that takes the integrand to a sum of derivatives by `variables`, with no new
/// poles in projective space. Any other variable is a parameter.
pub fn picard_fuchs(integrand: &RationalFunction, t: usize, variables: &[usize]) -> PicardFuchs {
    let _stage = stage("Picard–Fuchs equation");
    let t = Variable {
        index: t,
        count: integrand.variable_count(),
    };
    if variables.is_empty() || integrand.is_zero() {
        let function = Scalar::from(integrand.clone());
        if integrand.is_zero() {
            return PicardFuchs {
                coefficients: vec![Exact.one()],
                is_least: true,
            };
        }
        let slope = Exact.multiply(
            &Exact.derivative(&function, t.index),
            &Exact.inverse(&function),
        );
        return PicardFuchs {
            coefficients: vec![Exact.negate(&slope), Exact.one()],
            is_least: true,
        };
    }
    let form = Form::new(integrand, t.index, variables);
    explain!(
        "as a form on projective space, the integrand has a pole of order {} on a hypersurface of degree {}",
        form.pole_order,
        form.pole_degree
    );
    explain!(
        "reduce its derivatives by the parameter modulo exact forms, until they are linearly dependent"
    );
    let attempt =
        |field: Residues| catch::<_, Unlucky>(|| form.least_operator(&form.learn(&field), t)).ok();
    let coefficients = Residues::rounds(!settings().seed)
        .find_map(attempt)
        .expect("the rounds never end");
    PicardFuchs {
        is_least: form.milnor_number.is_some() || coefficients.len() == 1,
        coefficients,
    }
}

/// The homogeneous integrand.
struct Form {
    /// n + 1.
    variable_count: usize,
    pole_degree: u64,
    pole_order: u64,
    /// Of all singular points of the pole together, if they are isolated.
    milnor_number: Option<BigInt>,
    /// -∂_i f for each variable, then -∂_t f, then a: the monomials, and the place of their
    /// coefficients.
    polynomials: Vec<(Vec<Monomial>, Range<usize>)>,
    coefficients: Vec<Scalar>,
}

/// A monomial times one of the polynomials, and perhaps one more term. The columns descend.
#[derive(Clone)]
struct Row {
    columns: Vec<u32>,
    coefficients: Range<usize>,
    last: Option<u32>,
}

/// What it takes to write the integrand, and the derivative of each basis monomial, in that basis.
struct Trace {
    width: usize,
    relations: Vec<Row>,
    targets: Vec<Row>,
    basis: Vec<u32>,
}

/// The monomials of the levels so far, ascending.
#[derive(Default)]
struct Columns {
    monomials: Vec<Monomial>,
    places: FxHashMap<Monomial, u32>,
}

impl Form {
    fn new(integrand: &RationalFunction, t: usize, variables: &[usize]) -> Form {
        let (count, variable_count) = (integrand.variable_count(), variables.len() + 1);
        let degree_of = |exponents: &[u32]| {
            variables
                .iter()
                .map(|&v| u64::from(exponents[v]))
                .sum::<u64>()
        };
        let degree = |p: &Polynomial| {
            p.terms()
                .map(|(exponents, _)| degree_of(exponents))
                .max()
                .unwrap_or(0)
        };
        let (mut pole, mut pole_order) = (Polynomial::one(count), 1);
        for (factor, multiplicity) in integrand
            .denominator()
            .factor()
            .into_iter()
            .filter(|(f, _)| degree(f) > 0)
        {
            (pole, pole_order) = (&pole * &factor, pole_order.max(multiplicity as u64));
        }
        let at_infinity = (degree(integrand.numerator()) + variable_count as u64)
            .saturating_sub(degree(integrand.denominator()));
        let (pole_degree, pole_order) = (
            degree(&pole) + u64::from(at_infinity > 0),
            pole_order.max(at_infinity),
        );
        let homogenize = |function: &RationalFunction, total: u64| {
            let terms = function.numerator().terms().map(|(exponents, integer)| {
                let padding = Monomial::exponent(total - degree_of(exponents));
                let monomial = variables
                    .iter()
                    .map(|&v| exponents[v])
                    .chain([padding])
                    .collect();
                let rest = (0..count)
                    .map(|v| {
                        if variables.contains(&v) {
                            0
                        } else {
                            exponents[v]
                        }
                    })
                    .collect();
                let coefficient = RationalFunction::new(
                    Polynomial::term(rest, integer.clone()),
                    function.denominator().clone(),
                );
                (
                    Monomial {
                        component: 0,
                        exponents: monomial,
                    },
                    coefficient.into(),
                )
            });
            Operator::from_terms(&Exact, terms)
        };
        let numerator = integrand * &pole.pow(Monomial::exponent(pole_order)).into();
        let (ring, f) = (
            Algebra::commutative(&Exact, variable_count),
            homogenize(&(-pole).into(), pole_degree),
        );
        let mut operators: Vec<Operator<Exact>> = (0..variable_count)
            .map(|i| ring.differentiate(&f, i))
            .collect();
        operators.push(f.map_coefficients(|c| Exact.derivative(c, t)));
        operators.push(homogenize(
            &numerator,
            pole_order * pole_degree - variable_count as u64,
        ));
        let milnor_number = solve!(|field| total_milnor_number(&ring.over(field), &f.over(field)));
        let mut form = Form {
            variable_count,
            pole_degree,
            pole_order,
            milnor_number,
            polynomials: Vec::new(),
            coefficients: Vec::new(),
        };
        for operator in operators {
            let start = form.coefficients.len();
            form.coefficients
                .extend(operator.terms().iter().map(|(_, c)| c.clone()));
            form.polynomials.push((
                operator.monomials().cloned().collect(),
                start..form.coefficients.len(),
            ));
        }
        form
    }

    fn monomials(&self, level: u64, excess: u64) -> Vec<Monomial> {
        let degree = (level * self.pole_degree + excess).checked_sub(self.variable_count as u64);
        degree.map_or_else(Vec::new, |degree| {
            monomials_of_degree(self.variable_count, degree)
        })
    }

    fn multiple(&self, polynomial: usize, factor: &Monomial, columns: &Columns) -> Row {
        let (monomials, coefficients) = &self.polynomials[polynomial];
        let columns = monomials
            .iter()
            .map(|monomial| columns.places[&monomial.times(factor)])
            .collect();
        Row {
            columns,
            coefficients: coefficients.clone(),
            last: None,
        }
    }

    /// The relations that reach up to this level. The operators ∂_i - ∂_i f commute, so the i-th
    /// need not act on a monomial that leads in the image of an earlier one.
    fn relations(&self, level: u64, columns: &Columns) -> Vec<Row> {
        let mut rows = Vec::new();
        for monomial in self.monomials(level - 1, 1) {
            checkpoint();
            for i in 0..self.variable_count {
                let mut row = self.multiple(i, &monomial, columns);
                if let exponent @ 1.. = monomial.exponents[i] {
                    row.columns
                        .push(columns.places[&monomial.clone().with_exponent(i, exponent - 1)]);
                    row.last = Some(exponent);
                }
                rows.extend((!row.columns.is_empty()).then_some(row));
                if self.polynomials[i]
                    .0
                    .first()
                    .is_some_and(|lead| lead.divides(&monomial))
                {
                    break;
                }
            }
        }
        rows.sort_by_key(|row| row.columns.len());
        rows
    }

    /// Adds levels until the derivatives of the basis stay in its span, which they do in the end
    /// (Dimca 1991).
    ///
    /// The levels up to n span the cohomology (Deligne–Dimca 1990). For isolated singularities,
    /// Euler characteristics show that no relation among them is missing just when the Milnor
    /// number counts the free columns above them. For other poles it goes on for as long as one
    /// more level makes the basis smaller.
    fn learn(&self, field: &Residues) -> Trace {
        let values: Vec<Residue> = self.coefficients.iter().map(|c| field.embed(c)).collect();
        let (mut columns, mut elimination) = (Columns::default(), Elimination::new(field, &values));
        // Each relation that gave a pivot, with its column and the pivots that reduced it.
        let mut history: Vec<(Row, u32, Vec<u32>)> = Vec::new();
        let (mut level, mut best, mut spanning) = (0, None::<Trace>, 0);
        loop {
            level += 1;
            let top = columns.monomials.len();
            if level == self.variable_count as u64 {
                spanning = top;
            }
            columns.monomials.extend(self.monomials(level, 0));
            columns
                .places
                .extend(columns.monomials.iter().cloned().zip(0..).skip(top));
            elimination.widen(columns.monomials.len());
            let mut waiting = self.relations(level, &columns);
            // Rows that need no reduction go first, as they stay sparse.
            for all in [false, true] {
                for row in std::mem::take(&mut waiting) {
                    let mut used = Vec::new();
                    if !all && elimination.pivots[row.columns[0] as usize].is_some() {
                        waiting.push(row);
                    } else if let Some(column) = elimination.insert(&row, &mut used) {
                        history.push((row, column, used));
                    }
                }
            }
            if level < self.pole_order.max(self.variable_count as u64) {
                continue;
            }
            let Some(trace) = self.close(&mut elimination, &columns, top, &history) else {
                continue;
            };
            if trace.basis.is_empty() {
                return trace;
            }
            if let Some(milnor_number) = &self.milnor_number {
                let free = elimination.pivots[spanning..]
                    .iter()
                    .filter(|pivot| pivot.is_none())
                    .count();
                match BigInt::from(free).cmp(milnor_number) {
                    Ordering::Greater => throw(Unlucky),
                    Ordering::Equal
                        if trace
                            .basis
                            .iter()
                            .all(|&column| (column as usize) < spanning) =>
                    {
                        return trace;
                    }
                    _ => continue,
                }
            }
            match best {
                Some(earlier) if earlier.basis.len() <= trace.basis.len() => return earlier,
                _ => best = Some(trace),
            }
        }
    }

    /// `None` if the basis reaches the top level, which begins at column `top`.
    fn close(
        &self,
        elimination: &mut Elimination<Residues>,
        columns: &Columns,
        top: usize,
        history: &[(Row, u32, Vec<u32>)],
    ) -> Option<Trace> {
        let mut targets = vec![self.multiple(
            self.variable_count + 1,
            &Monomial::one(self.variable_count),
            columns,
        )];
        let (mut basis, mut used, mut done) = (Vec::new(), Vec::new(), 0);
        while done < targets.len() {
            for column in elimination.reduce(&targets[done], &mut used).columns {
                if column as usize >= top {
                    return None;
                }
                if !basis.contains(&column) {
                    basis.push(column);
                    targets.push(self.multiple(
                        self.variable_count,
                        &columns.monomials[column as usize],
                        columns,
                    ));
                }
            }
            done += 1;
        }
        let (width, mut relations) = (columns.monomials.len(), Vec::new());
        let mut is_needed = vec![false; width];
        used.iter()
            .for_each(|&column| is_needed[column as usize] = true);
        for (row, column, used) in history.iter().rev() {
            if is_needed[*column as usize] {
                used.iter()
                    .for_each(|&column| is_needed[column as usize] = true);
                relations.push(row.clone());
            }
        }
        relations.reverse();
        Some(Trace {
            width,
            relations,
            targets,
            basis,
        })
    }

    fn least_operator(&self, trace: &Trace, t: Variable) -> Vec<Scalar> {
        let dimension = trace.basis.len();
        match FunctionsOfOne::new(&self.coefficients, t.index)
            .filter(|_| dimension > 0 && !settings().certify)
        {
            None => least_operator(&trace.replay(&Exact, &self.coefficients), dimension, t),
            Some(functions) => least_operator_of_samples(dimension, t, |field| {
                let (functions, field) = (functions.over(field), field.clone());
                move |point: &Residue| trace.replay(&field, &functions.at(&field, point))
            }),
        }
    }
}

impl Trace {
    /// The coordinates of the targets, one after the other.
    fn replay<K: Field>(&self, field: &K, values: &[K::Element]) -> Vec<K::Element> {
        let (mut elimination, mut used) = (Elimination::new(field, values), Vec::new());
        elimination.widen(self.width);
        for row in &self.relations {
            elimination.insert(row, &mut used);
            used.clear();
        }
        let mut entries = vec![field.zero(); self.targets.len() * self.basis.len()];
        for (k, target) in self.targets.iter().enumerate() {
            for (column, entry) in elimination.reduce(target, &mut used).view().entries() {
                let place = self
                    .basis
                    .iter()
                    .position(|&b| b as usize == column)
                    .unwrap_or_else(|| throw(Unlucky));
                entries[k * self.basis.len() + place] = entry.clone();
            }
        }
        entries
    }
}

/// Gaussian elimination from the last column to the first.
struct Elimination<'a, K: Field> {
    field: &'a K,
    values: &'a [K::Element],
    /// What each column equals, in terms of earlier ones.
    pivots: Vec<Option<SparseRow<K>>>,
    dense: Vec<K::Accumulator>,
}

impl<'a, K: Field> Elimination<'a, K> {
    fn new(field: &'a K, values: &'a [K::Element]) -> Self {
        Elimination {
            field,
            values,
            pivots: Vec::new(),
            dense: Vec::new(),
        }
    }

    fn widen(&mut self, width: usize) {
        self.pivots.resize(width, None);
        self.dense.resize(width, K::Accumulator::default());
    }

    fn evaluate(&self, row: &Row) -> SparseRow<K> {
        let last = row.last.map(|integer| self.field.integer(integer.into()));
        let coefficients = self.values[row.coefficients.clone()]
            .iter()
            .cloned()
            .chain(last)
            .collect();
        SparseRow {
            columns: row.columns.clone(),
            coefficients,
        }
    }

    fn reduce(&mut self, row: &Row, used: &mut Vec<u32>) -> SparseRow<K> {
        checkpoint();
        let (field, row, mut remainder) = (self.field, self.evaluate(row), SparseRow::default());
        field.accumulate(&mut self.dense, &field.one(), row.view());
        for column in (0..row.columns.first().map_or(0, |lead| lead + 1)).rev() {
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
    fn insert(&mut self, row: &Row, used: &mut Vec<u32>) -> Option<u32> {
        let is_free = self.pivots[row.columns[0] as usize].is_none();
        let (field, row) = (
            self.field,
            if is_free {
                self.evaluate(row)
            } else {
                self.reduce(row, used)
            },
        );
        let scale = field.negate(&field.inverse(row.coefficients.first()?));
        let tail = row
            .view()
            .tail()
            .entries()
            .map(|(column, entry)| (column as u32, field.multiply(entry, &scale)));
        self.pivots[row.columns[0] as usize] = Some(tail.collect());
        Some(row.columns[0])
    }
}
