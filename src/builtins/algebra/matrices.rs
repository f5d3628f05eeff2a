//! Matrices.

use dmod_kernel::homological::{self, Map};

use crate::builtins::prelude::*;
use crate::value::{Matrix, Morphism, limits};

builtins!(
    /// matrix(rows, columns:)
    /// The matrix with these rows; for a map, the matrix whose rows are the images of the
    /// generators. Matrices take `+`, `*`, `^` and `A[i, j]`, and entries multiply in the order
    /// written. `columns:` gives the width of a matrix without rows.
    ///     matrix([[dx, 1]]) * matrix([[x], [y]])    # matrix([[x*dx + y + 1]])
    ///     [1, x] * matrix([[1, 2], [3, 4]])    # [3*x + 1, 4*x + 2]
    fn matrix(call: &Call) -> Result<Value> {
        let mut matrix = match &call[0].value {
            Value::Map(map) => map.matrix(),
            _ => (*call[0].matrix()?).clone(),
        };

        if let Some(columns) = call.option("columns") {
            if !matrix.rows.is_empty() && columns.count()? != matrix.column_count {
                let wanted = format!("the length of the rows, {}", matrix.column_count);
                return Err(columns.wrong(&wanted));
            }
            matrix.column_count = columns.count()?;
            limits::check_list_length(matrix.column_count);
        }
        Ok(matrix.into())
    }

    /// rows(A)
    /// The rows of a matrix, as a list of lists.
    ///     rows(identity(2))    # [[1, 0], [0, 1]]
    fn rows(call: &Call) -> Result<Value> {
        Ok(call[0].matrix()?.to_lists())
    }

    /// transpose(A)
    /// The matrix whose rows are the columns of A. The entries stay as they are.
    ///     transpose([[x, dy]])    # matrix([[x], [dy]])
    fn transpose(call: &Call) -> Result<Value> {
        Ok(call[0].matrix()?.transpose().into())
    }

    /// identity(n)
    /// The identity matrix of size n; for a module, its identity map.
    ///     identity(2)    # matrix([[1, 0], [0, 1]])
    ///     is_isomorphism(identity(D / ideal(dx)))    # true
    fn identity(call: &Call) -> Result<Value> {
        match call[0].module() {
            Ok(module) => Ok(Morphism::new(&module.ring, Map::identity(&module.rows)).into()),
            Err(_) if call[0].value.as_number().is_some() => {
                Ok(Matrix::identity(call[0].count()?).into())
            }
            Err(_) => Err(call[0].wrong("a size or a module")),
        }
    }

    /// determinant(A)
    /// The determinant of a square matrix without derivations.
    ///     determinant([[x, 1], [1, y]])    # x*y - 1
    fn determinant(call: &Call) -> Result<Value> {
        call[0].blame(commuting(&call[0])?.determinant())
    }

    /// inverse(A)
    /// The inverse of a square matrix, or of a map that is an isomorphism. A matrix of functions is
    /// inverted over the rational functions, and a matrix of operators over its ring.
    ///     inverse([[x, 1], [0, 1]])    # matrix([[1/x, -1/x], [0, 1]])
    ///     inverse([[1, dx], [0, 1]])    # matrix([[1, -dx], [0, 1]])
    fn inverse(call: &Call) -> Result<Value> {
        let Value::Map(morphism) = &call[0].value else {
            return Ok(call[0].blame(call[0].matrix()?.inverse())?.into());
        };

        let Some(inverse) = homological::inverse(&morphism.map) else {
            let help = "look at its kernel and cokernel";
            return Err(call[0].wrong("an isomorphism").with_help(help));
        };
        Ok(Morphism::new(&morphism.ring, inverse).into())
    }
);

fn commuting(argument: &Argument) -> Result<std::rc::Rc<Matrix>> {
    let matrix = argument.matrix()?;
    if matrix.has_derivations() {
        return Err(argument
            .wrong("entries that commute")
            .with_help("a matrix of operators has no determinant"));
    }
    Ok(matrix)
}
