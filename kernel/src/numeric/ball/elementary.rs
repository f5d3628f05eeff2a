//! Pi and the elementary functions, on their principal branches, at the precision of the argument.

use num_bigint::BigInt;
use num_complex::Complex64;

use super::{Ball, Magnitude, Real};
use crate::arith::Rational;
use crate::control::{checkpoint, exceed_limit};

/// The terms `first..last` of the Chudnovskys' series by binary splitting: the products P and Q of
/// the numerators and denominators of the ratios, and Q times the sum.
fn chudnovsky(first: u64, last: u64) -> [BigInt; 3] {
    checkpoint();
    if last - first > 1 {
        let middle = (first + last) / 2;
        let [p, q, sum] = chudnovsky(first, middle);
        let [next_p, next_q, next_sum] = chudnovsky(middle, last);
        let sum = sum * &next_q + &p * next_sum;
        return [p * next_p, q * next_q, sum];
    }

    let k = BigInt::from(first);
    let (p, q): (BigInt, BigInt) = match first {
        0 => (1.into(), 1.into()),
        _ => (
            (5 - &k * 6) * (&k * 2 - 1) * (&k * 6 - 1),
            k.pow(3) * (640_320u64.pow(3) / 24),
        ),
    };
    let sum = &p * (k * 545_140_134 + 13_591_409);
    [p, q, sum]
}

impl Real {
    pub fn pi(precision: u64) -> Real {
        let terms = precision / 47 + 3;
        let working = precision + 16;
        let [_, denominator, sum] =
            chudnovsky(0, terms).map(|part| Real::integer(part).with_precision(working));

        // The series alternates, and each ratio of factorials is below 2^-47.
        let tail = Magnitude::count(terms as usize + 1).shifted(30 - 47 * terms as i64);
        let sum = sum.widened(tail * denominator.upper());

        let root = Real::integer(10_005).with_precision(working).sqrt();
        let numerator = &(&root * &Real::integer(426_880)) * &denominator;
        let pi = numerator.divide(&sum).expect("the sum is positive");
        pi.with_precision(precision)
    }
}

impl Ball {
    pub fn pi(precision: u64) -> Ball {
        Real::pi(precision).into()
    }

    /// Taylor's series at a small fraction of the midpoint, then squarings.
    pub fn exp(&self) -> Ball {
        let precision = self.precision().max(64);
        if self.re.upper().max(self.radius()).exponent() > 36
            || self.im.upper().exponent() > 1 << 16
        {
            exceed_limit(
                "an exponential passes the limit of 2^40 on the binary exponent of a ball",
            );
        }

        let squarings = (self.upper().exponent() + 2 + precision.isqrt() as i64 / 2).max(0);
        let working = precision + 2 * squarings as u64 + 32;
        let small = self.center().shifted(-squarings).with_precision(working);

        let mut term = Ball::one().with_precision(working);
        let mut value = term.clone();
        for index in 1u64.. {
            checkpoint();
            let needed = (working as i64 + term.upper().exponent()).max(64) as u64;
            let factor = small.clone().with_precision(needed);
            term = (&term.with_precision(needed) * &factor).over(index);
            if term.upper().exponent() < -(working as i64) {
                break;
            }
            value = &value + &term;
        }
        // Each further term is at most half the one before.
        value = value.widened(term.upper().shifted(1), self.is_real());

        for _ in 0..squarings {
            checkpoint();
            value = &value * &value;
        }

        // e^r - 1 is at most 2r up to r = 1, and below 2^(1.5r) always.
        let radius = self.radius();
        let growth = match radius <= Magnitude::ONE {
            true => radius.shifted(1),
            false => Magnitude::power_of_two((1.5 * radius.to_f64()).ceil() as i64),
        };
        let spread = value.upper() * growth;
        value
            .widened(spread, self.is_real())
            .with_precision(precision)
    }

    /// The cosine and the sine.
    pub fn cos_sin(&self) -> (Ball, Ball) {
        if self.is_real() {
            let precision = self.precision().max(64);
            let circle = self.center().with_precision(precision).times_i().exp();
            let widen =
                |part: Real| Ball::from(part.widened(self.radius()).with_precision(precision));
            return (widen(circle.re), widen(circle.im));
        }

        let forward = self.times_i().exp();
        let backward = (-&self.times_i()).exp();
        let cosine = (&forward + &backward).shifted(-1);
        let sine = (&backward - &forward).times_i().shifted(-1);
        (cosine, sine)
    }

    /// The imaginary part lies in (-pi, pi]. `None` if the ball may be zero, or lies across the
    /// negative axis.
    pub fn log(&self) -> Option<Ball> {
        let precision = self.precision().max(64);
        if self.may_be_zero() || (self.im.sign().is_none() && !self.re.is_positive()) {
            return None;
        }
        if self.is_real() && self.re.is_negative() {
            return Some(Ball {
                re: (-self).log()?.re,
                im: Real::pi(precision),
            });
        }

        let of_center = self.center().log_of_center(precision + 48);
        let value = of_center.widened(self.radius() / self.lower(), self.is_real());
        Some(value.with_precision(precision))
    }

    /// Newton's iteration. With w = z*exp(-y) - 1 small, log z is y + w up to |w|^2.
    fn log_of_center(&self, precision: u64) -> Ball {
        let guess = if precision > 64 {
            self.log_of_center(precision / 2 + 8).center()
        } else {
            let scale = self.upper().exponent();
            let logarithm = self.clone().shifted(-scale).to_float().ln();
            Ball::float(logarithm + Complex64::from(scale as f64 * std::f64::consts::LN_2))
        };

        let working = precision + guess.upper().exponent().max(0) as u64 + 2;
        let excess = &(&(-&guess).with_precision(working).exp() * self) - &Ball::one();
        (&guess + &excess).widened(excess.upper().pow(2), self.is_real())
    }

    /// exp(exponent*log(self)), and `None` where that logarithm is.
    pub fn power(&self, exponent: &Ball) -> Option<Ball> {
        if self.is_zero() && exponent.re.is_positive() {
            return Some(self.clone());
        }
        let precision = self.precision().max(exponent.precision());
        let base = self.clone().with_precision(precision);
        Some((&base.log()? * exponent).exp())
    }

    /// `None` if it may divide by zero, or the ball lies across the cut of a root other than the
    /// square root.
    pub fn rational_power(&self, exponent: &Rational) -> Option<Ball> {
        let (base, whole) = match exponent.small_parts() {
            Some((whole, 1)) => (self.clone(), whole),
            Some((halves, 2)) => (self.sqrt(), halves),
            _ => return self.power(&Ball::rational(exponent, self.precision().max(64))),
        };
        let base = if whole < 0 {
            Ball::one().divide(&base)?
        } else {
            base
        };
        Some(base.pow(whole.unsigned_abs()))
    }

    pub fn sqrt(&self) -> Ball {
        match self.re.sign() {
            Some(sign) if self.is_real() && sign.is_lt() => {
                Ball::from((-&self.re).sqrt()).times_i()
            }
            Some(_) if self.is_real() => self.re.sqrt().into(),
            _ => match self.log() {
                Some(logarithm) => logarithm.shifted(-1).exp(),
                None => {
                    let around_zero = Ball::default().widened(self.upper().sqrt(), false);
                    around_zero.with_precision(self.precision())
                }
            },
        }
    }
}
