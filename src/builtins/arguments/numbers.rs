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

        match digits.count() {
            Ok(count) if count <= MAX_DIGITS => Ok(Accuracy::digits(count as u64)),
            _ => {
                let wanted = format!("a number of digits from 0 to the limit of {MAX_DIGITS}");
                Err(digits.wrong(&wanted))
            }
        }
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
    /// A function of a scalar, applied inside lists and matrices.
    pub fn map_entries(&self, function: &dyn Fn(&Argument) -> Result<Value>) -> Result<Value> {
        let image = |inner: &Value| self.holding(inner.clone()).map_entries(function);
        match &self.value {
            Value::List(items) => Ok(Value::from_iter(try_map(items.iter(), image)?)),
            Value::Matrix(matrix) => Ok(matrix.map(image)?.into()),
            _ => function(self),
        }
    }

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
        let help = "real_roots and complex_roots give exact points; \
                    midpoint(numeric(v)) is a rational number near v";
        let point = self.value.as_point();
        point.ok_or_else(|| self.wrong("an exact algebraic number").with_help(help))
    }

    /// As [`Argument::point`]; any other numeric value gives way to a number near it.
    pub fn rough_point(&self) -> Result<GaussianRational> {
        if let Some(Point::Rational(point)) = self.numeric()?.as_point() {
            return Ok(point);
        }
        let ball = self.blame(self.value.to_ball(64))?;
        Ok(GaussianRational::midpoint(&ball.with_precision(64)))
    }

    /// As [`Argument::rough_point`], for a real value.
    pub fn rough_number(&self) -> Result<Rational> {
        let point = self.rough_point()?;
        if !point.im.is_zero() {
            return Err(self.wrong("a real number"));
        }
        Ok(point.re)
    }

    /// A list with one item for each coordinate. With one coordinate, the item stands for its list.
    pub fn for_coordinates<T>(
        &self,
        names: &[Name],
        read: impl Fn(&Argument) -> Result<T>,
    ) -> Result<Vec<T>> {
        let items = self.one_or_many();
        if items.len() != names.len() {
            let names = names.join(", ");
            return Err(self.wrong(&format!("a point with one number for each of [{names}]")));
        }
        items.iter().map(read).collect()
    }

    /// A positive multiple over Z of a polynomial in these variables, which are numbered as they
    /// are listed.
    pub fn polynomial_in(&self, names: &[Name]) -> Result<Polynomial> {
        let element = self.polynomial()?;
        if let Some(other) = element.names().iter().find(|name| !names.contains(name)) {
            let wanted = format!("a polynomial over QQ in [{}]", names.join(", "));
            let help = format!("give {other} a value with subs");
            return Err(self.wrong(&wanted).with_help(help));
        }

        let ring = Ring::rationals().polynomial_ring(names.iter().cloned())?;
        match element.in_ring(&ring)?.to_polynomial(ring.algebra()) {
            Some((polynomial, _)) => Ok(polynomial),
            None => Err(self.wrong("a polynomial over QQ")),
        }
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
    let ball = argument.value.as_ball()?;
    let variable = Scalar::from(RationalFunction::variable(1, 0));
    let image = function(&variable.into())
        .and_then(|image| enclose(&image, std::slice::from_ref(ball), ball.precision()));

    let wanted = "a ball that is off its singular points, and not across a branch cut";
    Some(argument.blame(image).and_then(|image| match image {
        Some(image) => Ok(Value::ball(image, argument.value.is_proven())),
        None => Err(argument.wrong(wanted)),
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
        let coordinate = |name: &Name| match names.iter().position(|other| other == name) {
            Some(place) => values[place].approximation(precision),
            None => Ok(Some(Default::default())),
        };
        let coordinates = form.ring.variable_names().map(coordinate);
        match coordinates.collect::<dmod_kernel::Result<Option<Vec<_>>>>()? {
            Some(point) => enclose(&form.expression, &point, precision),
            None => Ok(None),
        }
    });
    let is_proven = values.iter().all(Value::is_proven);
    Ok(Value::ball(function.blame(ball)?, is_proven))
}

/// What `subs` does if an image is a ball.
pub fn substitute(target: &Argument, variables: &[Argument], images: &[Argument]) -> Result<Value> {
    target.map_entries(&|entry| {
        let names = try_map(variables, |variable| variable.variable_in(variable.ring()?))?;
        let values = try_map(images, |image| image.numeric().cloned())?;

        let balls = values.iter().filter_map(Value::as_ball);
        let precision = balls.map(|ball| ball.precision()).max().unwrap_or(64);
        value_at(entry, &names, &values, Accuracy::of_bits(precision))
    })
}
