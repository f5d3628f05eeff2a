//! Rings as values.

use super::prelude::*;

builtins!(
    /// ring_of(value)
    /// The ring of an element, an ideal or a module. For a list, the smallest ring that holds all its items.
    ///     ring_of(bfunction(x))    # QQ[s]
    ///     ring_of(1/x)    # QQ(x, y)<dx, dy>
    fn ring_of(call: &Call) -> Result<Value> {
        if !matches!(call[0].value, Value::List(_) | Value::Number(_)) && call[0].value.ring().is_none() {
            return Err(call[0].wrong("an element, an ideal or a module"));
        }
        Ok(call.common_ring()?.into())
    }

    /// variables(R)
    /// The coordinates of a ring: the variables that have a derivation, or in a commutative ring those in square
    /// brackets.
    ///     variables(QQ(a)[x, y, s]<dx, dy>)    # [x, y]
    fn variables(call: &Call) -> Result<Value> {
        let ring = call[0].ring()?;
        Ok(ring.coordinates().iter().map(|name| Element::variable(ring, name)).collect())
    }

    /// derivations(R)
    /// The derivations of the coordinates, in their order. For a commutative ring, those of its Weyl algebra.
    ///     derivations(D)    # [dx, dy]
    fn derivations(call: &Call) -> Result<Value> {
        let ring = call[0].blame(call[0].ring()?.weyl_algebra())?;
        Ok(ring
            .coordinates()
            .iter()
            .filter_map(|x| ring.derivation_of(x))
            .map(|name| Element::variable(&ring, name))
            .collect())
    }

    /// polynomial_ring(names)
    /// The polynomial ring over QQ whose variables have these names.
    ///     polynomial_ring(["t{k}" for k in 1..3])    # QQ[t1, t2, t3]
    fn polynomial_ring(call: &Call) -> Result<Value> {
        Ok(from_names(&call[0])?.into())
    }

    /// weyl_algebra(names)
    /// The Weyl algebra whose coordinates have these names. Each derivation is named `d` and then the coordinate.
    ///     weyl_algebra(["u", "v"])    # QQ[u, v]<du, dv>
    fn weyl_algebra(call: &Call) -> Result<Value> {
        Ok(call[0].blame(from_names(&call[0])?.weyl_algebra())?.into())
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
