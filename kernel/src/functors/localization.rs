//! M[1/f], by putting an integer for s in the relations of f^s ⊗ M (Oaku, §7).

use crate::arith::Rational;
use crate::bernstein::{Indicial, bernstein_sato_roots, twisted_relations};
use crate::control::stage;
use crate::explain::explain;
use crate::field::{Exact, Field, Scalar};
use crate::homological::Map;
use crate::modular::solve;
use crate::weyl::{Algebra, Monomial, Operator, Submodule};
use crate::{Error, Result};

/// The module that the f^s ⊗ u generate, for the generators u of a module. f is not zero.
pub struct Twist<'a> {
    pub module: &'a Submodule<Exact>,
    pub f: &'a Operator<Exact>,
}

impl Twist<'_> {
    fn relations<K: Field>(&self, field: &K) -> (Submodule<K>, Operator<K>, usize) {
        let (algebra, s) = self.module.algebra.over(field).with_central_variable();
        let f = algebra.adopt(&self.f.over(field));
        let module = self.module.over(field).adopted_by(&algebra);
        let relations = twisted_relations(&module, std::slice::from_ref(&f), &[s]);
        (relations, f, s)
    }

    /// The least and the greatest integer root of a b with b(s) f^s ⊗ u in Σ `D[s]` f^(s+1) ⊗ u.
    /// Sections that a power of f kills add roots, none of them below -1.
    pub fn integer_roots(&self) -> Result<Option<(i64, i64)>> {
        let b = solve!(|field| {
            let (relations, f, s) = self.relations(field);
            Indicial::of_variable(relations.plus_scalars(&[f]), s).polynomial()
        });
        let b = b.ok_or_else(|| {
            Error::new(
                "the module is not holonomic where f is not zero, and f has no b-function on it",
            )
            .with_help("characteristic_ideal(M) shows where equations are missing")
        })?;
        Ok(b.integer_root_range(&self.module.algebra))
    }

    /// A k for which the u/f^k generate M[1/f], with the relations that s = -k gives. No root may
    /// lie below the value of s (Oaku, 7.3 and 7.4). Below zero the torsion is gone too.
    pub fn pole_order(&self) -> Result<u32> {
        let algebra = &self.module.algebra;
        let least_root = if self.module.is_polynomial_module() {
            if pole_order_bound(algebra, self.f) == 1 {
                explain!("in at most two variables, -1 is the only integer root of a b-function");
                return Ok(1);
            }
            let roots = bernstein_sato_roots(algebra, self.f)?;
            roots.iter().find_map(Rational::to_i64)
        } else {
            self.integer_roots()?.map(|(least, _)| least)
        };

        let order = least_root.map_or(1, |root| -root).max(1);
        Ok(Monomial::exponent(order as u64))
    }

    /// The relations with a value for s. Where f is not zero, this is M ⊗ f^value.
    pub fn at(&self, value: &Scalar) -> Submodule<Exact> {
        let algebra = &self.module.algebra;
        let specialized: Submodule<Exact> = solve!(|field| {
            let (relations, _, s) = self.relations(field);
            let at_value = relations.specialized(s, &field.embed(value));
            at_value.adopted_by(&algebra.over(field)).trimmed()
        });
        explain!(
            "putting s = {} gives {}",
            algebra.shown(&algebra.constant(value.clone())),
            &specialized
        );
        specialized
    }
}

/// A pole order that is enough to generate the functions with poles on f. In m variables, no root
/// of the Bernstein–Sato polynomial but -1 is as low as -m (M. Saito 1994).
pub(super) fn pole_order_bound(algebra: &Algebra<Exact>, f: &Operator<Exact>) -> u32 {
    let pairs = algebra.weyl_pairs();
    let occurring = pairs.iter().filter(|&&(x, _)| f.involves_any(&[x])).count();
    occurring.max(2) as u32 - 1
}

pub struct Localization {
    /// M → M[1/f]. The generators of the target are those of M divided by f^pole_order.
    pub map: Map<Exact>,
    pub pole_order: u32,
}

impl Localization {
    /// With a pole order of at least `least_order`. The module may have sections that a power of f
    /// kills, and need be holonomic only where f is not zero.
    pub fn new(module: &Submodule<Exact>, f: &Operator<Exact>, least_order: u32) -> Result<Self> {
        let _stage = stage("localization");
        let algebra = &module.algebra;
        if f.is_zero() {
            let map = Map {
                source: module.clone(),
                target: module.plus(algebra.identity_matrix(module.rank)),
                rows: vec![Operator::zero(); module.rank],
            };
            let pole_order = least_order;
            return Ok(Localization { map, pole_order });
        }

        let twist = Twist { module, f };
        let pole_order = twist.pole_order()?.max(least_order);
        explain!(
            "no integer root lies below -{}, so poles of that order generate",
            pole_order
        );

        let target = twist.at(&Exact.integer(-i64::from(pole_order)));
        let power = algebra.power(f, pole_order);
        let map = Map {
            source: module.clone(),
            target,
            rows: (0..module.rank).map(|k| power.shifted(k)).collect(),
        };
        Ok(Localization { map, pole_order })
    }

    /// M modulo the sections that a power of f kills, on the generators of M.
    pub fn torsion_free_quotient(&self) -> Submodule<Exact> {
        solve!(|field| {
            let map = self.map.over(field);
            map.target.preimage(&map.rows)
        })
    }
}
