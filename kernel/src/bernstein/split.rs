//! Polynomials in s with their small roots set apart. Lifting those takes one round of primes,
//! where the coefficients of their product would take many.

use crate::arith::Rational;
use crate::control::exceed_limit;
use crate::field::{Exact, Field, Scalar};
use crate::modular::{Lift, Residue, Residues};
use crate::poly::Polynomial;
use crate::weyl::{Algebra, Operator};

/// The monic polynomial rest(s) * Π (s - root).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Split<K: Field> {
    roots: Vec<Rational>,
    /// Ascending coefficients.
    rest: Vec<K::Element>,
}

impl<K: Field> Split<K> {
    /// From the ascending coefficients of a monic polynomial.
    pub fn new(field: &K, mut rest: Vec<K::Element>) -> Self {
        let mut roots = Vec::new();
        for root in field.guess_small_roots(&rest) {
            let point = field.embed(&root.clone().into());
            loop {
                // Horner's scheme leaves the value in front of the quotient.
                let mut divided = rest.clone();
                for k in (1..divided.len()).rev() {
                    let carried = field.multiply(&point, &divided[k]);
                    divided[k - 1] = field.add(&divided[k - 1], &carried);
                }
                if !field.is_zero(&divided.remove(0)) {
                    break;
                }
                rest = divided;
                roots.push(root.clone());
            }
        }
        roots.sort();
        Split { roots, rest }
    }
}

/// The monic polynomial in one variable with these roots. Multiplying over the integers spares a
/// gcd for each step.
pub fn with_roots(roots: &[Rational]) -> Operator<Exact> {
    let mut product = Polynomial::one(1);
    for root in roots {
        let terms = [(vec![1], root.denominator()), (vec![0], -root.numerator())];
        product = &product * &Polynomial::from_terms(1, terms);
    }
    Algebra::commutative(&Exact, 1).monic(&Operator::from_polynomial(&product))
}

impl Split<Exact> {
    /// The monic irreducible factors with their multiplicities, in `algebra.polynomial_ring(1)`.
    pub fn factors(&self, algebra: &Algebra<Exact>) -> Vec<(Operator<Exact>, usize)> {
        let ring = algebra.polynomial_ring(1);
        let linear =
            |root: &Rational| ring.subtract(&ring.variable(0), &ring.constant(root.clone().into()));
        let runs = self.roots.chunk_by(Rational::eq);
        let mut factors: Vec<_> = runs.map(|run| (linear(&run[0]), run.len())).collect();
        factors.extend(ring.factor(&ring.polynomial_in(&ring.variable(0), &self.rest)));
        factors
    }

    /// The polynomial, in `algebra.polynomial_ring(1)`.
    pub fn expand(&self, algebra: &Algebra<Exact>) -> Operator<Exact> {
        let ring = algebra.polynomial_ring(1);
        let rest = ring.polynomial_in(&ring.variable(0), &self.rest);
        ring.multiply(&rest, &with_roots(&self.roots))
    }

    /// Ascending, repeated by multiplicity. A root that depends on a parameter is no rational
    /// number.
    pub fn rational_roots(&self, algebra: &Algebra<Exact>) -> Vec<Rational> {
        let mut roots = Vec::new();
        for (factor, multiplicity) in self.factors(algebra) {
            let tail = factor.filter(|monomial| monomial.is_constant());
            let tail = tail.as_constant().unwrap_or_default();
            if let (1, Some(number)) = (factor.terms()[0].0.degree(), tail.as_number()) {
                roots.extend(std::iter::repeat_n(-number, multiplicity));
            }
        }
        roots.sort();
        roots
    }

    /// The least and the greatest integer root.
    pub fn integer_root_range(&self, algebra: &Algebra<Exact>) -> Option<(i64, i64)> {
        let small = |root: Rational| match root.to_i64() {
            Some(value) if value.abs() < 1 << 31 => value,
            _ => exceed_limit("an integer root of a b-function passes the limit of 2^31"),
        };
        let roots = self.rational_roots(algebra).into_iter();
        let roots: Vec<i64> = roots.filter(Rational::is_integer).map(small).collect();
        Some((*roots.first()?, *roots.last()?))
    }
}

impl Lift for Split<Residues> {
    type Exact = Split<Exact>;
    fn lift(&self, map: &mut dyn FnMut(&Residue) -> Scalar) -> Split<Exact> {
        Split {
            roots: self.roots.clone(),
            rest: self.rest.lift(map),
        }
    }
}
