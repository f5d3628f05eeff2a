//! Theorems that give the Bernstein–Sato polynomial from the shape of f. Each checks its
//! hypothesis.

use std::collections::BTreeMap;

use super::bernstein_sato_roots;
use crate::arith::Rational;
use crate::explain::{Object, explain};
use crate::field::Exact;
use crate::groebner::standard_monomials;
use crate::modular::solve;
use crate::weyl::{Algebra, Operator, Submodule};

/// The roots, as [`bernstein_sato_roots`] gives them, for an f that is not constant.
pub fn roots_by_structure(algebra: &Algebra<Exact>, f: &Operator<Exact>) -> Option<Vec<Rational>> {
    let reduced =
        isolated_weighted_homogeneous(algebra, f).or_else(|| sum_in_disjoint_variables(algebra, f));
    let mut roots = match reduced {
        Some(reduced) => [reduced, vec![(-1).into()]].concat(),
        None => product_in_disjoint_variables(algebra, f)?,
    };
    roots.sort();
    Some(roots)
}

/// Joins the parts that share a variable, until no two do.
fn by_variables(
    algebra: &Algebra<Exact>,
    parts: impl Iterator<Item = Operator<Exact>>,
    join: impl Fn(&[Operator<Exact>]) -> Operator<Exact>,
) -> Vec<Operator<Exact>> {
    let mut groups: Vec<Operator<Exact>> = parts.collect();
    for variable in 0..algebra.variable_count {
        let sharing: Vec<_> = groups
            .extract_if(.., |part| part.involves_any(&[variable]))
            .collect();
        groups.extend((!sharing.is_empty()).then(|| join(&sharing)));
    }
    groups
}

/// The b-function of g(x)*h(y) is the product of the two (Shi–Zuo 2024; J. Lee 2024).
fn product_in_disjoint_variables(
    algebra: &Algebra<Exact>,
    f: &Operator<Exact>,
) -> Option<Vec<Rational>> {
    let powers = algebra
        .factor(f)
        .into_iter()
        .map(|(factor, power)| algebra.power(&factor, power as u32));
    let factors = by_variables(algebra, powers, |parts| {
        parts
            .iter()
            .fold(algebra.one(), |p, part| algebra.multiply(&p, part))
    });
    if factors.len() < 2 {
        return None;
    }
    explain!(
        "f is a product in disjoint variables, so b is the product of the b-functions of its factors"
    );
    Some(
        factors
            .iter()
            .map(|factor| bernstein_sato_roots(algebra, factor).ok())
            .collect::<Option<Vec<_>>>()?
            .concat(),
    )
}

/// The roots of b(s)/(s + 1) for g(x) + h(y), where h is weighted homogeneous with an isolated
/// singularity, are the sums of those for g and h, each with its greatest multiplicity in g (M.
/// Saito 1994).
fn sum_in_disjoint_variables(
    algebra: &Algebra<Exact>,
    f: &Operator<Exact>,
) -> Option<Vec<Rational>> {
    let terms = f
        .terms()
        .iter()
        .filter(|(m, _)| !m.is_constant())
        .map(|(m, c)| algebra.term(m.clone(), c.clone()));
    let summands = Some(by_variables(algebra, terms, |parts| algebra.sum(parts)))
        .filter(|summands| summands.len() > 1)?;
    let (h, shifts) = summands
        .iter()
        .find_map(|h| Some((h, isolated_weighted_homogeneous(algebra, h)?)))?;
    explain!(
        "that is a summand of f in variables of its own, so its roots add to those of the rest"
    );
    let mut rest = bernstein_sato_roots(algebra, &algebra.subtract(f, h)).ok()?;
    rest.remove(rest.iter().position(|root| *root == (-1).into())?);
    let mut multiplicities: BTreeMap<Rational, usize> = BTreeMap::new();
    for (run, shift) in rest
        .chunk_by(Rational::eq)
        .flat_map(|run| shifts.iter().map(move |shift| (run, shift)))
    {
        let multiplicity = multiplicities.entry(&run[0] + shift).or_default();
        *multiplicity = run.len().max(*multiplicity);
    }
    Some(
        multiplicities
            .into_iter()
            .flat_map(|(root, count)| std::iter::repeat_n(root, count))
            .collect(),
    )
}

/// If f has degree 1 for positive weights, and an isolated singularity, the roots of b(s)/(s + 1)
/// are simple: minus the degrees of the forms m*dx, for the monomials m of a basis of the Milnor
/// algebra (Malgrange 1975; Yano 1978).
fn isolated_weighted_homogeneous(
    algebra: &Algebra<Exact>,
    f: &Operator<Exact>,
) -> Option<Vec<Rational>> {
    let idle: Vec<usize> = (0..algebra.variable_count)
        .filter(|&variable| !f.involves_any(&[variable]))
        .collect();
    let (ring, images) = algebra.without(&idle);
    let (f, n) = (ring.import(f, &images), ring.variable_count);
    let column = |entry: &dyn Fn(&[u32]) -> i64| {
        Operator::from_entries(
            &f.monomials()
                .map(|m| ring.integer(entry(&m.exponents)))
                .collect::<Vec<_>>(),
        )
    };
    let columns: Vec<_> = [column(&|_| -1)]
        .into_iter()
        .chain((0..n).map(|x| column(&|exponents| exponents[x].into())))
        .collect();
    let [relation] = &ring.linear_relations(&columns)[..] else {
        return None;
    };
    let positive = |k: usize| {
        relation
            .entry(k)
            .as_constant()?
            .as_number()
            .filter(|w| !w.is_zero() && !w.is_negative())
            .cloned()
    };
    let weights = (0..=n)
        .map(positive)
        .collect::<Option<Vec<Rational>>>()?
        .split_off(1);
    let jacobian = Submodule::ideal(&ring, (0..n).map(|x| ring.differentiate(&f, x)));
    let basis = standard_monomials(
        &solve!(|field| jacobian.over(field).default_groebner().leads()),
        1,
        n,
    )?;
    let back: Vec<_> = (0..algebra.variable_count)
        .filter(|variable| !idle.contains(variable))
        .map(Some)
        .collect();
    let shown = |elements: Vec<Operator<Exact>>| {
        Submodule::free(algebra, 1).shown(
            &elements
                .iter()
                .map(|g| algebra.import(g, &back))
                .collect::<Vec<_>>(),
        )
    };
    explain!(
        "{} is homogeneous for the weights {} and has an isolated singularity",
        shown(vec![f]),
        Object::list(&weights)
    );
    explain!(
        "its roots but one are minus the degrees of m*dx, for the basis {} of its Milnor algebra",
        shown(
            basis
                .iter()
                .map(|monomial| ring.monomial(monomial.clone()))
                .collect()
        )
    );
    let root = |exponents: &[u32]| {
        weights
            .iter()
            .zip(exponents)
            .fold(Rational::ZERO, |sum, (w, &e)| {
                &sum - &(w * &(i64::from(e) + 1).into())
            })
    };
    let mut roots: Vec<Rational> = basis
        .iter()
        .map(|monomial| root(&monomial.exponents))
        .collect();
    roots.sort();
    roots.dedup();
    Some(roots)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::{Control, Settings};
    use crate::weyl::testing::Named;

    #[test]
    fn the_theorems_agree_with_the_general_algorithm() {
        let (ring, general) = (
            Named::new("x y z w dx dy dz dw"),
            Control::new(Settings {
                shortcuts: false,
                ..Settings::default()
            }),
        );
        let planar = [
            "x",
            "x^3",
            "x^2*y",
            "x^2 - y^3",
            "x*y*(x + y)",
            "x^4 + y^5 + x*y^4",
            "x^2*y^2 - 1",
            "(x^2 - 1)^2",
            "x^3*y + y^2",
        ];
        for (g, rest) in planar.iter().flat_map(|g| {
            [
                "+ z^2",
                "+ z^3 + w^2",
                "* z^2",
                "* (z*w - 1)",
                "+ z*w",
                "+ z",
            ]
            .map(|rest| (g, rest))
        }) {
            let f = ring.parse(&format!("({g}) {rest}"));
            let expected = general
                .run(|| bernstein_sato_roots(&ring.algebra, &f))
                .unwrap();
            assert_eq!(
                bernstein_sato_roots(&ring.algebra, &f),
                expected,
                "({g}) {rest}"
            );
        }
        assert_eq!(
            roots_by_structure(&ring.algebra, &ring.parse("x^4 + y^5 + x*y^4")),
            None
        );
    }
}
