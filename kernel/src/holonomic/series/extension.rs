//! Simple algebraic extensions of the exact field, and the zeros of an ideal of dimension zero in
//! them.

use std::sync::Arc;

use crate::field::linear::{Dependence, SparseRow, SparseView};
use crate::field::{Exact, Field, Scalar};
use crate::holonomic::expression::Expression;
use crate::ordinary::univariate::Univariate;
use crate::weyl::{Operator, Submodule};

/// The polynomials in α modulo the monic irreducible one with these ascending coefficients.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Extension(pub Arc<[Scalar]>);

pub type Number = Vec<Scalar>;

const RING: Univariate<Exact> = Univariate(&Exact);

impl Field for Extension {
    type Element = Number;
    type Accumulator = Number;

    fn integer(&self, value: i64) -> Number {
        self.embed(&Exact.integer(value))
    }

    fn embed(&self, scalar: &Scalar) -> Number {
        RING.trimmed(vec![scalar.clone()])
    }

    fn is_zero(&self, a: &Number) -> bool {
        a.is_empty()
    }

    fn is_number(&self, a: &Number) -> bool {
        a.iter().chain(&*self.0).all(|c| Exact.is_number(c))
    }

    fn add(&self, a: &Number, b: &Number) -> Number {
        RING.add(a, b)
    }

    fn negate(&self, a: &Number) -> Number {
        a.iter().map(|c| Exact.negate(c)).collect()
    }

    fn multiply(&self, a: &Number, b: &Number) -> Number {
        match (&a[..], &b[..]) {
            ([scalar], other) | (other, [scalar]) => RING.scale(scalar, other),
            _ => RING.remainder(&RING.multiply(a, b), &self.0),
        }
    }

    fn inverse(&self, a: &Number) -> Number {
        RING.inverse_modulo(a, &self.0)
            .expect("the modulus is irreducible")
    }

    fn derivative(&self, a: &Number, field_variable: usize) -> Number {
        let by_variable = |p: &[Scalar]| {
            RING.trimmed(
                p.iter()
                    .map(|c| Exact.derivative(c, field_variable))
                    .collect(),
            )
        };
        let minus_slope = self.multiply(
            &by_variable(&self.0),
            &self.inverse(&RING.derivative(&self.0)),
        );
        self.subtract(
            &by_variable(a),
            &self.multiply(&RING.derivative(a), &minus_slope),
        )
    }

    fn random(&self, _: &mut fastrand::Rng) -> Option<Number> {
        None
    }

    fn accumulate(&self, dense: &mut [Number], multiplier: &Number, row: SparseView<Self>) {
        row.entries().for_each(|(column, c)| {
            dense[column] = self.add(&dense[column], &self.multiply(multiplier, c))
        });
    }

    fn take(&self, accumulator: &mut Number) -> Option<Number> {
        (!accumulator.is_empty()).then(|| std::mem::take(accumulator))
    }
}

/// The value of a number, where α is `root`.
pub fn evaluate(number: &Number, root: &Expression) -> Expression {
    number.iter().rev().fold(Expression::default(), |sum, c| {
        &(&sum * root) + &c.clone().into()
    })
}

/// A point with its conjugates.
pub struct Orbit {
    pub field: Extension,
    pub point: Vec<Number>,
}

impl Orbit {
    /// The zeros of a commutative ideal that has finitely many.
    pub fn all(ideal: &Submodule<Exact>) -> Vec<Orbit> {
        ideal
            .minimal_primes()
            .iter()
            .map(Orbit::of_maximal)
            .collect()
    }

    /// A variable is the primitive element if it can be. All but finitely many of the Σ k^i x_i
    /// are.
    fn of_maximal(ideal: &Submodule<Exact>) -> Orbit {
        let (ring, basis) = (
            &ideal.algebra,
            ideal.standard_monomials().unwrap_or_default(),
        );
        let combination = |k: i64| {
            ring.variables().iter().fold(Operator::zero(), |sum, x| {
                ring.add(&ring.scale(&Exact.integer(k), &sum), x)
            })
        };
        let orbit = |primitive: Operator<Exact>| {
            let rows: Vec<_> = (0..=basis.len() as u32)
                .map(|k| ring.power(&primitive, k))
                .chain(ring.variables())
                .collect();
            let mut dependence = Dependence::new(&Exact);
            let vectors = ideal.coordinates(&basis, &rows);
            let mut relations = vectors
                .iter()
                .filter_map(|vector| dependence.push(SparseRow::from_dense(&Exact, vector)));
            let modulus = relations
                .next()
                .filter(|modulus| modulus.len() > basis.len())?;
            let point = relations
                .map(|relation| RING.subtract(&[], &relation[..basis.len()]))
                .collect();
            Some(Orbit {
                field: Extension(modulus.into()),
                point,
            })
        };
        ring.variables()
            .into_iter()
            .chain((1..).map(combination))
            .find_map(orbit)
            .expect("the search never ends")
    }

    /// Each value of α, with the point that it gives.
    pub fn conjugates(&self) -> Vec<(Expression, Vec<Expression>)> {
        let with_point = |root: Expression| {
            let point = self
                .point
                .iter()
                .map(|coordinate| evaluate(coordinate, &root))
                .collect();
            (root, point)
        };
        Expression::roots_of(&self.field.0)
            .into_iter()
            .map(with_point)
            .collect()
    }
}
