//! The operator in the functional equation, Bernstein–Sato ideals, and powers of rational functions.

use super::annihilator::annihilator_of_powers;
use super::global::bernstein_sato_roots;
use super::split::with_roots;
use crate::kernel::arith::{Exact, Field, solve};
use crate::kernel::control::stage;
use crate::kernel::explain::explain;
use crate::kernel::functors::Localization;
use crate::kernel::weyl::{Algebra, Monomial, Operator, Submodule};
use crate::kernel::{Error, Result};

/// P with P f^(s+1) = b(s) f^s, in `algebra`: a Weyl algebra with a central variable s that f lacks.
pub fn bernstein_operator(algebra: &Algebra<Exact>, f: &Operator<Exact>, s: usize) -> Result<Operator<Exact>> {
    let b = algebra.import(&with_roots(&bernstein_sato_roots(algebra, f)?), &[Some(s)]);
    let _stage = stage("Bernstein operator");
    explain!("write b(s) as P*f plus a member of the annihilator of f^s");
    let cofactors = solve!(|field| {
        let f = [f.over(field)];
        annihilator_of_powers(&algebra.over(field), &f, &[s]).express(&f, &[b.over(field)])
    });
    cofactors.and_then(|mut rows| rows.pop()).ok_or_else(|| Error::new("the b-function is not in Ann f^s + (f)"))
}

/// The b(s1, …, sk) with b f^s in D[s] f^(s+1), in the polynomial ring of s1, …, sk. No factor is zero.
pub fn bernstein_sato_ideal<K: Field>(algebra: &Algebra<K>, factors: &[Operator<K>]) -> Submodule<K> {
    let _stage = stage("Bernstein–Sato ideal");
    let mut large = algebra.clone();
    let s: Vec<usize> = factors.iter().map(|_| large.push_variable()).collect();
    let factors: Vec<_> = factors.iter().map(|f| large.adopt(f)).collect();
    let product = factors.iter().fold(large.one(), |product, f| large.multiply(&product, f));
    let others: Vec<usize> = (0..algebra.variable_count).collect();
    let ideal = annihilator_of_powers(&large, &factors, &s).plus([product]).eliminate(&others);
    explain!("adding the product of the factors and eliminating the coordinates and derivations leaves {}", &ideal);
    let (ring, images) = large.without(&others);
    Submodule::ideal(&ring, ideal.generators.iter().map(|b| ring.import(b, &images)))
}

/// The annihilator of Π (p_k/q_k)^s_k, in `algebra`, which has the central variables `s`. No p or q is zero.
///
/// It is the part of weight zero, with s = -dt*t, of the annihilator of the delta function of t = p/q (Oaku, 7.1).
pub fn annihilator_of_fractions(
    algebra: &Algebra<Exact>,
    fractions: &[[Operator<Exact>; 2]],
    s: &[usize],
) -> Result<Submodule<Exact>> {
    let mut large = algebra.clone();
    let graph: Vec<(usize, usize)> = fractions.iter().map(|_| large.push_pair()).collect();
    let fractions: Vec<_> = fractions.iter().map(|fraction| fraction.each_ref().map(|f| large.adopt(f))).collect();
    let product = |factors: &[&Operator<Exact>]| factors.iter().fold(large.one(), |p, f| large.multiply(&p, f));
    let squares: Vec<_> = fractions.iter().map(|[_, q]| large.multiply(q, q)).collect();
    let squares_but =
        |skipped: usize| product(&(0..s.len()).filter(|&k| k != skipped).map(|k| &squares[k]).collect::<Vec<_>>());

    let equation =
        |([p, q], &(t, _)): (&[Operator<Exact>; 2], _)| large.subtract(&product(&[q, &large.variable(t)]), p);
    let mut generators: Vec<_> = fractions.iter().zip(&graph).map(equation).collect();
    for (x, d) in algebra.weyl_pairs() {
        let chain = fractions.iter().enumerate().map(|(k, [p, q])| {
            let [dp, dq] = [p, q].map(|f| large.differentiate(f, x));
            product(&[
                &large.subtract(&product(&[&dp, q]), &product(&[p, &dq])),
                &squares_but(k),
                &large.variable(graph[k].1),
            ])
        });
        generators.push(
            chain.fold(product(&[&squares_but(s.len()), &large.variable(d)]), |sum, term| large.add(&sum, &term)),
        );
    }
    let poles = large.squarefree_part(&squares_but(s.len()));
    let delta = Localization::new(&Submodule::ideal(&large, generators), &poles, 0)?.torsion_free_quotient();
    Ok(solve!(|field| weight_zero_part(&delta.over(field), &graph, &algebra.over(field), s)))
}

/// The members of an ideal that are polynomials in each t*dt = -s - 1, for the pairs (t, dt), which come last.
fn weight_zero_part<K: Field>(
    ideal: &Submodule<K>,
    pairs: &[(usize, usize)],
    target: &Algebra<K>,
    s: &[usize],
) -> Submodule<K> {
    let mut large = ideal.algebra.clone();
    let units: Vec<[usize; 2]> = pairs.iter().map(|_| [large.push_variable(), large.push_variable()]).collect();
    let excess = |monomial: &Monomial, (t, dt): (usize, usize)| {
        i64::from(monomial.exponents[t]) - i64::from(monomial.exponents[dt])
    };
    // Homogenising with a unit u and eliminating it leaves what the homogeneous members generate.
    let mut homogeneous = ideal.adopted_by(&large);
    for (&pair, &[u, v]) in pairs.iter().zip(&units) {
        for row in &mut homogeneous.generators {
            let top = row.monomials().map(|monomial| excess(monomial, pair)).max().unwrap_or(0);
            *row = row.map_monomials(&large.field, |m| {
                m.clone().with_exponent(u, Monomial::exponent((top - excess(m, pair)) as u64))
            });
        }
        homogeneous
            .generators
            .push(large.subtract(&large.multiply(&large.variable(u), &large.variable(v)), &large.one()));
    }
    let rows = homogeneous.eliminate(units.as_flattened()).generators.into_iter().map(|row| {
        let mut balance = Monomial::one(large.variable_count);
        for &(t, dt) in pairs {
            let excess = excess(&row.terms()[0].0, (t, dt));
            balance.exponents[if excess > 0 { dt } else { t }] = excess.unsigned_abs() as u32;
        }
        let balanced = large.multiply(&large.monomial(balance), &row);
        // t^a*dt^a = (-s - 1)(-s - 2) ⋯ (-s - a).
        let terms = balanced.terms().iter().map(|(monomial, coefficient)| {
            let factors =
                pairs.iter().zip(s).flat_map(|(&(t, _), &s)| (1..=monomial.exponents[t]).map(move |k| (s, k)));
            factors.fold(target.adopt(&large.term(monomial.clone(), coefficient.clone())), |product, (s, k)| {
                target.multiply(&target.subtract(&target.integer(-i64::from(k)), &target.variable(s)), &product)
            })
        });
        target.sum(&terms.collect::<Vec<_>>())
    });
    Submodule::ideal(target, rows).trimmed()
}
