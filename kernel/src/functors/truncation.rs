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
        let mut found: Vec<(i64, Monomial)> = shifts
            .iter()
            .enumerate()
            .map(|(j, &shift)| (shift, one.clone().in_component(j)))
            .collect();
        for (place, &(_, d)) in self.pairs.iter().enumerate() {
            let (step, is_last) = (self.weight.of_variable(d), place + 1 == self.pairs.len());
            let mut longer = Vec::new();
            for (weight, monomial) in found {
                let least = if is_last {
                    low.saturating_sub(weight).max(0) / step
                } else {
                    0
                };
                for exponent in least..=(high - weight).div_euclid(step) {
                    checkpoint();
                    longer.push((
                        weight + step * exponent,
                        monomial
                            .clone()
                            .with_exponent(d, Monomial::exponent(exponent as u64)),
                    ));
                    if longer.len() > MOST_GENERATORS {
                        exceed_limit(format!(
                            "the b-function's root {high} asks for more than the limit of {MOST_GENERATORS} generators"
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
        let shifts = complex.shifts.iter().flatten();
        let generators: Vec<_> = shifts
            .map(|shifts| self.monomials(algebra.variable_count, shifts, window))
            .collect();
        let differentials =
            complex
                .differentials
                .iter()
                .zip(generators.windows(2))
                .map(|(rows, pair)| {
                    let places: FxHashMap<&Monomial, usize> = pair[0].iter().zip(0..).collect();
                    parallel_map(pair[1].iter().collect(), |generator: &Monomial| {
                        let image =
                            self.image(algebra, generator, &rows[generator.component], &places);
                        smaller.import(&image, &images)
                    })
                });
        let truncated = Complex::free(&smaller, generators[0].len(), differentials.collect());
        explain!(
            "on the subspace, the derivatives of the generators with those weights span the ranks {}",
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
                key.exponents[d] =
                    factor.exponents[d].checked_sub(monomial.exponents[x])? + monomial.exponents[d];
            }
            let place = *places.get(&key)?;
            let falling = self.pairs.iter().flat_map(|&(x, d)| {
                (0..monomial.exponents[x]).map(move |k| factor.exponents[d] - k)
            });
            let coefficient = falling.fold(coefficient.clone(), |product, k| {
                field.multiply(&product, &field.integer(k.into()))
            });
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
            let mut echelon = Echelon::new(
                &self.complex.algebra().field,
                self.complex.term(degree.wrapping_sub(1)).rank,
            );
            self.complex
                .rows(degree)
                .iter()
                .rev()
                .filter(|row| echelon.insert(row.to_sparse().view()))
                .count()
        };
        let ranks = parallel_map((0..=last + 1).collect(), rank);
        explain!(
            "the differentials, from degree 1 on, have the ranks {}",
            Object::list(&ranks[1..])
        );
        (0..=last)
            .map(|degree| self.complex.term(degree).rank - ranks[degree] - ranks[degree + 1])
            .collect()
    }

    /// A basis of the homology as rows of F in this degree, when no variable is left. If the window
    /// has no lower end, their boundaries lie in xF.
    pub fn cycles(&self, degree: usize) -> Vec<Operator<K>> {
        let field = &self.complex.algebra().field;
        let homology = self.complex.homology(degree);
        let basis = homology
            .module
            .pruned()
            .kept
            .into_iter()
            .map(|k| &homology.representatives[k]);
        basis
            .map(|row| {
                row.map_monomials(field, |monomial| {
                    self.generators[degree][monomial.component].clone()
                })
            })
            .collect()
    }
}
