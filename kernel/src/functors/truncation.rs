//! A window of weights in D/xD ⊗ F, for a filtered complex F of free modules.

use rustc_hash::FxHashMap;

use super::Subspace;
use crate::control::{checkpoint, exceed_limit, parallel_map, stage};
use crate::explain::{Object, explain};
use crate::field::Field;
use crate::field::linear::Echelon;
use crate::homological::Complex;
use crate::weyl::{Algebra, Monomial, Operator};

const MOST_GENERATORS: usize = 2_000_000;

pub struct Truncation<K: Field> {
    /// Free, over the algebra of the other variables.
    pub complex: Complex<K>,
    /// In each degree, the dx^a * e_j of F that are the generators, by descending weight.
    pub generators: Vec<Vec<Monomial>>,
}

impl Subspace {
    /// The dx^a * e_j whose weight lies in the window, by descending weight.
    fn monomials(
        &self,
        variable_count: usize,
        shifts: &[i64],
        (low, high): (i64, i64),
    ) -> Vec<Monomial> {
        let one = Monomial::one(variable_count);
        let generators = (0..shifts.len()).map(|j| (shifts[j], one.clone().in_component(j)));
        let mut found: Vec<(i64, Monomial)> = generators.collect();

        for (place, &(_, d)) in self.pairs.iter().enumerate() {
            let step = self.weight.of_variable(d);
            let is_last = place + 1 == self.pairs.len();
            let mut longer = Vec::new();
            for (weight, monomial) in found {
                let least = if is_last {
                    low.saturating_sub(weight).max(0) / step
                } else {
                    0
                };
                for exponent in least..=(high - weight).div_euclid(step) {
                    checkpoint();
                    let power = Monomial::exponent(exponent as u64);
                    let raised = monomial.clone().with_exponent(d, power);
                    longer.push((weight + step * exponent, raised));
                    if longer.len() > MOST_GENERATORS {
                        exceed_limit(format!(
                            "the b-function's root {high} asks for more than \
                             the limit of {MOST_GENERATORS} generators"
                        ));
                    }
                }
            }
            found = longer;
        }

        found.retain(|(weight, _)| (low..=high).contains(weight));
        found.sort_by(|a, b| b.cmp(a));
        found.into_iter().map(|(_, monomial)| monomial).collect()
    }

    /// The part of weight at most `window.1` modulo the part below `window.0`. The complex must
    /// have shifts.
    pub fn truncate<K: Field>(&self, complex: &Complex<K>, window: (i64, i64)) -> Truncation<K> {
        let _stage = stage("truncated complex");
        let algebra = complex.algebra();
        let (smaller, images) = self.quotient_algebra(algebra);
        let in_window = |shifts: &Vec<i64>| self.monomials(algebra.variable_count, shifts, window);
        let generators: Vec<_> = complex.shifts.iter().flatten().map(in_window).collect();

        let mut differentials = Vec::new();
        for (rows, pair) in complex.differentials.iter().zip(generators.windows(2)) {
            let (below, above) = (&pair[0], &pair[1]);
            let places: FxHashMap<&Monomial, usize> = below.iter().zip(0..).collect();
            let boundary = |generator: &Monomial| {
                let image = self.image(algebra, generator, &rows[generator.component], &places);
                smaller.import(&image, &images)
            };
            differentials.push(parallel_map(above.iter().collect(), boundary));
        }

        let truncated = Complex::free(&smaller, generators[0].len(), differentials);
        explain!(
            "on the subspace, the derivatives of the generators \
             with those weights span the ranks {}",
            &truncated
        );
        explain!(
            "in degree 0 they are {}",
            complex.terms[0].shown_monomials(&generators[0])
        );
        Truncation {
            complex: truncated,
            generators,
        }
    }

    /// dx^a * row at x = 0, where dx^a * x^c leaves a!/(a - c)! * dx^(a - c). Each term goes to the
    /// component that `places` has for its powers of dx.
    fn image<K: Field>(
        &self,
        algebra: &Algebra<K>,
        factor: &Monomial,
        row: &Operator<K>,
        places: &FxHashMap<&Monomial, usize>,
    ) -> Operator<K> {
        let field = &algebra.field;
        let mut key = Monomial::one(algebra.variable_count);
        let terms = row.terms().iter().filter_map(|(monomial, coefficient)| {
            checkpoint();
            key.component = monomial.component;
            for &(x, d) in &self.pairs {
                let remaining = factor.exponents[d].checked_sub(monomial.exponents[x])?;
                key.exponents[d] = remaining + monomial.exponents[d];
            }
            let place = *places.get(&key)?;

            let mut coefficient = coefficient.clone();
            for &(x, d) in &self.pairs {
                for k in 0..monomial.exponents[x] {
                    let falling = field.integer((factor.exponents[d] - k).into());
                    coefficient = field.multiply(&coefficient, &falling);
                }
            }
            Some((monomial.clone().in_component(place), coefficient))
        });
        Operator::from_terms(field, terms)
    }
}

impl<K: Field> Truncation<K> {
    /// The dimension of the homology in degrees 0 to `last`, when no variable is left.
    pub fn betti_numbers(&self, last: usize) -> Vec<usize> {
        let _stage = stage("ranks of the truncated complex");
        let rank = |degree: usize| {
            let width = self.complex.term(degree.wrapping_sub(1)).rank;
            let mut echelon = Echelon::new(&self.complex.algebra().field, width);
            let is_new = |row: &&Operator<K>| echelon.insert(row.to_sparse().view());
            let rows = self.complex.rows(degree);
            rows.iter().rev().filter(is_new).count()
        };
        let ranks = parallel_map((0..=last + 1).collect(), rank);
        explain!(
            "the differentials, from degree 1 on, have the ranks {}",
            Object::list(&ranks[1..])
        );

        let betti_number = |k: usize| self.complex.term(k).rank - ranks[k] - ranks[k + 1];
        (0..=last).map(betti_number).collect()
    }

    /// A basis of the homology as rows of F in this degree, when no variable is left. If the window
    /// has no lower end, their boundaries lie in xF.
    pub fn cycles(&self, degree: usize) -> Vec<Operator<K>> {
        let field = &self.complex.algebra().field;
        let homology = self.complex.homology(degree);
        let kept = homology.module.pruned().kept;

        let generator = |m: &Monomial| self.generators[degree][m.component].clone();
        let cycle = |k: usize| homology.representatives[k].map_monomials(field, generator);
        kept.into_iter().map(cycle).collect()
    }
}
