//! The equations of expressions, closure properties, and holonomic functions as values.

use dmod_kernel::holonomic::closure::{AlgebraicFunction, System};
use dmod_kernel::holonomic::function::HolonomicFunction;
use dmod_kernel::weyl::Monomial;
use dmod_kernel::{Scalar, groebner};

use crate::builtins::dmodules::pfaffian::infinite_rank;
use crate::builtins::prelude::*;
use crate::value::{ClosedForm, Holonomic, Role};

builtins!(
    /// rational_annihilator(g)
    /// An ideal of finite rank in the rational Weyl algebra that kills an expression, as a reduced
    /// Gröbner basis. It holds all such operators unless there is a hidden identity among the terms
    /// of g. Steps count as constants.
    ///     rational_annihilator(exp(x*y))    # ideal(dy - x, dx - y)
    ///     holonomic_rank(rational_annihilator(sin(x)^5))    # 6
    /// Literature: Sattelberger and Sturmfels, D-modules and holonomic functions, section 2.
    fn rational_annihilator(call: &Call) -> Result<Value> {
        let ring = rational_ring(call)?;
        Ok(annihilator(&ring, &call[0].system_of_expression(&ring)?))
    }

    /// algebraic_annihilator(F, y)
    /// All operators in the other coordinates, with rational coefficients, that kill every root y
    /// of F = 0.
    ///     algebraic_annihilator(y^2 - x, y)    # ideal(dx - 1/(2*x))
    fn algebraic_annihilator(call: &Call) -> Result<Value> {
        let (ring, roots) =
            algebraic_function(&call[0], &call[1], &ring_of_equation(call, &call[0])?)?;
        let system = roots
            .system()
            .ok_or_else(|| call[0].wrong("a polynomial with simple roots"))?;
        Ok(annihilator(&ring, &system))
    }

    /// ann_sum(I, J)
    /// All operators with rational coefficients that kill f + g for all solutions f of I and g of
    /// J.
    ///     ann_sum(ideal(dx - 1, dy), ideal(dx + 1, dy))    # ideal(dy, dx^2 - 1)
    fn ann_sum(call: &Call) -> Result<Value> {
        let ring = rational_ring(call)?;
        Ok(annihilator(
            &ring,
            &call[0].system(&ring)?.sum(&call[1].system(&ring)?),
        ))
    }

    /// ann_product(I, J)
    /// All operators with rational coefficients that kill f*g for all solutions f of I and g of J.
    ///     ann_product(ideal(dx - 1, dy), ideal(dx - y, dy - x))    # ideal(dy - x, dx - y - 1)
    fn ann_product(call: &Call) -> Result<Value> {
        let ring = rational_ring(call)?;
        Ok(annihilator(
            &ring,
            &call[0].system(&ring)?.product(&call[1].system(&ring)?),
        ))
    }

    /// ann_apply(P, I)
    /// All operators with rational coefficients that kill P applied to every solution of I.
    ///     ann_apply(dx, ideal(dx^2 - x, dy))    # ideal(dy, dx^2 - 1/x*dx - x)
    fn ann_apply(call: &Call) -> Result<Value> {
        let ring = rational_ring(call)?;
        Ok(annihilator(
            &ring,
            &call[1]
                .system(&ring)?
                .acted_on_by(&call[0].element()?.in_ring(&ring)?),
        ))
    }

    /// ann_compose(I, F, y)
    /// All operators with rational coefficients that kill f(y(x)), for every solution f of I and
    /// every root y(x) of F = 0. The generators of I involve only the coordinate y, and x is all
    /// the other coordinates.
    ///     ann_compose(ideal(dy - 1), y^2 - x, y)    # ideal(dx^2 + 1/(2*x)*dx - 1/(4*x))
    fn ann_compose(call: &Call) -> Result<Value> {
        let (outer, given) = (call[0].ideal()?, call.common_ring()?);
        let (y, _) = call[2].plain_variable_in(&given)?;
        let own = outer.ring.names_in(&outer.rows.generators);
        let is_foreign = |name: &&Name| {
            **name != y
                && outer
                    .ring
                    .coordinate_of(name)
                    .map_or(outer.ring.is_coordinate(name), |x| *x != y)
        };
        if let Some(name) = own.iter().find(is_foreign) {
            return Err(call[0]
                .wrong(&format!("an ideal in the one coordinate {y}"))
                .with_label(format!("this involves {name}")));
        }
        let ring = ring_of_equation(call, &call[1])?;
        let others: Vec<Name> = ring
            .derivations()
            .iter()
            .filter(|(_, x)| *x != y)
            .map(|(d, _)| d.clone())
            .collect();
        let line = ring.without(&others);
        let ordinary = call[0]
            .system(&line)
            .ok()
            .filter(|_| line.derivations().len() == 1);
        let outer = ordinary.ok_or_else(|| infinite_rank(&call[0]))?;
        let (ring, inner) = algebraic_function(&call[1], &call[2], &ring)?;
        let system = inner.composed_with(&outer).ok_or_else(|| {
            call[1].error(
                "a root of this polynomial is constant, and is a singular point of the ideal",
            )
        })?;
        Ok(annihilator(&ring, &system))
    }

    /// ode(I, x)
    /// The monic operator of least order, with rational coefficients, that lies in the ideal and
    /// uses no derivation but that of x. An expression or a holonomic function may stand for its
    /// equations.
    ///     ode(ideal(dx - dy, dy^2 - x - y), x)    # dx^2 - x - y
    fn ode(call: &Call) -> Result<Value> {
        let ring = rational_ring(call)?;
        let k = call[1].coordinate_in(&ring)?;
        let operator = match (call[0].system(&ring), &call[0].value) {
            (Err(error), Value::Ideal(ideal)) => {
                let mut others = ring.algebra().derivation_variables();
                others.remove(k);
                groebner::eliminate(&ideal.in_ring(&ring)?.rows, &others)
                    .generators
                    .pop()
                    .ok_or(error)?
            }
            (system, _) => system?.ordinary_operator(k),
        };
        Ok(Element::new(&ring, operator).into())
    }

    /// holonomic(I, at:, values:)
    /// The solution of an ideal of finite rank for which `standard_monomials(I)`, applied to it,
    /// have these values at the point. The Pfaffian system must have no pole there. Such functions
    /// can be added, multiplied, differentiated and compared, and operators act on them.
    ///     sine = holonomic(ideal(dx^2 + 1, dy), at: [0, 0], values: [0, 1])
    ///     diff(sine, x)    # holonomic(ideal(dy, dx^2 + 1), at: [0, 0], values: [1, 0])
    ///     sine^2 + diff(sine, x)^2 == 1    # true
    fn holonomic(call: &Call) -> Result<Value> {
        let ring = call[0]
            .blame(call.common_ring()?.weyl_algebra())?
            .fractions();
        let ideal = call[0].ideal()?.in_ring(&ring)?;
        let (Some(at), Some(given)) = (call.option("at"), call.option("values")) else {
            return Err(Error::new("holonomic needs a point and initial values")
                .with_help("holonomic(I, at: [0], values: [1])"));
        };
        let (system, basis) = System::of_ideal(&ideal.rows).map_err(|_| infinite_rank(&call[0]))?;
        let values = given
            .one_or_many()
            .iter()
            .map(|value| value.constant_expression(&ring))
            .collect::<Result<Vec<_>>>()?;
        if values.len() != basis.len() {
            let monomials = basis
                .into_iter()
                .map(|monomial| Element::new(&ring, ring.algebra().monomial(monomial)));
            return Err(given
                .wrong(&format!(
                    "{}, as many as the rank",
                    text::count(system.dimension(), "initial value")
                ))
                .with_help(format!(
                    "one for each of the standard monomials {}",
                    text::brief(&monomials.collect())
                )));
        }
        let function = at.blame(HolonomicFunction::new(system, at.point_in(&ring)?, values))?;
        Ok(Holonomic { ring, function }.into())
    }

    /// equations(h)
    /// The ideal that defines a holonomic function, in the rational Weyl algebra.
    ///     h = holonomic(ideal(dx - 1, dy), at: [0, 0], values: [1])
    ///     equations(h*h)    # ideal(dy, dx - 2)
    fn equations(call: &Call) -> Result<Value> {
        let h = call[0].holonomic()?;
        Ok(annihilator(
            &h.ring.with_roles(|_, _| Role::Field),
            &h.function.system,
        ))
    }

    /// taylor(h, order)
    /// The Taylor polynomial of a holonomic function at its point, with the terms of degree `order`
    /// included.
    ///     taylor(holonomic(ideal(dx - y, dy - x), at: [0, 0], values: [1]), 4)    # 1/2*x^2*y^2 + x*y + 1
    fn taylor(call: &Call) -> Result<Value> {
        let h = call[0].holonomic()?;
        Ok(ClosedForm::new(
            &h.ring,
            call[0].blame(h.function.taylor(call[1].series_order()?))?,
        )
        .into())
    }

    /// integral(h, x)
    /// The integral of a holonomic function by x, from the value that x has at its point.
    ///     h = holonomic(ideal(dx + 2*x, dy), at: [0, 0], values: [1])
    ///     taylor(integral(h, x), 3)    # -1/3*x^3 + x
    fn integral(call: &Call) -> Result<Value> {
        let h = call[0].holonomic()?;
        Ok(h.with(call[0].blame(h.function.integral(call[1].coordinate_in(&h.ring)?))?))
    }
);

const MOST_ORDER: usize = 100_000;

/// The rational Weyl algebra in which the arguments meet. Central variables become parameters.
pub fn rational_ring(call: &Call) -> Result<Ring> {
    Ok(call[0]
        .blame(call.common_ring()?.weyl_algebra())?
        .with_roles(|_, _| Role::Field))
}

/// The same, with a derivation for each variable of an equation that is no parameter.
fn ring_of_equation(call: &Call, equation: &Argument) -> Result<Ring> {
    let (names, ring) = (equation.rational_function()?.names(), call.common_ring()?);
    let is_wanted = |name: &Name| {
        ring.is_coordinate(name) || (names.contains(name) && ring.role(name) != Some(Role::Field))
    };
    let derivation = |x: &Name| {
        (
            ring.derivation_of(x)
                .cloned()
                .unwrap_or_else(|| format!("d{x}").into()),
            x.clone(),
        )
    };
    let variables = ring.variables().iter().map(|(name, _)| name);
    let derivations = variables
        .clone()
        .filter(|name| is_wanted(name))
        .map(derivation)
        .collect();
    equation.blame(Ring::new(
        variables.map(|name| (name.clone(), Role::Field)).collect(),
        derivations,
    ))
}

fn annihilator(ring: &Ring, system: &System) -> Value {
    Presentation::of(ring, system.annihilator()).into_ideal()
}

impl Argument {
    pub fn holonomic(&self) -> Result<&Holonomic> {
        match &self.value {
            Value::Holonomic(holonomic) => Ok(holonomic),
            _ => Err(self
                .wrong("a holonomic function")
                .with_help("holonomic(I, at: …, values: …) makes one")),
        }
    }

    /// The place of a coordinate among those of the ring.
    pub fn coordinate_in(&self, ring: &Ring) -> Result<usize> {
        let name = self.variable_in(ring)?;
        let place = ring.coordinates().iter().position(|x| *x == name);
        place.ok_or_else(|| {
            self.wrong(&format!(
                "one of the coordinates [{}]",
                ring.coordinates().join(", ")
            ))
        })
    }

    /// A number, or a rational function of the parameters, for each coordinate.
    pub fn point_in(&self, ring: &Ring) -> Result<Vec<Scalar>> {
        let wanted = || {
            self.wrong(&format!(
                "a point: one number for each of [{}]",
                ring.coordinates().join(", ")
            ))
        };
        let entry = |item: &Argument| {
            item.constant_expression(ring)
                .ok()
                .and_then(|entry| entry.as_scalar())
        };
        let point: Option<Vec<Scalar>> = self.one_or_many().iter().map(entry).collect();
        point
            .filter(|point| point.len() == ring.coordinates().len())
            .ok_or_else(wanted)
    }

    pub fn series_order(&self) -> Result<usize> {
        let order = self.count().ok().filter(|&order| order <= MOST_ORDER);
        order.ok_or_else(|| self.wrong(&format!("an order from 0 to the limit of {MOST_ORDER}")))
    }

    fn system_of_expression(&self, ring: &Ring) -> Result<System> {
        let form = self.closed_form()?.in_ring(ring)?;
        let system = self.blame(form.expression.system(ring.algebra()))?;
        self.blame(system.map_err(|obstruction| form.refusal(&obstruction)))
    }

    /// The system of an ideal of finite rank, an expression or a holonomic function, over a
    /// rational Weyl algebra.
    fn system(&self, ring: &Ring) -> Result<System> {
        match self.value {
            Value::Expression(_) => self.system_of_expression(ring),
            _ => Ok(self.standard_system(ring)?.0),
        }
    }

    /// The same in the standard monomials of the equations, and those.
    pub fn standard_system(&self, ring: &Ring) -> Result<(System, Vec<Monomial>)> {
        let ideal = match &self.value {
            _ if ClosedForm::of(&self.value).is_some() => {
                Presentation::of(ring, self.system_of_expression(ring)?.annihilator())
            }
            Value::Holonomic(h) => Presentation::of(&h.ring, h.function.equations()),
            _ => self.ideal()?.clone(),
        };
        System::of_ideal(&self.blame(ideal.in_ring(ring))?.rows).map_err(|_| infinite_rank(self))
    }
}

/// The roots of a polynomial in one of its variables, and the rational Weyl algebra of the others.
fn algebraic_function(
    polynomial: &Argument,
    variable: &Argument,
    whole: &Ring,
) -> Result<(Ring, AlgebraicFunction)> {
    let (name, y) = variable.plain_variable_in(whole)?;
    let function = polynomial
        .rational_function()?
        .in_ring(whole)?
        .as_constant()
        .unwrap_or_default();
    let function = function.to_function(whole.variables().len());
    if function.numerator().degree(y) == 0 {
        return Err(polynomial.wrong(&format!("a polynomial that involves {name}")));
    }

    let gone: Vec<Name> = whole
        .derivation_of(&name)
        .into_iter()
        .chain([&name])
        .cloned()
        .collect();
    let ring = whole.without(&gone);
    if ring.is_commutative() {
        return Err(polynomial.wrong(&format!("a ring with another coordinate than {name}")));
    }
    let roots = AlgebraicFunction::new(ring.algebra(), function.numerator(), y);
    Ok((ring, roots))
}
