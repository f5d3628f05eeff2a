//! Whether matrices P_i are a connection: d_i P_j + P_j P_i must be symmetric in i and j.

use rustc_hash::FxHashMap;

use crate::control::{checkpoint, parallel_map, settings};
use crate::field::dense::{self, Matrix};
use crate::field::{Exact, Field, Scalar};
use crate::modular::matrix::variable_count;
use crate::modular::{Residue, Residues, in_some_round};
use crate::poly::Polynomial;

/// An entry in which the two sides differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Curvature {
    /// The places of two matrices, ascending.
    pub pair: [usize; 2],
    pub row: usize,
    pub column: usize,
}

/// For square matrices of one size and their field variables. Unless a proof is asked for, the
/// sides are compared at a random point modulo each of four primes.
pub fn curvature(matrices: &[Matrix<Exact>], coordinates: &[usize]) -> Option<Curvature> {
    let exact = || {
        first_difference(&Exact, matrices, |i, j, row, column| {
            Exact.derivative(&matrices[j][row][column], coordinates[i])
        })
    };
    if settings().certify {
        return exact();
    }

    let count = variable_count(matrices.iter().flatten().flatten());
    let at_point = in_some_round(|batch| {
        let field = &batch.0;
        let point: Vec<Residue> = batch.random_point(count).iter().map(|x| x.0[0]).collect();
        let point = Point {
            field,
            coordinates,
            values: point,
        };

        let entries = matrices.iter().flatten().flatten().collect();
        let jets = parallel_map(entries, |entry| point.jet(entry));
        let size = matrices.first().map_or(0, Vec::len);
        let jet = |j: usize, row: usize, column: usize| &jets[(j * size + row) * size + column];

        let row =
            |j: usize, row: usize| (0..size).map(|column| jet(j, row, column).value).collect();
        let matrix = |j: usize| (0..size).map(|k| row(j, k)).collect();
        let values: Vec<Matrix<Residues>> = (0..matrices.len()).map(matrix).collect();
        first_difference(field, &values, |i, j, row, column| {
            jet(j, row, column).slopes[i]
        })
    });
    at_point.unwrap_or_else(exact)
}

/// `derivative` gives an entry of d_i P_j.
fn first_difference<K: Field>(
    field: &K,
    matrices: &[Matrix<K>],
    derivative: impl Fn(usize, usize, usize, usize) -> K::Element,
) -> Option<Curvature> {
    let second_derivative = |i: usize, j: usize, row: usize| {
        let mut sum = dense::combine(field, &matrices[j][row], &matrices[i]);
        for (column, entry) in sum.iter_mut().enumerate() {
            *entry = field.add(entry, &derivative(i, j, row, column));
        }
        sum
    };

    for (j, matrix) in matrices.iter().enumerate() {
        for i in 0..j {
            for row in 0..matrix.len() {
                let (left, right) = (second_derivative(i, j, row), second_derivative(j, i, row));
                if let Some(column) = left.iter().zip(&right).position(|(a, b)| a != b) {
                    return Some(Curvature {
                        pair: [i, j],
                        row,
                        column,
                    });
                }
            }
        }
    }
    None
}

/// A value, and the derivative by each coordinate.
struct Jet {
    value: Residue,
    slopes: Vec<Residue>,
}

struct Point<'a> {
    field: &'a Residues,
    coordinates: &'a [usize],
    values: Vec<Residue>,
}

impl Point<'_> {
    fn jet(&self, scalar: &Scalar) -> Jet {
        let field = self.field;
        let Scalar::Function(function) = scalar else {
            let slopes = vec![field.zero(); self.coordinates.len()];
            return Jet {
                value: field.embed(scalar),
                slopes,
            };
        };

        let (top, top_slopes) = self.value_and_euler_derivatives(function.numerator());
        let (bottom, bottom_slopes) = self.value_and_euler_derivatives(function.denominator());
        let value = field.multiply(&top, &field.inverse(&bottom));
        let slope = |(k, &x): (usize, &usize)| {
            let difference =
                field.subtract(&top_slopes[k], &field.multiply(&value, &bottom_slopes[k]));
            field.multiply(
                &difference,
                &field.inverse(&field.multiply(&bottom, &self.values[x])),
            )
        };
        Jet {
            value,
            slopes: self.coordinates.iter().enumerate().map(slope).collect(),
        }
    }

    /// p and the x * dp/dx. Neighbouring terms share the product of their first powers.
    fn value_and_euler_derivatives(&self, polynomial: &Polynomial) -> (Residue, Vec<Residue>) {
        let field = self.field;
        let mut powers = vec![FxHashMap::default(); self.values.len()];
        let mut products = vec![field.one(); self.values.len() + 1];
        let mut previous: &[u32] = &[];

        let mut value = field.zero();
        let mut slopes = vec![field.zero(); self.coordinates.len()];
        for (exponents, coefficient) in polynomial.terms() {
            checkpoint();
            let shared = exponents
                .iter()
                .zip(previous)
                .take_while(|(a, b)| a == b)
                .count();
            for (v, &exponent) in exponents.iter().enumerate().skip(shared) {
                let power = powers[v].entry(exponent);
                let power = power.or_insert_with(|| field.power(&self.values[v], exponent));
                products[v + 1] = field.multiply(&products[v], power);
            }
            previous = exponents;

            let term = field.multiply(&field.big_integer(coefficient), &products[exponents.len()]);
            value = field.add(&value, &term);
            for (slope, &x) in slopes.iter_mut().zip(self.coordinates) {
                let exponent = field.integer(exponents[x].into());
                *slope = field.add(slope, &field.multiply(&term, &exponent));
            }
        }
        (value, slopes)
    }
}
