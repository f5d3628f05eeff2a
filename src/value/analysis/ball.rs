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
        match self {
            Value::Ball(enclosure) => Some(&enclosure.ball),
            _ => None,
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
                None => {
                    let ball = enclosure.ball.clone();
                    let bits = precision.max(ball.precision());
                    ball.with_precision(bits)
                }
            }),
            Value::Expression(form) => enclose(&form.expression, &[], precision)?,
            _ => self.as_number().map(|n| Ball::rational(&n, precision)),
        })
    }

    /// A ball as it is, and another numeric value as one with about this many right bits.
    pub fn to_ball(&self, precision: u64) -> Result<Ball> {
        match (self, self.as_number()) {
            (Value::Ball(enclosure), _) => Ok(enclosure.ball.clone()),
            (_, Some(number)) => Ok(Ball::rational(&number, precision)),
            _ => {
                let ball = self.to_accuracy(Accuracy::of_bits(precision))?;
                Ok(ball.with_precision(precision))
            }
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
    let balls = values.into_iter().filter_map(Value::as_ball);
    balls.map(Ball::precision).max().unwrap_or(64)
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
    combine(left, right, |a, b| match a.divide(b) {
        Some(quotient) => Ok(quotient),
        None if b.is_zero() => Err(Error::new("division by zero")),
        None => Err(may_be_zero()),
    })
}

pub fn power(base: &Value, exponent: &Value) -> Result<Value> {
    combine(base, exponent, |a, b| {
        let power = match exponent.as_number() {
            Some(number) => a.rational_power(&number),
            None => a.power(b),
        };
        match power {
            Some(power) => Ok(power),
            None if b.re.is_negative() && a.may_be_zero() => Err(may_be_zero()),
            None => Err(Error::new(
                "this power needs a base that is off zero, and not across the negative axis",
            )),
        }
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

    let bits = |value: &Value| value.as_number().map_or(0, |number| number.bits());
    let precision = 2 * (precision_of([left, right]) + bits(left) + bits(right));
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
    if !ball.is_real() {
        let help = "re(z), im(z) and abs(z) are real";
        return Err(Error::new("complex numbers have no order").with_help(help));
    }
    Ok(ball.re)
}

/// The order of two numeric values.
pub fn order(left: &Value, right: &Value) -> Result<Ordering> {
    if applies(left, right) {
        let sign = real(difference(left, right)?)?.sign();
        return sign.ok_or_else(|| undecided("which is greater", left, right));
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
    if let Some(sign) = ball.sign() {
        return [sign; 2];
    }
    let radius = Real::from(ball.radius());
    let ends = [&ball.center() - &radius, &ball.center() + &radius];
    ends.map(|end| end.sign().unwrap_or(Ordering::Equal))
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
    if !applies(left, right) {
        return None;
    }

    // A ball is compared with zero as it is, since a subtraction would widen it.
    if let Some(ball) = left.as_ball().filter(|ball| ball.is_real())
        && right.as_number().is_some_and(|number| number.is_zero())
    {
        let [low, high] = end_signs(&ball.re).map(test);
        if low == high {
            return Some(Ok(low));
        }
    }
    Some(order(left, right).map(test))
}

/// Whether a ball holds a number, or the whole of another ball.
pub fn contains(ball: &Ball, item: &Value) -> Result<bool> {
    let precision = 2 * (ball.precision() + item.as_number().map_or(0, |number| number.bits()));
    let inner = item.to_ball(precision)?;
    let is_inside = [(&ball.re, &inner.re), (&ball.im, &inner.im)].map(|(outer, inner)| {
        let [low, high] = outer.ends();
        let [least, greatest] = inner.ends();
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
        Some(sign) if sign == wanted.reverse() => Ok(right.clone()),
        Some(_) => Ok(left.clone()),
        None => combine(left, right, |a, b| {
            let [a, b] = [a, b].map(|ball| ball.re.ends());
            let precision = precision_of([left, right]);
            let [low, high] = [0, 1].map(|k| {
                let side = if a[k].cmp(&b[k]) == wanted { &a } else { &b };
                Real::rational(&side[k], precision)
            });
            Ok((&low + &Real::up_to((&high - &low).upper(), precision)).into())
        }),
    }
}
