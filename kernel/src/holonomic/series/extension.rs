//! Simple algebraic extensions of the exact field, and the zeros of an ideal of dimension zero in
//! them.

use std::sync::Arc;

use crate::field::linear::{Dependence, SparseRow, SparseView};
use crate::field::univariate::Univariate;
use crate::field::{Exact, Field, Scalar};
use crate::holonomic::expression::Expression;
use crate::weyl::{Monomial, Operator, Submodule};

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
            let derivatives = p.iter().map(|c| Exact.derivative(c, field_variable));
            RING.trimmed(derivatives.collect())
        };

        let by_root = RING.derivative(&self.0);
        let minus_slope = self.multiply(&by_variable(&self.0), &self.inverse(&by_root));
        let through_root = self.multiply(&RING.derivative(a), &minus_slope);
        self.subtract(&by_variable(a), &through_root)
    }

    fn random(&self, _: &mut fastrand::Rng) -> Option<Number> {
        None
    }

    fn accumulate(&self, dense: &mut [Number], multiplier: &Number, row: SparseView<Self>) {
        for (column, c) in row.entries() {
            dense[column] = self.add(&dense[column], &self.multiply(multiplier, c));
        }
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
        let primes = ideal.minimal_primes();
        primes.iter().map(Orbit::of_maximal).collect()
    }

    /// A variable is the primitive element if it can be. All but finitely many of the Σ k^i x_i
    /// are.
    fn of_maximal(ideal: &Submodule<Exact>) -> Orbit {
        let ring = &ideal.algebra;
        let basis = ideal.standard_monomials().unwrap_or_default();
        let combination = |k: i64| {
            let mut sum = Operator::zero();
            for x in ring.variables() {
                sum = ring.add(&ring.scale(&Exact.integer(k), &sum), &x);
            }
            sum
        };

        let mut candidates = ring.variables().into_iter().chain((1..).map(combination));
        candidates
            .find_map(|candidate| Orbit::generated_by(ideal, &basis, &candidate))
            .expect("the search never ends")
    }

    /// `None` unless α is a primitive element of the residue field, which has this basis.
    fn generated_by(
        ideal: &Submodule<Exact>,
        basis: &[Monomial],
        alpha: &Operator<Exact>,
    ) -> Option<Orbit> {
        let ring = &ideal.algebra;
        let degree = basis.len();
        let powers = (0..=degree as u32).map(|k| ring.power(alpha, k));
        let rows: Vec<_> = powers.chain(ring.variables()).collect();
        let vectors = ideal.coordinates(basis, &rows);

        let mut dependence = Dependence::new(&Exact);
        let mut relations = vectors
            .iter()
            .filter_map(|vector| dependence.push(SparseRow::from_dense(&Exact, vector)));
        let minimal_polynomial = relations.next()?;
        if minimal_polynomial.len() <= degree {
            return None;
        }

        let coordinates = relations.map(|relation| RING.subtract(&[], &relation[..degree]));
        Some(Orbit {
            field: Extension(minimal_polynomial.into()),
            point: coordinates.collect(),
        })
    }

    /// Each value of α, with the point that it gives.
    pub fn conjugates(&self) -> Vec<(Expression, Vec<Expression>)> {
        let mut conjugates = Vec::new();
        for root in Expression::roots_of(&self.field.0) {
            let point = self.point.iter().map(|u| evaluate(u, &root)).collect();
            conjugates.push((root, point));
        }
        conjugates
    }
}
