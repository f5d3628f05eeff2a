//! Theorems that give the Bernstein–Sato polynomial from the shape of f. Each checks its
//! hypothesis.

use std::collections::BTreeMap;

use super::bernstein_sato_roots;
use crate::arith::Rational;
use crate::explain::{Object, explain};
use crate::field::Exact;
use crate::groebner::standard_monomials;
use crate::modular::solve;
use crate::weyl::{Algebra, Monomial, Operator, Submodule};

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
        let sharing = groups.extract_if(.., |part| part.involves_any(&[variable]));
        let sharing: Vec<_> = sharing.collect();
        if !sharing.is_empty() {
            groups.push(join(&sharing));
        }
    }
    groups
}

/// The b-function of g(x)*h(y) is the product of the two (Shi–Zuo 2024; J. Lee 2024).
fn product_in_disjoint_variables(
    algebra: &Algebra<Exact>,
    f: &Operator<Exact>,
) -> Option<Vec<Rational>> {
    let power = |(factor, k)| algebra.power(&factor, k as u32);
    let powers = algebra.factor(f).into_iter().map(power);
    let factors = by_variables(algebra, powers, |parts| algebra.product(parts));
    if factors.len() < 2 {
        return None;
    }
    explain!(
        "f is a product in disjoint variables, \
         so b is the product of the b-functions of its factors"
    );

    let mut roots = Vec::new();
    for factor in &factors {
        roots.extend(bernstein_sato_roots(algebra, factor).ok()?);
    }
    Some(roots)
}

/// The roots of b(s)/(s + 1) for g(x) + h(y), where h is weighted homogeneous with an isolated
/// singularity, are the sums of those for g and h, each with its greatest multiplicity in g (M.
/// Saito 1994).
fn sum_in_disjoint_variables(
    algebra: &Algebra<Exact>,
    f: &Operator<Exact>,
) -> Option<Vec<Rational>> {
    let nonconstant = f.terms().iter().filter(|(m, _)| !m.is_constant());
    let terms = nonconstant.map(|(m, c)| algebra.term(m.clone(), c.clone()));
    let summands = by_variables(algebra, terms, |parts| algebra.sum(parts));
    if summands.len() < 2 {
        return None;
    }

    let with_roots = |h| Some((h, isolated_weighted_homogeneous(algebra, h)?));
    let (h, shifts) = summands.iter().find_map(with_roots)?;
    explain!(
        "that is a summand of f in variables of its own, so its roots add to those of the rest"
    );

    let mut rest = bernstein_sato_roots(algebra, &algebra.subtract(f, h)).ok()?;
    rest.remove(rest.iter().position(|root| *root == (-1).into())?);

    let mut multiplicities: BTreeMap<Rational, usize> = BTreeMap::new();
    for run in rest.chunk_by(Rational::eq) {
        for shift in &shifts {
            let multiplicity = multiplicities.entry(&run[0] + shift).or_default();
            *multiplicity = run.len().max(*multiplicity);
        }
    }
    let repeated = |(root, count)| std::iter::repeat_n(root, count);
    Some(multiplicities.into_iter().flat_map(repeated).collect())
}

/// If f has degree 1 for positive weights, and an isolated singularity, the roots of b(s)/(s + 1)
/// are simple: minus the degrees of the forms m*dx, for the monomials m of a basis of the Milnor
/// algebra (Malgrange 1975; Yano 1978).
fn isolated_weighted_homogeneous(
    algebra: &Algebra<Exact>,
    f: &Operator<Exact>,
) -> Option<Vec<Rational>> {
    let (occurring, idle): (Vec<usize>, Vec<usize>) =
        (0..algebra.variable_count).partition(|&v| f.involves_any(&[v]));
    let (ring, images) = algebra.without(&idle);
    let f = ring.import(f, &images);
    let n = ring.variable_count;

    let weights = positive_weights(&ring, &f)?;
    let jacobian = Submodule::ideal(&ring, (0..n).map(|x| ring.differentiate(&f, x)));
    let leads = solve!(|field| jacobian.over(field).default_groebner().leads());
    let basis = standard_monomials(&leads, 1, n)?;

    let back: Vec<_> = occurring.into_iter().map(Some).collect();
    let shown = |elements: Vec<Operator<Exact>>| {
        let originals: Vec<_> = elements.iter().map(|g| algebra.import(g, &back)).collect();
        Submodule::free(algebra, 1).shown(&originals)
    };
    explain!(
        "{} is homogeneous for the weights {} and has an isolated singularity",
        shown(vec![f]),
        Object::list(&weights)
    );
    explain!(
        "its roots but one are minus the degrees of m*dx, for the basis {} of its Milnor algebra",
        shown(basis.iter().map(|m| ring.monomial(m.clone())).collect())
    );

    let root = |monomial: &Monomial| {
        let mut root = Rational::ZERO;
        for (weight, &exponent) in weights.iter().zip(&monomial.exponents) {
            root = &root - &(weight * &(i64::from(exponent) + 1).into());
        }
        root
    };
    let mut roots: Vec<Rational> = basis.iter().map(root).collect();
    roots.sort();
    roots.dedup();
    Some(roots)
}

/// The weights for which f has degree 1, if they are unique and positive.
fn positive_weights(ring: &Algebra<Exact>, f: &Operator<Exact>) -> Option<Vec<Rational>> {
    let column = |entry: &dyn Fn(&Monomial) -> i64| {
        let entries: Vec<_> = f.monomials().map(|m| ring.integer(entry(m))).collect();
        Operator::from_entries(&entries)
    };
    let mut columns = vec![column(&|_| -1)];
    columns.extend((0..ring.variable_count).map(|x| column(&|m| m.exponents[x].into())));
    let [relation] = &ring.linear_relations(&columns)[..] else {
        return None;
    };

    let positive = |k: usize| {
        let entry = relation.entry(k).as_constant()?;
        let weight = entry.as_number()?;
        (!weight.is_zero() && !weight.is_negative()).then(|| weight.clone())
    };
    let mut entries: Vec<Rational> = (0..columns.len()).map(positive).collect::<Option<_>>()?;
    Some(entries.split_off(1))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::control::{Control, Settings};
    use crate::weyl::testing::Named;

    #[test]
    fn the_theorems_agree_with_the_general_algorithm() {
        let ring = Named::new("x y z w dx dy dz dw");
        let general = Control::new(Settings {
            shortcuts: false,
            ..Settings::default()
        });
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
        let rests = [
            "+ z^2",
            "+ z^3 + w^2",
            "* z^2",
            "* (z*w - 1)",
            "+ z*w",
            "+ z",
        ];

        for g in planar {
            for rest in rests {
                let f = ring.parse(&format!("({g}) {rest}"));
                let roots = || bernstein_sato_roots(&ring.algebra, &f);
                let expected = general.run(roots).unwrap();
                assert_eq!(roots(), expected, "({g}) {rest}");
            }
        }

        let inhomogeneous = ring.parse("x^4 + y^5 + x*y^4");
        assert_eq!(roots_by_structure(&ring.algebra, &inhomogeneous), None);
    }
}
