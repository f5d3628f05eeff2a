//! A root of an irreducible polynomial that does not lie in Q(i), to any precision.

use std::cmp::Ordering;
use std::sync::Arc;

use num_bigint::BigInt;

use crate::control::{checkpoint, exceed_limit};
use crate::numeric::{Ball, Magnitude, Real};
use crate::poly::Polynomial;

const MAX_DEGREE: u32 = 10_000;

/// The ascending coefficients of a polynomial in which only the first variable occurs. Zero has
/// none.
pub fn dense(polynomial: &Polynomial) -> Vec<BigInt> {
    let degree = polynomial.degree(0);
    if degree > MAX_DEGREE {
        exceed_limit(format!(
            "a degree passes the limit of {MAX_DEGREE} in numerical work"
        ));
    }
    if polynomial.is_zero() {
        return Vec::new();
    }

    let mut coefficients = vec![BigInt::ZERO; degree as usize + 1];
    for (exponents, coefficient) in polynomial.terms() {
        coefficients[exponents[0] as usize] = coefficient.clone();
    }
    coefficients
}

/// The polynomial in one variable with these ascending coefficients.
pub fn sparse(coefficients: impl IntoIterator<Item = BigInt>) -> Polynomial {
    Polynomial::from_terms(1, (0..).map(|power| vec![power]).zip(coefficients))
}

/// The ascending coefficients as exact balls.
pub fn balls(polynomial: &Polynomial) -> Vec<Ball> {
    dense(polynomial).into_iter().map(Ball::integer).collect()
}

/// A region that holds one root of a polynomial and no other. The numbers are exact.
#[derive(Clone, Debug)]
pub(super) enum Isolation {
    Interval(Real, Real),
    /// The root is so near the center that Newton's iteration converges to it from there.
    Disc(Ball, Magnitude),
}

#[derive(Clone, Debug)]
pub struct Root {
    /// Irreducible and primitive, in one variable.
    pub(super) polynomial: Arc<Polynomial>,
    /// Its place among the roots, whose order depends on the polynomial alone.
    pub(super) index: usize,
    pub(super) isolation: Isolation,
}

impl PartialEq for Root {
    fn eq(&self, other: &Root) -> bool {
        self.index == other.index && self.polynomial == other.polynomial
    }
}

/// The value at an exact point, to a relative error of 2^-bits. This ends, since at some precision
/// it is exact.
fn value_at(coefficients: &[Ball], point: &Ball, bits: u64, known_bits: u64) -> Ball {
    let mut precision = bits + known_bits + 128;
    loop {
        let point = point.clone().with_precision(precision);
        let value = point.plug_into(coefficients);
        if value.has_bits(bits) {
            return value;
        }
        precision *= 2;
    }
}

impl Root {
    pub fn polynomial(&self) -> &Polynomial {
        &self.polynomial
    }

    pub fn is_real(&self) -> bool {
        matches!(self.isolation, Isolation::Interval(..))
    }

    /// The coefficients of the polynomial and of its derivative.
    fn values_and_slopes(&self) -> (Vec<Ball>, Vec<Ball>) {
        let derivative = self.polynomial.derivative(0);
        (balls(&self.polynomial), balls(&derivative))
    }

    /// The same with a short interval, from which rough balls come at once.
    pub(super) fn narrowed(self) -> Root {
        let (values, slopes) = self.values_and_slopes();
        let Isolation::Interval(low, high) = self.isolation.clone() else {
            return self;
        };
        let [low, high] = refine_interval(&values, &slopes, [low, high], 48);
        Root {
            isolation: Isolation::Interval(low, high),
            ..self
        }
    }

    /// A ball around it with a relative radius of about 2^-precision.
    pub fn ball(&self, precision: u64) -> Ball {
        let ball = match &self.isolation {
            Isolation::Interval(low, high) => {
                let mut ends = [low.clone(), high.clone()];
                if !hull(&ends).has_bits(precision) {
                    let (values, slopes) = self.values_and_slopes();
                    ends = refine_interval(&values, &slopes, ends, precision);
                }
                hull(&ends)
            }
            Isolation::Disc(center, radius) => {
                let (values, slopes) = self.values_and_slopes();
                refine_disc(&values, &slopes, center, *radius, precision)
            }
        };
        ball.with_precision(precision + 2)
    }
}

/// p/p' at an exact point that is right to about `known_bits`.
fn newton(
    values: &[Ball],
    slopes: &[Ball],
    point: &Ball,
    bits: u64,
    known_bits: u64,
) -> Option<Ball> {
    let value = value_at(values, point, bits, known_bits).with_precision(bits + 16);
    value.divide(&value_at(slopes, point, bits, 0).with_precision(bits + 16))
}

fn hull([low, high]: &[Real; 2]) -> Ball {
    let doubled = (low + high).widened((high - low).upper());
    doubled.shifted(-1).into()
}

/// Newton's step where a change of sign confirms it, and else bisection (after Abbott's quadratic
/// refinement).
fn refine_interval(
    coefficients: &[Ball],
    slopes: &[Ball],
    [mut low, mut high]: [Real; 2],
    precision: u64,
) -> [Real; 2] {
    let sign = |point: &Real, known_bits| {
        let value = value_at(coefficients, &point.clone().into(), 1, known_bits);
        value.re.sign()
    };
    let low_sign = sign(&low, 0);

    let mut gain = 2;
    loop {
        checkpoint();
        let middle = (&low + &high).shifted(-1);
        let radius = (&high - &low).upper().shifted(-1);
        let known = (middle.lower().exponent() - radius.exponent()).max(0) as u64;
        if known > precision {
            return [low, high];
        }

        gain = gain.min(precision - known + 2);
        let unit = radius.exponent() - gain as i64;
        let step = newton(
            coefficients,
            slopes,
            &middle.clone().into(),
            gain + 8,
            known,
        );
        let narrow = step.map(|step| {
            let guess = (&middle - &step.re.center()).in_units(unit - 2);
            [
                Real::dyadic(&guess - 4, unit - 2),
                Real::dyadic(guess + 4, unit - 2),
            ]
        });

        let is_confirmed = |[a, b]: &[Real; 2]| {
            [(a - &low).sign(), (&high - b).sign()] == [Some(Ordering::Greater); 2]
                && sign(a, known + gain) != sign(b, known + gain)
        };
        if let Some(ends) = narrow.filter(is_confirmed) {
            [low, high] = ends;
            gain *= 2;
        } else {
            if sign(&middle, known) == low_sign {
                low = middle;
            } else {
                high = middle;
            }
            gain = (gain / 2).max(2);
        }
    }
}

/// Some root lies within degree*|p/p'| of any point. Inside the isolating disc, it is this one.
fn refine_disc(
    values: &[Ball],
    slopes: &[Ball],
    center: &Ball,
    radius: Magnitude,
    precision: u64,
) -> Ball {
    let mut point = center.clone();
    let mut bits = 64;
    loop {
        checkpoint();
        let step = newton(values, slopes, &point, bits, bits)
            .expect("the derivative has no zero so near a root");
        let error = step.upper() * Magnitude::count(slopes.len());
        let is_precise = error.shifted(precision as i64) < point.lower();
        if is_precise && (&point - center).upper() + error < radius {
            return point.widened(error, false);
        }

        let known = point.upper().exponent() - step.upper().exponent();
        bits = (2 * known).clamp(64, precision.max(bits) as i64) as u64;
        point = &point - &step.center();
    }
}
