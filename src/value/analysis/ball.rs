//! Balls as values, and the operators on them and on the exact constants that they meet.

use std::cmp::Ordering;
use std::rc::Rc;

use dmod_kernel::numeric::constant::{enclose, point_of};
use dmod_kernel::numeric::{Accuracy, Ball, Point, Real};
use dmod_lang::syntax::Comparison;

use crate::value::{Error, Result, Value, compare, text};

/// A ball, and what is known of the number in it.
#[derive(Clone)]
pub struct Enclosure {
    pub ball: Ball,
    /// Otherwise the radius is only an estimate.
    pub is_proven: bool,
    /// An isolated root remembers which number it is.
    pub exact: Option<Point>,
    /// Drawn at random. Two balls with the same bounds may hold different numbers, unless they
    /// share this.
    pub identity: u128,
}

const MORE_DIGITS: &str = "compute with more digits, or compare abs(a - b) with a tolerance";

impl Value {
    /// Its operations keep 64 bits at least.
    pub fn ball(ball: Ball, is_proven: bool) -> Value {
        let precision = ball.precision().max(64);
        Value::Ball(Rc::new(Enclosure {
            ball: ball.with_precision(precision),
            is_proven,
            exact: None,
            identity: fastrand::u128(..),
        }))
    }

    pub fn root(point: Point, accuracy: Accuracy) -> Value {
        Value::Ball(Rc::new(Enclosure {
            ball: point.to_accuracy(accuracy),
            is_proven: true,
            exact: Some(point),
            identity: fastrand::u128(..),
        }))
    }

    pub fn as_ball(&self) -> Option<&Ball> {
        if let Value::Ball(enclosure) = self {
            Some(&enclosure.ball)
        } else {
            None
        }
    }

    /// Whether it is a number, an expression without variables, or a ball.
    pub fn is_numeric(&self) -> bool {
        match self {
            Value::Expression(form) => form.names().is_empty(),
            _ => self.as_ball().is_some() || self.as_number().is_some(),
        }
    }

    /// Whether it rests on no estimate of an error.
    pub fn is_proven(&self) -> bool {
        !matches!(self, Value::Ball(enclosure) if !enclosure.is_proven)
    }

    /// The algebraic number that it is exactly.
    pub fn as_point(&self) -> Option<Point> {
        match self {
            Value::Ball(enclosure) => enclosure.exact.clone(),
            Value::Expression(form) => point_of(&form.expression),
            _ => self.as_number().map(Point::from),
        }
    }

    /// A ball for a numeric value, computed with this many bits. `None` if they do not suffice.
    pub fn approximation(&self, precision: u64) -> dmod_kernel::Result<Option<Ball>> {
        Ok(match self {
            Value::Ball(enclosure) => Some(match &enclosure.exact {
                Some(point) => point.ball(precision),
                None => enclosure
                    .ball
                    .clone()
                    .with_precision(precision.max(enclosure.ball.precision())),
            }),
            Value::Expression(form) => enclose(&form.expression, &[], precision)?,
            _ => self
                .as_number()
                .map(|number| Ball::rational(&number, precision)),
        })
    }

    /// A ball as it is, and another numeric value as one with about this many right bits.
    pub fn to_ball(&self, precision: u64) -> Result<Ball> {
        match (self, self.as_number()) {
            (Value::Ball(enclosure), _) => Ok(enclosure.ball.clone()),
            (_, Some(number)) => Ok(Ball::rational(&number, precision)),
            _ => Ok(self
                .to_accuracy(Accuracy::of_bits(precision))?
                .with_precision(precision)),
        }
    }

    pub fn to_accuracy(&self, accuracy: Accuracy) -> Result<Ball> {
        Ok(accuracy.reach_one(|precision| self.approximation(precision))?)
    }
}

/// Whether one is a ball and the other is numeric.
pub fn applies(left: &Value, right: &Value) -> bool {
    left.as_ball().or(right.as_ball()).is_some() && left.is_numeric() && right.is_numeric()
}

fn precision_of(values: [&Value; 2]) -> u64 {
    values
        .into_iter()
        .filter_map(Value::as_ball)
        .map(Ball::precision)
        .max()
        .unwrap_or(64)
}

pub fn combine(
    left: &Value,
    right: &Value,
    operation: impl Fn(&Ball, &Ball) -> Result<Ball>,
) -> Result<Value> {
    let precision = precision_of([left, right]);
    let ball = operation(&left.to_ball(precision)?, &right.to_ball(precision)?)?;
    Ok(Value::ball(ball, left.is_proven() && right.is_proven()))
}

fn may_be_zero() -> Error {
    Error::new("division by a ball that may be zero")
        .with_help("if it is not zero, more digits will show that")
}

pub fn divide(left: &Value, right: &Value) -> Result<Value> {
    combine(left, right, |a, b| {
        a.divide(b).ok_or_else(|| {
            if b.is_zero() {
                Error::new("division by zero")
            } else {
                may_be_zero()
            }
        })
    })
}

pub fn power(base: &Value, exponent: &Value) -> Result<Value> {
    combine(base, exponent, |a, b| {
        let power = exponent
            .as_number()
            .map_or_else(|| a.power(b), |number| a.rational_power(&number));
        power.ok_or_else(|| match b.re.is_negative() && a.may_be_zero() {
            true => may_be_zero(),
            false => Error::new(
                "this power needs a base that is off zero, and not across the negative axis",
            ),
        })
    })
}

/// left - right, in which the rounding of an exact side does not count.
fn difference(left: &Value, right: &Value) -> Result<Ball> {
    if let (Value::Ball(a), Value::Ball(b)) = (left, right)
        && a.identity == b.identity
        && (&a.ball - &b.ball).may_be_zero()
    {
        return Ok(Ball::default());
    }
    let is_root =
        |value: &Value| matches!(value, Value::Ball(enclosure) if enclosure.exact.is_some());
    if (is_root(left) || is_root(right))
        && let (Some(a), Some(b)) = (left.as_point(), right.as_point())
    {
        return Ok(a.minus(&b, 64));
    }
    let bits = [left, right]
        .iter()
        .filter_map(|value| value.as_number())
        .map(|number| number.bits())
        .sum::<u64>();
    let precision = 2 * (precision_of([left, right]) + bits);
    Ok(&left.to_ball(precision)?.with_precision(precision) - &right.to_ball(precision)?)
}

fn undecided(question: &str, left: &Value, right: &Value) -> Error {
    let [left, right] = [left, right].map(text::brief);
    Error::new(format!("the bounds cannot decide {question}"))
        .with_label(format!("this compares {left} with {right}"))
        .with_help(MORE_DIGITS)
}

pub fn equal(left: &Value, right: &Value) -> Result<bool> {
    match difference(left, right)? {
        difference if difference.is_zero() => Ok(true),
        difference if difference.may_be_zero() => {
            Err(undecided("whether these are equal", left, right))
        }
        _ => Ok(false),
    }
}

fn real(ball: Ball) -> Result<Real> {
    let error = || {
        Error::new("complex numbers have no order").with_help("re(z), im(z) and abs(z) are real")
    };
    ball.is_real().then_some(ball.re).ok_or_else(error)
}

/// The order of two numeric values.
pub fn order(left: &Value, right: &Value) -> Result<Ordering> {
    if applies(left, right) {
        return real(difference(left, right)?)?
            .sign()
            .ok_or_else(|| undecided("which is greater", left, right));
    }
    for precision in [64, 256, 2048, 16_384] {
        match real(&left.to_ball(precision)? - &right.to_ball(precision)?)?.sign() {
            Some(sign) => return Ok(sign),
            None if compare::equal(left, right).unwrap_or(false) => return Ok(Ordering::Equal),
            None => {}
        }
    }
    Err(Error::new("cannot decide which constant is greater")
        .with_label("they agree to thousands of digits"))
}

/// The signs of the least and the greatest number in a ball.
fn end_signs(ball: &Real) -> [Ordering; 2] {
    let radius = Real::from(ball.radius());
    let exact = |end: Real| end.sign().unwrap_or(Ordering::Equal);
    ball.sign().map_or_else(
        || [&ball.center() - &radius, &ball.center() + &radius].map(exact),
        |sign| [sign; 2],
    )
}

/// An inequality, which may hold although the order is open, as `abs(a) >= 0` does. `None` for
/// other comparisons.
pub fn inequality(comparison: Comparison, left: &Value, right: &Value) -> Option<Result<bool>> {
    let test = match comparison {
        Comparison::Less => Ordering::is_lt,
        Comparison::LessOrEqual => Ordering::is_le,
        Comparison::Greater => Ordering::is_gt,
        Comparison::GreaterOrEqual => Ordering::is_ge,
        _ => return None,
    };
    let verdict = || {
        // A ball is compared with zero as it is, since a subtraction would widen it.
        let plain = left
            .as_ball()
            .filter(|_| right.as_number().is_some_and(|number| number.is_zero()));
        let signs = plain
            .filter(|ball| ball.is_real())
            .map(|ball| end_signs(&ball.re).map(test));
        match signs.filter(|[low, high]| low == high) {
            Some([verdict, _]) => Ok(verdict),
            None => order(left, right).map(test),
        }
    };
    applies(left, right).then(verdict)
}

/// Whether a ball holds a number, or the whole of another ball.
pub fn contains(ball: &Ball, item: &Value) -> Result<bool> {
    let precision = 2 * (ball.precision() + item.as_number().map_or(0, |number| number.bits()));
    let inner = item.to_ball(precision)?;
    let is_inside = [(&ball.re, &inner.re), (&ball.im, &inner.im)].map(|(outer, inner)| {
        let ([low, high], [least, greatest]) = (outer.ends(), inner.ends());
        if low <= least && greatest <= high {
            Some(true)
        } else {
            (greatest < low || high < least).then_some(false)
        }
    });
    match is_inside {
        [Some(true), Some(true)] => Ok(true),
        _ if is_inside.contains(&Some(false)) || item.as_ball().is_some() => Ok(false),
        _ => Err(Error::new(
            "cannot decide whether the ball holds this constant, which lies on its edge",
        )),
    }
}

/// The greater of two numeric values, or the lesser. For balls that overlap, a ball that holds it.
pub fn extreme(left: &Value, right: &Value, wanted: Ordering) -> Result<Value> {
    let gap = real(difference(left, right)?)?;
    match gap.sign() {
        Some(sign) => Ok(if sign == wanted.reverse() {
            right
        } else {
            left
        }
        .clone()),
        None => combine(left, right, |a, b| {
            let ([a, b], precision) = (
                [a, b].map(|ball| ball.re.ends()),
                precision_of([left, right]),
            );
            let pick = |k: usize| {
                Real::rational(
                    if a[k].cmp(&b[k]) == wanted {
                        &a[k]
                    } else {
                        &b[k]
                    },
                    precision,
                )
            };
            Ok((&pick(0) + &Real::up_to((&pick(1) - &pick(0)).upper(), precision)).into())
        }),
    }
}
