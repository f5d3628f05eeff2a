//! Square matrices of exact scalars, as lists of rows.

use super::{Exact, Scalar, dense};

pub type Matrix = Vec<Vec<Scalar>>;

pub fn determinant(rows: Matrix) -> Scalar {
    dense::determinant(&Exact, rows)
}

/// `None` for a singular matrix.
pub fn inverse(rows: &Matrix) -> Option<Matrix> {
    dense::inverse(&Exact, rows)
}
