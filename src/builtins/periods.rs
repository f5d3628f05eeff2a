//! Differential equations for integrals with parameters.

use super::prelude::*;
use crate::interp::Role;
use crate::kernel::arith::Exact;
use crate::kernel::holonomic;
use crate::kernel::weyl::{Monomial, Operator};

builtins!(
    /// picard_fuchs(r, t)
    /// A monic operator in t that kills the periods of the rational function r over the other coordinates in it:
    /// it takes r to a sum of derivatives with no new poles. The order is the least such if there is one other
    /// coordinate, or the projective hypersurface of poles is smooth. Otherwise forms with poles of higher order are
    /// added until one more order gains nothing.
    ///     picard_fuchs(1/(y^2 - x), x)    # dx + 1/(2*x)
    ///     ring R = QQ[t, u, v]
    ///     ring L = QQ(t)<dt>
    ///     t*(1 - t)*picard_fuchs(1/(v^2 - u*(u - 1)*(u - t)), t) == t*(1 - t)*dt^2 + (1 - 2*t)*dt - 1/4    # true
    /// Literature: Lairez, Computing periods of rational integrals.
    fn picard_fuchs(call: &Call) -> Result<Value> {
        let (r, ring) = (call[0].rational_function()?, call.common_ring()?);
        let t = call[1].variable_in(&ring)?;
        if ring.role(&t).is_none() {
            return Err(call[1].wrong("a variable that is no derivation"));
        }
        let derivation = ring.derivation_of(&t).cloned().unwrap_or_else(|| format!("d{t}").into());
        let field = Ring::new(
            ring.variables().iter().map(|(name, _)| (name.clone(), Role::Field)).collect(),
            vec![(derivation, t.clone())],
        );
        let (field, occurring) = (call[1].blame(field)?, r.names());
        let names = field.field_names();
        let is_integrated = |name: &Name| *name != t && ring.is_coordinate(name) && occurring.contains(name);
        let variables: Vec<usize> = (0..names.len()).filter(|&v| is_integrated(&names[v])).collect();
        let integrand = r.in_ring(&field)?.as_constant().unwrap_or_default().to_function(names.len());
        let place = names.iter().position(|name| *name == t).unwrap_or_default();
        let terms = holonomic::picard_fuchs(&integrand, place, &variables).into_iter().zip(0..);
        let operator = Operator::from_terms(&Exact, terms.map(|(c, k)| (Monomial::one(1).with_exponent(0, k), c)));
        let result = field.without(&ring.coordinates());
        Ok(Element::new(&result, Element::new(&field, operator).in_ring(&result)?).into())
    }
);
