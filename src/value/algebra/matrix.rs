//! Matrices: rectangular tables of values that have arithmetic.

use std::rc::Rc;

use dmod_kernel::homological::{self, Map};
use dmod_kernel::matrix;
use dmod_kernel::weyl::{Operator, Submodule};

use crate::value::arithmetic::{add, divide, multiply, negate, sum};
use crate::value::{Element, Error, List, Result, Ring, Value, limits, text};

#[derive(Clone)]
pub struct Matrix {
    /// Holds every entry. A matrix without entries remembers one too.
    pub ring: Ring,
    pub rows: Vec<Vec<Value>>,
    pub column_count: usize,
}

impl Value {
    /// Whether it can be an entry of a matrix.
    pub fn is_scalar(&self) -> bool {
        use Value::*;
        let is_plain = matches!(
            self,
            None | Boolean(_) | Infinity | String(_) | List(_) | Record(_) | Function(_)
        );
        !is_plain
            && !matches!(
                self,
                Ring(_) | Ideal(_) | Module(_) | Matrix(_) | Map(_) | Complex(_) | Picture(_)
            )
    }
}

impl From<Matrix> for Value {
    fn from(matrix: Matrix) -> Value {
        Value::Matrix(Rc::new(matrix))
    }
}

impl Matrix {
    /// Each row has `column_count` entries.
    pub fn new(rows: Vec<Vec<Value>>, column_count: usize) -> Result<Matrix> {
        Ok(Matrix {
            ring: Value::common_ring(rows.iter().flatten())?,
            rows,
            column_count,
        })
    }

    pub fn from_lists(rows: &List) -> Result<Matrix> {
        let row = |row: &Value| match row {
            Value::List(entries) => match entries.iter().find(|entry| !entry.is_scalar()) {
                Some(entry) => Err(Error::new(format!(
                    "{} cannot be an entry of a matrix",
                    entry.kind()
                ))),
                None => Ok(entries.to_vec()),
            },
            _ => Err(
                Error::new("a matrix is a list of rows, and each row is a list")
                    .with_label(format!("this holds {}", text::describe(row)))
                    .with_help("[[a, b]] has one row, and [[a], [b]] has one column"),
            ),
        };
        let rows = rows.iter().map(row).collect::<Result<Vec<_>>>()?;
        let column_count = rows.first().map_or(0, Vec::len);
        if let Some(odd) = rows.iter().position(|row| row.len() != column_count) {
            let label = format!(
                "row {} has length {}, and the first has {column_count}",
                odd + 1,
                rows[odd].len()
            );
            return Err(Error::new("the rows of a matrix must have one length").with_label(label));
        }
        Matrix::new(rows, column_count)
    }

    pub fn from_operators(ring: &Ring, column_count: usize, rows: &[Operator]) -> Matrix {
        limits::check_list_length(rows.len().saturating_mul(column_count));
        let row = |row: &Operator| {
            (0..column_count)
                .map(|k| Element::new(ring, row.entry(k)).into())
                .collect()
        };
        Matrix {
            ring: ring.clone(),
            rows: rows.iter().map(row).collect(),
            column_count,
        }
    }

    pub fn identity(size: usize) -> Matrix {
        limits::check_list_length(size.saturating_mul(size));
        let rows = (0..size)
            .map(|i| (0..size).map(|j| usize::from(i == j).into()).collect())
            .collect();
        Matrix {
            ring: Ring::rationals(),
            rows,
            column_count: size,
        }
    }

    /// The rows in a ring that holds this one's, with those that are zero.
    pub fn in_ring(&self, ring: &Ring) -> Result<Submodule> {
        let entry = |entry: &Value| {
            let misfit = || {
                Error::new(format!(
                    "the entries must be elements of a ring, and one is {}",
                    entry.kind()
                ))
            };
            entry.as_element().ok_or_else(misfit)?.in_ring(ring)
        };
        let row = |row: &Vec<Value>| {
            Ok(Operator::from_entries(
                &row.iter().map(entry).collect::<Result<Vec<_>>>()?,
            ))
        };
        Ok(Submodule::new(
            ring.algebra(),
            self.column_count,
            self.rows.iter().map(row).collect::<Result<Vec<_>>>()?,
        ))
    }

    /// "2 by 3".
    pub fn shape(&self) -> String {
        format!("{} by {}", self.rows.len(), self.column_count)
    }

    pub fn to_lists(&self) -> Value {
        self.rows
            .iter()
            .map(|row| row.iter().cloned().collect::<Value>())
            .collect()
    }

    fn with_rows(&self, rows: Vec<Vec<Value>>, column_count: usize) -> Result<Matrix> {
        let matrix = Matrix::new(rows, column_count)?;
        Ok(if matrix.ring.variables().is_empty() {
            Matrix {
                ring: self.ring.clone(),
                ..matrix
            }
        } else {
            matrix
        })
    }

    pub fn map(&self, function: impl Fn(&Value) -> Result<Value>) -> Result<Matrix> {
        let rows = self
            .rows
            .iter()
            .map(|row| row.iter().map(&function).collect())
            .collect::<Result<_>>()?;
        self.with_rows(rows, self.column_count)
    }

    pub fn transpose(&self) -> Matrix {
        let rows = (0..self.column_count)
            .map(|j| self.rows.iter().map(|row| row[j].clone()).collect())
            .collect();
        Matrix {
            ring: self.ring.clone(),
            rows,
            column_count: self.rows.len(),
        }
    }

    pub fn add(&self, other: &Matrix) -> Result<Matrix> {
        if (self.rows.len(), self.column_count) != (other.rows.len(), other.column_count) {
            return Err(Error::new(format!(
                "cannot add a {} matrix and a {} matrix",
                self.shape(),
                other.shape()
            )));
        }
        let row =
            |(a, b): (&Vec<Value>, &Vec<Value>)| a.iter().zip(b).map(|(a, b)| add(a, b)).collect();
        self.with_rows(
            self.rows
                .iter()
                .zip(&other.rows)
                .map(row)
                .collect::<Result<_>>()?,
            self.column_count,
        )
    }

    pub fn multiply(&self, other: &Matrix) -> Result<Matrix> {
        if self.column_count != other.rows.len() {
            return Err(Error::new(format!(
                "cannot multiply a {} matrix by a {} matrix",
                self.shape(),
                other.shape()
            ))
            .with_help("the left one needs a column for each row of the right one"));
        }
        limits::check_list_length(self.rows.len().saturating_mul(other.column_count));
        let entry = |row: &[Value], j: usize| {
            sum(&row
                .iter()
                .zip(&other.rows)
                .map(|(a, b)| multiply(a, &b[j]))
                .collect::<Result<Vec<_>>>()?)
        };
        let rows = self
            .rows
            .iter()
            .map(|row| (0..other.column_count).map(|j| entry(row, j)).collect());
        self.with_rows(rows.collect::<Result<_>>()?, other.column_count)
    }

    pub fn require_square(&self) -> Result<usize> {
        if self.rows.len() == self.column_count {
            return Ok(self.column_count);
        }
        Err(Error::new("the matrix must be square").with_label(format!("this is {}", self.shape())))
    }

    pub fn power(&self, exponent: u64) -> Result<Matrix> {
        let mut power = Matrix::identity(self.require_square()?);
        if exponent > 1 {
            let entries = self.rows.iter().flatten().filter_map(Value::as_element);
            entries.for_each(|entry| entry.check_power(exponent.min(1 << 30) as u32));
        }
        for bit in (0..u64::BITS - exponent.leading_zeros()).rev() {
            power = power.multiply(&power)?;
            if exponent >> bit & 1 == 1 {
                power = power.multiply(self)?;
            }
        }
        Ok(power)
    }

    pub fn has_derivations(&self) -> bool {
        self.rows
            .iter()
            .flatten()
            .any(|entry| matches!(entry, Value::Element(element) if element.has_derivations()))
    }

    /// The entries as members of the field of fractions, if they are all functions.
    pub fn over_fractions(&self) -> Option<(Ring, matrix::Matrix)> {
        let ring = self.ring.fractions();
        let entry = |entry: &Value| entry.as_element()?.in_ring(&ring).ok()?.as_constant();
        let rows = self
            .rows
            .iter()
            .map(|row| row.iter().map(entry).collect())
            .collect::<Option<_>>()?;
        Some((ring, rows))
    }

    /// `ring` holds the entries in its coefficients.
    pub fn from_fractions(ring: &Ring, rows: &matrix::Matrix) -> Result<Matrix> {
        let row = |row: &Vec<_>| {
            row.iter()
                .cloned()
                .map(|entry| Value::constant(ring, entry))
                .collect()
        };
        Matrix::new(
            rows.iter().map(row).collect(),
            rows.first().map_or(0, Vec::len),
        )
    }

    /// The entries must commute.
    pub fn determinant(&self) -> Result<Value> {
        self.require_square()?;
        match self.over_fractions() {
            Some((ring, rows)) => Ok(Value::constant(&ring, matrix::determinant(rows))),
            None => Ok(self.determinant_and_adjugate()?.0),
        }
    }

    pub fn inverse(&self) -> Result<Matrix> {
        let size = self.require_square()?;
        let singular = || Error::new("the matrix has no inverse");
        if self.has_derivations() {
            let (free, rows) = (
                Submodule::free(self.ring.algebra(), size),
                self.in_ring(&self.ring)?.generators,
            );
            let map = Map {
                source: free.clone(),
                target: free,
                rows,
            };
            let inverse = homological::inverse(&map).ok_or_else(singular)?;
            return Ok(Matrix::from_operators(&self.ring, size, &inverse.rows));
        }
        if let Some((ring, rows)) = self.over_fractions() {
            let inverse = matrix::inverse(&rows)
                .ok_or_else(|| singular().with_label("its determinant is 0"))?;
            return Matrix::from_fractions(&ring, &inverse);
        }
        let (determinant, adjugate) = self.determinant_and_adjugate()?;
        adjugate.map(|entry| divide(entry, &determinant))
    }

    /// By the recursion of Faddeev and LeVerrier, which never asks whether an entry is zero.
    fn determinant_and_adjugate(&self) -> Result<(Value, Matrix)> {
        let size = self.rows.len();
        let (mut adjugate, mut coefficient) = (Matrix::identity(size), Value::from(1_usize));
        for step in 1..=size {
            let product = self.multiply(&adjugate)?;
            let trace = sum(&(0..size)
                .map(|k| product.rows[k][k].clone())
                .collect::<Vec<_>>())?;
            coefficient = divide(&trace, &step.into())?;
            if step < size {
                adjugate = product.map(negate)?;
                for k in 0..size {
                    adjugate.rows[k][k] = add(&adjugate.rows[k][k], &coefficient)?;
                }
            }
        }
        Ok((coefficient, adjugate))
    }
}

/// A product with a matrix on at least one side. A list of entries is a row on the left, and a
/// column on the right.
pub fn product(left: &Value, right: &Value) -> Option<Result<Value>> {
    let is_vector = |list: &List| list.iter().all(Value::is_scalar);
    let row = |list: &List| Matrix::new(vec![list.to_vec()], list.len());
    let only_row = |matrix: Matrix| matrix.rows.into_iter().flatten().collect();
    Some(match (left, right) {
        (Value::Matrix(a), Value::Matrix(b)) => a.multiply(b).map(Value::from),
        (Value::List(v), Value::Matrix(b)) if is_vector(v) => {
            row(v).and_then(|v| v.multiply(b)).map(only_row)
        }
        (Value::Matrix(a), Value::List(v)) if is_vector(v) => row(v)
            .and_then(|v| a.multiply(&v.transpose()))
            .map(only_row),
        (Value::List(a), Value::Matrix(b)) => Matrix::from_lists(a)
            .and_then(|a| a.multiply(b))
            .map(Value::from),
        (Value::Matrix(a), Value::List(b)) => Matrix::from_lists(b)
            .and_then(|b| a.multiply(&b))
            .map(Value::from),
        (Value::Matrix(a), _) if right.is_scalar() => {
            a.map(|entry| multiply(entry, right)).map(Value::from)
        }
        (_, Value::Matrix(b)) if left.is_scalar() => {
            b.map(|entry| multiply(left, entry)).map(Value::from)
        }
        _ => return None,
    })
}
