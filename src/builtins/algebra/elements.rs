//! The parts of an element in its normally ordered form, and substitution.

use dmod_kernel::Scalar;
use dmod_kernel::weyl::{Operator, Place};

use crate::builtins::arguments::numbers;
use crate::builtins::functions::expressions::{self, holds_expression};
use crate::builtins::prelude::*;
use crate::value::Substitution;

builtins!(
    /// degree(p, variable?)
    /// The total degree of the normally ordered form, derivations included; or its degree in one
    /// variable. Parameters count as constants in the total degree. The degree of zero is -1.
    ///     degree(x^2*y*dx + y)    # 4
    ///     degree(x^2*y*dx + y, x)    # 2
    fn degree(call: &Call) -> Result<Value> {
        let element = call[0].element()?;
        let ring = call.common_ring()?;
        let Some(variable) = call.get(1) else {
            return Ok(total_degree(&call[0], &element, &ring)?.into());
        };

        let name = variable.variable_in(&ring)?;
        if element.names_in_denominators().contains(&name) {
            return Err(call[0].wrong(&format!("a polynomial in {name}")));
        }

        let operator = element.in_ring(&ring)?;
        let degrees = operator.terms().iter().map(|(monomial, coefficient)| {
            match (ring.place(&name), coefficient) {
                (Some(Place::Generator(index)), _) => monomial.exponents[index],
                (Some(Place::Field(index)), Scalar::Function(function)) => {
                    function.numerator().degree(index)
                }
                _ => 0,
            }
        });
        Ok(degrees.max().map_or(-1, i64::from).into())
    }

    /// order(P)
    /// The total degree of an operator in its derivations. The order of zero is -1.
    ///     order(x^5*dx*dy + dx)    # 2
    fn order(call: &Call) -> Result<Value> {
        let element = call[0].element()?;
        let weight = element.ring().algebra().order_weight();
        Ok(element.operator().weight(&weight).unwrap_or(-1).into())
    }

    /// terms(p)
    /// The terms of the normally ordered form, with their coefficients, from the greatest to the
    /// least.
    ///     terms(dx*x^2)    # [x^2*dx, 2*x]
    fn terms(call: &Call) -> Result<Value> {
        let element = call[0].element()?;
        let ring = element.ring();
        let term = |(monomial, c)| Element::new(ring, ring.algebra().term(monomial, c));
        let terms = element.operator().terms().iter().cloned();
        Ok(terms.map(term).collect())
    }

    /// coefficient(p, monomial)
    /// The coefficient of a monomial in the normally ordered form: a constant of the ring's
    /// coefficient field.
    ///     coefficient(dx^2*x^2, x*dx)    # 4
    ///     coefficient(dx^2*x^2, 1)    # 2
    fn coefficient(call: &Call) -> Result<Value> {
        let ring = call.common_ring()?;
        let operator = call[0].operator_in(&ring)?;
        let given = call[1].operator_in(&ring)?;

        if let [(monomial, one)] = given.terms()
            && one.as_number().is_some_and(Rational::is_one)
        {
            return Ok(Value::constant(&ring, operator.coefficient(monomial)));
        }

        let wanted = format!("a monomial of {}", text::ring(&ring));
        let help = "a monomial is 1 or a product of the variables outside the round brackets, \
                    derivations last";
        Err(call[1].wrong(&wanted).with_help(help))
    }

    /// lead_term(p)
    /// The greatest term in the default order, with its coefficient; 0 for zero.
    ///     lead_term(x + 3*y*dx)    # 3*y*dx
    fn lead_term(call: &Call) -> Result<Value> {
        let element = call[0].element()?;
        let lead = Operator::sum_of_terms(element.operator().terms().first().cloned());
        Ok(same_kind(&call[0], &element, lead))
    }

    /// monic(p)
    /// p divided, on the left, by the coefficient of its lead term; 0 for zero.
    ///     monic(2*x*dx - 1)    # x*dx - 1/2
    fn monic(call: &Call) -> Result<Value> {
        let element = call[0].element()?;
        let monic = element.ring().algebra().monic(element.operator());
        Ok(same_kind(&call[0], &element, monic))
    }

    /// subs(value, variables, images)
    /// Replaces all the variables at once, in an element, an ideal, a module, a matrix or a list.
    /// It is an error if the images break a rule such as dx*x = x*dx + 1: among the variables that
    /// occur, for an element, and among all those of the ring for an ideal or a module. A parameter
    /// or central variable that is gone leaves the ring.
    ///     subs(x^2 + y, [x, y], [y, 1/2])    # y^2 + 1/2
    ///     subs(x*dx, [x, dx], [1/x, -x^2*dx])    # -x*dx
    fn subs(call: &Call) -> Result<Value> {
        call[1].variables_in(&Value::common_ring([&call[1].value])?)?;

        let (variables, images) = (call[1].one_or_many(), call[2].one_or_many());
        if variables.len() != images.len() {
            let count = text::count(variables.len(), "variable");
            return Err(call[2].wrong(&format!("one image for each of {count}")));
        }

        if images.iter().any(|image| image.value.as_ball().is_some()) {
            return numbers::substitute(&call[0], &variables, &images);
        }
        if call.given().any(|given| holds_expression(&given.value)) {
            return expressions::substitute(&call[0], &variables, &images);
        }

        let pairs = try_map(variables.iter().zip(&images), |(variable, image)| {
            Ok(((*variable.element()?).clone(), (*image.element()?).clone()))
        })?;
        let image = call[2].blame(Substitution(pairs).apply(&call[0].value))?;
        image.ok_or_else(|| call[0].wrong("elements, ideals, modules or matrices"))
    }
);

fn total_degree(argument: &Argument, element: &Element, ring: &Ring) -> Result<i64> {
    if !element.has_derivations()
        && let Err(error) = argument.polynomial()
    {
        return Err(error.with_help("take the degrees of its numerator and denominator"));
    }

    let operator = argument
        .blame(element.in_ring(&ring.with_polynomial_coordinates()))
        .map_err(|error| error.with_help("order(P) counts derivations"))?;
    let lead = operator.monomials().next();
    Ok(lead.map_or(-1, |lead| lead.degree() as i64))
}

/// A result in the ring of `element`, which is a number if the argument was one.
fn same_kind(argument: &Argument, element: &Element, operator: Operator) -> Value {
    let result = Element::new(element.ring(), operator);
    match (&argument.value, result.as_number()) {
        (Value::Number(_), Some(number)) => number.into(),
        _ => result.into(),
    }
}
