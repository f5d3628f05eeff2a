//! The values of expressions: as balls, and as points if they are algebraic.

use std::collections::BTreeMap;

use num_bigint::BigInt;

use super::algebraic::{complex_roots, sparse};
use super::ball::shifted_product;
use super::ode::Ode;
use super::{Accuracy, Ball, GaussianRational, Point};
use crate::arith::Rational;
use crate::control::checkpoint;
use crate::field::linear::Dependence;
use crate::field::{Exact, Scalar};
use crate::holonomic::expression::{Atom, Expression, Product, Special, Wave};
use crate::poly::{Polynomial, RationalFunction};
use crate::{Error, Result};

/// Why there is no ball.
enum Failure {
    /// A divisor may be zero, or an argument lies across a cut. More precision may help.
    Undecided,
    Refused(Error),
}

type Outcome = std::result::Result<Ball, Failure>;

fn decided(ball: Option<Ball>) -> Outcome {
    ball.ok_or(Failure::Undecided)
}

/// The principal value, with `point[k]` for variable k. `None` if the precision or the width of the
/// point leaves open whether a divisor is zero, or on which side of a cut an argument lies.
pub fn enclose(expression: &Expression, point: &[Ball], precision: u64) -> Result<Option<Ball>> {
    match (Evaluation { point, precision }).expression(expression) {
        Ok(ball) => Ok(Some(ball)),
        Err(Failure::Undecided) => Ok(None),
        Err(Failure::Refused(error)) => Err(error),
    }
}

/// `None` if the denominator may vanish.
pub fn enclose_function(
    function: &RationalFunction,
    point: &[Ball],
    precision: u64,
) -> Option<Ball> {
    let term = |(exponents, coefficient): (&[u32], &BigInt)| {
        let mut product = Ball::integer(coefficient.clone()).with_precision(precision);
        for (value, &exponent) in point.iter().zip(exponents) {
            product = &product * &value.pow(exponent.into());
        }
        product
    };
    let numerator: Ball = function.numerator().terms().map(term).sum();
    let denominator: Ball = function.denominator().terms().map(term).sum();
    numerator.divide(&denominator)
}

struct Evaluation<'a> {
    point: &'a [Ball],
    precision: u64,
}

fn numbers(expressions: &[Expression]) -> std::result::Result<Vec<Rational>, Failure> {
    let message = "the indices of a function must be numbers for it to have a value";
    let refusal = || Failure::Refused(Error::new(message));
    let number = |index: &Expression| index.as_number().ok_or_else(refusal);
    expressions.iter().map(number).collect()
}

/// A multiple of the polynomial with these ascending coefficients.
fn polynomial(coefficients: impl IntoIterator<Item = Rational>) -> Polynomial {
    let coefficients: Vec<GaussianRational> = coefficients.into_iter().map(Into::into).collect();
    let (numerators, _) = GaussianRational::clear_denominators(&coefficients);
    sparse(numerators.into_iter().map(|numerator| numerator.re))
}

impl Evaluation<'_> {
    fn number(&self, number: &Rational) -> Ball {
        Ball::rational(number, self.precision)
    }

    fn expression(&self, expression: &Expression) -> Outcome {
        checkpoint();
        let terms = expression.terms().iter().map(|term| self.term(term));
        Ok(terms.sum::<Outcome>()?.with_precision(self.precision))
    }

    fn term(&self, (product, coefficient): &(Product, Scalar)) -> Outcome {
        let mut value = match coefficient {
            Scalar::Number(number) => self.number(number),
            Scalar::Function(function) => {
                decided(enclose_function(function, self.point, self.precision))?
            }
        };

        if !product.exponent.is_empty() {
            value = &value * &self.expression(&product.exponent)?.exp();
        }
        if let Some((wave, angle)) = &product.wave {
            let (cosine, sine) = self.expression(angle)?.cos_sin();
            let factor = if *wave == Wave::Cosine { cosine } else { sine };
            value = &value * &factor;
        }
        for (atom, power) in &product.factors {
            value = &value * &decided(self.atom(atom)?.rational_power(power))?;
        }
        Ok(value)
    }

    fn atom(&self, atom: &Atom) -> Outcome {
        match atom {
            Atom::Pi => Ok(Ball::pi(self.precision)),
            Atom::Root(coefficients, index) => {
                let roots = complex_roots(&polynomial(numbers(coefficients)?));
                Ok(roots[*index].ball(self.precision))
            }
            Atom::Base(base) => self.expression(base),
            Atom::Log(argument) => decided(self.expression(argument)?.log()),
            Atom::Special(function, derivatives, argument) => {
                self.special(function, *derivatives, argument)
            }
        }
    }

    fn special(&self, function: &Special, derivatives: u32, argument: &Expression) -> Outcome {
        let z = self.expression(argument)?;
        match function {
            Special::Erf => Ok(z.erf()),
            Special::AiryAi => Ok(z.airy_ai(derivatives > 0)),
            Special::BesselJ(index) => {
                let index = numbers(std::slice::from_ref(index))?.remove(0);
                let neighbor = |step: i64| decided(z.bessel_j(&(&index + &step.into())));
                if derivatives == 0 {
                    neighbor(0)
                } else {
                    Ok((&neighbor(-1)? - &neighbor(1)?).shifted(-1))
                }
            }
            Special::Hypergeometric(above, below) => {
                let series = Hypergeometric(numbers(above)?, numbers(below)?);
                let (factor, series) =
                    (0..derivatives).fold((Rational::ONE, series), Hypergeometric::derivative);

                let is_far = series.0.len() == series.1.len() + 1 && z.upper().to_f64() > 0.75;
                let value = match point_of(argument).filter(|_| is_far) {
                    Some(end) => series.continued(&end, self.precision),
                    None => z.hypergeometric(&series.0, &series.1),
                };

                let Some(value) = value else {
                    return Err(Failure::Refused(divergence()));
                };
                Ok(&value * &self.number(&factor))
            }
            Special::Heaviside => {
                let sign = z.re.sign().filter(|_| z.is_real());
                match sign.ok_or(Failure::Undecided)? {
                    sign if derivatives == 0 => Ok(self.number(&i64::from(sign.is_ge()).into())),
                    sign => decided(sign.is_ne().then(Ball::default)),
                }
            }
        }
    }
}

fn divergence() -> Error {
    Error::new("the hypergeometric series does not converge at this point").with_help(
        "with one more upper index than lower ones, \
         it is continued to exact points off the real axis beyond 1",
    )
}

/// The upper and the lower indices.
#[derive(Clone)]
struct Hypergeometric(Vec<Rational>, Vec<Rational>);

impl Hypergeometric {
    /// The derivative of a multiple of a series, as a multiple of another. No lower index is zero.
    fn derivative<T>((factor, series): (Rational, Self), _: T) -> (Rational, Self) {
        let raised =
            |indices: &[Rational]| indices.iter().map(|index| index + &Rational::ONE).collect();
        let ratio = &shifted_product(&series.0, 0) / &shifted_product(&series.1, 0);
        let next = Hypergeometric(raised(&series.0), raised(&series.1));
        (&factor * &ratio, next)
    }

    /// θ*Π(θ + b - 1) - z*Π(θ + a), where z^k*d^k has the k-th difference at 0 over k! as its
    /// coefficient.
    fn equation(&self) -> Ode {
        let steps = || 0..=self.0.len() as i64;
        let lower = steps().map(|n| &shifted_product(&self.1, n - 1) * &n.into());
        let upper = steps().map(|n| -&shifted_product(&self.0, n));
        let mut values: [Vec<Rational>; 2] = [lower.collect(), upper.collect()];

        let z = RationalFunction::variable(1, 0);
        let coefficient = |k: i64| {
            let linear = &RationalFunction::constant(1, &values[0][0]) + &z.scale(&values[1][0]);
            let difference = |pair: &[Rational]| &(&pair[1] - &pair[0]) / &(k + 1).into();
            for row in &mut values {
                *row = row.windows(2).map(difference).collect();
            }
            &linear * &z.pow(k as u32)
        };
        Ode::new(&steps().map(coefficient).collect::<Vec<_>>())
    }

    /// The value by analytic continuation from a point near the origin, in nearly the direction of
    /// the end.
    fn continued(&self, end: &Point, precision: u64) -> Option<Ball> {
        let ode = self.equation();
        let direction = end.ball(32);
        let size = direction.upper().exponent();
        let start = GaussianRational::rounded(&direction.shifted(-size - 2), -5);

        let derivatives = |precision: u64| {
            let all = std::iter::successors(Some((Rational::ONE, self.clone())), |last| {
                Some(Self::derivative(last.clone(), ()))
            });
            let value = |(factor, series): (Rational, Self)| {
                let sum = start.ball(precision).hypergeometric(&series.0, &series.1)?;
                Some(&sum * &Ball::rational(&factor, precision))
            };
            all.take(ode.order()).map(value).collect()
        };

        let path = [Point::Rational(start.clone()), end.clone()];
        let accuracy = Accuracy::of_bits(precision);
        ode.value(&path, derivatives, accuracy).ok()
    }
}

impl From<&GaussianRational> for Expression {
    fn from(number: &GaussianRational) -> Expression {
        let imaginary = Expression::imaginary_unit().scale(&number.im.clone().into());
        &Expression::from(number.re.clone()) + &imaginary
    }
}

/// The first linear relation among the powers of an algebraic number.
fn relation_among_powers(number: &Expression) -> Polynomial {
    let mut dependence = Dependence::new(&Exact);
    let mut places = BTreeMap::new();
    let mut power = Expression::integer(1);
    loop {
        let mut row = BTreeMap::new();
        for (product, coefficient) in power.terms() {
            let next = places.len() as u32;
            let place = *places.entry(product.clone()).or_insert(next);
            row.insert(place, coefficient.clone());
        }

        if let Some(relation) = dependence.push(row.into_iter().collect()) {
            return polynomial(relation.iter().filter_map(|c| c.as_number().cloned()));
        }
        power = &power * number;
    }
}

/// The number that an expression is, if it is made of radicals and roots of numbers.
pub fn point_of(expression: &Expression) -> Option<Point> {
    let mut is_constant = true;
    expression.visit(&mut |part| {
        is_constant &= part.terms().iter().all(|(_, c)| c.as_number().is_some())
    });
    if !is_constant || !expression.is_algebraic() {
        return None;
    }

    let mut candidates = complex_roots(&relation_among_powers(expression));
    for precision in (6..16).map(|doublings| 1 << doublings) {
        if let Some(ball) = enclose(expression, &[], precision).ok()? {
            candidates.retain(|root| (&root.ball(precision) - &ball).may_be_zero());
        }
        if candidates.len() == 1 {
            return candidates.pop();
        }
    }
    None
}

/// Sorts by the real and then the imaginary part of each coordinate of the points. Those with
/// parameters come last.
pub fn sort_by_point<T>(items: &mut [(Vec<Expression>, T)]) {
    const BITS: u64 = 128;
    let value = |coordinate: &Expression| {
        if coordinate.variable_count() > 0 {
            return None;
        }
        let ball = enclose(coordinate, &[], 4 * BITS).ok()??;
        let number = GaussianRational::rounded(&ball, -(BITS as i64));
        Some([number.re, number.im])
    };
    let key = |coordinate: &Expression| (value(coordinate).ok_or(()), coordinate.clone());
    items.sort_by_cached_key(|(point, _)| point.iter().map(key).collect::<Vec<_>>());
}
