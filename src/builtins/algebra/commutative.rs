//! Factoring, and ideals of commutative rings.

use dmod_kernel::commutative;
use dmod_kernel::weyl::{Operator, Place, Submodule};

use crate::builtins::prelude::*;
use crate::value::Role;

builtins!(
    /// factor(p)
    /// `[[factor, multiplicity], …]`: the monic irreducible factors of a polynomial over the
    /// coefficient field, by ascending degree. The constant is left out.
    ///     factor(2*x^3*y - 2*x*y^3)    # [[x, 1], [y, 1], [x - y, 1], [x + y, 1]]
    fn factor(call: &Call) -> Result<Value> {
        let ring = call.common_ring()?.over_parameters();
        let mut factors = ring.algebra().factor(&nonzero(&call[0], &ring)?);
        factors.sort_by_key(|(factor, _)| (factor.terms()[0].0.degree(), factor.terms().len()));

        let pair = |(factor, power): (_, usize)| {
            Value::from_iter([Value::from(Element::new(&ring, factor)), power.into()])
        };
        Ok(factors.into_iter().map(pair).collect())
    }

    /// squarefree(p)
    /// The monic product of the distinct irreducible factors of a polynomial.
    ///     squarefree(2*x^3*(y + 1)^2)    # x*y + x
    fn squarefree(call: &Call) -> Result<Value> {
        let ring = call.common_ring()?.over_parameters();
        let p = nonzero(&call[0], &ring)?;
        Ok(Element::new(&ring, ring.algebra().squarefree_part(&p)).into())
    }

    /// resultant(p, q, x)
    /// The determinant of the Sylvester matrix of two polynomials in the variable x.
    ///     resultant(x^2 - y, x^3 - 1, x)    # -y^3 + 1
    fn resultant(call: &Call) -> Result<Value> {
        let declared = call.common_ring()?.over_parameters();
        polynomial_in(&call[2], &declared)?;
        let x = call[2].variable_in(&declared)?;
        let ring =
            declared.with_roles(|name, role| if *name == x { Role::Polynomial } else { role });

        let Some(Place::Generator(x)) = ring.place(&x) else {
            return Err(call[2].wrong("a variable"));
        };

        let p = polynomial_in(&call[0], &ring)?;
        let q = polynomial_in(&call[1], &ring)?;
        let resultant = Element::new(&ring, ring.algebra().resultant(&p, &q, x));
        Ok(Element::new(&declared, resultant.in_ring(&declared)?).into())
    }

    /// quotient(I, J)
    /// The ideal I : J of all polynomials whose products with J lie in I. J may be one polynomial.
    ///     quotient(ideal(x^2*y), ideal(x))    # ideal(x*y)
    fn quotient(call: &Call) -> Result<Value> {
        let (ring, ideal, divisors) = ideal_and_divisors(call)?;
        let quotient = commutative::quotient(&ideal, &divisors.generators);
        Ok(ideal_value(&ring, quotient))
    }

    /// saturate(I, J)
    /// The ideal of all polynomials that some power of J multiplies into I. J may be one
    /// polynomial.
    ///     saturate(ideal(x^2*y), x)    # ideal(y)
    fn saturate(call: &Call) -> Result<Value> {
        let (ring, ideal, divisors) = ideal_and_divisors(call)?;
        let saturation = commutative::saturate(&ideal, &divisors.generators);
        Ok(ideal_value(&ring, saturation))
    }

    /// radical(I)
    /// The ideal of all polynomials that have a power in I.
    ///     radical(ideal(x^2, x*y, y^3))    # ideal(y, x)
    fn radical(call: &Call) -> Result<Value> {
        let ring = commutative_ring(call)?;
        Ok(ideal_value(&ring, ideal_in(&call[0], &ring)?.radical()))
    }

    /// minimal_primes(I)
    /// The primes of the irreducible components over the coefficient field, by ascending
    /// codimension.
    ///     minimal_primes(ideal(x^2, x*y))    # [ideal(x)]
    fn minimal_primes(call: &Call) -> Result<Value> {
        decomposition(call, Submodule::minimal_primes)
    }

    /// associated_primes(I)
    /// The minimal and the embedded primes, by ascending codimension.
    ///     associated_primes(ideal(x^2, x*y))    # [ideal(x), ideal(y, x)]
    fn associated_primes(call: &Call) -> Result<Value> {
        decomposition(call, Submodule::associated_primes)
    }

    /// primary_decomposition(I)
    /// Primary ideals whose intersection is I, one for each of `associated_primes(I)` and in their
    /// order.
    ///     intersect(primary_decomposition(ideal(x^2, x*y)))    # ideal(x*y, x^2)
    fn primary_decomposition(call: &Call) -> Result<Value> {
        decomposition(call, Submodule::primary_decomposition)
    }
);

/// The ring of the arguments without its derivations.
fn commutative_ring(call: &Call) -> Result<Ring> {
    let ring = call.common_ring()?.with_roles(|_, role| match role {
        Role::Inverted => Role::Polynomial,
        _ => role,
    });
    Ring::new(ring.variables().to_vec(), Vec::new())
}

fn polynomial_in(argument: &Argument, ring: &Ring) -> Result<Operator> {
    let wrong = || argument.wrong("a polynomial");
    let element = argument.value.as_element().ok_or_else(wrong)?;
    if element.has_derivations() {
        let wanted = "polynomials: it is defined only where everything commutes";
        let help = "initial(P, weights) and characteristic_ideal(M) pass from operators \
                    to commuting symbols";
        return Err(argument.wrong(wanted).with_help(help));
    }
    element.in_ring(ring).map_err(|_| wrong())
}

fn nonzero(argument: &Argument, ring: &Ring) -> Result<Operator> {
    let polynomial = polynomial_in(argument, ring)?;
    if polynomial.is_zero() {
        return Err(argument.wrong("a polynomial that is not zero"));
    }
    Ok(polynomial)
}

fn ideal_in(argument: &Argument, ring: &Ring) -> Result<Submodule> {
    let ideal = argument.ideal()?;
    let generators = try_map(&ideal.rows.generators, |row| {
        polynomial_in(&argument.holding(ideal.member(row)), ring)
    })?;
    Ok(Submodule::ideal(ring.algebra(), generators))
}

fn ideal_and_divisors(call: &Call) -> Result<(Ring, Submodule, Submodule)> {
    let ring = commutative_ring(call)?;
    let divisors = match call[1].value.as_element() {
        Some(_) => Presentation::new(&ring, 1, [polynomial_in(&call[1], &ring)?]).rows,
        None => ideal_in(&call[1], &ring)?,
    };
    Ok((ring.clone(), ideal_in(&call[0], &ring)?, divisors))
}

fn ideal_value(ring: &Ring, ideal: Submodule) -> Value {
    Presentation::of(ring, ideal).into_ideal()
}

fn decomposition(call: &Call, parts: fn(&Submodule) -> Vec<Submodule>) -> Result<Value> {
    let ring = commutative_ring(call)?;
    let parts = parts(&ideal_in(&call[0], &ring)?).into_iter();
    Ok(parts.map(|part| ideal_value(&ring, part)).collect())
}
