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
use crate::weyl::{Algebra, Monomial, Operator, Order, Submodule, Weight, rows_over};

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
                    let known = exponents.iter().position(|(other, _)| *other == factor);
                    let place = known.unwrap_or(exponents.len());
                    if known.is_none() {
                        exponents.push((factor, vec![0; s.len() + 1]));
                    }
                    exponents[place].1[k] += sign * multiplicity as i64;
                }
            }
        }

        let mut factors: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (factor, exponent) in exponents {
            factors.entry(exponent).or_default().push(factor);
        }
        PowerProduct {
            algebra,
            s,
            factors,
        }
    }

    /// This divided by q, and the product p/q of the functions in lowest terms.
    pub fn over_denominator_of_product(self) -> (Self, Fraction) {
        let algebra = self.algebra;
        let mut factors = BTreeMap::new();
        let mut fraction = [algebra.one(), algebra.one()];
        for (mut exponent, alike) in self.factors {
            let multiplicity: i64 = exponent[..self.s.len()].iter().sum();
            let size = Monomial::exponent(multiplicity.unsigned_abs());
            let power = algebra.power(&algebra.product(&alike), size);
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

        let factors: Vec<_> = self.factors.values().flatten().collect();
        let equations = equations_of_torsion(&specialized, self.s, &factors);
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
        let algebra = self.algebra;
        let (mut large, places) = algebra.without(self.s);
        let free: Vec<usize> = self.factors.keys().map(|_| large.push_variable()).collect();
        let product = |alike: &Vec<_>| large.import(&algebra.product(alike), &places);
        let factors: Vec<_> = self.factors.values().map(product).collect();

        let kept = (0..algebra.variable_count).filter(|&v| places[v].is_some());
        let mut images: Vec<_> = kept.map(|v| algebra.variable(v)).collect();
        images.extend(self.factors.keys().map(|key| self.linear_form(key)));

        solve!(|field| {
            let factors = rows_over(&factors, field);
            let images = rows_over(&images, field);
            let independent = annihilator_of_powers(&large.over(field), &factors, &free).trimmed();
            let specialized = independent.substituted(&algebra.over(field), &images);
            specialized.trimmed()
        })
    }

    /// An exponent, as an element of the algebra.
    fn linear_form(&self, exponent: &[i64]) -> Operator<Exact> {
        let algebra = self.algebra;
        let variables = self.s.iter().map(|&s| algebra.variable(s));
        let monomials = variables.chain([algebra.one()]);
        let term = |(monomial, &c)| algebra.multiply(&algebra.integer(c), &monomial);
        algebra.sum(&monomials.zip(exponent).map(term).collect::<Vec<_>>())
    }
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
    let product = |places: &[usize]| algebra.product(places.iter().map(|&k| factors[k]));

    let lies_on = |places: &[usize]| {
        let g = larger.adopt(&product(places));
        let g_times_inverse = larger.multiply(&g, &larger.variable(inverse));
        let inversion = larger.subtract(&g_times_inverse, &larger.one());
        let off_g = graded.adopted_by(&larger).plus([inversion]);
        solve!(|field| {
            let off_g = off_g.over(field);
            let mut basis = off_g.groebner(&order);
            (0..factors.len()).filter(|k| !places.contains(k)).all(|k| {
                let factor = larger.adopt(factors[k]).over(field);
                let quotient = off_g.preimage_generators(&[factor], &order);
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

    let mut needed: Vec<usize> = (0..factors.len()).collect();
    for k in 0..factors.len() {
        let others: Vec<usize> = needed.iter().copied().filter(|&other| other != k).collect();
        if others.len() > 1 && lies_on(&others) {
            needed = others;
        }
    }
    vec![product(&needed)]
}
