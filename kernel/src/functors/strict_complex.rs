//! A filtered free complex in place of any complex with specializable homology.
//!
//! It is the sum of adapted resolutions of the homology modules, with further differentials from
//! each resolution to those of higher degrees. Shifting each filtration makes those lower the
//! weight, so the graded complex is just the sum of the graded resolutions. This plays the part of
//! Walther's (2000) strict Cartan–Eilenberg resolution.

use super::Subspace;
use crate::Result;
use crate::field::{Exact, Field};
use crate::homological::Complex;
use crate::modular::solve;
use crate::weyl::{Operator, Submodule};

pub struct StrictComplex {
    /// `Err` is a module to resolve, which can then stay modulo primes.
    source: std::result::Result<Complex<Exact>, Submodule<Exact>>,
    /// No graded piece outside it has homology after restriction.
    pub window: (i64, i64),
}

const EMPTY: (i64, i64) = (i64::MAX / 4, i64::MIN / 4);

impl StrictComplex {
    pub fn build<K: Field>(&self, subspace: &Subspace, field: &K) -> Complex<K> {
        match &self.source {
            Ok(complex) => complex.over(field),
            Err(module) => module
                .over(field)
                .adapted_resolution(&subspace.weight, usize::MAX),
        }
    }
}

impl Subspace {
    pub(super) fn strict_complex(&self, complex: &Complex<Exact>) -> Result<StrictComplex> {
        if let [module] = &complex.terms[..] {
            return Ok(StrictComplex {
                window: self.window(module)?.unwrap_or(EMPTY),
                source: Err(module.clone()),
            });
        }
        let (strict, offsets): (Complex<Exact>, Vec<i64>) =
            solve!(|field| self.twisted_sum(&complex.over(field)));
        let mut window = EMPTY;
        for (degree, offset) in offsets.into_iter().enumerate() {
            if let Some((low, high)) =
                self.window(&solve!(|field| complex.over(field).homology(degree).module))?
            {
                window = (window.0.min(low + offset), window.1.max(high + offset));
            }
        }
        Ok(StrictComplex {
            source: Ok(strict),
            window,
        })
    }

    /// The free complex, and the shift of the generators of each homology module.
    fn twisted_sum<K: Field>(&self, complex: &Complex<K>) -> (Complex<K>, Vec<i64>) {
        let algebra = complex.algebra();
        let mut sum = Assembly::default();
        let mut offsets = vec![0; complex.terms.len()];
        for base in (0..complex.terms.len()).rev() {
            let homology = complex.homology(base);
            let resolution = homology.module.adapted_resolution(&self.weight, usize::MAX);
            let shifts = resolution.shifts.clone().unwrap_or_default();
            sum.degrees
                .resize_with(sum.degrees.len().max(base + shifts.len()), Default::default);
            let earlier: Vec<usize> = sum
                .degrees
                .iter()
                .map(|degree| degree.boundaries.len())
                .collect();
            sum.degrees[base]
                .boundaries
                .extend(homology.representatives.iter().map(|_| Operator::zero()));
            sum.degrees[base].images.extend(homology.representatives);

            for (step, shifts) in shifts.iter().enumerate().skip(1) {
                let (degree, below) = (base + step, earlier[base + step - 1]);
                let own: Vec<_> = resolution
                    .rows(step)
                    .iter()
                    .map(|row| row.shifted(below))
                    .collect();
                for ((row, (tail, image)), shift) in own
                    .iter()
                    .zip(sum.corrections(complex, degree, below, &own))
                    .zip(shifts)
                {
                    let weight = self
                        .weight
                        .clone()
                        .with_shifts(sum.degrees[degree - 1].shifts.clone());
                    offsets[base] =
                        offsets[base].max(tail.weight(&weight).map_or(0, |top| top + 1 - shift));
                    sum.degrees[degree].boundaries.push(algebra.add(row, &tail));
                    sum.degrees[degree].images.push(image);
                }
            }
            for (degree, shifts) in sum.degrees[base..].iter_mut().zip(shifts) {
                degree
                    .shifts
                    .extend(shifts.iter().map(|shift| shift + offsets[base]));
            }
        }
        let differentials = sum.degrees[1..]
            .iter()
            .map(|degree| degree.boundaries.clone())
            .collect();
        let mut free = Complex::free(algebra, sum.degrees[0].images.len(), differentials);
        free.shifts = Some(
            sum.degrees
                .into_iter()
                .map(|degree| degree.shifts)
                .collect(),
        );
        (free, offsets)
    }
}

/// The free complex so far, with its map to the given complex.
struct Assembly<K: Field> {
    degrees: Vec<Degree<K>>,
}

struct Degree<K: Field> {
    boundaries: Vec<Operator<K>>,
    images: Vec<Operator<K>>,
    shifts: Vec<i64>,
}

impl<K: Field> Default for Assembly<K> {
    fn default() -> Self {
        Assembly {
            degrees: Vec::new(),
        }
    }
}

impl<K: Field> Default for Degree<K> {
    fn default() -> Self {
        Degree {
            boundaries: Vec::new(),
            images: Vec::new(),
            shifts: Vec::new(),
        }
    }
}

impl<K: Field> Assembly<K> {
    /// For each row of degree - 1, a tail in its first `earlier` generators that makes it a cycle,
    /// and an element of the given complex whose boundary is that cycle's image. They exist as the
    /// mapping cone is exact there.
    fn corrections(
        &self,
        complex: &Complex<K>,
        degree: usize,
        earlier: usize,
        rows: &[Operator<K>],
    ) -> Vec<(Operator<K>, Operator<K>)> {
        let (algebra, below, term) = (
            complex.algebra(),
            &self.degrees[degree - 1],
            complex.term(degree - 1),
        );
        let cone: Vec<_> = (below.images.iter().zip(&below.boundaries))
            .map(|(image, boundary)| algebra.add(image, &boundary.shifted(term.rank)))
            .collect();
        let free = Submodule::free(
            algebra,
            degree
                .checked_sub(2)
                .map_or(0, |lower| self.degrees[lower].images.len()),
        );
        let available = [&cone[..earlier], &complex.rows(degree)].concat();
        let cofactors = term
            .direct_sum(&free)
            .express(&available, &algebra.multiply_matrices(rows, &cone));
        let split = |row: Operator<K>| {
            (
                algebra.negate(&row.slice(0..earlier)),
                row.slice(earlier..available.len()),
            )
        };
        cofactors
            .expect("the cone is exact above the degree that is being resolved")
            .into_iter()
            .map(split)
            .collect()
    }
}
