//! Weyl closure, exponents, and solutions as closed forms and series.

use dmod_kernel::holonomic::closure;
use dmod_kernel::holonomic::expression::Expression;
use dmod_kernel::holonomic::series::{self, SeriesBasis};
use dmod_kernel::numeric::constant::sort_by_point;
use dmod_kernel::weyl::{Operator, Submodule};
use dmod_kernel::{Scalar, groebner};

use super::closure::rational_ring;
use crate::builtins::arguments::setting::lacks_derivation;
use crate::builtins::prelude::*;
use crate::value::{ClosedForm, Role};

const DEFAULT_ORDER: usize = 5;

builtins!(
    /// weyl_closure(I, f?)
    /// All operators with polynomial coefficients that kill the solutions of an ideal of finite
    /// rank: RI ∩ D. With a polynomial f, those that a power of f multiplies into I; then D/I must
    /// be holonomic where f is not zero.
    ///     weyl_closure(ideal(x*dx^2, x*dy^3)) == ideal(dx^2, dy^3)    # true
    ///     weyl_closure(ideal(x*dx - 1, y*dy - 1), x) == ideal(x*dx - 1, y*dy - 1, dx^2)    # true
    /// Literature: Tsai, Algorithms for algebraic analysis.
    fn weyl_closure(call: &Call) -> Result<Value> {
        let Presentation { ring, rows } = polynomial_ideal(call)?;
        let f = call.get(1).map(|f| match f.polynomial()?.in_ring(&ring) {
            Ok(polynomial) if !polynomial.is_zero() => Ok(polynomial),
            _ => Err(f.wrong("a polynomial in the coordinates that is not zero")),
        });

        let closure = match f.transpose()? {
            Some(f) if !call[0].ideal()?.ring.algebra().is_rational() => {
                closure::weyl_closure_along(&rows, &f)
            }
            _ => closure::weyl_closure(&rows),
        };
        Ok(Presentation::of(&ring, call[0].blame(closure)?).into_ideal())
    }

    /// stafford(I)
    /// Two operators that generate an ideal. They come from a search, and are checked.
    ///     [P, Q] = stafford(ideal(dx^2, dx*dy, dy^2))
    ///     ideal(P, Q) == ideal(dx^2, dx*dy, dy^2)    # true
    /// Literature: Stafford, Module structure of Weyl algebras.
    fn stafford(call: &Call) -> Result<Value> {
        let Presentation { ring, rows } = polynomial_ideal(call)?;
        let mut generators = closure::two_generators(&rows);
        generators.resize(2, Operator::zero());
        Ok(elements(&ring, generators))
    }

    /// is_torus_fixed(I)
    /// Whether scaling the coordinates leaves an ideal as it is, so that operators x^a*p(theta)*d^b
    /// generate it.
    ///     is_torus_fixed(ideal(dx^2 + dy, dy))    # true
    fn is_torus_fixed(call: &Call) -> Result<Value> {
        let rows = polynomial_ideal(call)?.rows;
        Ok(series::is_torus_fixed(&rows).into())
    }

    /// indicial_ideal(I, w)
    /// The distraction of the initial ideal for the weight (-w, w), which must be generic. I has
    /// finite rank.
    ///     indicial_ideal(ideal(x*dx^2 + dx - 1, dy), [1, 1])    # ideal(theta_y, theta_x^2)
    fn indicial_ideal(call: &Call) -> Result<Value> {
        let (ring, indicial) = indicial(call)?;
        in_thetas(&ring, indicial)
    }

    /// exponents(I, w)
    /// The zeros of the indicial ideal, each with its multiplicity. They ascend by real and then
    /// imaginary part, and those that depend on parameters come last. Irrational ones are exact.
    ///     exponents(ideal(theta(x)^2 - 2 - x, dy), [1, 1])    # [[[-sqrt(2), 0], 1], [[sqrt(2), 0], 1]]
    fn exponents(call: &Call) -> Result<Value> {
        let (ring, indicial) = indicial(call)?;
        let constants = ring.polynomial_ring([])?;
        let entry = |(point, multiplicity): (Vec<Expression>, usize)| {
            let entries = point.into_iter().map(|u| ClosedForm::new(&constants, u));
            Value::from_iter([entries.collect::<Value>(), multiplicity.into()])
        };

        let mut zeros = series::zeros(&indicial);
        sort_by_point(&mut zeros);
        Ok(zeros.into_iter().map(entry).collect())
    }

    /// inverse_system(J, at:)
    /// A basis of the polynomials that f(at + d) kills for each f in a commutative ideal, where d
    /// differentiates by the ring's variables. The default point is the origin. In place of a
    /// variable `theta_x` the basis has x.
    ///     ring R = QQ[u, v]
    ///     inverse_system(ideal(u - v, (v - 1)^2), at: [1, 1])    # [1, u + v]
    fn inverse_system(call: &Call) -> Result<Value> {
        let given = call[0].ideal()?;
        let used = given.ring.names_in(&given.rows.generators);
        let is_derivation = |name: &Name| given.ring.coordinate_of(name).is_some();
        if used.iter().any(is_derivation) {
            return Err(call[0]
                .wrong("an ideal of polynomials")
                .with_help("distraction(I) and indicial_ideal(I, w) make one"));
        }

        let common = call.common_ring()?;
        let ring = call[0].blame(common.polynomial_ring(given.ring.coordinates()))?;
        let ideal = call[0].blame(given.in_ring(&ring))?.rows;
        let point = constant_point(call.option("at"), &ring)?;
        let basis = call[0].blame(series::inverse_system(&ideal, &point))?;

        let plain = |name: Name| name.strip_prefix("theta_").map_or(name.clone(), Name::from);
        let names = ring.coordinates().into_iter().map(plain);
        let ring = ring.polynomial_ring(names).unwrap_or(ring);
        Ok(elements(&ring, basis))
    }

    /// closed_form_solutions(I)
    /// A basis of the solutions of an ideal of finite rank that is torus-fixed, has constant
    /// coefficients, or splits into such ideals by variable.
    ///     closed_form_solutions(ideal(dx*x*dx, dy^2 + 1))    # [cos(y), sin(y), log(x)*cos(y), log(x)*sin(y)]
    fn closed_form_solutions(call: &Call) -> Result<Value> {
        let Presentation { ring, rows } = polynomial_ideal(call)?;
        expressions(&ring, call[0].blame(series::closed_form_solutions(&rows))?)
    }

    /// series_solutions(I, order: 5, weights:, at:)
    /// The canonical series of an ideal of finite rank at a point, with logarithms and exact
    /// exponents. Each has its terms of weight up to `order` above its start. The weights must be
    /// generic; the default, 1 for each coordinate, also serves at an ordinary point. At an
    /// irregular point a remark says how many solutions are no such series.
    ///     series_solutions(ideal(x*dx^2 + dx - 1, dy), order: 1)    # [x + 1, -2*x + (x + 1)*log(x)]
    /// Literature: Saito, Sturmfels and Takayama, Gröbner deformations of hypergeometric
    /// differential equations.
    fn series_solutions(call: &Call) -> Result<Value> {
        let Presentation { ring, rows } = polynomial_ideal(call)?;
        let order = match call.option("order") {
            Some(order) => order.series_order()?,
            None => DEFAULT_ORDER,
        };
        let given = match call.option("weights") {
            Some(given) => Some(weights(given, &ring)?),
            None => None,
        };
        let point = constant_point(call.option("at"), &ring)?;

        let basis = series::series_solutions(&rows, &point, given.as_deref(), order);
        let SeriesBasis {
            mut solutions,
            rank,
        } = call[0].blame(basis)?;

        if rank != solutions.len().into() {
            let left_out = &rank - solutions.len();
            call.interpreter.remark(&format!(
                "the point is irregular: \
                 series_solutions leaves out {left_out} of the {rank} solutions"
            ));
        }

        sort_by_point(&mut solutions);
        let series = solutions.into_iter().map(|(_, series)| series);
        expressions(&ring, series.collect())
    }

    /// _theta_polynomials(I)
    /// The ideal of the p for which the generators are sums of operators x^a*p(theta), where a may
    /// be negative.
    fn theta_polynomials(call: &Call) -> Result<Value> {
        let Presentation { ring, rows } = polynomial_ideal(call)?;
        in_thetas(&ring, series::theta_polynomials(&rows))
    }

    /// _torus_fixed_part(I)
    /// The greatest torus-fixed ideal in I.
    fn torus_fixed_part(call: &Call) -> Result<Value> {
        let Presentation { ring, rows } = polynomial_ideal(call)?;
        Ok(Presentation::of(&ring, series::torus_fixed_part(&rows)).into_ideal())
    }
);

fn elements(ring: &Ring, operators: Vec<Operator>) -> Value {
    let element = |operator| Element::new(ring, operator);
    operators.into_iter().map(element).collect()
}

/// The Weyl algebra with polynomial coefficients in which the arguments meet. The central variables
/// among `used` become parameters, and the others go.
fn weyl_ring(call: &Call, used: &[Name]) -> Result<Ring> {
    let common = call.common_ring()?;
    let rational = rational_ring(call)?;
    if rational.is_commutative() {
        return Err(call[0]
            .wrong("a ring with a coordinate")
            .with_help("ideal(D, …) makes an ideal of the ring D"));
    }

    let mut idle = rational.parameters();
    idle.retain(|name| common.role(name) != Some(Role::Field) && !used.contains(name));
    Ok(rational.without(&idle).with_polynomial_coordinates())
}

/// The first argument. An ideal with rational coefficients gives its reduced basis without
/// denominators.
fn polynomial_ideal(call: &Call) -> Result<Presentation> {
    let ideal = call[0].ideal()?;
    let own = &ideal.ring;
    let used = own.names_in(&ideal.rows.generators);
    let is_central =
        |name: &&Name| !own.is_coordinate(name) && own.role(name) == Some(Role::Polynomial);
    if let Some(name) = used.iter().find(is_central) {
        let error = call[0].wrong("an ideal of a Weyl algebra");
        return Err(lacks_derivation(error, name));
    }

    let ring = weyl_ring(call, &used)?;
    if !own.algebra().is_rational() {
        return call[0].blame(ideal.in_ring(&ring));
    }

    let rational = ring.fractions();
    let rows = call[0].blame(ideal.in_ring(&rational))?.rows;
    let basis = groebner::reduced(&rows).generators;
    let cleared = basis.iter().map(|p| rational.algebra().primitive(p));
    Presentation::new(&rational, 1, cleared).in_ring(&ring)
}

/// `annihilator`, for an expression.
pub fn annihilator_of_expression(call: &Call, form: &ClosedForm) -> Result<Value> {
    let ring = weyl_ring(call, &form.names())?;
    let rational = ring.fractions();
    let form = form.in_ring(&ring)?;

    let into_weyl = ring.transfer_from(&rational);
    let outcome = call[0].blame(form.expression.annihilator(rational.algebra(), &into_weyl))?;
    let ideal = call[0].blame(outcome.map_err(|obstruction| form.refusal(&obstruction)))?;
    Ok(Presentation::of(&ring, ideal).into_ideal())
}

fn weights(argument: &Argument, ring: &Ring) -> Result<Vec<Rational>> {
    let weights = try_map(&argument.one_or_many(), Argument::number)?;
    if weights.len() != ring.coordinates().len() {
        let names = ring.coordinates().join(", ");
        return Err(argument.wrong(&format!("one weight for each of [{names}]")));
    }
    Ok(weights)
}

/// A point in the coefficient field of a ring with polynomial coordinates. The default is the
/// origin.
fn constant_point(at: Option<&Argument>, ring: &Ring) -> Result<Vec<Scalar>> {
    let Some(at) = at else {
        return Ok(vec![Scalar::default(); ring.coordinates().len()]);
    };

    let field = ring.fractions();
    try_map(at.point_in(ring)?, |scalar| {
        let element = Element::new(&field, field.algebra().constant(scalar));
        Ok(element.in_ring(ring)?.as_constant().unwrap_or_default())
    })
}

fn indicial(call: &Call) -> Result<(Ring, Submodule)> {
    let Presentation { ring, rows } = polynomial_ideal(call)?;
    let weights = weights(&call[1], &ring)?;
    let (_, indicial) = call[0].blame(series::indicial_ideal(&rows, &weights))?;
    let indicial = indicial.ok_or_else(|| series::not_generic(&rows, &weights));
    Ok((ring, call[1].blame(indicial)?))
}

fn in_thetas(ring: &Ring, ideal: Submodule) -> Result<Value> {
    let theta = |x: &Name| format!("theta_{x}").into();
    let thetas = ring.polynomial_ring(ring.coordinates().iter().map(theta))?;
    Ok(Presentation::of(&thetas, ideal).into_ideal())
}

/// From expressions in the parameters and then the coordinates.
fn expressions(ring: &Ring, solutions: Vec<Expression>) -> Result<Value> {
    let functions = ring.polynomial_ring(ring.coordinates())?;
    solutions
        .into_iter()
        .map(|solution| ClosedForm::new(&functions, solution).in_ring(ring))
        .collect()
}
