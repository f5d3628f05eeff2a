//! Algebraic functions, and holonomic functions of them (Sattelberger–Sturmfels, §2).

use super::System;
use crate::field::{Scalar, over_common_denominator};
use crate::ordinary::coefficients_in;
use crate::poly::Polynomial;
use crate::weyl::Algebra;

/// The roots y of a polynomial, as functions of its other variables.
pub struct AlgebraicFunction {
    /// The rational Weyl algebra of the other variables, which keep their order.
    algebra: Algebra,
    /// The squarefree equation, by ascending powers of y.
    equation: Vec<Scalar>,
    y: usize,
}

impl AlgebraicFunction {
    /// The polynomial involves y, and has one variable more than the coefficients of `algebra`.
    pub fn new(algebra: &Algebra, polynomial: &Polynomial, y: usize) -> Self {
        let equation = in_powers_of(y, &polynomial.squarefree_part());
        AlgebraicFunction {
            algebra: algebra.clone(),
            equation,
            y,
        }
    }

    /// `None` unless the roots are simple.
    pub fn system(&self) -> Option<System> {
        System::of_roots(&self.algebra, &self.equation)
    }

    /// The system of f(y(x)), for the solutions f of a system whose one coordinate is y. `None` if
    /// a root is constant, and is a singular point of that.
    pub fn composed_with(&self, outer: &System) -> Option<System> {
        let variable_count = self.algebra.field_variable_count + 1;
        let (coefficients, _) =
            over_common_denominator(&outer.ordinary_equation(0), variable_count);
        let operator: Vec<_> = coefficients
            .iter()
            .map(|c| in_powers_of(self.y, c))
            .collect();
        System::composition(&self.algebra, &self.equation, &operator)
    }
}

/// The coefficients of the powers of y, with the later variables numbered one lower.
fn in_powers_of(y: usize, polynomial: &Polynomial) -> Vec<Scalar> {
    let count = polynomial.variable_count() - 1;
    let numbers: Vec<usize> = (0..y).chain([count]).chain(y..count).collect();
    let renumbered = |coefficient: Scalar| match &coefficient {
        Scalar::Function(function) => function.rename(count, &numbers).into(),
        Scalar::Number(_) => coefficient,
    };
    coefficients_in(polynomial, y)
        .into_iter()
        .map(renumbered)
        .collect()
}
