//! Special functions, each with its differential equation. Derivatives below the order of that stay
//! as they are.

use super::arithmetic::small_power;
use super::elementary::constant_term;
use super::{Atom, Expression, Product, Wave};
use crate::arith::Rational;
use crate::control::{checkpoint, exceed_limit};
use crate::field::{Exact, Field, Scalar};
use crate::poly::RationalFunction;
use crate::weyl::{Algebra, Operator, Submodule};
use crate::{Error, Result};

const MOST_STEPS: u32 = 10_000;

/// The indices are rational functions of the parameters.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Special {
    Erf,
    AiryAi,
    BesselJ(Expression),
    /// The upper and the lower indices.
    Hypergeometric(Vec<Expression>, Vec<Expression>),
    /// Its derivatives are Dirac's delta and the derivatives of that.
    Heaviside,
}

impl Special {
    pub(super) fn indices(&self) -> Vec<&Expression> {
        match self {
            Special::BesselJ(index) => vec![index],
            Special::Hypergeometric(upper, lower) => upper.iter().chain(lower).collect(),
            _ => Vec::new(),
        }
    }

    pub(super) fn map_indices(
        &self,
        map: impl Fn(&Expression) -> Result<Expression>,
    ) -> Result<Special> {
        let all = |indices: &[Expression]| indices.iter().map(&map).collect::<Result<Vec<_>>>();
        Ok(match self {
            Special::BesselJ(index) => Special::BesselJ(map(index)?),
            Special::Hypergeometric(upper, lower) => {
                Special::Hypergeometric(all(upper)?, all(lower)?)
            }
            other => other.clone(),
        })
    }

    /// The value at g of the derivative of order k, which is at most the order of the equation.
    pub fn at(&self, k: u32, g: &Expression) -> Result<Expression> {
        if self
            .indices()
            .iter()
            .any(|index| index.as_scalar().is_none())
        {
            return Err(Error::new(
                "the indices of a special function must be rational in the parameters",
            ));
        }
        Ok(match (self, k) {
            (Special::Erf, 1) => (-&(g * g))
                .exp()
                .scale(&Exact.integer(2))
                .divide(&Expression::pi().sqrt())?,
            (Special::Erf, _) if g.is_empty() => Expression::default(),
            (Special::Erf, _) if g.looks_negative() => -&self.at(0, &-g)?,
            (Special::AiryAi, 2) => g * &self.at(0, g)?,
            (Special::BesselJ(index), _) if g.is_empty() => bessel_at_zero(index, k)?,
            (Special::BesselJ(index), 2) => {
                let factor = &index.divide(g)?.pow(2) - &Expression::integer(1);
                &(&factor * &self.at(0, g)?) - &self.at(1, g)?.divide(g)?
            }
            (Special::Hypergeometric(upper, lower), _) => hypergeometric(upper, lower, k, g)?,
            (Special::Heaviside, _) if g.as_number().is_some() => match k {
                0 => Expression::integer((!g.looks_negative()).into()),
                _ if g.is_empty() => return Err(Error::new("Dirac's delta has no value at 0")),
                _ => Expression::default(),
            },
            _ => Expression::atom(Atom::Special(self.clone(), k, g.clone())),
        })
    }

    /// The same, with Bessel and hypergeometric functions of other indices in place of derivatives.
    pub(super) fn without_derivative(&self, k: u32, g: &Expression) -> Result<Expression> {
        let shifted = |step: i64| {
            self.map_indices(|index| Ok(index + &Expression::integer(step)))?
                .at(0, g)
        };
        match self {
            Special::BesselJ(_) if k == 1 => {
                Ok((&shifted(-1)? - &shifted(1)?).scale(&Rational::new(1, 2).into()))
            }
            Special::Hypergeometric(upper, lower) => {
                Ok(&rising_quotient(upper, lower, k)? * &shifted(k.into())?)
            }
            _ => self.at(k, g),
        }
    }

    /// The same, with a Bessel index brought between 0 and 1. For 1/2 the function is elementary.
    pub(super) fn with_least_index(&self, k: u32, g: &Expression) -> Result<Expression> {
        let Special::BesselJ(index) = self else {
            return self.at(k, g);
        };
        let steps = constant_term(&index.as_scalar().unwrap_or_default()).floor();
        let (mut index, inverse) = (index - &steps.clone().into(), g.inverse()?);
        let mut pair = if index.as_number() == Some(Rational::new(1, 2)) {
            let scale = Expression::integer(2)
                .divide(&Expression::pi())?
                .sqrt()
                .divide(&g.sqrt())?;
            let value = &scale * &g.wave(Wave::Sine);
            let slope = &(&scale * &g.wave(Wave::Cosine)) - &(&(&index * &inverse) * &value);
            [value, slope]
        } else {
            let least = Special::BesselJ(index.clone());
            [least.at(0, g)?, least.at(1, g)?]
        };
        let sign = Expression::integer(if steps.is_negative() { -1 } else { 1 });
        // With e = ±1: J_(n + e) = n/g*J_n - e*J_n', and its derivative is
        // e*(J_n - (n + e)/g*J_(n + e)).
        for _ in 0..limited(&steps) {
            let value = &(&(&index * &inverse) * &pair[0]) - &(&sign * &pair[1]);
            index = &index + &sign;
            let slope = &sign * &(&pair[0] - &(&(&index * &inverse) * &value));
            pair = [value, slope];
        }
        Ok(pair[k as usize].clone())
    }
}

fn limited(steps: &Rational) -> u32 {
    if steps.abs() > i64::from(MOST_STEPS).into() {
        exceed_limit(format!(
            "an integer index of a special function passes the limit of {MOST_STEPS}"
        ));
    }
    small_power(steps)
}

fn bessel_at_zero(index: &Expression, k: u32) -> Result<Expression> {
    match index.as_number() {
        Some(n) if n.is_integer() && k == 1 && n.abs().is_one() => {
            Ok((&n / &Rational::from(2)).into())
        }
        Some(n) if n.is_integer() => Ok(Expression::integer((k == 0 && n.is_zero()).into())),
        Some(n) if n > i64::from(k).into() => Ok(Expression::default()),
        _ => Err(Error::new("this Bessel function has no value at 0")),
    }
}

/// The product of the rising factorials of the upper indices, over that of the lower ones.
fn rising_quotient(upper: &[Expression], lower: &[Expression], length: u32) -> Result<Expression> {
    (0..length).try_fold(Expression::integer(1), |product, step| {
        Ok(&product * &ratio(upper, lower, step)?)
    })
}

fn ratio(upper: &[Expression], lower: &[Expression], step: u32) -> Result<Expression> {
    let step = Expression::integer(step.into());
    let product = |indices: &[Expression]| {
        indices
            .iter()
            .fold(Expression::integer(1), |p, a| &p * &(a + &step))
    };
    product(upper)
        .divide(&product(lower))
        .map_err(|_| undefined_series())
}

fn undefined_series() -> Error {
    Error::new(
        "the hypergeometric series divides by zero: a lower index is 0 or a negative integer",
    )
}

fn hypergeometric(
    upper: &[Expression],
    lower: &[Expression],
    k: u32,
    g: &Expression,
) -> Result<Expression> {
    let last_term = |index: &Expression| {
        index
            .as_number()
            .map(|a| -&a)
            .filter(|n| n.is_integer() && !n.is_negative())
    };
    if let Some(degree) = upper
        .iter()
        .filter_map(last_term)
        .min()
        .map(|degree| limited(&degree))
    {
        if k > degree {
            return Ok(Expression::default());
        }
        let mut terms = vec![rising_quotient(upper, lower, k)?];
        for step in k..degree {
            let factor = ratio(upper, lower, step)?.scale(&Rational::new(1, step - k + 1).into());
            terms.push(&(&terms[terms.len() - 1] * g) * &factor);
        }
        return Ok(Expression::sum(terms));
    }
    if lower.iter().any(|index| last_term(index).is_some()) {
        return Err(undefined_series());
    }
    if upper.len() > lower.len() + 1 {
        return Err(Error::new("the hypergeometric series diverges")
            .with_help("it can have one upper index more than it has lower ones"));
    }
    if g.is_empty() {
        return rising_quotient(upper, lower, k);
    }
    let (mut upper, mut lower) = (upper.to_vec(), lower.to_vec());
    upper.sort();
    lower.sort();
    let order = lower.len() + 1;
    let atom = |k| {
        Expression::atom(Atom::Special(
            Special::Hypergeometric(upper.clone(), lower.clone()),
            k,
            g.clone(),
        ))
    };
    if (k as usize) < order {
        return Ok(atom(k));
    }
    // The equation is θ Π (θ + b - 1) - z Π (θ + a), and (θ + c) z^j d^j = z^(j + 1)
    // d^(j + 1) + (j + c) z^j d^j.
    let expand = |shifts: Vec<Expression>| {
        let mut coefficients = vec![Expression::default(); order + 1];
        coefficients[0] = Expression::integer(1);
        for shift in shifts {
            for j in (0..=order).rev() {
                let kept = &coefficients[j] * &(&shift + &Expression::integer(j as i64));
                coefficients[j] = if j > 0 {
                    &kept + &coefficients[j - 1]
                } else {
                    kept
                };
            }
        }
        coefficients
    };
    let left = expand(
        lower
            .iter()
            .map(|b| b - &Expression::integer(1))
            .chain([Expression::default()])
            .collect(),
    );
    let right = expand(upper.clone());
    let coefficient = |j: usize| &(&left[j] - &(g * &right[j])) * &g.pow(j as u32);
    let lower_terms = Expression::sum((0..order).map(|j| &coefficient(j) * &atom(j as u32)));
    (-&lower_terms).divide(&coefficient(order))
}

/// Divides the coefficients of deltas by their polynomial argument g, as
/// g*δ^(k)(g) = -k*δ^(k - 1)(g). Tells whether that changed anything. A term with several deltas is
/// divided by the first.
pub(super) fn reduce_deltas(terms: &mut Vec<(Product, Scalar)>) -> bool {
    let mut lowered = Vec::new();
    for (product, coefficient) in terms.iter_mut() {
        let is_delta = |(atom, _): &(Atom, Rational)| {
            matches!(atom, Atom::Special(Special::Heaviside, 1.., _))
        };
        let Some(place) = product.factors.iter().position(is_delta) else {
            continue;
        };
        let ((Atom::Special(_, k, argument), power), Scalar::Function(c)) =
            (&product.factors[place], &*coefficient)
        else {
            continue;
        };
        let Some(Scalar::Function(g)) = argument.as_scalar().filter(|_| power.is_one()) else {
            continue;
        };
        if !g.denominator().is_constant() || !g.numerator().gcd(c.denominator()).is_constant() {
            continue;
        }
        checkpoint();
        let ring = Algebra::commutative(&Exact, g.variable_count());
        let mut basis =
            Submodule::ideal(&ring, [Operator::from_polynomial(g.numerator())]).default_groebner();
        let Some((top, scale)) = basis
            .reduce(&Operator::from_polynomial(c.numerator()))
            .to_polynomial(&ring)
        else {
            continue;
        };
        let remainder = RationalFunction::new(top, c.denominator().scale(&scale));
        let quotient = &(&**c - &remainder) / &g;
        if !quotient.is_zero() {
            let mut lower = product.clone();
            lower.factors[place].0 = Atom::Special(Special::Heaviside, k - 1, argument.clone());
            lowered.push((lower, quotient.scale(&(1 - i64::from(*k)).into()).into()));
            *coefficient = remainder.into();
        }
    }
    let has_changed = !lowered.is_empty();
    terms.extend(lowered);
    has_changed
}
