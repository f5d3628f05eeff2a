//! The b-function for all values of the parameters (Leykin 2001), and the theorems that spare
//! work.

use std::collections::BTreeMap;

use super::brieskorn::semi_weighted_homogeneous;
use super::cover::{Cover, Stratum};
use super::family::{Family, Generic};
use super::roots::reduced_roots;
use super::variety::Variety;
use crate::arith::Rational;
use crate::bernstein::{bernstein_sato_roots, with_roots};
use crate::control::{checkpoint, settings, stage};
use crate::explain::{Object, explain};
use crate::weyl::{Algebra, Operator, Submodule};
use crate::{Error, Result};

/// The roots of b(s)/(s + 1), repeated by multiplicity.
pub(super) type Roots = Generic<Vec<Rational>>;

/// The global b-function of f, or the local one at the origin, in the polynomial ring of s. It is
/// zero where f is. `algebra` is a Weyl algebra with a derivation for every variable of f, and all
/// its field variables are parameters.
pub fn bfunction_family(
    algebra: &Algebra,
    f: &Operator,
    is_local: bool,
) -> Result<Vec<Stratum<Operator>>> {
    let _stage = stage("strata of the b-function");
    let parameters: Vec<usize> = (0..algebra.field_variable_count).collect();
    let whole = Variety::whole(algebra, &parameters);
    if whole.clear_denominators(f).1.as_number().is_none() {
        return Err(
            Error::new("a denominator is zero for some values of the parameters").with_help(
                "multiply by the denominator, which changes the b-function at no other value",
            ),
        );
    }

    let cover = Cover::new(&whole, |variety| {
        let f = variety.restrict_element(algebra, f);
        let b = generic_bfunction(variety, algebra, &f, is_local);
        explain!(
            "there the b-function is {}",
            Object::BFunction(Algebra::new(0, 1), b.value.clone())
        );
        b
    });
    Ok(cover.level_sets())
}

/// f is restricted to the variety.
fn generic_bfunction(
    variety: &Variety,
    algebra: &Algebra,
    f: &Operator,
    is_local: bool,
) -> Generic<Operator> {
    let constant = f.filter(|monomial| monomial.is_constant());
    let varying = f.filter(|monomial| !monomial.is_constant());
    if f.is_zero() {
        return Generic::new(Operator::zero(), []);
    }
    if varying.is_zero() || (is_local && !constant.is_zero()) {
        return Generic::new(with_roots(&[]), [variety.zeros_of_element(&constant)]);
    }

    let pairs = algebra.weyl_pairs().into_iter();
    let idle = pairs.filter(|&(x, _)| !f.involves_any(&[x]));
    let idle: Vec<usize> = idle.flat_map(|(x, d)| [x, d]).collect();
    let (algebra, images) = algebra.without(&[idle, algebra.central_variables()].concat());
    let member = Member {
        variety,
        f: algebra.import(f, &images),
        algebra,
    };

    let by_theorem = settings().shortcuts.then(|| member.by_theorem(is_local));
    let reduced = by_theorem.flatten();
    let mut reduced = reduced.unwrap_or_else(|| reduced_roots(&member, is_local));
    reduced.exceptions.push(variety.zeros_of_element(&varying));
    reduced.map(|roots| with_roots(&[roots, vec![(-1).into()]].concat()))
}

/// A polynomial that is restricted to a variety, and involves each coordinate of a Weyl algebra.
pub(super) struct Member<'a> {
    pub variety: &'a Variety,
    pub algebra: Algebra,
    pub f: Operator,
}

impl Member<'_> {
    fn by_theorem(&self, is_local: bool) -> Option<Roots> {
        let by_singularities = match is_local {
            true => self.at_origin(),
            false => self.with_nodes_elsewhere(),
        };
        by_singularities.or_else(|| self.by_scaling(is_local))
    }

    /// The polynomial ring of the coordinates, and f in it.
    fn in_coordinates(&self) -> (Algebra, Operator) {
        let (ring, images) = self.algebra.without(&self.algebra.derivation_variables());
        let f = ring.import(&self.f, &images);
        (ring, f)
    }

    /// f must vanish at the origin.
    fn at_origin(&self) -> Option<Roots> {
        let linear = self.f.filter(|monomial| monomial.degree() == 1);
        if !linear.is_zero() {
            explain!("the origin is a smooth point");
            let exception = self.variety.zeros_of_element(&linear);
            return Some(Generic::new(Vec::new(), [exception]));
        }
        let (ring, f) = self.in_coordinates();
        semi_weighted_homogeneous(self.variety, &ring, &f)
    }

    /// The ideals of the singular points, in a ring with one more variable: one for all, or else
    /// one for each coordinate, on which that is not zero.
    fn singular_charts(&self, without_origin: bool) -> Vec<Submodule> {
        let (mut ring, f) = self.in_coordinates();
        let last = ring.push_variable();
        let f = ring.adopt(&f);
        let partials = (0..last).map(|x| ring.differentiate(&f, x));
        let singular = Submodule::ideal(&ring, partials).plus([f.clone()]);
        if !without_origin {
            return vec![singular];
        }

        let inverting = |x: usize| {
            let unit = ring.multiply(&ring.variable(last), &ring.variable(x));
            singular.plus([ring.subtract(&unit, &ring.one())])
        };
        (0..last).map(inverting).collect()
    }

    /// Then the global b-function is that at the origin, if f vanishes there.
    pub fn is_smooth_off_origin(&self) -> Generic<bool> {
        let mut exceptions = Vec::new();
        for chart in self.singular_charts(true) {
            let is_empty = Family::new(self.variety, &chart).is_everything();
            if !is_empty.noting(&mut exceptions) {
                return Generic::new(false, []);
            }
        }
        Generic::new(true, exceptions)
    }

    /// The global b-function is the least common multiple of the local ones, and a singular point
    /// with an invertible Hessian has the root -n/2 (Morse's lemma).
    fn with_nodes_elsewhere(&self) -> Option<Roots> {
        let (mut roots, mut exceptions) = (Vec::new(), Vec::new());
        let is_singular_at_origin = self.f.monomials().all(|monomial| monomial.degree() > 1);
        if is_singular_at_origin {
            roots = self.at_origin()?.noting(&mut exceptions);
        }

        let charts = self.singular_charts(is_singular_at_origin);
        let count = self.algebra.derivations.len();
        let hessian = jacobian(&charts[0].algebra, &charts[0].generators[..count]);

        let mut is_empty = |rows: &Submodule| {
            let verdict = Family::new(self.variety, rows).is_everything();
            verdict.noting(&mut exceptions)
        };
        let node = Rational::new(-(count as i64), 2);
        for chart in charts {
            if is_empty(&chart) {
                continue;
            }
            if !is_empty(&chart.plus([hessian.clone()])) {
                return None;
            }
            if !roots.contains(&node) {
                roots.push(node.clone());
            }
        }
        explain!("away from the origin, each singular point has an invertible Hessian");
        Some(Generic::new(roots, exceptions))
    }

    /// If the exponents of f are affinely independent, scaling f and the coordinates makes each
    /// coefficient 1. Where no parameter is left, the global b-function has its own theorems.
    fn by_scaling(&self, is_local: bool) -> Option<Roots> {
        let (algebra, terms) = (&self.algebra, self.f.terms());
        let (mut f, mut exceptions) = (self.f.clone(), Vec::new());
        if terms.iter().any(|(_, c)| c.as_number().is_none()) {
            let point = |exponents: &[u32]| {
                let entries = exponents.iter().chain(&[1]);
                let entries: Vec<_> = entries.map(|&e| algebra.integer(e.into())).collect();
                Operator::from_entries(&entries)
            };
            let points: Vec<_> = f.monomials().map(|m| point(&m.exponents)).collect();
            if !algebra.linear_relations(&points).is_empty() {
                return None;
            }
            explain!("scaling the coordinates makes each coefficient 1");
            f = f.map_coefficients(|_| Rational::from(1).into());
            exceptions.extend(terms.iter().map(|(_, c)| self.variety.zeros_of([c])));
        }

        let algebra = Algebra {
            field_variable_count: 0,
            ..algebra.clone()
        };
        if is_local {
            let variety = &Variety::whole(&algebra, &[]);
            let single = Member {
                variety,
                algebra,
                f,
            };
            return Some(Generic::new(reduced_roots(&single, true).value, exceptions));
        }
        let mut roots = bernstein_sato_roots(&algebra, &f).ok()?;
        roots.remove(roots.iter().position(|root| *root == (-1).into())?);
        Some(Generic::new(roots, exceptions))
    }
}

/// The determinant of the derivatives by the first variables, from the minors of the first rows.
fn jacobian(ring: &Algebra, rows: &[Operator]) -> Operator {
    let mut minors = BTreeMap::from([(Vec::new(), ring.one())]);
    for row in rows {
        let mut larger: BTreeMap<Vec<usize>, Operator> = BTreeMap::new();
        for (columns, minor) in &minors {
            for x in (0..rows.len()).filter(|&x| row.involves_any(&[x]) && !columns.contains(&x)) {
                checkpoint();
                let (before, after) = columns.split_at(columns.partition_point(|&y| y < x));
                let term = ring.multiply(minor, &ring.differentiate(row, x));
                let entry = larger.entry([before, &[x], after].concat());
                let sum = entry.or_insert_with(Operator::zero);
                *sum = match after.len() % 2 {
                    0 => ring.add(sum, &term),
                    _ => ring.subtract(sum, &term),
                };
            }
        }
        minors = larger;
    }
    minors.into_values().next().unwrap_or_else(Operator::zero)
}
