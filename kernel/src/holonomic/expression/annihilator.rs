//! The annihilator of an expression, with rational or with polynomial coefficients.

use std::collections::BTreeMap;

use super::independence::over_rational_functions;
use super::{Expression, Obstruction};
use crate::annihilators::annihilator_of_multiple;
use crate::control::settings;
use crate::field::linear::Dependence;
use crate::field::{Exact, Field, Scalar};
use crate::groebner;
use crate::holonomic::closure::weyl_closure::{annihilator_with_steps, weyl_closure};
use crate::weyl::{Algebra, Monomial, Operator, Submodule, Transfer};
use crate::{Error, Result};

/// Operators that kill an expression.
pub struct Equations {
    pub ideal: Submodule,
    /// Whether it is proven that there are no others.
    pub is_whole: bool,
}

impl Expression {
    /// In a rational Weyl algebra, as a reduced basis. Steps count as constants.
    ///
    /// The derivatives are combinations of finitely many terms. Normal forms show the identities
    /// among those, and the theorems of `independence.rs` that there are no more.
    pub fn equations(
        &self,
        algebra: &Algebra,
    ) -> Result<std::result::Result<Equations, Obstruction>> {
        let (system, terms) = match self.system_and_terms(algebra)? {
            Ok(found) => found,
            Err(obstruction) => return Ok(Err(obstruction)),
        };
        let Some(vectors) = over_rational_functions(&terms, algebra.field_variable_count) else {
            return Ok(Ok(Equations {
                ideal: system.annihilator(),
                is_whole: false,
            }));
        };

        let constants = algebra.polynomial_ring(0);
        let row = |entries: BTreeMap<u32, Scalar>| {
            let term = |(column, entry)| (Monomial::one(0).in_component(column as usize), entry);
            Operator::sum_of_terms(entries.into_iter().map(term))
        };
        let rows: Vec<Operator> = vectors.rows.into_iter().map(row).collect();
        let is_whole = vectors.are_faithful;
        if groebner::span_dimension(&constants, &rows) == rows.len() {
            return Ok(Ok(Equations {
                ideal: system.annihilator(),
                is_whole,
            }));
        }

        let all: Vec<usize> = (0..algebra.derivations.len()).collect();
        let mut dependence = Dependence::new(&Exact);
        let (_, basis) = system.walk(&all, |_, vector| {
            let parts: Vec<_> = vector
                .iter()
                .zip(&rows)
                .map(|(c, row)| constants.scale(c, row))
                .collect();
            dependence.push(constants.sum(&parts).to_sparse())
        });
        let ideal = groebner::reduced(&Submodule::ideal(algebra, basis));
        Ok(Ok(Equations { ideal, is_whole }))
    }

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
            let equations = match function.scale(&content.inverse()).equations(rational)? {
                Ok(equations) => equations.ideal.generators,
                Err(obstruction) => return Ok(Err(obstruction)),
            };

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
