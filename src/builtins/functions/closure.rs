//! The equations of expressions, closure properties, and holonomic functions as values.

use dmod_kernel::holonomic::closure::{AlgebraicFunction, System};
use dmod_kernel::holonomic::expression::Equations;
use dmod_kernel::holonomic::function::HolonomicFunction;
use dmod_kernel::weyl::Monomial;
use dmod_kernel::{Scalar, groebner};

use crate::builtins::dmodules::pfaffian::infinite_rank;
use crate::builtins::prelude::*;
use crate::value::{ClosedForm, Holonomic, Role};

builtins!(
    /// rational_annihilator(g)
    /// All operators of the rational Weyl algebra that kill an expression, as a reduced Gröbner
    /// basis. Where no theorem excludes a hidden identity among the terms of g, a remark says that
    /// there may be more. Steps count as constants.
    ///     rational_annihilator(exp(x*y))    # ideal(dy - x, dx - y)
    ///     holonomic_rank(rational_annihilator(sin(x)^5))    # 6
    /// Literature: Sattelberger and Sturmfels, D-modules and holonomic functions, section 2.
    fn rational_annihilator(call: &Call) -> Result<Value> {
        let ring = rational_ring(call)?;
        let equations = call[0].equations_of_expression(&ring)?;
        if !equations.is_whole {
            call.interpreter.remark(
                "these operators kill the expression, and there may be more: \
                 no theorem here shows that its terms are independent",
            );
        }
        Ok(Presentation::of(&ring, equations.ideal).into_ideal())
    }

    /// algebraic_annihilator(F, y)
    /// All operators in the other coordinates, with rational coefficients, that kill every root y
    /// of F = 0.
    ///     algebraic_annihilator(y^2 - x, y)    # ideal(dx - 1/(2*x))
    fn algebraic_annihilator(call: &Call) -> Result<Value> {
        let whole = ring_of_equation(call, &call[0])?;
        let (ring, roots) = algebraic_function(&call[0], &call[1], &whole)?;
        let Some(system) = roots.system() else {
            return Err(call[0].wrong("a polynomial with simple roots"));
        };
        Ok(annihilator(&ring, &system))
    }

    /// ann_sum(I, J)
    /// All operators with rational coefficients that kill f + g for all solutions f of I and g of
    /// J.
    ///     ann_sum(ideal(dx - 1, dy), ideal(dx + 1, dy))    # ideal(dy, dx^2 - 1)
    fn ann_sum(call: &Call) -> Result<Value> {
        let ring = rational_ring(call)?;
        let (first, second) = (call[0].system(&ring)?, call[1].system(&ring)?);
        Ok(annihilator(&ring, &first.sum(&second)))
    }

    /// ann_product(I, J)
    /// All operators with rational coefficients that kill f*g for all solutions f of I and g of J.
    ///     ann_product(ideal(dx - 1, dy), ideal(dx - y, dy - x))    # ideal(dy - x, dx - y - 1)
    fn ann_product(call: &Call) -> Result<Value> {
        let ring = rational_ring(call)?;
        let (first, second) = (call[0].system(&ring)?, call[1].system(&ring)?);
        Ok(annihilator(&ring, &first.product(&second)))
    }

    /// ann_apply(P, I)
    /// All operators with rational coefficients that kill P applied to every solution of I.
    ///     ann_apply(dx, ideal(dx^2 - x, dy))    # ideal(dy, dx^2 - 1/x*dx - x)
    fn ann_apply(call: &Call) -> Result<Value> {
        let ring = rational_ring(call)?;
        let system = call[1].system(&ring)?;
        let operator = call[0].operator_in(&ring)?;
        Ok(annihilator(&ring, &system.acted_on_by(&operator)))
    }

    /// ann_compose(I, F, y)
    /// All operators with rational coefficients that kill f(y(x)), for every solution f of I and
    /// every root y(x) of F = 0. The generators of I involve only the coordinate y, and x is all
    /// the other coordinates.
    ///     ann_compose(ideal(dy - 1), y^2 - x, y)    # ideal(dx^2 + 1/(2*x)*dx - 1/(4*x))
    fn ann_compose(call: &Call) -> Result<Value> {
        let outer = call[0].ideal()?;
        let (y, _) = call[2].plain_variable_in(&call.common_ring()?)?;

        let own = outer.ring.names_in(&outer.rows.generators);
        let is_foreign = |name: &&Name| match outer.ring.coordinate_of(name) {
            _ if **name == y => false,
            Some(x) => *x != y,
            None => outer.ring.is_coordinate(name),
        };
        if let Some(name) = own.iter().find(is_foreign) {
            return Err(call[0]
                .wrong(&format!("an ideal in the one coordinate {y}"))
                .with_label(format!("this involves {name}")));
        }

        let ring = ring_of_equation(call, &call[1])?;
        let pairs = ring.derivations().iter().filter(|(_, x)| *x != y);
        let others: Vec<Name> = pairs.map(|(d, _)| d.clone()).collect();
        let line = ring.without(&others);
        let outer = match call[0].system(&line) {
            Ok(system) if line.derivations().len() == 1 => system,
            _ => return Err(infinite_rank(&call[0])),
        };

        let (ring, inner) = algebraic_function(&call[1], &call[2], &ring)?;
        let Some(system) = inner.composed_with(&outer) else {
            let message =
                "a root of this polynomial is constant, and is a singular point of the ideal";
            return Err(call[1].error(message));
        };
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
        let Value::Ideal(ideal) = &call[0].value else {
            return Ok(Element::new(&ring, call[0].system(&ring)?.ordinary_operator(k)).into());
        };

        let rows = call[0].blame(ideal.in_ring(&ring))?.rows;
        let operator = System::ordinary_operator_of(&rows, k).or_else(|_| {
            let mut others = ring.algebra().derivation_variables();
            others.remove(k);
            let mut ordinary = groebner::eliminate(&rows, &others);
            ordinary
                .generators
                .pop()
                .ok_or_else(|| infinite_rank(&call[0]))
        })?;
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
        let weyl = call[0].blame(call.common_ring()?.weyl_algebra())?;
        let ring = weyl.fractions();
        let ideal = call[0].ideal()?.in_ring(&ring)?;
        let (Some(at), Some(given)) = (call.option("at"), call.option("values")) else {
            return Err(Error::new("holonomic needs a point and initial values")
                .with_help("holonomic(I, at: [0], values: [1])"));
        };

        let (system, basis) = System::of_ideal(&ideal.rows).map_err(|_| infinite_rank(&call[0]))?;
        let values = try_map(given.one_or_many(), |value| {
            value.constant_expression(&ring)
        })?;
        if values.len() != basis.len() {
            let element = |monomial| Element::new(&ring, ring.algebra().monomial(monomial));
            let monomials = text::brief(&basis.into_iter().map(element).collect());
            let count = text::count(system.dimension(), "initial value");
            return Err(given
                .wrong(&format!("{count}, as many as the rank"))
                .with_help(format!(
                    "one for each of the standard monomials {monomials}"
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
        let ring = h.ring.with_roles(|_, _| Role::Field);
        Ok(annihilator(&ring, &h.function.system))
    }

    /// taylor(h, order)
    /// The Taylor polynomial of a holonomic function at its point, with the terms of degree `order`
    /// included.
    ///     taylor(holonomic(ideal(dx - y, dy - x), at: [0, 0], values: [1]), 4)    # 1/2*x^2*y^2 + x*y + 1
    fn taylor(call: &Call) -> Result<Value> {
        let h = call[0].holonomic()?;
        let polynomial = call[0].blame(h.function.taylor(call[1].series_order()?))?;
        Ok(ClosedForm::new(&h.ring, polynomial).into())
    }

    /// integral(h, x)
    /// The integral of a holonomic function by x, from the value that x has at its point.
    ///     h = holonomic(ideal(dx + 2*x, dy), at: [0, 0], values: [1])
    ///     taylor(integral(h, x), 3)    # -1/3*x^3 + x
    fn integral(call: &Call) -> Result<Value> {
        let h = call[0].holonomic()?;
        let k = call[1].coordinate_in(&h.ring)?;
        Ok(h.with(call[0].blame(h.function.integral(k))?))
    }
);

const MOST_ORDER: usize = 100_000;

/// The rational Weyl algebra in which the arguments meet. Central variables become parameters.
pub fn rational_ring(call: &Call) -> Result<Ring> {
    let weyl = call[0].blame(call.common_ring()?.weyl_algebra())?;
    Ok(weyl.with_roles(|_, _| Role::Field))
}

/// The same, with a derivation for each variable of an equation that is no parameter.
fn ring_of_equation(call: &Call, equation: &Argument) -> Result<Ring> {
    let names = equation.rational_function()?.names();
    let ring = call.common_ring()?;

    let mut variables = Vec::new();
    let mut derivations = Vec::new();
    for (name, role) in ring.variables() {
        variables.push((name.clone(), Role::Field));
        if ring.is_coordinate(name) || (names.contains(name) && *role != Role::Field) {
            derivations.push((ring.derivation_name(name), name.clone()));
        }
    }
    equation.blame(Ring::new(variables, derivations))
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
            let names = ring.coordinates().join(", ");
            self.wrong(&format!("one of the coordinates [{names}]"))
        })
    }

    /// A number, or a rational function of the parameters, for each coordinate.
    pub fn point_in(&self, ring: &Ring) -> Result<Vec<Scalar>> {
        let coordinates = ring.coordinates();
        let entry = |item: &Argument| item.constant_expression(ring).ok()?.as_scalar();
        let point: Option<Vec<Scalar>> = self.one_or_many().iter().map(entry).collect();
        match point {
            Some(point) if point.len() == coordinates.len() => Ok(point),
            _ => {
                let names = coordinates.join(", ");
                Err(self.wrong(&format!("a point: one number for each of [{names}]")))
            }
        }
    }

    pub fn series_order(&self) -> Result<usize> {
        let order = self.count().ok().filter(|&order| order <= MOST_ORDER);
        order.ok_or_else(|| self.wrong(&format!("an order from 0 to the limit of {MOST_ORDER}")))
    }

    fn equations_of_expression(&self, ring: &Ring) -> Result<Equations> {
        let form = self.closed_form()?.in_ring(ring)?;
        let equations = self.blame(form.expression.equations(ring.algebra()))?;
        self.blame(equations.map_err(|obstruction| form.refusal(&obstruction)))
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
    let equation = polynomial.rational_function()?.in_ring(whole)?;
    let scalar = equation.as_constant().unwrap_or_default();
    let function = scalar.to_function(whole.variables().len());
    if function.numerator().degree(y) == 0 {
        return Err(polynomial.wrong(&format!("a polynomial that involves {name}")));
    }

    let ring = whole.without_coordinate(&name);
    if ring.is_commutative() {
        return Err(polynomial.wrong(&format!("a ring with another coordinate than {name}")));
    }
    let roots = AlgebraicFunction::new(ring.algebra(), function.numerator(), y);
    Ok((ring, roots))
}
