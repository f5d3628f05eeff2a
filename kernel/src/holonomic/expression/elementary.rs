//! Powers, exponentials, logarithms, sines and cosines, and algebraic numbers.

use num_bigint::BigInt;
use num_traits::{One, Signed};

use super::arithmetic::{settle, small_power};
use super::{Atom, Expression, Product, Wave};
use crate::arith::{Rational, integer};
use crate::control::checkpoint;
use crate::field::{Exact, Field, Scalar};
use crate::ordinary::univariate::dense_form;
use crate::poly::{Polynomial, RationalFunction};
use crate::weyl::Algebra;
use crate::{Error, Result};

/// Integers are divided by all primes below this, so a cofactor below its square is prime.
pub(super) const TRIAL_BOUND: u64 = 1 << 16;

impl Expression {
    pub fn imaginary_unit() -> Expression {
        radical(Expression::integer(-1), Rational::new(1, 2))
    }

    pub fn sqrt(&self) -> Expression {
        self.fractional_power(&Rational::new(1, 2))
    }

    /// One of the two square roots, with no square left in the radicand. For a number it is the
    /// principal one.
    pub fn either_root(scalar: &Scalar) -> Expression {
        let Scalar::Function(function) = scalar else {
            return Expression::from(scalar.clone()).sqrt();
        };

        let parts = (function.numerator() * function.denominator()).squarefree_decomposition();
        let mut half = Polynomial::one(function.variable_count());
        for (part, power) in &parts {
            half = &half * &part.pow(*power as u32 / 2);
        }

        let outside = RationalFunction::new(half, function.denominator().clone());
        let radicand = Scalar::from(&**function / &outside.pow(2));
        Expression::from(radicand).sqrt().scale(&outside.into())
    }

    /// The principal value.
    pub fn power(&self, exponent: &Expression) -> Result<Expression> {
        match exponent.as_number() {
            Some(number) => self.rational_power(&number),
            None if self.is_empty() => {
                Err(Error::new("a power of zero needs a number as its exponent"))
            }
            None => Ok((exponent * &self.log()?).exp()),
        }
    }

    pub fn rational_power(&self, exponent: &Rational) -> Result<Expression> {
        if !exponent.is_integer() {
            if exponent.is_negative() {
                self.inverse()?;
            }
            return Ok(self.fractional_power(exponent));
        }
        let base = if exponent.is_negative() {
            self.inverse()?
        } else {
            self.clone()
        };
        Ok(base.pow(small_power(exponent)))
    }

    /// The product, if this is one with the coefficient 1 and no wave.
    fn as_plain_product(&self) -> Option<&Product> {
        match self.terms() {
            [(product, one)] if product.wave.is_none() && *one == Exact.one() => Some(product),
            _ => None,
        }
    }

    /// A base b and a power p of it that this is, for which (b^p)^q is b^(p*q).
    fn as_power(&self) -> (Expression, Rational) {
        let product = self.as_plain_product().filter(|p| p.exponent.is_empty());
        match product.map(|product| &product.factors[..]) {
            Some([]) => (self.clone(), Rational::ZERO),
            // The argument of b^p is p times that of b, for p between 0 and 1.
            Some([(Atom::Base(base), p)]) if !p.is_negative() => (base.clone(), p.clone()),
            _ => (self.clone(), Rational::ONE),
        }
    }

    /// Takes positive factors out of the base, which may be zero only for a positive exponent.
    fn fractional_power(&self, exponent: &Rational) -> Expression {
        let (product, coefficient) = match self.terms() {
            [] => return Expression::default(),
            [only] => only,
            _ => return radical(self.clone(), exponent.clone()),
        };

        let content = content(coefficient);
        let mut powers = prime_powers(&content);
        let is_positive = |b: &Expression| {
            *b == Expression::pi() || b.as_number().is_some_and(|b| !b.is_negative())
        };
        let mut rest = product.clone();
        rest.factors.retain(|(atom, power)| {
            let base = match atom {
                Atom::Pi => Expression::pi(),
                Atom::Base(b) if is_positive(b) => b.clone(),
                _ => return true,
            };
            powers.push((base, power.clone()));
            false
        });

        let real = if rest.exponent.as_scalar().is_some() {
            std::mem::take(&mut rest.exponent)
        } else {
            Expression::default()
        };
        let rest = Expression::term(rest, Exact.multiply(coefficient, &content.inverse().into()));
        powers.push(rest.as_power());

        let start = real.scale(&exponent.clone().into()).exp();
        times_powers(start, powers, exponent)
    }

    /// Rational multiples of logarithms become powers.
    pub fn exp(&self) -> Expression {
        if self.is_empty() {
            return Expression::integer(1);
        }

        let half_turn = &Expression::imaginary_unit() * &Expression::pi();
        let mut carried = Vec::new();
        let mut rest = Vec::new();
        for (product, coefficient) in self.terms() {
            let mut taken = Rational::ZERO;
            if let Some(base) = product.as_log() {
                taken = constant_term(coefficient);
                carried.push(base.fractional_power(&taken));
            } else if *product == half_turn.terms()[0].0 {
                let (turns, cosine, sine) = twelfths(coefficient);
                taken = turns;
                carried.push(&cosine + &(&Expression::imaginary_unit() * &sine));
            }
            rest.push((product.clone(), Exact.subtract(coefficient, &taken.into())));
        }

        let exponential = Product {
            exponent: Expression::from_terms(rest),
            ..Product::default()
        };
        Expression::term(exponential, Exact.one()).times_all(carried)
    }

    pub fn log(&self) -> Result<Expression> {
        if let Some(product) = self.as_plain_product()
            && product.factors.is_empty()
            && product.exponent.as_scalar().is_some()
        {
            return Ok(product.exponent.clone());
        }
        if self.is_zero() == Some(true) {
            return Err(Error::new("zero has no logarithm"));
        }
        Ok(Expression::atom(Atom::Log(self.clone())))
    }

    /// The sine or the cosine.
    pub fn wave(&self, wave: Wave) -> Expression {
        let is_pi = |product: &Product| *product == Expression::pi().terms()[0].0;
        if let Some((_, coefficient)) = self.terms().iter().find(|(product, _)| is_pi(product))
            && let (turns, cosine, sine) = twelfths(coefficient)
            && !turns.is_zero()
        {
            let rest = self - &Expression::pi().scale(&turns.into());
            let (c, s) = (rest.wave(Wave::Cosine), rest.wave(Wave::Sine));
            return match wave {
                Wave::Cosine => &(&c * &cosine) - &(&s * &sine),
                Wave::Sine => &(&s * &cosine) + &(&c * &sine),
            };
        }
        if self.is_empty() {
            return Expression::integer((wave == Wave::Cosine).into());
        }

        let (angle, sign) = match self.looks_negative() {
            true => (-self, if wave == Wave::Sine { -1 } else { 1 }),
            false => (self.clone(), 1),
        };
        let product = Product {
            wave: Some((wave, angle)),
            ..Product::default()
        };
        Expression::term(product, Exact.integer(sign))
    }

    /// The roots of a monic irreducible polynomial, in the order of [`Atom::Root`]. Up to degree 2
    /// they are spelled out.
    pub fn roots_of(polynomial: &[Scalar]) -> Vec<Expression> {
        match polynomial {
            [constant, _] => vec![Exact.negate(constant).into()],
            [constant, linear, _] => {
                let centre = Exact.multiply(linear, &Rational::new(-1, 2).into());
                let square = Exact.subtract(&Exact.multiply(&centre, &centre), constant);
                let radius = Expression::either_root(&square);
                let centre = Expression::from(centre);
                vec![&centre - &radius, &centre + &radius]
            }
            _ => {
                let coefficients: Vec<Expression> =
                    polynomial.iter().cloned().map(Expression::from).collect();
                let root = |index| Expression::atom(Atom::Root(coefficients.clone(), index));
                (0..polynomial.len() - 1).map(root).collect()
            }
        }
    }

    /// One root of a polynomial with ascending coefficients, which must be irreducible.
    pub fn root(coefficients: &[Expression], index: usize) -> Result<Expression> {
        let counts = coefficients.iter().map(Expression::variable_count);
        let ring = Algebra {
            field_variable_count: counts.max().unwrap_or(0),
            ..Algebra::commutative(&Exact, 1)
        };
        let scalars: Option<Vec<Scalar>> = coefficients.iter().map(Expression::as_scalar).collect();
        let scalars = scalars.ok_or_else(|| {
            Error::new("the polynomial of a root must have rational coefficients")
        })?;

        let polynomial = ring.polynomial_in(&ring.variable(0), &scalars);
        if polynomial.is_zero() || !matches!(ring.factor(&polynomial)[..], [(_, 1)]) {
            return Err(Error::new("the polynomial of a root must be irreducible")
                .with_help("factor(p) lists its factors"));
        }

        let mut roots = Expression::roots_of(&dense_form(&ring.monic(&polynomial)));
        let degree = roots.len();
        if index >= degree {
            let message = format!("the roots of this polynomial are numbered from 1 to {degree}");
            return Err(Error::new(message));
        }
        Ok(roots.swap_remove(index))
    }
}

pub(super) fn radical(base: Expression, power: Rational) -> Expression {
    let product = Product::of_factors([(Atom::Base(base), power)]);
    settle(product, Exact.one())
}

/// start * Π base^(power*exponent).
pub(super) fn times_powers(
    start: Expression,
    powers: Vec<(Expression, Rational)>,
    exponent: &Rational,
) -> Expression {
    let raised = |(base, power): (Expression, Rational)| radical(base, &power * exponent);
    start.times_all(powers.into_iter().map(raised))
}

/// The positive number that leaves a quotient of primitive polynomials.
pub(super) fn content(scalar: &Scalar) -> Rational {
    match scalar {
        Scalar::Number(number) => number.abs(),
        Scalar::Function(function) => Rational::new(
            function.numerator().content(),
            function.denominator().content(),
        ),
    }
}

/// That of a polynomial, and zero for another rational function.
pub(super) fn constant_term(scalar: &Scalar) -> Rational {
    let function = match scalar {
        Scalar::Number(number) => return number.clone(),
        Scalar::Function(function) => function,
    };
    let denominator = function.denominator();
    match function.numerator().terms().next_back() {
        Some((exponents, c)) if denominator.is_constant() && exponents.iter().all(|&e| e == 0) => {
            Rational::new(c.clone(), denominator.leading_coefficient().clone())
        }
        _ => Rational::ZERO,
    }
}

/// The small primes in a positive number, and what is left above and below as a power of an integer
/// that is none.
pub(super) fn prime_powers(number: &Rational) -> Vec<(Expression, Rational)> {
    let mut factors = Vec::new();
    for (mut rest, sign) in [(number.numerator().abs(), 1), (number.denominator(), -1)] {
        for prime in 2..TRIAL_BOUND {
            if rest < BigInt::from(prime * prime) {
                break;
            }
            let mut power = 0;
            while integer::residue(&rest, prime) == 0 {
                checkpoint();
                rest /= prime;
                power += sign;
            }
            if power != 0 {
                factors.push((Expression::integer(prime as i64), Rational::from(power)));
            }
        }

        let mut power = sign;
        let mut degree = 2;
        while u64::from(degree * TRIAL_BOUND.ilog2()) <= rest.bits() {
            checkpoint();
            let root = rest.nth_root(degree);
            if root.pow(degree) == rest {
                rest = root;
                power *= i64::from(degree);
            } else {
                degree += 1;
            }
        }
        if !rest.is_one() {
            factors.push((Rational::from(rest).into(), power.into()));
        }
    }
    factors
}

/// The part r of a coefficient of pi that can be spelled out, with cos(r*pi) and sin(r*pi). It is
/// all of a multiple of 1/12, and otherwise the nearest multiple of 1/2.
fn twelfths(coefficient: &Scalar) -> (Rational, Expression, Expression) {
    let whole = constant_term(coefficient);
    let mut count = &whole * &Rational::from(12);
    if !count.is_integer() {
        let halves = (&(&whole * &Rational::from(2)) + &Rational::new(1, 2)).floor();
        count = &halves * &Rational::from(6);
    }
    let turn = Rational::from(24);
    let full_turns = (&count / &turn).floor();
    let step = (&count - &(&full_turns * &turn)).to_i64().unwrap_or(0);

    let cosine = |step: i64| {
        let root = |n| Expression::integer(n).sqrt();
        let step = step.rem_euclid(24).min((-step).rem_euclid(24));
        let quadruple = match step.min(12 - step) {
            0 => root(16),
            1 => &root(6) + &root(2),
            2 => root(12),
            3 => root(8),
            4 => root(4),
            5 => &root(6) - &root(2),
            _ => root(0),
        };
        quadruple.scale(&Rational::new(if step > 6 { -1 } else { 1 }, 4).into())
    };
    (&count / &Rational::from(12), cosine(step), cosine(6 - step))
}
