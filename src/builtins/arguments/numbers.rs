//! The ways to arguments that are digits, constants, points and polynomials over Q.

use dmod_kernel::Scalar;
use dmod_kernel::holonomic::expression::Expression;
use dmod_kernel::numeric::constant::enclose;
use dmod_kernel::numeric::{Accuracy, GaussianRational, Point};
use dmod_kernel::poly::{Polynomial, RationalFunction};

use crate::builtins::prelude::*;

const DEFAULT_DIGITS: u64 = 30;
const MAX_DIGITS: usize = 1_000_000;

impl Call<'_> {
    /// The option `digits:`.
    pub fn accuracy(&self) -> Result<Accuracy> {
        let Some(digits) = self.option("digits") else {
            return Ok(Accuracy {
                digits: DEFAULT_DIGITS,
                is_promised: false,
            });
        };
        let count = digits.count().ok().filter(|&count| count <= MAX_DIGITS);
        let wrong = || {
            digits.wrong(&format!(
                "a number of digits from 0 to the limit of {MAX_DIGITS}"
            ))
        };
        Ok(Accuracy::digits(count.ok_or_else(wrong)? as u64))
    }

    /// An option that must be given. `example` is a whole call.
    pub fn required(&self, name: &str, example: &str) -> Result<&Argument> {
        self.option(name).ok_or_else(|| {
            Error::new(format!("the option {name}: is missing"))
                .with_help(format!("for example: {example}"))
        })
    }
}

impl Argument {
    /// A number, an expression without variables, or a ball.
    pub fn numeric(&self) -> Result<&Value> {
        match &self.value {
            value if value.is_numeric() => Ok(value),
            Value::Element(_) | Value::Expression(_) | Value::Holonomic(_) => Err(self
                .wrong("a constant or a ball")
                .with_help("evaluate(g, point) is the value of a function")),
            _ => Err(self.wrong("a constant or a ball")),
        }
    }

    /// A number, a constant made of radicals, or an isolated root.
    pub fn point(&self) -> Result<Point> {
        let help = "real_roots and complex_roots give exact points; midpoint(numeric(v)) is a rational number near v";
        self.value
            .as_point()
            .ok_or_else(|| self.wrong("an exact algebraic number").with_help(help))
    }

    /// As [`Argument::point`]; any other numeric value gives way to a number near it.
    pub fn rough_point(&self) -> Result<GaussianRational> {
        match self.numeric()?.as_point() {
            Some(Point::Rational(point)) => Ok(point),
            _ => Ok(GaussianRational::midpoint(
                &self.blame(self.value.to_ball(64))?.with_precision(64),
            )),
        }
    }

    /// As [`Argument::rough_point`], for a real value.
    pub fn rough_number(&self) -> Result<Rational> {
        Some(self.rough_point()?)
            .filter(|z| z.im.is_zero())
            .map(|z| z.re)
            .ok_or_else(|| self.wrong("a real number"))
    }

    /// A list with one item for each coordinate. With one coordinate, the item stands for its list.
    pub fn for_coordinates<T>(
        &self,
        names: &[Name],
        read: impl Fn(&Argument) -> Result<T>,
    ) -> Result<Vec<T>> {
        let items = self.one_or_many();
        if items.len() != names.len() {
            return Err(self.wrong(&format!(
                "a point with one number for each of [{}]",
                names.join(", ")
            )));
        }
        items.iter().map(read).collect()
    }

    /// A positive multiple over Z of a polynomial in these variables, which are numbered as they
    /// are listed.
    pub fn polynomial_in(&self, names: &[Name]) -> Result<Polynomial> {
        let element = self.polynomial()?;
        if let Some(other) = element.names().iter().find(|name| !names.contains(name)) {
            let help = format!("give {other} a value with subs");
            return Err(self
                .wrong(&format!("a polynomial over QQ in [{}]", names.join(", ")))
                .with_help(help));
        }
        let ring = Ring::rationals().polynomial_ring(names.iter().cloned())?;
        let polynomial = element.in_ring(&ring)?.to_polynomial(ring.algebra());
        Ok(polynomial
            .ok_or_else(|| self.wrong("a polynomial over QQ"))?
            .0)
    }

    /// A polynomial over Q in one variable that is not zero, and the name of that.
    pub fn univariate(&self) -> Result<(Polynomial, Name)> {
        let names = self.polynomial()?.names();
        let name = names.first().cloned().unwrap_or_else(|| "x".into());
        match self.polynomial_in(std::slice::from_ref(&name)) {
            Ok(polynomial) if polynomial.is_zero() => {
                Err(self.wrong("a polynomial that is not zero"))
            }
            Ok(polynomial) => Ok((polynomial, name)),
            Err(_) => Err(self.wrong("a polynomial over QQ in one variable")),
        }
    }
}

/// A function of a ball, given as what it does to an expression.
pub fn of_ball(
    argument: &Argument,
    function: impl Fn(&Expression) -> dmod_kernel::Result<Expression>,
) -> Option<Result<Value>> {
    let (ball, variable) = (argument.value.as_ball()?, RationalFunction::variable(1, 0));
    let image = function(&Scalar::from(variable).into());
    let image =
        image.and_then(|image| enclose(&image, std::slice::from_ref(ball), ball.precision()));
    let undefined =
        || argument.wrong("a ball that is off its singular points, and not across a branch cut");
    Some(argument.blame(image).and_then(|image| {
        Ok(Value::ball(
            image.ok_or_else(undefined)?,
            argument.value.is_proven(),
        ))
    }))
}

/// The value of a rational function or an expression, given numeric values for all variables in it.
pub fn value_at(
    function: &Argument,
    names: &[Name],
    values: &[Value],
    accuracy: Accuracy,
) -> Result<Value> {
    let form = function.closed_form()?;
    if let Some(name) = form.names().iter().find(|name| !names.contains(name)) {
        return Err(function
            .wrong("a number for every variable")
            .with_label(format!("this depends on {name} too")));
    }
    let ball = accuracy.reach_one(|precision| {
        let coordinate = |(name, _): &(Name, _)| match names.iter().position(|other| other == name)
        {
            Some(place) => values[place].approximation(precision),
            None => Ok(Some(Default::default())),
        };
        let point: Option<Vec<_>> = form
            .ring
            .variables()
            .iter()
            .map(coordinate)
            .collect::<dmod_kernel::Result<_>>()?;
        point.map_or(Ok(None), |point| {
            enclose(&form.expression, &point, precision)
        })
    });
    Ok(Value::ball(
        function.blame(ball)?,
        values.iter().all(Value::is_proven),
    ))
}

/// What `subs` does if an image is a ball.
pub fn substitute(target: &Argument, variables: &[Argument], images: &[Argument]) -> Result<Value> {
    match &target.value {
        Value::List(_) => {
            return Ok(target
                .each(|item| substitute(item, variables, images))?
                .into_iter()
                .collect());
        }
        Value::Matrix(matrix) => {
            return Ok(matrix
                .map(|entry| substitute(&target.holding(entry.clone()), variables, images))?
                .into());
        }
        _ => {}
    }
    let names = variables
        .iter()
        .map(|variable| variable.variable_in(variable.ring()?))
        .collect::<Result<Vec<_>>>()?;
    let values = images
        .iter()
        .map(|image| image.numeric().cloned())
        .collect::<Result<Vec<_>>>()?;
    let precision = values
        .iter()
        .filter_map(Value::as_ball)
        .map(|ball| ball.precision())
        .max()
        .unwrap_or(64);
    value_at(target, &names, &values, Accuracy::of_bits(precision))
}
