//! The rational solutions on a line, from Taylor series at its start.
//!
//! Let Y and Z be the fundamental matrices of the two sides, with Y multiplied by the denominator
//! that the bounds allow. The solution with the initial value C has the numerator Y*C*Zᵀ. That must
//! be a polynomial of bounded degree, which is a linear condition on C.

use super::line::{Line, Ordinary};
use super::linear::{Sum, kernel, product, transpose};
use crate::field::Field;
use crate::field::dense::{self, Matrix};
use crate::field::univariate::{Dense, Univariate};

/// A solution times Π pole^order is a polynomial of at most this degree.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Bounds {
    /// An order is negative where the solutions vanish.
    pub orders: Vec<i64>,
    pub degree: usize,
}

/// What one line shows of all solutions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Survey {
    pub dimension: usize,
    /// The least ones.
    pub bounds: Bounds,
    /// The sum of the degrees of the entries in the wanted rows: a measure of the work to come.
    pub size: u64,
}

/// The first Taylor coefficients of the solution that starts as the identity matrix.
struct Fundamental<K: Field> {
    system: Ordinary<K>,
    terms: Vec<Matrix<K>>,
}

impl<K: Field> Fundamental<K> {
    fn new(field: &K, system: Ordinary<K>) -> Self {
        Fundamental {
            terms: vec![dense::identity(field, system.size())],
            system,
        }
    }

    /// Compares the coefficients of t^(k - 1), for each new term k.
    fn reach(&mut self, field: &K, order: usize) {
        let Ordinary {
            denominator,
            numerators,
        } = &self.system;
        let mut sum = Sum::new(field, numerators.len());
        for k in self.terms.len()..=order {
            let weight =
                |(c, j): (_, usize)| field.multiply(c, &field.integer(j as i64 - k as i64));
            let weights: Vec<_> = denominator.iter().zip(0..k).map(weight).collect();
            let scale = field.negate(&field.inverse(&weights[0]));

            let row = |i: usize| {
                for (column, entry) in numerators[i].iter().enumerate() {
                    for (c, term) in entry.iter().zip(self.terms.iter().rev()) {
                        sum.add(c, &term[column]);
                    }
                }
                for (weight, term) in weights[1..].iter().zip(self.terms.iter().rev()) {
                    sum.add(weight, &term[i]);
                }
                sum.take()
                    .iter()
                    .map(|entry| field.multiply(entry, &scale))
                    .collect()
            };
            let term = (0..numerators.len()).map(row).collect();
            self.terms.push(term);
        }
    }

    /// One entry, up to a degree.
    fn entry(&self, row: usize, column: usize, degree: usize) -> Dense<K> {
        self.terms[..=degree]
            .iter()
            .map(|term| term[row][column].clone())
            .collect()
    }
}

/// Initial values are matrices, written row after row.
pub struct Expansion<'a, K: Field> {
    line: &'a Line<K>,
    bounds: &'a Bounds,
    left: Fundamental<K>,
    right: Fundamental<K>,
}

impl<'a, K: Field> Expansion<'a, K> {
    pub fn new(line: &'a Line<K>, bounds: &'a Bounds) -> Self {
        let field = &line.field;
        let [mut left, right] = line.sides.clone();
        for (pole, &order) in line.poles.iter().zip(&bounds.orders) {
            left = left.twisted(field, pole, order);
        }

        let [left, right] = [left, right].map(|system| Fundamental::new(field, system));
        let mut expansion = Expansion {
            line,
            bounds,
            left,
            right,
        };
        expansion.reach(bounds.degree);
        expansion
    }

    fn reach(&mut self, order: usize) {
        self.left.reach(&self.line.field, order);
        self.right.reach(&self.line.field, order);
    }

    fn sizes(&self) -> (usize, usize) {
        (self.left.system.size(), self.right.system.size())
    }

    /// The initial values of the solutions within the bounds, in reduced echelon form. They are
    /// known to be at least `least` many.
    pub fn initial_values(&mut self, least: usize) -> Matrix<K> {
        let field = &self.line.field;
        let (m, n) = self.sizes();

        // The recurrence of the numerator is shorter than this, so after so many zeros all is zero.
        let width = self.left.system.width() + self.right.system.width();
        let mut values = dense::identity(field, m * n);
        for order in (self.bounds.degree + 1..).take(width) {
            if values.len() <= least {
                break;
            }
            self.reach(order);
            let mut conditions = self.coefficient(order);
            if values.len() < m * n {
                conditions = product(field, &conditions, &transpose(&values));
            }
            let combinations = kernel(field, &conditions, values.len());
            if combinations.len() < values.len() {
                values = dense::multiply(field, &combinations, &values);
            } else if values.iter().all(|value| self.is_solution(value)) {
                break;
            }
        }
        values
    }

    /// For each entry of the numerator, its coefficient of t^order as a form in the initial value.
    fn coefficient(&self, order: usize) -> Matrix<K> {
        let (m, n) = self.sizes();
        let mut sum = Sum::new(&self.line.field, n);
        let form = |place: usize| {
            let mut form = Vec::with_capacity(m * n);
            for column in 0..m {
                for (y, z) in self
                    .left
                    .terms
                    .iter()
                    .zip(self.right.terms[..=order].iter().rev())
                {
                    sum.add(&y[place / n][column], &z[place % n]);
                }
                form.extend(sum.take());
            }
            form
        };
        (0..m * n).map(form).collect()
    }

    /// For each initial value, some rows of its solution at t = 1, all in one list.
    pub fn at_end(&self, values: &Matrix<K>, rows: &[usize]) -> Vec<K::Element> {
        let field = &self.line.field;
        let (_, n) = self.sizes();

        // The partial sums of Zᵀ.
        let mut sums: Vec<Matrix<K>> = Vec::new();
        for term in &self.right.terms[..=self.bounds.degree] {
            let mut next = transpose(term);
            for (row, earlier) in next.iter_mut().zip(sums.last().into_iter().flatten()) {
                row.iter_mut()
                    .zip(earlier)
                    .for_each(|(a, b)| *a = field.add(a, b));
            }
            sums.push(next);
        }

        let scale = self.inverse_denominator();
        let (mut inner, mut outer) = (Sum::new(field, n), Sum::new(field, n));
        let mut entries = Vec::new();
        for value in values {
            for &row in rows {
                for (y, z) in self.left.terms.iter().zip(sums.iter().rev()) {
                    y[row]
                        .iter()
                        .zip(value.chunks(n))
                        .for_each(|(y, c)| inner.add(y, c));
                    inner
                        .take()
                        .iter()
                        .zip(z)
                        .for_each(|(c, z)| outer.add(c, z));
                }
                entries.extend(
                    outer
                        .take()
                        .iter()
                        .map(|entry| field.multiply(entry, &scale)),
                );
            }
        }
        entries
    }

    /// At t = 1, for the denominator that is 1 at t = 0.
    fn inverse_denominator(&self) -> K::Element {
        let field = &self.line.field;
        let mut parts = [field.one(), field.one()];
        for (pole, &order) in self.line.poles.iter().zip(&self.bounds.orders) {
            let mut ends = [
                pole[0].clone(),
                Univariate(field).evaluate(pole, &field.one()),
            ];
            ends.rotate_left((order < 0).into());
            for (part, end) in parts.iter_mut().zip(&ends) {
                *part = field.multiply(part, &field.power(end, order.unsigned_abs() as u32));
            }
        }
        field.multiply(&parts[0], &field.inverse(&parts[1]))
    }

    /// One row of the numerator of a solution.
    fn numerator(&self, value: &[K::Element], row: usize) -> Vec<Dense<K>> {
        let field = &self.line.field;
        let ring = Univariate(field);
        let (_, n) = self.sizes();
        let degree = self.bounds.degree;

        let value: Matrix<K> = value.chunks(n).map(<[_]>::to_vec).collect();
        let terms = self.left.terms[..=degree].iter().map(|y| y[row].clone());
        let left = transpose(&product(field, &terms.collect(), &value));
        let entry = |k: usize| {
            let right: Vec<_> = (0..n)
                .map(|column| self.right.entry(k, column, degree))
                .collect();
            let mut sum =
                ring.sum_of_products(left.iter().zip(&right).map(|(a, b)| (&a[..], &b[..])));
            sum.truncate(degree + 1);
            ring.trimmed(sum)
        };
        (0..n).map(entry).collect()
    }

    /// Whether the numerator U, cut off at the degree, solves U' = left * U + U * rightᵀ.
    fn is_solution(&self, value: &[K::Element]) -> bool {
        let ring = Univariate(&self.line.field);
        let (left, right) = (&self.left.system, &self.right.system);
        let (m, n) = self.sizes();
        let rows: Vec<_> = (0..m).map(|row| self.numerator(value, row)).collect();

        let holds = |place: usize| {
            let (i, j) = (place / n, place % n);
            let on_left = left.numerators[i]
                .iter()
                .zip(&rows)
                .map(|(a, row)| (&a[..], &row[j][..]));
            let on_right = right.numerators[j]
                .iter()
                .zip(&rows[i])
                .map(|(b, u)| (&b[..], &u[..]));
            let slope = ring.multiply(&left.denominator, &ring.derivative(&rows[i][j]));
            let rest = ring.subtract(&slope, &ring.sum_of_products(on_left));
            ring.multiply(&right.denominator, &rest)
                == ring.multiply(&left.denominator, &ring.sum_of_products(on_right))
        };
        (0..m * n).all(holds)
    }

    /// `None` if there is no solution.
    pub fn survey(mut self, wanted_rows: &[usize]) -> Option<Survey> {
        let values = self.initial_values(0);
        let pole_degrees: Vec<usize> = self.line.poles.iter().map(|pole| pole.len() - 1).collect();

        let mut spare = vec![usize::MAX; pole_degrees.len()];
        let (mut degree, mut size) = (None, 0);
        for (value, row) in values
            .iter()
            .flat_map(|v| (0..self.sizes().0).map(move |row| (v, row)))
        {
            for mut entry in self
                .numerator(value, row)
                .into_iter()
                .filter(|entry| !entry.is_empty())
            {
                degree = degree.max(Some(entry.len() - 1));
                let mut height = 0;
                for (k, pole) in self.line.poles.iter().enumerate() {
                    let power = remove_factor(&self.line.field, &mut entry, pole);
                    spare[k] = spare[k].min(power);
                    height += self.bounds.orders[k].abs_diff(power as i64) * pole_degrees[k] as u64;
                }
                if wanted_rows.contains(&row) {
                    size += height + entry.len() as u64;
                }
            }
        }

        let degree = degree?
            - spare
                .iter()
                .zip(&pole_degrees)
                .map(|(k, d)| k * d)
                .sum::<usize>();
        let orders = self
            .bounds
            .orders
            .iter()
            .zip(spare)
            .map(|(order, k)| order - k as i64);
        Some(Survey {
            dimension: values.len(),
            bounds: Bounds {
                orders: orders.collect(),
                degree,
            },
            size,
        })
    }
}

/// Divides a polynomial that is not zero as often as it can, and tells how often.
fn remove_factor<K: Field>(field: &K, polynomial: &mut Dense<K>, factor: &[K::Element]) -> usize {
    let mut power = 0;
    loop {
        let (quotient, remainder) = Univariate(field).divide(polynomial, factor);
        if !remainder.is_empty() {
            return power;
        }
        (*polynomial, power) = (quotient, power + 1);
    }
}
