//! Balls, complex numbers, and isolated roots.

use dmod_kernel::holonomic::expression::Expression;
use dmod_kernel::numeric::{Accuracy, Ball, GaussianRational, Point, algebraic};
use dmod_kernel::poly::Polynomial;

use crate::builtins::prelude::*;
use crate::value::{ClosedForm, compare, limits, multiply, sum};

builtins!(
    /// numeric(v, digits: 30)
    /// A ball of radius at most 10^-digits around a constant, or around each entry of a list or a
    /// matrix. A ball prints the digits that are certain. It takes arithmetic and the functions of
    /// expressions; `v in ball` asks whether it holds v, and a comparison that its bounds cannot
    /// decide is an error.
    ///     numeric(pi, digits: 10)    # 3.141592653589 ± 1e-12
    ///     2 in numeric(sqrt(2))^2    # true
    fn numeric(call: &Call) -> Result<Value> {
        approximate(&call[0], call.accuracy()?)
    }

    /// pi
    /// The exact constant.
    ///     cos(pi/3)    # 1/2
    ///     pi < 22/7    # true
    fn pi(_call: &Call) -> Result<Value> {
        Ok(constant(Expression::pi()))
    }

    /// re(z)
    /// The real part of a ball or an exact constant.
    ///     re(complex(1, 2)^2)    # -3
    fn re(call: &Call) -> Result<Value> {
        part(&call[0], false)
    }

    /// im(z)
    /// The imaginary part of a ball or an exact constant.
    ///     im(exp(pi*complex(0, 1)/3))    # 1/2*sqrt(3)
    fn im(call: &Call) -> Result<Value> {
        part(&call[0], true)
    }

    /// midpoint(b)
    /// The center of a ball, as an exact number. An exact constant is its own midpoint.
    ///     midpoint(numeric(3/8))    # 3/8
    fn midpoint(call: &Call) -> Result<Value> {
        let value = call[0].numeric()?;
        Ok(match value.as_ball() {
            Some(ball) => constant((&GaussianRational::midpoint(ball)).into()),
            None => value.clone(),
        })
    }

    /// radius(b)
    /// A number with one digit, that no number in the ball is further than from its midpoint. 0 for
    /// an exact constant.
    ///     radius(numeric(pi, digits: 50)) <= 1e-50    # true
    fn radius(call: &Call) -> Result<Value> {
        let radius = call[0].numeric()?.as_ball().map(Ball::radius);
        let Some(radius) = radius.filter(|radius| !radius.is_zero()) else {
            return Ok(Rational::ZERO.into());
        };

        let (digit, exponent) = radius.decimal_above();
        limits::check_bits(3 * exponent.unsigned_abs());
        let power = Rational::from(10).pow(exponent.unsigned_abs() as u32);
        let unit = if exponent < 0 { power.inverse() } else { power };
        Ok((&Rational::from(i64::from(digit)) * &unit).into())
    }

    /// overlaps(a, b)
    /// Whether the bounds allow that two balls or constants are equal; for lists and matrices, all
    /// their entries.
    ///     overlaps(exp(numeric(1))^2, exp(2))    # true
    fn overlaps(call: &Call) -> Result<Value> {
        Ok(overlap(&call[0], &call[1])?.into())
    }

    /// real_roots(p, digits: 30)
    /// The distinct real roots of a polynomial in one variable, ascending, as balls. Each remembers
    /// which root it is: it can be a point of a path, `numeric` gives it more digits, and it is
    /// compared exactly.
    ///     real_roots((x^2 - 2)^2*(x^2 + 1), digits: 5)    # [-1.4142135 ± 8e-8, 1.4142135 ± 8e-8]
    fn real_roots(call: &Call) -> Result<Value> {
        isolated(call, algebraic::real_roots)
    }

    /// complex_roots(p, digits: 30)
    /// The distinct roots, as in `real_roots`. The real ones come first; the others follow by real
    /// and then imaginary part.
    ///     complex_roots(x^3 + x)    # [0, -1*i, 1*i]
    fn complex_roots(call: &Call) -> Result<Value> {
        isolated(call, algebraic::complex_roots)
    }
);

pub fn constant(expression: Expression) -> Value {
    ClosedForm::new(&Ring::rationals(), expression).into()
}

/// `complex(re, im)`.
pub fn complex_number(re: &Argument, im: &Argument) -> Result<Value> {
    let real = re.numeric()?.clone();
    let imaginary = multiply(im.numeric()?, &constant(Expression::imaginary_unit()))?;
    sum(&[real, imaginary])
}

fn approximate(argument: &Argument, accuracy: Accuracy) -> Result<Value> {
    argument.map_entries(&|entry| match &entry.value {
        Value::Ball(enclosure) if enclosure.exact.is_some() => {
            Ok(Value::root(entry.point()?, accuracy))
        }
        value => {
            let ball = entry.blame(entry.numeric()?.to_accuracy(accuracy))?;
            Ok(Value::ball(ball, value.is_proven()))
        }
    })
}

fn isolated(call: &Call, roots: fn(&Polynomial) -> Vec<Point>) -> Result<Value> {
    let accuracy = call.accuracy()?;
    let (polynomial, _) = call[0].univariate()?;
    let roots = roots(&polynomial).into_iter();
    Ok(roots.map(|root| Value::root(root, accuracy)).collect())
}

fn overlap(left: &Argument, right: &Argument) -> Result<bool> {
    let items = |side: &Argument| match &side.value {
        Value::Matrix(matrix) => Some(side.holding(matrix.to_lists()).one_or_many()),
        value => matches!(value, Value::List(_)).then(|| side.one_or_many()),
    };

    match (items(left), items(right)) {
        (None, None) => scalars_overlap(left, right),
        (Some(a), Some(b)) if a.len() == b.len() => {
            let verdicts = try_map(a.iter().zip(&b), |(a, b)| overlap(a, b))?;
            Ok(!verdicts.contains(&false))
        }
        _ => Err(right.wrong("two values of one shape")),
    }
}

fn scalars_overlap(left: &Argument, right: &Argument) -> Result<bool> {
    let [a, b] = [left, right].map(|side| side.value.as_ball().map(Ball::precision));
    let Some(precision) = a.max(b) else {
        return compare::equal(left.numeric()?, right.numeric()?);
    };

    let [a, b] = [left, right].map(|side| side.blame(side.numeric()?.to_ball(2 * precision)));
    Ok((&a?.with_precision(2 * precision) - &b?).may_be_zero())
}

/// An exact constant is taken apart if each of its terms is seen to be real or imaginary.
fn part(argument: &Argument, is_imaginary: bool) -> Result<Value> {
    let value = argument.numeric()?;
    if let Some(ball) = value.as_ball() {
        let part = if is_imaginary { &ball.im } else { &ball.re };
        let part = part.clone().with_precision(ball.precision());
        return Ok(Value::ball(part.into(), value.is_proven()));
    }

    let form = argument.closed_form()?;
    let mut parts = Vec::new();
    for (product, coefficient) in form.expression.terms() {
        let term = Expression::term(product.clone(), coefficient.clone());
        match argument.blame(form.with(term.clone()).to_ball(64))? {
            ball if ball.is_real() => parts.extend((!is_imaginary).then_some(term)),
            ball if ball.re.is_zero() => {
                parts.extend(is_imaginary.then(|| -&(&term * &Expression::imaginary_unit())))
            }
            _ => {
                let error = argument.error("this constant has no exact parts");
                return Err(error.with_help("numeric(z) has parts"));
            }
        }
    }
    Ok(form.with(Expression::sum(parts)))
}

/// `abs` of a ball or an expression.
pub fn absolute_value(argument: &Argument) -> Result<Value> {
    let value = argument.numeric()?;
    if let Some(ball) = value.as_ball() {
        return Ok(Value::ball(ball.abs().into(), value.is_proven()));
    }
    let (re, im) = (part(argument, false)?, part(argument, true)?);
    if im.as_number().is_some_and(|number| number.is_zero()) {
        let sign = argument.blame(compare::order(value, &im))?;
        return multiply(value, &(sign as i64).into());
    }

    let norm = sum(&[multiply(&re, &re)?, multiply(&im, &im)?])?;
    let norm = argument.holding(norm).closed_form()?;
    Ok(norm.with(norm.expression.sqrt()))
}

/// The floor of a numeric value, after it is multiplied by a sign.
pub fn floor_of(argument: &Argument, sign: i64) -> Result<Rational> {
    let value = multiply(argument.numeric()?, &sign.into())?;
    if let Some(number) = value.as_number() {
        return Ok(number.floor());
    }

    let whole_bits = value.to_ball(64)?.upper().exponent().clamp(0, 1 << 20) as u64;
    let ball = argument.blame(value.to_ball(64 + whole_bits))?;
    let [low, high] = ball.re.ends().map(|end| end.floor());
    match &high - &low {
        _ if !ball.is_real() => Err(argument.wrong("a real number")),
        gap if gap.is_zero() => Ok(low),
        gap if gap.is_one() => {
            let order = argument.blame(compare::order(&value, &high.clone().into()))?;
            Ok(if order.is_lt() { low } else { high })
        }
        _ => Err(argument.error("the ball holds several integers")),
    }
}
