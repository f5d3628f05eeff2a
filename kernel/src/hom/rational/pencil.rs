//! The exponents of a system at a point, from a simple form (Barkatou–Cluzeau–El Bacha 2011).
//!
//! With a local coordinate u and θ = u*d/du, the equations are E*θy + F*y = 0 for matrices of power
//! series. If a solution starts with u^e, the pencil e*E + F is singular at u = 0. If it is so for
//! every e, then at u = 0 some equations involve fewer unknowns than they are many. Those unknowns
//! are multiplied by u and the equations divided by it, which lowers the valuation of det E. In the
//! end the pencil has a determinant. Its degree counts the solutions without an exponential factor.

use super::line::Ordinary;
use super::linear::{Sum, echelon, kernel, product, transpose};
use crate::control::checkpoint;
use crate::field::Field;
use crate::field::dense::{self, Matrix};
use crate::field::linear::SparseRow;
use crate::field::progression::Progression;
use crate::field::univariate::{Dense, Univariate};

/// A value of e. Any will do, but one that is an exponent may weaken the bounds.
const TEST_EXPONENT: i64 = 10_007;

/// From a polynomial to its first coefficients in u.
type Expand<'a, K, L> = dyn Fn(&[<K as Field>::Element]) -> Vec<<L as Field>::Element> + 'a;

/// For each known power of u, a row of E and then that of F.
type Equation<L> = Matrix<L>;

/// The monic determinant of the last pencil; `None` if the known powers of u run out.
pub fn determinant<K: Field, L: Field>(
    field: &L,
    system: &Ordinary<K>,
    expand: &Expand<K, L>,
) -> Option<Dense<L>> {
    let mut equations = equations(field, system, expand);
    loop {
        for equation in &mut equations {
            let valuation = equation
                .iter()
                .position(|row| row.iter().any(|c| !field.is_zero(c)))?;
            equation.drain(..valuation);
        }

        let pencil = Pencil::of(field, &equations);
        let (combinations, unknowns) = pencil.overdetermined_part();
        if combinations.len() == unknowns.len() {
            return Some(pencil.determinant());
        }

        for factors in &combinations {
            combine(field, &mut equations, factors);
        }
        for equation in &mut equations {
            multiply_unknowns(field, equation, &unknowns);
        }
    }
}

/// E is the denominator, and F is -u times the numerators.
fn equations<K: Field, L: Field>(
    field: &L,
    system: &Ordinary<K>,
    expand: &Expand<K, L>,
) -> Vec<Equation<L>> {
    let size = system.size();
    let denominator = expand(&system.denominator);
    let equation = |(k, numerators): (usize, &Vec<Dense<K>>)| {
        checkpoint();
        let mut equation = vec![vec![field.zero(); 2 * size]; denominator.len()];
        for (row, c) in equation.iter_mut().zip(&denominator) {
            row[k] = c.clone();
        }
        for (column, entry) in numerators
            .iter()
            .enumerate()
            .filter(|(_, entry)| !entry.is_empty())
        {
            for (row, c) in equation[1..].iter_mut().zip(expand(entry)) {
                row[size + column] = field.negate(&c);
            }
        }
        equation
    };
    system.numerators.iter().enumerate().map(equation).collect()
}

/// Puts a combination in the place of the first equation in it.
fn combine<L: Field>(field: &L, equations: &mut [Equation<L>], factors: &[L::Element]) {
    let used: Vec<usize> = (0..factors.len())
        .filter(|&k| !field.is_zero(&factors[k]))
        .collect();
    let precision = used.iter().map(|&k| equations[k].len()).min().unwrap_or(0);

    let mut sum = Sum::new(field, 2 * factors.len());
    let row = |power: usize| {
        used.iter()
            .for_each(|&k| sum.add(&factors[k], &equations[k][power]));
        sum.take()
    };
    equations[used[0]] = (0..precision).map(row).collect();
}

/// Makes some forms, in reduced echelon form, u times new unknowns in the places of their pivots.
/// Then θ(u*z) = u*(θ + 1)z.
fn multiply_unknowns<L: Field>(field: &L, equation: &mut Equation<L>, forms: &[SparseRow<L>]) {
    let size = equation[0].len() / 2;
    for form in forms {
        checkpoint();
        let pivot = form.columns[0] as usize;
        let mut carried = [field.zero(), field.zero()];
        for row in equation.iter_mut() {
            let own = [row[pivot].clone(), row[size + pivot].clone()];
            for ((half, factor), lower) in row.chunks_mut(size).zip(&own).zip(carried) {
                half[pivot] = lower;
                for (column, c) in form
                    .view()
                    .tail()
                    .entries()
                    .filter(|_| !field.is_zero(factor))
                {
                    half[column] = field.subtract(&half[column], &field.multiply(factor, c));
                }
            }
            carried = [own[0].clone(), field.add(&own[0], &own[1])];
        }
    }
}

/// E and F at u = 0.
struct Pencil<'a, L: Field> {
    field: &'a L,
    slope: Matrix<L>,
    constant: Matrix<L>,
}

impl<'a, L: Field> Pencil<'a, L> {
    fn of(field: &'a L, equations: &[Equation<L>]) -> Self {
        let halves = equations
            .iter()
            .map(|equation| equation[0].split_at(equations.len()));
        let (slope, constant) = halves.map(|(e, f)| (e.to_vec(), f.to_vec())).unzip();
        Pencil {
            field,
            slope,
            constant,
        }
    }

    fn at(&self, exponent: &L::Element) -> Matrix<L> {
        let mut rows = self.constant.clone();
        for (row, slope) in rows.iter_mut().zip(&self.slope) {
            dense::add_multiple(self.field, row, exponent, slope);
        }
        rows
    }

    /// Some combinations of the rows, and forms in the unknowns that span all their parts: the
    /// limit of a Wong sequence. The forms are fewer just if the pencil is singular for every
    /// exponent.
    fn overdetermined_part(&self) -> (Matrix<L>, Vec<SparseRow<L>>) {
        let field = self.field;
        let size = self.slope.len();
        let rows = self.at(&field.integer(TEST_EXPONENT));

        let mut combinations = Vec::new();
        loop {
            let mut unknowns = echelon(field, &product(field, &combinations, &self.slope), size);
            let remainder = |row: &Vec<L::Element>| {
                let remainder = unknowns.reduce(SparseRow::from_dense(field, row).view());
                let mut row = vec![field.zero(); size];
                remainder
                    .view()
                    .entries()
                    .for_each(|(column, c)| row[column] = c.clone());
                row
            };
            let remainders: Matrix<L> = rows.iter().map(remainder).collect();

            let more = kernel(field, &transpose(&remainders), size);
            if more.len() == combinations.len() {
                return (combinations, unknowns.into_reduced_rows());
            }
            combinations = more;
        }
    }

    /// Monic. Its degree is at most the rank of E.
    fn determinant(&self) -> Dense<L> {
        let field = self.field;
        let rank = echelon(field, &self.slope, self.slope.len())
            .into_reduced_rows()
            .len();
        let progression = Progression::new(field, &field.zero(), rank + 1);
        let values = progression
            .points
            .iter()
            .map(|e| dense::determinant(field, self.at(e)));
        Univariate(field).monic(&progression.interpolate(values.collect()))
    }
}
