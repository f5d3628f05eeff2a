//! Hypergeometric series, and the special functions that they give.

use super::{Ball, Magnitude, Real};
use crate::arith::Rational;
use crate::control::{checkpoint, exceed_limit};

const MAX_TERMS: usize = 10_000_000;

/// The product of index + shift over some indices.
pub(in crate::numeric) fn shifted_product(indices: &[Rational], shift: i64) -> Rational {
    let factors = indices.iter().map(|index| index + &shift.into());
    factors.fold(Rational::ONE, |product, factor| &product * &factor)
}

impl Ball {
    /// The sum of (a1)_n*…*(ap)_n/((b1)_n*…*(bq)_n) * z^n/n!. `None` if a term has a pole, or
    /// if the series neither ends nor converges on the whole ball.
    pub fn hypergeometric(&self, above: &[Rational], below: &[Rational]) -> Option<Ball> {
        let precision = self.precision().max(64);
        let below: Vec<Rational> = below.iter().cloned().chain([Rational::ONE]).collect();
        let ends = above.iter().any(|a| a.is_integer() && *a <= Rational::ZERO);
        let converges = above.len() < below.len()
            || (above.len() == below.len() && self.upper() < Magnitude::ONE);
        if !ends && !converges && !self.is_zero() {
            return None;
        }

        let size = |parameter: &Rational| Real::rational(parameter, 64).upper();
        let sizes = above.iter().chain(&below).map(size);
        let largest = sizes.fold(Magnitude::ZERO, Magnitude::max);

        // The error of a term is kept apart, as a rectangle would grow with each turn.
        let mut term = Ball::one();
        let mut error = Magnitude::ZERO;
        let mut sum = Ball::default();
        for n in 0..MAX_TERMS {
            checkpoint();
            let least = Magnitude::count(n).minus(largest);
            let bound = term.upper() + error;
            if converges && !least.is_zero() && bound.exponent() < -(precision as i64) {
                // This bound on the ratio of two terms falls as n grows.
                let ratio = self.upper() * (Magnitude::count(n) + largest).pow(above.len());
                let gap = Magnitude::ONE.minus(below.iter().fold(ratio, |ratio, _| ratio / least));
                if !gap.is_zero() {
                    return Some(sum.widened(bound / gap, self.is_real()));
                }
            }

            term = term.with_precision(precision);
            sum = (&sum + &term).widened(error, self.is_real());

            let numerator = shifted_product(above, n as i64);
            let denominator = shifted_product(&below, n as i64);
            if numerator.is_zero() || self.is_zero() {
                return Some(sum);
            }

            let ratio = (!denominator.is_zero()).then(|| &numerator / &denominator)?;
            let scaled = &term * &Ball::integer(ratio.numerator());
            let next = (&scaled * self).over(ratio.denominator());
            term = next.center();
            error = next.radius() + error * self.upper() * size(&ratio);
        }
        exceed_limit(format!(
            "a hypergeometric series passes the limit of {MAX_TERMS} terms"
        ))
    }

    /// The series with no upper index and one lower one, which must not be a pole.
    fn limit_series(&self, below: Rational) -> Ball {
        self.hypergeometric(&[], &[below])
            .expect("it converges everywhere")
    }

    pub fn erf(&self) -> Ball {
        let square = self * self;
        let series = square
            .hypergeometric(&[Rational::ONE], &[Rational::new(3, 2)])
            .expect("it converges everywhere");
        let scaled = (&(&series * &(-&square).exp()) * self).shifted(1);
        let root_of_pi = Ball::pi(self.precision().max(64)).sqrt();
        scaled.divide(&root_of_pi).expect("pi is not zero")
    }

    /// Airy's function, or its derivative.
    pub fn airy_ai(&self, is_derivative: bool) -> Ball {
        let precision = self.precision().max(64);
        let third = |k: i64| Rational::new(k, 3);
        let constant = |k: i64| {
            let three = Ball::integer(3).with_precision(precision);
            let power = three.rational_power(&third(-k)).expect("3 is positive");
            &power * &Ball::reciprocal_gamma(&third(k), precision)
        };

        let cube = self.pow(3).over(9);
        let (even, odd) = match is_derivative {
            false => (
                cube.limit_series(third(2)),
                self * &cube.limit_series(third(4)),
            ),
            true => (
                &self.pow(2).shifted(-1) * &cube.limit_series(third(5)),
                cube.limit_series(third(1)),
            ),
        };
        &(&constant(2) * &even) - &(&constant(1) * &odd)
    }

    /// `None` where the power of the argument is.
    pub fn bessel_j(&self, index: &Rational) -> Option<Ball> {
        if index.is_integer() && index.is_negative() {
            return (-self).bessel_j(&-index);
        }

        let half = self.clone().shifted(-1);
        let next = index + &Rational::ONE;
        let normalizer = Ball::reciprocal_gamma(&next, self.precision().max(64));
        let first = &normalizer * &half.rational_power(index)?;
        Some(&first * &(-&half.pow(2)).limit_series(next))
    }

    /// 1/Gamma(a), which is zero at the poles.
    pub fn reciprocal_gamma(a: &Rational, precision: u64) -> Ball {
        let is_small = |whole: &i64| whole.unsigned_abs() < MAX_TERMS as u64;
        let Some(shift) = a.floor().to_i64().filter(is_small) else {
            exceed_limit(format!(
                "an argument of the gamma function passes the limit of {MAX_TERMS}"
            ));
        };

        let reduced = &(a - &a.floor()) + &Rational::ONE;
        let mut value = Ball::one().with_precision(precision);
        if !a.is_integer() {
            let gamma = gamma_between_one_and_two(&reduced, precision);
            value = value
                .divide(&gamma)
                .expect("the gamma function is positive");
        }

        for step in (shift - 1).min(0)..(shift - 1).max(0) {
            checkpoint();
            let factor = &reduced + &step.into();
            let factor = if step < 0 { factor } else { factor.inverse() };
            value = &value * &Ball::rational(&factor, precision);
        }
        value
    }
}

/// Euler's integral up to N is a Kummer series. For 1 < a < 2 the rest is below (N + 1)*e^-N.
fn gamma_between_one_and_two(a: &Rational, precision: u64) -> Ball {
    let cut = Ball::integer(precision).with_precision(precision + 32);
    let series = cut
        .hypergeometric(&[Rational::ONE], &[a + &Rational::ONE])
        .expect("it converges");

    let logarithm = cut.log().expect("N is positive");
    let exponent = &(&logarithm * &Ball::rational(a, precision + 32)) - &cut;
    let integral = &(&series * &exponent.exp()) * &Ball::rational(&a.inverse(), precision);

    let rest = Magnitude::count(precision as usize + 1).shifted(-(precision as i64) * 4 / 3);
    integral.widened(rest, true)
}
