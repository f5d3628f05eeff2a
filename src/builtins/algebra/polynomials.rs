//! Divisibility and roots.

use dmod_kernel::Scalar;
use dmod_kernel::arith::integer;
use dmod_kernel::control::checkpoint;
use dmod_kernel::poly::{Polynomial, RationalFunction};
use dmod_kernel::weyl::Operator;
use num_bigint::BigInt;

use crate::builtins::prelude::*;
use crate::value::{Role, limits};

builtins!(
    /// numerator(a)
    /// `denominator(a)*a`, for a number or an element.
    ///     numerator(-4/6)    # -2
    ///     numerator(1/x + 1/y)    # x + y
    fn numerator(call: &Call) -> Result<Value> {
        if let Some(number) = call[0].value.as_number() {
            return Ok(number.numerator().into());
        }
        let element = call[0].element()?;
        Ok(common_denominator(&element).multiply(&element)?.into())
    }

    /// denominator(a)
    /// The positive denominator of a number. For an element, the least monic polynomial q, in the
    /// variables and the parameters, such that q*a divides by none of them.
    ///     denominator(-4/6)    # 3
    ///     denominator(1/(2*x)*dx + 1/y)    # x*y
    fn denominator(call: &Call) -> Result<Value> {
        match call[0].value.as_number() {
            Some(number) => Ok(number.denominator().into()),
            None => Ok(common_denominator(&*call[0].element()?).into()),
        }
    }

    /// gcd(a, more...)
    /// The greatest common divisor of integers, or the monic one of polynomials. A list stands for
    /// its items.
    ///     gcd(12, -18)    # 6
    ///     gcd(x^2 - y^2, x^3 - y^3)    # x - y
    fn gcd(call: &Call) -> Result<Value> {
        if let Some(integers) = integers(call)? {
            let gcd = |common, next| integer::gcd(&common, next);
            return Ok(integers.iter().fold(BigInt::ZERO, gcd).into());
        }

        let flat = Flattened::new(call)?;
        let divisor = Polynomial::gcd_of_all(flat.variable_count(), &flat.polynomials);
        flat.monic(&divisor)
    }

    /// lcm(a, more...)
    /// The least common multiple of integers, or the monic one of polynomials. A list stands for
    /// its items.
    ///     lcm(1..6)    # 60
    ///     lcm(x*y, 2*x^2)    # x^2*y
    fn lcm(call: &Call) -> Result<Value> {
        if let Some(integers) = integers(call)? {
            let multiple = integers.iter().fold(BigInt::from(1), |common, next| {
                checkpoint();
                limits::check_bits(common.bits());
                integer::lcm(&common, next)
            });
            return Ok(multiple.into());
        }

        let flat = Flattened::new(call)?;
        let mut multiple = Polynomial::one(flat.variable_count());
        for polynomial in &flat.polynomials {
            multiple = multiple.lcm(polynomial);
        }
        flat.monic(&multiple)
    }

    /// roots(p)
    /// The roots of a polynomial in one variable, ascending and repeated by multiplicity. It is an
    /// error if one of them is no rational number.
    ///     roots(x^3 - x^2/2)    # [0, 0, 1/2]
    fn roots(call: &Call) -> Result<Value> {
        let (roots, other_factors) = split_roots(call)?;
        let Some(factor) = other_factors.first() else {
            return Ok(roots);
        };

        let factor = text::brief(factor);
        let message = format!("the roots of the factor {factor} are no rational numbers");
        let help = "rational_roots(p) gives those that are";
        Err(call[0].error(message).with_help(help))
    }

    /// rational_roots(p)
    /// The rational roots of a polynomial in one variable, ascending and repeated by multiplicity.
    ///     rational_roots((x^2 - 2)*(3*x + 1))    # [-1/3]
    fn rational_roots(call: &Call) -> Result<Value> {
        Ok(split_roots(call)?.0)
    }
);

pub fn common_denominator(element: &Element) -> Element {
    let algebra = element.ring().algebra();
    let mut multiple = Polynomial::one(algebra.field_variable_count);
    for (_, coefficient) in element.operator().terms() {
        if let Scalar::Function(function) = coefficient {
            multiple = multiple.lcm(function.denominator());
        }
    }

    let lead = Operator::from_polynomial(&multiple)
        .terms()
        .first()
        .and_then(|(_, lead)| lead.as_number().cloned());
    let monic = RationalFunction::from(multiple).scale(&lead.unwrap_or(Rational::ONE).inverse());
    Element::new(element.ring(), algebra.constant(monic.into()))
}

/// `None` if there is an element among the arguments.
fn integers(call: &Call) -> Result<Option<Vec<BigInt>>> {
    let items = call.spread();
    let is_element = |item: &Argument| matches!(item.value, Value::Element(_));
    if items.iter().any(is_element) {
        return Ok(None);
    }
    Ok(Some(try_map(&items, Argument::integer)?))
}

/// A call's polynomials, up to units, as integer polynomials in which the parameters are variables
/// too.
pub struct Flattened {
    /// The common ring, with polynomial coordinates.
    pub ring: Ring,
    /// The same names, all of them polynomial.
    pub flat: Ring,
    pub polynomials: Vec<Polynomial>,
}

impl Flattened {
    pub fn new(call: &Call) -> Result<Flattened> {
        let ring = call.common_ring()?.with_polynomial_coordinates();
        let flat = ring.with_roles(|_, _| Role::Polynomial);

        let polynomials = try_map(call.spread(), |item| {
            let element = item.polynomial()?;
            let cleared = common_denominator(&element).multiply(&element)?;
            match cleared.in_ring(&flat)?.to_polynomial(flat.algebra()) {
                Some((polynomial, _)) => Ok(polynomial),
                None => Err(item.wrong("a polynomial")),
            }
        })?;
        Ok(Flattened {
            ring,
            flat,
            polynomials,
        })
    }

    fn variable_count(&self) -> usize {
        self.flat.algebra().variable_count
    }

    fn restore(&self, polynomial: &Polynomial) -> Result<Operator> {
        Element::new(&self.flat, Operator::from_polynomial(polynomial)).in_ring(&self.ring)
    }

    pub fn monic(&self, polynomial: &Polynomial) -> Result<Value> {
        let monic = self.ring.algebra().monic(&self.restore(polynomial)?);
        Ok(Element::new(&self.ring, monic).into())
    }
}

/// The list of rational roots, and the irreducible factors that have other roots.
fn split_roots(call: &Call) -> Result<(Value, Vec<Value>)> {
    if call[0].polynomial()?.operator().is_zero() {
        return Err(call[0].error("every number is a root of the zero polynomial"));
    }

    let flattened = Flattened::new(call)?;
    let whole = flattened.restore(&flattened.polynomials[0])?;
    let variables = 0..flattened.ring.algebra().variable_count;
    let occurring = variables.filter(|&variable| whole.involves_any(&[variable]));
    if occurring.count() > 1 {
        return Err(call[0].wrong("a polynomial in one variable"));
    }

    let mut roots = Vec::new();
    let mut others = Vec::new();
    for (factor, multiplicity) in flattened.polynomials[0].factor() {
        let monic = flattened.ring.algebra().monic(&flattened.restore(&factor)?);
        let root = match monic.terms() {
            [(lead, _)] if lead.is_constant() => continue,
            [(lead, _)] if lead.degree() == 1 => Some(Rational::ZERO),
            [(lead, _), (_, constant)] if lead.degree() == 1 => {
                constant.as_number().map(|constant| -constant)
            }
            _ => None,
        };
        match root {
            Some(root) => roots.push((root, multiplicity)),
            None => others.push(flattened.monic(&factor)?),
        }
    }

    roots.sort();
    let repeated = |(root, count)| std::iter::repeat_n(root, count);
    Ok((roots.into_iter().flat_map(repeated).collect(), others))
}
