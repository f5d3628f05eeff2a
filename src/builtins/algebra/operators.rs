//! Operators acting on functions, and the symmetries of the Weyl algebra.

use dmod_kernel::weyl::Place;

use crate::builtins::functions::expressions;
use crate::builtins::prelude::*;
use crate::value::ChainComplex;

builtins!(
    /// theta(x)
    /// The Euler operator x*dx of a coordinate.
    ///     theta(y)^2    # y^2*dy^2 + y*dy
    fn theta(call: &Call) -> Result<Value> {
        let ring = call[0].blame(call.common_ring()?.weyl_algebra())?;
        let x = call[0].variable_in(&ring)?;
        let Some(derivation) = ring.derivation_of(&x) else {
            return Err(call[0].wrong("a variable that has a derivation"));
        };

        let [x, dx] = [&x, derivation].map(|name| Element::variable(&ring, name));
        Ok(x.multiply(&dx)?.into())
    }

    /// apply(P, g)
    /// The operator P acting on a rational function, an expression or a holonomic function g. For a
    /// map P, the image of the row g.
    ///     apply(x*dx^2 + dy, x^3*y)    # x^3 + 6*x^2*y
    ///     apply(dx, y/x)    # -y/x^2
    fn apply(call: &Call) -> Result<Value> {
        if let Some(result) = expressions::apply(call) {
            return result;
        }
        if matches!(call[0].value, Value::Map(_)) {
            return super::maps::apply_map(call);
        }

        let ring = call.common_ring()?;
        let operator = call[0].operator_in(&ring)?;
        let function = call[1].rational_function()?.in_ring(&ring)?;
        Ok(Element::new(&ring, ring.algebra().act(&operator, &function)).into())
    }

    /// diff(g, x)
    /// The partial derivative by a variable or a parameter. For an operator, that of each
    /// coefficient; for a matrix or a list, that of each entry.
    ///     diff(x^2*y + 1/y, y)    # (x^2*y^2 - 1)/y^2
    fn diff(call: &Call) -> Result<Value> {
        let of_entry = |entry: &Value| {
            diff(&Call {
                arguments: vec![call[0].holding(entry.clone()), call[1].clone()],
                options: Vec::new(),
                ..*call
            })
        };
        match &call[0].value {
            Value::Matrix(matrix) => return Ok(matrix.map(of_entry)?.into()),
            Value::List(items) => return items.iter().map(of_entry).collect(),
            _ => {}
        }
        if let Some(result) = expressions::diff(call) {
            return result;
        }

        let ring = call.common_ring()?;
        let operator = call[0].operator_in(&ring)?;
        let x = call[1].variable_in(&ring)?;
        let (Some(place), None) = (ring.place(&x), ring.coordinate_of(&x)) else {
            let help = "apply(P, g) lets a derivation act";
            return Err(call[1].wrong("a variable").with_help(help));
        };
        Ok(Element::new(&ring, ring.algebra().partial_derivative(&operator, place)).into())
    }

    /// adjoint(P)
    /// The formal adjoint, which sends x^a*dx^b to (-dx)^b*x^a and reverses products.
    ///     adjoint(x^2*dx)    # -x^2*dx - 2*x
    fn adjoint(call: &Call) -> Result<Value> {
        let element = call[0].element()?;
        let adjoint = element.ring().algebra().formal_adjoint(element.operator());
        Ok(Element::new(element.ring(), adjoint).into())
    }

    /// fourier(P, vars:)
    /// The Fourier transform of an operator, an ideal, a module or a complex: x goes to dx, and dx
    /// to -x. `vars:` lists the coordinates to transform; the default is all.
    ///     fourier(x*dx + y)    # -x*dx + dy - 1
    ///     fourier(ideal(dx - y, dy), vars: [x])    # ideal(-x - y, dy)
    fn fourier(call: &Call) -> Result<Value> {
        let ring = call[0].blame(call.common_ring()?.weyl_algebra())?;
        let pairs = fourier_pairs(call, &ring)?;
        let transform = |operator: &_| ring.algebra().fourier_transform(operator, &pairs);

        if let Some(element) = call[0].value.as_element() {
            return Ok(Element::new(&ring, transform(&element.in_ring(&ring)?)).into());
        }
        if let Value::Complex(given) = &call[0].value {
            let mut complex = given.in_ring(&ring)?;
            complex.map_rows(transform);
            // The transform does not keep the filtration.
            complex.shifts = None;
            return Ok(ChainComplex { ring, complex }.into());
        }

        let Ok(module) = call[0].module() else {
            return Err(call[0].wrong("an operator, an ideal, a module or a complex"));
        };
        let module = module.in_ring(&ring)?;
        let rows = module.rows.generators.iter().map(transform);
        Ok(module.with_rows(rows).like(&call[0].value))
    }
);

fn fourier_pairs(call: &Call, ring: &Ring) -> Result<Vec<(usize, usize)>> {
    let chosen = call.option("vars");
    let names = match chosen {
        Some(vars) => vars.variables_in(ring)?,
        None => ring.coordinates(),
    };

    try_map(&names, |x| {
        let derivation = ring.derivation_of(x).and_then(|name| ring.place(name));
        match (ring.place(x), derivation) {
            (Some(Place::Generator(x)), Some(Place::Generator(dx))) => Ok((x, dx)),
            (_, None) => {
                let error = chosen.unwrap_or(&call[0]).wrong("coordinates");
                Err(error.with_label(format!("{x} has no derivation")))
            }
            _ => {
                let error = call[0].wrong(&format!("coefficients that are polynomials in {x}"));
                Err(error.with_label(format!("this lies in {}", text::ring(ring))))
            }
        }
    })
}
