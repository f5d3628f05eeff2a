//! Elementary and special functions, and what the general functions do with expressions.

use dmod_kernel::holonomic::expression::{self, Expression, Special, Wave};
use dmod_kernel::numeric::independence::are_independent;

use crate::builtins::arguments::numbers::of_ball;
use crate::builtins::prelude::*;
use crate::value::{ClosedForm, Role};

builtins!(
    /// exp(g)
    /// The exponential of a number, a rational function or an expression. Powers g^a are
    /// expressions too.
    ///     exp(x)*exp(y - x)    # exp(y)
    ///     apply(dx, exp(x*y)*x^(3/5)) == (y + 3/(5*x))*exp(x*y)*x^(3/5)    # true
    fn exp(call: &Call) -> Result<Value> {
        of_one(&call[0], |g| Ok(g.exp()))
    }

    /// log(g)
    /// The principal value of the natural logarithm. In `==` the variables count as positive.
    ///     diff(log(x^2 + 1), x)    # 2*x/(x^2 + 1)
    ///     log(x*y) == log(x) + log(y)    # true
    fn log(call: &Call) -> Result<Value> {
        of_one(&call[0], Expression::log)
    }

    /// sin(g)
    /// The sine. Products of sines and cosines become sums.
    ///     sin(x)*cos(x)    # 1/2*sin(2*x)
    fn sin(call: &Call) -> Result<Value> {
        of_one(&call[0], |g| Ok(g.wave(Wave::Sine)))
    }

    /// cos(g)
    /// The cosine.
    ///     sin(x)^2 + cos(x)^2    # 1
    fn cos(call: &Call) -> Result<Value> {
        of_one(&call[0], |g| Ok(g.wave(Wave::Cosine)))
    }

    /// sqrt(g)
    /// The principal square root, g^(1/2).
    ///     sqrt(24)    # 2*sqrt(6)
    ///     diff(sqrt(1 - x), x) == -1/(2*sqrt(1 - x))    # true
    fn sqrt(call: &Call) -> Result<Value> {
        of_one(&call[0], |g| Ok(g.sqrt()))
    }

    /// root_of(coefficients, k)
    /// Root k of the irreducible polynomial with these ascending coefficients, as an exact
    /// constant. The real roots come first and ascend; the others follow by real and then imaginary
    /// part.
    ///     r = root_of([-1, -1, 0, 1], 1)
    ///     r^3 - r    # 1
    fn root_of(call: &Call) -> Result<Value> {
        let ring = call.common_ring()?;
        let coefficients = call[0].each(|item| item.constant_expression(&ring))?;
        let Some(index) = call[1].count()?.checked_sub(1) else {
            return Err(call[1].wrong("a number from 1 to the degree"));
        };
        let root = call[0].blame(Expression::root(&coefficients, index))?;
        Ok(ClosedForm::new(&ring, root).into())
    }

    /// erf(g)
    /// The error function: 2/sqrt(pi) times the integral of exp(-t^2) from 0 to g.
    ///     apply(dx^2 + 2*x*dx, erf(x))    # 0
    fn erf(call: &Call) -> Result<Value> {
        of_one(&call[0], |g| Special::Erf.at(0, g))
    }

    /// airy_ai(g)
    /// Airy's function Ai.
    ///     apply(dx^2, airy_ai(x))    # x*airy_ai(x)
    fn airy_ai(call: &Call) -> Result<Value> {
        of_one(&call[0], |g| Special::AiryAi.at(0, g))
    }

    /// airy_ai_prime(g)
    /// The derivative of Airy's function Ai, at g.
    ///     diff(airy_ai(2*x), x)    # 2*airy_ai_prime(2*x)
    fn airy_ai_prime(call: &Call) -> Result<Value> {
        of_one(&call[0], |g| Special::AiryAi.at(1, g))
    }

    /// bessel_j(nu, g)
    /// Bessel's function of the first kind. The index is a number or depends on parameters.
    ///     apply(theta(x)^2 + x^2 - 4, bessel_j(2, x))    # 0
    ///     diff(bessel_j(0, x), x) == -bessel_j(1, x)    # true
    fn bessel_j(call: &Call) -> Result<Value> {
        let ring = call.common_ring()?;
        let function = Special::BesselJ(call[0].index_in(&ring)?);
        if let Some(image) = of_ball(&call[1], |g| function.at(0, g)) {
            return image;
        }
        let g = call[1].closed_form()?.in_ring(&ring)?;
        Ok(g.with(call[1].blame(function.at(0, &g.expression))?))
    }

    /// hypergeometric(upper, lower, g)
    /// The series pFq with these lists of indices, at g. One that ends is a polynomial.
    ///     hypergeometric([-2, 1], [3], x)    # 1/6*x^2 - 2/3*x + 1
    ///     apply(x*dx^2 + dx - 1, hypergeometric([], [1], x))    # 0
    fn hypergeometric(call: &Call) -> Result<Value> {
        let ring = call.common_ring()?;
        let [upper, lower] = [0, 1].map(|k| call[k].each(|item| item.index_in(&ring)));
        let function = Special::Hypergeometric(upper?, lower?);
        if ring.parameters().is_empty()
            && let Some(image) = of_ball(&call[2], |g| function.at(0, g))
        {
            return image;
        }
        let g = call[2].closed_form()?.in_ring(&ring)?;
        Ok(g.with(function.at(0, &g.expression)?))
    }

    /// heaviside(f)
    /// The step that is 1 where the polynomial f is at least 0, and 0 elsewhere. It is
    /// differentiated as a distribution.
    ///     apply(dx, heaviside(x))    # dirac_delta(x)
    ///     apply(x*dx, heaviside(x))    # 0
    fn heaviside(call: &Call) -> Result<Value> {
        call[0].polynomial()?;
        of_one(&call[0], |g| Special::Heaviside.at(0, g))
    }

    /// dirac_delta(f, k?)
    /// Dirac's delta, or its derivative of order k, at a polynomial f.
    ///     x*dirac_delta(x, 1)    # -dirac_delta(x)
    fn dirac_delta(call: &Call) -> Result<Value> {
        call[0].polynomial()?;
        let order = call.get(1).map_or(Ok(0), Argument::count)?;
        of_one(&call[0], |g| Special::Heaviside.at(order as u32 + 1, g))
    }
);

fn of_one(
    argument: &Argument,
    function: impl Fn(&Expression) -> dmod_kernel::Result<Expression>,
) -> Result<Value> {
    if let Some(image) = of_ball(argument, &function) {
        return image;
    }
    let g = argument.closed_form()?;
    Ok(g.with(argument.blame(function(&g.expression))?))
}

impl Argument {
    /// An expression, a number or a rational function.
    pub fn closed_form(&self) -> Result<ClosedForm> {
        ClosedForm::of(&self.value)
            .ok_or_else(|| self.wrong("a number, a rational function or an expression"))
    }

    /// One that is free of the ring's coordinates.
    pub fn constant_expression(&self, ring: &Ring) -> Result<Expression> {
        let expression = self.blame(self.closed_form()?.in_ring(ring))?.expression;
        if expression.involves_any(&ring.coordinate_numbers()) {
            return Err(self
                .wrong("a constant")
                .with_help("a parameter is declared in round brackets, as in QQ(a)[x]"));
        }
        Ok(expression)
    }

    fn index_in(&self, ring: &Ring) -> Result<Expression> {
        self.rational_function()
            .map_err(|_| self.wrong("an index that is a number, or rational in the parameters"))?;
        self.constant_expression(ring)
    }

    /// The name of a variable of the ring that is no derivation.
    pub fn plain_variable_in(&self, ring: &Ring) -> Result<(Name, usize)> {
        let name = self.variable_in(ring)?;
        match ring.variable_number(&name) {
            Some(number) => Ok((name, number)),
            None => Err(self.wrong("a variable that is no derivation")),
        }
    }
}

/// `apply`, unless the function is a rational one.
pub fn apply(call: &Call) -> Option<Result<Value>> {
    let operator = || call[0].element();
    match &call[1].value {
        Value::Expression(form) => Some(operator().and_then(|p| form.acted_on_by(&p))),
        Value::Holonomic(h) => Some(operator().and_then(|p| h.acted_on_by(&p))),
        _ => None,
    }
}

/// `diff`, unless its argument lies in a ring.
pub fn diff(call: &Call) -> Option<Result<Value>> {
    match &call[0].value {
        Value::Expression(form) => Some(call.common_ring().and_then(|ring| {
            let form = form.in_ring(&ring)?;
            let (_, x) = call[1].plain_variable_in(&ring)?;
            Ok(form.with(form.expression.derivative(x)?))
        })),
        Value::Holonomic(h) => {
            let place = call[1].coordinate_in(&h.ring);
            Some(place.and_then(|k| Ok(h.with(h.function.derivative(k)?))))
        }
        _ => None,
    }
}

pub fn holds_expression(value: &Value) -> bool {
    match value {
        Value::List(items) => items.iter().any(holds_expression),
        Value::Matrix(matrix) => matrix.rows.iter().flatten().any(holds_expression),
        _ => matches!(value, Value::Expression(_)),
    }
}

/// `subs`, where there is an expression in the value or among the images.
pub fn substitute(value: &Argument, variables: &[Argument], images: &[Argument]) -> Result<Value> {
    let pairs = try_map(variables.iter().zip(images), |(variable, image)| {
        let (name, _) = variable.plain_variable_in(variable.ring()?)?;
        Ok((name, image.closed_form()?))
    })?;
    value.map_entries(&|entry| entry.closed_form()?.substitute(&pairs))
}

/// The dimension of the span of rows of expressions, over all constants.
pub fn span_dimension(rows: &[Vec<Argument>]) -> Result<usize> {
    let ring = Value::common_ring(rows.iter().flatten().map(|entry| &entry.value))?;
    let expression = |entry: &Argument| Ok(entry.closed_form()?.in_ring(&ring)?.expression);
    let rows = try_map(rows, |row| try_map(row, expression))?;

    let parameters = ring.parameters();
    let mut variables = Vec::new();
    for (k, (name, role)) in ring.variables().iter().enumerate() {
        if *role != Role::Field || !parameters.contains(name) {
            variables.push(k);
        }
    }

    if let Some(dimension) = expression::span_dimension(&rows, &variables) {
        return Ok(dimension);
    }
    if are_independent(&rows, &variables) {
        return Ok(rows.len());
    }
    let message = "cannot decide which of these expressions are linearly independent";
    let help =
        "it depends on the branch of a root or a logarithm, or on an identity that dmod lacks";
    Err(Error::new(message).with_help(help))
}
