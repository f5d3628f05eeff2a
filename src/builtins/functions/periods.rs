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
    /// Large certificates are computed only when they are read.
    ///     telescope(exp(x*y - y^3/3), y)    # {ideal: ideal(dx^2 - x), certificates: [-1]}
    /// Literature: Chyzak, An extension of Zeilberger's fast algorithm to general holonomic
    /// functions.
    fn telescope(call: &Call) -> Result<Value> {
        let ring = rational_ring(call)?;
        let k = call[1].coordinate_in(&ring)?;
        let (system, basis) = call[0].standard_system(&ring)?;

        let found = telescoping::telescope(&system, &basis, k);

        let smaller = ring.without_coordinate(&ring.coordinates()[k]);
        let ideal = Presentation::new(&ring, 1, found.telescopers.clone()).in_ring(&smaller)?;
        let certificates = move || {
            let element = |certificate| Element::new(&ring, certificate);
            found.certificates().into_iter().map(element).collect()
        };
        let record = Record::new([("ideal", ideal.into_ideal())]);
        Ok(record.deferring("certificates", certificates).into())
    }

    /// picard_fuchs(r, t)
    /// A monic operator in t that kills the periods of the rational function r over its other
    /// variables, parameters aside: it takes r to a sum of derivatives with no new poles in
    /// projective space. The order is the least such if the hypersurface of poles has isolated
    /// singularities, as it has with up to two other coordinates, or if the period on a torus is
    /// shown to need it, as for banana integrals and many Laurent polynomials. Otherwise a remark
    /// says that it may not be.
    ///     picard_fuchs(1/(y^2 - x), x)    # dx + 1/(2*x)
    ///     ring R = QQ[t, u, v]
    ///     ring L = QQ(t)<dt>
    ///     t*(1 - t)*picard_fuchs(1/(v^2 - u*(u - 1)*(u - t)), t) == t*(1 - t)*dt^2 + (1 - 2*t)*dt - 1/4    # true
    /// Literature: Lairez, Computing periods of rational integrals.
    fn picard_fuchs(call: &Call) -> Result<Value> {
        let r = call[0].rational_function()?;
        let ring = call.common_ring()?;
        let t = call[1].variable_in(&ring)?;
        if ring.role(&t).is_none() {
            return Err(call[1].wrong("a variable that is no derivation"));
        }

        let in_field = |name: &Name| (name.clone(), Role::Field);
        let variables = ring.variable_names().map(in_field).collect();
        let derivations = vec![(ring.derivation_name(&t), t.clone())];
        let field = call[1].blame(Ring::new(variables, derivations))?;
        let names = field.field_names();

        let mut parameters = ring.parameters();
        parameters.retain(|name| ring.role(name) == Some(Role::Field));
        let occurring = r.names();
        let is_integrated =
            |name: &Name| *name != t && !parameters.contains(name) && occurring.contains(name);
        let mut integrated: Vec<usize> = (0..names.len()).collect();
        integrated.retain(|&v| is_integrated(&names[v]));

        let scalar = r.in_ring(&field)?.as_constant().unwrap_or_default();
        let integrand = scalar.to_function(names.len());
        let place = names.iter().position(|name| *name == t).unwrap_or_default();
        let equation = telescoping::picard_fuchs(&integrand, place, &integrated);
        if !equation.is_least {
            call.interpreter.remark(
                "the poles are singular along a curve: this operator holds, \
                 but its order may not be least",
            );
        }

        let powers = (0..).map(|k| Monomial::one(1).with_exponent(0, k));
        let operator = Operator::sum_of_terms(powers.zip(equation.coefficients));
        let mut gone = names.to_vec();
        gone.retain(|name| !parameters.contains(name));
        let line = field.without(&gone);
        Ok(Element::new(&line, Element::new(&field, operator).in_ring(&line)?).into())
    }
);
