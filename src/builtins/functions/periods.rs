//! Differential equations for integrals with parameters.

use dmod_kernel::holonomic::telescoping;
use dmod_kernel::weyl::{Monomial, Operator};

use super::closure::rational_ring;
use crate::builtins::prelude::*;
use crate::value::{Record, Role};

builtins!(
    /// telescope(I, y)
    /// Creative telescoping: `{ideal, certificates}`. The ideal has all P with rational
    /// coefficients, free of y and dy, for which some P - dy*Q lies in I over the rational
    /// functions; the certificates are the Q of its generators. An expression or a holonomic
    /// function may stand for I. So P kills the integral over y, but for boundary terms.
    ///     telescope(exp(x*y - y^3/3), y)    # {ideal: ideal(dx^2 - x), certificates: [-1]}
    /// Literature: Chyzak, An extension of Zeilberger's fast algorithm to general holonomic functions.
    fn telescope(call: &Call) -> Result<Value> {
        let ring = rational_ring(call)?;
        let (k, (system, basis)) = (
            call[1].coordinate_in(&ring)?,
            call[0].standard_system(&ring)?,
        );
        let (telescopers, certificates) = telescoping::telescope(&system, &basis, k);
        let y = &ring.coordinates()[k];
        let smaller = ring.without(
            &ring
                .derivation_of(y)
                .into_iter()
                .chain([y])
                .cloned()
                .collect::<Vec<_>>(),
        );
        let ideal = Presentation::new(&ring, 1, telescopers)
            .in_ring(&smaller)?
            .into_ideal();
        let certificates = certificates
            .into_iter()
            .map(|certificate| Element::new(&ring, certificate))
            .collect();
        Ok(Record::new([("ideal", ideal), ("certificates", certificates)]).into())
    }

    /// picard_fuchs(r, t)
    /// A monic operator in t that kills the periods of the rational function r over its other
    /// variables, parameters aside: it takes r to a sum of derivatives with no new poles in
    /// projective space. The order is the least such if the hypersurface of poles has isolated
    /// singularities, as it has with up to two other coordinates. Otherwise forms with poles of
    /// higher order are added until one more order gains nothing, and a remark says so.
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
        let derivation = ring
            .derivation_of(&t)
            .cloned()
            .unwrap_or_else(|| format!("d{t}").into());
        let field = Ring::new(
            ring.variables()
                .iter()
                .map(|(name, _)| (name.clone(), Role::Field))
                .collect(),
            vec![(derivation, t.clone())],
        );
        let (field, occurring) = (call[1].blame(field)?, r.names());
        let names = field.field_names();
        let parameters: Vec<Name> = ring
            .parameters()
            .into_iter()
            .filter(|name| ring.role(name) == Some(Role::Field))
            .collect();
        let is_integrated =
            |name: &Name| *name != t && !parameters.contains(name) && occurring.contains(name);
        let variables: Vec<usize> = (0..names.len())
            .filter(|&v| is_integrated(&names[v]))
            .collect();
        let integrand = r
            .in_ring(&field)?
            .as_constant()
            .unwrap_or_default()
            .to_function(names.len());
        let place = names.iter().position(|name| *name == t).unwrap_or_default();
        let equation = telescoping::picard_fuchs(&integrand, place, &variables);
        if !equation.is_least {
            call.interpreter
                .remark("the poles are singular along a curve: this operator holds, but its order may not be least");
        }
        let terms = equation.coefficients.into_iter().zip(0..);
        let operator =
            Operator::sum_of_terms(terms.map(|(c, k)| (Monomial::one(1).with_exponent(0, k), c)));
        let result = field.without(
            &names
                .iter()
                .filter(|name| !parameters.contains(name))
                .cloned()
                .collect::<Vec<_>>(),
        );
        Ok(Element::new(&result, Element::new(&field, operator).in_ring(&result)?).into())
    }
);
