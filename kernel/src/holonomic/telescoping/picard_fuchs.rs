//! Picard–Fuchs operators, by reduction of the pole order (Griffiths–Dwork; Lairez 2016 for
//! singular poles).
//!
//! The integrand becomes a/f^q of degree -n - 1 in n + 1 variables, with f squarefree. Write `[a]`
//! for (q - 1)! a/f^q, where the degree of a tells the level q. The exact forms are the
//! `[∂_i m] - [m ∂_i f]`, and the derivative of `[m]` by t is `-[m ∂_t f]`.
//! All relations up to some level are
//! eliminated together, so those that cancel at their own level serve the levels below. For n = 1
//! this is Hermite's reduction.
//!
//! One elimination at a random point finds the relations that are needed. Only those are replayed,
//! at other points or over the exact field.

use std::cmp::Ordering;
use std::ops::Range;

use num_bigint::BigInt;
use rustc_hash::FxHashMap;

use super::elimination::{Elimination, Row, Trace};
use crate::commutative::total_milnor_number;
use crate::control::{catch, checkpoint, settings, stage, throw};
use crate::explain::explain;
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
    if integrand.is_zero() {
        return PicardFuchs {
            coefficients: vec![Exact.one()],
            is_least: true,
        };
    }
    if variables.is_empty() {
        let function = Scalar::from(integrand.clone());
        let derivative = Exact.derivative(&function, t.index);
        let slope = Exact.multiply(&derivative, &Exact.inverse(&function));
        return PicardFuchs {
            coefficients: vec![Exact.negate(&slope), Exact.one()],
            is_least: true,
        };
    }

    let form = Form::new(integrand, t.index, variables);
    explain!(
        "as a form on projective space, the integrand has a pole of order {} on a hypersurface of \
         degree {}",
        form.pole_order,
        form.pole_degree
    );
    explain!(
        "reduce its derivatives by the parameter modulo exact forms, until they are linearly \
         dependent"
    );

    let attempt = |field: Residues| {
        let operator = catch::<_, Unlucky>(|| form.least_operator(&form.learn(&field), t));
        operator.ok()
    };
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

/// A relation that gave a pivot.
struct Pivot {
    relation: Row,
    column: u32,
    /// The columns of the pivots that reduced it.
    reducers: Vec<u32>,
}

/// The monomials of the levels so far, ascending.
#[derive(Default)]
struct Columns {
    monomials: Vec<Monomial>,
    places: FxHashMap<Monomial, u32>,
}

impl Columns {
    fn extend(&mut self, monomials: Vec<Monomial>) {
        let first = self.monomials.len() as u32;
        self.places.extend(monomials.iter().cloned().zip(first..));
        self.monomials.extend(monomials);
    }
}

fn degree_in(variables: &[usize], exponents: &[u32]) -> u64 {
    variables.iter().map(|&v| u64::from(exponents[v])).sum()
}

/// A function that is a polynomial in the `variables`, as a form of the degree `total` in those and
/// one more.
fn homogenize(function: &RationalFunction, variables: &[usize], total: u64) -> Operator<Exact> {
    let terms = function.numerator().terms().map(|(exponents, integer)| {
        let padding = Monomial::exponent(total - degree_in(variables, exponents));
        let affine = variables.iter().map(|&v| exponents[v]);
        let monomial = Monomial {
            component: 0,
            exponents: affine.chain([padding]).collect(),
        };

        let mut rest = exponents.to_vec();
        for &v in variables {
            rest[v] = 0;
        }
        let numerator = Polynomial::term(rest, integer.clone());
        let coefficient = RationalFunction::new(numerator, function.denominator().clone());
        (monomial, coefficient.into())
    });
    Operator::from_terms(&Exact, terms)
}

/// Rows that need no reduction go first, as they stay sparse.
fn eliminate(elimination: &mut Elimination<Residues>, rows: Vec<Row>, history: &mut Vec<Pivot>) {
    let mut waiting = rows;
    for may_reduce in [false, true] {
        for relation in std::mem::take(&mut waiting) {
            if !may_reduce && !elimination.is_free(relation.columns[0] as usize) {
                waiting.push(relation);
                continue;
            }

            let mut reducers = Vec::new();
            if let Some(column) = elimination.insert(&relation, &mut reducers) {
                history.push(Pivot {
                    relation,
                    column,
                    reducers,
                });
            }
        }
    }
}

/// The relations on which the pivots of the `used` columns rest, in their order.
fn needed_relations(history: &[Pivot], used: &[u32], width: usize) -> Vec<Row> {
    let mut is_needed = vec![false; width];
    for &column in used {
        is_needed[column as usize] = true;
    }

    let mut relations = Vec::new();
    for pivot in history.iter().rev() {
        if is_needed[pivot.column as usize] {
            for &column in &pivot.reducers {
                is_needed[column as usize] = true;
            }
            relations.push(pivot.relation.clone());
        }
    }
    relations.reverse();
    relations
}

impl Form {
    fn new(integrand: &RationalFunction, t: usize, variables: &[usize]) -> Form {
        let variable_count = variables.len() + 1;
        let degree = |polynomial: &Polynomial| {
            let degrees = polynomial.terms().map(|(e, _)| degree_in(variables, e));
            degrees.max().unwrap_or(0)
        };

        let mut pole = Polynomial::one(integrand.variable_count());
        let mut affine_order = 1;
        for (factor, multiplicity) in integrand.denominator().factor() {
            if degree(&factor) > 0 {
                pole = &pole * &factor;
                affine_order = affine_order.max(multiplicity as u64);
            }
        }

        let growth = degree(integrand.numerator()) + variable_count as u64;
        let order_at_infinity = growth.saturating_sub(degree(integrand.denominator()));
        let pole_degree = degree(&pole) + u64::from(order_at_infinity > 0);
        let pole_order = affine_order.max(order_at_infinity);

        let numerator = integrand * &pole.pow(Monomial::exponent(pole_order)).into();
        let numerator_degree = pole_order * pole_degree - variable_count as u64;
        let ring = Algebra::commutative(&Exact, variable_count);
        let minus_f = homogenize(&(-pole).into(), variables, pole_degree);

        let mut operators: Vec<Operator<Exact>> = (0..variable_count)
            .map(|i| ring.differentiate(&minus_f, i))
            .collect();
        operators.push(minus_f.map_coefficients(|c| Exact.derivative(c, t)));
        operators.push(homogenize(&numerator, variables, numerator_degree));

        let milnor_number =
            solve!(|field| total_milnor_number(&ring.over(field), &minus_f.over(field)));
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
            let coefficients = operator.terms().iter().map(|(_, c)| c.clone());
            form.coefficients.extend(coefficients);

            let places = start..form.coefficients.len();
            let monomials = operator.monomials().cloned().collect();
            form.polynomials.push((monomials, places));
        }
        form
    }

    fn monomials(&self, level: u64, excess: u64) -> Vec<Monomial> {
        let degree = (level * self.pole_degree + excess).checked_sub(self.variable_count as u64);
        match degree {
            Some(degree) => monomials_of_degree(self.variable_count, degree),
            None => Vec::new(),
        }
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
                    let lowered = monomial.clone().with_exponent(i, exponent - 1);
                    row.columns.push(columns.places[&lowered]);
                    row.last = Some(exponent);
                }
                if !row.columns.is_empty() {
                    rows.push(row);
                }

                let lead = self.polynomials[i].0.first();
                if lead.is_some_and(|lead| lead.divides(&monomial)) {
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
        let mut elimination = Elimination::new(field, &values);
        let mut columns = Columns::default();
        let mut history = Vec::new();
        let mut best: Option<Trace> = None;
        let mut spanning = 0;
        let mut level = 0;
        loop {
            level += 1;
            let top = columns.monomials.len();
            if level == self.variable_count as u64 {
                spanning = top;
            }

            columns.extend(self.monomials(level, 0));
            let width = columns.monomials.len();
            elimination.widen(width);
            let relations = self.relations(level, &columns);
            eliminate(&mut elimination, relations, &mut history);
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
                let free = (spanning..width).filter(|&column| elimination.is_free(column));
                let is_low = |&column: &u32| (column as usize) < spanning;
                match BigInt::from(free.count()).cmp(milnor_number) {
                    Ordering::Greater => throw(Unlucky),
                    Ordering::Equal if trace.basis.iter().all(is_low) => return trace,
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
        history: &[Pivot],
    ) -> Option<Trace> {
        let one = Monomial::one(self.variable_count);
        let integrand = self.multiple(self.variable_count + 1, &one, columns);

        let mut targets = vec![integrand];
        let mut basis = Vec::new();
        let mut used = Vec::new();
        let mut done = 0;
        while done < targets.len() {
            for column in elimination.reduce(&targets[done], &mut used).columns {
                if column as usize >= top {
                    return None;
                }
                if !basis.contains(&column) {
                    basis.push(column);
                    let monomial = &columns.monomials[column as usize];
                    let derivative = self.multiple(self.variable_count, monomial, columns);
                    targets.push(derivative);
                }
            }
            done += 1;
        }

        let width = columns.monomials.len();
        Some(Trace {
            width,
            relations: needed_relations(history, &used, width),
            targets,
            basis,
        })
    }

    fn least_operator(&self, trace: &Trace, t: Variable) -> Vec<Scalar> {
        let dimension = trace.basis.len();
        if let Some(functions) = FunctionsOfOne::new(&self.coefficients, t.index)
            && dimension > 0
            && !settings().certify
        {
            return least_operator_of_samples(dimension, t, |field| {
                let functions = functions.over(field);
                let field = field.clone();
                move |point: &Residue| trace.replay(&field, &functions.at(&field, point))
            });
        }
        least_operator(&trace.replay(&Exact, &self.coefficients), dimension, t)
    }
}
