//! Special functions, each with its differential equation. Derivatives below the order of that stay
//! as they are.

use super::arithmetic::small_power;
use super::elementary::constant_term;
use super::{Atom, Expression, Product, Wave};
use crate::arith::Rational;
use crate::control::{checkpoint, exceed_limit};
use crate::field::{Exact, Field, Scalar};
use crate::poly::{Polynomial, RationalFunction};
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

    /// Whether an index does.
    pub(super) fn involves_any(&self, variables: &[usize]) -> bool {
        self.indices().iter().any(|i| i.involves_any(variables))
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
        if self.indices().iter().any(|i| i.as_scalar().is_none()) {
            return Err(Error::new(
                "the indices of a special function must be rational in the parameters",
            ));
        }

        Ok(match (self, k) {
            (Special::Erf, 1) => {
                let gaussian = (-&(g * g)).exp().scale(&Exact.integer(2));
                gaussian.divide(&Expression::pi().sqrt())?
            }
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
            let function = self.map_indices(|index| Ok(index + &Expression::integer(step)))?;
            function.at(0, g)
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

        let mut index = index - &steps.clone().into();
        let inverse = g.inverse()?;
        let mut pair = if index.as_number() == Some(Rational::new(1, 2)) {
            let two_over_pi = Expression::integer(2).divide(&Expression::pi())?;
            let scale = two_over_pi.sqrt().divide(&g.sqrt())?;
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
        let shifted = indices.iter().map(|index| index + &step);
        Expression::integer(1).times_all(shifted)
    };
    let quotient = product(upper).divide(&product(lower));
    quotient.map_err(|_| undefined_series())
}

fn undefined_series() -> Error {
    Error::new(
        "the hypergeometric series divides by zero: a lower index is 0 or a negative integer",
    )
}

/// The k-th derivative of a hypergeometric series that ends at this degree.
fn hypergeometric_polynomial(
    upper: &[Expression],
    lower: &[Expression],
    degree: u32,
    k: u32,
    g: &Expression,
) -> Result<Expression> {
    if k > degree {
        return Ok(Expression::default());
    }
    let mut terms = vec![rising_quotient(upper, lower, k)?];
    for step in k..degree {
        let factor = ratio(upper, lower, step)?.scale(&Rational::new(1, step - k + 1).into());
        terms.push(&(&terms[terms.len() - 1] * g) * &factor);
    }
    Ok(Expression::sum(terms))
}

/// The coefficients of z^j d^j up to `order` in the product of θ + c over the shifts c, by
/// (θ + c) z^j d^j = z^(j + 1) d^(j + 1) + (j + c) z^j d^j.
fn euler_product(shifts: impl Iterator<Item = Expression>, order: usize) -> Vec<Expression> {
    let mut coefficients = vec![Expression::default(); order + 1];
    coefficients[0] = Expression::integer(1);
    for shift in shifts {
        for j in (0..=order).rev() {
            coefficients[j] = &coefficients[j] * &(&shift + &Expression::integer(j as i64));
            if j > 0 {
                coefficients[j] = &coefficients[j] + &coefficients[j - 1];
            }
        }
    }
    coefficients
}

fn hypergeometric(
    upper: &[Expression],
    lower: &[Expression],
    k: u32,
    g: &Expression,
) -> Result<Expression> {
    let last_term = |index: &Expression| {
        let degree = -&index.as_number()?;
        (degree.is_integer() && !degree.is_negative()).then_some(degree)
    };
    if let Some(degree) = upper.iter().filter_map(last_term).min() {
        return hypergeometric_polynomial(upper, lower, limited(&degree), k, g);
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
        let function = Special::Hypergeometric(upper.clone(), lower.clone());
        Expression::atom(Atom::Special(function, k, g.clone()))
    };
    if (k as usize) < order {
        return Ok(atom(k));
    }

    // The equation is θ Π (θ + b - 1) - z Π (θ + a).
    let lowered = lower.iter().map(|b| b - &Expression::integer(1));
    let left = euler_product(lowered.chain([Expression::default()]), order);
    let right = euler_product(upper.iter().cloned(), order);
    let coefficient = |j: usize| &(&left[j] - &(g * &right[j])) * &g.pow(j as u32);
    let lower_terms = Expression::sum((0..order).map(|j| &coefficient(j) * &atom(j as u32)));
    (-&lower_terms).divide(&coefficient(order))
}

/// The fraction with its numerator reduced modulo g.
fn remainder(fraction: &RationalFunction, g: &Polynomial) -> Option<RationalFunction> {
    let ring = Algebra::commutative(&Exact, g.variable_count());
    let mut basis = Submodule::ideal(&ring, [Operator::from_polynomial(g)]).default_groebner();
    let reduced = basis.reduce(&Operator::from_polynomial(fraction.numerator()));
    let (top, scale) = reduced.to_polynomial(&ring)?;
    Some(RationalFunction::new(
        top,
        fraction.denominator().scale(&scale),
    ))
}

/// Divides the coefficients of deltas by their polynomial argument g, as
/// g*δ^(k)(g) = -k*δ^(k - 1)(g). Tells whether that changed anything. A term with several deltas is
/// divided by the first.
pub(super) fn reduce_deltas(terms: &mut Vec<(Product, Scalar)>) -> bool {
    let mut lowered = Vec::new();
    for (product, coefficient) in terms.iter_mut() {
        let Some(place) = product.factors.iter().position(|(atom, _)| atom.is_delta()) else {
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
        let Some(remainder) = remainder(c, g.numerator()) else {
            continue;
        };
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
