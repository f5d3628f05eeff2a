//! The search for a working precision at which a computation with balls gives the digits that were
//! asked for.

use super::{Ball, Magnitude, Real};
use crate::{Error, Result};

/// A radius of at most 10^-digits.
#[derive(Clone, Copy, Debug)]
pub struct Accuracy {
    pub digits: u64,
    /// Without this, wide balls in the input give a wide ball and no error.
    pub is_promised: bool,
}

/// Above this many bits, a cheap run first measures how many are lost.
const PILOT_THRESHOLD: u64 = 600;

impl Accuracy {
    pub fn digits(digits: u64) -> Self {
        Accuracy {
            digits,
            is_promised: true,
        }
    }

    /// About this many bits, or as many as the input allows.
    pub fn of_bits(bits: u64) -> Self {
        Accuracy {
            digits: (bits as f64 * std::f64::consts::LOG10_2) as u64,
            is_promised: false,
        }
    }

    /// A radius of 2^-bits is small enough, with some room.
    pub fn bits(self) -> u64 {
        (self.digits as f64 * std::f64::consts::LOG2_10) as u64 + 10
    }

    /// Calls `compute` with more and more bits. It gives `None` if they do not suffice to rule out
    /// a zero divisor.
    pub fn reach(
        self,
        mut compute: impl FnMut(u64) -> Result<Option<Vec<Ball>>>,
    ) -> Result<Vec<Ball>> {
        let bits = self.bits();
        let mut precision = if bits > PILOT_THRESHOLD {
            192
        } else {
            bits + 64
        };
        let mut previous = None;
        loop {
            let Some(balls) = compute(precision)? else {
                if precision > 4 * bits + 20_000 {
                    return Err(Error::new(format!(
                        "at {precision} bits, a divisor still cannot be told from zero, \
                         or an argument from a branch cut"
                    )));
                }
                precision *= 2;
                continue;
            };

            let radii = balls.iter().map(Ball::radius);
            let radius = radii.fold(Magnitude::ZERO, Magnitude::max);
            let missing = radius.exponent() + 1 + bits as i64;
            let is_stuck = previous.is_some_and(|previous| radius.shifted(1) > previous);
            // Within the room that `bits` leaves, the promise is kept all the same.
            if missing <= 0 || (is_stuck && (missing <= 7 || !self.is_promised)) {
                return Ok(balls.into_iter().map(|ball| self.trim(ball)).collect());
            }
            if is_stuck {
                return Err(self.too_wide(radius));
            }

            previous = Some(radius);
            let estimate = precision + missing as u64 + 48 + bits / 64;
            let most = (4 * precision).max(2 * bits + 2000);
            precision = estimate.clamp(precision + precision / 8, most);
        }
    }

    /// The error for a result whose radius more precision does not shrink.
    fn too_wide(self, radius: Magnitude) -> Error {
        let digits = self.digits;
        let known = (-radius.log2() * std::f64::consts::LOG10_2 - 1.0).max(0.0) as u64;
        let message = format!("the balls in the input are too wide for {digits} digits");
        let help =
            format!("they allow about {known}; give exact values, or balls with more digits");
        Error::new(message).with_help(help)
    }

    pub fn reach_one(self, mut compute: impl FnMut(u64) -> Result<Option<Ball>>) -> Result<Ball> {
        let mut balls = self.reach(|precision| Ok(compute(precision)?.map(|ball| vec![ball])))?;
        Ok(balls.remove(0))
    }

    /// Drops the digits beyond those asked for, which depend on the working precision. A small
    /// number keeps as many significant ones as it has.
    pub fn trim(self, ball: Ball) -> Ball {
        let bits = self.bits() as i64;
        let size = ball.upper().exponent();
        let scale = if ball.may_be_zero() { 0 } else { size.min(0) };
        let floor = Magnitude::power_of_two(scale - bits);
        let precision = (bits + size.max(0)) as u64 + 64;

        let trim = |part: Real| {
            let padding = if part.is_exact() {
                Magnitude::ZERO
            } else {
                floor.minus(part.radius())
            };
            part.widened(padding).with_precision(precision)
        };
        Ball {
            re: trim(ball.re),
            im: trim(ball.im),
        }
    }
}
