//! Powers of rational functions, as products of powers of polynomials whose exponents are linear in
//! s.
//!
//! The annihilator for independent exponents specializes to the right ideal off the zeros of the
//! polynomials. Where exponents cancel, as those of x/y do at the origin, it can leave torsion on
//! the zeros.

use std::collections::BTreeMap;

use crate::bernstein::annihilator_of_powers;
use crate::control::stage;
use crate::explain::explain;
use crate::field::Exact;
use crate::functors::torsion_sections;
use crate::modular::solve;
use crate::weyl::{Algebra, Monomial, Operator, Order, Submodule, Weight};

/// A numerator and a denominator, neither of them zero.
pub type Fraction = [Operator<Exact>; 2];

/// Π factor^exponent, in a Weyl algebra with the central variables s.
pub struct PowerProduct<'a> {
    algebra: &'a Algebra<Exact>,
    s: &'a [usize],
    /// For each exponent, by its coefficients of s and then its constant, the irreducible
    /// polynomials that have it.
    factors: BTreeMap<Vec<i64>, Vec<Operator<Exact>>>,
}

impl<'a> PowerProduct<'a> {
    /// Π functions_k^s_k, up to a constant.
    pub fn new(algebra: &'a Algebra<Exact>, functions: &[Fraction], s: &'a [usize]) -> Self {
        let mut exponents: Vec<(Operator<Exact>, Vec<i64>)> = Vec::new();
        for (k, function) in functions.iter().enumerate() {
            for (part, sign) in function.iter().zip([1, -1]) {
                for (factor, multiplicity) in algebra.factor(part) {
                    let place = exponents
                        .iter()
                        .position(|(known, _)| *known == factor)
                        .unwrap_or_else(|| {
                            exponents.push((factor, vec![0; s.len() + 1]));
                            exponents.len() - 1
                        });
                    exponents[place].1[k] += sign * multiplicity as i64;
                }
            }
        }
        let mut factors: BTreeMap<_, Vec<_>> = BTreeMap::new();
        exponents
            .into_iter()
            .for_each(|(factor, exponent)| factors.entry(exponent).or_default().push(factor));
        PowerProduct {
            algebra,
            s,
            factors,
        }
    }

    /// This divided by q, and the product p/q of the functions in lowest terms.
    pub fn over_denominator_of_product(self) -> (Self, Fraction) {
        let (algebra, mut factors) = (self.algebra, BTreeMap::new());
        let mut fraction = [algebra.one(), algebra.one()];
        for (mut exponent, alike) in self.factors {
            let multiplicity: i64 = exponent[..self.s.len()].iter().sum();
            let power = algebra.power(
                &product(algebra, &alike),
                Monomial::exponent(multiplicity.unsigned_abs()),
            );
            let part = &mut fraction[usize::from(multiplicity < 0)];
            *part = algebra.multiply(part, &power);
            exponent[self.s.len()] += multiplicity.min(0);
            factors.insert(exponent, alike);
        }
        (PowerProduct { factors, ..self }, fraction)
    }

    pub fn annihilator(&self) -> Submodule<Exact> {
        let _stage = stage("annihilator of f^s");
        let specialized = self.specialized_annihilator();
        explain!(
            "putting in the exponents of the factors gives {}",
            &specialized
        );
        let equations = equations_of_torsion(
            &specialized,
            self.s,
            &self.factors.values().flatten().collect::<Vec<_>>(),
        );
        if equations.is_empty() {
            return specialized;
        }
        let torsion = torsion_sections(&specialized, &equations);
        explain!(
            "{} more operators remove the torsion on the zeros of the factors",
            torsion.len()
        );
        specialized.plus(torsion)
    }

    fn specialized_annihilator(&self) -> Submodule<Exact> {
        let (algebra, (mut large, places)) = (self.algebra, self.algebra.without(self.s));
        let free: Vec<usize> = self.factors.keys().map(|_| large.push_variable()).collect();
        let factors: Vec<_> = self
            .factors
            .values()
            .map(|alike| large.import(&product(algebra, alike), &places))
            .collect();
        let linear_form = |exponent: &Vec<i64>| {
            let variables = self
                .s
                .iter()
                .map(|&s| algebra.variable(s))
                .chain([algebra.one()]);
            algebra.sum(
                &variables
                    .zip(exponent)
                    .map(|(s, &c)| algebra.multiply(&algebra.integer(c), &s))
                    .collect::<Vec<_>>(),
            )
        };
        let kept = algebra
            .variables()
            .into_iter()
            .zip(&places)
            .filter_map(|(variable, place)| place.map(|_| variable));
        let images: Vec<_> = kept.chain(self.factors.keys().map(linear_form)).collect();
        solve!(|field| {
            let [factors, images] = [&factors, &images]
                .map(|all| all.iter().map(|f| f.over(field)).collect::<Vec<_>>());
            let independent = annihilator_of_powers(&large.over(field), &factors, &free).trimmed();
            independent
                .substituted(&algebra.over(field), &images)
                .trimmed()
        })
    }
}

fn product<'a>(
    algebra: &Algebra<Exact>,
    factors: impl IntoIterator<Item = &'a Operator<Exact>>,
) -> Operator<Exact> {
    factors.into_iter().fold(algebra.one(), |product, factor| {
        algebra.multiply(&product, factor)
    })
}

/// Polynomials whose common zeros hold the torsion along the factors, which is zero if there are
/// none. The graded module of the torsion is torsion too, and can be found commutatively. Where s
/// weighs as a derivation, there is least of it.
fn equations_of_torsion(
    ideal: &Submodule<Exact>,
    s: &[usize],
    factors: &[&Operator<Exact>],
) -> Vec<Operator<Exact>> {
    let algebra = &ideal.algebra;
    let weight = Weight::counting(&[&algebra.derivation_variables(), s].concat());
    let graded: Submodule<Exact> = solve!(|field| ideal.over(field).initial(&weight));
    let (larger, inverse) = graded.algebra.with_central_variable();
    let order = Order::degrevlex(larger.variable_count).after(Weight::counting(s));
    let lies_on = |places: &[usize]| {
        let g = larger.adopt(&product(algebra, places.iter().map(|&k| factors[k])));
        let off_g = graded.adopted_by(&larger).plus([larger.subtract(
            &larger.multiply(&g, &larger.variable(inverse)),
            &larger.one(),
        )]);
        solve!(|field| {
            let off_g = off_g.over(field);
            let mut basis = off_g.groebner(&order);
            (0..factors.len()).filter(|k| !places.contains(k)).all(|k| {
                let quotient =
                    off_g.preimage_generators(&[larger.adopt(factors[k]).over(field)], &order);
                basis.contains_all(&quotient.generators)
            })
        })
    };
    let single: Vec<usize> = (0..factors.len()).filter(|&k| lies_on(&[k])).collect();
    if single.len() == factors.len() && lies_on(&[]) {
        return Vec::new();
    }
    if !single.is_empty() {
        let mut equations: Vec<_> = single.into_iter().map(|k| factors[k].clone()).collect();
        equations.sort_by_key(|f| (f.terms()[0].0.degree(), f.terms().len()));
        return equations;
    }
    let needed = (0..factors.len()).fold((0..factors.len()).collect(), |needed: Vec<usize>, k| {
        let others: Vec<usize> = needed.iter().copied().filter(|&other| other != k).collect();
        if others.len() > 1 && lies_on(&others) {
            others
        } else {
            needed
        }
    });
    vec![product(algebra, needed.into_iter().map(|k| factors[k]))]
}
