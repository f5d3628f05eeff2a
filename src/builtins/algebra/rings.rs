//! Rings as values.

use crate::builtins::arguments::setting::Setting;
use crate::builtins::prelude::*;
use crate::value::ChainComplex;

builtins!(
    /// ring_of(value)
    /// The ring of an element, an ideal or a module. For a list, the smallest ring that holds all
    /// its items.
    ///     ring_of(bfunction(x))    # QQ[s]
    ///     ring_of(1/x)    # QQ(x, y)<dx, dy>
    fn ring_of(call: &Call) -> Result<Value> {
        if !matches!(call[0].value, Value::List(_) | Value::Number(_))
            && call[0].value.ring().is_none()
        {
            return Err(call[0].wrong("an element, an ideal or a module"));
        }
        Ok(call.common_ring()?.into())
    }

    /// variables(R)
    /// The coordinates of a ring: the variables that have a derivation, or in a commutative ring
    /// those in square brackets.
    ///     variables(QQ(a)[x, y, s]<dx, dy>)    # [x, y]
    fn variables(call: &Call) -> Result<Value> {
        let ring = call[0].ring()?;
        let variable = |name: &Name| Element::variable(ring, name);
        Ok(ring.coordinates().iter().map(variable).collect())
    }

    /// derivations(R)
    /// The derivations of the coordinates, in their order. For a commutative ring, those of its
    /// Weyl algebra.
    ///     derivations(D)    # [dx, dy]
    fn derivations(call: &Call) -> Result<Value> {
        let ring = call[0].blame(call[0].ring()?.weyl_algebra())?;
        let derivation = |x: &Name| Some(Element::variable(&ring, ring.derivation_of(x)?));
        Ok(ring.coordinates().iter().filter_map(derivation).collect())
    }

    /// polynomial_ring(names)
    /// The polynomial ring over QQ whose variables have these names.
    ///     polynomial_ring(["t{k}" for k in 1..3])    # QQ[t1, t2, t3]
    fn polynomial_ring(call: &Call) -> Result<Value> {
        Ok(from_names(&call[0])?.into())
    }

    /// weyl_algebra(names)
    /// The Weyl algebra whose coordinates have these names. Each derivation is named `d` and then
    /// the coordinate.
    ///     weyl_algebra(["u", "v"])    # QQ[u, v]<du, dv>
    fn weyl_algebra(call: &Call) -> Result<Value> {
        Ok(call[0].blame(from_names(&call[0])?.weyl_algebra())?.into())
    }

    /// _weyl_module(M)
    /// A module or a complex over a Weyl algebra with polynomial coefficients, without the central
    /// variables that it does not involve. A commutative ring gives way to its Weyl algebra.
    fn weyl_module(call: &Call) -> Result<Value> {
        let Value::Complex(given) = &call[0].value else {
            return Ok(call[0].weyl_module()?.like(&call[0].value));
        };
        let ring = Setting::new(call, Some(&call[0]))?.ring;
        let complex = call[0].blame(given.in_ring(&ring))?;
        Ok(ChainComplex { ring, complex }.into())
    }

    /// _is_rational(M)
    /// Whether a module lies over an algebra whose derivations act on the coefficients.
    fn is_rational(call: &Call) -> Result<Value> {
        Ok(call[0].module()?.ring.algebra().is_rational().into())
    }

    /// _coordinates(R, vars)
    /// Some coordinates of a ring, as a list of its own elements.
    fn coordinates(call: &Call) -> Result<Value> {
        let ring = call[0].ring()?;
        let names = call[1].variables_in(ring)?;
        if let Some(x) = names.iter().find(|x| !ring.is_coordinate(x)) {
            let label = format!("{x} is no coordinate");
            return Err(call[1].wrong("coordinates").with_label(label));
        }
        Ok(names.iter().map(|x| Element::variable(ring, x)).collect())
    }

    /// _primed(M)
    /// A copy of a module over a Weyl algebra, in coordinates x' and derivations dx' that no other
    /// ring has.
    fn primed(call: &Call) -> Result<Value> {
        let Presentation { ring, rows } = call[0].module()?;
        let prime = |name: &Name| Name::from(format!("{name}'"));

        let mut variables = ring.variables().to_vec();
        for (name, _) in &mut variables {
            if ring.is_coordinate(name) {
                *name = prime(name);
            }
        }
        let pairs = ring.derivations().iter();
        let derivations = pairs.map(|(d, x)| (prime(d), prime(x))).collect();

        let primed = Ring::new(variables, derivations)?;
        Ok(Presentation::of(&primed, rows.clone()).into_module())
    }
);

fn from_names(names: &Argument) -> Result<Ring> {
    let name = |item: &Argument| match item.string()? {
        text if dmod_lang::is_name(text) => Ok(Name::from(text)),
        _ => Err(item
            .wrong("names")
            .with_help("a name is letters, digits and _, starts with no digit, and is no keyword")),
    };
    names.blame(Ring::rationals().polynomial_ring(names.each(name)?))
}
