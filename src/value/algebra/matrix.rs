//! Matrices: rectangular tables of values that have arithmetic.

use std::rc::Rc;

use dmod_kernel::homological::{self, Map};
use dmod_kernel::matrix;
use dmod_kernel::weyl::{Operator, Submodule};

use crate::value::arithmetic::{add, divide, multiply, negate, sum};
use crate::value::{Element, Error, List, Result, Ring, Value, limits, text, try_map};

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
        let rows = try_map(rows.iter(), entries_of_row)?;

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
            let entry = |k| Element::new(ring, row.entry(k)).into();
            (0..column_count).map(entry).collect()
        };
        Matrix {
            ring: ring.clone(),
            rows: rows.iter().map(row).collect(),
            column_count,
        }
    }

    pub fn identity(size: usize) -> Matrix {
        limits::check_list_length(size.saturating_mul(size));
        let row = |i| (0..size).map(|j| usize::from(i == j).into()).collect();
        Matrix {
            ring: Ring::rationals(),
            rows: (0..size).map(row).collect(),
            column_count: size,
        }
    }

    /// The rows in a ring that holds this one's, with those that are zero.
    pub fn in_ring(&self, ring: &Ring) -> Result<Submodule> {
        let entry = |entry: &Value| match entry.as_element() {
            Some(element) => element.in_ring(ring),
            None => Err(Error::new(format!(
                "the entries must be elements of a ring, and one is {}",
                entry.kind()
            ))),
        };
        let row = |row| Ok(Operator::from_entries(&try_map(row, entry)?));
        let rows = try_map(&self.rows, row)?;
        Ok(Submodule::new(ring.algebra(), self.column_count, rows))
    }

    /// "2 by 3".
    pub fn shape(&self) -> String {
        format!("{} by {}", self.rows.len(), self.column_count)
    }

    pub fn to_lists(&self) -> Value {
        self.rows.iter().cloned().map(Value::from_iter).collect()
    }

    fn with_rows(&self, rows: Vec<Vec<Value>>, column_count: usize) -> Result<Matrix> {
        let mut matrix = Matrix::new(rows, column_count)?;
        if matrix.ring.variables().is_empty() {
            matrix.ring = self.ring.clone();
        }
        Ok(matrix)
    }

    pub fn map(&self, function: impl Fn(&Value) -> Result<Value>) -> Result<Matrix> {
        let rows = try_map(&self.rows, |row| try_map(row, &function))?;
        self.with_rows(rows, self.column_count)
    }

    pub fn transpose(&self) -> Matrix {
        let column = |j: usize| self.rows.iter().map(|row| row[j].clone()).collect();
        Matrix {
            ring: self.ring.clone(),
            rows: (0..self.column_count).map(column).collect(),
            column_count: self.rows.len(),
        }
    }

    pub fn add(&self, other: &Matrix) -> Result<Matrix> {
        if (self.rows.len(), self.column_count) != (other.rows.len(), other.column_count) {
            let (left, right) = (self.shape(), other.shape());
            let message = format!("cannot add a {left} matrix and a {right} matrix");
            return Err(Error::new(message));
        }

        let rows = try_map(self.rows.iter().zip(&other.rows), |(left, right)| {
            try_map(left.iter().zip(right), |(a, b)| add(a, b))
        })?;
        self.with_rows(rows, self.column_count)
    }

    pub fn multiply(&self, other: &Matrix) -> Result<Matrix> {
        if self.column_count != other.rows.len() {
            let (left, right) = (self.shape(), other.shape());
            let message = format!("cannot multiply a {left} matrix by a {right} matrix");
            let help = "the left one needs a column for each row of the right one";
            return Err(Error::new(message).with_help(help));
        }

        limits::check_list_length(self.rows.len().saturating_mul(other.column_count));
        if let Some(rows) = self.product_of_scalars(other) {
            return self.with_rows(rows, other.column_count);
        }

        let entry = |row: &[Value], j: usize| {
            let pairs = row.iter().zip(&other.rows);
            sum(&try_map(pairs, |(a, b)| multiply(a, &b[j]))?)
        };
        let columns = || 0..other.column_count;
        let rows = try_map(&self.rows, |row| try_map(columns(), |j| entry(row, j)))?;
        self.with_rows(rows, other.column_count)
    }

    /// Rational functions multiply in the kernel, which can spare the gcds.
    fn product_of_scalars(&self, other: &Matrix) -> Option<Vec<Vec<Value>>> {
        let ring = self.ring.meet(&other.ring).ok()?;
        if ring.field_names().is_empty() || other.rows.len() < 2 {
            return None;
        }
        let product = matrix::product(&self.scalars_in(&ring)?, &other.scalars_in(&ring)?);

        // As in a sum of products, an entry is a number only if all its factors are.
        let is_number = |entry: &Value| matches!(entry, Value::Number(_));
        let value = |row: &[Value], j: usize, scalar| {
            if row.iter().all(is_number) && other.rows.iter().all(|row| is_number(&row[j])) {
                Value::constant(&ring, scalar)
            } else {
                Element::new(&ring, ring.algebra().constant(scalar)).into()
            }
        };
        let row = |(row, scalars): (&Vec<Value>, Vec<_>)| {
            let scalars = scalars.into_iter().enumerate();
            scalars.map(|(j, scalar)| value(row, j, scalar)).collect()
        };
        Some(self.rows.iter().zip(product).map(row).collect())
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
            for entry in self.rows.iter().flatten().filter_map(Value::as_element) {
                entry.check_power(exponent.min(1 << 30) as u32);
            }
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
        let mut entries = self.rows.iter().flatten();
        entries.any(|entry| matches!(entry, Value::Element(element) if element.has_derivations()))
    }

    /// The entries as members of the field of fractions, if they are all functions.
    pub fn over_fractions(&self) -> Option<(Ring, matrix::Matrix)> {
        let ring = self.ring.fractions();
        let rows = self.scalars_in(&ring)?;
        Some((ring, rows))
    }

    /// The entries, if they all lie in the coefficients of a ring.
    pub fn scalars_in(&self, ring: &Ring) -> Option<matrix::Matrix> {
        let entry = |entry: &Value| entry.as_element()?.in_ring(ring).ok()?.as_constant();
        let row = |row: &Vec<Value>| row.iter().map(entry).collect();
        self.rows.iter().map(row).collect()
    }

    /// `ring` holds the entries in its coefficients.
    pub fn from_fractions(ring: &Ring, rows: &matrix::Matrix) -> Result<Matrix> {
        let constant = |entry| Value::constant(ring, entry);
        let row = |row: &Vec<_>| row.iter().cloned().map(constant).collect();
        let column_count = rows.first().map_or(0, Vec::len);
        Matrix::new(rows.iter().map(row).collect(), column_count)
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
            let free = Submodule::free(self.ring.algebra(), size);
            let map = Map {
                source: free.clone(),
                target: free,
                rows: self.in_ring(&self.ring)?.generators,
            };
            let inverse = homological::inverse(&map).ok_or_else(singular)?;
            return Ok(Matrix::from_operators(&self.ring, size, &inverse.rows));
        }

        if let Some((ring, rows)) = self.over_fractions() {
            let inverse = matrix::inverse(&rows).map_err(|place| {
                let why = match place {
                    0 => "row 1 is zero".to_owned(),
                    _ => format!("row {} is a combination of those above it", place + 1),
                };
                singular().with_label(format!("its determinant is 0: {why}"))
            })?;
            return Matrix::from_fractions(&ring, &inverse);
        }
        let (determinant, adjugate) = self.determinant_and_adjugate()?;
        adjugate.map(|entry| divide(entry, &determinant))
    }

    /// By the recursion of Faddeev and LeVerrier, which never asks whether an entry is zero.
    fn determinant_and_adjugate(&self) -> Result<(Value, Matrix)> {
        let size = self.rows.len();
        let mut adjugate = Matrix::identity(size);
        let mut coefficient = Value::from(1_usize);

        for step in 1..=size {
            let product = self.multiply(&adjugate)?;
            let diagonal: Vec<_> = (0..size).map(|k| product.rows[k][k].clone()).collect();
            coefficient = divide(&sum(&diagonal)?, &step.into())?;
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

fn entries_of_row(row: &Value) -> Result<Vec<Value>> {
    let Value::List(entries) = row else {
        let message = "a matrix is a list of rows, and each row is a list";
        return Err(Error::new(message)
            .with_label(format!("this holds {}", text::describe(row)))
            .with_help("[[a, b]] has one row, and [[a], [b]] has one column"));
    };
    if let Some(entry) = entries.iter().find(|entry| !entry.is_scalar()) {
        let message = format!("{} cannot be an entry of a matrix", entry.kind());
        return Err(Error::new(message));
    }
    Ok(entries.to_vec())
}

/// A product with a matrix on at least one side. A list of entries is a row on the left, and a
/// column on the right. `None` if the other side does not fit.
pub fn product(left: &Value, right: &Value) -> Result<Option<Value>> {
    let is_vector = |list: &List| list.iter().all(Value::is_scalar);
    let row = |list: &List| Matrix::new(vec![list.to_vec()], list.len());
    let entries = |matrix: Matrix| matrix.rows.into_iter().flatten().collect();

    Ok(Some(match (left, right) {
        (Value::Matrix(a), Value::Matrix(b)) => a.multiply(b)?.into(),
        (Value::List(v), Value::Matrix(b)) if is_vector(v) => entries(row(v)?.multiply(b)?),
        (Value::Matrix(a), Value::List(v)) if is_vector(v) => {
            entries(a.multiply(&row(v)?.transpose())?)
        }
        (Value::List(a), Value::Matrix(b)) => Matrix::from_lists(a)?.multiply(b)?.into(),
        (Value::Matrix(a), Value::List(b)) => a.multiply(&Matrix::from_lists(b)?)?.into(),
        (Value::Matrix(a), c) if c.is_scalar() => a.map(|entry| multiply(entry, c))?.into(),
        (c, Value::Matrix(b)) if c.is_scalar() => b.map(|entry| multiply(c, entry))?.into(),
        _ => return Ok(None),
    }))
}
