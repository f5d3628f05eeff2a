//! The annihilator of an expression in the Weyl algebra with polynomial coefficients.

use super::{Expression, Obstruction};
use crate::annihilators::annihilator_of_multiple;
use crate::control::settings;
use crate::field::{Exact, Field, Scalar};
use crate::groebner;
use crate::holonomic::closure::weyl_closure::{annihilator_with_steps, weyl_closure};
use crate::weyl::{Algebra, Operator, Submodule, Transfer};
use crate::{Error, Result};

impl Expression {
    /// The Weyl closure of its equations; with steps, a holonomic ideal that kills it as a
    /// distribution.
    ///
    /// Its variables are the coefficients of `rational`, and `into_weyl` leads from there to the
    /// algebra of the result.
    pub fn annihilator(
        &self,
        rational: &Algebra,
        into_weyl: &Transfer,
    ) -> Result<std::result::Result<Submodule, Obstruction>> {
        let (weyl, coordinates) = (into_weyl.target, rational.rational_coordinates());
        let groups = self.by_steps(&coordinates).ok_or_else(|| {
            Error::new("annihilator needs an expression without dirac_delta")
                .with_help("apply operators to heaviside(f) after taking its annihilator")
        })?;
        let polynomial = |scalar: Option<Scalar>| -> Result<Operator> {
            let moved = scalar.and_then(|scalar| into_weyl.apply_to_scalar(scalar));
            moved.ok_or_else(|| Error::new("annihilator needs a polynomial in each step"))
        };

        let mut ideals = Vec::new();
        for (steps, function) in groups {
            // Ann(p*u) is Ann(u) : p, which spares the torsion along the zeros of p. In one
            // variable that costs little.
            let splits = settings().shortcuts && coordinates.len() > 1;
            let content = if splits {
                function.content(&coordinates)
            } else {
                Exact.one()
            };
            let system = match function.scale(&content.inverse()).system(rational)? {
                Ok(system) => system,
                Err(obstruction) => return Ok(Err(obstruction)),
            };

            let equations = system.annihilator().generators;
            let cleared = equations
                .iter()
                .filter_map(|operator| into_weyl.apply(&rational.primitive(operator)));
            let mut ideal = weyl_closure(&Submodule::ideal(weyl, cleared))?;
            if content != Exact.one() {
                ideal = annihilator_of_multiple(&ideal, &polynomial(Some(content))?);
            }

            if !steps.is_empty() {
                let steps: Result<Vec<_>> = steps
                    .iter()
                    .map(|step| polynomial(step.as_scalar()))
                    .collect();
                ideal = annihilator_with_steps(&ideal, &steps?);
            }
            ideals.push(ideal);
        }

        let common = ideals
            .into_iter()
            .reduce(|first, second| groebner::intersect(&first, &[second]));
        Ok(Ok(
            common.unwrap_or_else(|| Submodule::ideal(weyl, [weyl.one()]))
        ))
    }
}
