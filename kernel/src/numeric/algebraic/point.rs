//! Algebraic numbers as points of the complex plane.

use std::cmp::Ordering;
use std::fmt;
use std::sync::Arc;

use num_bigint::BigInt;
use num_traits::{One, Signed};

use super::root::{Isolation, Root, dense, sparse};
use super::{GaussianRational, aberth, descartes};
use crate::arith::Rational;
use crate::numeric::{Accuracy, Ball, Magnitude};
use crate::poly::Polynomial;

/// Equal numbers have equal forms.
#[derive(Clone, Debug, PartialEq)]
pub enum Point {
    Rational(GaussianRational),
    Root(Root),
}

impl From<Rational> for Point {
    fn from(number: Rational) -> Point {
        Point::Rational(number.into())
    }
}

impl Point {
    /// The roots of a primitive irreducible polynomial: the real ones ascending, then the others if
    /// they are wanted.
    pub fn conjugates(polynomial: &Polynomial, only_real: bool) -> Vec<Point> {
        let coefficients = dense(polynomial);
        if let [constant, leading] = &coefficients[..] {
            return vec![Rational::new(-constant, leading.clone()).into()];
        }
        if let [c, b, a] = &coefficients[..] {
            let square: BigInt = a * c * 4 - b * b;
            if square.is_positive() && square.sqrt().pow(2) == square {
                let root = GaussianRational {
                    re: Rational::new(-b, a * 2),
                    im: Rational::new(square.sqrt(), a * 2),
                };
                return if only_real {
                    Vec::new()
                } else {
                    [root.conjugate(), root].map(Point::Rational).into()
                };
            }
        }

        let mut isolations = descartes::isolate(&coefficients);
        if !only_real && isolations.len() + 1 < coefficients.len() {
            for above in aberth::isolate_above(polynomial) {
                if let Isolation::Disc(center, radius) = &above {
                    isolations.push(Isolation::Disc(center.conjugate(), *radius));
                }
                isolations.push(above);
            }
        }

        let polynomial = Arc::new(polynomial.clone());
        let root = |(index, isolation)| {
            let polynomial = polynomial.clone();
            let root = Root {
                polynomial,
                index,
                isolation,
            };
            Point::Root(root.narrowed())
        };
        isolations.into_iter().enumerate().map(root).collect()
    }

    /// A number beyond the absolute values of all roots.
    pub fn beyond_roots(polynomial: &Polynomial) -> Rational {
        (BigInt::one() << descartes::root_bound(&dense(polynomial))).into()
    }

    /// Primitive, in one variable.
    pub fn minimal_polynomial(&self) -> Polynomial {
        let coefficients = match self {
            Point::Root(root) => return root.polynomial().clone(),
            Point::Rational(z) if z.im.is_zero() => vec![-&z.re, Rational::ONE],
            Point::Rational(z) => vec![z.norm(), &z.re * &(-2).into(), Rational::ONE],
        };
        let coefficients: Vec<GaussianRational> =
            coefficients.into_iter().map(Into::into).collect();
        let (numerators, _) = GaussianRational::clear_denominators(&coefficients);
        sparse(numerators.into_iter().map(|numerator| numerator.re))
    }

    pub fn as_rational(&self) -> Option<&GaussianRational> {
        if let Point::Rational(number) = self {
            Some(number)
        } else {
            None
        }
    }

    pub fn is_real(&self) -> bool {
        match self {
            Point::Rational(number) => number.im.is_zero(),
            Point::Root(root) => root.is_real(),
        }
    }

    /// A ball around it with a relative radius of about 2^-precision.
    pub fn ball(&self, precision: u64) -> Ball {
        match self {
            Point::Rational(number) => number.ball(precision),
            Point::Root(root) => root.ball(precision),
        }
    }

    /// A ball around it of at most this radius, which must not be zero.
    pub fn within(&self, radius: Magnitude) -> Ball {
        let size = self.ball(16).upper().exponent();
        self.ball((size - radius.exponent()).max(0) as u64 + 16)
    }

    pub fn to_accuracy(&self, accuracy: Accuracy) -> Ball {
        let whole_bits = self.ball(16).upper().exponent().max(0) as u64;
        accuracy.trim(self.ball(accuracy.bits() + whole_bits + 16))
    }

    /// This point minus another, to a relative error of about 2^-precision.
    pub fn minus(&self, other: &Point, precision: u64) -> Ball {
        match (self, other) {
            (Point::Rational(a), Point::Rational(b)) => (a - b).ball(precision),
            _ if self == other => Ball::default(),
            _ => (5..)
                .map(|doublings| precision + (1 << doublings))
                .map(|working| &self.ball(working) - &other.ball(working))
                .find(|difference| difference.has_bits(precision))
                .expect("the precisions have no end"),
        }
    }

    /// The order of two real points.
    pub fn compare(&self, other: &Point) -> Ordering {
        let sign = self.minus(other, 8).re.sign();
        sign.expect("the difference is known to several bits")
    }
}

/// For messages: exact if it is rational, and else its first digits.
impl fmt::Display for Point {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Point::Rational(number) => number.fmt(out),
            Point::Root(_) => {
                let (digits, _) = self.to_accuracy(Accuracy::digits(6)).certain_digits();
                write!(out, "{digits}…")
            }
        }
    }
}

fn roots(polynomial: &Polynomial, only_real: bool) -> Vec<Point> {
    let factors = sparse(dense(polynomial)).factor();
    let all = factors
        .iter()
        .flat_map(|(factor, _)| Point::conjugates(factor, only_real));
    let (mut real, mut others): (Vec<_>, Vec<_>) = all.partition(Point::is_real);

    real.sort_by(Point::compare);
    others.sort_by_cached_key(|point| {
        let rough = GaussianRational::rounded(&point.within(Magnitude::power_of_two(-100)), -64);
        (rough.re, rough.im)
    });
    [real, others].concat()
}

/// The distinct real roots, ascending, of a polynomial in its first variable alone. None are listed
/// for zero.
pub fn real_roots(polynomial: &Polynomial) -> Vec<Point> {
    roots(polynomial, true)
}

/// The real roots, then the others by their real and imaginary parts.
pub fn complex_roots(polynomial: &Polynomial) -> Vec<Point> {
    roots(polynomial, false)
}
