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
        let weyl = into_weyl.target;
        let coordinates = rational.rational_coordinates();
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
            let primitive = equations.iter().map(|p| rational.primitive(p));
            let cleared = primitive.filter_map(|p| into_weyl.apply(&p));
            let mut ideal = weyl_closure(&Submodule::ideal(weyl, cleared))?;
            if content != Exact.one() {
                ideal = annihilator_of_multiple(&ideal, &polynomial(Some(content))?);
            }

            if !steps.is_empty() {
                let steps = steps.iter().map(|step| polynomial(step.as_scalar()));
                let steps = steps.collect::<Result<Vec<_>>>()?;
                ideal = annihilator_with_steps(&ideal, &steps);
            }
            ideals.push(ideal);
        }

        let intersect = |first, second| groebner::intersect(&first, &[second]);
        let common = ideals.into_iter().reduce(intersect);
        let whole_algebra = || Submodule::ideal(weyl, [weyl.one()]);
        Ok(Ok(common.unwrap_or_else(whole_algebra)))
    }
}
