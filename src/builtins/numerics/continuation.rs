//! Analytic continuation with proven bounds, and volumes.

use dmod_kernel::numeric::function::in_coordinates;
use dmod_kernel::numeric::ode::Ode;
use dmod_kernel::numeric::{self, Accuracy, Ball, Point};

use super::balls::constant;
use crate::builtins::arguments::numbers::value_at;
use crate::builtins::prelude::*;
use crate::value::{Matrix, Record};

const MAX_ORDER: usize = 200;

builtins!(
    /// transition_matrix(P, path, digits: 30)
    /// For an ordinary differential operator, the matrix of balls that takes the coordinates of a
    /// solution at the start of a broken line to those at its end. At an ordinary point they are
    /// the Taylor coefficients. The two ends may be regular singular: `local_basis` says what the
    /// coordinates are there. The points are algebraic numbers.
    ///     i = complex(0, 1)
    ///     2*pi*i in transition_matrix(x*dx^2 + dx, [1, i, -1, -i, 1])[1, 2]    # true
    ///     transition_matrix(dx - 1, [0, 1], digits: 8)    # matrix([[2.7182818284 ± 8e-11]])
    /// Literature: Mezzarobba, Truncation bounds for differentially finite series.
    fn transition_matrix(call: &Call) -> Result<Value> {
        let ode = ode(&call[0])?;
        let path = call[1].each(point_on_a_line)?;
        let accuracy = call.accuracy()?;
        if path.len() < 2 {
            return Err(call[1].wrong("a path of two points or more"));
        }

        let columns = call[1].blame(ode.transition_matrix(&path, accuracy))?;
        let row = |k: usize| {
            let entries = columns.iter().map(|column| column[k].clone());
            entries.map(|ball| Value::ball(ball, true)).collect()
        };
        Ok(Matrix::new((0..columns.len()).map(row).collect(), columns.len())?.into())
    }

    /// local_basis(P, point)
    /// `[{exponent, log}, …]`, in the order of `transition_matrix`. With z = x - point, each
    /// coordinate of a solution is its coefficient of z^exponent*log(z)^log/log!, on the principal
    /// branch. Exponents outside Q(i) are balls.
    ///     local_basis(x*dx^2 + dx + x, 0)    # [{exponent: 0, log: 1}, {exponent: 0, log: 0}]
    fn local_basis(call: &Call) -> Result<Value> {
        let ode = ode(&call[0])?;
        let site = call[1].blame(ode.site(&point_on_a_line(&call[1])?))?;
        let accuracy = call.accuracy()?;

        let term = |(root, shift, power): (&Point, i64, usize)| {
            let exponent = match root {
                Point::Rational(root) => constant((&(root + &Rational::from(shift).into())).into()),
                _ => Value::ball(&root.to_accuracy(accuracy) + &Ball::integer(shift), true),
            };
            Record::new([("exponent", exponent), ("log", power.into())])
        };
        Ok(site.leading_terms().map(term).collect())
    }

    /// evaluate(h, point, digits: 30, path:)
    /// A ball around the value of a holonomic function at a point of constants or balls. It is
    /// continued along a straight line from its initial point, or through the points in `path:`,
    /// which may be complex. In one variable the end may be a regular singular point at which all
    /// solutions have limits. h may be an expression too.
    ///     h = holonomic(ideal(dx - y, dy - x), at: [0, 0], values: [1])
    ///     evaluate(h, [1/2, 2], digits: 8)    # 2.7182818284 ± 8e-11
    ///     exp(-2) in evaluate(h, [-1, 2], path: [[complex(0, 1), 3]])    # true
    fn evaluate(call: &Call) -> Result<Value> {
        let accuracy = call.accuracy()?;
        let Value::Holonomic(h) = &call[0].value else {
            return evaluate_expression(call, accuracy);
        };

        let names = h.ring.coordinates();
        let end = call[1].for_coordinates(&names, |x| x.numeric().cloned())?;
        let is_usable = |point: &Point| names.len() == 1 || point.as_rational().is_some();
        let exact = |x: &Value| x.as_point().filter(is_usable);

        let value = match end.iter().map(exact).collect::<Option<Vec<_>>>() {
            Some(end) => {
                let mut path = waypoints(call, &names, Argument::point)?;
                path.push(end);
                h.function.evaluate(&path, accuracy)
            }
            None => {
                let path = waypoints(call, &names, |x| match x.point()?.as_rational() {
                    Some(point) => Ok(point.clone()),
                    None => Err(x.wrong("a path in Q(i) to this point")),
                })?;
                let balls = |precision| end.iter().map(|x| x.approximation(precision)).collect();
                h.function.evaluate_near(&path, balls, accuracy)
            }
        };

        let ball = call.option("path").unwrap_or(&call[1]).blame(value)?;
        Ok(Value::ball(ball, end.iter().all(Value::is_proven)))
    }

    /// volume(f, digits: 30)
    /// A ball around the volume of the set f <= 0, in the space of the ring's coordinates. The set
    /// must be compact, and the gradient of f must not vanish on its boundary; both are checked.
    ///     volume(x^2 + y^2 - 1, digits: 10)    # 3.141592653589 ± 1e-12
    /// Literature: Lairez, Mezzarobba and Safey El Din, Computing the volume of compact
    /// semi-algebraic sets.
    fn volume(call: &Call) -> Result<Value> {
        let names = call[0].polynomial()?.ring().coordinates();
        let accuracy = call.accuracy()?;
        if names.is_empty() {
            return Err(call[0].wrong("a polynomial in at least one coordinate"));
        }

        let f = call[0].polynomial_in(&names)?;
        let ball = call[0].blame(numeric::volume::volume(&f, &names, accuracy))?;
        Ok(Value::ball(ball, true))
    }
);

fn evaluate_expression(call: &Call, accuracy: Accuracy) -> Result<Value> {
    let Ok(form) = call[0].closed_form() else {
        return Err(call[0].wrong("a holonomic function or an expression"));
    };
    if let Some(path) = call.option("path") {
        return Err(path.error("an expression has its principal value, and takes no path"));
    }

    let names = form.ring.coordinates();
    let point = call[1].for_coordinates(&names, |x| x.numeric().cloned())?;
    value_at(&call[0], &names, &point, accuracy)
}

/// The points of the option `path:`.
fn waypoints<T>(
    call: &Call,
    names: &[Name],
    read: impl Fn(&Argument) -> Result<T>,
) -> Result<Vec<Vec<T>>> {
    match call.option("path") {
        Some(path) => path.each(|point| point.for_coordinates(names, &read)),
        None => Ok(Vec::new()),
    }
}

/// A number, or the list of one.
fn point_on_a_line(argument: &Argument) -> Result<Point> {
    match &argument.one_or_many()[..] {
        [only] => only.point(),
        _ => Err(argument.wrong("a point with one coordinate")),
    }
}

/// An operator of positive order in one coordinate, or an ideal with one such generator.
fn ode(argument: &Argument) -> Result<Ode> {
    let operator = match &argument.value {
        Value::Ideal(ideal) if ideal.rows.generators.len() == 1 => {
            let generator = ideal.member(&ideal.rows.generators[0]);
            argument.holding(generator).element()?
        }
        _ => argument
            .element()
            .map_err(|_| argument.wrong("a differential operator"))?,
    };

    let ring = operator.ring();
    let names = operator.names();
    let mut pairs = ring.derivations().to_vec();
    pairs.retain(|(derivation, _)| names.contains(derivation));
    let [(derivation, coordinate)] = &pairs[..] else {
        return Err(argument
            .wrong("an operator with one derivation")
            .with_help("ode(I, x) finds one in an ideal"));
    };

    let is_other = |name: &&Name| ![derivation, coordinate].contains(name);
    if let Some(other) = names.iter().find(is_other) {
        let wanted = format!("an operator in {coordinate} and {derivation} alone");
        let help = format!("give {other} a value with subs");
        return Err(argument.wrong(&wanted).with_help(help));
    }
    let others: Vec<Name> = ring.names().filter(is_other).cloned().collect();
    let line = ring.without(&others).fractions();

    let mut coefficients = Vec::new();
    for (monomial, coefficient) in operator.in_ring(&line)?.terms() {
        let order = monomial.degree() as usize;
        if order > MAX_ORDER {
            let wanted = format!("an operator whose order is within the limit of {MAX_ORDER}");
            return Err(argument.wrong(&wanted));
        }
        coefficients.resize(coefficients.len().max(order + 1), Default::default());
        coefficients[order] = coefficient.clone();
    }
    Ok(Ode::new(&in_coordinates(line.algebra(), &coefficients)?))
}
